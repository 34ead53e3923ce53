/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Adaptive tone mapping: its steps for a picture, and how its curve is applied. */
#include "methods/adaptive.h"

#include "colour/camera_log.h"
#include "methods/methods.h"

static const HighlightRolloff rolloff = {
    /* By luminance alone, blue lights would clip; by the largest component, every colour would be dull. */
    .max_share = 0.4,
    .knee      = 0.7,
    /* Most goes to green, so that fire brightens toward yellow, as it does for the eye, and not toward pink. */
    .spill = {0.2, 0.42, 0.06},
    /* Small, so that a pure red light stays red. */
    .seed = 0.07,
};

/* Bright scenes are first dimmed by this power of the gain that their median needs, which gives them firm blacks. */
#define EXPOSURE_POWER 0.3

static double median_of(const Histogram *histogram, const Levels *levels)
{
    double left = 0;
    int bin     = 0;

    for (int i = 0; i < BINS; i++)
        left += histogram->count[i] / 2.0;
    while (bin < BINS - 1 && left > histogram->count[bin])
        left -= histogram->count[bin++];
    return levels->light[bin] +
           (levels->light[bin + 1] - levels->light[bin]) * hdrtv__min(left / hdrtv__max(histogram->count[bin], 1), 1);
}

/* Of the curve that the picture would get as a whole; but they will go by the level around a pixel, not by its own. */
static void choose_gains(LevelTable *gains, const Levels *levels, const SparsePicture *picture, double local)
{
    PictureCurve curve;
    Histogram histogram;

    hdrtv__histogram_of(&histogram, picture->light, 1, levels->peak);
    hdrtv__choose_curve(&curve, levels, &histogram);

    const double median   = hdrtv__max(median_of(&histogram, levels), BLACK);
    const double exposure = hdrtv__pow(hdrtv__min(hdrtv__curve_at(&curve, levels, median) / median, 1),
                                       levels->holds_exposure ? 0 : EXPOSURE_POWER);
    hdrtv__histogram_of(&histogram, picture->light, (float)exposure, levels->peak);
    hdrtv__choose_curve(&curve, levels, &histogram);
    for (int i = 0; i <= FLAT_STEPS; i++) {
        const double level = LOWEST_LEVEL * (1 + hdrtv__table_boundary(i, FLAT_BITS));
        /* What is beyond the curve keeps its last gain, so a picture that fits has none but 1. */
        const double light =
            hdrtv__clamp((level - LOWEST_LEVEL) * hdrtv__level_unit(levels->peak), BLACK, curve.top / exposure);

        gains->at[i] =
            (float)hdrtv__pow(hdrtv__min(hdrtv__curve_at(&curve, levels, light * exposure) / light, 1), local);
    }
}

void hdrtv__adaptation_configure(Adaptation *a, double peak, int source_transfer)
{
    if (a->levels.peak != peak) {
        if (a->history.count)
            hdrtv__history_rescale(&a->history, peak / a->levels.peak);
        hdrtv__levels_init(&a->levels, peak);
    }
    a->levels.holds_exposure = hdrtv__is_log(source_transfer);
}

/* For the present picture after these gains, which count only with local contrast. */
static void choose_curve_after(PictureCurve *curve, Adaptation *a, const LevelTable *gains, double local)
{
    Histogram histogram;

    if (local > 0)
        hdrtv__apply_gains(a->divided, &a->base, gains, &a->picture);
    hdrtv__histogram_of(&histogram, local > 0 ? a->divided : a->picture.light, 1, a->levels.peak);
    hdrtv__choose_curve(curve, &a->levels, &histogram);
}

/* light is a share of the peak. */
static double gain_at(const LevelTable *gains, double light)
{
    return hdrtv__level_table_at(gains, hdrtv__octave_of((float)hdrtv__level_of(light, 1)));
}

void hdrtv__adapt(Adaptation *a, double local, double seconds, Spline *spline)
{
    const double peak = a->levels.peak;
    LevelTable gains  = {{0}};
    FrameCurves own;
    CurveBlend blend;
    Headroom headroom;

    for (int i = 0; i <= FLAT_STEPS; i++)
        own.gains.at[i] = 1;
    if (local > 0) {
        choose_gains(&own.gains, &a->levels, &a->picture, local);
        hdrtv__find_base(&a->base, &a->picture, peak);
    }
    choose_curve_after(&own.curve, a, &own.gains, local);

    hdrtv__history_advance(&a->history, &own, &a->picture, seconds, &blend);
    for (int k = 0; k < blend.count; k++)
        for (int i = 0; i <= FLAT_STEPS; i++)
            gains.at[i] += (float)blend.weights[k] * blend.curves[k]->gains.at[i];

    const int has_cut_in_part = blend.steady_top < INFINITY;
    if (has_cut_in_part) {
        headroom.start = peak * blend.steady_top * gain_at(&gains, blend.steady_top);
        choose_curve_after(&headroom.needed, a, &gains, local);
    }
    hdrtv__blend_curves(spline, &a->levels, &blend, has_cut_in_part ? &headroom : NULL);
    if (local > 0)
        hdrtv__fill_grid(&a->grid, &a->base, &gains, a->picture.width, a->picture.height);
}

/* Until a picture has been seen: the curve for light that is evenly spread in PQ. */
static void start_curve(Spline *spline, double source_peak, double target_peak)
{
    Histogram histogram = {0};
    FrameCurves curves;
    Levels levels = {0};

    hdrtv__levels_init(&levels, target_peak);
    for (int i = 0; i < BINS && levels.light[i] < source_peak; i++) {
        histogram.count[i] = (int)(1e5 * (levels.signal[i + 1] - levels.signal[i]));
        histogram.most[i]  = (float)hdrtv__min(levels.light[i + 1], source_peak);
    }
    hdrtv__choose_curve(&curves.curve, &levels, &histogram);
    hdrtv__blend_curves(spline, &levels, &(CurveBlend){{&curves}, {1}, .count = 1}, NULL);
}

static int add(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    Op op = {OP_ADAPT, .adapt = rolloff};

    (void)error;
    hdrtv__luminance_weights(task->primaries, op.adapt.weights);
    hdrtv__add(recipe, op);
    start_curve(&recipe->spline, task->source_peak, task->target_peak);
    return HDRTV_OK;
}

const ToneMethod hdrtv__tonemap_ADAPTIVE = {
    .add = add, .takes = TAKES_TARGET_PEAK, .only_compresses = 1, .ignores_label = 1};
