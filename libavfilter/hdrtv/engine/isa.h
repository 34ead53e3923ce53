/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The instruction sets. Each does the same IEEE operations in the same order; SSE4.1 alone has no FMA. */
#ifndef HDRTV_ISA_H
#define HDRTV_ISA_H

#include "hdrtv.h"

/* An instruction set's inner loops. Each table is declared by the part that calls it. */
typedef struct Kernels {
    const struct SampleKernels *samples;
    const struct StageKernels *stages;
    const struct LumaKernels *luma;
    const struct MeasuringKernels *measuring;
} Kernels;

/* The best first: X(the end of its enum HdrtvIsa, its name, the features that it needs, whether v_fma() is fused). */
#define INSTRUCTION_SETS(X)        \
    X(AVX512, avx512, "avx512", 1) \
    X(AVX2, avx2, "avx2+fma3", 1)  \
    X(SSE41, sse41, "sse4.1", 0)   \
    X(NEON, neon, "neon", 1)       \
    X(C, c, "0", 1)

/* Each gives NULL on a processor that does not run it. */
#define DECLARE_GETTER(id, name, features, fuses) const Kernels *hdrtv__kernels_##name(void);
INSTRUCTION_SETS(DECLARE_GETTER)

/* The best enum HdrtvIsa that this processor runs and that isa and bitexact allow; negative if isa is unknown. */
int hdrtv__best_isa(const HdrtvOptions *options);

/* The kernels of that. */
const Kernels *hdrtv__kernels(const HdrtvOptions *options);

/* Whether this processor's gather instructions beat plain loads. The results are the same either way. */
int hdrtv__prefers_gathers(void);

#endif
