/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/portable_math.h"

#include <float.h>
#include <math.h>

#if FLT_EVAL_METHOD == 1 || FLT_EVAL_METHOD == 2
#error "Excess precision would change the output: add -msse2 -mfpmath=sse, or on s390x -fexcess-precision=fast"
#endif

/* ln 2 in two parts; whole multiples of the first are exact. */
#define LN2_HIGH 0x1.62e42fp-1
#define LN2_LOW  0x1.df473de6af279p-26

/* Odd and even terms are summed apart, which halves the chain of dependent operations. */
static double polynomial(const double *c, int even_count, double x)
{
    double even = 0, odd = 0;

    for (int i = even_count - 2; i >= 0; i -= 2) {
        even = even * (x * x) + c[i];
        odd  = odd * (x * x) + c[i + 1];
    }
    return even + odd * x;
}

double hdrtv__exp(double x)
{
    static const double inverse_factorials[14] = {
        1,          1,           1.0 / 2,      1.0 / 6,       1.0 / 24,       1.0 / 120,       1.0 / 720,
        1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
    };
    const double bounded = hdrtv__clamp(x, -700, 700);
    const double octaves = floor(bounded * (1 / (LN2_HIGH + LN2_LOW)) + 0.5);

    return ldexp(polynomial(inverse_factorials, 14, bounded - octaves * LN2_HIGH - octaves * LN2_LOW), (int)octaves);
}

double hdrtv__log(double x)
{
    /* ln m = 2 artanh((m - 1) / (m + 1)) */
    static const double inverse_odds[10] = {
        1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19,
    };
    int octaves;
    double mantissa = frexp(x, &octaves);

    if (mantissa * mantissa < 0.5) {
        mantissa *= 2;
        octaves--;
    }
    const double z = (mantissa - 1) / (mantissa + 1);
    return octaves * LN2_HIGH + (2 * z * polynomial(inverse_odds, 10, z * z) + octaves * LN2_LOW);
}

double hdrtv__pow(double x, double exponent)
{
    return x > 0 ? hdrtv__exp(exponent * hdrtv__log(x)) : 0;
}
