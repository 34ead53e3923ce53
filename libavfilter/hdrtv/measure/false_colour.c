/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/false_colour.h"

#include <stdio.h>

#include "measure/reader.h"
#include "patterns/glyphs.h"

/* In dots: a band's width, which holds five characters; and the legend's height. */
#define BAND_DOTS   (5 * GLYPH_WIDTH + 2)
#define LEGEND_DOTS (2 * GLYPH_HEIGHT + 6)

Bands hdrtv__bands_around(double white)
{
    /* Cool colours and greys up to white, and warm ones above it. */
    Bands bands = {.start  = {0, 0.1f, 1, 5, 20, 50, 100, 200, 400, 1000, 2000, 4000},
                   .colour = {0x1a0a3c, 0x20308c, 0x2870c8, 0x28a8a8, 0x48a048, 0x8c8c8c, 0xc8c8c8, 0xf8e838, 0xf89820,
                              0xe03020, 0xf060d0, 0xffffff}};
    int nearest = 1;

    while (nearest < BANDS - 1 && white * white > (double)bands.start[nearest] * bands.start[nearest + 1])
        nearest++;
    bands.start[nearest] = (float)white;
    /* So that a level which is meant to be on an edge, such as HLG's peak, is in the band below it. */
    for (int i = 0; i < BANDS; i++)
        bands.start[i] *= (float)WHITE_MARGIN;
    return bands;
}

static int dot_for(int width)
{
    return width / (BANDS * BAND_DOTS) < 3 ? width / (BANDS * BAND_DOTS) : width / (BANDS * BAND_DOTS) * 3 / 4;
}

int hdrtv__legend_height(int width, int height)
{
    const int rows = LEGEND_DOTS * dot_for(width);

    return rows && rows <= height / 3 ? rows + height % 2 : 0;
}

/* A row of colours, with the light of each edge below it. */
void hdrtv__draw_legend(const Sheet *sheet, const Bands *bands)
{
    const int width = sheet->image.width, dot = dot_for(width), text_y = (GLYPH_HEIGHT + 4) * dot;

    for (int i = 0; i < BANDS; i++) {
        const int left = width * i / BANDS;
        char text[16];

        hdrtv__sheet_fill(sheet, (Box){left, 2 * dot, width * (i + 1) / BANDS - left, GLYPH_HEIGHT * dot},
                          bands->colour[i]);
        snprintf(text, sizeof(text), bands->start[i] < 1 ? "0.%.0f" : "%.0f",
                 bands->start[i] / WHITE_MARGIN * (bands->start[i] < 1 ? 10 : 1));
        if (i)
            hdrtv__sheet_write(sheet, left - hdrtv__text_width(text, dot) / 2, text_y, dot, text, 0xffffff);
    }
    hdrtv__sheet_write(sheet, dot, 2 * dot, dot, "cd/m^", 0xffffff);
}
