/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Part of template.h: the stages of soft gamut and adaptive tone mapping. Their divisions change few pixels, so a first
 * pass marks the vectors that have any, and a second works on those. A branch would be mispredicted too often.
 */

/* A bit for each vector of a span. */
typedef uint64_t Marks;
#define SPAN (64 * LANES)

INLINE Marks mark(ptrdiff_t at, int is_wanted)
{
    return (Marks) !!is_wanted << (unsigned)at / LANES;
}

/* The last mark fills up the last batch. That does no harm if a batch is read whole before any of it is written. */
INLINE Marks take_marks(Marks marks, ptrdiff_t at[BATCH])
{
    Marks from = marks;

    FOR_BATCH (j) {
        at[j] = (ptrdiff_t)__builtin_ctzll(from) * LANES;
        marks &= marks - 1;
        from = marks ? marks : from;
    }
    return marks;
}

/* What takes a value that is u past a knee back, so that it eases toward room past it. */
INLINE V easing(V u, V room)
{
    return u * (u / (u + room));
}

typedef struct LiftConstants {
    V weights[3], zone[3], ease[3], strength[3], red_share, faint;
} LiftConstants;

INLINE LiftConstants lift_constants(const Stage *stage)
{
    LiftConstants k = {.red_share = v_set(stage->red_share), .faint = v_set(stage->low)};

    v_set_all(k.weights, stage->weights, 3);
    v_set_all(k.zone, stage->zone, 3);
    v_set_all(k.ease, stage->ease, 3);
    v_set_all(k.strength, stage->strength, 3);
    return k;
}

/* Whether any component may be in its zone. Fused, this finds all that lifted() would, and perhaps more. */
INLINE int needs_lift(const LiftConstants *k, Pixels p, V y)
{
    return v_any_less(v_set(0), most((Pixels){v_multiply_add(k->zone[0], y, -p.a), v_multiply_add(k->zone[1], y, -p.b),
                                              v_multiply_add(k->zone[2], y, -p.c)}));
}

INLINE Pixels lifted(const LiftConstants *k, Pixels p, V y)
{
    const V zero = v_set(0), positive = v_most(y, k->faint);
    const Pixels u = {k->zone[0] * y - p.a, k->zone[1] * y - p.b, k->zone[2] * y - p.c};
    const V red = easing(v_most(u.a, zero), k->ease[0] * positive) * k->strength[0], shared = red * k->red_share;

    return (Pixels){
        v_most(p.a + red, zero),
        v_most(easing(v_most(u.b, zero), k->ease[1] * positive) * k->strength[1] + (p.b + shared), zero),
        v_most(easing(v_most(u.c, zero), k->ease[2] * positive) * k->strength[2] + (p.c + shared), zero),
    };
}

INLINE void lift_marked(const LiftConstants *k, Block *block, ptrdiff_t first, Marks marks)
{
    while (marks) {
        ptrdiff_t at[BATCH];
        Pixels p[BATCH];
        V y[BATCH];

        marks = take_marks(marks, at);
        FOR_BATCH (j)
            y[j] = dot(p[j] = pixels_load(block, first + at[j]), k->weights);
        FOR_BATCH (j)
            p[j] = lifted(k, p[j], y[j]);
        /* Exactly 1 for a pixel that was not raised, so skipping changes no bit. */
        FOR_BATCH (j) {
            const V wanted = v_most(y[j], v_set(0)), now = dot(p[j], k->weights);

            y[j] = v_select_less(wanted, now, wanted / now, v_set(1));
        }
        FOR_BATCH (j)
            pixels_store(block, first + at[j], pixels_scale(p[j], y[j]));
    }
}

KERNEL void lift_stage(const Stage *stage, Block *block, int count)
{
    const LiftConstants k = lift_constants(stage);

    for (ptrdiff_t first = 0; first < count; first += SPAN) {
        Marks marks = 0;

        for (ptrdiff_t i = 0; i < ht_clamp_int((int)(count - first), 0, SPAN); i += LANES) {
            const Pixels p = pixels_load(block, first + i);

            marks |= mark(i, needs_lift(&k, p, dot(p, k.weights)));
        }
        lift_marked(&k, block, first, marks);
    }
}

/* What the first pass leaves for the second, by pixel of the span. */
typedef struct Mapped {
    _Alignas(64) float gain[SPAN];
    float knee[SPAN];
} Mapped;

INLINE V warmed(V x, V spill, V seed, V peak)
{
    return v_fma(spill * (v_most(x, v_set(0)) + seed), x - peak, x);
}

INLINE void glow_marked(const Stage *stage, Block *block, ptrdiff_t first, const Mapped *mapped, Marks marks)
{
    const V zero = v_set(0), peak = v_set(stage->high), per_peak = v_set(1 / stage->high);
    const V seed = v_set(stage->seed * stage->high), unit_gain = v_set(stage->input_scale / stage->output_scale);

    while (marks) {
        ptrdiff_t at[BATCH];
        Pixels p[BATCH];
        V cold[BATCH];

        marks = take_marks(marks, at);
        FOR_BATCH (j)
            cold[j] = per_peak / v_sqrt(v_most(v_load(mapped->gain + at[j]) * unit_gain, v_set((float)FAINT_LIGHT)));
        FOR_BATCH (j) {
            const Pixels x = pixels_load(block, first + at[j]);
            const V knee = v_load(mapped->knee + at[j]), room = v_most(peak - knee, peak * v_set((float)FAINT_LIGHT));
            const Pixels lost = {easing(v_most(x.a - knee, zero), room), easing(v_most(x.b - knee, zero), room),
                                 easing(v_most(x.c - knee, zero), room)};

            p[j] = (Pixels){x.a - lost.a, x.b - lost.b, x.c - lost.c};
            /* The heat, negated. Where there is none, a negative zero is added, so skipping changes no bit. */
            cold[j] = zero - v_least(most(lost) * cold[j], v_set(MOST_HEAT));
        }
        FOR_BATCH (j)
            pixels_store(block, first + at[j],
                         (Pixels){warmed(p[j].a, cold[j] * (v_set(stage->spill[0]) * per_peak), seed, peak),
                                  warmed(p[j].b, cold[j] * (v_set(stage->spill[1]) * per_peak), seed, peak),
                                  warmed(p[j].c, cold[j] * (v_set(stage->spill[2]) * per_peak), seed, peak)});
    }
}

INLINE V brightness(Pixels p, V y, V max_share, V faint)
{
    return v_most(v_abs(y + largest(p) * max_share), faint);
}

/* Leaves it in the gains. */
INLINE void find_brightness(const Stage *stage, const Block *block, ptrdiff_t first, ptrdiff_t at, int count,
                            Mapped *mapped)
{
    const V max_share = v_set(stage->max_share), faint = v_set(stage->low);
    V weights[3];

    v_set_all(weights, stage->weights, 3);
    for (ptrdiff_t i = at; i < at + count; i += LANES) {
        const Pixels p = pixels_load(block, first + i);

        v_store(mapped->gain + i, brightness(p, dot(p, weights), max_share, faint));
    }
}

INLINE Marks apply_gains(Block *block, ptrdiff_t first, ptrdiff_t at, const Mapped *mapped)
{
    Marks marks = 0;

    FOR_BATCH (j) {
        const ptrdiff_t i = at + j * LANES;
        const Pixels p    = pixels_scale(pixels_load(block, first + i), v_load(mapped->gain + i));

        pixels_store(block, first + i, p);
        marks |= mark(j * LANES, v_any_less(v_load(mapped->knee + i), most(p)));
    }
    return marks << (unsigned)at / LANES;
}

/* From brightness on. Gains are applied a batch after they are found, when their divisions have had time. */
KERNEL void adapt_span(const Stage *stage, Block *block, ptrdiff_t first, int count, Mapped *mapped, Cursor *cursor)
{
    const V knee_slope = v_set((1 - stage->knee) / (1 + stage->max_share)),
            least_knee = v_set(stage->knee * stage->high);
    Evaluator e        = evaluator(&stage->table, &block->prefetcher, TABLE_OCTAVES);
    Marks marks        = 0;

    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        V x[BATCH], y[BATCH];

        keep_memory_busy(&e, &block->prefetcher, i);
        FOR_BATCH (j)
            x[j] = v_load(mapped->gain + i + j * LANES);
        evaluate(&e, cursor, x, y, TABLE_OCTAVES, POSITIVE, 0);
        FOR_BATCH (j) {
            v_store(mapped->gain + i + j * LANES, y[j] / x[j]);
            v_store(mapped->knee + i + j * LANES, term_value(horner(term_of(y[j]), knee_slope, least_knee)));
        }
        if (i)
            marks |= apply_gains(block, first, i - BATCH * LANES, mapped);
    }
    block->prefetcher.current = e.ahead;
    glow_marked(stage, block, first, mapped, marks | apply_gains(block, first, count - BATCH * LANES, mapped));
}

KERNEL void adapt_stage(const Stage *stage, Block *block, int count)
{
    Cursor cursor = {0};
    Mapped mapped;

    for (ptrdiff_t first = 0; first < count; first += SPAN) {
        const int span = ht_clamp_int((int)(count - first), 0, SPAN);

        find_brightness(stage, block, first, 0, span, &mapped);
        adapt_span(stage, block, first, span, &mapped, &cursor);
    }
}
