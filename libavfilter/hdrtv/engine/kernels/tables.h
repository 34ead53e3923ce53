/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: evaluating a table, a batch of vectors at a time so that their latencies overlap. */

#define BATCH 4

/* NOLINTNEXTLINE(bugprone-macro-parentheses): k is a name */
#define FOR_BATCH(k) FOR_UNROLLED (ptrdiff_t k = 0; k < BATCH; k++)

/* A table's constants, fetched before a loop so that they can stay in registers. */
typedef struct Evaluator {
    V limit, bias, less_root_bias;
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
    Evaluator e = {.table          = table,
                   .shift          = table->shift,
                   .first          = table->first,
                   .limit          = v_set(table->limit),
                   .bias           = v_set(hdrtv__layouts[layout].size == POWER ? table->power.floor : table->bias),
                   .less_root_bias = v_set(-table->root_bias),
                   .ahead          = prefetcher->current,
                   .step           = prefetcher->step};

    if (hdrtv__layouts[layout].size == POWER) {
        e.column[0] = eight_load(table->power.low);
        e.column[1] = eight_load(table->power.high);
        v_set_all(e.mantissa, table->power.mantissa, 7);
    }
    if (hdrtv__layouts[layout].size == TINY) {
        FOR_UNROLLED (ptrdiff_t i = 0; i < 4; i++)
            e.column[i] = eight_load(table->columns + i * SMALL_TABLE);
        e.column[4] = eight_load(table->quartic);
    }
#if WINDOW
    if (hdrtv__layouts[layout].size == POWER)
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
        hdrtv__prefetch_step(prefetcher, &e->ahead, e->step);
}

/* Likewise, for a kernel that takes a step for each group, as longer bursts would fill the queue of misses. */
INLINE void prefetch_for_group(Prefetcher *prefetcher, Lines *ahead, ptrdiff_t step, ptrdiff_t position)
{
    if (position % GROUP == 0)
        hdrtv__prefetch_step(prefetcher, ahead, step);
}

INLINE V cubic(const V c[4], V t)
{
    return v_fma(v_fma(v_fma(c[3], t, c[2]), t, c[1]), t, c[0]);
}

/* From a segment's polynomial to the curve. */
INLINE V curve_of(const Evaluator *e, V y, TableLayout layout)
{
    return hdrtv__layouts[layout].is_root ? v_fma(y, y, e->less_root_bias) : y;
}

/* Finds the segment of a, counting from table.first, and returns its cubic's argument. See LayoutTraits. */
INLINE V locate(const Evaluator *e, V a, VI *segment, TableLayout layout)
{
    if (!hdrtv__layouts[layout].by_octave) {
        *segment = v_truncate(a);
        return hdrtv__layouts[layout].size == TINY ? a : v_fraction(a, *segment);
    }
    const VI bits = v_bits(a + e->bias);
    *segment      = vi_shift_right(bits, e->shift);
    return layout != TABLE_DENSE ? a : v_from_bits((bits & ((1U << e->shift) - 1)) | v_bits(v_set(1))) - v_set(1);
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
    return hdrtv__clamp_int((int)(v_sum_of_extremes(low, high) + 2 - WINDOW) / 2 - (int)e->first, 0,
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
            t[k] = curve_of(e, cubic(c, t[k]), layout);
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
        t[k] = curve_of(e, cubic(c, t[k]), layout);
    }
    return 1;
}
#endif

/* Replaces each argument with the curve there. The steps of a batch take turns, so that none waits for the last. */
INLINE void evaluate_tiny(const Evaluator *e, const VI segment[BATCH], V t[BATCH], TableLayout layout)
{
    const int degree = hdrtv__layouts[layout].degree;
    V sum[BATCH];

    FOR_BATCH (k)
        sum[k] = eight_lookup(e->column[degree], eighth_index(segment[k]));
    FOR_UNROLLED (int i = degree - 1; i >= 0; i--) {
        FOR_BATCH (k)
            sum[k] = v_fma(sum[k], t[k], eight_lookup(e->column[i], eighth_index(segment[k])));
    }
    FOR_BATCH (k)
        t[k] = curve_of(e, sum[k], layout);
}

/* is_wide is for a table with every octave, which is more than one look-up holds. */
INLINE V evaluate_power(const Evaluator *e, V a, TableLayout layout, int is_wide)
{
    const VI bits = v_bits(v_max_bits(a, e->bias));
    /* No exponent of the table has a bit that 1 lacks. */
    const V t        = v_from_bits(bits | v_bits(v_set(1))) - v_set(layout == TABLE_POWER_SEXTIC ? 1 : 0);
    const int degree = hdrtv__layouts[layout].degree;
    V sum            = degree == 2 ? t + e->mantissa[1] : v_fma(e->mantissa[degree], t, e->mantissa[degree - 1]);

    FOR_UNROLLED (int i = degree - 2; i >= 0; i--)
        sum = v_fma(sum, t, e->mantissa[i]);
#if WINDOW >= SMALL_TABLE
    if (!is_wide)
        return sum * column_lookup(e->whole.column[0], bits >> 23);
#elif defined GATHERS_QUICKLY
    if (!is_wide)
        return sum * gather(e->table->power.both, bits >> 23 & (SMALL_TABLE - 1));
#endif
    (void)is_wide;
    return sum * (eight_lookup(e->column[0], eighth_index(bits >> 23)) *
                  eight_lookup(e->column[1], eighth_index(bits >> 26)));
}

/* What is known of a curve's input. That which is within is from 0 to the table's limit. */
typedef enum Input { POSITIVE, SIGNED, WITHIN } Input;

INLINE V bounded(const Evaluator *e, V x, Input input)
{
    return input == SIGNED ? v_abs_min(x, e->limit) : input == POSITIVE ? v_min_bits(x, e->limit) : x;
}

/* As unsigned numbers, the bits of negative floats are above all others. */
INLINE int is_within(const Evaluator *e, const V x[BATCH])
{
    VI most = v_bits(x[0]);

    FOR_UNROLLED (int k = 1; k < BATCH; k++)
        most = vi_max(most, v_bits(x[k]));
    return !vi_any_bits(most | (v_bits(e->limit) - most), INT32_MIN);
}

INLINE int is_in_registers(TableLayout layout)
{
    return hdrtv__layouts[layout].size == TINY || hdrtv__layouts[layout].size == POWER;
}

/* Returns 0 if no window fits, and then leaves the segments, and in y their cubics' arguments. */
INLINE int evaluate_in_registers(const Evaluator *e, Cursor *cursor, const V x[BATCH], V y[BATCH], VI segment[BATCH],
                                 TableLayout layout, Input input, TableUse use)
{
    FOR_BATCH (k) {
        const V a = bounded(e, x[k], input);

        y[k] = hdrtv__layouts[layout].size == POWER ? evaluate_power(e, a, layout, hdrtv__has_every_octave(layout, use))
                                                    : locate(e, a, &segment[k], layout);
    }
    if (hdrtv__layouts[layout].size == TINY)
        evaluate_tiny(e, segment, y, layout);
    if (is_in_registers(layout))
        return 1;
#if WINDOW
    return evaluate_in_window(e, cursor, segment, y, layout);
#else
    (void)cursor;
    return 0;
#endif
}

INLINE void evaluate(const Evaluator *e, Cursor *cursor, const V x[BATCH], V y[BATCH], TableLayout layout, Input input,
                     TableUse use)
{
    VI segment[BATCH];
    union {
        VI vector[BATCH];
        uint32_t lane[BATCH][LANES];
    } offset;

    if (evaluate_in_registers(e, cursor, x, y, segment, layout, input, use))
        return;
    FOR_BATCH (k)
        offset.vector[k] = (segment[k] - e->first) << 2;
    /* Through memory: compilers would extract lane by lane, on the busy vector ports. */
    __asm__("" : "+m"(offset));
    FOR_BATCH (k) {
        V c[4];
        lookup(e->table->segments[0], offset.lane[k], c);
        y[k] = curve_of(e, cubic(c, y[k]), layout);
    }
}
