/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the subsampled engine works out before it runs. */
#ifndef HDRTV_STATE_H
#define HDRTV_STATE_H

#include "engine/fast/fast.h"
#include "engine/subsampled/luma_kernels.h"

typedef struct Subsampled {
    Fast fast; /* whose program runs on the chroma grid */
    LumaForm form;
    float neutral[2];                        /* the Cb and Cr of grey, less their zero */
    float chroma_slopes[3][2];               /* of R'G'B', by Cb and Cr, against that by luma */
    uint16_t dither[DITHER_SIZE][2 * GROUP]; /* as in an Expansion */
    GreyCurve grey;                          /* for a ratio */
    GreyTable table;                         /* for a sum */
} Subsampled;

/* For one row of the source's chroma, and with no place for the shares yet. */
static inline Reduction hdrtv__reduction(const Subsampled *s, const Conversion *c)
{
    return (Reduction){
        .form          = s->form,
        .centred       = hdrtv__chroma_column(&c->target.format) != 0,
        .taps          = 1,
        .down          = {1},
        .luma_zero     = c->source.component[0].codes.zero,
        .to_words      = ldexpf(1, LUMA_BITS - c->source.format.depth),
        .matrix        = s->fast.program.first_matrix,
        .neutral       = s->neutral,
        .chroma_slopes = s->chroma_slopes,
    };
}

/* Each makes its form's curve for greys, which the rest of the state must be ready for. Neither allocates. */
void hdrtv__fit_grey_curve(Subsampled *subsampled, const Conversion *conversion);
void hdrtv__fill_grey_table(Subsampled *subsampled, const Conversion *conversion);

void hdrtv__run_tiles(const Subsampled *subsampled, const Conversion *conversion, const Slice *slice);

#endif
