/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The definition of each operation, in double precision. */
#include "engine/recipe/recipe.h"

/* A pixel on its way through a recipe. */
typedef struct Pixel {
    const Recipe *recipe;
    double *v;
    const Surroundings *around;
} Pixel;

static double weighted(const double weights[3], const double v[3])
{
    return weights[0] * v[0] + weights[1] * v[1] + weights[2] * v[2];
}

static double largest(const double v[3])
{
    return hdrtv__max(hdrtv__max(v[0], v[1]), v[2]);
}

static double smallest(const double v[3])
{
    return hdrtv__min(hdrtv__min(v[0], v[1]), v[2]);
}

static double map_ratio(const MapOp *map, double x)
{
    return hdrtv__curve_magnitude(&map->curve, x) / hdrtv__max(fabs(x), SMALLEST_DIVISOR);
}

static void scale(double v[3], double factor)
{
    for (int c = 0; c < 3; c++)
        v[c] *= factor;
}

static void matrix_reference(const Matrix *matrix, Pixel p)
{
    hdrtv__matrix_apply(matrix, p.v);
}

static void curve_reference(const MapOp *map, Pixel p)
{
    for (int c = 0; c < 3; c++)
        p.v[c] = hdrtv__curve_mirrored(&map->curve, p.v[c]);
}

static void gain_reference(const MapOp *map, Pixel p)
{
    scale(p.v, hdrtv__curve_magnitude(&map->curve, weighted(map->weights, p.v)));
}

static void map_luminance_reference(const MapOp *map, Pixel p)
{
    scale(p.v, map_ratio(map, weighted(map->weights, p.v)));
}

static void map_max_reference(const MapOp *map, Pixel p)
{
    scale(p.v, map_ratio(map, largest(p.v)));
}

static void map_luma_reference(const MapOp *map, Pixel p)
{
    const double first = hdrtv__curve_mirrored(&map->curve, p.v[0]);

    scale(p.v, map_ratio(map, p.v[0]));
    p.v[0] = first - hdrtv__max(map->red_leak * p.v[2], 0);
}

static void map_intensity_reference(const MapOp *map, Pixel p)
{
    const double from = weighted(map->weights, p.v), to = hdrtv__curve_mirrored(&map->curve, from),
                 ratio = map_ratio(map, from);

    for (int c = 0; c < 3; c++)
        p.v[c] = to + (p.v[c] - from) * (ratio > 1 ? 1 / ratio : ratio);
}

static void clamp_reference(const Bounds *bounds, Pixel p)
{
    for (int c = 0; c < 3; c++)
        p.v[c] = hdrtv__clamp(p.v[c], bounds->low, bounds->high);
}

static void clamp_colours_reference(const Bounds *bounds, Pixel p)
{
    clamp_reference(&(Bounds){hdrtv__min(bounds->low, largest(p.v)), hdrtv__max(bounds->high, smallest(p.v))}, p);
}

static void desaturate_reference(const Desaturation *d, Pixel p)
{
    const double grey = hdrtv__max(weighted(d->weights, p.v), 0), lowest = smallest(p.v);

    for (int c = 0; c < 3 && lowest < 0; c++)
        p.v[c] = (p.v[c] - lowest) * (grey / (grey - lowest));
}

static void compress_gamut_reference(const GamutCompression *g, Pixel p)
{
    const double y = hdrtv__max(weighted(g->weights, p.v), 0), positive = y + FAINT_LIGHT;
    double gain[3];

    for (int c = 0; c < 3; c++) {
        const double u = hdrtv__max(g->zone[c] * positive - p.v[c], 0);

        gain[c] = g->strength[c] * u * u / (u + g->ease[c] * positive) + (c ? g->red_share * gain[0] : 0);
        p.v[c]  = hdrtv__max(p.v[c] + gain[c], 0);
    }
    scale(p.v, y > 0 ? y / hdrtv__max(weighted(g->weights, p.v), y) : 0);
}

static double local_divisor(const Surroundings *s, double brightness, double peak)
{
    const double level = hdrtv__level_of(fabs(brightness), peak);
    const int i        = ilogb(level / LOWEST_LEVEL);

    if (s->cell)
        return s->cell->base[i] + s->offset * s->cell->base_step[i] +
               level * (s->cell->slope[i] + s->offset * s->cell->slope_step[i]);
    return s->flat ? hdrtv__level_table_at(s->flat, hdrtv__octave_of((float)level)) : 1;
}

static void adapt_reference(const HighlightRolloff *r, Pixel p)
{
    const Spline *spline = &p.recipe->spline;
    double *v = p.v, most = 0;
    const double y = weighted(r->weights, v), brightness = y + r->max_share * (largest(v) - y);
    const double mapped =
        fabs(hdrtv__spline_at(spline, brightness / local_divisor(p.around, brightness, spline->peak)));
    const double room = (1 - r->knee) * hdrtv__max(spline->peak - mapped, 0);
    const double gain = mapped / hdrtv__max(fabs(brightness), FAINT_LIGHT);

    scale(v, gain);
    for (int c = 0; c < 3; c++) {
        const double u = hdrtv__max(v[c] - (spline->peak - room), 0), lost = u * u / (u + room + FAINT_LIGHT);

        v[c] -= lost;
        most = hdrtv__max(most, lost);
    }

    const double overload = hdrtv__min(most / spline->peak / sqrt(hdrtv__max(gain, FAINT_LIGHT)), MOST_OVERLOAD);
    for (int c = 0; c < 3; c++)
        v[c] += hdrtv__min(r->spill[c] * overload * (r->seed + hdrtv__max(v[c], 0) / spline->peak), 1) *
                (spline->peak - v[c]);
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

static void reshape_reference(const Matrix *after, Pixel p)
{
    const HdrtvDolbyCurve *curves = p.recipe->dolby.curve;
    const double codes            = 1 << p.recipe->dolby.depth;
    double s[3];

    for (int c = 0; c < 3; c++)
        s[c] = hdrtv__clamp(p.v[c], curves[c].pivots[0] / codes, curves[c].pivots[curves[c].pieces] / codes);
    for (int c = 0; c < 3; c++) {
        int piece = curves[c].pieces - 1;

        while (piece > 0 && s[c] * codes < curves[c].pivots[piece])
            piece--;
        p.v[c] = hdrtv__clamp(piece_at(&curves[c].piece[piece], s, c), 0, 1);
    }
    hdrtv__matrix_apply(after, p.v);
    clamp_reference(&(Bounds){0, INFINITY}, p);
}

static void log_reference(const LogDecoding *log, Pixel p)
{
    for (int c = 0; c < 3; c++)
        p.v[c] = hdrtv__log_decode(log, p.v[c]);
}

static void knee_reference(const KneeOp *knee, Pixel p)
{
    for (int c = 0; c < 3; c++)
        p.v[c] = hdrtv__knee(knee->shape, p.v[c]);
}

static void knee_max_reference(const KneeOp *knee, Pixel p)
{
    const double m = hdrtv__max(largest(p.v), knee->shape.start);

    scale(p.v, hdrtv__knee(knee->shape, m) / m);
    clamp_reference(&knee->bounds, p);
}

static void skew_reference(const Skew *skew, Pixel p)
{
    for (int c = 0; c < 3; c++)
        p.v[c] *= p.v[c] < 0 ? skew->negative[c] : skew->positive[c];
}

static void bands_reference(const Bands *bands, Pixel p)
{
    int band = BANDS - 1;

    while (band && weighted(bands->weights, p.v) < bands->start[band])
        band--;
    for (int c = 0; c < 3; c++)
        p.v[c] = bands->colour[band] >> (16 - 8 * c) & 0xff;
}

#define APPLY(kind, name, member)                                             \
    case kind:                                                                \
        name##_reference(&op->member, (Pixel){recipe, pixel, &surroundings}); \
        break;

void hdrtv__recipe_apply_within(const Recipe *recipe, Surroundings surroundings, double pixel[3])
{
    for (const Op *op = recipe->ops; op < recipe->ops + recipe->count; op++) {
        switch (op->kind) {
            OPERATIONS(APPLY)
        case OP_KINDS:
            break;
        }
    }
}

void hdrtv__recipe_apply(const Recipe *recipe, double pixel[3])
{
    hdrtv__recipe_apply_within(recipe, (Surroundings){0}, pixel);
}
