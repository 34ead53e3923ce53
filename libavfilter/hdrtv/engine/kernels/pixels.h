/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: three components at a time. */

typedef struct Pixels {
    V a, b, c;
} Pixels;

/* a is in a block's first channel. */
INLINE Pixels pixels_at(const float *a)
{
    const float *b = a + CHANNEL_SIZE;

    return (Pixels){v_load(a), v_load(b), v_load(b + CHANNEL_SIZE)};
}

INLINE Pixels pixels_load(const Block *block, ptrdiff_t i)
{
    return pixels_at(block->channel[0] + i);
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
    return (Pixels){v_max_bits(p.a, low), v_max_bits(p.b, low), v_max_bits(p.c, low)};
}

INLINE V largest(Pixels p)
{
    return v_max(v_max(p.a, p.b), p.c);
}

/* The largest, unless all are negative: then any of them. */
INLINE V most(Pixels p)
{
    return v_max_bits(v_max_bits(p.a, p.b), p.c);
}

INLINE V smallest(Pixels p)
{
    return v_min(v_min(p.a, p.b), p.c);
}

INLINE V dot(Pixels p, const V weights[3])
{
    return v_fma(p.a, weights[0], v_fma(p.b, weights[1], p.c * weights[2]));
}

INLINE V affine(Pixels p, const V row[4])
{
    return v_weigh(p.a, p.b, p.c, row, row[3]);
}

INLINE V ratio(V mapped, V x)
{
    return mapped / v_max(v_abs(x), v_set((float)SMALLEST_DIVISOR));
}

INLINE V matrix_row(Pixels p, const V row[4], int keeps_grey)
{
    if (!keeps_grey)
        return affine(p, row);
    return v_fma(p.a - p.b, row[0], v_fma(p.c - p.b, row[2], p.b));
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
