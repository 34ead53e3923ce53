/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops. Every instruction set does the same IEEE operations in the same order; SSE4.1 alone has no FMA. */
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

/* Where each group of a block lies in the picture, whose lanes are two pixels apart. */
typedef struct Places {
    const LocalRow *row; /* NULL without local contrast */
    int first;           /* the group that the block starts with, so that one list can serve all the pieces of a row */
    uint8_t cell[BLOCK_ROWS * 2 * STRIP / GROUP];
    float offset[BLOCK_ROWS * 2 * STRIP / GROUP]; /* of its first lane, from the cell's left edge */
} Places;

/* Each row of a strip holds its even pixels and then its odd ones, so that chroma lines up without shuffling. */
typedef struct Block {
    _Alignas(64) float channel[3][CHANNEL_SIZE];
    Prefetcher prefetcher; /* a table stage takes a step for each chunk that it looks up */
    Places places;         /* for OP_ADAPT */
} Block;

typedef uint8_t Bytes __attribute__((vector_size(16)));

/* For short loops over arrays of vectors, which stay in registers only when unrolled. */
#define FOR_UNROLLED(...) _Pragma("GCC unroll 8") for (__VA_ARGS__)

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

typedef struct ClampStage {
    float low, high;
} ClampStage;

typedef struct MatrixStage {
    float values[3][4];
    int keeps_grey; /* its rows sum to 1, which takes fewer multiplications */
    int clamps;
    ClampStage clamp;
} MatrixStage;

typedef struct MapStage {
    Table table;
    float weights[3], red_leak;
    float input_scale, output_scale; /* where neither the table nor another stage can apply them */
    int positive;                    /* the input cannot be negative */
} MapStage;

typedef struct DesaturateStage {
    float weights[3];
} DesaturateStage;

typedef struct GamutStage {
    float weights[3], zone[3], ease[3], strength[3], red_share;
    float faint; /* FAINT_LIGHT */
} GamutStage;

typedef struct AdaptStage {
    Table table;
    float weights[3], knee, spill[3], seed;
    float max_share; /* against the luminance's */
    float input_scale, output_scale, faint, peak;
    float to_level; /* from its input */
} AdaptStage;

typedef struct ReshapeStage {
    Reshaper *reshapers; /* one for each component */
    float matrix[3][4];
} ReshapeStage;

/* Of a LogDecoding. */
typedef struct LogStage {
    float lowest, highest, offset;
    float stop[6];       /* gain * 2^t for t from 0 to 1, from the constant up */
    float toe[4][GROUP]; /* likewise, of TINY_TABLE cubics from lowest to 0, which are repeated */
} LogStage;

typedef struct SkewStage {
    float positive[3], negative[3];
} SkewStage;

typedef struct BandsStage {
    float start[BANDS], colour[BANDS], weights[3], output_scale;
} BandsStage;

/* An Op in single precision. */
struct Stage {
    OpKind kind;
    StageKernel *run;
    int covers; /* the stages after this one that run also does */
    union {
        MatrixStage matrix;
        MapStage map;
        ClampStage clamp;
        DesaturateStage desaturate;
        GamutStage gamut;
        AdaptStage adapt;
        ReshapeStage reshape;
        LogStage log;
        SkewStage skew;
        BandsStage bands;
    };
};

/* Runs of stages that have a kernel of their own. Their matrix keeps grey. */
typedef enum Fusion {
    TO_SDR, /* a matrix with a floor and no ceiling; then OP_MAP_MAX, with a tiny table and positive input */
    TO_WEB, /* perhaps a quadratic gain; a matrix with no clamp; OP_COMPRESS_GAMUT and OP_ADAPT, of one luminance */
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
    void (*deinterleave)(uint8_t *own, const uint8_t *packed, const Interleaving *interleaving,
                         int bytes); /* bytes of its own row */
    void (*interleave)(uint8_t *packed, const uint8_t *own, const Interleaving *interleaving, int bytes);
    void (*mix)(float *sum, const Mix *mix, int count); /* sum may be exactly a source */
    void (*reduce[STORAGES])(const Samples *samples, const Reduction *reduction, Block *block); /* integers only */
    void (*find_ratios)(uint16_t *shares, const Block *block, const float *luma_weights, const GreyCurve *grey,
                        int count);
    void (*expand)(const Expansion *expansion, int count); /* of shares */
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
    /* From each pixel to the one that is other further on, after a matrix; above is of 1. Their bins replace channel 0.
     */
    void (*distance)(Tally *tally, Block *block, int other, const float (*matrix)[4], int count);
} Kernels;

/* The best first: X(the end of its enum HdrtvIsa, its name, the features that it needs, whether v_fma() is fused). */
#define INSTRUCTION_SETS(X)        \
    X(AVX512, avx512, "avx512", 1) \
    X(AVX2, avx2, "avx2+fma3", 1)  \
    X(SSE41, sse41, "sse4.1", 0)   \
    X(NEON, neon, "neon", 1)       \
    X(C, c, "0", 1)

/* Each gives NULL on a processor that does not run it. */
#define DECLARE_GETTER(id, name, features, fuses) const Kernels *hdrtv__kernels_##name(void);
INSTRUCTION_SETS(DECLARE_GETTER)

/* The best enum HdrtvIsa that this processor runs and that isa and bitexact allow; negative if isa is unknown. */
int hdrtv__best_isa(const HdrtvOptions *options);

/* The kernels of that. */
const Kernels *hdrtv__kernels(const HdrtvOptions *options);

#endif
