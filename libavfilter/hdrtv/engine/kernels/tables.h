/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: evaluating a table, a batch of vectors at a time so that their latencies overlap. */

#define BATCH 4

/* NOLINTNEXTLINE(bugprone-macro-parentheses): k is a name */
#define FOR_BATCH(k) FOR_UNROLLED (ptrdiff_t k = 0; k < BATCH; k++)

/* A table's constants, fetched before a loop so that they can stay in registers. */
typedef struct Evaluator {
    Table table;
    V limit;
    Lines ahead;
    ptrdiff_t step;
#if WINDOW
    SegmentWindow whole;
#endif
} Evaluator;

INLINE Evaluator evaluator(const Table *table, const Prefetcher *prefetcher)
{
    Evaluator e = {
        .table = *table, .limit = v_set(table->limit), .ahead = prefetcher->current, .step = prefetcher->step};

#if WINDOW
    e.whole = window_load(table->columns, table->count);
#endif
    return e;
}

INLINE void keep_memory_busy(Evaluator *e, Prefetcher *prefetcher, ptrdiff_t position)
{
    if (position % CHUNK == 0)
        ht_prefetch_step(prefetcher, &e->ahead, e->step);
}

INLINE V cubic(const V c[4], V t)
{
    return v_fma(v_fma(v_fma(c[3], t, c[2]), t, c[1]), t, c[0]);
}

/* Finds the segment of |x|, counting from table.first, and returns its cubic's argument. See enum TableLayout. */
INLINE V locate(const Evaluator *e, V x, VI *segment, TableLayout layout, int is_signed)
{
    const V a = is_signed ? v_abs_min(x, e->limit) : v_min(x, e->limit);

    if (layout == TABLE_ROOT) {
        *segment = v_truncate(a);
        return v_fraction(a, *segment);
    }
    const VI bits = v_bits(a + v_set(TABLE_BIAS));
    *segment      = vi_shift_right(bits, e->table.shift);
    return layout == TABLE_OCTAVES ? a
                                   : v_from_bits((bits & ((1U << e->table.shift) - 1)) | v_bits(v_set(1))) - v_set(1);
}

#if WINDOW
INLINE int fits_window(const VI segment[BATCH], uint32_t first)
{
    VI spread = segment[0] - first;

    FOR_BATCH (k)
        spread |= segment[k] - first;
    return !vi_any_bits(spread, -WINDOW);
}

/*
 * Neighbouring pixels mostly fall in neighbouring segments, which one permute can serve. start is where the window
 * lies in the table; a batch that does not fit moves it for the next, and returns 0. The values are the same either
 * way.
 */
INLINE int evaluate_in_window(const Evaluator *e, int *start, const VI segment[BATCH], V t[BATCH], TableLayout layout)
{
    const uint32_t first = e->table.first + *start;
    V c[4];

    if (WINDOW >= SMALL_TABLE && layout != TABLE_DENSE) {
        FOR_BATCH (k) {
            window_lookup(&e->whole, segment[k], c);
            t[k] = cubic(c, t[k]);
        }
        return 1;
    }

    if (__builtin_expect(!fits_window(segment, first), 0)) {
        V low = v_from_int(segment[0]), high = low;

        FOR_BATCH (k) {
            low  = v_min(low, v_from_int(segment[k]));
            high = v_max(high, v_from_int(segment[k]));
        }
        *start = ht_clamp_int((int)(v_sum_of_extremes(low, high) + 2 - WINDOW) / 2 - (int)e->table.first, 0,
                              e->table.count - WINDOW);
        return 0;
    }

    const SegmentWindow window = window_load(e->table.columns + *start, e->table.count);
    FOR_BATCH (k) {
        window_lookup(&window, segment[k] - first, c);
        t[k] = cubic(c, t[k]);
    }
    return 1;
}
#endif

/* Replaces each argument with its segment's cubic of it. start is a hint that is kept between batches, from 0. */
INLINE void evaluate_segments(const Evaluator *e, int *start, const VI segment[BATCH], V y[BATCH], TableLayout layout)
{
    union {
        VI vector[BATCH];
        uint32_t lane[BATCH][LANES];
    } offset;

#if WINDOW
    if (evaluate_in_window(e, start, segment, y, layout))
        return;
#else
    (void)start;
    (void)layout;
#endif

    FOR_BATCH (k)
        offset.vector[k] = (segment[k] - e->table.first) << 2;
    /* Through memory: compilers would extract lane by lane, on the busy vector ports. */
    __asm__("" : "+m"(offset));
    FOR_BATCH (k) {
        V c[4];
        lookup(e->table.segments[0], offset.lane[k], c);
        y[k] = cubic(c, y[k]);
    }
}

INLINE void evaluate(const Evaluator *e, int *start, const V x[BATCH], V y[BATCH], TableLayout layout, int is_signed)
{
    VI segment[BATCH];

    FOR_BATCH (k)
        y[k] = locate(e, x[k], &segment[k], layout, is_signed);
    evaluate_segments(e, start, segment, y, layout);
}
