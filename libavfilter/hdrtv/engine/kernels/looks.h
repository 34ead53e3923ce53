/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the stages of soft gamut and adaptive tone mapping. Most vectors skip their divisions. */

/* What takes a value that is u past a knee back, so that it eases toward room past it. */
INLINE V easing(V u, V room)
{
    return u * (u / (u + room));
}

KERNEL void lift_stage(const Stage *stage, Block *block, int count)
{
    const V zero = v_set(0), faint = v_set(stage->low), red_share = v_set(stage->red_share);
    V weights[3], zone[3], ease[3], strength[3];

    v_set_all(weights, stage->weights, 3);
    v_set_all(zone, stage->zone, 3);
    v_set_all(ease, stage->ease, 3);
    v_set_all(strength, stage->strength, 3);
    for (int i = 0; i < count; i += LANES) {
        const Pixels p = pixels_load(block, i);
        const V y = v_max(dot(p, weights, zero), zero), positive = y + faint;
        const Pixels u = {v_fma(zone[0], positive, -p.a), v_fma(zone[1], positive, -p.b),
                          v_fma(zone[2], positive, -p.c)};

        if (!v_any_less(zero, largest(u)))
            continue;

        const V red         = easing(v_max(u.a, zero), ease[0] * positive) * strength[0];
        const Pixels lifted = {
            v_max(p.a + red, zero),
            v_max(v_fma(easing(v_max(u.b, zero), ease[1] * positive), strength[1], v_fma(red, red_share, p.b)), zero),
            v_max(v_fma(easing(v_max(u.c, zero), ease[2] * positive), strength[2], v_fma(red, red_share, p.c)), zero),
        };
        /* Exactly 1 for a pixel that was not lifted, so skipping changes no bit. */
        pixels_store(block, i, pixels_scale(lifted, ratio(y, v_max(dot(lifted, weights, zero), y))));
    }
}

typedef struct GlowConstants {
    V peak, per_peak, room_share, spill[3], seed, per_output_scale;
} GlowConstants;

INLINE V warmed(const GlowConstants *k, V x, V spill)
{
    return v_fma(spill * v_fma(v_max(x, v_set(0)), k->per_peak, k->seed), k->peak - x, x);
}

/* mapped is the pixels' brightness, to which gain has brought it. */
INLINE Pixels glow(const GlowConstants *k, Pixels p, V mapped, V gain)
{
    const V zero = v_set(0), room = v_max(k->peak - mapped, zero) * k->room_share, knee = k->peak - room;

    if (!v_any_less(knee, largest(p)))
        return p;

    const V some_room = v_fma(k->peak, v_set((float)FAINT_LIGHT), room);
    const Pixels lost = {easing(v_max(p.a - knee, zero), some_room), easing(v_max(p.b - knee, zero), some_room),
                         easing(v_max(p.c - knee, zero), some_room)};
    const V heat =
        v_min(largest(lost) * k->per_peak / v_sqrt(v_max(gain * k->per_output_scale, v_set((float)FAINT_LIGHT))),
              v_set(MOST_HEAT));

    return (Pixels){warmed(k, p.a - lost.a, heat * k->spill[0]), warmed(k, p.b - lost.b, heat * k->spill[1]),
                    warmed(k, p.c - lost.c, heat * k->spill[2])};
}

KERNEL void adapt_stage(const Stage *stage, Block *block, int count)
{
    const V zero = v_set(0), input_scale = v_set(stage->input_scale), max_share = v_set(stage->max_share);
    const V faint   = v_set((float)FAINT_LIGHT);
    GlowConstants k = {.peak             = v_set(stage->high),
                       .per_peak         = v_set(1 / stage->high),
                       .room_share       = v_set(1 - stage->knee),
                       .seed             = v_set(stage->seed),
                       .per_output_scale = v_set(1 / stage->output_scale)};
    Evaluator e     = evaluator(&stage->table, &block->prefetcher, TABLE_OCTAVES);
    Cursor cursor   = {0};
    V weights[3];

    v_set_all(k.spill, stage->spill, 3);
    v_set_all(weights, stage->weights, 3);
    for (int i = 0; i < count; i += BATCH * LANES) {
        V brightness[BATCH], x[BATCH], y[BATCH];

        keep_memory_busy(&e, &block->prefetcher, i);
        FOR_BATCH (j) {
            const Pixels p = pixels_load(block, i + j * LANES);

            brightness[j] = v_abs(dot(p, weights, largest(p) * max_share));
            x[j]          = brightness[j] * input_scale;
        }
        evaluate(&e, &cursor, x, y, TABLE_OCTAVES, 0, 0);
        FOR_BATCH (j) {
            const Pixels p = pixels_load(block, i + j * LANES);
            const V gain   = y[j] / v_max(brightness[j], faint);

            /* Adding zero leaves no negative zero, which the shoulder would turn and skipping it would not. */
            pixels_store(
                block, i + j * LANES,
                glow(&k, (Pixels){v_fma(p.a, gain, zero), v_fma(p.b, gain, zero), v_fma(p.c, gain, zero)}, y[j], gain));
        }
    }
    block->prefetcher.current = e.ahead;
}
