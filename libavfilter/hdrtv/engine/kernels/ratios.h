/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the subsampled engine's luma as a ratio, for 8-bit SDR. */

/* In output codes: a grey that the curve gives this nearly gets a ratio of exactly 1, so that its ramps only rise. */
#define GREY_SNAP 0.75f

typedef int32_t SignedLanes __attribute__((vector_size(sizeof(VI))));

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

INLINE void find_places(const Expansion *e, ptrdiff_t first, ptrdiff_t count, Expanded *x, Lines *ahead,
                        Storage storage, int centred, int top)
{
    const GreyScale scale = grey_scale(e->grey);
    const VI down[2]      = {words_set(e->down[0]), words_set(e->down[1])};
    const VI largest_word = words_set((uint32_t)e->codes.max << e->codes.shift);

    for (ptrdiff_t i = 0, pair = 0; i < count; i += LANES, pair += 2) {
        VI ratios[2], shifts[2];

        prefetch_for_group(e->prefetcher, ahead, e->prefetcher->step, i);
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

            out[r] = (VI)((Words)words_add(value, dither_at(e->dither[r], i)) >> OUTPUT_BITS);
        }
        words_store_u8((uint8_t *)e->out[0] + 2 * (first + i), (uint8_t *)e->out[1] + 2 * (first + i), out[0], out[1]);
    }
}

INLINE void expand_ratios_as(Expansion e, int count, Storage storage, int centred, int top)
{
    Lines ahead = e.prefetcher->current;
    Expanded x;

    for (ptrdiff_t first = 0; first < count; first += PASS) {
        const ptrdiff_t some = hdrtv__clamp_int((int)(count - first), 0, PASS);

        find_places(&e, first, some, &x, &ahead, storage, centred, top);
        find_greys(&e, some, &x);
        store_luma(&e, first, some, &x);
    }
    e.prefetcher->current = ahead;
}

KERNEL void expand_ratios(const Expansion *e, int count)
{
    const int top = e->depth + (int)e->codes.shift;

    /* The usual pictures, yuv420p10 and P010, get loops in which all is constant. */
    if (e->depth == 8)
        expand_ratios_as(*e, count, U8, e->centred, 8);
    else if (top == 10 && !e->centred)
        expand_ratios_as(*e, count, U16, 0, 10);
    else if (top == 16 && !e->centred)
        expand_ratios_as(*e, count, U16, 0, 16);
    else
        expand_ratios_as(*e, count, U16, e->centred, top);
}
