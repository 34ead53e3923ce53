/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops. Every instruction set does the same IEEE operations in the same order, so gives the same bits. */
#ifndef HDRTV_KERNELS_H
#define HDRTV_KERNELS_H

#include <float.h>
#include <stddef.h>

#include "engine/prefetch.h"
#include "engine/recipe.h"
#include "engine/table.h"
#include "hdrtv.h"

/* Samples are moved in whole groups of lanes, and stages take whole chunks of pixels. */
#define GROUP 16
#define CHUNK 64

/* Pairs of pixels across a strip: few enough that a block stays in the first-level cache. It divides HD and UHD. */
#define STRIP      480
#define BLOCK_ROWS 3

/* The spare group keeps the channels off the same cache sets. */
#define CHANNEL_SIZE (BLOCK_ROWS * 2 * STRIP + GROUP)

/* Each row of a strip holds its even pixels and then its odd ones, so that chroma lines up without shuffling. */
typedef struct Block {
    _Alignas(64) float channel[3][CHANNEL_SIZE];
    Prefetcher prefetcher; /* a table stage takes a step for each chunk that it looks up */
} Block;

typedef uint8_t Bytes __attribute__((vector_size(16)));

/* For short loops over arrays of vectors, which stay in registers only when unrolled. */
#define FOR_UNROLLED(...) _Pragma("GCC unroll 8") for (__VA_ARGS__)

/* What is known of the value that an FMA adds. One that is sizeable is zero, or at least LEAST_COEFFICIENT. */
typedef enum Addend { ANY_SIZE, SIZEABLE } Addend;

typedef struct Stage Stage;
typedef void StageKernel(const Stage *stage, Block *block, int count);

/* An HdrtvDolbyCurve in single precision. */
typedef struct Reshaper {
    int pieces, has_mmr;
    float pivots[9];
    Table table;      /* the polynomial pieces; segment 0 is the last, so that it counts the pivots above */
    int mmr_order[8]; /* 0 for a polynomial */
    float mmr[8][22];
} Reshaper;

/* An Op in single precision. */
struct Stage {
    OpKind kind;
    StageKernel *run;
    int covers; /* the stages after this one that run also does */
    float matrix[3][4];
    float low, high;
    int clamps;     /* a matrix that also clamps to low..high */
    int keeps_grey; /* a matrix whose rows sum to 1, which takes fewer multiplications*/
    int positive;   /* a curve whose input cannot be negative */
    Table table;
    Reshaper *reshapers; /* one for each component */
    float weights[3], negative_weights[3];
    float input_scale, output_scale; /* where neither the table nor another stage can apply them */
    float red_leak;
    float zone[3], ease[3], strength[3], red_share; /* a Lift, whose FAINT_LIGHT is low */
    float max_share, knee, spill[3], seed; /* a Glow, whose peak is high; max_share is against the luminance's */
    Bands bands;
};

/* Runs of stages that have a kernel of their own. Their matrix keeps grey. */
typedef enum Fusion {
    TO_SDR, /* a matrix with a floor and no ceiling; then OP_MAP_MAX, with a tiny table and positive input */
    TO_WEB, /* perhaps a gain with squares; a matrix with no clamp; then OP_LIFT and OP_ADAPT, with the same weights */
    CLAMP_AND_MATRIX, /* a clamp; then a matrix with none */
    FUSIONS
} Fusion;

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
    void *row[3][2]; /* by row, which only upsampling has more of, and then by plane */
    void *luma[2];   /* for upsampling, by output row */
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
typedef struct Weave {
    int samples;          /* in a pixel, and so packed vectors for each of the component's */
    uint8_t index[4][16]; /* by packed vector and byte written: the byte to read, or NO_BYTE */
} Weave;

#define NO_BYTE 0x80

typedef struct Mix {
    int taps; /* 2 or 3 */
    const float *source[3];
    float weight[3];
} Mix;

/* A pixel is outside if any of its components is. */
typedef struct Window {
    float low, high;
} Window;

/* Light is held to 0..peak. It is outside a gamut if a component there is below floor - slack * the largest, which is
 * negative. */
typedef struct LightLimits {
    float peak, white;
    float to_gamut[3][4]; /* its rows sum to 1 */
    float floor, slack;
} LightLimits;

/* Bins cut each octave of a distance plus DISTANCE_BIAS into 2 to the power of DISTANCE_BITS. */
#define DISTANCE_BITS 6
#define DISTANCE_BIAS 0x1p-9f

/* Lane by lane. */
typedef struct Tally {
    float max[GROUP], sum[GROUP];
    uint32_t above[GROUP], outside[GROUP];
} Tally;

typedef struct Kernels {

    /* Pairs only. With a matrix, it loads a block's first channel and then applies that to all three. */
    void (*load[STORAGES])(const Samples *samples, float *even, float *odd, const float (*matrix)[4]);
    void (*upsample[STORAGES])(const Samples *samples, const Upsampling *upsampling); /* integers only */
    void (*store[STORAGES])(const Samples *samples, const Packing *packing);
    void (*unweave)(uint8_t *own, const uint8_t *packed, const Weave *weave, int bytes); /* bytes of its own row */
    void (*weave)(uint8_t *packed, const uint8_t *own, const Weave *weave, int bytes);
    void (*mix)(float *sum, const Mix *mix, int count); /* sum may be exactly a source */
    StageKernel *stage[OP_KINDS];
    StageKernel *fused[FUSIONS]; /* given the first of their stages */
    /*
     * Of two rows, in four runs of count: a bit for each CHUNK of columns that has a pixel outside, unless no four
     * pixels in a row there have a mean outside.
     */
    uint32_t (*find_outside)(const Block *block, int count, Window window);
    int (*count_outside)(const Block *block, int count, Window window);
    void (*tally)(Tally *tally, const Block *block, int count,
                  const LightLimits *limits); /* of the largest component */
    /* Of two blocks' distances, after a matrix; above is of 1. It leaves their bins in the first channel of a. */
    void (*distance)(Tally *tally, Block *a, const Block *b, const float (*matrix)[4], int count);
} Kernels;

/* The best first: X(the end of its enum HdrtvIsa, its name, the features that it needs). */
#define INSTRUCTION_SETS(X)     \
    X(AVX512, avx512, "avx512") \
    X(AVX2, avx2, "avx2+fma3")  \
    X(SSE41, sse41, "sse4.1")   \
    X(NEON, neon, "neon")       \
    X(C, c, "0")

/* Each gives NULL on a processor that does not run it. */
#define DECLARE_GETTER(id, name, features) const Kernels *ht_kernels_##name(void);
INSTRUCTION_SETS(DECLARE_GETTER)

/* The best enum HdrtvIsa that this processor runs, up to the one given; negative if that is unknown. */
int ht_best_isa(int isa);

/* The kernels of ht_best_isa(isa). */
const Kernels *ht_kernels(int isa);

#endif
