/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A power of x is that of its mantissa times that of its exponent, so it needs no segments. */
#include <float.h>

#include "engine/tables/table.h"

/* Of the floats: where the table's first octave is. Its biased exponent is a multiple of POWER_OCTAVES. */
#define FIRST_EXPONENT (POWER_OCTAVES - (FLT_MAX_EXP - 1))

#define CHECK_POINTS 32

/* The nodes are Chebyshev's, stretched to the ends so that octaves join. */
MantissaFit hdrtv__fit_mantissa(float *coefficients, double exponent, int degree, int is_monic)
{
    static const double nodes[3][7] = {{0, 0.46, 1}, {0, 0.27, 0.68, 1}, {0, 0.099, 0.2775, 0.5, 0.7225, 0.901, 1}};
    const double origin             = degree > 3; /* a cubic loses little by taking the mantissa as it is */
    double t[7] = {0}, y[7] = {0};

    for (int i = 0; i <= degree; i++) {
        t[i] = 1 + nodes[degree / 3][i] - origin;
        y[i] = hdrtv__pow(t[i] + origin, exponent);
    }
    hdrtv__interpolate(t, y, degree);

    MantissaFit fit = {is_monic && y[degree] != 0 ? y[degree] : 1, 0};
    for (int i = 0; i <= degree; i++)
        coefficients[i] = is_monic && i == degree ? 1 : (float)(y[i] / fit.factor);
    for (int k = 0; k < CHECK_POINTS; k++) {
        const double mantissa = 1 + (double)k / CHECK_POINTS;
        double value          = 0;

        for (int i = degree; i >= 0; i--)
            value = value * (mantissa - origin) + coefficients[i];
        fit.error = hdrtv__max(fit.error, fabs(value * fit.factor / hdrtv__pow(mantissa, exponent) - 1));
    }
    return fit;
}

int hdrtv__table_fit_power(Table *table, const TableRequest *request, TableLayout layout)
{
    const Curve *curve    = &request->curve;
    const double at_one   = curve->function(1, curve->params);
    const double exponent = hdrtv__power_exponent(curve);
    const int first       = hdrtv__has_every_octave(layout, request->use) ? 0 : FIRST_OCTAVE;
    const int end         = first ? first + SMALL_TABLE : POWER_OCTAVES;
    int top;

    /* The scale is a power of two, so 1 falls at the start of an octave, where the table is exact. */
    frexp(curve->limit, &top);
    *table       = (Table){.layout = layout, .input_scale = ldexp(1, FIRST_EXPONENT + end - top)};
    table->limit = (float)(curve->limit * table->input_scale);

    Power *p = &table->power;
    const MantissaFit fit =
        hdrtv__fit_mantissa(p->mantissa, exponent, hdrtv__layouts[layout].degree, layout == TABLE_POWER_QUADRATIC);
    p->floor = (float)ldexp(1, FIRST_EXPONENT + first);
    for (int i = 0; i < SMALL_TABLE; i++) {
        /* The lowest octave of a component's curve gives zero. */
        const int group = i % 8 * 8, is_used = (group > first || request->use == FOR_GAINS) && group < end;
        const double value = at_one * hdrtv__pow(ldexp(1, group + top - end), exponent) * request->output_scale;

        if (is_used && !(value > 0x1p-110 && value < 0x1p100))
            return 0;
        p->low[i]  = (float)(fit.factor * hdrtv__pow(1 << i % 8, exponent));
        p->high[i] = is_used ? (float)value : 0;
    }
    for (int octave = FIRST_OCTAVE; octave < FIRST_OCTAVE + SMALL_TABLE; octave++)
        p->both[octave % SMALL_TABLE] = p->low[octave % 8] * p->high[octave / 8];

    const double least = ldexp(1, first + 1 + top - end),
                 lost  = hdrtv__curve_magnitude(curve, least) * (request->use == FOR_GAINS ? least : 1);
    return fit.error <= request->errors.relative + exponent * request->errors.spare_input &&
           lost <= request->errors.absolute;
}
