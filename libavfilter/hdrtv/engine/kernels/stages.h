/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the stages, each the twin of an operation in reference.c. */

typedef struct Pixels {
    V a, b, c;
} Pixels;

INLINE Pixels pixels_load(const Block *block, ptrdiff_t i)
{
    return (Pixels){v_load(block->channel[0] + i), v_load(block->channel[1] + i), v_load(block->channel[2] + i)};
}

INLINE void pixels_store(Block *block, ptrdiff_t i, Pixels p)
{
    v_store(block->channel[0] + i, p.a);
    v_store(block->channel[1] + i, p.b);
    v_store(block->channel[2] + i, p.c);
}

INLINE Pixels pixels_scale(Pixels p, V factor)
{
    return (Pixels){p.a * factor, p.b * factor, p.c * factor};
}

INLINE Pixels pixels_clamp(Pixels p, V low, V high)
{
    return (Pixels){v_clamp(p.a, low, high), v_clamp(p.b, low, high), v_clamp(p.c, low, high)};
}

/* low is not negative. */
INLINE Pixels pixels_floor(Pixels p, V low)
{
    return (Pixels){v_most(p.a, low), v_most(p.b, low), v_most(p.c, low)};
}

INLINE V largest(Pixels p)
{
    return v_max(v_max(p.a, p.b), p.c);
}

/* The largest, unless all are negative: then any of them. */
INLINE V most(Pixels p)
{
    return v_most(v_most(p.a, p.b), p.c);
}

INLINE V smallest(Pixels p)
{
    return v_min(v_min(p.a, p.b), p.c);
}

INLINE V dot(Pixels p, const V weights[3])
{
    return term_value(
        add_product(add_product(term_of(p.c * weights[2]), p.b, weights[1], ANY_SIZE), p.a, weights[0], ANY_SIZE));
}

INLINE V affine(Pixels p, const V row[4])
{
    return v_weigh(p.a, p.b, p.c, row, row[3], ANY_SIZE);
}

INLINE V ratio(V mapped, V x)
{
    return mapped / v_max(v_abs(x), v_set((float)SMALLEST_DIVISOR));
}

INLINE V matrix_row(Pixels p, const V row[4], int keeps_grey)
{
    if (!keeps_grey)
        return affine(p, row);
    return term_value(add_product(add_product(term_of(p.b), p.c - p.b, row[2], ANY_SIZE), p.a - p.b, row[0], ANY_SIZE));
}

INLINE Pixels matrix_apply(Pixels p, V m[3][4], int keeps_grey)
{
    return (Pixels){matrix_row(p, m[0], keeps_grey), matrix_row(p, m[1], keeps_grey), matrix_row(p, m[2], keeps_grey)};
}

INLINE void matrix_set(V m[3][4], const float (*values)[4])
{
    FOR_UNROLLED (int row = 0; row < 3; row++)
        v_set_all(m[row], values[row], 4);
}

/* As a value of clamps. */
#define FLOOR_ONLY 2

typedef struct MatrixConstants {
    V m[3][4], low, high;
} MatrixConstants;

INLINE MatrixConstants matrix_constants(const Stage *stage)
{
    MatrixConstants k = {.low = v_set(stage->low), .high = v_set(stage->high)};

    matrix_set(k.m, stage->matrix);
    return k;
}

INLINE void matrix(const Stage *stage, Block *block, int count, int clamps, int keeps_grey)
{
    MatrixConstants k = matrix_constants(stage);

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels out = matrix_apply(pixels_load(block, i), k.m, keeps_grey);

        pixels_store(block, i,
                     clamps == FLOOR_ONLY ? pixels_floor(out, k.low)
                     : clamps             ? pixels_clamp(out, k.low, k.high)
                                          : out);
    }
}

KERNEL void matrix_stage(const Stage *stage, Block *block, int count)
{
    if (stage->keeps_grey && stage->clamps && stage->low >= 0 && stage->high == FLT_MAX)
        matrix(stage, block, count, FLOOR_ONLY, 1);
    else if (stage->keeps_grey && stage->clamps)
        matrix(stage, block, count, 1, 1);
    else if (stage->keeps_grey)
        matrix(stage, block, count, 0, 1);
    else if (stage->clamps)
        matrix(stage, block, count, 1, 0);
    else
        matrix(stage, block, count, 0, 0);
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
INLINE void pixel_curve(const Stage *stage, Block *block, int count, TableLayout layout, OpKind kind, int is_signed)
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
        evaluate(&e, &cursor, x, y, layout, is_signed ? SIGNED : POSITIVE, kind == OP_GAIN);
        FOR_BATCH (j)
            pixels_store(block, i + j * LANES,
                         apply_curve(&k, pixels_load(block, i + j * LANES), x[j], y[j], kind, is_signed));
    }
    block->prefetcher.current = e.ahead;
}

#define PIXEL_CURVE_KERNEL(name, kind)                                                        \
    KERNEL void name##_stage(const Stage *stage, Block *block, int count)                     \
    {                                                                                         \
        const TableLayout layout = stage->table.layout;                                       \
                                                                                              \
        if ((kind) == OP_GAIN && layout == TABLE_POWER)                                       \
            pixel_curve(stage, block, count, TABLE_POWER, kind, 1);                           \
        else if ((kind) == OP_GAIN && layout & TABLE_SQUARES)                                 \
            pixel_curve(stage, block, count, TABLE_POWER | TABLE_SQUARES, kind, 1);           \
        else if ((kind) == OP_GAIN && layout & TABLE_POWER)                                   \
            pixel_curve(stage, block, count, TABLE_POWER | TABLE_FINE, kind, 1);              \
        else if ((kind) == OP_MAP_MAX && layout & TABLE_TINY && stage->positive)              \
            pixel_curve(stage, block, count, TABLE_TINY | TABLE_OCTAVES, kind, 0);            \
        else if (((kind) == OP_MAP_LUMINANCE || (kind) == OP_MAP_MAX) && layout & TABLE_TINY) \
            pixel_curve(stage, block, count, TABLE_TINY | TABLE_OCTAVES, kind, 1);            \
        else if (layout == TABLE_OCTAVES)                                                     \
            pixel_curve(stage, block, count, TABLE_OCTAVES, kind, 1);                         \
        else                                                                                  \
            pixel_curve(stage, block, count, TABLE_DENSE, kind, 1);                           \
    }

PIXEL_CURVE_KERNEL(gain, OP_GAIN)
PIXEL_CURVE_KERNEL(map_luminance, OP_MAP_LUMINANCE)
PIXEL_CURVE_KERNEL(map_max, OP_MAP_MAX)
PIXEL_CURVE_KERNEL(map_luma, OP_MAP_LUMA)
PIXEL_CURVE_KERNEL(map_intensity, OP_MAP_INTENSITY)

KERNEL void clamp_stage(const Stage *stage, Block *block, int count)
{
    const V low = v_set(stage->low), high = v_set(stage->high);

    for (ptrdiff_t i = 0; i < count; i += LANES)
        pixels_store(block, i, pixels_clamp(pixels_load(block, i), low, high));
}

KERNEL void clamp_colours_stage(const Stage *stage, Block *block, int count)
{
    const V low = v_set(stage->low), high = v_set(stage->high);

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels p = pixels_load(block, i);
        pixels_store(block, i, pixels_clamp(p, v_min(low, largest(p)), v_max(high, smallest(p))));
    }
}

KERNEL void skew_stage(const Stage *stage, Block *block, int count)
{
    for (int c = 0; c < 3; c++) {
        const V positive = v_set(stage->weights[c]), negative = v_set(stage->negative_weights[c]);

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

    v_set_all(weights, stage->weights, 3);
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels p = pixels_load(block, i);
        const V grey = v_max(dot(p, weights), zero), lowest = v_min(smallest(p), zero);
        const V kept = v_select_less(lowest, zero, ratio(grey, grey - lowest), v_set(1));
        pixels_store(block, i, pixels_scale((Pixels){p.a - lowest, p.b - lowest, p.c - lowest}, kept));
    }
}
