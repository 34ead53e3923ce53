/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/tables/spline.h"

#include <float.h>

double hdrtv__spline_knot(double peak, int index, int bits)
{
    return hdrtv__table_boundary(index, bits) * hdrtv__spline_unit(peak);
}

/* The cubic through a piece's ends and thirds, with its slopes at the ends held to where it cannot fall. */
static void fit_piece(double c[4], double start, double width, const double y[4])
{
    const double rise  = y[3] - y[0];
    const double first = hdrtv__clamp(-5.5 * y[0] + 9 * y[1] - 4.5 * y[2] + y[3], 0, 3 * rise);
    const double last  = hdrtv__clamp(5.5 * y[3] - 9 * y[2] + 4.5 * y[1] - y[0], 0, 3 * rise);

    c[0] = y[0];
    c[1] = first / width;
    c[2] = (3 * rise - 2 * first - last) / (width * width);
    c[3] = (first + last - 2 * rise) / (width * width * width);
    for (int k = 0; k < 3; k++) /* from light less start, to light */
        for (int i = 2; i >= k; i--)
            c[i] -= start * c[i + 1];
}

void hdrtv__spline_follow(Spline *spline, double peak, double top, double (*function)(const void *, double),
                          const void *arg)
{
    *spline =
        (Spline){.peak = peak,
                 .top  = hdrtv__min(top, hdrtv__spline_knot(peak, SMALL_TABLE, SPLINE_BITS) * (1 - 4 * FLT_EPSILON))};

    for (int i = 0; i < SMALL_TABLE; i++) {
        const double start = hdrtv__spline_knot(peak, i, SPLINE_BITS),
                     whole = hdrtv__spline_knot(peak, i + 1, SPLINE_BITS) - start;
        const double width = hdrtv__min(whole, spline->top - start);
        double *c          = spline->cubic[i], y[4];

        for (int k = 0; k < 4; k++)
            y[k] = k == 3 && width < whole ? peak : function(arg, start + hdrtv__max(width, 0) * k / 3);
        /* Single precision could not hold a cubic that bends within a sliver. */
        if (width >= whole / 4) {
            fit_piece(c, start, width, y);
        } else {
            c[1] = width > 0 ? (peak - y[0]) / hdrtv__max(width, whole / 256) : 0;
            c[0] = (width > 0 ? y[0] : peak) - c[1] * start;
        }
    }
}

double hdrtv__spline_at(const Spline *spline, double light)
{
    const double x = hdrtv__min(fabs(light), spline->top);
    int octave;
    const double mantissa = frexp(x / hdrtv__spline_unit(spline->peak) + 1, &octave);
    const double *c = spline->cubic[((octave - 1) << SPLINE_BITS) + (int)((2 * mantissa - 1) * (1 << SPLINE_BITS))];

    return c[0] + x * (c[1] + x * (c[2] + x * c[3]));
}

int hdrtv__spline_table_init(Table *table, double peak)
{
    const int status = hdrtv__table_init(table, TABLE_SMALL_OCTAVES, SMALL_TABLE, SPLINE_BITS);

    table->input_scale = TABLE_BIAS / hdrtv__spline_unit(peak);
    return status;
}

void hdrtv__spline_tabulate(Table *table, const Spline *spline, double output_scale)
{
    table->limit = (float)(spline->top * table->input_scale);
    for (int i = 0; i < SMALL_TABLE; i++) {
        double scale = output_scale;

        for (int power = 0; power < 4; power++) {
            hdrtv__table_set(table, i, power, (float)(spline->cubic[i][power] * scale));
            scale /= table->input_scale;
        }
    }
}
