/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "camera.h"

#include "options.h"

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

    return !strcmp(signs[sign].text, "filmlog") && science &&
           strtol(science + strcspn(science, "0123456789"), NULL, 10) == 5;
}

CameraLog camera_log_of(const Media *source, const char *target)
{
    const int transfer = source->frame->color_trc, is_untagged = transfer == AVCOL_TRC_UNSPECIFIED;
    const char *brand = tag_in(source->file->metadata, "major_brand"), *given = target_value(target, "from");

    /* No camera tags its log as HDR, so that has been converted since. */
    if ((given && strcmp(given, "auto") != 0) || (is_untagged && target_value(target, "assume")) ||
        transfer == AVCOL_TRC_SMPTE2084 || transfer == AVCOL_TRC_ARIB_STD_B67)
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

void camera_drop_tags(Words *words, const Media *source)
{
    const char *dropped = "";

    for (size_t i = 0; i < FF_ARRAY_ELEMS(signs); i++) {
        if (shows(source, i) && strcmp(dropped, signs[i].key) != 0) {
            dropped = signs[i].key;
            ADD(words, "-metadata", text("%s=", dropped), "-metadata:s:0", text("%s=", dropped));
        }
    }
}
