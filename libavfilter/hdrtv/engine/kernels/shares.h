/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the subsampled engine's work before and after the program. */

/* How far a colour moves along the grey curve, of the way from its luma to its largest component. */
#define SHIFT_SHARE 0.4f

/* In output codes: a grey that the curve gives this nearly gets a ratio of exactly 1, so that its ramps only rise. */
#define GREY_SNAP 0.75f

typedef int32_t SignedLanes __attribute__((vector_size(sizeof(VI))));
typedef uint16_t Words __attribute__((vector_size(sizeof(VI))));

INLINE VI words_set(uint32_t word)
{
    return v_bits(v_set(0)) + word * 0x10001U;
}

INLINE VI words_add(VI a, VI b)
{
    return (VI)((Words)a + (Words)b);
}

/* Shares in a pass. Each kernel makes several short ones, as one long chain of steps would wait on itself. */
#define PASS (16 * GROUP)

/* Where luma lies on the grey curve. */
typedef struct GreyScale {
    VI black, span, factor;
} GreyScale;

INLINE GreyScale grey_scale(const GreyCurve *grey)
{
    return (GreyScale){words_set(grey->black), words_set(grey->span), words_set(grey->factor)};
}

INLINE VI grey_place(const GreyScale *k, VI luma)
{
    return (VI)((Words)vi_min_words(words_excess(luma, k->black), k->span) * (Words)k->factor);
}

typedef struct GreyTables {
    SixteenTable power[3];
} GreyTables;

INLINE GreyTables grey_tables(const GreyCurve *grey)
{
    return (GreyTables){
        {sixteen_load(grey->coefficients), sixteen_load(grey->coefficients + 1), sixteen_load(grey->coefficients + 2)}};
}

INLINE void look_up_greys(const GreyTables *tables, const VI places[2], VI greys[2])
{
    const VI piece[2] = {(VI)((Words)places[0] >> 12), (VI)((Words)places[1] >> 12)};
    const VI t[2]     = {(VI)((Words)places[0] << 4 >> 1), (VI)((Words)places[1] << 4 >> 1)};
    VI c[2];

    sixteen_lookup(tables->power[2], piece, greys);
    FOR_UNROLLED (int power = 1; power >= 0; power--) {
        sixteen_lookup(tables->power[power], piece, c);
        FOR_UNROLLED (int i = 0; i < 2; i++)
            greys[i] = words_add(words_scale(greys[i], t[i]), c[i]);
    }
}

INLINE VI luma_words(const void *row, ptrdiff_t i, Storage storage)
{
    if (storage == U16 || storage == U16_PAIRS)
        return vi_load_u16_pairs((const uint16_t *)row + 2 * i);

    const VI pair = vi_load_u8_pairs((const uint8_t *)row + 2 * i);
    return (pair | pair << 8) & 0x00ff00ffU;
}

INLINE void reduce_as(Samples s, Reduction r, Block *block, Storage storage, Decoding decoding)
{
    const float(*slope)[2] = r.chroma_slopes, share = SHIFT_SHARE * r.to_words;
    const float per_pixel = r.centred ? 0.25f : 0.5f;
    const V zero = v_set(s.codes.zero), to_words = v_set(r.to_words * per_pixel), most_shift = v_set(1 << LUMA_BITS);
    V m[3][4], slopes[3][2], neutral[2];

    v_set_all(neutral, r.neutral, 2);

    FOR_UNROLLED (int c = 0; c < 3; c++) {
        v_set_all(m[c],
                  (const float[]){r.matrix[c][0] * per_pixel, r.matrix[c][1], r.matrix[c][2],
                                  r.matrix[c][3] - r.matrix[c][0] * r.luma_zero},
                  4);
        v_set_all(slopes[c], (const float[]){slope[c][0] * share, slope[c][1] * share}, 2);
    }
    for (ptrdiff_t i = 0; i < s.count; i += LANES) {
        const VI above = to_codes(luma_words(s.luma[0], i, storage), &s.codes),
                 below = to_codes(luma_words(s.luma[1], i, storage), &s.codes);
        const VI even  = (above & 0xffffU) + (below & 0xffffU);
        const V luma   = v_from_int(r.centred ? even + (above >> 16) + (below >> 16) : even);
        V cb, cr, shift;

        read_lanes(lane_at(s.row[0][0], i, storage), &s.codes, storage, &cb, &cr);
        if (storage < U8_PAIRS)
            read_lanes(lane_at(s.row[0][1], i, storage), &s.codes, storage, &cr, NULL);
        cb -= zero;
        cr -= zero;
        put_decoded(block->channel[0] + i, luma, cb, cr, m, decoding);

        if (decoding == YCBCR_MATRIX) {
            shift = most((Pixels){cr * slopes[0][1], v_fma(cb, slopes[1][0], cr * slopes[1][1]), cb * slopes[2][0]});
        } else {
            cb -= neutral[0];
            cr -= neutral[1];
            shift =
                most((Pixels){v_fma(cb, slopes[0][0], cr * slopes[0][1]), v_fma(cb, slopes[1][0], cr * slopes[1][1]),
                              v_fma(cb, slopes[2][0], cr * slopes[2][1])});
        }

        const VI whole = v_truncate(v_min_bits(v_max_bits(shift, v_set(0)), most_shift));
        vi_store_u16_pairs(r.shares + 2 * i, words_firsts(v_truncate(luma * to_words) + whole, whole));
    }
}

INLINE void reduce(const Samples *s, Reduction r, Block *block, Storage storage)
{
    if (decoding_of(r.matrix) != YCBCR_MATRIX) {
        reduce_as(*s, r, block, storage, ANY_MATRIX);
    } else if (r.centred) {
        reduce_as(*s, r, block, storage, YCBCR_MATRIX);
    } else {
        r.centred = 0; /* as a constant */
        reduce_as(*s, r, block, storage, YCBCR_MATRIX);
    }
}

#define REDUCE_KERNEL(name, storage)                                              \
    KERNEL void reduce_##name(const Samples *s, const Reduction *r, Block *block) \
    {                                                                             \
        Samples own = *s;                                                         \
        WITH_SHIFT(own, storage, reduce(&own, *r, block, storage))                \
    }

REDUCE_KERNEL(u8, U8)
REDUCE_KERNEL(u16, U16)
REDUCE_KERNEL(u8_pairs, U8_PAIRS)
REDUCE_KERNEL(u16_pairs, U16_PAIRS)

KERNEL void find_ratios(uint16_t *shares, const Block *block, const float *luma_weights, const GreyCurve *grey,
                        int count)
{
    const GreyScale scale   = grey_scale(grey);
    const GreyTables tables = grey_tables(grey);
    const float unit = 1 << GREY_BITS, one = 1 << RATIO_BITS;
    const V snap = v_set(GREY_SNAP * unit * one);
    VI greys[CHUNK / LANES / 2]; /* two vectors of samples share each */
    V row[4];

    FOR_UNROLLED (int c = 0; c < 4; c++)
        row[c] = v_set((luma_weights[c] + (c == 3 ? GREY_PEDESTAL : 0)) * unit * one);
    for (ptrdiff_t first = 0; first < count; first += CHUNK, shares += (ptrdiff_t)2 * CHUNK) {
        FOR_UNROLLED (ptrdiff_t i = 0; i < CHUNK; i += 2 * LANES)
            greys[i / LANES / 2] = grey_place(
                &scale, words_firsts(vi_load_u16_pairs(shares + 2 * i), vi_load_u16_pairs(shares + 2 * (i + LANES))));
        FOR_UNROLLED (ptrdiff_t i = 0; i < CHUNK / LANES / 2; i += 2)
            look_up_greys(&tables, greys + i, greys + i);
        FOR_UNROLLED (ptrdiff_t i = 0; i < CHUNK; i += LANES) {
            const VI shift = vi_load_u16_pairs(shares + 2 * i) & 0xffff0000U;
            const V g      = v_from_int(i / LANES % 2 ? greys[i / LANES / 2] >> 16 : greys[i / LANES / 2] & 0xffffU);
            const V error  = v_fma(g, v_set(-one), affine(pixels_load(block, first + i), row));
            const V slack  = v_from_bits(v_bits(snap) & (VI)((SignedLanes)shift == 0));
            const V ratio =
                v_min_bits(v_max_bits((error - v_clamp(error, -slack, slack)) / g + v_set(one + 0.5f), v_set(0)),
                           v_set(INT16_MAX));

            vi_store_u16_pairs(shares + 2 * i, shift | v_truncate(ratio));
        }
    }
}

/* A row's ratios and shifts, for each pixel. */
INLINE void spread_across(const uint16_t *shares, int centred, VI *ratios, VI *shifts)
{
    const VI own = vi_load_u16_pairs(shares), right = words_mean(own, vi_load_u16_pairs(shares + 2));
    const VI even = centred ? words_mean(own, words_mean(own, vi_load_u16_pairs(shares - 2))) : own;
    const VI odd  = centred ? words_mean(own, right) : right;

    *ratios = words_firsts(even, odd);
    *shifts = words_seconds(even, odd);
}

/* For each vector of a pass, those of the two rows in turn. A grey is at first its place on the curve. */
typedef struct Expanded {
    VI grey[2 * PASS / LANES], ratio[2 * PASS / LANES];
} Expanded;

/* top is how many bits a sample reaches up to in its word. */
INLINE VI to_luma_bits(VI samples, int top)
{
    return (VI)(top > LUMA_BITS ? (Words)samples >> (top - LUMA_BITS)
                                : (Words)samples * (Words)words_set(1U << (LUMA_BITS - top)));
}

INLINE void find_places(const Expansion *e, ptrdiff_t first, ptrdiff_t count, Expanded *x, Storage storage, int centred,
                        int top)
{
    const GreyScale scale = grey_scale(e->grey);
    const VI down[2]      = {words_set(e->down[0]), words_set(e->down[1])};
    const VI largest_word = words_set((uint32_t)e->codes.max << e->codes.shift);

    for (ptrdiff_t i = 0, pair = 0; i < count; i += LANES, pair += 2) {
        VI ratios[2], shifts[2];

        FOR_UNROLLED (int r = 0; r < 2; r++)
            spread_across(e->shares[r] + 2 * (first + i), centred, &ratios[r], &shifts[r]);

        const VI ratio_step = (VI)((Words)ratios[1] - (Words)ratios[0]),
                 shift_step = (VI)((Words)shifts[1] - (Words)shifts[0]);
        FOR_UNROLLED (int r = 0; r < 2; r++) {
            const VI luma = to_luma_bits(vi_min_words(luma_words(e->in[r], first + i, storage), largest_word), top);

            x->grey[pair + r] =
                grey_place(&scale, words_add(words_add(luma, shifts[0]), words_scale(shift_step, down[r])));
            x->ratio[pair + r] = words_add(ratios[0], words_scale(ratio_step, down[r]));
        }
    }
}

INLINE void find_greys(const Expansion *e, ptrdiff_t count, Expanded *x)
{
    const GreyTables tables = grey_tables(e->grey);

    for (ptrdiff_t pair = 0; pair < 2 * count / LANES; pair += 2)
        look_up_greys(&tables, x->grey + pair, x->grey + pair);
}

INLINE void store_luma(const Expansion *e, ptrdiff_t first, ptrdiff_t count, const Expanded *x)
{
    const VI pedestal = words_set(GREY_PEDESTAL << OUTPUT_BITS), highest = words_set(e->highest << OUTPUT_BITS);

    for (ptrdiff_t i = 0, pair = 0; i < count; i += LANES, pair += 2) {
        VI out[2];

        FOR_UNROLLED (int r = 0; r < 2; r++) {
            const VI value =
                vi_min_words(words_excess(words_scale(x->grey[pair + r], x->ratio[pair + r]), pedestal), highest);

            out[r] = (VI)((Words)words_add(value, vi_load_u16_pairs(e->dither[r] + (LANES < 4 ? 2 * (i & 3) : 0))) >>
                          OUTPUT_BITS);
        }
        words_store_u8(e->out[0] + 2 * (first + i), e->out[1] + 2 * (first + i), out[0], out[1]);
    }
}

INLINE void expand_as(Expansion e, int count, Storage storage, int centred, int top)
{
    Expanded x;

    for (ptrdiff_t first = 0; first < count; first += PASS) {
        const ptrdiff_t some = hdrtv__clamp_int((int)(count - first), 0, PASS);

        find_places(&e, first, some, &x, storage, centred, top);
        find_greys(&e, some, &x);
        store_luma(&e, first, some, &x);
    }
}

KERNEL void expand(const Expansion *e, int count)
{
    const int top = e->depth + (int)e->codes.shift;

    /* The usual pictures, yuv420p10 and P010, get loops in which all is constant. */
    if (e->depth == 8)
        expand_as(*e, count, U8, e->centred, 8);
    else if (top == 10 && !e->centred)
        expand_as(*e, count, U16, 0, 10);
    else if (top == 16 && !e->centred)
        expand_as(*e, count, U16, 0, 16);
    else
        expand_as(*e, count, U16, e->centred, top);
}
