/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The EETF of Reports BT.2390 and BT.2408, and its five ways of treating colour. */
#include "colour/error.h"
#include "colour/transfer.h"
#include "methods/methods.h"

/* The first three are PQ signals; the last two are fractions of the source's span. */
enum { SOURCE_BLACK, SOURCE_SPAN, TARGET_PEAK, MIN_LUM, MAX_LUM };

/* Black has no ratio to scale by, so a lift starts from this light, which is far below one code. */
#define ALMOST_BLACK 1e-12

static double knee_start(const double *p)
{
    return 1.5 * p[MAX_LUM] - 0.5;
}

static double knee_signal(const double *p)
{
    return knee_start(p) * p[SOURCE_SPAN] + p[SOURCE_BLACK];
}

static double eetf_of_signal(double signal, const double *p)
{
    const double x = hdrtv__min((signal - p[SOURCE_BLACK]) / p[SOURCE_SPAN], 1), width = 1 - knee_start(p);
    const double y      = x < knee_start(p) ? x : p[MAX_LUM] - (1 - x) * (1 - x) * (1 - x) / (3 * width * width);
    const double lifted = y + p[MIN_LUM] * (1 - y) * (1 - y) * (1 - y) * (1 - y);

    /* A lift of over a quarter of the span would dip below its own black. */
    return hdrtv__clamp(hdrtv__max(lifted, p[MIN_LUM]) * p[SOURCE_SPAN] + p[SOURCE_BLACK], 0, p[TARGET_PEAK]);
}

static double eetf_of_light(double light, const double *p)
{
    const double signal = hdrtv__pq_inverse_eotf(light);

    return p[MIN_LUM] == 0 && signal < knee_signal(p) ? light : hdrtv__pq_eotf(eetf_of_signal(signal, p));
}

/* Chroma is linear in the components' distances from luma, so scaling those scales it: only luma's weights are needed.
 */
static void add_on_intensity(Recipe *recipe, Curve eetf, const double luma[3])
{
    eetf.function       = eetf_of_signal;
    eetf.limit          = eetf.params[SOURCE_BLACK] + eetf.params[SOURCE_SPAN];
    eetf.knee           = knee_signal(eetf.params);
    eetf.relative_error = 0;
    eetf.absolute_error = 0.02 * CODE_10BIT;

    hdrtv__add_curve(recipe, hdrtv__curve_invert(hdrtv__pq_curve()));
    hdrtv__add(recipe, (Op){OP_MAP_INTENSITY, .map = {eetf, .weights = {luma[0], luma[1], luma[2]}}});
    hdrtv__add_curve(recipe, hdrtv__pq_curve());
}

static void add_on_ictcp(Recipe *recipe, Curve eetf, int primaries)
{
    const Matrix to_lms =
        hdrtv__matrix_then(hdrtv__primaries_matrix(primaries, HDRTV_PRIMARIES_BT2020), hdrtv__lms_matrix());
    const Matrix to_ictcp = hdrtv__ictcp_matrix(HDRTV_PQ, 2);

    hdrtv__add_matrix(recipe, to_lms);
    add_on_intensity(recipe, eetf, to_ictcp.m[0]);
    hdrtv__add(recipe, (Op){OP_MATRIX, MAGNIFIES_ALL | MAGNIFIES_SHADOWS, .matrix = hdrtv__matrix_invert(to_lms)});
    hdrtv__add_clamp(recipe, OP_CLAMP, 0, INFINITY);
}

static void add_on_ycbcr(Recipe *recipe, Curve eetf, int primaries)
{
    double luma[3];

    hdrtv__luminance_weights(primaries, luma);
    add_on_intensity(recipe, eetf, luma);
}

static int add(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    const double black  = hdrtv__pq_inverse_eotf(task->source_black),
                 span   = hdrtv__pq_inverse_eotf(task->source_peak) - black;
    const int mode      = task->options->tonemap_mode;
    const double target = hdrtv__pq_inverse_eotf(task->target_peak);
    Curve eetf          = {
                 .function       = eetf_of_light,
                 .params         = {black, span, target, (hdrtv__pq_inverse_eotf(task->target_black) - black) / span,
                                    (target - black) / span},
                 .limit          = task->source_peak,
                 .relative_error = 2.5e-4,
                 .absolute_error = 1e-6,
    };

    if (eetf.params[MAX_LUM] >= 1)
        return HDRTV_OK;
    if (knee_start(eetf.params) < 0)
        return HT_INVALID(error, "target_peak=%g is too low for BT.2390 from a peak of %g: give at least %.3g",
                          task->target_peak, task->source_peak, 1.01 * hdrtv__pq_eotf(black + span / 3));
    eetf.knee = hdrtv__pq_eotf(knee_signal(eetf.params));

    if (eetf.params[MIN_LUM] != 0) {
        /* These two keep the ratios of colours that were almost black. */
        const int keeps_ratios = mode == HDRTV_MODE_MAXRGB || mode == HDRTV_MODE_YRGB;

        hdrtv__add(recipe, (Op){OP_CLAMP, keeps_ratios ? MAGNIFIES_SHADOWS : 0, .clamp = {ALMOST_BLACK, INFINITY}});
    }

    switch (mode) {
    case HDRTV_MODE_MAXRGB:
        hdrtv__add(recipe, (Op){OP_MAP_MAX, .map = {eetf, .ceiling = task->target_peak}});
        break;
    case HDRTV_MODE_YRGB:
        hdrtv__add_on_luminance(recipe, OP_MAP_LUMINANCE, task->primaries, eetf);
        break;
    case HDRTV_MODE_RGB:
        hdrtv__add_curve(recipe, eetf);
        break;
    case HDRTV_MODE_ICTCP:
        add_on_ictcp(recipe, eetf, task->primaries);
        break;
    default:
        add_on_ycbcr(recipe, eetf, task->primaries);
    }
    return HDRTV_OK;
}

const ToneMethod hdrtv__tonemap_BT2390 = {
    .add             = add,
    .takes           = TAKES_TARGET_PEAK | TAKES_TARGET_BLACK | TAKES_MODE,
    .only_compresses = 1,
};
