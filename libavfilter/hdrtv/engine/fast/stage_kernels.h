/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The fast engine's stages, and the kernels that run them over a block. */
#ifndef HDRTV_STAGE_KERNELS_H
#define HDRTV_STAGE_KERNELS_H

#include <float.h>

#include "engine/recipe/recipe.h"
#include "engine/strips/block.h"
#include "engine/tables/table.h"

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

/* Above its start, a knee is asymptote - room / t, where t is slope * x + offset. At the start, t is 1. */
typedef struct KneeStage {
    float asymptote, room, slope, offset;
    ClampStage clamp;
} KneeStage;

typedef struct SkewStage {
    float positive[3], negative[3];
} SkewStage;

typedef struct BandsStage {
    float start[BANDS], colour[BANDS], weights[3], output_scale;
} BandsStage;

/*
 * A division is slow on many processors, and their estimates of a reciprocal differ. So a positive d has its bits taken
 * from RECIPROCAL_BITS, which gives a guess g. Then g * (RECIPROCAL_STEP - d * g) * RECIPROCAL_SCALE is 1 / d,
 * within 1.2e-4 of itself. The kernels leave that scale to the coefficients.
 */
#define RECIPROCAL_BITS  0x7eb50400U
#define RECIPROCAL_STEP  1.4356333f
#define RECIPROCAL_SCALE 1.9409816

/* The gain's tables serve 64 octaves of luminance from this, whose biased exponent is a multiple of 8. */
#define LEAST_LUMINANCE 0x1p-39f

/*
 * All the way from PQ's R'G'B' to HLG's, or back: a curve, the OOTF's gain, and the other curve. It works on the signed
 * square root of light, where each curve is a short formula. Coefficients run from the constant up. Each polynomial's
 * last is 1 and is left out, as an addition is cheaper than a multiplication; so the root and the output have odd
 * scales.
 */
typedef struct PqHlgStage {
    float signal_limit;
    float output_limit; /* of the root that becomes PQ; or of HLG itself */
    int always_limits;  /* else no limit can act on a pixel whose signals are all from 0 to 2 */
    union {
        struct {
            float knee, cubic[3], offset;       /* the root is x * (cubic(max(x, knee))² + offset) */
            float numerator[4], denominator[5]; /* PQ is root * numerator(root) / denominator(root) */
        } to_pq;
        struct {
            float numerator[4], denominator[3]; /* the root is x * numerator(x) / denominator(x) */
            /* With v = root² + offset, HLG is the lesser of the root and per_bit * v's bits + cubic(v's mantissa). */
            float offset, least_v, per_bit, cubic[3];
        } to_hlg;
    };
    float red_weight, blue_weight; /* in luminance, against green's */
    /* The gain is a cubic in that luminance's mantissa, times a factor for its exponent's last three bits, and one for
     * the three before. Their tables of eight are repeated. */
    float gain_cubic[3], low[GROUP], high[GROUP];
} PqHlgStage;

/* A stage has the kind of its operation, or one of these, which stand for several. */
enum { STAGE_HLG_TO_PQ = OP_KINDS, STAGE_PQ_TO_HLG, STAGE_KINDS };

/* An Op in single precision. */
struct Stage {
    int kind;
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
        KneeStage knee;
        SkewStage skew;
        BandsStage bands;
        PqHlgStage pq_hlg;
    };
};

/* Runs of stages that have a kernel of their own. Their matrix keeps grey. */
typedef enum Fusion {
    TO_SDR, /* a matrix with a floor and no ceiling; then OP_MAP_MAX, with a tiny table and positive input */
    TO_WEB, /* perhaps a quadratic gain; a matrix with no clamp; OP_COMPRESS_GAMUT and OP_ADAPT, of one luminance */
    CLAMP_AND_MATRIX, /* a clamp; then a matrix with none */
    GAIN_AND_MATRIX,  /* a quadratic gain; then a matrix with no clamp */
    FUSIONS
} Fusion;

typedef struct StageKernels {
    StageKernel *stage[STAGE_KINDS];
    StageKernel *fused[FUSIONS]; /* given the first of their stages */
} StageKernels;

#endif
