/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The subsampled engine's kernels, which take luma to the chroma grid and back. */
#ifndef HDRTV_LUMA_KERNELS_H
#define HDRTV_LUMA_KERNELS_H

#include "engine/strips/sample_kernels.h"

/* How a pixel's luma is made from the curve for greys and the chroma samples around it. See subsampled.h. */
typedef enum LumaForm { LUMA_RATIO, LUMA_SUM, LUMA_FORMS } LumaForm;

/*
 * Pixels are worked on in 16-bit words. For a ratio, the source's luma has LUMA_BITS in all. These are the bits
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
 * For a sum, a word is a 10-bit code with SUM_BITS after the point. A difference has SUM_BIAS added, which keeps it
 * positive. The curve for greys is a table of such words, with one for each of the source's codes.
 */
enum { SUM_BITS = 4, SUM_BIAS = 1024 << SUM_BITS, DEEPEST_TABLE = 12 };

typedef struct GreyTable {
    uint16_t entries[(1 << DEEPEST_TABLE) + 1]; /* a gather reads a word beyond its own */
    int gathers;                                /* the kernels should, if they can */
} GreyTable;

/*
 * Takes luma and chroma to the target's chroma samples, and puts the matrix's result in a block. Luma is the mean of
 * two rows. Each sample also gets a share, which is two words:
 *
 *                  after reduce()             after find_ratios() or find_differences()
 *     for a ratio  shifted luma; the shift    the ratio; the shift
 *     for a sum    luma's code; 0             the table's entry for that code; the difference
 */
typedef struct Reduction {
    LumaForm form;
    int centred;   /* between an even pixel and the next, rather than on the even one */
    int taps;      /* rows of the source's chroma, from 1 to 3 */
    float down[3]; /* their weights */
    float luma_zero, to_words;
    const float (*matrix)[4];
    const float *neutral, (*chroma_slopes)[2];
    uint16_t *shares;
} Reduction;

/*
 * Makes two rows of luma from the rows of shares above and below them; or, for a sum, one from its own. Reads a share
 * beyond each end, and takes a step of the prefetcher for each group.
 */
typedef struct Expansion {
    int rows;
    const uint16_t *shares[2];
    const void *in[2];
    void *out[2];
    const uint16_t *dither[2]; /* what is added to 2 * GROUP pixels, in turn, before they are truncated */
    int down[2];               /* each row's weight for the lower shares, of 32768 */
    int centred, depth;
    Codes codes; /* of the source's luma, like the depth */
    Prefetcher *prefetcher;

    /* For a ratio. */
    int highest; /* of the output, from black */
    const GreyCurve *grey;

    /* For a sum. */
    Codes output;
    const GreyTable *table;
} Expansion;

typedef struct LumaKernels {
    void (*reduce[STORAGES])(const Samples *samples, const Reduction *reduction, Block *block); /* integers only */

    /* Both take the program's results from the block. luma_weights is the last matrix's first row. */
    void (*find_ratios)(uint16_t *shares, const Block *block, const float *luma_weights, const GreyCurve *grey,
                        int count);
    void (*find_differences)(uint16_t *shares, const Block *block, const float *luma_weights, float black,
                             const GreyTable *table, int count);

    void (*expand[LUMA_FORMS])(const Expansion *expansion, int count); /* of shares */
} LumaKernels;

#endif
