/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/tables/table.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "colour/error.h"

#define MANTISSA_BITS 23
#define MAX_OCTAVES   64
#define CHECK_POINTS  11

typedef struct Fit {
    const TableRequest *request;
    Table *table;
    LayoutTraits traits;
    int count, bits; /* segments in all; log2 of the segments in an octave */
    int skipped;     /* of the first octave's */
} Fit;

/* One segment, in the table's scaled input. Its cubic takes (a - origin) / unit. */
typedef struct Span {
    double start, end, origin, unit;
} Span;

double hdrtv__table_boundary(int index, int bits)
{
    const int per_octave = 1 << bits;

    return ldexp(1 + (double)(index % per_octave) / per_octave, index >> bits) - 1;
}

void hdrtv__interpolate(const double *t, double *y, int degree)
{
    for (int order = 1; order <= degree; order++)
        for (int i = degree; i >= order; i--)
            y[i] = (y[i] - y[i - 1]) / (t[i] - t[i - order]);
    for (int k = degree - 1; k >= 0; k--)
        for (int i = k; i < degree; i++)
            y[i] -= t[k] * y[i + 1];
}

/* Where it starts. At TABLE_BIAS, a quartic's last coefficient would overflow; the exponent of 2 is a multiple of 8
 * too. */
static float first_octave(TableLayout layout)
{
    return layout == TABLE_TINY_ROOT_QUARTICS ? 2 : TABLE_BIAS;
}

static double boundary(const Fit *fit, int index)
{
    if (!fit->traits.by_octave)
        return index;
    return (hdrtv__table_boundary(index + fit->skipped, fit->bits) - hdrtv__table_boundary(fit->skipped, fit->bits)) *
           first_octave(fit->table->layout);
}

static Span span_of(const Fit *fit, int index)
{
    const Table *t = fit->table;
    Span span      = {boundary(fit, index), hdrtv__min(boundary(fit, index + 1), t->limit), 0, 1};

    if (t->layout == TABLE_SMALL_ROOT || t->layout == TABLE_DENSE)
        span.origin = span.start;
    if (t->layout == TABLE_DENSE)
        span.unit = ldexp(TABLE_BIAS, index >> fit->bits);
    return span;
}

/* Spreads the curve over the table, with its knee on a boundary so that no cubic has to span two formulas. */
static void choose_input_scale(const Fit *fit)
{
    const Curve *curve = &fit->request->curve;
    /* Inputs that only rounding could put past the knee stay below it. */
    const double knee = curve->knee * (1 + 2 * FLT_EPSILON);
    double scale      = boundary(fit, fit->count) * (1 - 2 * FLT_EPSILON) / curve->limit;
    int index         = fit->count - 1;

    while (index > 0 && boundary(fit, index) > knee * scale * (1 + 8 * FLT_EPSILON))
        index--;
    if (index > 0)
        scale = boundary(fit, index) / knee;
    fit->table->input_scale = scale;
    fit->table->limit = (float)hdrtv__min(curve->limit * scale, boundary(fit, fit->count) * (1 - 2 * FLT_EPSILON));
}

static double value_at(const Fit *fit, double a)
{
    return hdrtv__curve_magnitude(&fit->request->curve, a / fit->table->input_scale);
}

/* Where a node may go: on its own side of a knee, and off zero, where a gain has no finite slope or value. */
static double safe_node(const Fit *fit, Span span, double position)
{
    const double knee = fit->request->curve.knee * fit->table->input_scale, width = span.end - span.start;
    const double a = span.start + position * width;

    if (a == 0 && fit->request->use == FOR_GAINS)
        return width / 64;
    if (fabs(a - knee) < 1e-6 * knee)
        return a + (position < 0.5 ? 1 : -1) * hdrtv__min(1e-6 * knee, width / 64);
    return a;
}

/* The polynomial through some nodes. A skew moves the nodes toward the segment's start. */
static void interpolate(const Fit *fit, Span span, const double *nodes, double skew, float coefficients[5])
{
    const int degree = fit->traits.degree;
    double t[5], y[5] = {0};

    for (int i = 0; i <= degree; i++) {
        const double a = safe_node(fit, span, nodes[i] - skew * nodes[i] * (1 - nodes[i]));
        t[i]           = (a - span.origin) / span.unit;
        y[i]           = value_at(fit, a) * fit->request->output_scale;
        if (fit->traits.is_root)
            y[i] = sqrt(y[i] + fit->table->root_bias);
    }
    hdrtv__interpolate(t, y, degree);
    for (int i = 0; i < 5; i++)
        coefficients[i] = (float)hdrtv__clamp(y[i], -FLT_MAX, FLT_MAX);
}

/* A polynomial's error at a, as a share of what is allowed there. */
static double error_share(const Fit *fit, Span span, const float c[5], double a, double exact)
{
    const TableErrors *allowed = &fit->request->errors;
    const double t             = (a - span.origin) / span.unit;
    double value               = c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * c[4])));
    double slope               = c[1] + t * (2.0 * c[2] + t * (3.0 * c[3] + t * 4 * c[4]));
    double absolute            = allowed->absolute;

    if (fit->traits.is_root) {
        slope *= 2 * value;
        value = value * value - fit->table->root_bias;
    }
    slope *= fit->table->input_scale / (span.unit * fit->request->output_scale);
    if (fit->request->use == FOR_GAINS)
        absolute *= fit->table->input_scale / a;
    if (allowed->input != 0)
        absolute = hdrtv__min(absolute, fabs(slope) * allowed->input);
    if (fit->traits.size == TINY)
        absolute += fabs(slope) * allowed->spare_input;
    return fabs(value / fit->request->output_scale - exact) / (allowed->relative * exact + absolute + DBL_MIN);
}

/* Returns whether the segment is accurate enough. */
static int fit_segment(const Fit *fit, int index, float best[5])
{
    /* Chebyshev nodes: stretched to the ends, so that segments join; and plain, for where that is not enough. */
    static const double nodes[4][5]             = {{0, 0.2929, 0.7071, 1},
                                                   {0.0381, 0.3087, 0.6913, 0.9619},
                                                   {0, 0.191, 0.5, 0.809, 1},
                                                   {0.0245, 0.2061, 0.5, 0.7939, 0.9755}};
    static const double skews[]                 = {0, 0.08, 0.16, 0.24, 0.5, 0.7, 0.85, 1};
    static const double positions[CHECK_POINTS] = {0.12, 0.5, 0.88, 0.005, 0.04, 0.2, 0.4, 0.6, 0.8, 0.96, 0.995};
    const int dense = fit->table->layout == TABLE_DENSE, checks = dense ? 2 : CHECK_POINTS;
    const Span span = span_of(fit, index);
    double at[CHECK_POINTS], exact[CHECK_POINTS], least = INFINITY;

    if (span.end - span.start <= 16 * FLT_EPSILON * span.end) { /* at the limit, or past it */
        const double value = value_at(fit, fit->table->limit) * fit->request->output_scale;
        best[0]            = (float)(fit->traits.is_root ? sqrt(value + fit->table->root_bias) : value);
        return 1;
    }
    for (int i = 0; i < checks; i++) {
        at[i]    = span.start + positions[i] * (span.end - span.start);
        exact[i] = value_at(fit, at[i]);
    }
    for (int set = 0; set < 2 - dense && least > 1; set++) {
        for (int k = 0; k < (dense ? 1 : HT_COUNT(skews)); k++) {
            float candidate[5];
            double worst = 0;

            interpolate(fit, span, nodes[set + (fit->traits.degree == 4 ? 2 : 0)], skews[k], candidate);
            for (int i = 0; i < checks; i++)
                worst = hdrtv__max(worst, error_share(fit, span, candidate, at[i], exact[i]));
            if (worst < least) {
                least = worst;
                memcpy(best, candidate, sizeof(candidate));
            }
        }
    }
    /* A dense table's first octave is below the absolute error altogether. */
    return least <= 1 || (dense && index >> fit->bits == 0);
}

/*
 * A curve that starts as a lower power than the square, as PQ does, has a concave root, which this much more light
 * straightens. It is a square of few bits, so that zero comes out exactly.
 */
static float root_bias(const Fit *fit)
{
    const double first = value_at(fit, boundary(fit, 1));
    int exponent;

    if (value_at(fit, boundary(fit, 1) / 16) * 256 < 1.01 * first)
        return 0;
    const double root = floor(frexp(sqrt(first * fit->request->output_scale) / 100, &exponent) * 256) / 256;
    return (float)ldexp(root * root, 2 * exponent);
}

int hdrtv__table_init(Table *table, TableLayout layout, int count, int bits)
{
    *table = (Table){
        .layout   = layout,
        .count    = count,
        .shift    = MANTISSA_BITS - bits,
        .bias     = TABLE_BIAS,
        .first    = !hdrtv__layouts[layout].by_octave ? 0 : (uint32_t)(FLT_MAX_EXP - 1 + ilogbf(TABLE_BIAS)) << bits,
        .segments = calloc(2, count * sizeof(*table->segments)),
    };
    if (!table->segments)
        return HDRTV_NO_MEMORY;
    table->columns = table->segments[count];
    return HDRTV_OK;
}

typedef struct Shape {
    TableLayout layout;
    int count, bits, skipped; /* as in a Fit */
} Shape;

/* Returns 1 if the table is made, 0 if it would not be accurate enough, or an error. */
static int try_shape(Table *table, const TableRequest *request, Shape shape, int last)
{
    const Fit fit  = {request, table, hdrtv__layouts[shape.layout], shape.count, shape.bits, shape.skipped};
    const int room = fit.count > SMALL_TABLE ? fit.count : SMALL_TABLE;

    if (hdrtv__table_init(table, shape.layout, room, shape.bits) < 0)
        return HDRTV_NO_MEMORY;
    table->bias = first_octave(shape.layout) * (float)(1 + hdrtv__table_boundary(shape.skipped, shape.bits));
    choose_input_scale(&fit);
    if (fit.traits.is_root)
        table->root_bias = root_bias(&fit);

    /* The two ends are the likeliest to fail, so they go first. */
    for (int n = 0; n < fit.count; n++) {
        const int index = (fit.count - n) % fit.count, period = fit.traits.size == TINY ? TINY_TABLE : room;
        float best[5] = {0};

        if (!fit_segment(&fit, index, best) && !last) {
            hdrtv__table_free(table);
            return 0;
        }
        for (int at = (index + shape.skipped) % period; at < room; at += period) {
            for (int power = 0; power < 4; power++)
                hdrtv__table_set(table, at, power, best[power]);
            table->quartic[at % SMALL_TABLE] = best[4];
        }
    }
    return 1;
}

static int try_tiny(Table *table, const TableRequest *request)
{
    const int each = request->use == FOR_COMPONENTS;
    int made       = each ? try_shape(table, request, (Shape){TABLE_TINY_ROOT, TINY_TABLE, 0, 0}, 0) : 0;

    for (int fine = 0; fine <= (each && request->curve.kind != CURVE_POWER); fine++) {
        const TableLayout layout = !each  ? TABLE_TINY_OCTAVES
                                   : fine ? TABLE_TINY_ROOT_QUARTICS
                                          : TABLE_TINY_ROOT_OCTAVES;

        for (int bits = 2; bits >= 0; bits--)
            for (int skipped = 0; skipped < 1 << bits && !made; skipped++)
                made = try_shape(table, request, (Shape){layout, TINY_TABLE, bits, skipped}, 0);
    }
    return made;
}

/* Enough octaves that the curve hardly moves in the lowest. */
static int octaves_needed(const TableRequest *request)
{
    const Curve *curve   = &request->curve;
    const double at_zero = hdrtv__curve_magnitude(curve, 0);
    int octaves          = 8;

    for (; octaves < MAX_OCTAVES; octaves += 2) {
        const double x = ldexp(curve->limit, 1 - octaves), y = hdrtv__curve_magnitude(curve, x);
        if ((request->use == FOR_GAINS ? x * y : fabs(y - at_zero)) <= request->errors.absolute &&
            (request->errors.input == 0 || x <= request->errors.input))
            break;
    }
    return octaves;
}

int hdrtv__table_fit(Table *table, const TableRequest *request)
{
    const int densest = 5, is_power = request->curve.kind == CURVE_POWER;
    int made = 0;

    if (request->use == FOR_RATIOS || (request->use == FOR_COMPONENTS && request->errors.spare_input > 0))
        made = try_tiny(table, request);
    if (!made && is_power && request->errors.lowest_degree <= 2)
        made = hdrtv__table_fit_power(table, request, TABLE_POWER_QUADRATIC);
    if (!made && is_power && request->use & hdrtv__layouts[TABLE_POWER_CUBIC].uses)
        made = hdrtv__table_fit_power(table, request, TABLE_POWER_CUBIC) ||
               hdrtv__table_fit_power(table, request, TABLE_POWER_SEXTIC);
    /* Half a small table may do for a tone curve, and more of a picture then falls in AVX2's window. */
    if (!made && request->use == FOR_RATIOS)
        made = try_shape(table, request, (Shape){TABLE_SMALL_OCTAVES, SMALL_TABLE / 2, 2, 0}, 0);
    for (int bits = 3; bits >= 0 && !made; bits--)
        made = try_shape(table, request, (Shape){TABLE_SMALL_OCTAVES, SMALL_TABLE, bits, 0}, 0);
    if (!made && request->use == FOR_COMPONENTS)
        made = try_shape(table, request, (Shape){TABLE_SMALL_ROOT, SMALL_TABLE, 0, 0}, 0);

    const int octaves = made ? 0 : octaves_needed(request);
    /* Fewer segments keep more of a picture within a window. The finest curves would only waste the tries. */
    for (int bits = request->errors.relative > 4e-6 ? 2 : 3; !made; bits++)
        made = try_shape(table, request, (Shape){TABLE_DENSE, octaves << bits, bits, 0}, bits == densest);
    return made < 0 ? made : HDRTV_OK;
}

void hdrtv__table_free(Table *table)
{
    free(table->segments);
    table->segments = NULL;
}
