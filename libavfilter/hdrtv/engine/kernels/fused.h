/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: kernels that do several stages, for the usual ways from HDR to SDR and for comparing. See enum
 * Fusion. */

/*
 * The change of primaries before a tone map, which its kernel runs a chunk ahead of its own work: a matrix is bound by
 * its stores, and those then hide behind arithmetic. HLG's gain may come first, if it is a power with a quadratic.
 */
typedef struct Lead {
    MatrixConstants matrix;
    Evaluator gain;
    V weights[3];
} Lead;

INLINE Lead lead_of(const Stage *stage, const Block *block, int has_gain)
{
    Lead lead = {.matrix = matrix_constants(stage + has_gain)};

    if (has_gain) {
        lead.gain = evaluator(&stage->table, &block->prefetcher, TABLE_POWER | TABLE_SQUARES);
        v_set_all(lead.weights, stage->weights, 3);
    }
    return lead;
}

INLINE void lead_batch(Lead *lead, Block *block, ptrdiff_t first, int has_gain, int floors)
{
    FOR_BATCH (j) {
        const Pixels p = pixels_load(block, first + j * LANES);
        Pixels out     = matrix_apply(p, lead->matrix.m, 1);

        if (has_gain)
            out = pixels_scale(out, evaluate_power(&lead->gain, bounded(&lead->gain, dot(p, lead->weights), SIGNED),
                                                   TABLE_POWER | TABLE_SQUARES, 0));
        pixels_store(block, first + j * LANES, floors ? pixels_floor(out, lead->matrix.low) : out);
    }
}

INLINE void lead_chunk(Lead *lead, Block *block, int has_gain, int floors)
{
    for (int i = 0; i < CHUNK; i += BATCH * LANES)
        lead_batch(lead, block, i, has_gain, floors);
}

KERNEL void to_sdr_fused(const Stage *stage, Block *block, int count)
{
    const TableLayout layout = TABLE_TINY | TABLE_OCTAVES;
    Evaluator e              = evaluator(&stage[1].table, &block->prefetcher, layout);
    Lead lead                = lead_of(stage, block, 0);

    lead_chunk(&lead, block, 0, 1);
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        V x[BATCH], y[BATCH];

        keep_memory_busy(&e, &block->prefetcher, i);
        if (i + CHUNK < count)
            lead_batch(&lead, block, i + CHUNK, 0, 1);
        FOR_BATCH (j)
            x[j] = v_most(most(pixels_load(block, i + j * LANES)), v_set((float)SMALLEST_DIVISOR));
        evaluate(&e, NULL, x, y, layout, POSITIVE, 0);
        FOR_BATCH (j)
            pixels_store(block, i + j * LANES, pixels_scale(pixels_load(block, i + j * LANES), y[j] / x[j]));
    }
    block->prefetcher.current = e.ahead;
}

/* The lift's first pass also finds the brightness, as the two share the luminance. */
INLINE void to_web(const Stage *stage, Block *block, int count, int has_gain)
{
    const Stage *adapt    = stage + has_gain + 2;
    const LiftConstants k = lift_constants(adapt - 1);
    const V max_share = v_set(adapt->max_share), faint = v_set(adapt->low);
    Lead lead     = lead_of(stage, block, has_gain);
    Cursor cursor = {0};
    Mapped mapped;

    lead_chunk(&lead, block, has_gain, 0);
    for (ptrdiff_t first = 0; first < count; first += SPAN) {
        const int span = ht_clamp_int((int)(count - first), 0, SPAN);
        Marks marks    = 0;

        lead.gain.ahead = block->prefetcher.current;
        for (ptrdiff_t i = 0; i < span; i += BATCH * LANES) {
            Marks batch = 0;

            if (has_gain)
                keep_memory_busy(&lead.gain, &block->prefetcher, i);
            if (first + i + CHUNK < count)
                lead_batch(&lead, block, first + i + CHUNK, has_gain, 0);
            FOR_BATCH (j) {
                const Pixels p = pixels_load(block, first + i + j * LANES);
                const V y      = dot(p, k.weights);

                v_store(mapped.gain + i + j * LANES, brightness(p, y, max_share, faint));
                batch |= mark(j * LANES, needs_lift(&k, p, y));
            }
            marks |= batch << (unsigned)i / LANES;
        }
        block->prefetcher.current = lead.gain.ahead;
        lift_marked(&k, block, first, marks);
        for (; marks; marks &= marks - 1)
            find_brightness(adapt, block, first, (ptrdiff_t)__builtin_ctzll(marks) * LANES, LANES, &mapped);
        adapt_span(adapt, block, first, span, &mapped, &cursor);
    }
}

KERNEL void to_web_fused(const Stage *stage, Block *block, int count)
{
    if (stage->kind == OP_GAIN)
        to_web(stage, block, count, 1);
    else
        to_web(stage, block, count, 0);
}

KERNEL void clamp_and_matrix_fused(const Stage *stage, Block *block, int count)
{
    const V low = v_set(stage->low), high = v_set(stage->high);
    V m[3][4];

    matrix_set(m, stage[1].matrix);
    for (ptrdiff_t i = 0; i < count; i += LANES)
        pixels_store(block, i, matrix_apply(pixels_clamp(pixels_load(block, i), low, high), m, 1));
}
