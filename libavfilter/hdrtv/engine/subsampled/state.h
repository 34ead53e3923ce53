/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the subsampled engine works out before it runs. */
#ifndef HDRTV_STATE_H
#define HDRTV_STATE_H

#include "engine/fast/fast.h"
#include "engine/subsampled/luma_kernels.h"

typedef struct Subsampled {
    Fast fast;                 /* whose program runs on the chroma grid */
    float neutral[2];          /* the Cb and Cr of grey, less their zero */
    float chroma_slopes[3][2]; /* of R'G'B', by Cb and Cr, against that by luma */
    GreyCurve grey;
    uint16_t dither[DITHER_SIZE][2 * GROUP]; /* as in an Expansion */
} Subsampled;

/* Fits the curve for greys, which the rest of the state must be ready for. Allocates nothing. */
void hdrtv__fit_grey_curve(Subsampled *subsampled, const Conversion *conversion);

void hdrtv__run_tiles(const Subsampled *subsampled, const Conversion *conversion, const Slice *slice);

#endif
