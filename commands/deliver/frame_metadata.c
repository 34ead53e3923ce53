/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The metadata of each frame of the output: the source's, made true of the new picture; or what was measured. */
#include "dynamic.h"
#include "hdrtv.h"
#include "inspect/borders.h"
#include "plan/graph.h"

/* Films change between a few shapes, and each takes a trial of the filters. */
#define REMEMBERED_BORDERS 16

/* How near a display's primary must be to a standard one, in CIE x or y. */
#define PRIMARY_SLACK 0.02

typedef struct BorderedPicture {
    Borders borders;
    int width, height;
} BorderedPicture;

/* From borders before some filters to those of the output. */
typedef struct BorderMap {
    const char *filters;
    AVRational pixel_aspect;
    BorderedPicture before[REMEMBERED_BORDERS];
    Borders after[REMEMBERED_BORDERS];
    int64_t count;
} BorderMap;

/* ffmpeg's -s scales after all filters. */
static BorderMap border_map(Words filters, AVRational pixel_aspect, const Media *output)
{
    ADD(&filters, text("scale=%d:%d", output->frame->width, output->frame->height));
    return (BorderMap){words_joined(filters, ","), .pixel_aspect = pixel_aspect};
}

/* Returns 0, or -1 if nothing of the picture is left. */
static int set_borders(Rpu *rpu, BorderMap *map, BorderedPicture picture)
{
    const Borders own = rpu_borders(rpu);
    int64_t i         = 0;

    while (i < FFMIN(map->count, REMEMBERED_BORDERS) && memcmp(&map->before[i], &picture, sizeof(picture)) != 0)
        i++;
    if (i == FFMIN(map->count, REMEMBERED_BORDERS)) {
        i              = map->count++ % REMEMBERED_BORDERS;
        map->before[i] = picture;
        map->after[i]  = picture.borders;
        if (borders_follow(&map->after[i], picture.width, picture.height, map->pixel_aspect, map->filters) < 0)
            return -1;
    }
    return memcmp(&own, &map->after[i], sizeof(own)) != 0 ? rpu_set_borders(rpu, map->after[i]) : 0;
}

static Words shaping_filters(const Conversion *c)
{
    const VideoPlan *video = &c->plan.video;
    Words filters          = media_shaping_filters(&c->source);

    words_add_list(&filters, graph_shaping_filters(words_joined(video->before, ",")).word);
    words_add_list(&filters, graph_shaping_filters(words_joined(video->after, ",")).word);
    return filters;
}

/* Returns whether the frame has a sound one. */
static int read_rpu(Rpu *rpu, const SourceFrame *frame)
{
    const Bytes bytes = frame->metadata[DYNAMIC_DOLBY];
    Payload payload   = {.size = bytes.size};

    if (bytes.data)
        memcpy(payload.data, bytes.data, bytes.size);
    return !rpu_read(rpu, &payload);
}

static const char *keep_rpus(const Encoded *e, const Conversion *c, const SourceFrame *decoded)
{
    const AVRational aspect = av_guess_sample_aspect_ratio(c->source.file, c->source.video, c->source.frame);
    const int64_t *indices  = c->run.trace.encoded.at;
    BorderMap map           = border_map(shaping_filters(c), aspect, e->media);
    RpuLevel last_level_1   = {0};
    Bytes last              = {0};
    int has_warned          = 0;
    Payload payload;
    Rpu rpu;

    for (int64_t i = 0; i < e->count; i++) {
        const SourceFrame *frame = &decoded[indices[i]];

        if (!read_rpu(&rpu, frame))
            return text("every frame needs it, and frame %" PRId64 " of the source has none that is sound", indices[i]);

        const RpuLevel level_1 = rpu_level(&rpu, 1) ? *rpu_level(&rpu, 1) : (RpuLevel){0};
        const int is_join      = indices[i] != (i ? indices[i - 1] + 1 : 0);
        const int fits         = borders_fit(rpu_borders(&rpu), frame->width, frame->height);
        if (!fits && !has_warned++)
            say("the source's Dolby Vision states borders that are larger than its picture, so they are taken for "
                "none");
        /* The frame that started this shot may have been left out. */
        if (is_join && (!i || memcmp(&level_1, &last_level_1, sizeof(level_1)) != 0))
            rpu.starts_shot = 1;
        last_level_1 = level_1;
        if (rpu.profile != 8)
            rpu_make_profile_8_1(&rpu);

        const BorderedPicture picture = {fits ? rpu_borders(&rpu) : (Borders){0}, frame->width, frame->height};
        if (set_borders(&rpu, &map, picture) < 0 || rpu_write(&payload, &rpu) < 0)
            return "it states the picture's borders, which cannot be followed through these filters";
        last                           = payload_stored(&payload, last);
        e->frames[i].of[DYNAMIC_DOLBY] = last;
    }
    return NULL;
}

const char *metadata_keep(const Encoded *e, enum DynamicKind kind, const Conversion *c, const SourceFrame *decoded)
{
    int has_any = 0;

    if (kind == DYNAMIC_DOLBY)
        return keep_rpus(e, c, decoded);
    for (int64_t i = 0; i < e->count; i++) {
        e->frames[i].of[kind] = decoded[c->run.trace.encoded.at[i]].metadata[kind];
        if (!e->frames[i].of[kind].data && is_kind_asked_for(&c->request, kind))
            return "only some frames have it";
        has_any |= e->frames[i].of[kind].data != NULL;
    }
    return has_any ? NULL : "the frames that are converted do not have it";
}

/* Green tells these displays apart. */
static Mastering mastering_of(const Colour *colour)
{
    const AVMasteringDisplayMetadata *display = &colour->mastering;
    const double green_x                      = display->has_primaries ? av_q2d(display->display_primaries[1][0]) : NAN;
    Mastering m                               = {.max_cll  = (int)FFMIN(colour->light_level.MaxCLL, UINT16_MAX),
                                                 .max_fall = (int)FFMIN(colour->light_level.MaxFALL, UINT16_MAX)};

    if (display->has_luminance && av_q2d(display->max_luminance) >= HDRTV_LOWEST_PEAK) {
        m.peak  = av_q2d(display->max_luminance);
        m.black = av_q2d(display->min_luminance);
    }
    m.primaries = fabs(green_x - 0.300) < PRIMARY_SLACK   ? MASTERED_IN_BT709
                  : fabs(green_x - 0.170) < PRIMARY_SLACK ? MASTERED_IN_BT2020
                                                          : MASTERED_IN_P3;
    return m;
}

/* What the first frame of a shot gets, and what the others get. */
typedef struct ShotMetadata {
    Bytes first, later;
} ShotMetadata;

static ShotMetadata hdr10plus_of_shot(const Shot *shot)
{
    Payload payload = {0};

    hdr10plus_write(&payload, &shot->hdr10plus);

    const Bytes bytes = payload_stored(&payload, (Bytes){0});
    return (ShotMetadata){bytes, bytes};
}

static Bytes stored_rpu(Rpu *rpu, int starts_shot)
{
    Payload payload = {0};

    rpu->starts_shot = starts_shot;
    rpu_write(&payload, rpu);
    return payload_stored(&payload, (Bytes){0});
}

/* It has no data if the borders cannot be stated. */
static ShotMetadata rpus_of_shot(const Shot *shot, const Colour *colour, BorderMap *map)
{
    const Mastering mastering = mastering_of(colour);
    Rpu rpu;

    rpu_make_measured(&rpu, colour->tags.transfer == AVCOL_TRC_ARIB_STD_B67, shot->levels, &mastering);
    if (set_borders(&rpu, map, (BorderedPicture){shot->borders, shot->width, shot->height}) < 0)
        return (ShotMetadata){0};

    const Bytes first = stored_rpu(&rpu, 1);
    return (ShotMetadata){first, stored_rpu(&rpu, 0)};
}

const char *metadata_from_shots(const Encoded *e, enum DynamicKind kind, Shots shots)
{
    BorderMap map = border_map((Words){0}, av_make_q(1, 1), e->media);
    int64_t frame = 0;

    for (const Shot *shot = shots.shot; shot < shots.shot + shots.count; shot++) {
        const int64_t first = frame, end = shot == shots.shot + shots.count - 1 ? e->count : first + shot->frames;
        const ShotMetadata made =
            kind == DYNAMIC_DOLBY ? rpus_of_shot(shot, &e->picture.colour, &map) : hdr10plus_of_shot(shot);

        if (!made.first.data)
            return "the picture's borders cannot be stated";
        for (; frame < FFMIN(end, e->count); frame++)
            e->frames[frame].of[kind] = frame == first ? made.first : made.later;
    }
    return NULL;
}
