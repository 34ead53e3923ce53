/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The primitives of plain.h on SSE4.1, which has no FMA: so its last bits differ. */
#include "engine/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <stddef.h>

#define RUNS_HERE       __builtin_cpu_supports("sse4.1")
#define KERNELS_GETTER  hdrtv__kernels_sse41
#define KERNEL          static __attribute__((target("sse4.1")))
#define INLINE          KERNEL inline __attribute__((always_inline))
#define LANES           4
#define WINDOW          0
#define GATHERS_QUICKLY 1

typedef float V __attribute__((vector_size(16)));
typedef uint32_t VI __attribute__((vector_size(16)));

/* clang-format off */
INLINE V v_fma(V a, V b, V c) { return a * b + c; }
INLINE V v_set(float x) { return _mm_set1_ps(x); }
INLINE V v_load(const float *p) { return _mm_loadu_ps(p); }
INLINE void v_store(float *p, V x) { _mm_storeu_ps(p, x); }
INLINE V v_min(V a, V b) { return _mm_min_ps(a, b); }
INLINE V v_max(V a, V b) { return _mm_max_ps(a, b); }
INLINE V v_min_bits(V a, V b) { return (V)_mm_min_epi32((__m128i)a, (__m128i)b); }
INLINE V v_max_bits(V a, V b) { return (V)_mm_max_epi32((__m128i)a, (__m128i)b); }
INLINE V v_sqrt(V x) { return _mm_sqrt_ps(x); }
INLINE V v_abs_min(V x, V limit) { return v_min_bits(_mm_andnot_ps(v_set(-0.0f), x), limit); }
INLINE V v_select_less(V a, V b, V if_less, V otherwise) { return _mm_blendv_ps(otherwise, if_less, _mm_cmplt_ps(a, b)); }
INLINE int v_any_less(V a, V b) { return _mm_movemask_ps(_mm_cmplt_ps(a, b)); }
INLINE VI vi_count_less(VI count, V a, V b) { return count - (VI)_mm_cmplt_ps(a, b); }
INLINE V v_from_int(VI x) { return _mm_cvtepi32_ps((__m128i)x); }
INLINE VI v_truncate(V x) { return (VI)_mm_cvttps_epi32(x); }
INLINE V v_fraction(V x, VI whole) { return x - v_from_int(whole); }
INLINE VI v_bits(V x) { return (VI)x; }
INLINE V v_from_bits(VI x) { return (V)x; }
INLINE V v_mirror(V value, V sign) { return _mm_xor_ps(value, _mm_and_ps(sign, v_set(-0.0f))); }
INLINE VI vi_min_words(VI a, VI b) { return (VI)_mm_min_epu16((__m128i)a, (__m128i)b); }
INLINE VI vi_max(VI a, VI b) { return (VI)_mm_max_epu32((__m128i)a, (__m128i)b); }
INLINE int vi_any_bits(VI x, int bits) { return !_mm_testz_si128((__m128i)x, _mm_set1_epi32(bits)); }
INLINE VI vi_shift_left(VI x, uint32_t bits) { return x << bits; }
INLINE VI vi_shift_right(VI x, uint32_t bits) { return x >> bits; }

INLINE __m128i narrow(VI x) { return _mm_packus_epi32((__m128i)x, (__m128i)x); }

/* Older releases of gcc lack _mm_loadu_si32. */
typedef int __attribute__((may_alias, aligned(1))) FourBytes;
INLINE VI vi_load_u8(const void *p) { return (VI)_mm_cvtepu8_epi32(_mm_cvtsi32_si128(*(const FourBytes *)p)); }
INLINE VI vi_load_u16(const void *p) { return (VI)_mm_cvtepu16_epi32(_mm_loadl_epi64(p)); }
INLINE VI vi_load_u8_pairs(const void *p) { return vi_load_u16(p); }
INLINE VI vi_load_u16_pairs(const void *p) { return (VI)_mm_loadu_si128(p); }
INLINE void vi_store_u8_pairs(void *p, VI x) { _mm_storel_epi64(p, narrow(x)); }
INLINE void vi_store_u16_pairs(void *p, VI x) { _mm_storeu_si128(p, (__m128i)x); }

INLINE void vi_store_u8(void *p, void *q, VI x, VI y)
{
    *(FourBytes *)p = _mm_cvtsi128_si32(_mm_packus_epi16(narrow(x), narrow(x)));
    *(FourBytes *)q = _mm_cvtsi128_si32(_mm_packus_epi16(narrow(y), narrow(y)));
}

INLINE void vi_store_u16(void *p, void *q, VI x, VI y)
{
    vi_store_u8_pairs(p, x);
    vi_store_u8_pairs(q, y);
}

INLINE void v_load_pairs(const float *p, V *first, V *second)
{
    *first  = _mm_shuffle_ps(v_load(p), v_load(p + LANES), 0x88);
    *second = _mm_shuffle_ps(v_load(p), v_load(p + LANES), 0xdd);
}

INLINE void v_store_pairs(float *p, V first, V second)
{
    v_store(p, _mm_unpacklo_ps(first, second));
    v_store(p + LANES, _mm_unpackhi_ps(first, second));
}

INLINE V v_skip_one(V a, V b) { return (V)_mm_alignr_epi8((__m128i)b, (__m128i)a, 4); }
INLINE V v_skip_two(V a, V b) { return (V)_mm_alignr_epi8((__m128i)b, (__m128i)a, 8); }
INLINE Bytes bytes_pick(Bytes from, Bytes index) { return (Bytes)_mm_shuffle_epi8((__m128i)from, (__m128i)index); }

/* A byte's index gives 0 if its top bit is set, so each half of the table answers only for itself. */
typedef const float *Eight;
typedef struct EighthIndex { Bytes low, high; } EighthIndex;
INLINE Eight eight_load(const float *p) { return p; }

INLINE EighthIndex eighth_index(VI x)
{
    const Bytes lanes = {0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12};
    const VI bytes    = (VI)bytes_pick((Bytes)((x & 7) << 2), lanes) + 0x73727170U;

    return (EighthIndex){(Bytes)bytes, (Bytes)(bytes ^ 0x80808080U)};
}

INLINE V eight_lookup(Eight table, EighthIndex index)
{
    return (V)(bytes_pick((Bytes)v_load(table), index.low) | bytes_pick((Bytes)v_load(table + 4), index.high));
}

INLINE VI words_excess(VI a, VI b) { return (VI)_mm_subs_epu16((__m128i)a, (__m128i)b); }
INLINE VI words_mean(VI a, VI b) { return (VI)_mm_avg_epu16((__m128i)a, (__m128i)b); }
INLINE VI words_scale(VI a, VI b) { return (VI)_mm_mulhrs_epi16((__m128i)a, (__m128i)b); }
INLINE VI words_firsts(VI a, VI b) { return (VI)_mm_blend_epi16((__m128i)a, (__m128i)(b << 16), 0xaa); }
INLINE VI words_seconds(VI a, VI b) { return (VI)_mm_blend_epi16((__m128i)(a >> 16), (__m128i)b, 0xaa); }

INLINE void words_store_u8(void *p, void *q, VI x, VI y)
{
    const __m128i bytes = _mm_packus_epi16((__m128i)x, (__m128i)y);

    _mm_storel_epi64(p, bytes);
    _mm_storel_epi64(q, _mm_unpackhi_epi64(bytes, bytes));
}

/* The indices of both vectors are packed into bytes, so one shuffle finds all the low bytes, and one the high. */
typedef struct SixteenTable { __m128i low, high; } SixteenTable;
INLINE __m128i sixteen_bytes(const void *bytes) { return _mm_loadu_si128(bytes); }
INLINE SixteenTable sixteen_load(const Sixteen *table) { return (SixteenTable){sixteen_bytes(table->low), sixteen_bytes(table->high)}; }

INLINE void sixteen_lookup(SixteenTable table, const VI index[2], VI words[2])
{
    const __m128i both = _mm_packus_epi16((__m128i)index[0], (__m128i)index[1]);
    const __m128i low = _mm_shuffle_epi8(table.low, both), high = _mm_shuffle_epi8(table.high, both);

    words[0] = (VI)_mm_unpacklo_epi8(low, high);
    words[1] = (VI)_mm_unpackhi_epi8(low, high);
}

INLINE V gather(const float *table, VI index) { return (V){table[index[0]], table[index[1]], table[index[2]], table[index[3]]}; }

INLINE void lookup(const float *segments, const uint32_t offset[LANES], V c[4])
{
    FOR_UNROLLED (int i = 0; i < LANES; i++)
        c[i] = v_load(segments + offset[i]);
    _MM_TRANSPOSE4_PS(c[0], c[1], c[2], c[3]);
}
/* clang-format on */

#include "engine/kernels/template.h"
#else
const Kernels *hdrtv__kernels_sse41(void)
{
    return NULL;
}
#endif
