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

/* With a = min(|x|, limit). The last two cut each octave of a + TABLE_BIAS evenly: its bits >> shift, less first. */
typedef enum TableLayout {
    TABLE_ROOT,    /* small; segment floor(a), a cubic in a's fraction, gives the square root of value + root_bias */
    TABLE_OCTAVES, /* small; a cubic in a itself */
    TABLE_DENSE,   /* large; a cubic in the mantissa bits that were shifted out */
} TableLayout;

typedef struct Table {
    float (*segments)[4]; /* coefficients from the constant up */
    float *columns;       /* the same again, as four arrays of count */
    double input_scale;   /* the caller multiplies x by this */
    TableLayout layout;
    int count; /* at least SMALL_TABLE */
    float limit, root_bias;
    uint32_t shift, first;
} Table;

typedef struct TableRequest {
    Curve curve;         /* with the errors to be met */
    double output_scale; /* positive */
    int is_gain;
    int is_ratio; /* the value will be divided by the scaled input, so scale it alike */
    int allow_root;
} TableRequest;

/* Where a segment starts, in units of TABLE_BIAS, if an octave has 2 to the power of bits. Not for TABLE_ROOT. */
double ht_table_boundary(int index, int bits);

/* An empty table. Returns an HdrtvStatus. */
int ht_table_init(Table *table, TableLayout layout, int count, int bits);

static inline void ht_table_set(Table *table, int segment, int power, float coefficient)
{
    table->segments[segment][power] = table->columns[power * table->count + segment] = coefficient;
}

/* Picks the quickest layout that is accurate enough, or else the densest. Returns an HdrtvStatus. */
int ht_table_fit(Table *table, const TableRequest *request);
void ht_table_free(Table *table);

#endif
