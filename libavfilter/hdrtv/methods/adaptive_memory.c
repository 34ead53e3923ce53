/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Adaptive tone mapping over time: the mean of the shot's last curves. The memory is finite, and nothing older is
 * looked at even to find a cut, so a run that starts 2 seconds early has a whole run's bits.
 */
#include "methods/adaptive.h"

#include <string.h>

/* In seconds. It is under 2, so that it does not matter which way a seek rounds. */
#define MEMORY_SECONDS 1.9
#define USUAL_SECONDS  0.04

/* A shot's first frame stands for as many as make up this number, so that its start is as steady as the rest. */
#define FEWEST_FRAMES 16

/* In the thumbnail's units: more than a subtitle moves it. A cut also stands out from the steps before it. */
#define LEAST_CUT    0.015
#define CUT_RATIO    2.5
#define STEPS_BEFORE 4

/* The most of the thumbnail that a step of a fade takes away: a little under half of the light. */
#define FASTEST_FADE 0.12

void ht_memory_init(Memory *memory, double peak)
{
    ht_levels_init(&memory->levels, peak);
    memory->newest = memory->count = 0;
}

static const Remembered *aged(const Memory *memory, int age)
{
    return &memory->frames[(memory->newest + MEMORY_FRAMES - age) % MEMORY_FRAMES];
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
static double usual_step(const Memory *memory, int age, int known)
{
    double largest = 0, second = 0;

    for (int older = age + 1; older <= age + STEPS_BEFORE && older < known - 1; older++) {
        second  = ht_max(second, ht_min(largest, aged(memory, older)->step));
        largest = ht_max(largest, aged(memory, older)->step);
    }
    return second;
}

static int starts_shot(const Memory *memory, int age, int known)
{
    const Remembered *frame = aged(memory, age);

    return !frame->is_fading &&
           frame->step > LEAST_CUT + (frame->is_unlike ? 0 : CUT_RATIO * usual_step(memory, age, known));
}

/* Whether the frame before this one is a flash: the one before that is far more like this one. */
static int follows_flash(const Memory *memory, int age, int known)
{
    return age + 2 < known && CUT_RATIO * step_between(aged(memory, age)->thumbnail, aged(memory, age + 2)->thumbnail) <
                                  aged(memory, age)->step - LEAST_CUT;
}

void ht_memory_advance(Memory *memory, const Survey *survey, double seconds, Spline *spline)
{
    const PictureCurve *curves[MEMORY_FRAMES];
    int weights[MEMORY_FRAMES], known = 1, count = 0;

    memory->newest    = (memory->newest + 1) % MEMORY_FRAMES;
    memory->count     = ht_clamp_int(memory->count + 1, 1, MEMORY_FRAMES);
    Remembered *frame = &memory->frames[memory->newest];
    ht_choose_curve(&frame->curve, &memory->levels, survey);
    memcpy(frame->thumbnail, survey->thumbnail, sizeof(frame->thumbnail));
    frame->seconds   = seconds > 0 ? seconds : USUAL_SECONDS;
    frame->step      = step_between(frame->thumbnail, aged(memory, 1)->thumbnail);
    frame->is_unlike = are_unlike(frame->thumbnail, aged(memory, 1)->thumbnail);
    frame->is_fading = !frame->is_unlike && has_faded(frame->thumbnail, aged(memory, 1)->thumbnail, frame->step);

    for (double elapsed = frame->seconds; known < memory->count && elapsed < MEMORY_SECONDS; known++)
        elapsed += aged(memory, known)->seconds;

    for (int age = 0; age < known; age++) {
        curves[count]    = &aged(memory, age)->curve;
        weights[count++] = 1;
        if (age + 1 < known && starts_shot(memory, age, known)) {
            if (!follows_flash(memory, age, known))
                break;
            age++;
        }
    }
    weights[count - 1] += ht_clamp_int(FEWEST_FRAMES - count, 0, FEWEST_FRAMES);
    ht_blend_curves(spline, &memory->levels, curves, weights, count);
}

typedef struct Blend {
    const Levels *levels;
    const PictureCurve *const *curves;
    const int *weights;
    int count;
} Blend;

static double blended(const void *arg, double light)
{
    const Blend *b      = arg;
    const double *edges = b->levels->light;
    double sum = 0, total = 0;
    int bin = 0;

    for (int stride = BINS / 2; stride; stride /= 2)
        bin += edges[bin + stride] <= light ? stride : 0;

    const double along = (light - edges[bin]) / (edges[bin + 1] - edges[bin]);
    for (int i = 0; i < b->count; i++) {
        const float *y = b->curves[i]->light + bin;

        sum += b->weights[i] * ht_min(y[0] + along * (y[1] - y[0]), b->levels->peak);
        total += b->weights[i];
    }
    return sum / total;
}

void ht_blend_curves(Spline *spline, const Levels *levels, const PictureCurve *const *curves, const int *weights,
                     int count)
{
    double top = 0;

    for (int i = 0; i < count; i++)
        top = ht_max(top, curves[i]->top);
    ht_spline_follow(spline, levels->peak, top, blended, &(Blend){levels, curves, weights, count});
}
