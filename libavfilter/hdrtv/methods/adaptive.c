/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Adaptive tone mapping: how its curve is applied. */
#include "methods/adaptive.h"

#include "methods/methods.h"

static const Glow glow = {
    /* By luminance alone, blue lights would clip; by the largest component, every colour would be dull. */
    .max_share = 0.4,
    .knee      = 0.7,
    /* Most goes to green, so that fire brightens toward yellow, as it does for the eye, and not toward pink. */
    .spill = {0.2, 0.28, 0.06},
    /* Small, so that a pure red light stays red. */
    .seed = 0.15,
};

/* Until a picture has been seen: the curve for light that is evenly spread in PQ. */
static void start_curve(Spline *spline, double source_peak, double target_peak)
{
    Survey survey = {0};
    PictureCurve curve;
    Levels levels;

    ht_levels_init(&levels, target_peak);
    for (int i = 0; i < BINS && levels.light[i] < source_peak; i++) {
        survey.count[i] = (int)(1e5 * (levels.signal[i + 1] - levels.signal[i]));
        survey.most[i]  = (float)ht_min(levels.light[i + 1], source_peak);
    }
    ht_choose_curve(&curve, &levels, &survey);
    ht_blend_curves(spline, &levels, (const PictureCurve *[]){&curve}, (const int[]){1}, 1);
}

static int add(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    Op op = {.kind = OP_ADAPT, .glow = glow};

    (void)error;
    ht_luminance_weights(task->primaries, op.weights);
    ht_add(recipe, op);
    start_curve(&recipe->spline, task->source_peak, task->target_peak);
    return HDRTV_OK;
}

const ToneMethod ht_tonemap_ADAPTIVE = {
    .add = add, .takes = TAKES_TARGET_PEAK, .only_compresses = 1, .ignores_label = 1};
