/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/canvas.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "colour/colour.h"
#include "colour/format.h"
#include "colour/portable_math.h"

static void fill_component(const Canvas *canvas, int c, Box box, int code)
{
    const HdrtvFormat *f  = canvas->format;
    const int interleaved = c && f->layout == HDRTV_SEMI_PLANAR, plane = interleaved ? 1 : c;
    const int h = c && f->subsampling != HDRTV_444, v = c && f->subsampling == HDRTV_420;

    for (int y = (box.y + v) >> v; y < (box.y + box.height + v) >> v; y++) {
        uint16_t *row = (uint16_t *)((uint8_t *)canvas->image->data[plane] + y * canvas->image->stride[plane]);

        for (int x = (box.x + h) >> h; x < (box.x + box.width + h) >> h; x++)
            row[interleaved ? 2 * x + c - 1 : x] = (uint16_t)(code << f->shift);
    }
}

void ht_fill(const Canvas *canvas, Box box, Colour colour)
{
    const Matrix matrix = ht_ycbcr_matrix(canvas->format->matrix, canvas->format->primaries);
    const Quantiser rgb = ht_quantiser(canvas->format, 0, 2);
    double signal[3];

    for (int c = 0; c < 3; c++)
        signal[c] = (colour.rgb[c] - rgb.zero) / rgb.scale;
    ht_matrix_apply(&matrix, signal);
    for (int c = 0; c < 3; c++) {
        const Quantiser q = ht_quantiser(canvas->format, c, 2);
        /* Full-range chroma of -0.5 is an exact half, which Table 9 of BT.2100 rounds up. */
        fill_component(canvas, c, box, (int)ht_clamp(floor(q.zero + q.scale * signal[c] + 0.5 + 1e-9), q.min, q.max));
    }
}

void ht_write(const Canvas *canvas, Box dot, const char *text, Colour colour)
{
    static const char characters[]              = "ABFGHIKLNOPQRTUW012348.-";
    static const uint8_t glyphs[][GLYPH_HEIGHT] = {
        {14, 17, 17, 31, 17, 17, 17}, {30, 17, 17, 30, 17, 17, 30}, {31, 16, 16, 30, 16, 16, 16},
        {14, 17, 16, 23, 17, 17, 15}, {17, 17, 17, 31, 17, 17, 17}, {14, 4, 4, 4, 4, 4, 14},
        {17, 18, 20, 24, 20, 18, 17}, {16, 16, 16, 16, 16, 16, 31}, {17, 25, 25, 21, 19, 19, 17},
        {14, 17, 17, 17, 17, 17, 14}, {30, 17, 17, 30, 16, 16, 16}, {14, 17, 17, 17, 21, 18, 13},
        {30, 17, 17, 30, 20, 18, 17}, {31, 4, 4, 4, 4, 4, 4},       {17, 17, 17, 17, 17, 17, 14},
        {17, 17, 17, 21, 21, 27, 17}, {14, 17, 19, 21, 25, 17, 14}, {4, 12, 4, 4, 4, 4, 14},
        {14, 17, 1, 2, 4, 8, 31},     {30, 1, 1, 14, 1, 1, 30},     {2, 6, 10, 18, 31, 2, 2},
        {14, 17, 17, 14, 17, 17, 14}, {0, 0, 0, 0, 0, 12, 12},      {0, 0, 0, 14, 0, 0, 0},
    };

    for (; *text; text++, dot.x += GLYPH_WIDTH * dot.width) {
        const char *known = strchr(characters, *text);

        for (int y = 0; known && y < GLYPH_HEIGHT; y++)
            for (int x = 0; x < GLYPH_WIDTH - 1; x++)
                if (glyphs[known - characters][y] & 16 >> x)
                    ht_fill(canvas, (Box){dot.x + x * dot.width, dot.y + y * dot.height, dot.width, dot.height},
                            colour);
    }
}
