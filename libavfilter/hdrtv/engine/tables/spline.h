/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A rising tone curve that can be replaced for each picture, as it needs no fitting: its pieces are a small table's. */
#ifndef HDRTV_SPLINE_H
#define HDRTV_SPLINE_H

#include "engine/tables/table.h"

/* Each octave of light + unit is cut evenly into 2 to this power of pieces. */
#define SPLINE_BITS    2
#define SPLINE_OCTAVES (SMALL_TABLE >> SPLINE_BITS)

typedef struct Spline {
    double peak;                  /* of the output */
    double top;                   /* the light that gives the peak, as all more does */
    double cubic[SMALL_TABLE][4]; /* in light, from the constant up */
} Spline;

/* This puts a knot at the peak, and the last at 85 times that. */
static inline double hdrtv__spline_unit(double peak)
{
    return peak / 3;
}

/* The light at a boundary, if each octave is cut into 2 to the power of bits. */
double hdrtv__spline_knot(double peak, int index, int bits);

/* function rises from 0 to the peak, which it reaches at top. */
void hdrtv__spline_follow(Spline *spline, double peak, double top, double (*function)(const void *arg, double light),
                          const void *arg);

double hdrtv__spline_at(const Spline *spline, double light);

/* Makes a table for splines with this peak. Returns an HdrtvStatus. */
int hdrtv__spline_table_init(Table *table, double peak);
void hdrtv__spline_tabulate(Table *table, const Spline *spline, double output_scale);

#endif
