/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What AVX2 and AVX-512 share, given X86() for an intrinsic's name, load_segments() and the look-ups of a column. */

typedef V Eight;
typedef VI EighthIndex;

INLINE Eight eight_load(const float *p)
{
    return v_load(p);
}

INLINE EighthIndex eighth_index(VI x)
{
    return x;
}

/* WINDOW consecutive segments. */
typedef struct SegmentWindow {
    V column[4][WINDOW / LANES];
} SegmentWindow;

INLINE SegmentWindow window_load(const float *columns, ptrdiff_t column_size)
{
    SegmentWindow window;

    FOR_UNROLLED (ptrdiff_t i = 0; i < 4 * WINDOW / LANES; i++)
        window.column[i % 4][i / 4] = v_load(columns + i % 4 * column_size + i / 4 * LANES);
    return window;
}

/* segment counts modulo WINDOW. */
INLINE void window_lookup(const SegmentWindow *window, VI segment, V c[4])
{
    c[0] = column_lookup(window->column[0], segment);
    c[1] = column_lookup(window->column[1], segment);
    c[2] = column_lookup(window->column[2], segment);
    c[3] = column_lookup(window->column[3], segment);
}

/* Loading each lane's segment and transposing beats four gathers. */
INLINE void lookup(const float *segments, const uint32_t offset[LANES], V c[4])
{
    const V row0 = load_segments(segments, offset), row1 = load_segments(segments, offset + 1);
    const V row2 = load_segments(segments, offset + 2), row3 = load_segments(segments, offset + 3);
    const V low01 = X86(shuffle_ps)(row0, row1, 0x44), high01 = X86(shuffle_ps)(row0, row1, 0xee);
    const V low23 = X86(shuffle_ps)(row2, row3, 0x44), high23 = X86(shuffle_ps)(row2, row3, 0xee);

    c[0] = X86(shuffle_ps)(low01, low23, 0x88);
    c[1] = X86(shuffle_ps)(low01, low23, 0xdd);
    c[2] = X86(shuffle_ps)(high01, high23, 0x88);
    c[3] = X86(shuffle_ps)(high01, high23, 0xdd);
}
