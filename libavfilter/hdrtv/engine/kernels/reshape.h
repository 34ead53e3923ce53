/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: Dolby Vision's curves, and the matrix that follows them. */

INLINE V within_pivots(const Reshaper *r, V x)
{
    return v_clamp(x, v_set(r->pivots[0]), v_set(r->pivots[r->pieces]));
}

/* One chunk of a component, as if all its pieces were polynomials. */
INLINE void reshape_polynomials(const Reshaper *r, const float *in, float *out, Block *block)
{
    if (r->pieces == 1) {
        const float *c = r->table.segments[0];

        FOR_UNROLLED (int i = 0; i < CHUNK; i += LANES) {
            const V x = within_pivots(r, v_load(in + i));
            v_store(out + i, v_fma(v_fma(v_set(c[2]), x, v_set(c[1])), x, v_set(c[0])));
        }
        return;
    }

    const Evaluator e = evaluator(&r->table, &block->prefetcher, TABLE_TINY_QUADRATICS);

    for (int i = 0; i < CHUNK; i += BATCH * LANES) {
        VI above[BATCH];
        V x[BATCH];

        FOR_BATCH (j) {
            x[j]     = within_pivots(r, v_load(in + i + j * LANES));
            above[j] = v_bits(v_set(0));
        }
        for (int pivot = 1; pivot < r->pieces; pivot++) {
            FOR_BATCH (j)
                above[j] = vi_count_less(above[j], x[j], v_set(r->pivots[pivot]));
        }
        evaluate_tiny(&e, above, x, TABLE_TINY_QUADRATICS);
        FOR_BATCH (j)
            v_store(out + i + j * LANES, x[j]);
    }
}

INLINE V mmr(const float *coefficients, int order, const V products[7])
{
    V sum = v_set(coefficients[0]);

    FOR_UNROLLED (int k = 0; k < 7; k++) {
        V factor = v_set(coefficients[7 * order - 6 + k]);

        for (int lower = order - 2; lower >= 0; lower--)
            factor = v_fma(factor, products[k], v_set(coefficients[1 + 7 * lower + k]));
        sum = v_fma(factor, products[k], sum);
    }
    return sum;
}

/* Puts component c's MMR pieces over its polynomials. */
KERNEL void reshape_mmr(const Reshaper r[3], int c, const Block *block, int first, float *out)
{
    for (int i = 0; i < CHUNK; i += LANES) {
        const Pixels p = pixels_load(block, first + i);
        const V y = within_pivots(r, p.a), u = within_pivots(r + 1, p.b), w = within_pivots(r + 2, p.c);
        const V products[7] = {y, u, w, y * u, y * w, u * w, y * u * w}, polynomial = v_load(out + i);
        V value = polynomial;

        for (int k = 0; k < r[c].pieces; k++)
            value = v_select_less(products[c], v_set(r[c].pivots[k]), value,
                                  r[c].mmr_order[k] ? mmr(r[c].mmr[k], r[c].mmr_order[k], products) : polynomial);
        v_store(out + i, value);
    }
}

KERNEL void reshape_stage(const Stage *stage, Block *block, int count)
{
    const V zero = v_set(0), one = v_set(1);
    _Alignas(64) float shaped[3][CHUNK];
    V m[3][4];

    matrix_set(m, stage->reshape.matrix);
    for (int first = 0; first < count; first += CHUNK) {
        for (int c = 0; c < 3; c++) {
            reshape_polynomials(&stage->reshape.reshapers[c], block->channel[c] + first, shaped[c], block);
            if (stage->reshape.reshapers[c].has_mmr)
                reshape_mmr(stage->reshape.reshapers, c, block, first, shaped[c]);
        }
        for (int i = 0; i < CHUNK; i += LANES) {
            const Pixels p =
                pixels_clamp((Pixels){v_load(shaped[0] + i), v_load(shaped[1] + i), v_load(shaped[2] + i)}, zero, one);

            pixels_store(block, first + i, pixels_floor(matrix_apply(p, m, 0), zero));
        }
    }
}
