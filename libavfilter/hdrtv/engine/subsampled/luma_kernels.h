/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The subsampled engine's kernels, which take luma to the chroma grid and back. */
#ifndef HDRTV_LUMA_KERNELS_H
#define HDRTV_LUMA_KERNELS_H

#include "engine/strips/sample_kernels.h"

/*
 * The subsampled engine works on pixels in 16-bit words. The source's luma has LUMA_BITS in all. These are the bits
 * after the point: of the grey curve and of the output, in output codes; and of a ratio.
 */
enum { LUMA_BITS = 14, GREY_BITS = 6, RATIO_BITS = 14, OUTPUT_BITS = GREY_BITS + RATIO_BITS - 15 };

/* In output codes. Ratios are taken from this far below black, so that in the dark they act as offsets. */
#define GREY_PEDESTAL 32
#define GREY_PIECES   16

/* A table of sixteen words, and the same again as bytes. */
typedef struct Sixteen {
    uint16_t words[GREY_PIECES];
    uint8_t low[GREY_PIECES], high[GREY_PIECES];
} Sixteen;

/* Of luma less black, up to span, times factor: the top four bits choose a quadratic in the rest. */
typedef struct GreyCurve {
    Sixteen coefficients[3];
    uint16_t black, span, factor;
} GreyCurve;

/*
 * Takes luma to the chroma samples, as the mean of two rows, and puts the matrix's result in a block. Each sample has a
 * share of two words: its shifted luma, which find_ratios replaces with its ratio; and its shift.
 */
typedef struct Reduction {
    int centred; /* between an even pixel and the next, rather than on the even one */
    float luma_zero, to_words;
    const float (*matrix)[4];
    const float *neutral, (*chroma_slopes)[2];
    uint16_t *shares;
} Reduction;

/* Makes two rows of luma from the rows of shares above and below them. Reads a share beyond each end. */
typedef struct Expansion {
    const uint16_t *shares[2];
    const void *in[2];
    uint8_t *out[2];
    const uint16_t *dither[2]; /* what is added to 2 * GROUP pixels, in turn, before they are truncated */
    int down[2];               /* each row's weight for the lower shares, of 32768 */
    int centred, depth;
    Codes codes;
    int highest; /* of the output, from black */
    const GreyCurve *grey;
} Expansion;

typedef struct LumaKernels {
    void (*reduce[STORAGES])(const Samples *samples, const Reduction *reduction, Block *block); /* integers only */
    void (*find_ratios)(uint16_t *shares, const Block *block, const float *luma_weights, const GreyCurve *grey,
                        int count);
    void (*expand)(const Expansion *expansion, int count); /* of shares */
} LumaKernels;

#endif
