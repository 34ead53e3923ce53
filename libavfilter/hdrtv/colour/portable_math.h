/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * exp, log and pow from IEEE arithmetic alone, good to about 1e-15. The C libraries' versions differ in their last
 * bit between processors and releases, which would reach the fitted tables and so the pixels.
 */
#ifndef HDRTV_PORTABLE_MATH_H
#define HDRTV_PORTABLE_MATH_H

double hdrtv__exp(double x);

/* x > 0 */
double hdrtv__log(double x);

/* 0 for x <= 0, whatever the exponent: no light stays no light. */
double hdrtv__pow(double x, double exponent);

static inline double hdrtv__min(double a, double b)
{
    return a < b ? a : b;
}

static inline double hdrtv__max(double a, double b)
{
    return a > b ? a : b;
}

static inline double hdrtv__clamp(double x, double low, double high)
{
    return hdrtv__min(hdrtv__max(x, low), high);
}

static inline int hdrtv__clamp_int(int x, int low, int high)
{
    return x < low ? low : x > high ? high : x;
}

#endif
