/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: from a block to samples, and the filter that comes before that. */

/* One of a lane's two values. */
typedef struct Packer {
    const float *source;
    V weights[3];
    V offset[LANES < 8 ? 8 / LANES : 1];
} Packer;

INLINE Packer packer(const float *source, const float *weights, const float *rounding, const Codes *codes,
                     Storage storage)
{
    Packer p = {.source = source};

    v_set_all(p.weights, weights, 3);
    FOR_UNROLLED (int i = 0; i < 8; i += LANES)
        p.offset[i / LANES] = v_set(weights[3] + codes->zero) + (storage < F16_PAIRS ? v_load(rounding + i) : v_set(0));
    return p;
}

INLINE V packed(const Packer *p, ptrdiff_t i)
{
    const float *a = p->source + i, *b = a + CHANNEL_SIZE, *c = b + CHANNEL_SIZE;

    return v_weigh(v_load(a), v_load(b), v_load(c), p->weights, p->offset[LANES < 8 ? (i & 7) / LANES : 0]);
}

INLINE VI to_code(V x, const Codes *codes)
{
    return v_truncate(v_clamp(x, v_set(codes->min), v_set(codes->max)));
}

INLINE void store(Samples s, const Packing *p, Storage storage)
{
    const Packer first  = packer(p->first, p->first_weights, p->rounding->first, &s.codes, storage);
    const Packer second = packer(p->second, p->second_weights, p->rounding->second, &s.codes, storage);

    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        const V a = packed(&first, i), b = storage < U8_PAIRS ? a : packed(&second, i);
        void *lane = lane_at(s.row[0][0], i, storage);

        if (storage == U8)
            vi_store_u8(lane, to_code(a, &s.codes));
        else if (storage == U16)
            vi_store_u16(lane, raised(to_code(a, &s.codes), &s.codes));
        else if (storage == U8_PAIRS)
            vi_store_u8_pairs(lane, to_code(a, &s.codes) | to_code(b, &s.codes) << 8);
        else if (storage == U16_PAIRS)
            vi_store_u16_pairs(lane, raised(to_code(a, &s.codes) | to_code(b, &s.codes) << 16, &s.codes));
        else if (storage == F16_PAIRS)
            vi_store_u16_pairs(lane, to_half(a) | to_half(b) << 16);
        else
            v_store_pairs(lane, a, b);
    }
}

#define STORE_KERNEL(name, storage)                              \
    KERNEL void store_##name(const Samples *s, const Packing *p) \
    {                                                            \
        Samples own = *s;                                        \
        WITH_SHIFT(own, storage, store(own, p, storage))         \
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
