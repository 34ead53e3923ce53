/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: a camera log to light. Its stops are all alike, so only the toe needs a table. */

INLINE V toe_of(const LogStage *s, V u, V to_segments)
{
    const V t               = v_clamp(v_fma(u, to_segments, v_set(TINY_TABLE)), v_set(0), v_set(TINY_TABLE - 0x1p-20f));
    const VI segment        = v_truncate(t);
    const EighthIndex index = eighth_index(segment);
    V c[4];

    FOR_UNROLLED (int i = 0; i < 4; i++)
        c[i] = eight_lookup(eight_load(s->toe[i]), index);
    return cubic(c, v_fraction(t, segment));
}

KERNEL void log_stage(const Stage *stage, Block *block, int count)
{
    const LogStage *s = &stage->log;
    const V zero = v_set(0), highest = v_set(s->highest), offset = v_set(s->offset),
            to_segments = v_set(-TINY_TABLE / s->lowest);
    Lines ahead         = block->prefetcher.current;
    V stop[6];

    v_set_all(stop, s->stop, 6);
    for (int c = 0; c < 3; c++) {
        for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
            float *values = block->channel[c] + i;
            V least       = zero, x[BATCH];

            if (i % CHUNK == 0)
                hdrtv__prefetch_step(&block->prefetcher, &ahead, block->prefetcher.step);
            FOR_BATCH (k) {
                const V u = v_load(values + k * LANES), above = v_min_bits(v_max_bits(u, zero), highest);
                const VI stops = v_truncate(above);
                const V t      = v_fraction(above, stops);

                x[k] = v_fma(stop[5], t, stop[4]);
                FOR_UNROLLED (int power = 3; power >= 0; power--)
                    x[k] = v_fma(x[k], t, stop[power]);
                x[k]  = v_from_bits(v_bits(x[k]) + vi_shift_left(stops, 23)) + offset;
                least = v_min(least, u);
            }
            if (v_any_less(least, zero)) {
                FOR_BATCH (k) {
                    const V u = v_load(values + k * LANES);

                    x[k] = v_select_less(u, zero, toe_of(s, u, to_segments), x[k]);
                }
            }
            FOR_BATCH (k)
                v_store(values + k * LANES, x[k]);
        }
    }
    block->prefetcher.current = ahead;
}
