/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels in plain C. */
#include "engine/kernels/plain.h"

#define KERNELS_GETTER hdrtv__kernels_c

#ifdef FP_FAST_FMAF
#define v_fma fmaf
#else
typedef union Double {
    double value;
    uint64_t bits;
} Double;

/* Without the instruction, fmaf is slow, and MinGW's is wrong. In double the product is exact. Rounding twice matters
 * only for a sum that falls halfway between two floats or among the subnormals, and that is rounded to odd first. */
INLINE V v_fma(V a, V b, V c)
{
    const double product = (double)a * b;
    Double sum           = {product + c};

    if ((sum.bits & 0x1fffffff) == 0x10000000 || (fabs(sum.value) < 0x1p-126 && sum.value != 0)) {
        const double of_c = sum.value - product, lost = (product - (sum.value - of_c)) + (c - of_c);

        if (lost != 0 && !(sum.bits & 1))
            sum.bits += (lost < 0) == (sum.value < 0) ? 1 : -1;
    }
    return (float)sum.value;
}
#endif

#include "engine/kernels/template.h"
