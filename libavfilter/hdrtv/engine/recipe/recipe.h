/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A conversion as a list of exact operations on a pixel's three components. */
#ifndef HDRTV_RECIPE_H
#define HDRTV_RECIPE_H

#include "colour/camera_log.h"
#include "colour/colour.h"
#include "colour/curve.h"
#include "engine/recipe/local.h"
#include "engine/tables/spline.h"
#include "hdrtv.h"

#define MAX_OPS 48

/* Keeps a quotient finite where its divisor is black. */
#define SMALLEST_DIVISOR 1e-30

/* Keeps the divisors of gamut compression and highlight roll-off above zero. In cd/m². */
#define FAINT_LIGHT 1e-12

/*
 * X(kind, name, member). Its parameters are that member of Op, and of Stage. name_reference() in apply.c defines
 * it, compile_member() in program.c makes its stage, and name_stage() in kernels/ runs that.
 */
#define OPERATIONS(X)                                                                                                 \
    X(OP_MATRIX, matrix, matrix)                                                                                      \
    X(OP_CURVE, curve, map)                 /* on each component */                                                   \
    X(OP_GAIN, gain, map)                   /* times curve(luminance) */                                              \
    X(OP_MAP_LUMINANCE, map_luminance, map) /* times curve(luminance) / luminance */                                  \
    X(OP_MAP_MAX, map_max, map)             /* times curve(m) / m, where m is the largest component */                \
    X(OP_MAP_LUMA, map_luma, map)           /* the curve on the first component; the others times its ratio r */      \
    X(OP_MAP_INTENSITY, map_intensity, map) /* the curve on the weighted mean; distances from it times min(r, 1/r) */ \
    X(OP_CLAMP, clamp, clamp)                                                                                         \
    X(OP_CLAMP_COLOURS, clamp_colours, clamp) /* greys beyond the bounds stay put */                                  \
    X(OP_DESATURATE, desaturate, desaturate)  /* toward the grey of equal luminance, until none is negative */        \
    X(OP_COMPRESS_GAMUT, compress_gamut, gamut)                                                                       \
    X(OP_ADAPT, adapt, adapt)       /* the recipe's spline on brightness, and then the roll-off */                    \
    X(OP_RESHAPE, reshape, reshape) /* the recipe's Dolby Vision curves; then the matrix, and a floor of zero */      \
    X(OP_LOG, log, log)             /* a camera log to light, on each component */                                    \
    X(OP_KNEE, knee, knee)          /* on each component */                                                           \
    X(OP_KNEE_MAX, knee_max, knee)  /* times knee(m) / m, where m is the largest component; then the bounds */        \
    X(OP_SKEW, skew, skew)                                                                                            \
    X(OP_BANDS, bands, bands)

#define OP_KIND(kind, name, member) kind,
typedef enum OpKind { OPERATIONS(OP_KIND) OP_KINDS } OpKind;

/* Which of the errors that come before it an operation makes larger. budget.c allows for that. */
typedef enum Magnification {
    MAGNIFIES_ALL        = 1, /* it subtracts light from light, so what should cancel must be exact going in */
    MAGNIFIES_LAST_CURVE = 2, /* it takes differences of the signals that the operation before it gives */
    MAGNIFIES_SHADOWS    = 4, /* it shows what the last curve gets wrong in its first few codes */
} Magnification;

/* For the kinds that have a curve. */
typedef struct MapOp {
    Curve curve;
    double weights[3]; /* of luminance or intensity */
    double ceiling;    /* the most that the curve of OP_MAP_MAX reaches, or 0 if that is unknown */
    double red_leak;   /* OP_MAP_LUMA takes this much of a positive third component off the first */
} MapOp;

/* Infinite where there is none. */
typedef struct Bounds {
    double low, high;
} Bounds;

typedef struct Desaturation {
    double weights[3]; /* of luminance */
} Desaturation;

/*
 * With Y the luminance, a component that is u below zone * Y gains strength * u² / (u + ease * Y). The others gain
 * red_share of what red does. All are then scaled back to Y.
 */
typedef struct GamutCompression {
    double weights[3], zone[3], ease[3], strength[3], red_share;
} GamutCompression;

/*
 * Brightness is luminance, taken max_share of the way to the largest component. After any local divisor, it is mapped
 * to f, and the components scaled alike. Those that are then over knee of the way from f to the peak ease toward the
 * peak. What the largest loses, as a share of the peak, over the square root of the scale, is the pixel's overload.
 * Each component then goes spill * overload * (seed + its share of the peak) of its way to the peak, at most all.
 */
typedef struct HighlightRolloff {
    double weights[3], max_share, knee, spill[3], seed;
} HighlightRolloff;

/* Where that stops, so that even the brightest colours keep some of their hue. */
#define MOST_OVERLOAD 3

/* Above its start, a knee leaves the diagonal as a hyperbola that approaches its asymptote. */
typedef struct Knee {
    double start, asymptote;
} Knee;

static inline double hdrtv__knee(Knee knee, double x)
{
    const double over = x - knee.start;

    return over <= 0 ? x : knee.start + over / (1 + over / (knee.asymptote - knee.start));
}

typedef struct KneeOp {
    Knee shape;
    Bounds bounds; /* of OP_KNEE_MAX */
} KneeOp;

/* Each component's factor, by its sign. */
typedef struct Skew {
    double positive[3], negative[3];
} Skew;

#define BANDS 12

/* The colour of each band of luminance. */
typedef struct Bands {
    float start[BANDS];     /* rising; the first counts for nothing */
    uint32_t colour[BANDS]; /* 0xRRGGBB, which come out as components from 0 to 255 */
    double weights[3];
} Bands;

typedef struct Op {
    OpKind kind;
    unsigned magnifies; /* a set of Magnification */
    union {
        Matrix matrix;
        MapOp map;
        Bounds clamp;
        Desaturation desaturate;
        GamutCompression gamut;
        HighlightRolloff adapt;
        Matrix reshape;
        LogDecoding log;
        KneeOp knee;
        Skew skew;
        Bands bands;
    };
} Op;

static inline int hdrtv__is_map(OpKind kind)
{
    return kind >= OP_CURVE && kind <= OP_MAP_INTENSITY;
}

#define TABLE_USE(kind)                                                    \
    ((kind) == OP_CURVE                                   ? FOR_COMPONENTS \
     : (kind) == OP_GAIN                                  ? FOR_GAINS      \
     : (kind) == OP_MAP_LUMINANCE || (kind) == OP_MAP_MAX ? FOR_RATIOS     \
                                                          : FOR_LUMA)

/* Too large for the stack. Starts as zeros. */
typedef struct Recipe {
    Op ops[MAX_OPS];
    int count;
    int settled;      /* so many operations are closed to merging */
    Spline spline;    /* of OP_ADAPT, of which there is one at most */
    HdrtvDolby dolby; /* of OP_RESHAPE, likewise */
} Recipe;

/* How many of its coefficients count. */
static inline int hdrtv__piece_terms(const HdrtvDolbyPiece *piece)
{
    return 1 + (piece->is_mmr ? 7 : 1) * piece->order;
}

/* Appends an operation. Neighbouring matrices merge, and one that undoes the last removes it. */
void hdrtv__add(Recipe *recipe, Op op);
void hdrtv__add_matrix(Recipe *recipe, Matrix matrix);
void hdrtv__add_scale(Recipe *recipe, double scale);
void hdrtv__add_curve(Recipe *recipe, Curve curve);
void hdrtv__add_clamp(Recipe *recipe, OpKind kind, double low, double high);
void hdrtv__add_on_luminance(Recipe *recipe, OpKind kind, int primaries, Curve curve);

/* What is added between these two is inverted: matrices, and gains and curves from transfer.h. end takes begin's
 * result. */
int hdrtv__begin_inverse(Recipe *recipe);
void hdrtv__end_inverse(Recipe *recipe, int begun);

/* The recipe's OP_ADAPT, or NULL. */
const Op *hdrtv__adapting_op(const Recipe *recipe);

/* In double precision, as the reference engine does. */
void hdrtv__recipe_apply(const Recipe *recipe, double pixel[3]);

/* For local contrast: in a cell, so many pixels from its left edge; or else where all is flat. */
typedef struct Surroundings {
    const LocalCell *cell;
    double offset;
    const LevelTable *flat;
} Surroundings;

void hdrtv__recipe_apply_within(const Recipe *recipe, Surroundings surroundings, double pixel[3]);

#endif
