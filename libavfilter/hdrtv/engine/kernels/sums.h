/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the subsampled engine's luma as a sum, for 10 bits. */

/*
 * The table is read in one of two ways. Gathers take a vector at a time. Else plain loads work on a buffer, and as they
 * leave the vector units idle, the same loop fills a later part of the buffer and uses an earlier one.
 */

/* Groups between such steps, by which time one step's stores have reached the cache for the next. */
#define SUM_LAG  7
#define SUM_RING 16

/* Replaces every stride-th word of a group's pairs with its entry. volatile keeps compilers from building vectors. */
INLINE void look_up_group(const GreyTable *table, volatile uint16_t *words, int stride)
{
    _Pragma("GCC unroll 32") for (int i = 0; i < 2 * GROUP; i += stride) words[i] = table->entries[words[i]];
}

/* The share of a sample, from its entry. row gives its luma in words. */
INLINE void store_difference(uint16_t *shares, const Block *block, ptrdiff_t i, const V row[4], VI grey)
{
    const VI luma =
        v_truncate(v_min_bits(v_max_bits(affine(pixels_load(block, i), row), v_set(0)), v_set(SUM_BIAS - 1)));

    vi_store_u16_pairs(shares + 2 * i, words_firsts(grey, luma + SUM_BIAS - grey));
}

KERNEL void find_differences(uint16_t *shares, const Block *block, const float *luma_weights, float black,
                             const GreyTable *table, int count)
{
    const ptrdiff_t lead = (ptrdiff_t)SUM_LAG * GROUP;
    V row[4];

    FOR_UNROLLED (int c = 0; c < 4; c++)
        row[c] = v_set((luma_weights[c] + (c == 3 ? black : 0)) * (1 << SUM_BITS));
#ifdef HAS_GATHER
    if (table->gathers) {
        for (ptrdiff_t i = 0; i < count; i += LANES)
            store_difference(shares, block, i, row, words_gather(table->entries, vi_load_u16_pairs(shares + 2 * i)));
        return;
    }
#endif
    for (ptrdiff_t first = -lead; first < count; first += GROUP) {
        if (first + lead < count)
            look_up_group(table, shares + 2 * (first + lead), 2);
        for (ptrdiff_t i = first; first >= 0 && i < first + GROUP; i += LANES)
            store_difference(shares, block, i, row, vi_load_u16_pairs(shares + 2 * i));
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

INLINE VI load_codes(const Expansion *e, ptrdiff_t row, ptrdiff_t i)
{
    return to_codes(e->depth == 8 ? luma_words(e->in[row], i, U8) : luma_words(e->in[row], i, U16), &e->codes);
}

/* In 4:2:2 that is not centred, an even pixel is its own chroma sample's luma, so its share has its entry already. */
INLINE int skips_even(int rows, int centred)
{
    return rows == 1 && !centred;
}

/* greys has each row's entries. */
INLINE void store_sums(const Expansion *e, const SumStore *k, ptrdiff_t i, const VI greys[2], int rows, int centred)
{
    VI unused, differences[2];

    FOR_UNROLLED (int r = 0; r < rows; r++)
        spread_across(e->shares[r] + 2 * i, centred, &unused, &differences[r]);
    FOR_UNROLLED (int r = 0; r < rows; r++) {
        const VI step = (VI)((Words)differences[rows - 1] - (Words)differences[0]);
        const VI difference =
            rows == 1 ? differences[0] : words_add(differences[0], words_scale(step, words_set(e->down[r])));
        const VI grey = skips_even(rows, centred)
                            ? words_firsts(vi_load_u16_pairs(e->shares[0] + 2 * i), greys[0] >> 16)
                            : greys[r];

        store_sum(k, (uint16_t *)e->out[r] + 2 * i, grey, difference, dither_at(e->dither[r], i));
    }
}

#ifdef HAS_GATHER
INLINE void expand_by_gathers(const Expansion *e, Lines *ahead, int count, int rows, int centred)
{
    const SumStore k = sum_store(&e->output);

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        VI greys[2];

        prefetch_for_group(e->prefetcher, ahead, e->prefetcher->step, i);
        FOR_UNROLLED (int r = 0; r < rows; r++) {
            const VI codes = load_codes(e, r, i), odd = words_gather(e->table->entries, codes >> 16);

            greys[r] = skips_even(rows, centred) ? odd << 16
                                                 : words_firsts(words_gather(e->table->entries, codes & 0xffffU), odd);
        }
        store_sums(e, &k, i, greys, rows, centred);
    }
}
#endif

INLINE void expand_by_loads(const Expansion *e, Lines *ahead, int count, int rows, int centred)
{
    const SumStore k    = sum_store(&e->output);
    const size_t groups = (size_t)count / GROUP;
    const int skipped   = skips_even(rows, centred);
    _Alignas(64) uint16_t ring[SUM_RING][2][2 * GROUP];

    for (size_t loaded = 0; loaded < groups + SUM_LAG + SUM_LAG; loaded++) {
        /* These wrap around, and so are out of range, until their turn comes. */
        const size_t looked_up = loaded - SUM_LAG, stored = looked_up - SUM_LAG;

        if (loaded < groups) {
            hdrtv__prefetch_step(e->prefetcher, ahead, e->prefetcher->step);
            FOR_UNROLLED (ptrdiff_t n = 0; n < rows * GROUP; n += LANES)
                vi_store_u16_pairs(ring[loaded % SUM_RING][n / GROUP] + n % GROUP * 2,
                                   load_codes(e, n / GROUP, (ptrdiff_t)loaded * GROUP + n % GROUP));
        }
        FOR_UNROLLED (int r = 0; r < rows; r++)
            if (looked_up < groups)
                look_up_group(e->table, ring[looked_up % SUM_RING][r] + skipped, 1 + skipped);
        if (stored >= groups)
            continue;
        FOR_UNROLLED (ptrdiff_t i = 0; i < GROUP; i += LANES) {
            const VI greys[2] = {vi_load_u16_pairs(ring[stored % SUM_RING][0] + 2 * i),
                                 vi_load_u16_pairs(ring[stored % SUM_RING][rows - 1] + 2 * i)};

            store_sums(e, &k, (ptrdiff_t)stored * GROUP + i, greys, rows, centred);
        }
    }
}

INLINE void expand_sums_as(Expansion e, int count, int rows, int centred)
{
    Lines ahead = e.prefetcher->current;

#ifdef HAS_GATHER
    if (e.table->gathers)
        expand_by_gathers(&e, &ahead, count, rows, centred);
    else
#endif
        expand_by_loads(&e, &ahead, count, rows, centred);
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
