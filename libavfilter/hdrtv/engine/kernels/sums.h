/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the subsampled engine's luma as a sum, for 10 bits. */

/*
 * Replaces every stride-th word of a group's pairs with its entry. Plain loads are about as quick as the best gather
 * instructions, and several times as quick as the worst. volatile keeps compilers from building vectors of them.
 */
INLINE void look_up_group(const uint16_t *table, volatile uint16_t *words, int stride)
{
    _Pragma("GCC unroll 32") for (int i = 0; i < 2 * GROUP; i += stride) words[i] = table[words[i]];
}

/* Groups between a loop's steps, by which time one step's stores have reached the cache for the next. */
#define SUM_LAG  7
#define SUM_RING 16

KERNEL void find_differences(uint16_t *shares, const Block *block, const float *luma_weights, float black,
                             const uint16_t *table, int count)
{
    const V highest = v_set(SUM_BIAS - 1);
    V row[4];

    FOR_UNROLLED (int c = 0; c < 4; c++)
        row[c] = v_set((luma_weights[c] + (c == 3 ? black : 0)) * (1 << SUM_BITS));
    for (ptrdiff_t first = -SUM_LAG * GROUP; first < count; first += GROUP) {
        if (first + SUM_LAG * GROUP < count)
            look_up_group(table, shares + 2 * (first + SUM_LAG * GROUP), 2);
        for (ptrdiff_t i = first; first >= 0 && i < first + GROUP; i += LANES) {
            const VI grey = vi_load_u16_pairs(shares + 2 * i);
            const VI luma = v_truncate(v_min_bits(v_max_bits(affine(pixels_load(block, i), row), v_set(0)), highest));

            vi_store_u16_pairs(shares + 2 * i, words_firsts(grey, luma + SUM_BIAS - grey));
        }
    }
}

/* The words that take a sum to the output's samples. */
typedef struct SumStore {
    VI low, high, least_code, raise;
} SumStore;

INLINE SumStore sum_store(const Codes *codes)
{
    return (SumStore){words_set(SUM_BIAS + ((uint32_t)codes->min << SUM_BITS)),
                      words_set(SUM_BIAS + ((uint32_t)codes->max << SUM_BITS)), words_set((uint32_t)codes->min),
                      words_set(1U << codes->shift)};
}

INLINE void store_sum(const SumStore *k, uint16_t *out, VI grey, VI difference, VI dither)
{
    const VI sum   = vi_min_words(words_add(words_add(grey, difference), dither), k->high);
    const VI codes = words_add((VI)((Words)words_excess(sum, k->low) >> SUM_BITS), k->least_code);

    vi_store_u16_pairs(out, (VI)((Words)codes * (Words)k->raise));
}

/* Of a group of shares, from first on. greys has each row's 2 * GROUP pixels in turn. */
INLINE void load_codes(const Expansion *e, ptrdiff_t first, uint16_t *greys, int rows)
{
    FOR_UNROLLED (ptrdiff_t r = 0; r < rows; r++) {
        FOR_UNROLLED (ptrdiff_t i = 0; i < GROUP; i += LANES) {
            const VI words = e->depth == 8 ? luma_words(e->in[r], first + i, U8) : luma_words(e->in[r], first + i, U16);

            vi_store_u16_pairs(greys + 2 * (r * GROUP + i), to_codes(words, &e->codes));
        }
    }
}

INLINE void store_sums(const Expansion *e, const SumStore *k, ptrdiff_t first, const uint16_t *greys, int rows,
                       int centred)
{
    FOR_UNROLLED (ptrdiff_t i = 0; i < GROUP; i += LANES) {
        VI sampled[2], differences[2];

        FOR_UNROLLED (int r = 0; r < rows; r++)
            spread_across(e->shares[r] + 2 * (first + i), centred, &sampled[r], &differences[r]);
        FOR_UNROLLED (ptrdiff_t r = 0; r < rows; r++) {
            VI grey = vi_load_u16_pairs(greys + 2 * (r * GROUP + i)), difference = differences[0];

            if (rows == 2)
                difference = words_add(
                    difference, words_scale((VI)((Words)differences[1] - (Words)difference), words_set(e->down[r])));
            else if (!centred)
                grey = words_firsts(vi_load_u16_pairs(e->shares[0] + 2 * (first + i)), grey >> 16);
            store_sum(k, (uint16_t *)e->out[r] + 2 * (first + i), grey, difference, dither_at(e->dither[r], i));
        }
    }
}

/* The look-ups leave the vector units idle, so each turn also loads a later group and stores an earlier one. */
INLINE void expand_sums_as(Expansion e, int count, int rows, int centred)
{
    const SumStore k    = sum_store(&e.output);
    const size_t groups = (size_t)count / GROUP;
    /* In 4:2:2 that is not centred, an even pixel is its own chroma sample's luma, whose grey is known. */
    const int skips_even = rows == 1 && !centred;
    _Alignas(64) uint16_t ring[SUM_RING][4 * GROUP];
    Lines ahead = e.prefetcher->current;

    for (size_t loaded = 0; loaded < groups + 2 * SUM_LAG; loaded++) {
        /* These wrap around, and so are out of range, until their turn comes. */
        const size_t looked_up = loaded - SUM_LAG, stored = looked_up - SUM_LAG;

        if (loaded < groups) {
            hdrtv__prefetch_step(e.prefetcher, &ahead, e.prefetcher->step);
            load_codes(&e, (ptrdiff_t)loaded * GROUP, ring[loaded % SUM_RING], rows);
        }
        FOR_UNROLLED (ptrdiff_t r = 0; r < rows; r++)
            if (looked_up < groups)
                look_up_group(e.table, ring[looked_up % SUM_RING] + 2 * GROUP * r + skips_even, 1 + skips_even);
        if (stored < groups)
            store_sums(&e, &k, (ptrdiff_t)stored * GROUP, ring[stored % SUM_RING], rows, centred);
    }
    e.prefetcher->current = ahead;
}

KERNEL void expand_sums(const Expansion *e, int count)
{
    if (e->rows == 2 && !e->centred)
        expand_sums_as(*e, count, 2, 0);
    else if (e->rows == 2)
        expand_sums_as(*e, count, 2, 1);
    else if (!e->centred)
        expand_sums_as(*e, count, 1, 0);
    else
        expand_sums_as(*e, count, 1, 1);
}
