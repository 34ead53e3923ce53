/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The primitives of plain.h on AVX-512 F, DQ, BW and VL. */
#include "engine/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <stddef.h>

#define RUNS_HERE                                                                                                     \
    (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") && \
     __builtin_cpu_supports("avx512vl"))
#define KERNELS_GETTER hdrtv__kernels_avx512
#define KERNEL         static __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl")))
#define INLINE         KERNEL inline __attribute__((always_inline))
#define LANES          16
#define WINDOW         32
#define HAS_GATHER     1

typedef float V __attribute__((vector_size(64)));
typedef uint32_t VI __attribute__((vector_size(64)));

#define RANGE_SMALLER_MAGNITUDE 0x0a
#define A_XOR_B_AND_C           0x78
#define REDUCE_TOWARD_ZERO      0x0b

/* clang-format off */
INLINE V v_set(float x) { return _mm512_set1_ps(x); }
INLINE V v_load(const float *p) { return _mm512_loadu_ps(p); }
INLINE void v_store(float *p, V x) { _mm512_storeu_ps(p, x); }
INLINE V v_min(V a, V b) { return _mm512_min_ps(a, b); }
INLINE V v_max(V a, V b) { return _mm512_max_ps(a, b); }
INLINE V v_min_bits(V a, V b) { return (V)_mm512_min_epi32((__m512i)a, (__m512i)b); }
INLINE V v_max_bits(V a, V b) { return (V)_mm512_max_epi32((__m512i)a, (__m512i)b); }
INLINE V v_sqrt(V x) { return _mm512_sqrt_ps(x); }
INLINE V v_fma(V a, V b, V c) { return _mm512_fmadd_ps(a, b, c); }
INLINE V v_abs_min(V x, V limit) { return _mm512_range_ps(x, limit, RANGE_SMALLER_MAGNITUDE); }
INLINE V v_from_int(VI x) { return _mm512_cvtepi32_ps((__m512i)x); }
INLINE VI v_truncate(V x) { return (VI)_mm512_cvttps_epi32(x); }
INLINE VI v_bits(V x) { return (VI)x; }
INLINE V v_from_bits(VI x) { return (V)x; }
INLINE VI vi_min_words(VI a, VI b) { return (VI)_mm512_min_epu16((__m512i)a, (__m512i)b); }
INLINE VI vi_max(VI a, VI b) { return (VI)_mm512_max_epu32((__m512i)a, (__m512i)b); }
INLINE VI vi_shift_left(VI x, uint32_t bits) { return (VI)_mm512_sllv_epi32((__m512i)x, _mm512_set1_epi32((int)bits)); }
INLINE VI vi_shift_right(VI x, uint32_t bits)
{
    return (VI)_mm512_srlv_epi32((__m512i)x, _mm512_set1_epi32((int)bits));
}

INLINE V v_mirror(V value, V sign)
{
    return (V)_mm512_ternarylogic_epi32((__m512i)value, (__m512i)sign, (__m512i)v_set(-0.0f), A_XOR_B_AND_C);
}

INLINE V v_fraction(V x, VI whole)
{
    (void)whole;
    return _mm512_reduce_ps(x, REDUCE_TOWARD_ZERO);
}

INLINE V v_select_less(V a, V b, V if_less, V otherwise)
{
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), otherwise, if_less);
}

INLINE VI vi_load_u8(const void *p) { return (VI)_mm512_cvtepu8_epi32(_mm_loadu_si128(p)); }
INLINE VI vi_load_u16(const void *p) { return (VI)_mm512_cvtepu16_epi32(_mm256_loadu_si256(p)); }
INLINE VI vi_load_u8_pairs(const void *p) { return vi_load_u16(p); }
INLINE VI vi_load_u16_pairs(const void *p) { return (VI)_mm512_loadu_si512(p); }
INLINE void vi_store_u8_pairs(void *p, VI x) { _mm256_storeu_si256(p, _mm512_cvtepi32_epi16((__m512i)x)); }
INLINE void vi_store_u16_pairs(void *p, VI x) { _mm512_storeu_si512(p, (__m512i)x); }

INLINE void vi_store_u8(void *p, void *q, VI x, VI y)
{
    _mm_storeu_si128(p, _mm512_cvtepi32_epi8((__m512i)x));
    _mm_storeu_si128(q, _mm512_cvtepi32_epi8((__m512i)y));
}

INLINE void vi_store_u16(void *p, void *q, VI x, VI y)
{
    vi_store_u8_pairs(p, x);
    vi_store_u8_pairs(q, y);
}

INLINE V permute(V low, VI index, V high) { return _mm512_permutex2var_ps(low, (__m512i)index, high); }

INLINE void v_load_pairs(const float *p, V *first, V *second)
{
    const VI even = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    const V low = v_load(p), high = v_load(p + LANES);

    *first  = permute(low, even, high);
    *second = permute(low, even + 1, high);
}

INLINE void v_store_pairs(float *p, V first, V second)
{
    const VI alternate = {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};

    v_store(p, permute(first, alternate, second));
    v_store(p + LANES, permute(first, alternate + 8, second));
}

INLINE V v_skip_one(V a, V b) { return (V)_mm512_alignr_epi32((__m512i)b, (__m512i)a, 1); }
INLINE V v_skip_two(V a, V b) { return (V)_mm512_alignr_epi32((__m512i)b, (__m512i)a, 2); }
INLINE Bytes bytes_pick(Bytes from, Bytes index) { return (Bytes)_mm_shuffle_epi8((__m128i)from, (__m128i)index); }
INLINE V column_lookup(const V column[2], VI segment) { return permute(column[0], segment, column[1]); }
INLINE V eight_lookup(V table, VI index) { return _mm512_permutexvar_ps((__m512i)index, table); }
INLINE int v_any_less(V a, V b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
INLINE int vi_any_bits(VI x, int bits) { return _mm512_test_epi32_mask((__m512i)x, _mm512_set1_epi32(bits)) != 0; }

INLINE VI vi_count_less(VI count, V a, V b)
{
    return (VI)_mm512_mask_add_epi32((__m512i)count, _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), (__m512i)count, _mm512_set1_epi32(1));
}

INLINE VI words_excess(VI a, VI b) { return (VI)_mm512_subs_epu16((__m512i)a, (__m512i)b); }
INLINE VI words_mean(VI a, VI b) { return (VI)_mm512_avg_epu16((__m512i)a, (__m512i)b); }
INLINE VI words_scale(VI a, VI b) { return (VI)_mm512_mulhrs_epi16((__m512i)a, (__m512i)b); }
INLINE VI words_firsts(VI a, VI b) { return (VI)_mm512_mask_blend_epi16(0xaaaaaaaaU, (__m512i)a, (__m512i)(b << 16)); }
INLINE VI words_seconds(VI a, VI b) { return (VI)_mm512_mask_blend_epi16(0xaaaaaaaaU, (__m512i)(a >> 16), (__m512i)b); }

INLINE void words_store_u8(void *p, void *q, VI x, VI y)
{
    const __m512i bytes = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), _mm512_packus_epi16((__m512i)x, (__m512i)y));

    _mm256_storeu_si256(p, _mm512_castsi512_si256(bytes));
    _mm256_storeu_si256(q, _mm512_extracti64x4_epi64(bytes, 1));
}

typedef VI SixteenTable;
INLINE SixteenTable sixteen_load(const Sixteen *table) { return (VI)_mm512_loadu_si512(table); }

INLINE void sixteen_lookup(SixteenTable table, const VI index[2], VI words[2])
{
    FOR_UNROLLED (int i = 0; i < 2; i++)
        words[i] = (VI)_mm512_permutexvar_epi16((__m512i)index[i], (__m512i)table);
}

INLINE VI words_gather(const uint16_t *table, VI index)
{
    return (VI)_mm512_mask_i32gather_epi32(_mm512_setzero_si512(), 0xffff, (__m512i)index, table, 2);
}

/* The least of low plus the greatest of high. */
INLINE float v_sum_of_extremes(V low, V high) { return _mm512_reduce_min_ps(low) + _mm512_reduce_max_ps(high); }

/* One segment into each 128-bit quarter. */
INLINE V load_segments(const float *segments, const uint32_t *offset)
{
    V row = _mm512_castps128_ps512(_mm_loadu_ps(segments + offset[0]));

    row = _mm512_insertf32x4(row, _mm_loadu_ps(segments + offset[4]), 1);
    row = _mm512_insertf32x4(row, _mm_loadu_ps(segments + offset[8]), 2);
    return _mm512_insertf32x4(row, _mm_loadu_ps(segments + offset[12]), 3);
}
/* clang-format on */

#define X86(name) _mm512_##name
#include "engine/kernels/x86/lookup.h"

#include "engine/kernels/template.h"
#else
const Kernels *hdrtv__kernels_avx512(void)
{
    return NULL;
}
#endif
