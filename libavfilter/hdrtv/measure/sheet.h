/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a scope draws by hand: 8-bit R'G'B' in memory of its own, which a plan then brings to the target's format. */
#ifndef HDRTV_SHEET_H
#define HDRTV_SHEET_H

#include "patterns/canvas.h"

typedef struct Sheet {
    HdrtvImage image; /* planar */
    HdrtvPlan *plan;
} Sheet;

/* Black. Returns an HdrtvStatus; free the sheet in any case. */
int hdrtv__sheet_init(Sheet *sheet, int width, int height, const HdrtvFormat *target, const HdrtvOptions *options,
                      HdrtvError *error);
void hdrtv__sheet_free(Sheet *sheet);

/* Colours are 0xRRGGBB. What is outside the sheet is left out. */
void hdrtv__sheet_fill(const Sheet *sheet, Box box, uint32_t colour);

/* x and y are the text's top left, and dot the pixels across one of its dots. */
void hdrtv__sheet_write(const Sheet *sheet, int x, int y, int dot, const char *text, uint32_t colour);
int hdrtv__text_width(const char *text, int dot);

/* To the last rows of the target, which start at an even one. */
int hdrtv__sheet_show(const Sheet *sheet, const HdrtvImage *target, HdrtvError *error);

#endif
