/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tone curve of HDR10+ (ST 2094-40): straight up to a knee, and then a Bézier curve. It acts on max(R, G, B). */
#include "colour/error.h"
#include "colour/transfer.h"
#include "methods/methods.h"

/* The points are the curve's own, from 0 to 1, and DEGREE more than one. */
enum { SOURCE_PEAK, DISPLAY_PEAK, KNEE_X, KNEE_Y, DEGREE, POINTS };

static double curve_at(double light, const double *p)
{
    const double x = hdrtv__min(light / p[SOURCE_PEAK], 1), t = (x - p[KNEE_X]) / (1 - p[KNEE_X]);
    double points[CURVE_PARAMS - POINTS];

    if (x <= p[KNEE_X])
        return x > 0 ? p[DISPLAY_PEAK] * x * p[KNEE_Y] / p[KNEE_X] : 0;

    /* De Casteljau's construction. */
    for (int k = 0; k < HT_COUNT(points); k++)
        points[k] = p[POINTS + k];
    for (int left = (int)p[DEGREE]; left > 0; left--)
        for (int k = 0; k < left; k++)
            points[k] += t * (points[k + 1] - points[k]);
    return p[DISPLAY_PEAK] * (p[KNEE_Y] + (1 - p[KNEE_Y]) * points[0]);
}

/* The first point at which the slopes meet at the knee. */
static double smooth_first_point(const double *p)
{
    if (p[KNEE_X] == 0)
        return 1 / p[DEGREE];
    return hdrtv__min(p[KNEE_Y] * (1 - p[KNEE_X]) / (p[DEGREE] * p[KNEE_X] * (1 - p[KNEE_Y])), 1);
}

/* From the display that the curve was made for, to a dimmer one or a brighter one. */
static void adapt(double *p, double made_for)
{
    const double source = p[SOURCE_PEAK], display = p[DISPLAY_PEAK], n = p[DEGREE];
    const int dimmer  = display <= made_for;
    const double kept = dimmer ? display / made_for : hdrtv__pow(1 - (display - made_for) / (source - made_for), 1.4);

    if (dimmer) {
        p[KNEE_X] *= kept;

        const double beta = n * p[KNEE_X] / (1 - p[KNEE_X]);
        p[KNEE_Y] = (1 - kept) * hdrtv__min(p[KNEE_X] * source / display, beta / (beta + 1)) + kept * kept * p[KNEE_Y];
    } else {
        p[KNEE_Y] = hdrtv__min(((1 - kept) * p[KNEE_X] * source + kept * p[KNEE_Y] * made_for) / display, 0.999);
    }
    for (int k = 1; k < n; k++)
        p[POINTS + k] = kept * p[POINTS + k] + (1 - kept) * (k == 1 ? smooth_first_point(p) : dimmer ? 1 : k / n);
}

/* The curve is for a source of this peak: that makes the gain of its straight part 1 in every file seen. */
static double own_peak(const HdrtvOptions *options)
{
    const HdrtvHdr10Plus *m = options->hdr10plus;

    if (!m)
        return 0;

    const Bounded bounds[] = {
        {"target", m->target_peak, HDRTV_LOWEST_PEAK, PQ_PEAK},
        {"scene", m->scene_peak, 0, PQ_PEAK},
        {"knee", m->knee_x, 0, 0.999},
        {"knee", m->knee_y, 0, m->knee_x > 0 ? 0.999 : 0},
        {"anchors", m->anchor_count, 1, HT_COUNT(m->anchors)},
    };
    if (hdrtv__check_bounds(bounds, HT_COUNT(bounds), NULL) < 0)
        return 0;
    for (int k = 0; k < m->anchor_count; k++)
        if (!(m->anchors[k] >= (k ? m->anchors[k - 1] : 0) && m->anchors[k] <= 1))
            return 0;
    return hdrtv__max(m->target_peak, m->scene_peak);
}

static int add(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    const HdrtvHdr10Plus *m = task->options->hdr10plus;
    Curve curve             = {
                    .function       = curve_at,
                    .params         = {task->source_peak, task->target_peak, m->knee_x, m->knee_y, m->anchor_count + 1},
                    .limit          = task->source_peak,
                    .relative_error = 2.5e-4,
                    .absolute_error = 1e-6,
    };

    (void)error;
    for (int k = 0; k <= m->anchor_count; k++)
        curve.params[POINTS + 1 + k] = k < m->anchor_count ? m->anchors[k] : 1;
    adapt(curve.params, m->target_peak);
    curve.knee = curve.params[KNEE_X] * task->source_peak;
    hdrtv__add(recipe, (Op){OP_MAP_MAX, .map = {.curve = curve}});
    return HDRTV_OK;
}

const ToneMethod hdrtv__tonemap_ST2094_40 = {
    .add = add, .takes = TAKES_TARGET_PEAK, .only_compresses = 1, .own_peak = own_peak};
