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
            return;
        }
    }
}

static double luminance(const Op *op, const double v[3])
{
    return op->weights[0] * v[0] + op->weights[1] * v[1] + op->weights[2] * v[2];
}

static double largest(const double v[3])
{
    return ht_max(ht_max(v[0], v[1]), v[2]);
}

static double smallest(const double v[3])
{
    return ht_min(ht_min(v[0], v[1]), v[2]);
}

static double map_ratio(const Op *op, double x)
{
    return ht_curve_magnitude(&op->curve, x) / ht_max(fabs(x), SMALLEST_DIVISOR);
}

static void scale(double v[3], double factor)
{
    for (int c = 0; c < 3; c++)
        v[c] *= factor;
}

static void clamp(double v[3], double low, double high)
{
    for (int c = 0; c < 3; c++)
        v[c] = ht_clamp(v[c], low, high);
}

static void map_luma(const Op *op, double v[3])
{
    const double first = ht_curve_mirrored(&op->curve, v[0]);

    scale(v, map_ratio(op, v[0]));
    v[0] = first - ht_max(op->red_leak * v[2], 0);
}

static void map_intensity(const Op *op, double v[3])
{
    const double from = luminance(op, v), to = ht_curve_mirrored(&op->curve, from), ratio = map_ratio(op, from);

    for (int c = 0; c < 3; c++)
        v[c] = to + (v[c] - from) * (ratio > 1 ? 1 / ratio : ratio);
}

static void desaturate(const Op *op, double v[3])
{
    const double grey = ht_max(luminance(op, v), 0), lowest = smallest(v);

    for (int c = 0; c < 3 && lowest < 0; c++)
        v[c] = (v[c] - lowest) * (grey / (grey - lowest));
}

static void apply(const Op *op, double v[3])
{
    switch (op->kind) {
    case OP_MATRIX:
        ht_matrix_apply(&op->matrix, v);
        break;
    case OP_CURVE:
        for (int c = 0; c < 3; c++)
            v[c] = ht_curve_mirrored(&op->curve, v[c]);
        break;
    case OP_GAIN:
        scale(v, ht_curve_magnitude(&op->curve, luminance(op, v)));
        break;
    case OP_MAP_LUMINANCE:
        scale(v, map_ratio(op, luminance(op, v)));
        break;
    case OP_MAP_MAX:
        scale(v, map_ratio(op, largest(v)));
        break;
    case OP_MAP_LUMA:
        map_luma(op, v);
        break;
    case OP_MAP_INTENSITY:
        map_intensity(op, v);
        break;
    case OP_CLAMP:
        clamp(v, op->low, op->high);
        break;
    case OP_CLAMP_COLOURS:
        clamp(v, ht_min(op->low, largest(v)), ht_max(op->high, smallest(v)));
        break;
    default:
        desaturate(op, v);
    }
}

void ht_recipe_apply(const Recipe *recipe, double pixel[3])
{
    for (int i = 0; i < recipe->count; i++)
        apply(&recipe->ops[i], pixel);
}
