/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A conversion as a list of exact operations on a pixel's three components. */
#ifndef HDRTV_RECIPE_H
#define HDRTV_RECIPE_H

#include "colour/colour.h"
#include "colour/curve.h"
#include "engine/spline.h"
#include "hdrtv.h"

#define MAX_OPS 40

/* Keeps a quotient finite where its divisor is black. */
#define SMALLEST_DIVISOR 1e-30

typedef enum OpKind {
    OP_MATRIX,
    OP_CURVE,         /* on each component */
    OP_GAIN,          /* times curve(luminance) */
    OP_MAP_LUMINANCE, /* times curve(luminance) / luminance */
    OP_MAP_MAX,       /* times curve(m) / m, where m is the largest component */
    OP_MAP_LUMA,      /* the curve on the first component; the others times its ratio r */
    OP_MAP_INTENSITY, /* the curve on the weighted mean; each component's distance from it times min(r, 1/r) */
    OP_CLAMP,
    OP_CLAMP_COLOURS, /* a clamp that stops at grey: greys beyond the bounds stay put */
    OP_DESATURATE,    /* toward the grey of equal luminance, until no component is negative */
    OP_LIFT,          /* raises each component that is low beside the luminance, and keeps the luminance; see Lift */
    OP_ADAPT,         /* the recipe's spline on brightness, and then a shoulder on each component; see Glow */
    OP_RESHAPE,       /* the recipe's Dolby Vision curves; then the matrix, and a floor of zero */
    OP_SKEW,          /* each component times its weight if it is positive, and else its negative_weight */
    OP_BANDS,         /* the colour of the band that the luminance falls in; see Bands */
    OP_KINDS
} OpKind;

/*
 * With Y the luminance, a component that is u below zone * Y gains strength * u² / (u + ease * Y). The others gain
 * red_share of what red does.
 */
typedef struct Lift {
    double zone[3], ease[3], strength[3], red_share;
} Lift;

/*
 * Brightness is luminance, taken max_share of the way to the largest component. It is mapped to f, and the components
 * scaled alike. Those that are then over knee of the way from f to the peak ease toward the peak. What the largest
 * loses, as a share of the peak, over the square root of the scale, is the pixel's heat. Each component then goes
 * spill * heat * (seed + its share of the peak) of its way to the peak.
 */
typedef struct Glow {
    double max_share, knee, spill[3], seed;
} Glow;

/* Where that stops, so that no component passes the peak. */
#define MOST_HEAT 3

/* Keeps the divisors of those two above zero. In cd/m². */
#define FAINT_LIGHT 1e-12

#define BANDS 12

typedef struct Bands {
    float start[BANDS];     /* rising; the first counts for nothing */
    uint32_t colour[BANDS]; /* 0xRRGGBB, which come out as components from 0 to 255 */
} Bands;

typedef struct Op {
    OpKind kind;
    Matrix matrix;
    Curve curve;
    double weights[3]; /* of luminance or intensity */
    double low, high;  /* of a clamp. OP_MAP_MAX may give the most that its curve reaches as high */
    double red_leak;   /* OP_MAP_LUMA takes this much of a positive third component off the first */
    double negative_weights[3];
    Lift lift;
    Glow glow;
    Bands bands;
    int keeps_zeros; /* a matrix, clamped next, some of whose results were zero before a long detour */
    int sensitive;   /* a later subtraction magnifies this curve's error */
    int shadows_are_sensitive;
} Op;

typedef struct Recipe {
    Op ops[MAX_OPS];
    int count;
    Spline spline;    /* of OP_ADAPT, of which there is one at most */
    HdrtvDolby dolby; /* of OP_RESHAPE, likewise */
} Recipe;

/* How many of its coefficients count. */
static inline int ht_piece_terms(const HdrtvDolbyPiece *piece)
{
    return 1 + (piece->is_mmr ? 7 : 1) * piece->order;
}

/* Appends an operation. Neighbouring matrices merge, and one that undoes the last removes it. */
void ht_add(Recipe *recipe, Op op);
void ht_add_matrix(Recipe *recipe, Matrix matrix);
void ht_add_scale(Recipe *recipe, double scale);
void ht_add_curve(Recipe *recipe, Curve curve);
void ht_add_clamp(Recipe *recipe, OpKind kind, double low, double high);
void ht_add_on_luminance(Recipe *recipe, OpKind kind, int primaries, Curve curve);

/* Appends the inverse of a recipe of matrices, and of gains and curves from transfer.h. */
void ht_add_inverse(Recipe *recipe, const Recipe *forward);

/* Call before a matrix that subtracts light from light: what should cancel exactly must be exact going in. */
void ht_mark_sensitive(Recipe *recipe);

/* Call before something that would show the errors that the last curve makes in its first few codes. */
void ht_mark_shadows_sensitive(Recipe *recipe);

/* The recipe's OP_ADAPT, or NULL. */
const Op *ht_adapting_op(const Recipe *recipe);

/* The reference engine. */
void ht_recipe_apply(const Recipe *recipe, double pixel[3]);

#endif
