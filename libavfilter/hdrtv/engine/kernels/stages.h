/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the stages, each the twin of an operation in recipe/apply.c. */

typedef enum Clamping { NO_CLAMP, FLOOR_ONLY, FLOOR_AND_CEILING } Clamping;

INLINE void matrix_as(const MatrixStage *stage, Block *block, int count, Clamping clamping, int keeps_grey)
{
    const V low = v_set(stage->clamp.low), high = v_set(stage->clamp.high);
    V m[3][4];

    matrix_set(m, stage->values);
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels out = matrix_apply(pixels_load(block, i), m, keeps_grey);

        pixels_store(block, i,
                     clamping == FLOOR_ONLY          ? pixels_floor(out, low)
                     : clamping == FLOOR_AND_CEILING ? pixels_clamp(out, low, high)
                                                     : out);
    }
}

KERNEL void matrix_stage(const Stage *stage, Block *block, int count)
{
    const MatrixStage *s = &stage->matrix;

    if (s->keeps_grey && s->clamps && s->clamp.low >= 0 && s->clamp.high == FLT_MAX)
        matrix_as(s, block, count, FLOOR_ONLY, 1);
    else if (s->keeps_grey && s->clamps)
        matrix_as(s, block, count, FLOOR_AND_CEILING, 1);
    else if (s->keeps_grey)
        matrix_as(s, block, count, NO_CLAMP, 1);
    else if (s->clamps)
        matrix_as(s, block, count, FLOOR_AND_CEILING, 0);
    else
        matrix_as(s, block, count, NO_CLAMP, 0);
}

typedef struct Constants {
    V weights[3], input_scale, output_scale, red_leak;
} Constants;

INLINE V curve_argument(const Constants *k, Pixels p, OpKind kind)
{
    if (kind == OP_GAIN || kind == OP_MAP_LUMINANCE)
        return dot(p, k->weights);
    if (kind == OP_MAP_MAX)
        return largest(p);
    return (kind == OP_MAP_LUMA ? p.a : dot(p, k->weights)) * k->input_scale;
}

/* y is the curve at x. */
INLINE Pixels apply_curve(const Constants *k, Pixels p, V x, V y, OpKind kind, int is_signed)
{
    if (kind == OP_GAIN)
        return pixels_scale(p, y);
    if (kind == OP_MAP_MAX && !is_signed)
        return pixels_scale(p, y / v_max(x, v_set((float)SMALLEST_DIVISOR)));
    if (kind == OP_MAP_LUMINANCE || kind == OP_MAP_MAX)
        return pixels_scale(p, ratio(v_abs(y), x)); /* no rounding near zero may change a sign */

    const V to = v_mirror(y, x) * k->output_scale;
    if (kind == OP_MAP_LUMA) {
        p   = pixels_scale(p, ratio(y, p.a) * k->output_scale);
        p.a = to - v_max(p.c * k->red_leak, v_set(0));
        return p;
    }

    const V from = dot(p, k->weights);
    const V kept = ratio(v_min(y, v_abs(from)), v_max(y, v_abs(from))) * k->output_scale;
    return (Pixels){v_fma(p.a - from, kept, to), v_fma(p.b - from, kept, to), v_fma(p.c - from, kept, to)};
}

/* The stages that evaluate one curve for the whole pixel. */
INLINE void pixel_curve(const MapStage *stage, Block *block, int count, TableLayout layout, OpKind kind, int is_signed)
{
    Evaluator e   = evaluator(&stage->table, &block->prefetcher, layout);
    Constants k   = {.input_scale  = v_set(stage->input_scale),
                     .output_scale = v_set(stage->output_scale),
                     .red_leak     = v_set(stage->red_leak)};
    Cursor cursor = {0};

    v_set_all(k.weights, stage->weights, 3);
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        V x[BATCH], y[BATCH];

        keep_memory_busy(&e, &block->prefetcher, i);
        FOR_BATCH (j)
            x[j] = curve_argument(&k, pixels_load(block, i + j * LANES), kind);
        evaluate(&e, &cursor, x, y, layout, is_signed ? SIGNED : POSITIVE, kind == OP_GAIN ? FOR_GAINS : FOR_RATIOS);
        FOR_BATCH (j)
            pixels_store(block, i + j * LANES,
                         apply_curve(&k, pixels_load(block, i + j * LANES), x[j], y[j], kind, is_signed));
    }
    block->prefetcher.current = e.ahead;
}

INLINE void pixel_curve_as(const MapStage *stage, Block *block, int count, TableLayout layout, OpKind kind)
{
    if (kind == OP_MAP_MAX && layout == TABLE_TINY_OCTAVES && stage->positive)
        pixel_curve(stage, block, count, layout, kind, 0);
    else
        pixel_curve(stage, block, count, layout, kind, 1);
}

#define PIXEL_CURVE_AS(name, size, by_octave, is_root, degree, uses) \
    if ((uses)&use && stage->map.table.layout == (name))             \
        pixel_curve_as(&stage->map, block, count, name, kind);

#define PIXEL_CURVE_KERNEL(name, which)                                   \
    KERNEL void name##_stage(const Stage *stage, Block *block, int count) \
    {                                                                     \
        enum { use = TABLE_USE(which) };                                  \
        const OpKind kind = (which);                                      \
        TABLE_LAYOUTS(PIXEL_CURVE_AS)                                     \
    }

PIXEL_CURVE_KERNEL(gain, OP_GAIN)
PIXEL_CURVE_KERNEL(map_luminance, OP_MAP_LUMINANCE)
PIXEL_CURVE_KERNEL(map_max, OP_MAP_MAX)
PIXEL_CURVE_KERNEL(map_luma, OP_MAP_LUMA)
PIXEL_CURVE_KERNEL(map_intensity, OP_MAP_INTENSITY)

KERNEL void clamp_stage(const Stage *stage, Block *block, int count)
{
    const V low = v_set(stage->clamp.low), high = v_set(stage->clamp.high);

    for (ptrdiff_t i = 0; i < count; i += LANES)
        pixels_store(block, i, pixels_clamp(pixels_load(block, i), low, high));
}

KERNEL void clamp_colours_stage(const Stage *stage, Block *block, int count)
{
    const V low = v_set(stage->clamp.low), high = v_set(stage->clamp.high);

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels p = pixels_load(block, i);
        pixels_store(block, i, pixels_clamp(p, v_min(low, largest(p)), v_max(high, smallest(p))));
    }
}

KERNEL void skew_stage(const Stage *stage, Block *block, int count)
{
    for (int c = 0; c < 3; c++) {
        const V positive = v_set(stage->skew.positive[c]), negative = v_set(stage->skew.negative[c]);

        for (ptrdiff_t i = 0; i < count; i += LANES) {
            const V x = v_load(block->channel[c] + i);
            v_store(block->channel[c] + i, x * v_select_less(x, v_set(0), negative, positive));
        }
    }
}

KERNEL void desaturate_stage(const Stage *stage, Block *block, int count)
{
    const V zero = v_set(0);
    V weights[3];

    v_set_all(weights, stage->desaturate.weights, 3);
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels p = pixels_load(block, i);
        const V grey = v_max(dot(p, weights), zero), lowest = v_min(smallest(p), zero);
        const V kept = v_select_less(lowest, zero, ratio(grey, grey - lowest), v_set(1));
        pixels_store(block, i, pixels_scale((Pixels){p.a - lowest, p.b - lowest, p.c - lowest}, kept));
    }
}
