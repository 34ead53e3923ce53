/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/bars_layout.h"

#include "colour/error.h"

/* Table 1, at 2K. */
enum { A = BARS_WIDTH, B = BARS_HEIGHT, C = SIDE_WIDTH };
enum { D = 206, E = 204, F = 136, G = 70, H = 68, I = 238, J = 438, K = 282 };

typedef struct Patch {
    int width;
    enum Level level;
    enum Hue hue;
} Patch;

typedef struct Row {
    int height;
    Patch patches[16];
} Row;

/* clang-format off */
#define PATCH(width, level) {width, level, GREY}

/* Figures 1 to 3. */
static const Row figure[] = {
    {B / 12, {PATCH(C, STEP_40),
              PATCH(D, STEP_100), {D, STEP_100, YELLOW}, {D, STEP_100, CYAN}, {E, STEP_100, GREEN},
              {D, STEP_100, MAGENTA}, {D, STEP_100, RED}, {D, STEP_100, BLUE},
              PATCH(C, STEP_40)}},
    {B / 2,  {PATCH(C, STEP_40),
              PATCH(D, MAIN), {D, MAIN, YELLOW}, {D, MAIN, CYAN}, {E, MAIN, GREEN},
              {D, MAIN, MAGENTA}, {D, MAIN, RED}, {D, MAIN, BLUE},
              PATCH(C, STEP_40)}},
    {B / 12, {PATCH(C, MAIN), PATCH(D, MINUS_7),
              PATCH(D / 2, STEP_0),   PATCH(D / 2, STEP_10), PATCH(D / 2, STEP_20),  PATCH(D / 2, STEP_30),
              PATCH(E / 2, STEP_40),  PATCH(E / 2, STEP_50), PATCH(D / 2, STEP_60),  PATCH(D / 2, STEP_70),
              PATCH(D / 2, STEP_80),  PATCH(D / 2, STEP_90), PATCH(D / 2, STEP_100), PATCH(D / 2, STEP_109),
              PATCH(C, MAIN)}},
    {B / 12, {PATCH(C, STEP_0), PATCH(A - C, RAMP)}},
    {B / 4,  {{C / 3, BT709, YELLOW}, {C / 3, BT709, CYAN}, {C / 3, BT709, GREEN},
              PATCH(F, STEP_0), PATCH(G, MINUS_2), PATCH(H, STEP_0), PATCH(G, PLUS_2), PATCH(H, STEP_0),
              PATCH(G, PLUS_4), PATCH(I, STEP_0), PATCH(J, MAIN), PATCH(K, STEP_0),
              {C / 3, BT709, MAGENTA}, {C / 3, BT709, RED}, {C / 3, BT709, BLUE}}},
};
/* clang-format on */

void hdrtv__bars_patches(PlacedPatch patches[PATCHES])
{
    int y = 0;

    for (const Row *row = figure; row < figure + HT_COUNT(figure); y += row++->height) {
        int x = 0;

        for (const Patch *patch = row->patches; patch->width; x += patch++->width)
            *patches++ = (PlacedPatch){{x, y, patch->width, row->height}, patch->level, patch->hue};
    }
}
