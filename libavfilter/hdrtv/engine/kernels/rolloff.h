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

typedef struct GamutConstants {
    V weights[3], zone[3], ease[3], strength[3], red_share, faint;
} GamutConstants;

INLINE GamutConstants gamut_constants(const GamutStage *stage)
{
    GamutConstants k = {.red_share = v_set(stage->red_share), .faint = v_set(stage->faint)};

    v_set_all(k.weights, stage->weights, 3);
    v_set_all(k.zone, stage->zone, 3);
    v_set_all(k.ease, stage->ease, 3);
    v_set_all(k.strength, stage->strength, 3);
    return k;
}

/* Whether any component may be in its zone. This finds all that compressed() would, and perhaps more. */
INLINE int nears_edge(const GamutConstants *k, Pixels p, V y)
{
    return v_any_less(
        v_set(0), most((Pixels){v_fma(k->zone[0], y, -p.a), v_fma(k->zone[1], y, -p.b), v_fma(k->zone[2], y, -p.c)}));
}

INLINE Pixels compressed(const GamutConstants *k, Pixels p, V y)
{
    const V zero = v_set(0), positive = v_max_bits(y, k->faint);
    const Pixels u = {k->zone[0] * y - p.a, k->zone[1] * y - p.b, k->zone[2] * y - p.c};
    const V red = easing(v_max_bits(u.a, zero), k->ease[0] * positive) * k->strength[0], shared = red * k->red_share;

    return (Pixels){
        v_max_bits(p.a + red, zero),
        v_max_bits(easing(v_max_bits(u.b, zero), k->ease[1] * positive) * k->strength[1] + (p.b + shared), zero),
        v_max_bits(easing(v_max_bits(u.c, zero), k->ease[2] * positive) * k->strength[2] + (p.c + shared), zero),
    };
}

INLINE void compress_marked(const GamutConstants *k, Block *block, ptrdiff_t first, Marks marks)
{
    while (marks) {
        ptrdiff_t at[BATCH];
        Pixels p[BATCH];
        V y[BATCH];

        marks = take_marks(marks, at);
        FOR_BATCH (j)
            y[j] = dot(p[j] = pixels_load(block, first + at[j]), k->weights);
        FOR_BATCH (j)
            p[j] = compressed(k, p[j], y[j]);
        /* Exactly 1 for a pixel that was not raised, so skipping changes no bit. */
        FOR_BATCH (j) {
            const V wanted = v_max_bits(y[j], v_set(0)), now = dot(p[j], k->weights);

            y[j] = v_select_less(wanted, now, wanted / now, v_set(1));
        }
        FOR_BATCH (j)
            pixels_store(block, first + at[j], pixels_scale(p[j], y[j]));
    }
}

KERNEL void compress_gamut_stage(const Stage *stage, Block *block, int count)
{
    const GamutConstants k = gamut_constants(&stage->gamut);

    for (ptrdiff_t first = 0; first < count; first += SPAN) {
        Marks marks = 0;

        for (ptrdiff_t i = 0; i < hdrtv__clamp_int((int)(count - first), 0, SPAN); i += LANES) {
            const Pixels p = pixels_load(block, first + i);

            marks |= mark(i, nears_edge(&k, p, dot(p, k.weights)));
        }
        compress_marked(&k, block, first, marks);
    }
}

/* What the first pass leaves for the second, by pixel of the span. */
typedef struct Mapped {
    _Alignas(64) float gain[SPAN];
    float knee[SPAN];
} Mapped;

INLINE V toward_peak(V x, V spill, V seed, V peak)
{
    return v_fma(v_max(spill * (v_max_bits(x, v_set(0)) + seed), v_set(-1)), x - peak, x);
}

INLINE void roll_off_marked(const AdaptStage *stage, Block *block, ptrdiff_t first, const Mapped *mapped, Marks marks)
{
    const V zero = v_set(0), peak = v_set(stage->peak), per_peak = v_set(1 / stage->peak);
    const V seed = v_set(stage->seed * stage->peak), unit_gain = v_set(stage->input_scale / stage->output_scale);

    while (marks) {
        ptrdiff_t at[BATCH];
        Pixels p[BATCH];
        V minus_overload[BATCH];

        marks = take_marks(marks, at);
        FOR_BATCH (j)
            minus_overload[j] =
                per_peak / v_sqrt(v_max_bits(v_load(mapped->gain + at[j]) * unit_gain, v_set((float)FAINT_LIGHT)));
        FOR_BATCH (j) {
            const Pixels x    = pixels_load(block, first + at[j]);
            const V knee      = v_load(mapped->knee + at[j]),
                    room      = v_max_bits(peak - knee, peak * v_set((float)FAINT_LIGHT));
            const Pixels lost = {easing(v_max_bits(x.a - knee, zero), room), easing(v_max_bits(x.b - knee, zero), room),
                                 easing(v_max_bits(x.c - knee, zero), room)};

            p[j] = (Pixels){x.a - lost.a, x.b - lost.b, x.c - lost.c};
            /* The overload, negated. Where there is none, a negative zero is added, so skipping changes no bit. */
            minus_overload[j] = zero - v_min_bits(most(lost) * minus_overload[j], v_set(MOST_OVERLOAD));
        }
        FOR_BATCH (j)
            pixels_store(
                block, first + at[j],
                (Pixels){toward_peak(p[j].a, minus_overload[j] * (v_set(stage->spill[0]) * per_peak), seed, peak),
                         toward_peak(p[j].b, minus_overload[j] * (v_set(stage->spill[1]) * per_peak), seed, peak),
                         toward_peak(p[j].c, minus_overload[j] * (v_set(stage->spill[2]) * per_peak), seed, peak)});
    }
}

INLINE V brightness(Pixels p, V y, V max_share, V faint)
{
    return v_max_bits(v_abs(y + largest(p) * max_share), faint);
}

/* Leaves it in the gains. */
INLINE void find_brightness(const AdaptStage *stage, const Block *block, ptrdiff_t first, ptrdiff_t at, int count,
                            Mapped *mapped)
{
    const V max_share = v_set(stage->max_share), faint = v_set(stage->faint);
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

/* Leaves what the spline is to be given in the knees. A pass of its own keeps the two divisions out of one chain. */
INLINE void divide_locally(const AdaptStage *stage, const Places *places, ptrdiff_t first, int count, Mapped *mapped)
{
    static const float along[GROUP] = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    const V to_level                = v_set(stage->to_level);
    const LocalRow *row             = places->row;

    for (ptrdiff_t i = 0, group = places->first + first / GROUP; i < count; i += GROUP, group++) {
        const LocalCell *cell = &row->cell[places->cell[group]];
        const Eight base = eight_load(cell->base), base_step = eight_load(cell->base_step);
        const Eight slope = eight_load(cell->slope), slope_step = eight_load(cell->slope_step);
        const V start = v_set(places->offset[group]);

        FOR_UNROLLED (ptrdiff_t j = 0; j < GROUP; j += LANES) {
            const V x                = v_load(mapped->gain + i + j);
            const V level            = v_min_bits(v_fma(x, to_level, v_set(LOWEST_LEVEL)), v_set(HIGHEST_LEVEL));
            const EighthIndex octave = eighth_index(v_bits(level) >> 23);
            const V at_edge          = v_fma(eight_lookup(slope, octave), level, eight_lookup(base, octave));
            const V step             = v_fma(eight_lookup(slope_step, octave), level, eight_lookup(base_step, octave));

            v_store(mapped->knee + i + j, x / v_fma(step, start + v_load(along + j), at_edge));
        }
    }
}

/* From brightness on. Gains are applied in a pass of their own, when their divisions have had time. */
KERNEL void adapt_span(const AdaptStage *stage, Block *block, ptrdiff_t first, int count, Mapped *mapped,
                       Cursor *cursor)
{
    const V knee_slope    = v_set((1 - stage->knee) / (1 + stage->max_share)),
            least_knee    = v_set(stage->knee * stage->peak);
    Evaluator e           = evaluator(&stage->table, &block->prefetcher, TABLE_SMALL_OCTAVES);
    const float *argument = block->places.row ? mapped->knee : mapped->gain;
    Marks marks           = 0;

    if (block->places.row)
        divide_locally(stage, &block->places, first, count, mapped);
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        V x[BATCH], y[BATCH];

        keep_memory_busy(&e, &block->prefetcher, i);
        FOR_BATCH (j)
            x[j] = v_load(argument + i + j * LANES);
        evaluate(&e, cursor, x, y, TABLE_SMALL_OCTAVES, POSITIVE, FOR_RATIOS);
        FOR_BATCH (j) {
            v_store(mapped->gain + i + j * LANES, y[j] / v_load(mapped->gain + i + j * LANES));
            v_store(mapped->knee + i + j * LANES, v_fma(y[j], knee_slope, least_knee));
        }
    }
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES)
        marks |= apply_gains(block, first, i, mapped);
    block->prefetcher.current = e.ahead;
    roll_off_marked(stage, block, first, mapped, marks);
}

KERNEL void adapt_stage(const Stage *stage, Block *block, int count)
{
    Cursor cursor = {0};
    Mapped mapped;

    for (ptrdiff_t first = 0; first < count; first += SPAN) {
        const int span = hdrtv__clamp_int((int)(count - first), 0, SPAN);

        find_brightness(&stage->adapt, block, first, 0, span, &mapped);
        adapt_span(&stage->adapt, block, first, span, &mapped, &cursor);
    }
}
