/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * exp, log and pow from IEEE arithmetic alone, good to about 1e-15. The C libraries' versions differ in their last
 * bit between processors and releases, which would reach the fitted tables and so the pixels.
 */
#ifndef HDRTV_PORTABLE_MATH_H
#define HDRTV_PORTABLE_MATH_H

double ht_exp(double x);

/* x > 0 */
double ht_log(double x);

/* 0 for x <= 0, whatever the exponent: no light stays no light. */
double ht_pow(double x, double exponent);

static inline double ht_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double ht_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double ht_clamp(double x, double low, double high)
{
    return ht_min(ht_max(x, low), high);
}

static inline int ht_clamp_int(int x, int low, int high)
{
    return x < low ? low : x > high ? high : x;
}

#endif
