/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The shot analyser: finds the cuts, and sums up the pictures between them. */
#include <stdlib.h>
#include <string.h>

#include "colour/error.h"
#include "colour/image.h"
#include "colour/portable_math.h"
#include "measure/meter.h"

/*
 * A pan or a fade changes the picture as much as a cut does, but goes on for many frames. So a cut is a change that
 * stands out from those within REACH frames. One of those is excused, as it may be a flash's end or another cut.
 */
#define REACH      4
#define WINDOW     (2 * REACH + 1)
#define STANDS_OUT 2.5
#define LEAST_CUT  0.3 /* stops */

/* A fraction of the picture's size, by which two opposite borders may differ. */
#define BORDER_SLACK 0.01

typedef struct SliceResult {
    Survey survey;
    HdrtvMeasurement measurement;
    int has_run;
} SliceResult;

typedef struct RecentPicture {
    HdrtvShot statistics;
    double change; /* from the picture before, in stops */
} RecentPicture;

struct HdrtvAnalyser {
    SliceResult *slices;
    int slice_count, slice_room; /* the count is 0 between pictures */
    double bin_signals[LIGHT_BINS];

    Thumbnail last_thumbnail;
    RecentPicture recent[WINDOW]; /* by a picture's number, modulo WINDOW */
    int64_t pictures, placed;     /* how many have come, and how many of those are in a shot */

    HdrtvShot *shots; /* until the end, their means are still sums */
    int64_t shot_count, shot_room;
    HdrtvBorders borders;
    int has_lit_picture, is_finished;
};

int hdrtv_analyser_create(HdrtvAnalyser **analyser, HdrtvError *error)
{
    if (!analyser)
        return HT_NULL(error, "place for the analyser");
    if (!(*analyser = calloc(1, sizeof(**analyser))))
        return HT_NO_MEMORY(error);
    hdrtv__bin_signals((*analyser)->bin_signals);
    return HDRTV_OK;
}

void hdrtv_analyser_free(HdrtvAnalyser *a)
{
    if (a) {
        free(a->slices);
        free(a->shots);
    }
    free(a);
}

int hdrtv_analyser_begin_picture(HdrtvAnalyser *a, int slices, HdrtvError *error)
{
    if (!a)
        return HT_NULL(error, "analyser");
    if (a->is_finished)
        return HT_INVALID(error, "The analyser has finished: create another for more pictures");
    if (hdrtv__slice_check(0, slices, error) < 0)
        return HDRTV_INVALID;
    if (slices > a->slice_room) {
        SliceResult *more = calloc(slices, sizeof(*more));

        if (!more)
            return HT_NO_MEMORY(error);
        free(a->slices);
        a->slices     = more;
        a->slice_room = slices;
    }
    a->slice_count = slices;
    for (int i = 0; i < slices; i++)
        a->slices[i].has_run = 0;
    return HDRTV_OK;
}

static int check_begun(const HdrtvAnalyser *a, HdrtvError *error)
{
    return a && a->slice_count ? HDRTV_OK
                               : HT_INVALID(error, "The analyser is NULL or has no picture: call "
                                                   "hdrtv_analyser_begin_picture() first");
}

int hdrtv_analyser_run(HdrtvAnalyser *a, const HdrtvMeter *meter, const HdrtvImage *image, int slice, HdrtvError *error)
{
    if (check_begun(a, error) < 0 || hdrtv__slice_check(slice, a->slice_count, error) < 0)
        return HDRTV_INVALID;

    SliceResult *own = &a->slices[slice];
    const int status = hdrtv__meter_run(meter, image, slice, a->slice_count, &own->measurement, &own->survey, error);
    own->has_run     = status >= 0;
    return status;
}

static int is_cut(const HdrtvAnalyser *a, int64_t picture)
{
    const double change = a->recent[picture % WINDOW].change;
    int rivals          = 0;

    for (int64_t other = picture - REACH; other <= picture + REACH; other++)
        rivals += other > 0 && other != picture && other < a->pictures &&
                  STANDS_OUT * a->recent[other % WINDOW].change > change;
    return change >= LEAST_CUT && rivals <= 1;
}

static void add_to_shot(HdrtvShot *shot, const HdrtvShot *picture)
{
    shot->frames++;
    shot->mean_light += picture->mean_light;
    shot->share_to_100 += picture->share_to_100;
    for (int i = 0; i < HT_COUNT(shot->percentiles); i++)
        shot->percentiles[i] += picture->percentiles[i];
    for (int c = 0; c < 3; c++)
        shot->max_rgb[c] = hdrtv__max(shot->max_rgb[c], picture->max_rgb[c]);
    shot->min_light        = hdrtv__min(shot->min_light, picture->min_light);
    shot->top_light        = hdrtv__max(shot->top_light, picture->top_light);
    shot->top_luminance    = hdrtv__max(shot->top_luminance, picture->top_luminance);
    shot->max_smooth_light = hdrtv__max(shot->max_smooth_light, picture->max_smooth_light);
    shot->max_mean_signal  = hdrtv__max(shot->max_mean_signal, picture->max_mean_signal);
}

/* Makes sure that each picture which is not in a shot yet, and one more, could start a shot of its own. */
static int make_room(HdrtvAnalyser *a, HdrtvError *error)
{
    const int64_t needed = a->shot_count + REACH + 1, room = needed + needed / 2;

    if (needed <= a->shot_room)
        return HDRTV_OK;

    HdrtvShot *shots = (uint64_t)room <= SIZE_MAX / sizeof(*shots) ? calloc((size_t)room, sizeof(*shots)) : NULL;
    if (!shots)
        return HT_NO_MEMORY(error);
    if (a->shot_count)
        memcpy(shots, a->shots, (size_t)a->shot_count * sizeof(*shots));
    free(a->shots);
    a->shots     = shots;
    a->shot_room = room;
    return HDRTV_OK;
}

/* Puts the pictures before this one into shots. */
static void place_pictures(HdrtvAnalyser *a, int64_t end)
{
    for (; a->placed < end; a->placed++) {
        const HdrtvShot *picture = &a->recent[a->placed % WINDOW].statistics;

        if (a->placed && !is_cut(a, a->placed))
            add_to_shot(&a->shots[a->shot_count - 1], picture);
        else
            a->shots[a->shot_count++] = *picture;
    }
}

static void narrow_borders(HdrtvAnalyser *a, const Survey *s)
{
    HdrtvBorders *b        = &a->borders;
    const HdrtvBorders own = {
        s->width, s->height, s->lit.left, s->width - 1 - s->lit.right, s->lit.top, s->height - 1 - s->lit.bottom};

    if (!a->pictures)
        *b = (HdrtvBorders){s->width, .height = s->height};
    if (s->width != b->width || s->height != b->height) {
        *b                 = (HdrtvBorders){b->width, .height = b->height};
        a->has_lit_picture = 1;
    } else if (s->lit.left <= s->lit.right) {
        const HdrtvBorders known = a->has_lit_picture ? *b : own;

        b->left            = hdrtv__clamp_int(own.left, 0, known.left);
        b->right           = hdrtv__clamp_int(own.right, 0, known.right);
        b->top             = hdrtv__clamp_int(own.top, 0, known.top);
        b->bottom          = hdrtv__clamp_int(own.bottom, 0, known.bottom);
        a->has_lit_picture = 1;
    }
}

int hdrtv_analyser_end_picture(HdrtvAnalyser *a, HdrtvMeasurement *result, HdrtvError *error)
{
    if (check_begun(a, error) < 0)
        return HDRTV_INVALID;

    SliceResult *whole = a->slices;
    for (const SliceResult *s = whole; s < whole + a->slice_count; s++)
        if (!s->has_run || s->survey.width != whole->survey.width || s->survey.height != whole->survey.height)
            return HT_INVALID(error, "Slice %d has not been run on this picture: run every slice", (int)(s - whole));
    if (make_room(a, error) < 0)
        return HDRTV_NO_MEMORY;
    for (const SliceResult *s = whole + 1; s < whole + a->slice_count; s++) {
        hdrtv__survey_add(&whole->survey, &s->survey);
        hdrtv_measurement_add(&whole->measurement, &s->measurement);
    }

    RecentPicture *picture          = &a->recent[a->pictures % WINDOW];
    picture->statistics             = hdrtv__survey_statistics(&whole->survey, a->bin_signals);
    picture->statistics.first_frame = a->pictures;
    picture->statistics.mean_light  = hdrtv_mean_light(&whole->measurement);
    picture->change                 = hdrtv__thumbnail_change(&a->last_thumbnail, &whole->survey.thumbnail);
    a->last_thumbnail               = whole->survey.thumbnail;
    narrow_borders(a, &whole->survey);
    a->pictures++;
    a->slice_count = 0;
    place_pictures(a, a->pictures - REACH);
    if (result)
        *result = whole->measurement;
    return HDRTV_OK;
}

/* A picture is centred between its borders. What is dark on one side only is a part of it. */
static void keep_if_centred(int *first, int *second, int size)
{
    if (abs(*first - *second) > 1 + BORDER_SLACK * size)
        *first = *second = 0;
}

int hdrtv_analyser_finish(HdrtvAnalyser *a, HdrtvError *error)
{
    if (!a)
        return HT_NULL(error, "analyser");
    if (a->is_finished)
        return HDRTV_OK;
    keep_if_centred(&a->borders.left, &a->borders.right, a->borders.width);
    keep_if_centred(&a->borders.top, &a->borders.bottom, a->borders.height);

    const HdrtvBorders b = a->borders;
    const double within  = (double)(b.width - b.left - b.right) * (b.height - b.top - b.bottom);
    place_pictures(a, a->pictures);
    for (int64_t n = 0; n < a->shot_count; n++) {
        HdrtvShot *shot = &a->shots[n];

        shot->mean_light /= (double)shot->frames;
        shot->share_to_100 /= (double)shot->frames;
        for (int i = 0; i < HT_COUNT(shot->percentiles); i++)
            shot->percentiles[i] /= (double)shot->frames;
        /* The borders are black, so they have added next to nothing to the sum. */
        shot->max_mean_signal = hdrtv__min(shot->max_mean_signal * b.width * b.height / within, 1);
    }
    a->slice_count = 0;
    a->is_finished = 1;
    return HDRTV_OK;
}

const HdrtvShot *hdrtv_analyser_shot(const HdrtvAnalyser *a, int64_t index)
{
    return a && a->is_finished && index >= 0 && index < a->shot_count ? &a->shots[index] : NULL;
}

const HdrtvBorders *hdrtv_analyser_borders(const HdrtvAnalyser *a)
{
    return a && a->is_finished ? &a->borders : NULL;
}
