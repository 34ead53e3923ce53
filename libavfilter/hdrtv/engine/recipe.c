/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/recipe.h"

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
    return op->kind == last->kind && op->curve.inverse && op->curve.inverse == last->curve.function &&
           same_values(op->curve.params, last->curve.params, CURVE_PARAMS) &&
           same_values(op->weights, last->weights, 3);
}

void ht_add(Recipe *recipe, Op op)
{
    const Op *last = recipe->count ? &recipe->ops[recipe->count - 1] : 0;

    if (op.kind == OP_MATRIX) {
        if (last && last->kind == OP_MATRIX) {
            op.matrix = ht_matrix_then(last->matrix, op.matrix);
            recipe->count--;
        }
        if (ht_matrix_uniform_scale(&op.matrix) == 1)
            return;
    } else if (last && undoes(&op, last)) {
        recipe->count--;
        return;
    }
    assert(recipe->count < MAX_OPS);
    recipe->ops[recipe->count++] = op;
}

void ht_add_matrix(Recipe *recipe, Matrix matrix)
{
    ht_add(recipe, (Op){.kind = OP_MATRIX, .matrix = matrix});
}

void ht_add_scale(Recipe *recipe, double scale)
{
    ht_add_matrix(recipe, ht_matrix_affine(scale, 0));
}

void ht_add_curve(Recipe *recipe, Curve curve)
{
    ht_add(recipe, (Op){.kind = OP_CURVE, .curve = curve});
}

void ht_add_clamp(Recipe *recipe, OpKind kind, double low, double high)
{
    ht_add(recipe, (Op){.kind = kind, .low = low, .high = high});
}

void ht_add_on_luminance(Recipe *recipe, OpKind kind, int primaries, Curve curve)
{
    Op op = {.kind = kind, .curve = curve};

    ht_luminance_weights(primaries, op.weights);
    ht_add(recipe, op);
}

void ht_add_inverse(Recipe *recipe, const Recipe *forward)
{
    for (int i = forward->count - 1; i >= 0; i--) {
        Op op = forward->ops[i];

        if (op.kind == OP_MATRIX)
            op.matrix = ht_matrix_invert(op.matrix);
        else
            op.curve = ht_curve_invert(op.curve);
        ht_add(recipe, op);
    }
}

void ht_mark_sensitive(Recipe *recipe)
{
    /* A factor common to all three components cancels with them. */
    for (Op *op = recipe->ops; op < recipe->ops + recipe->count; op++)
        op->sensitive = op->kind == OP_CURVE || op->kind == OP_MAP_LUMA || op->kind == OP_MAP_INTENSITY;
}

void ht_mark_shadows_sensitive(Recipe *recipe)
{
    for (int i = recipe->count - 1; i >= 0; i--) {
        if (recipe->ops[i].kind == OP_CURVE) {
            recipe->ops[i].curve.absolute_error /= 16;
            recipe->ops[i].curve.input_error /= 16;
            recipe->ops[i].shadows_are_sensitive = 1;
            return;
        }
    }
}

const Op *ht_adapting_op(const Recipe *recipe)
{
    for (const Op *op = recipe->ops; op < recipe->ops + recipe->count; op++)
        if (op->kind == OP_ADAPT)
            return op;
    return NULL;
}
