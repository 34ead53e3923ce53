/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The primitives of plain.h on NEON. */
#include "engine/kernels/kernels.h"

#ifdef __aarch64__
#include <arm_neon.h>
#include <stddef.h>
#include <string.h>

#define RUNS_HERE      1
#define KERNELS_GETTER hdrtv__kernels_neon
#define KERNEL         static
#define INLINE         static inline __attribute__((always_inline))
#define LANES          4
#define WINDOW         0

typedef float32x4_t V;
typedef uint32x4_t VI;

/* clang-format off */
INLINE V v_set(float x) { return vdupq_n_f32(x); }
INLINE V v_load(const float *p) { return vld1q_f32(p); }
INLINE void v_store(float *p, V x) { vst1q_f32(p, x); }
INLINE V v_select_less(V a, V b, V if_less, V otherwise) { return vbslq_f32(vcltq_f32(a, b), if_less, otherwise); }

/* Not FMIN and FMAX, which order the two zeros. */
INLINE V v_min(V a, V b) { return v_select_less(a, b, a, b); }
INLINE V v_max(V a, V b) { return v_select_less(b, a, a, b); }

INLINE V v_min_bits(V a, V b) { return (V)vminq_s32((int32x4_t)a, (int32x4_t)b); }
INLINE V v_max_bits(V a, V b) { return (V)vmaxq_s32((int32x4_t)a, (int32x4_t)b); }
INLINE V v_sqrt(V x) { return vsqrtq_f32(x); }
INLINE V v_fma(V a, V b, V c) { return vfmaq_f32(c, a, b); }
INLINE V v_abs_min(V x, V limit) { return vminnmq_f32(vabsq_f32(x), limit); }
INLINE V v_from_int(VI x) { return vcvtq_f32_u32(x); }
INLINE VI v_truncate(V x) { return vcvtq_u32_f32(x); }
INLINE V v_fraction(V x, VI whole) { return x - v_from_int(whole); }
INLINE V v_skip_one(V a, V b) { return vextq_f32(a, b, 1); }
INLINE V v_skip_two(V a, V b) { return vextq_f32(a, b, 2); }
INLINE Bytes bytes_pick(Bytes from, Bytes index) { return (Bytes)vqtbl1q_u8((uint8x16_t)from, (uint8x16_t)index); }
INLINE int v_any_less(V a, V b) { return vmaxvq_u32(vcltq_f32(a, b)) != 0; }
INLINE VI vi_count_less(VI count, V a, V b) { return count - vcltq_f32(a, b); }
INLINE VI v_bits(V x) { return vreinterpretq_u32_f32(x); }
INLINE V v_from_bits(VI x) { return vreinterpretq_f32_u32(x); }
INLINE V v_mirror(V value, V sign) { return v_from_bits(v_bits(value) ^ (v_bits(sign) & 0x80000000U)); }
INLINE VI vi_min_words(VI a, VI b) { return (VI)vminq_u16((uint16x8_t)a, (uint16x8_t)b); }
INLINE VI vi_max(VI a, VI b) { return vmaxq_u32(a, b); }
INLINE int vi_any_bits(VI x, int bits) { return vmaxvq_u32(x & (uint32_t)bits) != 0; }
INLINE VI vi_shift_left(VI x, uint32_t bits) { return vshlq_u32(x, vdupq_n_s32((int32_t)bits)); }
INLINE VI vi_shift_right(VI x, uint32_t bits) { return vshlq_u32(x, vdupq_n_s32(-(int32_t)bits)); }

INLINE VI vi_load_u16(const uint16_t *p) { return vmovl_u16(vld1_u16(p)); }
INLINE VI vi_load_u8_pairs(const uint8_t *p) { return vmovl_u16(vreinterpret_u16_u8(vld1_u8(p))); }
INLINE VI vi_load_u16_pairs(const uint16_t *p) { return vreinterpretq_u32_u16(vld1q_u16(p)); }

INLINE void vi_store_u8_pairs(uint8_t *p, VI x) { vst1_u8(p, vreinterpret_u8_u16(vmovn_u32(x))); }
INLINE void vi_store_u16_pairs(uint16_t *p, VI x) { vst1q_u16(p, vreinterpretq_u16_u32(x)); }

INLINE VI vi_load_u8(const uint8_t *p)
{
    uint32_t bytes;

    memcpy(&bytes, p, sizeof(bytes));
    return vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(bytes))));
}

INLINE void vi_store_u8(uint8_t *p, uint8_t *q, VI x, VI y)
{
    const uint32x2_t bytes = vreinterpret_u32_u8(vmovn_u16(vuzp1q_u16((uint16x8_t)x, (uint16x8_t)y)));

    memcpy(p, &(uint32_t){bytes[0]}, sizeof(uint32_t));
    memcpy(q, &(uint32_t){bytes[1]}, sizeof(uint32_t));
}

INLINE void vi_store_u16(uint16_t *p, uint16_t *q, VI x, VI y)
{
    vst1_u16(p, vmovn_u32(x));
    vst1_u16(q, vmovn_u32(y));
}

INLINE void v_load_pairs(const float *p, V *first, V *second)
{
    const float32x4x2_t pairs = vld2q_f32(p);

    *first  = pairs.val[0];
    *second = pairs.val[1];
}

INLINE void v_store_pairs(float *p, V first, V second)
{
    const float32x4x2_t pairs = {{first, second}};

    vst2q_f32(p, pairs);
}

typedef uint8x16x2_t Eight;
typedef uint8x16_t EighthIndex;
INLINE Eight eight_load(const float *p) { return (Eight){{(uint8x16_t)v_load(p), (uint8x16_t)v_load(p + 4)}}; }
INLINE EighthIndex eighth_index(VI x) { return (uint8x16_t)vmlaq_n_u32(vdupq_n_u32(0x03020100), x & 7, 0x04040404); }
INLINE V eight_lookup(Eight table, EighthIndex index) { return (V)vqtbl2q_u8(table, index); }

INLINE VI words_excess(VI a, VI b) { return (VI)vqsubq_u16((uint16x8_t)a, (uint16x8_t)b); }
INLINE VI words_mean(VI a, VI b) { return (VI)vrhaddq_u16((uint16x8_t)a, (uint16x8_t)b); }
INLINE VI words_scale(VI a, VI b) { return (VI)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b); }
INLINE VI words_firsts(VI a, VI b) { return (VI)vtrn1q_u16((uint16x8_t)a, (uint16x8_t)b); }
INLINE VI words_seconds(VI a, VI b) { return (VI)vtrn2q_u16((uint16x8_t)a, (uint16x8_t)b); }

INLINE void words_store_u8(uint8_t *p, uint8_t *q, VI x, VI y)
{
    vst1_u8(p, vqmovun_s16((int16x8_t)x));
    vst1_u8(q, vqmovun_s16((int16x8_t)y));
}

typedef uint8x16x2_t SixteenTable;
INLINE SixteenTable sixteen_load(const Sixteen *table) { return vld1q_u8_x2((const uint8_t *)table->words); }

INLINE void sixteen_lookup(SixteenTable table, const VI index[2], VI words[2])
{
    FOR_UNROLLED (int i = 0; i < 2; i++)
        words[i] = (VI)vqtbl2q_u8(table, (uint8x16_t)vmlaq_n_u16(vdupq_n_u16(0x0100), (uint16x8_t)index[i], 0x0202));
}

/* Loads each lane's segment and transposes. */
INLINE void lookup(const float *segments, const uint32_t offset[LANES], V c[4])
{
    const V row0 = v_load(segments + offset[0]), row1 = v_load(segments + offset[1]);
    const V row2 = v_load(segments + offset[2]), row3 = v_load(segments + offset[3]);
    const V low02 = vzip1q_f32(row0, row2), high02 = vzip2q_f32(row0, row2);
    const V low13 = vzip1q_f32(row1, row3), high13 = vzip2q_f32(row1, row3);

    c[0] = vzip1q_f32(low02, low13);
    c[1] = vzip2q_f32(low02, low13);
    c[2] = vzip1q_f32(high02, high13);
    c[3] = vzip2q_f32(high02, high13);
}
/* clang-format on */

#include "engine/kernels/template.h"
#else
const Kernels *hdrtv__kernels_neon(void)
{
    return NULL;
}
#endif
