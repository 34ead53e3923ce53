/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/recipe/recipe.h"

#include <assert.h>

#include "colour/transfer.h"

static int same_values(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (a[i] != b[i])
            return 0;
    return 1;
}

static int undoes(const Op *op, const Op *last)
{
    const Curve *curve = &op->map.curve;

    return op->kind == last->kind && hdrtv__is_map(op->kind) && curve->inverse == last->map.curve.function &&
           same_values(curve->params, last->map.curve.params, CURVE_PARAMS) &&
           same_values(op->map.weights, last->map.weights, 3);
}

void hdrtv__add(Recipe *recipe, Op op)
{
    const Op *last = recipe->count > recipe->settled ? &recipe->ops[recipe->count - 1] : 0;

    if (op.kind == OP_MATRIX) {
        if (last && last->kind == OP_MATRIX) {
            op.matrix = hdrtv__matrix_then(last->matrix, op.matrix);
            op.magnifies |= last->magnifies;
            recipe->count--;
        }
        if (hdrtv__matrix_uniform_scale(&op.matrix) == 1)
            return;
    } else if (last && undoes(&op, last)) {
        recipe->count--;
        return;
    }
    assert(recipe->count < MAX_OPS);
    recipe->ops[recipe->count++] = op;
}

void hdrtv__add_matrix(Recipe *recipe, Matrix matrix)
{
    hdrtv__add(recipe, (Op){OP_MATRIX, .matrix = matrix});
}

void hdrtv__add_scale(Recipe *recipe, double scale)
{
    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(scale, 0));
}

void hdrtv__add_curve(Recipe *recipe, Curve curve)
{
    hdrtv__add(recipe, (Op){OP_CURVE, .map = {.curve = curve}});
}

void hdrtv__add_clamp(Recipe *recipe, OpKind kind, double low, double high)
{
    hdrtv__add(recipe, (Op){kind, .clamp = {low, high}});
}

void hdrtv__add_on_luminance(Recipe *recipe, OpKind kind, int primaries, Curve curve)
{
    Op op = {kind, .map = {.curve = curve}};

    hdrtv__luminance_weights(primaries, op.map.weights);
    hdrtv__add(recipe, op);
}

int hdrtv__begin_inverse(Recipe *recipe)
{
    const int before = recipe->settled;

    recipe->settled = recipe->count;
    return before;
}

void hdrtv__end_inverse(Recipe *recipe, int begun)
{
    Op *const first = recipe->ops + recipe->settled, *const end = recipe->ops + recipe->count;

    for (Op *a = first, *b = end; b - a > 1; a++) {
        const Op swapped = *--b;

        *b = *a;
        *a = swapped;
    }
    recipe->count   = recipe->settled;
    recipe->settled = begun;
    for (Op *op = first; op < end; op++) {
        if (op->kind == OP_MATRIX)
            op->matrix = hdrtv__matrix_invert(op->matrix);
        else
            op->map.curve = hdrtv__curve_invert(op->map.curve);
        hdrtv__add(recipe, *op);
    }
}

const Op *hdrtv__adapting_op(const Recipe *recipe)
{
    for (const Op *op = recipe->ops; op < recipe->ops + recipe->count; op++)
        if (op->kind == OP_ADAPT)
            return op;
    return NULL;
}
