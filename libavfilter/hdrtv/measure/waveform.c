/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/waveform.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "colour/error.h"
#include "colour/transfer.h"
#include "patterns/glyphs.h"

#define LEVEL_SHIFT (FLT_MANT_DIG - 1 - LEVEL_BITS)
#define FIRST_LEVEL ((FLT_MAX_EXP - 1 - 14) << LEVEL_BITS)

/* The trace is at its brightest for this share of a column's pixels; one pixel alone gives it the least. */
#define BRIGHTEST_SHARE 0.03
#define LEAST_GLOW      56

#define PAINTED_AT_ONCE 512

#define RULE_COLOUR  0x909090
#define WHITE_COLOUR 0xf8b838

static int row_at(const Waveform *w, double light)
{
    return (int)((1 - hdrtv__pq_inverse_eotf(hdrtv__min(light, PQ_PEAK))) * (w->plot.height - 1) + 0.5);
}

int hdrtv__waveform_init(Waveform *w, int width, int height, double white)
{
    w->dot   = hdrtv__clamp_int(width / 480 < height / 270 ? width / 480 : height / 270, 1, 16);
    w->white = white;

    const int left = (5 * GLYPH_WIDTH + 5) * w->dot, top = 3 * GLYPH_HEIGHT * w->dot, margin = GLYPH_HEIGHT * w->dot;
    w->plot = (Box){left, top, width - left - margin, height - top - margin};
    for (int i = 0; i < LEVELS; i++)
        w->row_start[(i + FIRST_LEVEL) % LEVELS] =
            w->plot.width * row_at(w, i ? hdrtv__table_boundary(2 * i + 1, LEVEL_BITS + 1) * LEVEL_BIAS : 0);
    w->counts = calloc((size_t)w->plot.width * w->plot.height, sizeof(*w->counts));
    return w->counts ? HDRTV_OK : HDRTV_NO_MEMORY;
}

/* The first pixel across the picture that a column of the plot shows. A narrow picture gives some columns none. */
static int first_pixel(const Waveform *w, const HdrtvImage *image, int column)
{
    return (int)(((int64_t)column * image->width + w->plot.width - 1) / w->plot.width);
}

static int column_at(const Waveform *w, const HdrtvImage *image, int x)
{
    return (int)((int64_t)x * w->plot.width / image->width);
}

static void count_run(const Waveform *w, const float *luminance, const uint32_t *column, int first, int end)
{
    uint32_t *const counts = w->counts;

    FOR_UNROLLED (int i = first; i < end; i++) {
        uint32_t bits;

        memcpy(&bits, luminance + i, sizeof(bits));
        counts[w->row_start[(bits >> LEVEL_SHIFT) % LEVELS] + column[i]]++;
    }
}

/* Of the pixels from left up to right, which are within a strip that starts at the even pixel x. */
static void count_strip(const Waveform *w, const Reader *reader, const HdrtvImage *image, int x, int left, int right)
{
    const int count = hdrtv__strip_count((right - x + 1) / 2);
    uint32_t column[2][STRIP];
    Block block;

    for (int i = 0; i < 2 * STRIP; i++)
        column[i % 2][i / 2] = column_at(w, image, x + i);
    for (int y = 0; y < image->height; y += 2) {
        hdrtv__reader_look_ahead(reader, image, y, x, right - x, 0, &block.prefetcher);
        hdrtv__reader_read(reader, image, y, x / 2, count, &block);
        for (int run = 0; run < 4; run++)
            count_run(w, block.channel[0] + (ptrdiff_t)run * count, column[run % 2], x + run % 2 < left,
                      hdrtv__run_length(run, right - x, image->height - y));
    }
}

/* Some columns of the plot. One that has no pixels repeats the one before. */
static void paint(const Waveform *w, const HdrtvImage *image, const Sheet *sheet, int from, int columns)
{
    float scale[PAINTED_AT_ONCE];

    for (int i = 0; i < columns; i++) {
        const int across = first_pixel(w, image, from + i + 1) - first_pixel(w, image, from + i);

        scale[i] = across ? (float)(1 / hdrtv__max((double)across * image->height * BRIGHTEST_SHARE, 1)) : 0;
    }
    for (ptrdiff_t row = 0; row < w->plot.height; row++) {
        const ptrdiff_t at = (w->plot.y + row) * sheet->image.stride[0] + w->plot.x + from;
        uint8_t *red = (uint8_t *)sheet->image.data[0] + at, *green = (uint8_t *)sheet->image.data[1] + at;
        uint32_t *counts = w->counts + row * w->plot.width + from;

        for (int i = 0; i < columns; i++) {
            const float share = (float)counts[i] * scale[i];
            const int glow    = scale[i] == 0 ? green[i - 1]
                                : counts[i]   ? LEAST_GLOW + (int)((255 - LEAST_GLOW) * sqrtf(share < 1 ? share : 1))
                                              : 0;

            green[i] = (uint8_t)glow;
            red[i]   = (uint8_t)(glow * glow / 320);
        }
        memcpy((uint8_t *)sheet->image.data[2] + at, red, columns);
        memset(counts, 0, columns * sizeof(*counts));
    }
}

void hdrtv__waveform_trace(const Waveform *w, const Reader *reader, const HdrtvImage *image, const Sheet *sheet,
                           int slice, int slices)
{
    const int left  = first_pixel(w, image, (int)((int64_t)w->plot.width * slice / slices));
    const int right = first_pixel(w, image, (int)((int64_t)w->plot.width * (slice + 1) / slices));
    const int end   = column_at(w, image, right);

    for (int x = left & ~1; x < right && left < right; x += 2 * STRIP)
        count_strip(w, reader, image, x, left, hdrtv__clamp_int(right, x, x + 2 * STRIP));
    for (int column = column_at(w, image, left); column < end; column += PAINTED_AT_ONCE)
        paint(w, image, sheet, column, hdrtv__clamp_int(end - column, 1, PAINTED_AT_ONCE));
}

static void rule(const Waveform *w, const Sheet *sheet, double light, const char *text, uint32_t colour)
{
    const int y = w->plot.y + row_at(w, light), dot = w->dot, dash = colour == WHITE_COLOUR ? 3 * dot : 1;

    /* Broken, so that a trace which lies on a rule still shows. */
    for (int x = w->plot.x; x + dash <= w->plot.x + w->plot.width; x += dash + 2 * dot)
        hdrtv__sheet_fill(sheet, (Box){x, y, dash, 1}, colour);
    hdrtv__sheet_write(sheet, w->plot.x - hdrtv__text_width(text, dot) - 3 * dot, y - GLYPH_HEIGHT * dot / 2, dot, text,
                       colour);
}

void hdrtv__waveform_rule(const Waveform *w, const Sheet *sheet)
{
    static const struct {
        double light;
        const char *text;
    } rules[]      = {{0, "0"},     {0.1, "0.1"},   {1, "1"},       {10, "10"},
                      {100, "100"}, {1000, "1000"}, {4000, "4000"}, {PQ_PEAK, "10000"}};
    const int line = (GLYPH_HEIGHT + 1) * w->dot;
    char text[32];

    for (int i = 0; i < HT_COUNT(rules); i++)
        rule(w, sheet, rules[i].light, abs(row_at(w, rules[i].light) - row_at(w, w->white)) < line ? "" : rules[i].text,
             RULE_COLOUR);
    snprintf(text, sizeof(text), "%.0f", w->white);
    rule(w, sheet, w->white, text, WHITE_COLOUR);
    hdrtv__sheet_write(sheet, w->plot.x - hdrtv__text_width("cd/m^", w->dot) - 3 * w->dot, line / 2, w->dot, "cd/m^",
                       RULE_COLOUR);
    hdrtv__sheet_write(sheet, w->plot.x + line, line / 2, w->dot, "--- REF WHITE", WHITE_COLOUR);
}
