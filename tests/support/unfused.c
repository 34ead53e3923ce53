/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels in plain C without FMA, which is what those of SSE4.1 must match. */
#include "engine/kernels/plain.h"

#define KERNELS_GETTER unfused_kernels

INLINE V v_fma(V a, V b, V c)
{
    return a * b + c;
}

#include "engine/kernels/template.h"
