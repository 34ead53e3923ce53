/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/canvas.h"

#include <math.h>
#include <stdint.h>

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

void hdrtv__fill(const Canvas *canvas, Box box, Colour colour)
{
    const Matrix matrix = hdrtv__ycbcr_matrix(canvas->format->matrix, canvas->format->primaries);
    const Quantiser rgb = hdrtv__quantiser(canvas->format, 0, 2);
    double signal[3];

    for (int c = 0; c < 3; c++)
        signal[c] = (colour.rgb[c] - rgb.zero) / rgb.scale;
    hdrtv__matrix_apply(&matrix, signal);
    for (int c = 0; c < 3; c++) {
        const Quantiser q = hdrtv__quantiser(canvas->format, c, 2);
        /* Full-range chroma of -0.5 is an exact half, which Table 9 of BT.2100 rounds up. */
        fill_component(canvas, c, box,
                       (int)hdrtv__clamp(floor(q.zero + q.scale * signal[c] + 0.5 + 1e-9), q.min, q.max));
    }
}
