/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The primitives of plain.h on AVX2 and FMA. */
#include "engine/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <stddef.h>

#define RUNS_HERE      (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define KERNELS_GETTER hdrtv__kernels_avx2
#define KERNEL         static __attribute__((target("avx2,fma")))
#define INLINE         KERNEL inline __attribute__((always_inline))
#define LANES          8
#define WINDOW         8
#define HAS_GATHER     1

typedef float V __attribute__((vector_size(32)));
typedef uint32_t VI __attribute__((vector_size(32)));

/* clang-format off */
INLINE V v_set(float x) { return _mm256_set1_ps(x); }
INLINE V v_load(const float *p) { return _mm256_loadu_ps(p); }
INLINE void v_store(float *p, V x) { _mm256_storeu_ps(p, x); }
INLINE V v_min(V a, V b) { return _mm256_min_ps(a, b); }
INLINE V v_max(V a, V b) { return _mm256_max_ps(a, b); }
INLINE V v_min_bits(V a, V b) { return (V)_mm256_min_epi32((__m256i)a, (__m256i)b); }
INLINE V v_max_bits(V a, V b) { return (V)_mm256_max_epi32((__m256i)a, (__m256i)b); }
INLINE V v_sqrt(V x) { return _mm256_sqrt_ps(x); }
INLINE V v_fma(V a, V b, V c) { return _mm256_fmadd_ps(a, b, c); }
INLINE V v_abs_min(V x, V limit) { return v_min_bits(_mm256_andnot_ps(v_set(-0.0f), x), limit); }
INLINE V v_from_int(VI x) { return _mm256_cvtepi32_ps((__m256i)x); }
INLINE VI v_truncate(V x) { return (VI)_mm256_cvttps_epi32(x); }
INLINE V v_fraction(V x, VI whole) { return x - v_from_int(whole); }
INLINE VI v_bits(V x) { return (VI)x; }
INLINE V v_from_bits(VI x) { return (V)x; }
INLINE V v_mirror(V value, V sign) { return _mm256_xor_ps(value, _mm256_and_ps(sign, v_set(-0.0f))); }
INLINE VI vi_min_words(VI a, VI b) { return (VI)_mm256_min_epu16((__m256i)a, (__m256i)b); }
INLINE VI vi_max(VI a, VI b) { return (VI)_mm256_max_epu32((__m256i)a, (__m256i)b); }
INLINE VI vi_shift_left(VI x, uint32_t bits) { return (VI)_mm256_sllv_epi32((__m256i)x, _mm256_set1_epi32((int)bits)); }
INLINE VI vi_shift_right(VI x, uint32_t bits)
{
    return (VI)_mm256_srlv_epi32((__m256i)x, _mm256_set1_epi32((int)bits));
}

INLINE V v_select_less(V a, V b, V if_less, V otherwise)
{
    return _mm256_blendv_ps(otherwise, if_less, _mm256_cmp_ps(a, b, _CMP_LT_OQ));
}

INLINE __m128i narrow(VI x)
{
    return _mm_packus_epi32(_mm256_castsi256_si128((__m256i)x), _mm256_extracti128_si256((__m256i)x, 1));
}

INLINE VI vi_load_u8(const void *p) { return (VI)_mm256_cvtepu8_epi32(_mm_loadl_epi64(p)); }
INLINE VI vi_load_u16(const void *p) { return (VI)_mm256_cvtepu16_epi32(_mm_loadu_si128(p)); }
INLINE VI vi_load_u8_pairs(const void *p) { return vi_load_u16(p); }
INLINE VI vi_load_u16_pairs(const void *p) { return (VI)_mm256_loadu_si256(p); }
INLINE void vi_store_u8_pairs(void *p, VI x) { _mm_storeu_si128(p, narrow(x)); }
INLINE void vi_store_u16_pairs(void *p, VI x) { _mm256_storeu_si256(p, (__m256i)x); }

INLINE void vi_store_u8(void *p, void *q, VI x, VI y)
{
    const __m256i words = _mm256_packus_epi32((__m256i)x, (__m256i)y);
    const __m128i bytes = _mm_packus_epi16(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1));
    const __m128i both  = _mm_shuffle_epi32(bytes, 0xd8);

    _mm_storel_epi64(p, both);
    _mm_storel_epi64(q, _mm_unpackhi_epi64(both, both));
}

INLINE void vi_store_u16(void *p, void *q, VI x, VI y)
{
    _mm256_storeu2_m128i(q, p, _mm256_permute4x64_epi64(_mm256_packus_epi32((__m256i)x, (__m256i)y), 0xd8));
}

/* Shuffles work within 128-bit halves; this puts the middle quarters in order around them. */
INLINE V swap_middle(V x) { return (V)_mm256_permute4x64_pd((__m256d)x, 0xd8); }

INLINE void v_load_pairs(const float *p, V *first, V *second)
{
    const V low = v_load(p), high = v_load(p + LANES);

    *first  = swap_middle(_mm256_shuffle_ps(low, high, 0x88));
    *second = swap_middle(_mm256_shuffle_ps(low, high, 0xdd));
}

INLINE void v_store_pairs(float *p, V first, V second)
{
    v_store(p, _mm256_unpacklo_ps(swap_middle(first), swap_middle(second)));
    v_store(p + LANES, _mm256_unpackhi_ps(swap_middle(first), swap_middle(second)));
}

INLINE __m256i straddle(V a, V b) { return (__m256i)_mm256_permute2f128_ps(a, b, 0x21); }
INLINE V v_skip_one(V a, V b) { return (V)_mm256_alignr_epi8(straddle(a, b), (__m256i)a, 4); }
INLINE V v_skip_two(V a, V b) { return (V)_mm256_alignr_epi8(straddle(a, b), (__m256i)a, 8); }
INLINE Bytes bytes_pick(Bytes from, Bytes index) { return (Bytes)_mm_shuffle_epi8((__m128i)from, (__m128i)index); }
INLINE V column_lookup(const V column[1], VI segment) { return _mm256_permutevar8x32_ps(column[0], (__m256i)segment); }
INLINE V eight_lookup(V table, VI index) { return column_lookup(&table, index); }
INLINE int v_any_less(V a, V b) { return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ)); }
INLINE VI vi_count_less(VI count, V a, V b) { return count - (VI)_mm256_cmp_ps(a, b, _CMP_LT_OQ); }
INLINE int vi_any_bits(VI x, int bits) { return !_mm256_testz_si256((__m256i)x, _mm256_set1_epi32(bits)); }

INLINE VI words_excess(VI a, VI b) { return (VI)_mm256_subs_epu16((__m256i)a, (__m256i)b); }
INLINE VI words_mean(VI a, VI b) { return (VI)_mm256_avg_epu16((__m256i)a, (__m256i)b); }
INLINE VI words_scale(VI a, VI b) { return (VI)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b); }
INLINE VI words_firsts(VI a, VI b) { return (VI)_mm256_blend_epi16((__m256i)a, (__m256i)(b << 16), 0xaa); }
INLINE VI words_seconds(VI a, VI b) { return (VI)_mm256_blend_epi16((__m256i)(a >> 16), (__m256i)b, 0xaa); }

INLINE void words_store_u8(void *p, void *q, VI x, VI y)
{
    _mm256_storeu2_m128i(q, p, _mm256_permute4x64_epi64(_mm256_packus_epi16((__m256i)x, (__m256i)y), 0xd8));
}

/* The indices of both vectors are packed into bytes, so one shuffle finds all the low bytes, and one the high. */
typedef struct SixteenTable { __m256i low, high; } SixteenTable;
INLINE __m256i sixteen_bytes(const void *bytes) { return _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes)); }
INLINE SixteenTable sixteen_load(const Sixteen *table) { return (SixteenTable){sixteen_bytes(table->low), sixteen_bytes(table->high)}; }

INLINE void sixteen_lookup(SixteenTable table, const VI index[2], VI words[2])
{
    const __m256i both = _mm256_packus_epi16((__m256i)index[0], (__m256i)index[1]);
    const __m256i low = _mm256_shuffle_epi8(table.low, both), high = _mm256_shuffle_epi8(table.high, both);

    words[0] = (VI)_mm256_unpacklo_epi8(low, high);
    words[1] = (VI)_mm256_unpackhi_epi8(low, high);
}

INLINE VI words_gather(const uint16_t *table, VI index)
{
    return (VI)_mm256_mask_i32gather_epi32(_mm256_setzero_si256(), (const int *)table, (__m256i)index, _mm256_set1_epi32(-1), 2);
}

/* The least of low plus the greatest of high. */
INLINE float v_sum_of_extremes(V low, V high)
{
    V both = v_min(_mm256_permute2f128_ps(low, -high, 0x20), _mm256_permute2f128_ps(low, -high, 0x31));

    both = v_min(both, _mm256_permute_ps(both, 0x4e));
    both = v_min(both, _mm256_permute_ps(both, 0xb1));
    return both[0] - both[4];
}

/* One segment into each 128-bit half. */
INLINE V load_segments(const float *segments, const uint32_t *offset)
{
    return _mm256_loadu2_m128(segments + offset[4], segments + offset[0]);
}
/* clang-format on */

#define X86(name) _mm256_##name
#include "engine/kernels/x86/lookup.h"

#include "engine/kernels/template.h"
#else
const Kernels *hdrtv__kernels_avx2(void)
{
    return NULL;
}
#endif
