/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A function of one variable, with what is needed to tabulate it. */
#ifndef HDRTV_CURVE_H
#define HDRTV_CURVE_H

#include <math.h>

#include "colour/portable_math.h"

#define CURVE_PARAMS 22 /* for the longest, a Bézier curve of HDR10+ */

typedef double CurveFunction(double x, const double *params);

/* An engine may treat a curve by its kind instead of by its function. A curve's inverse is of the same kind. */
typedef enum CurveKind {
    CURVE_GENERAL,
    CURVE_PQ,       /* the EOTF, in cd/m² */
    CURVE_HLG,      /* the inverse OETF */
    CURVE_POWER,    /* of its input, with a parameter that settles the exponent */
    CURVE_SHOULDER, /* from light to light: it changes nothing up to its knee, and compresses what is above */
} CurveKind;

typedef struct Curve {
    CurveKind kind;
    int is_inverse;          /* of what its kind names: so from light to signal */
    CurveFunction *function; /* defined from 0 to limit */
    CurveFunction *inverse;  /* optional; lets a curve and its inverse cancel */
    double params[CURVE_PARAMS];
    double limit;        /* larger inputs count as this */
    double knee;         /* where the formula changes branch, or 0 */
    double inverse_knee; /* the inverse's, if the branches do not meet */

    /* The error a table may have, for 10-bit output: the two add up. A gain's absolute error is in its product. */
    double relative_error, absolute_error;
    double input_error; /* if set, the absolute error is also no more than this shift of the input would make */
} Curve;

static inline double hdrtv__curve_magnitude(const Curve *curve, double x)
{
    return curve->function(hdrtv__min(fabs(x), curve->limit), curve->params);
}

/* Of a curve of the kind CURVE_POWER. */
static inline double hdrtv__power_exponent(const Curve *curve)
{
    return hdrtv__log(curve->function(2, curve->params) / curve->function(1, curve->params)) / hdrtv__log(2);
}

/* Curves are mirrored about zero, so that sub-blacks survive. */
static inline double hdrtv__curve_mirrored(const Curve *curve, double x)
{
    return x < 0 ? -hdrtv__curve_magnitude(curve, x) : hdrtv__curve_magnitude(curve, x);
}

#endif
