/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Curves as tables of cubic segments, for the fast engine. */
#ifndef HDRTV_TABLE_H
#define HDRTV_TABLE_H

#include <stdint.h>

#include "colour/curve.h"

/* As many as AVX-512 can look up in registers. */
#define SMALL_TABLE 32

/* The first octave starts here: its exponent is a multiple of 32, so a small table's index needs no offset. */
#define TABLE_BIAS 0x1p-31f

/* As many as one permute of AVX2, or one look-up of NEON, chooses from. A tiny table's speed owes nothing to the
 * picture. */
#define TINY_TABLE 8

/* Smaller coefficients count as zero, which keeps sums with them clear of the subnormal numbers' rounding. */
#define LEAST_COEFFICIENT 0x1p-124f

/* Of a power's table: its octaves in all, and where the SMALL_TABLE of them start that all but a precise gain uses. */
#define POWER_OCTAVES 64
#define FIRST_OCTAVE  7

/*
 * With a = min(|x|, limit). Unless a flag says otherwise, the table is small, segment floor(a) has a cubic in a's
 * fraction, and that is the value.
 */
typedef enum TableLayout {
    TABLE_ROOT    = 1,  /* it is the square root of value + root_bias */
    TABLE_OCTAVES = 2,  /* the segment is the bits of a + bias >> shift, less first; the cubic is in a itself */
    TABLE_TINY    = 4,  /* the segment counts modulo TINY_TABLE; the cubic is in a itself */
    TABLE_DENSE   = 8,  /* as for octaves, but large; the cubic is in the mantissa bits that were shifted out */
    TABLE_POWER   = 16, /* no segments: a cubic in a's mantissa, times a factor for its exponent */
    TABLE_FINE    = 32, /* a tiny table has quartics; a power has degree 6, in the mantissa less 1 */
    TABLE_SQUARES = 64, /* the cubics are quadratics. A power's starts with 1 */
} TableLayout;

static inline int ht_table_degree(TableLayout layout)
{
    return layout & TABLE_SQUARES ? 2 : !(layout & TABLE_FINE) ? 3 : layout & TABLE_POWER ? 6 : 4;
}

static inline int ht_has_every_octave(TableLayout layout, int is_gain)
{
    return is_gain && !(layout & TABLE_SQUARES);
}

typedef struct Power {
    float mantissa[7];
    float low[SMALL_TABLE], high[SMALL_TABLE]; /* by the exponent's last three bits, and the three before; repeated */
    float both[SMALL_TABLE];                   /* their products from FIRST_OCTAVE on, by its last five bits */
    float floor;                               /* the least a */
} Power;

typedef struct Table {
    float (*segments)[4]; /* coefficients from the constant up */
    float *columns;       /* the same again, as four arrays of count */
    double input_scale;   /* the caller multiplies x by this */
    TableLayout layout;
    int count; /* at least SMALL_TABLE, over which a tiny table repeats */
    float limit, bias, root_bias;
    uint32_t shift, first;
    Power power;
    float quartic[SMALL_TABLE]; /* a fifth column */
} Table;

typedef struct TableRequest {
    Curve curve;         /* with the errors to be met */
    double output_scale; /* positive */
    int is_gain;
    int is_ratio; /* the value will be divided by the input */
    int is_per_component;
    int is_bounded;           /* the input is from 0 to well short of the limit */
    int is_coarse;            /* a power may have a quadratic */
    double spare_input_error; /* what a tiny table may add to the curve's errors, as a shift of its input */
} TableRequest;

/* Where a segment starts, in units of TABLE_BIAS, if an octave has 2 to the power of bits. Not for TABLE_ROOT. */
double ht_table_boundary(int index, int bits);

/* Replaces the values at degree + 1 points with the coefficients of their polynomial, by divided differences. */
void ht_interpolate(const double *t, double *y, int degree);

/* An empty table. Returns an HdrtvStatus. */
int ht_table_init(Table *table, TableLayout layout, int count, int bits);

static inline void ht_table_set(Table *table, int segment, int power, float coefficient)
{
    table->segments[segment][power] = table->columns[power * table->count + segment] =
        fabsf(coefficient) < LEAST_COEFFICIENT ? 0 : coefficient;
}

/* For a curve that is a power of its input. Returns whether it is accurate enough. Allocates nothing. */
int ht_table_fit_power(Table *table, const TableRequest *request, TableLayout layout);

/* Picks the quickest layout that is accurate enough, or else the densest. Returns an HdrtvStatus. */
int ht_table_fit(Table *table, const TableRequest *request);
void ht_table_free(Table *table);

#endif
