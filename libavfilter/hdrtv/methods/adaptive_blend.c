/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Adaptive tone mapping: from several frames' curves to the spline that the engines apply. */
#include "methods/adaptive.h"

typedef struct Blending {
    const Levels *levels;
    const CurveBlend *blend;
    const Headroom *headroom; /* or NULL */
    double squeeze;           /* of the needed curve's distance from the peak, which makes it meet the blend */
} Blending;

static double mean_at(const Blending *b, double light)
{
    const BinPlace place = hdrtv__place_of(b->levels, light);
    double sum           = 0;

    for (int i = 0; i < b->blend->count; i++)
        sum += b->blend->weights[i] * hdrtv__curve_at_place(&b->blend->curves[i]->curve, b->levels, place);
    return sum;
}

static double needed_room(const Blending *b, double light)
{
    return b->levels->peak - hdrtv__curve_at(&b->headroom->needed, b->levels, light);
}

static double blended(const void *arg, double light)
{
    const Blending *b = arg;
    const double mean = mean_at(b, light);

    if (!b->headroom || light <= b->headroom->start)
        return mean;
    return hdrtv__min(mean, b->levels->peak - b->squeeze * needed_room(b, light));
}

void hdrtv__blend_curves(Spline *spline, const Levels *levels, const CurveBlend *blend, const Headroom *headroom)
{
    Blending b = {levels, blend, headroom, 0};
    double top = 0;

    for (int i = 0; i < blend->count; i++)
        top = hdrtv__max(top, blend->curves[i]->curve.top);
    if (headroom && headroom->start < headroom->needed.top) {
        const double room = hdrtv__max(levels->peak - mean_at(&b, headroom->start), 0);

        b.squeeze = room / hdrtv__max(needed_room(&b, headroom->start), room + FAINT_LIGHT);
        top       = hdrtv__max(top, headroom->needed.top);
    }
    hdrtv__spline_follow(spline, levels->peak, top, blended, &b);
}
