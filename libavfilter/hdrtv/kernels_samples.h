/* Part of kernels_template.h: loading, mixing and storing samples. */

#define HALF_MAX          65504.0f
#define HALF_SMALLEST     0x1p-14f     /* of the normal numbers */
#define HALF_EXPONENT_GAP (112U << 23) /* between the two formats' biases */

INLINE V from_float(V x)
{
    /* The comparison is false for NaN alone. */
    return v_select_less(v_set(-1), v_abs(x), v_clamp(x, v_set(-LARGEST_FLOAT), v_set(LARGEST_FLOAT)), v_set(0));
}

INLINE V from_half(VI half)
{
    const V normal    = v_from_bits(((half & 0x7fffU) << 13) + HALF_EXPONENT_GAP);
    const V magnitude = v_select_less(normal, v_set(HALF_SMALLEST), normal + normal - v_set(HALF_SMALLEST), normal);

    /* Infinity has come to 65536, and NaN to more. */
    return v_mirror(v_select_less(v_set(65536), magnitude, v_set(0), magnitude), v_from_bits(half << 16));
}

/* Rounds to nearest, ties to even. */
INLINE VI to_half(V x)
{
    const V magnitude  = v_min(v_abs(x), v_set(HALF_MAX));
    const VI bits      = v_bits(magnitude);
    const VI normal    = (bits - HALF_EXPONENT_GAP + 0xfffU + ((bits >> 13) & 1U)) >> 13;
    const VI subnormal = v_bits(magnitude + v_set(0.5f)) - v_bits(v_set(0.5f));
    const V either     = v_select_less(magnitude, v_set(HALF_SMALLEST), v_from_bits(subnormal), v_from_bits(normal));

    return v_bits(either) | ((v_bits(x) >> 16) & 0x8000U);
}

INLINE ptrdiff_t lane_bytes(Storage storage)
{
    return storage == U8 ? 1 : storage <= U8_PAIRS ? 2 : storage <= F16_PAIRS ? 4 : 8;
}

INLINE void *lane_at(void *row, ptrdiff_t i, Storage storage)
{
    return (uint8_t *)row + i * lane_bytes(storage);
}

/* Only P010 and its kin have a shift. The others get loops of their own, in which it is a constant 0. */
#define WITH_SHIFT(samples, storage, call)                                       \
    if (((storage) == U16 || (storage) == U16_PAIRS) && (samples).codes.shift) { \
        call;                                                                    \
    } else {                                                                     \
        (samples).codes.shift = 0;                                               \
        call;                                                                    \
    }

INLINE int is_unshifted(uint32_t shift)
{
    return __builtin_constant_p(shift) && !shift;
}

INLINE VI lowered(VI words, const Codes *codes)
{
    return is_unshifted(codes->shift) ? words : vi_shift_right(words, codes->shift);
}

INLINE VI raised(VI words, const Codes *codes)
{
    return is_unshifted(codes->shift) ? words : vi_shift_left(words, codes->shift);
}

/* Stray high bits saturate. */
INLINE V from_code(VI code, const Codes *codes)
{
    return v_min(v_from_int(code), v_set(codes->max));
}

/* second is not touched unless the storage is of pairs. */
INLINE void read_lanes(const void *lane, const Codes *codes, Storage storage, V *first, V *second)
{
    if (storage == U8) {
        *first = v_from_int(vi_load_u8(lane));
    } else if (storage == U16) {
        *first = from_code(lowered(vi_load_u16(lane), codes), codes);
    } else if (storage == U8_PAIRS) {
        const VI pair = vi_load_u8_pairs(lane);
        *first        = v_from_int(pair & 0xffU);
        *second       = v_from_int(pair >> 8);
    } else if (storage == U16_PAIRS) {
        const VI pair = lowered(vi_load_u16_pairs(lane), codes);
        *first        = from_code(pair & (0xffffU >> codes->shift), codes);
        *second       = from_code(pair >> 16, codes);
    } else if (storage == F16_PAIRS) {
        const VI pair = vi_load_u16_pairs(lane);
        *first        = from_half(pair);
        *second       = from_half(pair >> 16);
    } else {
        v_load_pairs(lane, first, second);
        *first  = from_float(*first);
        *second = from_float(*second);
    }
}

typedef enum Decoding { NO_MATRIX, ANY_MATRIX, YCBCR_MATRIX } Decoding;

INLINE void put_decoded(float *a, V x, V m[3][4], Decoding decoding)
{
    float *b = a + CHANNEL_SIZE, *c = b + CHANNEL_SIZE;

    if (decoding == NO_MATRIX) {
        v_store(a, x);
        return;
    }
    const V y = v_load(b), z = v_load(c), luma = v_fma(x, m[0][0], m[0][3]);
    if (decoding == YCBCR_MATRIX) {
        v_store(a, v_fma(z, m[0][2], luma));
        v_store(b, v_fma(y, m[1][1], v_fma(z, m[1][2], luma)));
        v_store(c, v_fma(y, m[2][1], luma));
    } else {
        v_store(a, v_weigh(x, y, z, m[0], m[0][3]));
        v_store(b, v_weigh(x, y, z, m[1], m[1][3]));
        v_store(c, v_weigh(x, y, z, m[2], m[2][3]));
    }
}

INLINE void load_as(Samples s, float *even, float *odd, const float (*matrix)[4], Storage storage, Decoding decoding)
{
    V m[3][4];

    FOR_UNROLLED (int row = 0; row < 3; row++)
        v_set_all(m[row], decoding == NO_MATRIX ? (const float[4]){0} : matrix[row], 4);
    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        V a, b;

        read_lanes(lane_at(s.row[0][0], i, storage), &s.codes, storage, &a, &b);
        put_decoded(even + i, a - v_set(s.codes.zero), m, decoding);
        put_decoded(odd + i, b - v_set(s.codes.zero), m, decoding);
    }
}

INLINE void load(const Samples *s, float *even, float *odd, const float (*m)[4], Storage storage)
{
    if (!m)
        load_as(*s, even, odd, m, storage, NO_MATRIX);
    else if (m[0][1] == 0 && m[2][2] == 0 && m[1][0] == m[0][0] && m[2][0] == m[0][0] && m[1][3] == m[0][3] &&
             m[2][3] == m[0][3])
        load_as(*s, even, odd, m, storage, YCBCR_MATRIX);
    else
        load_as(*s, even, odd, m, storage, ANY_MATRIX);
}

/* Lanes from i on, filtered down the picture: by output row, then Cb or Cr. */
INLINE void read_chroma(const Samples *s, V down[2][3], ptrdiff_t i, V chroma[2][2], Storage storage, int rows)
{
    const int sample_rows = 2 * rows - 1, planes = storage < U8_PAIRS ? 2 : 1;
    V in[3][2];

    FOR_UNROLLED (int r = 0; r < sample_rows; r++) {
        FOR_UNROLLED (int c = 0; c < planes; c++)
            read_lanes(lane_at(s->row[r][c], i, storage), &s->codes, storage, &in[r][c], &in[r][1]);
    }
    FOR_UNROLLED (int r = 0; r < rows; r++) {
        FOR_UNROLLED (int c = 0; c < 2; c++)
            chroma[r][c] = rows == 1 ? in[0][c] - v_set(s->codes.zero)
                                     : v_weigh(in[0][c], in[1][c], in[2][c], down[r], v_set(-s->codes.zero));
    }
}

INLINE void upsample_as(Samples s, Upsampling u, Storage storage, int rows, int centred)
{
    V down[2][3], across[2][3], here[2][2], next[2][2];

    FOR_UNROLLED (int k = 0; k < 2; k++) {
        v_set_all(down[k], u.down[k], 3);
        v_set_all(across[k], u.across[k], 3);
    }
    read_chroma(&s, down, 0, here, storage, rows);
    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        V beyond[2][2];

        read_chroma(&s, down, i + LANES, next, storage, rows);
        if (LANES == 1 && centred)
            read_chroma(&s, down, i + 2, beyond, storage, rows);
        FOR_UNROLLED (int k = 0; k < 2 * rows; k++) {
            const int r = k / 2, c = k % 2;
            float *even = u.out[r] + (ptrdiff_t)c * CHANNEL_SIZE + i;
            const V a = here[r][c], b = v_skip_one(a, next[r][c]);

            if (centred) {
                const V third = v_skip_two(a, LANES == 1 ? beyond[r][c] : next[r][c]);
                v_store(even, v_weigh(a, b, third, across[0], v_set(0)));
                v_store(even + u.odd, v_weigh(a, b, third, across[1], v_set(0)));
            } else {
                v_store(even, a);
                v_store(even + u.odd, (a + b) * v_set(0.5f));
            }
            here[r][c] = next[r][c];
        }
    }
}

INLINE void upsample(const Samples *s, const Upsampling *u, Storage storage)
{
    if (u->rows == 2 && !u->centred)
        upsample_as(*s, *u, storage, 2, 0);
    else if (u->rows == 2)
        upsample_as(*s, *u, storage, 2, 1);
    else if (!u->centred)
        upsample_as(*s, *u, storage, 1, 0);
    else
        upsample_as(*s, *u, storage, 1, 1);
}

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

#define LOAD_KERNEL(name, storage)                                                         \
    KERNEL void load_##name(const Samples *s, float *even, float *odd, const float(*m)[4]) \
    {                                                                                      \
        Samples own = *s;                                                                  \
        WITH_SHIFT(own, storage, load(&own, even, odd, m, storage))                        \
    }
#define UPSAMPLE_KERNEL(name, storage)                                 \
    KERNEL void upsample_##name(const Samples *s, const Upsampling *u) \
    {                                                                  \
        Samples own = *s;                                              \
        WITH_SHIFT(own, storage, upsample(&own, u, storage))           \
    }
#define STORE_KERNEL(name, storage)                              \
    KERNEL void store_##name(const Samples *s, const Packing *p) \
    {                                                            \
        Samples own = *s;                                        \
        WITH_SHIFT(own, storage, store(own, p, storage))         \
    }

LOAD_KERNEL(u8_pairs, U8_PAIRS)
LOAD_KERNEL(u16_pairs, U16_PAIRS)
LOAD_KERNEL(f16_pairs, F16_PAIRS)
LOAD_KERNEL(f32_pairs, F32_PAIRS)
UPSAMPLE_KERNEL(u8, U8)
UPSAMPLE_KERNEL(u16, U16)
UPSAMPLE_KERNEL(u8_pairs, U8_PAIRS)
UPSAMPLE_KERNEL(u16_pairs, U16_PAIRS)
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
