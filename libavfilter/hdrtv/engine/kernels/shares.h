/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the subsampled engine's way to the chroma grid, and what its two ways back have in common. */

/* How far a colour moves along the grey curve, of the way from its luma to its largest component. */
#define SHIFT_SHARE 0.4f

typedef uint16_t Words __attribute__((vector_size(sizeof(VI))));

INLINE VI words_set(uint32_t word)
{
    return v_bits(v_set(0)) + word * 0x10001U;
}

INLINE VI words_add(VI a, VI b)
{
    return (VI)((Words)a + (Words)b);
}

INLINE VI luma_words(const void *row, ptrdiff_t i, Storage storage)
{
    if (storage == U16 || storage == U16_PAIRS)
        return vi_load_u16_pairs((const uint16_t *)row + 2 * i);

    const VI pair = vi_load_u8_pairs((const uint8_t *)row + 2 * i);
    return (pair | pair << 8) & 0x00ff00ffU;
}

/* Cb and Cr on the target's grid, less their zero. */
INLINE void read_reduced_chroma(const Samples *s, const Reduction *r, const V down[3], ptrdiff_t i, Storage storage,
                                V chroma[2])
{
    FOR_UNROLLED (int tap = 0; tap < 3; tap++) {
        V in[2];

        if (tap && tap >= r->taps)
            break;
        read_lanes(lane_at(s->row[tap][0], i, storage), &s->codes, storage, &in[0], &in[1]);
        if (storage < U8_PAIRS)
            read_lanes(lane_at(s->row[tap][1], i, storage), &s->codes, storage, &in[1], NULL);
        FOR_UNROLLED (int c = 0; c < 2; c++)
            chroma[c] = v_fma(in[c], down[tap], tap ? chroma[c] : v_set(-s->codes.zero));
    }
}

/* How far a colour moves along the grey curve, in words. */
INLINE VI shift_of(V cb, V cr, V slopes[3][2], const V neutral[2], Decoding decoding)
{
    V shift;

    if (decoding == YCBCR_MATRIX) {
        shift = most((Pixels){cr * slopes[0][1], v_fma(cb, slopes[1][0], cr * slopes[1][1]), cb * slopes[2][0]});
    } else {
        cb -= neutral[0];
        cr -= neutral[1];
        shift = most((Pixels){v_fma(cb, slopes[0][0], cr * slopes[0][1]), v_fma(cb, slopes[1][0], cr * slopes[1][1]),
                              v_fma(cb, slopes[2][0], cr * slopes[2][1])});
    }
    return v_truncate(v_min_bits(v_max_bits(shift, v_set(0)), v_set(1 << LUMA_BITS)));
}

/* For a sum, the mean is rounded to a code, which the table has. For a ratio, the pixels are only added up. */
INLINE VI reduced_luma(VI above, VI below, int centred, LumaForm form)
{
    if (form == LUMA_SUM) {
        const VI rows = words_mean(above, below);

        return (centred ? words_mean(rows, rows >> 16) : rows) & 0xffffU;
    }

    const VI even = (above & 0xffffU) + (below & 0xffffU);
    return centred ? even + (above >> 16) + (below >> 16) : even;
}

INLINE void reduce_as(Samples s, Reduction r, Block *block, Storage storage, Decoding decoding, LumaForm form)
{
    const float(*slope)[2] = r.chroma_slopes, share = SHIFT_SHARE * r.to_words;
    const float per_pixel = form == LUMA_SUM ? 1 : r.centred ? 0.25f : 0.5f;
    const V to_words      = v_set(r.to_words * per_pixel);
    V m[3][4], slopes[3][2], neutral[2], down[3];

    v_set_all(neutral, r.neutral, 2);
    v_set_all(down, r.down, 3);
    FOR_UNROLLED (int c = 0; c < 3; c++) {
        v_set_all(m[c],
                  (const float[]){r.matrix[c][0] * per_pixel, r.matrix[c][1], r.matrix[c][2],
                                  r.matrix[c][3] - r.matrix[c][0] * r.luma_zero},
                  4);
        v_set_all(slopes[c], (const float[]){slope[c][0] * share, slope[c][1] * share}, 2);
    }
    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        const VI luma = reduced_luma(to_codes(luma_words(s.luma[0], i, storage), &s.codes),
                                     to_codes(luma_words(s.luma[1], i, storage), &s.codes), r.centred, form);
        V chroma[2];

        read_reduced_chroma(&s, &r, down, i, storage, chroma);
        put_decoded(block->channel[0] + i, v_from_int(luma), chroma[0], chroma[1], m, decoding);
        if (form == LUMA_SUM) {
            vi_store_u16_pairs(r.shares + 2 * i, luma);
            continue;
        }

        const VI shift = shift_of(chroma[0], chroma[1], slopes, neutral, decoding);
        vi_store_u16_pairs(r.shares + 2 * i, words_firsts(v_truncate(v_from_int(luma) * to_words) + shift, shift));
    }
}

INLINE void reduce(const Samples *s, Reduction r, Block *block, Storage storage, LumaForm form)
{
    if (decoding_of(r.matrix) != YCBCR_MATRIX) {
        reduce_as(*s, r, block, storage, ANY_MATRIX, form);
    } else if (r.centred) {
        reduce_as(*s, r, block, storage, YCBCR_MATRIX, form);
    } else {
        r.centred = 0; /* as a constant */
        reduce_as(*s, r, block, storage, YCBCR_MATRIX, form);
    }
}

#define REDUCE_KERNEL(name, storage)                                               \
    KERNEL void reduce_##name(const Samples *s, const Reduction *r, Block *block)  \
    {                                                                              \
        Samples own = *s;                                                          \
        if (r->form == LUMA_SUM) {                                                 \
            WITH_SHIFT(own, storage, reduce(&own, *r, block, storage, LUMA_SUM))   \
        } else {                                                                   \
            WITH_SHIFT(own, storage, reduce(&own, *r, block, storage, LUMA_RATIO)) \
        }                                                                          \
    }

REDUCE_KERNEL(u8, U8)
REDUCE_KERNEL(u16, U16)
REDUCE_KERNEL(u8_pairs, U8_PAIRS)
REDUCE_KERNEL(u16_pairs, U16_PAIRS)

/* A row's shares, for each pixel: their first words, and their second. */
INLINE void spread_across(const uint16_t *shares, int centred, VI *firsts, VI *seconds)
{
    const VI own = vi_load_u16_pairs(shares), right = words_mean(own, vi_load_u16_pairs(shares + 2));
    const VI even = centred ? words_mean(own, words_mean(own, vi_load_u16_pairs(shares - 2))) : own;
    const VI odd  = centred ? words_mean(own, right) : right;

    *firsts  = words_firsts(even, odd);
    *seconds = words_seconds(even, odd);
}

INLINE VI dither_at(const uint16_t *dither, ptrdiff_t i)
{
    return vi_load_u16_pairs(dither + (LANES < 4 ? 2 * (i & 3) : 0));
}
