/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/glyphs.h"

#include <string.h>

void hdrtv__write(const char *text, Box dot, void (*fill)(const void *arg, Box dot), const void *arg)
{
    static const char characters[]              = "ABFGHIKLNOPQRTUW012348.-5679cdm/^E";
    static const uint8_t glyphs[][GLYPH_HEIGHT] = {
        {14, 17, 17, 31, 17, 17, 17}, {30, 17, 17, 30, 17, 17, 30}, {31, 16, 16, 30, 16, 16, 16},
        {14, 17, 16, 23, 17, 17, 15}, {17, 17, 17, 31, 17, 17, 17}, {14, 4, 4, 4, 4, 4, 14},
        {17, 18, 20, 24, 20, 18, 17}, {16, 16, 16, 16, 16, 16, 31}, {17, 25, 25, 21, 19, 19, 17},
        {14, 17, 17, 17, 17, 17, 14}, {30, 17, 17, 30, 16, 16, 16}, {14, 17, 17, 17, 21, 18, 13},
        {30, 17, 17, 30, 20, 18, 17}, {31, 4, 4, 4, 4, 4, 4},       {17, 17, 17, 17, 17, 17, 14},
        {17, 17, 17, 21, 21, 27, 17}, {14, 17, 19, 21, 25, 17, 14}, {4, 12, 4, 4, 4, 4, 14},
        {14, 17, 1, 2, 4, 8, 31},     {30, 1, 1, 14, 1, 1, 30},     {2, 6, 10, 18, 31, 2, 2},
        {14, 17, 17, 14, 17, 17, 14}, {0, 0, 0, 0, 0, 12, 12},      {0, 0, 0, 14, 0, 0, 0},
        {31, 16, 30, 1, 1, 17, 14},   {6, 8, 16, 30, 17, 17, 14},   {31, 1, 2, 4, 8, 8, 8},
        {14, 17, 17, 15, 1, 2, 12},   {0, 0, 15, 16, 16, 16, 15},   {1, 1, 15, 17, 17, 17, 15},
        {0, 0, 26, 21, 21, 21, 21},   {1, 1, 2, 4, 8, 16, 16},      {24, 4, 8, 28, 0, 0, 0},
        {31, 16, 16, 30, 16, 16, 31},
    };

    for (; *text; text++, dot.x += GLYPH_WIDTH * dot.width) {
        const char *known = strchr(characters, *text);

        for (int y = 0; known && y < GLYPH_HEIGHT; y++)
            for (int x = 0; x < GLYPH_WIDTH - 1; x++)
                if (glyphs[known - characters][y] & 16 >> x)
                    fill(arg, (Box){dot.x + x * dot.width, dot.y + y * dot.height, dot.width, dot.height});
    }
}
