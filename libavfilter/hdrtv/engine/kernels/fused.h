/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: kernels that do several stages, for the usual ways from HDR to SDR and for comparing. See enum
 * Fusion. */

/*
 * The change of primaries before a tone map, which its kernel runs a chunk ahead of its own work: a matrix is bound by
 * its stores, and those then hide behind arithmetic. HLG's gain may come first, if it is a power with a quadratic.
 */
typedef struct PrimariesPass {
    V matrix[3][4], floor;
    Evaluator gain;
    V weights[3];
    int has_gain; /* these two are constants of the kernel */
    Clamping clamping;
} PrimariesPass;

INLINE void primaries_batch(PrimariesPass *pass, Block *block, ptrdiff_t first)
{
    FOR_BATCH (j) {
        const Pixels p = pixels_load(block, first + j * LANES);
        Pixels out     = matrix_apply(p, pass->matrix, 1);

        if (pass->has_gain)
            out = pixels_scale(out, evaluate_power(&pass->gain, bounded(&pass->gain, dot(p, pass->weights), SIGNED),
                                                   TABLE_POWER_QUADRATIC, 0));
        pixels_store(block, first + j * LANES, pass->clamping == FLOOR_ONLY ? pixels_floor(out, pass->floor) : out);
    }
}

/* Also does the first chunk. */
INLINE PrimariesPass start_primaries(const Stage *stage, Block *block, Clamping clamping, int has_gain)
{
    const MatrixStage *matrix = &stage[has_gain].matrix;
    PrimariesPass pass        = {.floor = v_set(matrix->clamp.low), .has_gain = has_gain, .clamping = clamping};

    matrix_set(pass.matrix, matrix->values);
    if (has_gain) {
        pass.gain = evaluator(&stage->map.table, &block->prefetcher, TABLE_POWER_QUADRATIC);
        v_set_all(pass.weights, stage->map.weights, 3);
    }
    for (int i = 0; i < CHUNK; i += BATCH * LANES)
        primaries_batch(&pass, block, i);
    return pass;
}

KERNEL void to_sdr_fused(const Stage *stage, Block *block, int count)
{
    const TableLayout layout = TABLE_TINY_OCTAVES;
    Evaluator e              = evaluator(&stage[1].map.table, &block->prefetcher, layout);
    PrimariesPass primaries  = start_primaries(stage, block, FLOOR_ONLY, 0);
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        V x[BATCH], y[BATCH];

        keep_memory_busy(&e, &block->prefetcher, i);
        if (i + CHUNK < count)
            primaries_batch(&primaries, block, i + CHUNK);
        FOR_BATCH (j)
            x[j] = v_max_bits(most(pixels_load(block, i + j * LANES)), v_set((float)SMALLEST_DIVISOR));
        evaluate(&e, NULL, x, y, layout, POSITIVE, FOR_RATIOS);
        FOR_BATCH (j)
            pixels_store(block, i + j * LANES, pixels_scale(pixels_load(block, i + j * LANES), y[j] / x[j]));
    }
    block->prefetcher.current = e.ahead;
}

/* Gamut compression's first pass also finds the brightness, as the two share the luminance. */
INLINE void to_web(const Stage *stage, Block *block, int count, int has_gain)
{
    const AdaptStage *adapt = &stage[has_gain + 2].adapt;
    const GamutConstants k  = gamut_constants(&stage[has_gain + 1].gamut);
    const V max_share = v_set(adapt->max_share), faint = v_set(adapt->faint);
    PrimariesPass primaries = start_primaries(stage, block, NO_CLAMP, has_gain);
    Cursor cursor           = {0};
    Mapped mapped;

    for (ptrdiff_t first = 0; first < count; first += SPAN) {
        const int span = hdrtv__clamp_int((int)(count - first), 0, SPAN);
        Marks marks    = 0;

        primaries.gain.ahead = block->prefetcher.current;
        for (ptrdiff_t i = 0; i < span; i += BATCH * LANES) {
            Marks batch = 0;

            if (has_gain)
                keep_memory_busy(&primaries.gain, &block->prefetcher, i);
            if (first + i + CHUNK < count)
                primaries_batch(&primaries, block, first + i + CHUNK);
            FOR_BATCH (j) {
                const Pixels p = pixels_load(block, first + i + j * LANES);
                const V y      = dot(p, k.weights);

                v_store(mapped.gain + i + j * LANES, brightness(p, y, max_share, faint));
                batch |= mark(j * LANES, nears_edge(&k, p, y));
            }
            marks |= batch << (unsigned)i / LANES;
        }
        block->prefetcher.current = primaries.gain.ahead;
        compress_marked(&k, block, first, marks);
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
    const V low = v_set(stage->clamp.low), high = v_set(stage->clamp.high);
    V m[3][4];

    matrix_set(m, stage[1].matrix.values);
    for (ptrdiff_t i = 0; i < count; i += LANES)
        pixels_store(block, i, matrix_apply(pixels_clamp(pixels_load(block, i), low, high), m, 1));
}

/* It gives the bits of the two stages. */
KERNEL void gain_and_matrix_fused(const Stage *stage, Block *block, int count)
{
    Evaluator e = evaluator(&stage->map.table, &block->prefetcher, TABLE_POWER_QUADRATIC);
    V weights[3], m[3][4];

    v_set_all(weights, stage->map.weights, 3);
    matrix_set(m, stage[1].matrix.values);
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        V x[BATCH], gain[BATCH];

        keep_memory_busy(&e, &block->prefetcher, i);
        FOR_BATCH (j)
            x[j] = dot(pixels_load(block, i + j * LANES), weights);
        evaluate(&e, NULL, x, gain, TABLE_POWER_QUADRATIC, SIGNED, FOR_GAINS);
        FOR_BATCH (j)
            pixels_store(block, i + j * LANES,
                         matrix_apply(pixels_scale(pixels_load(block, i + j * LANES), gain[j]), m, 1));
    }
    block->prefetcher.current = e.ahead;
}
