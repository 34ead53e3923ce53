/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the stage that puts each component through a curve. */

/* The most values that are looked up in memory before a window is tried again. */
#define LONGEST_RUN (8 * CHUNK)

/* AVX-512 bounds a value and restores its sign in one instruction each, so a test for the need would save nothing. */
#define TESTS_RANGE (LANES == 4 || LANES == 8)

INLINE V with_sign(V y, V x, Input input)
{
    return input == SIGNED ? v_mirror(y, x) : y;
}

/* Where no window fits. Finding all the segments first keeps each look-up from waiting for its address. */
INLINE void curve_from_memory(Evaluator *e, Prefetcher *prefetcher, float *values, int count, TableLayout layout,
                              Input input)
{
    const float *segments = e->table->segments[0];
    _Alignas(64) uint32_t offset[LONGEST_RUN];
    _Alignas(64) float t[LONGEST_RUN];

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        VI segment;

        v_store(t + i, locate(e, bounded(e, v_load(values + i), input), &segment, layout));
        segment = (segment - e->first) << 2;
        __builtin_memcpy(offset + i, &segment, sizeof(segment));
    }
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        keep_memory_busy(e, prefetcher, i);
        FOR_BATCH (j) {
            const ptrdiff_t at = i + j * LANES;
            V c[4];

            lookup(segments, offset + at, c);
            v_store(values + at, with_sign(curve_of(e, cubic(c, v_load(t + at)), layout), v_load(values + at), input));
        }
    }
}

/* Returns 0, and changes nothing, if they do not fit a window. */
INLINE int curve_in_registers(const Evaluator *e, Cursor *cursor, float *values, const V x[BATCH], TableLayout layout,
                              Input input)
{
    VI segment[BATCH];
    V y[BATCH];

    if (!evaluate_in_registers(e, cursor, x, y, segment, layout, input, FOR_COMPONENTS))
        return 0;
    FOR_BATCH (j)
        v_store(values + j * LANES, with_sign(y[j], x[j], input));
    return 1;
}

/* A window often fits again once it has been moved, but after some misses in a row it seldom does. */
INLINE int run_after(int misses)
{
    return misses > 2 ? LONGEST_RUN : (misses == 2 ? 4 : 1) * BATCH * LANES;
}

INLINE void curve_channel(Evaluator *e, Prefetcher *prefetcher, float *values, int count, TableLayout layout,
                          Input input)
{
    Cursor cursor = {0};
    int outside   = 0; /* batches in a row that were not found to be within */

    for (ptrdiff_t i = 0; i < count;) {
        V x[BATCH];
        int done;

        keep_memory_busy(e, prefetcher, i);
        FOR_BATCH (j)
            x[j] = v_load(values + i + j * LANES);
        /* Most batches need neither sign nor limit. In noise all do, and testing would only cost time. */
        if (TESTS_RANGE && input == SIGNED && (outside < 4 || outside % 16 == 0) && is_within(e, x)) {
            done    = curve_in_registers(e, &cursor, values + i, x, layout, WITHIN);
            outside = 0;
        } else {
            done = curve_in_registers(e, &cursor, values + i, x, layout, input);
            outside++;
        }

        const int run = done ? BATCH * LANES : hdrtv__clamp_int((int)(count - i), 0, run_after(cursor.misses));
        if (!done)
            curve_from_memory(e, prefetcher, values + i, run, layout, input);
        i += run;
    }
}

INLINE void component_curve(const MapStage *stage, Block *block, int count, TableLayout layout, Input input)
{
    Evaluator e = evaluator(&stage->table, &block->prefetcher, layout);

    for (int c = 0; c < 3; c++) {
        if (WINDOW || is_in_registers(layout))
            curve_channel(&e, &block->prefetcher, block->channel[c], count, layout, input);
        else
            for (int i = 0; i < count; i += LONGEST_RUN)
                curve_from_memory(&e, &block->prefetcher, block->channel[c] + i,
                                  hdrtv__clamp_int(count - i, 0, LONGEST_RUN), layout, input);
    }
    block->prefetcher.current = e.ahead;
}

/* Positive input may be -0, whose sign must not count. A quadratic is fitted only to input that is within. */
INLINE void curve_as(const MapStage *stage, Block *block, int count, TableLayout layout)
{
    if (layout == TABLE_POWER_QUADRATIC)
        component_curve(stage, block, count, layout, WITHIN);
    else if (stage->positive)
        component_curve(stage, block, count, layout, POSITIVE);
    else
        component_curve(stage, block, count, layout, SIGNED);
}

/* Each layout gets loops of its own, in which it is a constant. */
#define CURVE_AS(name, size, by_octave, is_root, degree, uses)      \
    if ((uses)&FOR_COMPONENTS && stage->map.table.layout == (name)) \
        curve_as(&stage->map, block, count, name);

KERNEL void curve_stage(const Stage *stage, Block *block, int count)
{
    TABLE_LAYOUTS(CURVE_AS)
}
