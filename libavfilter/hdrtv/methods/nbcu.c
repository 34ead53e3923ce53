/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The down-mapping of NBCUniversal's LUTs 3 and 5, version 1.2, and our own inverse of it. The LUTs were developed by
 * NBCUniversal Media, LLC with Cromorama and Nick Shaw. This formula is our fit to them, and is not from their
 * documents.
 *
 * It is two knees: one on each component of the HLG signal, and one on the largest component of the SDR signal.
 */
#include "colour/format.h"
#include "colour/transfer.h"
#include "methods/methods.h"

static const Knee hlg_knee = {.start = 0.817, .asymptote = 0.99488};
static const Knee sdr_knee = {.start = 0.822, .asymptote = 1.20282};

/* LUT 5 takes 58% PQ for reference white. */
#define PQ_WHITE_SIGNAL 0.58

/* The video data range of 10 bits, which bounds the SDR signal. */
#define LOWEST_SDR  ((4 - 64) * CODE_10BIT)
#define HIGHEST_SDR ((1019 - 64) * CODE_10BIT)

/* The inverse holds the HLG signal to this. */
#define HIGHEST_HLG 1.09

/* y is below the asymptote. */
static double inverse_knee(Knee knee, double y)
{
    const double over = y - knee.start;

    return over <= 0 ? y : knee.start + over / (1 - over / (knee.asymptote - knee.start));
}

static double lower_scene_light(double light, const double *params)
{
    (void)params;
    return hdrtv__hlg_inverse_oetf(hdrtv__knee(hlg_knee, hdrtv__hlg_oetf(light)));
}

static double raise_scene_light(double light, const double *params)
{
    (void)params;
    return hdrtv__hlg_inverse_oetf(inverse_knee(hlg_knee, hdrtv__hlg_oetf(light)));
}

static double raise_sdr_signal(double signal, const double *params)
{
    (void)params;
    return inverse_knee(sdr_knee, signal);
}

/* From scene light to scene light. */
static void add_hlg_knee(Recipe *recipe, const ToneTask *task)
{
    const Curve to_light = hdrtv__hlg_curve();
    /* A camera log has had its own shoulder, which ends at 100%. */
    const double highest = task->upward                        ? hdrtv__knee(hlg_knee, HIGHEST_HLG)
                           : hdrtv__is_log(task->hdr_transfer) ? 1
                                                               : to_light.limit;

    /* From HLG, the way back to the signal cancels its decoding. For other sources, one curve is quicker than two. */
    if (task->hdr_transfer == HDRTV_HLG && !task->upward) {
        hdrtv__add_curve(recipe, hdrtv__curve_invert(to_light));
        hdrtv__add(recipe, (Op){OP_KNEE, .knee.shape = hlg_knee});
        hdrtv__add_curve(recipe, to_light);
        return;
    }
    hdrtv__add_curve(recipe, (Curve){.kind           = task->upward ? CURVE_GENERAL : CURVE_SHOULDER,
                                     .function       = task->upward ? raise_scene_light : lower_scene_light,
                                     .limit          = hdrtv__hlg_inverse_oetf(highest),
                                     .knee           = hdrtv__hlg_inverse_oetf(hlg_knee.start),
                                     .relative_error = 2e-4,
                                     .absolute_error = 1e-9});
}

static int add(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    const Curve ootf = hdrtv__luminance_gain_curve(hdrtv__hlg_gamma(HLG_REFERENCE_PEAK, 2));

    (void)error;
    hdrtv__add_scale(recipe, 1 / HLG_REFERENCE_PEAK);
    hdrtv__add_on_luminance(recipe, OP_GAIN, task->primaries, hdrtv__curve_invert(ootf));
    add_hlg_knee(recipe, task);
    hdrtv__add_on_luminance(recipe, OP_GAIN, task->primaries, ootf);
    hdrtv__add_scale(recipe, HLG_REFERENCE_PEAK);
    return HDRTV_OK;
}

/* The HDR light that SDR 100% stands for. A white that the user has set holds for PQ too. */
static double hdr_white(const ToneTask *task)
{
    const double white = task->options->white;

    return task->hdr_transfer == HDRTV_PQ && white == HDRTV_REFERENCE_WHITE ? hdrtv__pq_eotf(PQ_WHITE_SIGNAL) : white;
}

/*
 * After the first knee, no signal of the video data range gives a component three times the display's peak. With that
 * bound and these errors, the fast engine needs no table of segments. The absolute error is made only next to black.
 */
static Curve sdr_signal_curve(const ToneTask *task)
{
    Curve curve = hdrtv__curve_invert(hdrtv__power_curve(BT1886_GAMMA));

    if (!task->upward) {
        curve.limit          = 3 * HLG_REFERENCE_PEAK / hdr_white(task);
        curve.relative_error = 2.5e-4;
        curve.absolute_error = 0.4 * CODE_10BIT;
    }
    return curve;
}

static void add_in_sdr(Recipe *recipe, const ToneTask *task)
{
    const Curve to_light = hdrtv__power_curve(BT1886_GAMMA);
    const Curve raise    = {
           .function = raise_sdr_signal, .limit = HIGHEST_SDR, .knee = sdr_knee.start, .relative_error = 1e-5};

    hdrtv__add_scale(recipe, 1 / (task->upward ? task->options->white : hdr_white(task)));
    hdrtv__add_curve(recipe, sdr_signal_curve(task));
    hdrtv__add(recipe, task->upward ? (Op){OP_MAP_MAX, .map.curve = raise}
                                    : (Op){OP_KNEE_MAX, .knee = {sdr_knee, {LOWEST_SDR, HIGHEST_SDR}}});
    hdrtv__add_curve(recipe, to_light);
    hdrtv__add_scale(recipe, task->upward ? hdr_white(task) : task->options->white);
}

const ToneMethod hdrtv__tonemap_NBCU = {
    .add = add, .add_in_sdr = add_in_sdr, .upward_peak = HLG_REFERENCE_PEAK, .maps_hlg_signal = 1};
