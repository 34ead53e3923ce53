/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The reference engine: each operation in double precision. */
#include "engine/recipe.h"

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

static void lift(const Op *op, double v[3])
{
    const Lift *l  = &op->lift;
    const double y = ht_max(luminance(op, v), 0), positive = y + FAINT_LIGHT;
    double gain[3];

    for (int c = 0; c < 3; c++) {
        const double u = ht_max(l->zone[c] * positive - v[c], 0);

        gain[c] = l->strength[c] * u * u / (u + l->ease[c] * positive) + (c ? l->red_share * gain[0] : 0);
        v[c]    = ht_max(v[c] + gain[c], 0);
    }
    scale(v, y > 0 ? y / ht_max(luminance(op, v), y) : 0);
}

static void adapt(const Op *op, const Spline *spline, double v[3])
{
    const Glow *g  = &op->glow;
    const double y = luminance(op, v), brightness = y + g->max_share * (largest(v) - y);
    const double mapped = fabs(ht_spline_at(spline, brightness)),
                 room   = (1 - g->knee) * ht_max(spline->peak - mapped, 0);
    double most         = 0;

    const double gain = mapped / ht_max(fabs(brightness), FAINT_LIGHT);
    scale(v, gain);
    for (int c = 0; c < 3; c++) {
        const double u = ht_max(v[c] - (spline->peak - room), 0), lost = u * u / (u + room + FAINT_LIGHT);

        v[c] -= lost;
        most = ht_max(most, lost);
    }
    const double heat = ht_min(most / spline->peak / sqrt(ht_max(gain, FAINT_LIGHT)), MOST_HEAT);
    for (int c = 0; c < 3; c++)
        v[c] += g->spill[c] * heat * (g->seed + ht_max(v[c], 0) / spline->peak) * (spline->peak - v[c]);
}

static double piece_at(const HdrtvDolbyPiece *piece, const double s[3], int c)
{
    const double products[7] = {s[0], s[1], s[2], s[0] * s[1], s[0] * s[2], s[1] * s[2], s[0] * s[1] * s[2]};
    const int inputs         = piece->is_mmr ? 7 : 1;
    double sum               = piece->coefficients[0];

    for (int k = 0; k < inputs; k++) {
        double power = 1;

        for (int order = 0; order < piece->order; order++) {
            power *= products[piece->is_mmr ? k : c];
            sum += piece->coefficients[1 + order * inputs + k] * power;
        }
    }
    return sum;
}

static void reshape(const Op *op, const HdrtvDolby *dolby, double v[3])
{
    const double codes = 1 << dolby->depth;
    double s[3];

    for (int c = 0; c < 3; c++)
        s[c] =
            ht_clamp(v[c], dolby->curve[c].pivots[0] / codes, dolby->curve[c].pivots[dolby->curve[c].pieces] / codes);
    for (int c = 0; c < 3; c++) {
        const HdrtvDolbyCurve *curve = &dolby->curve[c];
        int piece                    = curve->pieces - 1;

        while (piece > 0 && s[c] * codes < curve->pivots[piece])
            piece--;
        v[c] = ht_clamp(piece_at(&curve->piece[piece], s, c), 0, 1);
    }
    ht_matrix_apply(&op->matrix, v);
    clamp(v, 0, INFINITY);
}

static void paint_band(const Op *op, double v[3])
{
    int band = BANDS - 1;

    while (band && luminance(op, v) < op->bands.start[band])
        band--;
    for (int c = 0; c < 3; c++)
        v[c] = op->bands.colour[band] >> (16 - 8 * c) & 0xff;
}

static void apply(const Recipe *recipe, const Op *op, double v[3])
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
    case OP_LIFT:
        lift(op, v);
        break;
    case OP_ADAPT:
        adapt(op, &recipe->spline, v);
        break;
    case OP_RESHAPE:
        reshape(op, &recipe->dolby, v);
        break;
    case OP_BANDS:
        paint_band(op, v);
        break;
    case OP_SKEW:
        for (int c = 0; c < 3; c++)
            v[c] *= v[c] < 0 ? op->negative_weights[c] : op->weights[c];
        break;
    default:
        desaturate(op, v);
    }
}

void ht_recipe_apply(const Recipe *recipe, double pixel[3])
{
    for (int i = 0; i < recipe->count; i++)
        apply(recipe, &recipe->ops[i], pixel);
}
