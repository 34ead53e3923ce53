/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A conversion as a list of exact operations on a pixel's three components. */
#ifndef HDRTV_RECIPE_H
#define HDRTV_RECIPE_H

#include "colour/colour.h"
#include "colour/curve.h"

#define MAX_OPS 32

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
    OP_KINDS
} OpKind;

typedef struct Op {
    OpKind kind;
    Matrix matrix;
    Curve curve;
    double weights[3]; /* of luminance or intensity */
    double low, high;  /* of a clamp */
    double red_leak;   /* OP_MAP_LUMA takes this much of a positive third component off the first */
    int keeps_zeros;   /* a matrix, clamped next, some of whose results were zero before a long detour */
    int sensitive;     /* a later subtraction magnifies this curve's error */
} Op;

typedef struct Recipe {
    Op ops[MAX_OPS];
    int count;
} Recipe;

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

/* The reference engine. */
void ht_recipe_apply(const Recipe *recipe, double pixel[3]);

#endif
