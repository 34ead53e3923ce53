/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: from a block to samples, and the filter that comes before that. */

/* One of a lane's two values. */
typedef struct Packer {
    V weights[3];
    V offset[LANES < 8 ? 8 / LANES : 1];
} Packer;

INLINE Packer packer(const float *weights, float scale, const float *rounding, const Codes *codes, Storage storage)
{
    Packer p;

    FOR_UNROLLED (int c = 0; c < 3; c++)
        p.weights[c] = v_set(weights[c] * scale);
    FOR_UNROLLED (int i = 0; i < 8; i += LANES)
        p.offset[i / LANES] = v_set(weights[3] + codes->zero) + (storage < F16_PAIRS ? v_load(rounding + i) : v_set(0));
    return p;
}

INLINE V packed(const Packer *p, Pixels x, ptrdiff_t i)
{
    return v_weigh(x.a, x.b, x.c, p->weights, p->offset[LANES < 8 ? (i & 7) / LANES : 0]);
}

INLINE Pixels pixels_add(Pixels p, Pixels q)
{
    return (Pixels){p.a + q.a, p.b + q.b, p.c + q.c};
}

INLINE VI to_code(V x, const Codes *codes, int clamps)
{
    return v_truncate(clamps ? v_min_bits(v_max_bits(x, v_set(codes->min)), v_set(codes->max)) : x);
}

INLINE void store_as(Samples s, Packing p, Storage storage, int merges, int clamps)
{
    const Packer first  = packer(p.first_weights, merges ? 0.5f : 1, p.rounding->first, &s.codes, storage);
    const Packer second = packer(p.second_weights, merges ? 0.5f : 1, p.rounding->second, &s.codes, storage);

    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        const Pixels x =
            merges ? pixels_add(pixels_at(p.first + i), pixels_at(p.first + p.below + i)) : pixels_at(p.first + i);
        const V a  = packed(&first, x, i),
                b  = packed(&second, merges || storage < U8_PAIRS ? x : pixels_at(p.second + i), i);
        void *lane = lane_at(s.row[0][0], i, storage);

        if (storage == F32_PAIRS) {
            v_store_pairs(lane, a, b);
            continue;
        }

        const VI low  = storage == F16_PAIRS ? to_half(a) : to_code(a, &s.codes, clamps);
        const VI high = storage == F16_PAIRS ? to_half(b) : to_code(b, &s.codes, clamps);
        if (storage == U8) {
            vi_store_u8(lane, lane_at(s.row[0][1], i, storage), low, high);
        } else if (storage == U16) {
            vi_store_u16(lane, lane_at(s.row[0][1], i, storage), raised(low, &s.codes), raised(high, &s.codes));
        } else if (storage == U8_PAIRS) {
            vi_store_u8_pairs(lane, low | high << 8);
        } else {
            vi_store_u16_pairs(lane, raised(low | high << 16, &s.codes));
        }
    }
}

INLINE void store(const Samples *s, const Packing *p, Storage storage)
{
    const int merges = storage < F16_PAIRS && p->below;

    if (storage < F16_PAIRS && p->stays_inside && merges)
        store_as(*s, *p, storage, 1, 0);
    else if (storage < F16_PAIRS && p->stays_inside)
        store_as(*s, *p, storage, 0, 0);
    else if (merges)
        store_as(*s, *p, storage, 1, 1);
    else
        store_as(*s, *p, storage, 0, 1);
}

#define STORE_KERNEL(name, storage)                              \
    KERNEL void store_##name(const Samples *s, const Packing *p) \
    {                                                            \
        Samples own = *s;                                        \
        WITH_SHIFT(own, storage, store(&own, p, storage))        \
    }

STORE_KERNEL(u8, U8)
STORE_KERNEL(u16, U16)
STORE_KERNEL(u8_pairs, U8_PAIRS)
STORE_KERNEL(u16_pairs, U16_PAIRS)
STORE_KERNEL(f16_pairs, F16_PAIRS)
STORE_KERNEL(f32_pairs, F32_PAIRS)

INLINE void mix_taps(float *sum, Mix m, int count, int taps)
{
    for (int i = 0; i < count; i += LANES) {
        V total = v_fma(v_load(m.source[1] + i), v_set(m.weight[1]), v_load(m.source[0] + i) * v_set(m.weight[0]));

        if (taps > 2)
            total = v_fma(v_load(m.source[2] + i), v_set(m.weight[2]), total);
        v_store(sum + i, total);
    }
}

KERNEL void mix(float *sum, const Mix *m, int count)
{
    if (m->taps == 2)
        mix_taps(sum, *m, count, 2);
    else
        mix_taps(sum, *m, count, 3);
}
