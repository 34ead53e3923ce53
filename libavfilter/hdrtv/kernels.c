#include "kernels.h"

const Kernels *ht_kernels(int isa)
{
    const int any = isa == HDRTV_ISA_AUTO;

#if defined(__x86_64__)
    if ((any || isa == HDRTV_ISA_AVX512) && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
        return ht_kernels_avx512();
    if ((any || isa == HDRTV_ISA_AVX512 || isa == HDRTV_ISA_AVX2) && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return ht_kernels_avx2();
#elif defined(__aarch64__)
    if (any || isa == HDRTV_ISA_NEON)
        return ht_kernels_neon();
#endif
    (void)any;
    return ht_kernels_c();
}
