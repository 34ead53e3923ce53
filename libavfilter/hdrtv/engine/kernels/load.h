/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: from samples to a block. */

/* Both halves of each lane, without their unused low bits. Stray high bits saturate. */
INLINE VI to_codes(VI words, const Codes *codes)
{
    const uint32_t each = 0x10001U;

    if (!is_unshifted(codes->shift))
        words = vi_shift_right(words, codes->shift) & (0xffffU >> codes->shift) * each;
    return vi_min_words(words, v_bits(v_set(0)) + (uint32_t)codes->max * each);
}

/* second is not touched unless the storage is of pairs. */
INLINE void read_lanes(const void *lane, const Codes *codes, Storage storage, V *first, V *second)
{
    if (storage == U8) {
        *first = v_from_int(vi_load_u8(lane));
    } else if (storage == U16) {
        *first = v_from_int(to_codes(vi_load_u16(lane), codes));
    } else if (storage == U8_PAIRS) {
        const VI pair = vi_load_u8_pairs(lane);
        *first        = v_from_int(pair & 0xffU);
        *second       = v_from_int(pair >> 8);
    } else if (storage == U16_PAIRS) {
        const VI pair = to_codes(vi_load_u16_pairs(lane), codes);
        *first        = v_from_int(pair & 0xffffU);
        *second       = v_from_int(pair >> 16);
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

INLINE Decoding decoding_of(const float (*m)[4])
{
    if (!m)
        return NO_MATRIX;
    return m[0][1] == 0 && m[2][2] == 0 && m[1][0] == m[0][0] && m[2][0] == m[0][0] && m[1][3] == m[0][3] &&
                   m[2][3] == m[0][3]
               ? YCBCR_MATRIX
               : ANY_MATRIX;
}

/* a is in a block's first channel. */
INLINE void put_decoded(float *a, V x, V y, V z, V m[3][4], Decoding decoding)
{
    float *b = a + CHANNEL_SIZE, *c = b + CHANNEL_SIZE;

    if (decoding == YCBCR_MATRIX) {
        const V luma = v_fma(x, m[0][0], m[0][3]);

        v_store(a, v_fma(z, m[0][2], luma));
        v_store(b, v_fma(y, m[1][1], v_fma(z, m[1][2], luma)));
        v_store(c, v_fma(y, m[2][1], luma));
    } else {
        v_store(a, v_weigh(x, y, z, m[0], m[0][3]));
        v_store(b, v_weigh(x, y, z, m[1], m[1][3]));
        v_store(c, v_weigh(x, y, z, m[2], m[2][3]));
    }
}

INLINE void put_loaded(float *a, V x, V m[3][4], Decoding decoding)
{
    if (decoding == NO_MATRIX)
        v_store(a, x);
    else
        put_decoded(a, x, v_load(a + CHANNEL_SIZE), v_load(a + 2 * CHANNEL_SIZE), m, decoding);
}

INLINE void load_as(Samples s, float *even, float *odd, const float (*matrix)[4], Storage storage, Decoding decoding)
{
    V m[3][4] = {0};

    if (decoding != NO_MATRIX)
        matrix_set(m, matrix);
    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        V a, b;

        read_lanes(lane_at(s.row[0][0], i, storage), &s.codes, storage, &a, &b);
        put_loaded(even + i, a - v_set(s.codes.zero), m, decoding);
        put_loaded(odd + i, b - v_set(s.codes.zero), m, decoding);
    }
}

INLINE void load(const Samples *s, float *even, float *odd, const float (*m)[4], Storage storage)
{
    if (!m)
        load_as(*s, even, odd, m, storage, NO_MATRIX);
    else if (decoding_of(m) == YCBCR_MATRIX)
        load_as(*s, even, odd, m, storage, YCBCR_MATRIX);
    else
        load_as(*s, even, odd, m, storage, ANY_MATRIX);
}

/* How rows of chroma become rows of pixels: one for one; or three for two, by any weights or as the usual siting has
 * it. */
typedef enum Filter { ONE_ROW, ANY_WEIGHTS, OWN_AND_SLOPE } Filter;

/* Lanes from i on, filtered down the picture: by output row, then Cb or Cr. Every step is exact. */
INLINE void read_chroma(const Samples *s, V down[2][3], ptrdiff_t i, V chroma[2][2], Storage storage, Filter filter)
{
    const int planes = storage < U8_PAIRS ? 2 : 1, rows = filter == ONE_ROW ? 1 : 2, sample_rows = 2 * rows - 1;
    const V zero = v_set(s->codes.zero);
    V in[3][2];

    FOR_UNROLLED (int r = 0; r < sample_rows; r++) {
        FOR_UNROLLED (int c = 0; c < planes; c++)
            read_lanes(lane_at(s->row[r][c], i, storage), &s->codes, storage, &in[r][c], &in[r][1]);
    }
    FOR_UNROLLED (int r = 0; r < rows; r++) {
        FOR_UNROLLED (int c = 0; c < 2; c++)
            chroma[r][c] = filter == ONE_ROW       ? in[0][c] - zero
                           : filter == ANY_WEIGHTS ? v_weigh(in[0][c], in[1][c], in[2][c], down[r], -zero)
                                                   : v_fma(in[0][c] - in[2][c], down[r][0], in[1][c] - zero);
    }
}

/* A row's chroma for its even and odd pixels, from the lanes here and those that follow. Unless centred, odd is
 * doubled. */
INLINE void widen(V here, V next, V beyond, V across[2][3], int centred, V *even, V *odd)
{
    const V second = v_skip_one(here, next), third = v_skip_two(here, beyond);

    *even = centred ? v_weigh(here, second, third, across[0], v_set(0)) : here;
    *odd  = centred ? v_weigh(here, second, third, across[1], v_set(0)) : here + second;
}

INLINE void upsample_as(Samples s, Upsampling u, Storage storage, Filter filter, int centred, Decoding decoding)
{
    const int rows             = filter == ONE_ROW ? 1 : 2;
    const Storage luma_storage = storage == U8 || storage == U8_PAIRS ? U8_PAIRS : U16_PAIRS;
    V down[2][3], across[2][3], m[2][3][4], here[2][2], next[2][2], beyond[2][2];

    FOR_UNROLLED (int k = 0; k < 2; k++) {
        v_set_all(down[k], u.down[k], 3);
        v_set_all(across[k], u.across[k], 3);
    }
    /* For even and odd pixels. Luma's zero is a power of two or nothing, so its product is exact. */
    FOR_UNROLLED (int k = 0; k < 6; k++) {
        const float *row = u.matrix[k % 3], half = k >= 3 && !centred ? 0.5f : 1;

        v_set_all(m[k / 3][k % 3], (const float[]){row[0], row[1] * half, row[2] * half, row[3] - row[0] * u.luma_zero},
                  4);
    }
    read_chroma(&s, down, 0, here, storage, filter);
    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        read_chroma(&s, down, i + LANES, next, storage, filter);
        read_chroma(&s, down, i + (LANES == 1 && centred ? 2 : LANES), beyond, storage, filter);
        FOR_UNROLLED (int r = 0; r < rows; r++) {
            V even[3], odd[3];

            read_lanes(lane_at(s.luma[r], i, luma_storage), &s.codes, luma_storage, &even[0], &odd[0]);
            FOR_UNROLLED (int c = 0; c < 2; c++) {
                widen(here[r][c], next[r][c], beyond[r][c], across, centred, &even[1 + c], &odd[1 + c]);
                here[r][c] = next[r][c];
            }
            put_decoded(u.out[r] + i, even[0], even[1], even[2], m[0], decoding);
            put_decoded(u.out[r] + i + u.odd, odd[0], odd[1], odd[2], m[1], decoding);
        }
    }
}

INLINE void upsample_rows(const Samples *s, const Upsampling *u, Storage storage, Filter filter)
{
    if (u->centred)
        upsample_as(*s, *u, storage, filter, 1, ANY_MATRIX);
    else if (decoding_of(u->matrix) == YCBCR_MATRIX)
        upsample_as(*s, *u, storage, filter, 0, YCBCR_MATRIX);
    else
        upsample_as(*s, *u, storage, filter, 0, ANY_MATRIX);
}

INLINE int is_own_and_slope(const float *weights)
{
    return weights[1] == 1 && weights[2] == -weights[0];
}

INLINE void upsample(const Samples *s, const Upsampling *u, Storage storage)
{
    if (u->rows == 1)
        upsample_rows(s, u, storage, ONE_ROW);
    else if (is_own_and_slope(u->down[0]) && is_own_and_slope(u->down[1]) && !u->centred &&
             decoding_of(u->matrix) == YCBCR_MATRIX)
        upsample_as(*s, *u, storage, OWN_AND_SLOPE, 0, YCBCR_MATRIX);
    else
        upsample_rows(s, u, storage, ANY_WEIGHTS);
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

LOAD_KERNEL(u8_pairs, U8_PAIRS)
LOAD_KERNEL(u16_pairs, U16_PAIRS)
LOAD_KERNEL(f16_pairs, F16_PAIRS)
LOAD_KERNEL(f32_pairs, F32_PAIRS)
UPSAMPLE_KERNEL(u8, U8)
UPSAMPLE_KERNEL(u16, U16)
UPSAMPLE_KERNEL(u8_pairs, U8_PAIRS)
UPSAMPLE_KERNEL(u16_pairs, U16_PAIRS)
