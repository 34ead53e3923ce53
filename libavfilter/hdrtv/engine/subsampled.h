/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The subsampled engine. 4:2:0 has one colour for four pixels, so the program runs once for each chroma sample, on the
 * luma at its place. That gives the output's chroma, and a luma there. With g the program's curve for greys, and s a
 * shift along it for the colour's brightness, each pixel's luma is then g(Y + s) times a ratio. Both s and the ratio
 * are interpolated from the chroma samples, where the ratio is what makes that exact.
 */
#ifndef HDRTV_SUBSAMPLED_H
#define HDRTV_SUBSAMPLED_H

#include "engine/strip.h"

typedef struct Subsampled {
    /* The planner gives these two. */
    float neutral[2];          /* the Cb and Cr of grey, less their zero */
    float chroma_slopes[3][2]; /* of R'G'B', by Cb and Cr, against that by luma */
    GreyCurve grey;
    uint16_t dither[DITHER_SIZE][2 * GROUP]; /* as in an Expansion */
} Subsampled;

/* Of a plan that is otherwise complete. */
void hdrtv__subsampled_init(HdrtvPlan *plan);

/* After a change of the recipe's spline. Allocates nothing. */
void hdrtv__subsampled_fit(HdrtvPlan *plan);

/* Whether this engine is the one for the picture. */
int hdrtv__subsamples(const HdrtvPlan *plan, const HdrtvImage *source);

void hdrtv__subsampled_run(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, int slice,
                           int slices);

#endif
