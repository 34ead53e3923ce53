/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "camera.h"

/* The first whose key has a value with the text in it counts, in any case of letters. */
static const struct {
    const char *key, *text, *name;
    const char *from, *likely; /* one, or neither if the log has no published formula */
} signs[] = {
    {"com.apple.proapps.customgamma", "apple-wide-gamut.apple-log", "Apple Log 2", "applelog2", NULL},
    {"com.apple.proapps.customgamma", "rec2020.apple-log", "Apple Log", "applelog", NULL},
    {"com.apple.proapps.customgamma", "apple-log", "an Apple Log", NULL, "applelog or applelog2"},
    {"com.apple.proapps.customgamma", "filmlog", "Blackmagic Film", NULL, "bmdfilm5 if it is Generation 5"},
    {"com.samsung.android.logvideo", "", "Samsung Log", "samsunglog", NULL},
    {"com.panasonic.Semi-Pro.metadata.xml", "CaptureGamma>V-Log", "V-Log", "vlog", NULL},
    {"com.dji.camera.ColorGammaSxS", "D-Log2", "D-Log2", NULL, NULL},
    {"com.dji.camera.ColorGammaSxS", "D-Log M", "D-Log M", NULL, NULL},
    {"com.dji.camera.ColorGammaSxS", "D-LogM", "D-Log M", NULL, NULL},
    {"com.dji.camera.ColorGammaSxS", "D-Log", "D-Log", "dlog", NULL},
    {"com.arri.camera.ColorGammaSxS", "C4", "LogC4", "logc4", NULL},
    {"com.arri.camera.ColorGammaSxS", "LOG-C", "LogC3", "logc3", NULL},
};

static const char *tag_of(const Media *source, const char *key)
{
    const char *value = tag_in(source->file->metadata, key);

    return value ? value : tag_in(source->video->metadata, key);
}

static int shows(const Media *source, size_t sign)
{
    const char *value = tag_of(source, signs[sign].key);

    return value && av_stristr(value, signs[sign].text) && !is_among(value, "0,false");
}

/* Blackmagic's key is the same for every generation. */
static int is_generation_5(const Media *source, size_t sign)
{
    const char *science = tag_of(source, "com.blackmagic-design.camera.colorScience");
    /* The camera's name may come first, with numbers of its own. */
    const char *generation = science && av_stristr(science, "gen") ? av_stristr(science, "gen") : science;

    return !strcmp(signs[sign].text, "filmlog") && generation &&
           strtol(generation + strcspn(generation, "0123456789"), NULL, 10) == 5;
}

CameraLog camera_log_of(const Media *source, const Target *target)
{
    const int transfer = source->frame->color_trc, is_untagged = transfer == AVCOL_TRC_UNSPECIFIED;
    const char *brand = tag_in(source->file->metadata, "major_brand");

    /* No camera tags its log as HDR, so that has been converted since. */
    if (target->from >= 0 || (is_untagged && target->has_assume) || transfer == AVCOL_TRC_SMPTE2084 ||
        transfer == AVCOL_TRC_ARIB_STD_B67)
        return (CameraLog){0};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(signs); i++) {
        const char *from = is_generation_5(source, i) ? "bmdfilm5" : signs[i].from, *name = signs[i].name;

        if (!shows(source, i))
            continue;
        if (from)
            return (CameraLog){from, text("its tags say that it is %s, so it is converted with from=%s", name, from)};
        if (signs[i].likely)
            return (CameraLog){NULL, text("its tags say that it is %s, but not which. Add from to the target: %s", name,
                                          signs[i].likely)};
        return (CameraLog){
            NULL,
            text("its tags say that it is %s, which hdrtv has no formula for: apply the maker's LUT to it instead",
                 name)};
    }
    if (is_untagged && is_among(brand, "XAVC"))
        return (CameraLog){NULL, "it is a Sony camera's and has no transfer tag, so it may be S-Log3. If so, add "
                                 "from=slog3cine or from=slog3 to the target"};
    return (CameraLog){0};
}

Words camera_log_keys(const Media *source)
{
    Words keys = {0};

    for (size_t i = 0; i < FF_ARRAY_ELEMS(signs); i++)
        if (shows(source, i) && !words_have(keys, signs[i].key))
            ADD(&keys, signs[i].key);
    return keys;
}
