/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/recipe/bounds.h"

static const Bounds unknown = {-INFINITY, INFINITY};

static Bounds after(const Recipe *recipe, const Op *op, Bounds before)
{
    const double scale = op->kind == OP_MATRIX ? hdrtv__matrix_uniform_scale(&op->matrix) : 0;

    if (scale > 0)
        return (Bounds){before.low * scale, before.high * scale};
    if (op->kind == OP_CLAMP)
        return (Bounds){hdrtv__clamp(before.low, op->clamp.low, op->clamp.high),
                        hdrtv__clamp(before.high, op->clamp.low, op->clamp.high)};
    if (op->kind == OP_KNEE_MAX)
        return op->knee.bounds;
    if (op->kind == OP_COMPRESS_GAMUT || op->kind == OP_RESHAPE)
        return (Bounds){0, INFINITY};
    if (before.low < 0)
        return unknown;
    if (op->kind == OP_MAP_MAX)
        return (Bounds){0, op->map.ceiling > 0 ? op->map.ceiling : INFINITY};
    if (op->kind == OP_ADAPT)
        return (Bounds){0, recipe->spline.peak};
    if (op->kind == OP_CURVE && op->map.curve.kind == CURVE_POWER)
        return (Bounds){0, hdrtv__curve_magnitude(&op->map.curve, before.high)};
    return unknown;
}

Bounds hdrtv__bounds_after(const Recipe *recipe, int count)
{
    Bounds bounds = unknown;

    for (const Op *op = recipe->ops; op < recipe->ops + count; op++)
        bounds = after(recipe, op, bounds);
    return bounds;
}

Bounds hdrtv__bounds_of_sum(Bounds components, const float weights[4])
{
    Bounds sum = {weights[3], weights[3]};

    if (isinf(components.low) || isinf(components.high))
        return unknown;
    for (int c = 0; c < 3; c++) {
        sum.low += weights[c] * (weights[c] < 0 ? components.high : components.low);
        sum.high += weights[c] * (weights[c] < 0 ? components.low : components.high);
    }
    return sum;
}
