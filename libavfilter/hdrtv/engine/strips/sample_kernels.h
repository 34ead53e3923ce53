/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that move samples between a picture and a block. */
#ifndef HDRTV_SAMPLE_KERNELS_H
#define HDRTV_SAMPLE_KERNELS_H

#include "engine/strips/block.h"

/* Pairs go to, and come from, two arrays. */
typedef enum Storage { U8, U16, U8_PAIRS, U16_PAIRS, F16_PAIRS, F32_PAIRS, STORAGES } Storage;

typedef struct Codes {
    float zero, min, max; /* loading subtracts zero and saturates at max; storing adds zero and clamps */
    uint32_t shift;
} Codes;

/* Float input is bounded by this, and NaN is read as 0. */
#define LARGEST_FLOAT 0x1p24f

/* What is added to each array before truncating: one half, or a dither threshold. Repeats every 8 entries. */
typedef struct Rounding {
    float first[GROUP], second[GROUP];
} Rounding;

/* Rows of samples, in the picture or in a staging buffer. */
typedef struct Samples {
    void *row[3][2]; /* by row, and then by plane; only upsampling and reducing take several rows */
    void *luma[2];   /* for upsampling, by output row; for reducing, the two whose mean is taken */
    int count;       /* of lanes */
    Codes codes;
} Samples;

/*
 * Loads one row of subsampled Y'CbCr, or two, brings Cb and Cr to each pixel, and applies the matrix. Reads a group of
 * chroma lanes more than it is given.
 */
typedef struct Upsampling {
    int rows;               /* 1, from one row of samples; or 2, from three */
    const float *down[2];   /* by output row, the three sample rows' weights, in sixteenths */
    int centred;            /* else even pixels have their sample, and odd ones the mean of that and the next */
    const float *across[2]; /* if centred: for even and odd pixels, over three samples */
    float *out[2];          /* by output row: its even pixels in a block's first channel */
    int odd;                /* from there to the odd pixels */
    float luma_zero;
    const float (*matrix)[4];
} Upsampling;

/*
 * The two values of each lane that is stored: each a row of the last matrix, applied to a block's three channels. A
 * storage that is not of pairs puts them in two planes, as Cb and Cr, and takes both from first.
 */
typedef struct Packing {
    const float *first, *second; /* in the first channel */
    const float *first_weights, *second_weights;
    const Rounding *rounding;
    int below;        /* for chroma: from a row to another, whose mean with it is stored; or 0 */
    int stays_inside; /* the codes' range, so needs no clamp */
} Packing;

/* Moves one component between a packed row and a row of its own, 16 of its bytes at a time. */
typedef struct Interleaving {
    int samples;          /* in a pixel, and so packed vectors for each of the component's */
    uint8_t index[4][16]; /* by packed vector and byte written: the byte to read, or NO_BYTE */
} Interleaving;

#define NO_BYTE 0x80

typedef struct Mix {
    int taps; /* 2 or 3 */
    const float *source[3];
    float weight[3];
} Mix;

typedef struct SampleKernels {
    /* Pairs only. With a matrix, it loads a block's first channel and then applies that to all three. */
    void (*load[STORAGES])(const Samples *samples, float *even, float *odd, const float (*matrix)[4]);
    void (*upsample[STORAGES])(const Samples *samples, const Upsampling *upsampling); /* integers only */
    void (*store[STORAGES])(const Samples *samples, const Packing *packing);
    void (*deinterleave)(uint8_t *own, const uint8_t *packed, const Interleaving *interleaving,
                         int bytes); /* bytes of its own row */
    void (*interleave)(uint8_t *packed, const uint8_t *own, const Interleaving *interleaving, int bytes);
    void (*mix)(float *sum, const Mix *mix, int count); /* sum may be exactly a source */
} SampleKernels;

#endif
