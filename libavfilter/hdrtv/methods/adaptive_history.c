/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Adaptive tone mapping over time: the mean of the shot's last curves. The history is finite, and nothing older is
 * looked at even to find a cut, so a run that starts 2 seconds early has a whole run's bits.
 */
#include "methods/adaptive.h"

#include <stdlib.h>
#include <string.h>

/* In seconds. It is under 2, so that it does not matter which way a seek rounds. */
#define HISTORY_SECONDS 1.9
#define USUAL_SECONDS   0.04

/* A shot's first frame stands for as many as make up this number, so that its start is as steady as the rest. */
#define FEWEST_FRAMES 16

/* In the thumbnail's units: more than a subtitle moves it. A cut also stands out from the steps before it. */
#define LEAST_CUT    0.015
#define CUT_RATIO    2.5
#define STEPS_BEFORE 4

/* The most of the thumbnail that a step of a fade takes away: a little under half of the light. */
#define FASTEST_FADE 0.12

/* Of the thumbnail: a frame counts for nothing once a fade has risen this far from it, which is a sixth of a stop. */
#define FADE_REACH 0.03

/* A fade moves all but this share of the cells that are lit. A change that leaves the second share alone is no cut. */
#define FADE_SPARES  0.15
#define STEADY_SHARE 0.4

/* In the thumbnail's units: about 0.1 cd/m², if the peak is reference white. */
#define LIT 0.06f

/* Of a cell's value in the thumbnail: about half a stop. */
#define BRIGHTENED 1.1f

/* After a cut in part of the picture, the highlights in this share of the other cells give way to it. */
#define YIELDING_SHARE 0.1

static const PastFrame *aged(const CurveHistory *history, int age)
{
    return &history->frames[(history->newest + HISTORY_FRAMES - age) % HISTORY_FRAMES];
}

static double step_between(const float *a, const float *b)
{
    double sum = 0;

    for (int i = 0; i < THUMBNAIL_CELLS; i++)
        sum += fabsf(a[i] - b[i]);
    return sum / THUMBNAIL_CELLS;
}

/* Nearly all of the change is a loss, and a small one. */
static int has_faded(const float *now, const float *before, double step)
{
    double was = 0, lost = 0;

    for (int i = 0; i < THUMBNAIL_CELLS; i++) {
        was += before[i] / THUMBNAIL_CELLS;
        lost += (before[i] - now[i]) / THUMBNAIL_CELLS;
    }
    return lost > 0.9 * step && lost < FASTEST_FADE * was;
}

static int by_value(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* A fade changes all the cells by about one ratio; a flash or a panel leaves many as they were. */
static void compare_cells(PastFrame *frame, const float *before)
{
    float changes[THUMBNAIL_CELLS];
    int lit = 0, steady = 0;

    for (int i = 0; i < THUMBNAIL_CELLS; i++) {
        const float change = frame->thumbnail[i] - before[i], larger = change > 0 ? frame->thumbnail[i] : before[i];

        if (larger > LIT) {
            changes[lit++] = change / larger;
            steady += fabsf(change) < hdrtv__min(0.15 * frame->step, 0.04 * larger);
        }
    }
    qsort(changes, lit, sizeof(*changes), by_value);

    const int spared  = (int)(FADE_SPARES * lit);
    frame->fade       = lit ? hdrtv__max(changes[spared], 0) + hdrtv__min(changes[lit - 1 - spared], 0) : 0;
    frame->is_in_part = steady > STEADY_SHARE * lit;
}

/* A cell that lies across a split has light from both sides, so a level counts only if it was there before. */
static double steady_top(const PastFrame *frame, const PastFrame *before)
{
    float tops[THUMBNAIL_CELLS];
    int count = 0;

    for (int i = 0; i < THUMBNAIL_CELLS; i++)
        if (frame->thumbnail[i] > LIT && frame->thumbnail[i] < BRIGHTENED * before->thumbnail[i])
            tops[count++] = fminf(frame->highest[i], before->highest[i]);
    qsort(tops, count, sizeof(*tops), by_value);
    return count ? tops[count - 1 - (int)(YIELDING_SHARE * count)] : 0;
}

/* Whether they correlate by less than one half. A fade keeps the pattern, however fast it is. */
static int are_unlike(const float *a, const float *b)
{
    double sum_a = 0, sum_b = 0, aa = 0, bb = 0, ab = 0;

    for (int i = 0; i < THUMBNAIL_CELLS; i++) {
        sum_a += a[i];
        sum_b += b[i];
    }
    for (int i = 0; i < THUMBNAIL_CELLS; i++) {
        const double x = a[i] - sum_a / THUMBNAIL_CELLS, y = b[i] - sum_b / THUMBNAIL_CELLS;

        aa += x * x;
        bb += y * y;
        ab += x * y;
    }
    return ab < 0.5 * sqrt(aa * bb);
}

/* The second largest, so that neither a repeated frame nor another cut decides it. Ages from known on are unknown. */
static double usual_step(const CurveHistory *history, int age, int known)
{
    double largest = 0, second = 0;

    for (int older = age + 1; older <= age + STEPS_BEFORE && older < known - 1; older++) {
        second  = hdrtv__max(second, hdrtv__min(largest, aged(history, older)->step));
        largest = hdrtv__max(largest, aged(history, older)->step);
    }
    return second;
}

/* In all of the picture, or in part of it. */
static int is_cut(const CurveHistory *history, int age, int known)
{
    const PastFrame *frame = aged(history, age);

    return !frame->is_fading &&
           frame->step > LEAST_CUT + (frame->is_unlike ? 0 : CUT_RATIO * usual_step(history, age, known));
}

/* Whether the frame before this one is a flash: the one before that is far more like this one. */
static int follows_flash(const CurveHistory *history, int age, int known)
{
    return age + 2 < known &&
           CUT_RATIO * step_between(aged(history, age)->thumbnail, aged(history, age + 2)->thumbnail) <
               aged(history, age)->step - LEAST_CUT;
}

/* Back to the start of the shot, without flashes, and as far as a fade from black leaves the light alike. In a
 * fade to black the earlier curves stay, or a bright picture would not dim until it fitted. */
static void choose_frames(const CurveHistory *history, int known, CurveBlend *blend)
{
    double faded = 0, weight = 1, total = 0;

    blend->count      = 0;
    blend->steady_top = INFINITY;
    for (int age = 0; age < known && weight > 0; age++) {
        blend->curves[blend->count]    = &aged(history, age)->curves;
        blend->weights[blend->count++] = weight;
        if (age + 1 == known)
            break;

        const PastFrame *frame = aged(history, age);
        const int cuts         = is_cut(history, age, known);
        if (cuts && frame->is_in_part)
            blend->steady_top = hdrtv__min(blend->steady_top, frame->steady_top);
        if (!cuts || frame->is_in_part)
            faded += frame->fade;
        else if (follows_flash(history, age, known))
            age++;
        else
            break;
        weight = hdrtv__min(weight, 1 - faded / FADE_REACH);
    }
    if (weight > 0)
        blend->weights[blend->count - 1] *= 1 + hdrtv__clamp_int(FEWEST_FRAMES - blend->count, 0, FEWEST_FRAMES);
    for (int i = 0; i < blend->count; i++)
        total += blend->weights[i];
    for (int i = 0; i < blend->count; i++)
        blend->weights[i] /= total;
}

void hdrtv__history_advance(CurveHistory *history, const FrameCurves *curves, const SparsePicture *picture,
                            double seconds, CurveBlend *blend)
{
    const float *thumbnail = picture->thumbnail, *before = aged(history, 0)->thumbnail;
    int known = 1;

    history->newest  = (history->newest + 1) % HISTORY_FRAMES;
    history->count   = hdrtv__clamp_int(history->count + 1, 1, HISTORY_FRAMES);
    PastFrame *frame = &history->frames[history->newest];

    frame->curves = *curves;
    memcpy(frame->thumbnail, thumbnail, sizeof(frame->thumbnail));
    memcpy(frame->highest, picture->highest, sizeof(frame->highest));
    frame->seconds    = seconds > 0 ? seconds : USUAL_SECONDS;
    frame->step       = step_between(thumbnail, before);
    frame->is_unlike  = are_unlike(thumbnail, before);
    frame->is_fading  = !frame->is_unlike && has_faded(thumbnail, before, frame->step);
    frame->steady_top = steady_top(frame, aged(history, 1));
    compare_cells(frame, before);

    for (double elapsed = frame->seconds; known < history->count && elapsed < HISTORY_SECONDS; known++)
        elapsed += aged(history, known)->seconds;
    choose_frames(history, known, blend);
}

void hdrtv__history_rescale(CurveHistory *history, double ratio)
{
    for (PastFrame *frame = history->frames; frame < history->frames + HISTORY_FRAMES; frame++) {
        for (int i = 0; i <= BINS; i++)
            frame->curves.curve.light[i] *= (float)ratio;
        frame->curves.curve.top *= ratio;
    }
}
