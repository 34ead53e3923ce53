/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: evaluating a table, a batch of vectors at a time so that their latencies overlap. */

#define BATCH 4

/* NOLINTNEXTLINE(bugprone-macro-parentheses): k is a name */
#define FOR_BATCH(k) FOR_UNROLLED (ptrdiff_t k = 0; k < BATCH; k++)

/* A table's constants, fetched before a loop so that they can stay in registers. */
typedef struct Evaluator {
    V limit, bias;
    V mantissa[7];
#if WINDOW
    SegmentWindow whole;
#endif
    Eight column[5]; /* of a tiny table; or a power's two */
    const Table *table;
    Lines ahead;
    ptrdiff_t step;
    uint32_t shift, first;
} Evaluator;

INLINE Evaluator evaluator(const Table *table, const Prefetcher *prefetcher, TableLayout layout)
{
    Evaluator e = {.table = table,
                   .shift = table->shift,
                   .first = table->first,
                   .limit = v_set(table->limit),
                   .bias  = v_set(layout & TABLE_POWER ? table->power.floor : table->bias),
                   .ahead = prefetcher->current,
                   .step  = prefetcher->step};

    if (layout & TABLE_POWER) {
        e.column[0] = eight_load(table->power.low);
        e.column[1] = eight_load(table->power.high);
        v_set_all(e.mantissa, table->power.mantissa, 7);
    }
    if (layout & TABLE_TINY) {
        FOR_UNROLLED (ptrdiff_t i = 0; i < 4; i++)
            e.column[i] = eight_load(table->columns + i * SMALL_TABLE);
        e.column[4] = eight_load(table->quartic);
    }
#if WINDOW
    if (layout & TABLE_POWER)
        e.whole = window_load(table->power.both, 0);
    else
        e.whole = window_load(table->columns, table->count);
#endif
    return e;
}

/* Where a window lies in a table, and how many batches in a row have not fitted it. Starts as zeros. */
typedef struct Cursor {
    int start, misses;
} Cursor;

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

    if (!(layout & (TABLE_OCTAVES | TABLE_DENSE))) {
        *segment = v_truncate(a);
        return layout & TABLE_TINY ? a : v_fraction(a, *segment);
    }
    const VI bits = v_bits(a + e->bias);
    *segment      = vi_shift_right(bits, e->shift);
    return layout & TABLE_OCTAVES ? a : v_from_bits((bits & ((1U << e->shift) - 1)) | v_bits(v_set(1))) - v_set(1);
}

#if WINDOW
INLINE VI spread_from(const VI segment[BATCH], uint32_t first)
{
    VI spread = segment[0] - first;

    FOR_BATCH (k)
        spread |= segment[k] - first;
    return spread;
}

/* Where a window lies that has these segments in its middle. */
INLINE int centred_window(const Evaluator *e, const VI segment[BATCH])
{
    V low = v_from_int(segment[0]), high = low;

    FOR_BATCH (k) {
        low  = v_min(low, v_from_int(segment[k]));
        high = v_max(high, v_from_int(segment[k]));
    }
    return ht_clamp_int((int)(v_sum_of_extremes(low, high) + 2 - WINDOW) / 2 - (int)e->first, 0,
                        e->table->count - WINDOW);
}

/*
 * Neighbouring pixels mostly fall in neighbouring segments, which one permute can serve. A batch that does not fit
 * moves the window for the next, and returns 0. The values are the same either way.
 */
INLINE int evaluate_in_window(const Evaluator *e, Cursor *cursor, const VI segment[BATCH], V t[BATCH],
                              TableLayout layout)
{
    const uint32_t first = e->first + cursor->start;
    V c[4];

    if (WINDOW >= SMALL_TABLE && layout != TABLE_DENSE) {
        FOR_BATCH (k) {
            window_lookup(&e->whole, segment[k], c);
            t[k] = cubic(c, t[k]);
        }
        return 1;
    }

    if (__builtin_expect(vi_any_bits(spread_from(segment, first), -WINDOW), 0)) {
        /* In noise no window fits, and moving it would only cost time. */
        if (cursor->misses < 3 || cursor->misses % 8 == 0)
            cursor->start = centred_window(e, segment);
        cursor->misses++;
        return 0;
    }

    cursor->misses             = 0;
    const SegmentWindow window = window_load(e->table->columns + cursor->start, e->table->count);
    FOR_BATCH (k) {
        window_lookup(&window, segment[k] - first, c);
        t[k] = cubic(c, t[k]);
    }
    return 1;
}
#endif

INLINE V evaluate_tiny(const Evaluator *e, VI segment, V t, TableLayout layout)
{
    const EighthIndex index = eighth_index(segment);
    const int degree        = layout & TABLE_SQUARES ? 2 : layout & TABLE_FINE ? 4 : 3;
    V sum                   = eight_lookup(e->column[degree], index);

    FOR_UNROLLED (int i = degree - 1; i >= 0; i--)
        sum = v_fma(sum, t, eight_lookup(e->column[i], index));
    return sum;
}

/* is_wide is for a gain, which has more octaves than one look-up holds. */
INLINE V evaluate_power(const Evaluator *e, V x, TableLayout layout, int is_signed, int is_wide)
{
    const VI bits    = v_bits(v_max(is_signed ? v_abs_min(x, e->limit) : v_min(x, e->limit), e->bias));
    const V t        = v_from_bits((bits & 0x7fffffU) | v_bits(v_set(1))) - v_set(layout & TABLE_FINE ? 1 : 0);
    const int degree = layout & TABLE_FINE ? 6 : 3;
    V sum            = e->mantissa[degree];

    FOR_UNROLLED (int i = degree - 1; i >= 0; i--)
        sum = v_fma(sum, t, e->mantissa[i]);
#if WINDOW >= SMALL_TABLE
    if (!is_wide)
        return sum * column_lookup(e->whole.column[0], bits >> 23);
#endif
    (void)is_wide;
    return sum * (eight_lookup(e->column[0], eighth_index(bits >> 23)) *
                  eight_lookup(e->column[1], eighth_index(bits >> 26)));
}

/* Replaces each argument with its segment's cubic of it. */
INLINE void evaluate_segments(const Evaluator *e, Cursor *cursor, const VI segment[BATCH], V y[BATCH],
                              TableLayout layout)
{
    union {
        VI vector[BATCH];
        uint32_t lane[BATCH][LANES];
    } offset;

#if WINDOW
    if (evaluate_in_window(e, cursor, segment, y, layout))
        return;
#else
    (void)cursor;
    (void)layout;
#endif

    FOR_BATCH (k)
        offset.vector[k] = (segment[k] - e->first) << 2;
    /* Through memory: compilers would extract lane by lane, on the busy vector ports. */
    __asm__("" : "+m"(offset));
    FOR_BATCH (k) {
        V c[4];
        lookup(e->table->segments[0], offset.lane[k], c);
        y[k] = cubic(c, y[k]);
    }
}

INLINE void evaluate(const Evaluator *e, Cursor *cursor, const V x[BATCH], V y[BATCH], TableLayout layout,
                     int is_signed, int is_gain)
{
    VI segment[BATCH];

    FOR_BATCH (k) {
        y[k] = layout & TABLE_POWER ? evaluate_power(e, x[k], layout, is_signed, is_gain)
                                    : locate(e, x[k], &segment[k], layout, is_signed);
    }
    FOR_BATCH (k)
        y[k] = layout & TABLE_TINY ? evaluate_tiny(e, segment[k], y[k], layout) : y[k];
    if (!(layout & (TABLE_POWER | TABLE_TINY)))
        evaluate_segments(e, cursor, segment, y, layout);
}
