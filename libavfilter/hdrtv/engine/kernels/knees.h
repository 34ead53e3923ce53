/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the stages that bend highlights by a knee. Each takes one division for a pixel. */

/* Two divisors cannot overflow. If three do, all are huge, and each component rightly gets the asymptote. */
KERNEL void knee_stage(const Stage *stage, Block *block, int count)
{
    const KneeStage *s = &stage->knee;
    const V slope = v_set(s->slope), offset = v_set(s->offset), less_room = v_set(-s->room);
    const V asymptote = v_set(s->asymptote), one = v_set(1);

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels x = pixels_load(block, i);
        const Pixels t = {v_max_bits(v_fma(x.a, slope, offset), one), v_max_bits(v_fma(x.b, slope, offset), one),
                          v_max_bits(v_fma(x.c, slope, offset), one)};
        const V ab = t.a * t.b, over_abc = less_room / (ab * t.c), over_ab = over_abc * t.c;

        /* Below the start, the formula gives the start, and x is less. */
        pixels_store(block, i,
                     (Pixels){v_min_bits(x.a, v_fma(over_ab, t.b, asymptote)),
                              v_min_bits(x.b, v_fma(over_ab, t.a, asymptote)),
                              v_min_bits(x.c, v_fma(over_abc, ab, asymptote))});
    }
}

KERNEL void knee_max_stage(const Stage *stage, Block *block, int count)
{
    const KneeStage *s = &stage->knee;
    const V slope = v_set(s->slope), offset = v_set(s->offset), less_room = v_set(-s->room);
    const V asymptote = v_set(s->asymptote), start = v_set(s->asymptote - s->room);
    const V low = v_set(s->clamp.low), high = v_set(s->clamp.high);

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels p = pixels_load(block, i);
        const V m = v_max_bits(most(p), start), t = v_fma(m, slope, offset);

        pixels_store(block, i, pixels_clamp(pixels_scale(p, v_fma(asymptote, t, less_room) / (t * m)), low, high));
    }
}
