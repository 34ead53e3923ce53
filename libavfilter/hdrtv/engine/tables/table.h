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

/* Smaller coefficients count as zero, which keeps sums with them clear of the subnormal numbers, which are slow. */
#define LEAST_COEFFICIENT 0x1p-124f

/* Of a power's table: its octaves in all, and where the SMALL_TABLE of them start that all but a precise gain uses. */
#define POWER_OCTAVES 64
#define FIRST_OCTAVE  7

/* What a table is looked up for. */
typedef enum TableUse {
    FOR_COMPONENTS = 1, /* each by itself */
    FOR_GAINS      = 2,
    FOR_RATIOS     = 4, /* the value will be divided by the input */
    FOR_LUMA       = 8,
    FOR_ANY        = 15,
} TableUse;

/* How many polynomials a table has. Below, a is min(|x|, limit). */
typedef enum TableSize {
    TINY,  /* TINY_TABLE of them, in a itself; the segment counts modulo that */
    SMALL, /* SMALL_TABLE of them: in a itself if they are spaced by octave, and else in its fraction */
    DENSE, /* hundreds, in the mantissa bits that were shifted out */
    POWER, /* one, in a's mantissa, times a factor for its exponent. A quadratic starts with 1; a sextic takes 1 off */
} TableSize;

typedef struct LayoutTraits {
    TableSize size;
    int by_octave; /* the segment is the bits of a + bias >> shift, less first; else it is floor(a) */
    int is_root;   /* the polynomial gives the square root of value + root_bias */
    int degree;
    int uses; /* that have a kernel for it */
} LayoutTraits;

/* X(name, then its LayoutTraits) */
/* clang-format off */
#define TABLE_LAYOUTS(X)                                                        \
    X(TABLE_TINY_ROOT,           TINY,  0, 1, 3, FOR_COMPONENTS)                \
    X(TABLE_TINY_ROOT_OCTAVES,   TINY,  1, 1, 3, FOR_COMPONENTS)                \
    X(TABLE_TINY_ROOT_QUARTICS,  TINY,  1, 1, 4, FOR_COMPONENTS)                \
    X(TABLE_TINY_OCTAVES,        TINY,  1, 0, 3, FOR_RATIOS)                    \
    X(TABLE_TINY_QUADRATICS,     TINY,  0, 0, 2, 0) /* Dolby Vision's pieces */ \
    X(TABLE_POWER_QUADRATIC,     POWER, 0, 0, 2, FOR_COMPONENTS | FOR_GAINS)    \
    X(TABLE_POWER_CUBIC,         POWER, 0, 0, 3, FOR_COMPONENTS | FOR_GAINS)    \
    X(TABLE_POWER_SEXTIC,        POWER, 0, 0, 6, FOR_COMPONENTS | FOR_GAINS)    \
    X(TABLE_SMALL_ROOT,          SMALL, 0, 1, 3, FOR_COMPONENTS)                \
    X(TABLE_SMALL_OCTAVES,       SMALL, 1, 0, 3, FOR_ANY)                       \
    X(TABLE_DENSE,               DENSE, 1, 0, 3, FOR_ANY)
/* clang-format on */

#define LAYOUT_NAME(name, ...)   name,
#define LAYOUT_TRAITS(name, ...) {__VA_ARGS__},
typedef enum TableLayout { TABLE_LAYOUTS(LAYOUT_NAME) TABLE_LAYOUT_COUNT } TableLayout;

static const LayoutTraits hdrtv__layouts[] = {TABLE_LAYOUTS(LAYOUT_TRAITS)};

static inline int hdrtv__has_every_octave(TableLayout layout, TableUse use)
{
    return use == FOR_GAINS && layout != TABLE_POWER_QUADRATIC;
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

/* What a table may get wrong. The first three are as in a Curve. */
typedef struct TableErrors {
    double relative, absolute, input;
    double spare_input; /* what a tiny table may add to those, as a shift of its input */
    int lowest_degree;  /* of a power's polynomial; a quadratic's kernel does not bound a component */
} TableErrors;

typedef struct TableRequest {
    Curve curve;
    TableErrors errors;  /* these count in place of the curve's own */
    double output_scale; /* positive */
    TableUse use;
} TableRequest;

/* Where a segment starts, in units of TABLE_BIAS, if an octave has 2 to the power of bits. */
double hdrtv__table_boundary(int index, int bits);

/* Replaces the values at degree + 1 points with the coefficients of their polynomial, by divided differences. */
void hdrtv__interpolate(const double *t, double *y, int degree);

/* An empty table. Returns an HdrtvStatus. */
int hdrtv__table_init(Table *table, TableLayout layout, int count, int bits);

static inline void hdrtv__table_set(Table *table, int segment, int power, float coefficient)
{
    table->segments[segment][power] = table->columns[power * table->count + segment] =
        fabsf(coefficient) < LEAST_COEFFICIENT ? 0 : coefficient;
}

typedef struct MantissaFit {
    double factor; /* that was taken out of the polynomial */
    double error;  /* the greatest, relatively */
} MantissaFit;

/* A polynomial of degree 2, 3 or 6 for a power of a mantissa, as in a Power. A monic one's last coefficient is 1. */
MantissaFit hdrtv__fit_mantissa(float *coefficients, double exponent, int degree, int is_monic);

/* For a curve that is a power of its input. Returns whether it is accurate enough. Allocates nothing. */
int hdrtv__table_fit_power(Table *table, const TableRequest *request, TableLayout layout);

/* Picks the quickest layout that is accurate enough, or else the densest. Returns an HdrtvStatus. */
int hdrtv__table_fit(Table *table, const TableRequest *request);
void hdrtv__table_free(Table *table);

#endif
