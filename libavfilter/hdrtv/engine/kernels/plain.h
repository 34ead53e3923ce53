/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The primitives in plain C, but for v_fma(). With one lane, they define what each instruction set's must do. */
#include <math.h>
#include <stddef.h>
#include <string.h>

#include "engine/kernels/kernels.h"

#define RUNS_HERE 1
#define KERNEL    static
#define INLINE    static inline __attribute__((always_inline))
#define LANES     1
#define WINDOW    0

typedef float V;
typedef uint32_t VI;

/* clang-format off */
INLINE V v_set(float x) { return x; }
INLINE V v_load(const float *p) { return *p; }
INLINE void v_store(float *p, V x) { *p = x; }

/* Both give b if the two are equal or unordered. */
INLINE V v_min(V a, V b) { return a < b ? a : b; }
INLINE V v_max(V a, V b) { return a > b ? a : b; }

INLINE V v_sqrt(V x) { return sqrtf(x); }

/* x is never NaN. */
INLINE V v_abs_min(V x, V limit) { return v_min(fabsf(x), limit); }
INLINE V v_select_less(V a, V b, V if_less, V otherwise) { return a < b ? if_less : otherwise; }

/* Whether it is so in any lane. */
INLINE int v_any_less(V a, V b) { return a < b; }

INLINE VI vi_count_less(VI count, V a, V b) { return count + (a < b); }

/* Of each half of a lane. */
INLINE VI vi_min_words(VI a, VI b)
{
    return (a >> 16 < b >> 16 ? a : b) >> 16 << 16 | (uint16_t)((uint16_t)a < (uint16_t)b ? a : b);
}

/* For values from 0 to 2^31. whole is the truncated x. */
INLINE V v_from_int(VI x) { return (float)(int32_t)x; }
INLINE VI v_truncate(V x) { return (VI)(int32_t)x; }
INLINE V v_fraction(V x, VI whole) { return x - v_from_int(whole); }

INLINE VI v_bits(V x) { return (union { V value; VI bits; }){.value = x}.bits; }
INLINE V v_from_bits(VI x) { return (union { V value; VI bits; }){.bits = x}.value; }

/* Of the bits as signed integers, which is quicker. They are the minimum and maximum unless both values are negative. */
INLINE V v_min_bits(V a, V b) { return (int32_t)v_bits(a) < (int32_t)v_bits(b) ? a : b; }
INLINE V v_max_bits(V a, V b) { return (int32_t)v_bits(a) > (int32_t)v_bits(b) ? a : b; }

/* Negates value where sign is negative. */
INLINE V v_mirror(V value, V sign) { return v_from_bits(v_bits(value) ^ (v_bits(sign) & 0x80000000U)); }

INLINE VI vi_max(VI a, VI b) { return a > b ? a : b; }
INLINE int vi_any_bits(VI x, int bits) { return (x & (VI)bits) != 0; }
INLINE VI vi_shift_left(VI x, uint32_t bits) { return x << bits; }
INLINE VI vi_shift_right(VI x, uint32_t bits) { return x >> bits; }


/* Of two neighbouring samples, the first is in the low bits. */
INLINE VI vi_load_u8(const uint8_t *p) { return *p; }
INLINE VI vi_load_u16(const uint16_t *p) { return *p; }
INLINE VI vi_load_u8_pairs(const uint8_t *p) { return p[0] | (VI)p[1] << 8; }
INLINE VI vi_load_u16_pairs(const uint16_t *p) { return p[0] | (VI)p[1] << 16; }

INLINE void vi_store_u8(uint8_t *p, uint8_t *q, VI x, VI y)
{
    *p = (uint8_t)x;
    *q = (uint8_t)y;
}

INLINE void vi_store_u16(uint16_t *p, uint16_t *q, VI x, VI y)
{
    *p = (uint16_t)x;
    *q = (uint16_t)y;
}

INLINE void vi_store_u8_pairs(uint8_t *p, VI x)
{
    p[0] = (uint8_t)x;
    p[1] = (uint8_t)(x >> 8);
}

INLINE void vi_store_u16_pairs(uint16_t *p, VI x)
{
    p[0] = (uint16_t)x;
    p[1] = (uint16_t)(x >> 16);
}

INLINE void v_load_pairs(const float *p, V *first, V *second)
{
    *first  = p[0];
    *second = p[1];
}

INLINE void v_store_pairs(float *p, V first, V second)
{
    p[0] = first;
    p[1] = second;
}

/* The lanes that start one, or two, further along a and then b. With one lane, the caller passes that lane as b. */
INLINE V v_skip_one(V a, V b) { return (void)a, b; }
INLINE V v_skip_two(V a, V b) { return (void)a, b; }

/* Each index is below 16, or is NO_BYTE, which gives 0. */
INLINE Bytes bytes_pick(Bytes from, Bytes index)
{
    for (int i = 0; i < 16; i++)
        index[i] = index[i] == NO_BYTE ? 0 : from[index[i]];
    return index;
}

/* A table of eight, which is repeated in memory for vectors that hold more. Its index counts modulo 8. */
typedef const float *Eight;
typedef VI EighthIndex;
INLINE Eight eight_load(const float *p) { return p; }
INLINE EighthIndex eighth_index(VI x) { return x & 7; }
INLINE V eight_lookup(Eight table, EighthIndex index) { return table[index]; }

/* These act on each half of a lane. The first is a - b or 0; the second rounds up. */
#define EACH_WORD(f, a, b) ((uint16_t)f((a) & 0xffff, (b) & 0xffff) | (VI)f((a) >> 16, (b) >> 16) << 16)
INLINE VI word_excess(VI a, VI b) { return a > b ? a - b : 0; }
INLINE VI word_mean(VI a, VI b) { return (a + b + 1) >> 1; }
INLINE VI words_excess(VI a, VI b) { return EACH_WORD(word_excess, a, b); }
INLINE VI words_mean(VI a, VI b) { return EACH_WORD(word_mean, a, b); }

/* The signed product over 32768, rounded. b is not negative. */
INLINE VI word_scale(VI a, VI b) { return (VI)((int16_t)a * (int16_t)b + 0x4000) >> 15; }
INLINE VI words_scale(VI a, VI b) { return EACH_WORD(word_scale, a, b); }

/* A lane of the first halves of a and b; and of the second. */
INLINE VI words_firsts(VI a, VI b) { return (a & 0xffff) | b << 16; }
INLINE VI words_seconds(VI a, VI b) { return a >> 16 | (b & 0xffff0000U); }

/* Signed words, saturated. The two may be the same place, for the same values. */
INLINE void words_store_u8(uint8_t *p, uint8_t *q, VI x, VI y)
{
    for (int i = 0; i < 2; i++) {
        p[i] = (uint8_t)hdrtv__clamp_int((int16_t)(x >> 16 * i), 0, 255);
        q[i] = (uint8_t)hdrtv__clamp_int((int16_t)(y >> 16 * i), 0, 255);
    }
}

/* Each half of an index is below 16. Two vectors go at once, as byte shuffles then do half the work. */
typedef const uint16_t *SixteenTable;
INLINE SixteenTable sixteen_load(const Sixteen *table) { return table->words; }

INLINE void sixteen_lookup(SixteenTable table, const VI index[2], VI words[2])
{
    FOR_UNROLLED (int i = 0; i < 2; i++)
        words[i] = table[index[i] & 0xffff] | (VI)table[index[i] >> 16] << 16;
}

/* The four coefficients at each lane's offset. */
INLINE void lookup(const float *segments, const uint32_t offset[LANES], V c[4])
{
    memcpy(c, segments + offset[0], 4 * sizeof(float));
}
/* clang-format on */
