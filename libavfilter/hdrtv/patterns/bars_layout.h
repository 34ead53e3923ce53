/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where BT.2111-3's patches lie, in the pixels of the 2K pattern. */
#ifndef HDRTV_BARS_LAYOUT_H
#define HDRTV_BARS_LAYOUT_H

#include "patterns/bars_levels.h"

enum { BARS_WIDTH = 1920, BARS_HEIGHT = 1080, SIDE_WIDTH = 240, PATCHES = 50 };

/* The ramp leaves 0% at the left edge of the green bar. */
#define RAMP_ORIGIN 858

typedef struct PlacedPatch {
    Box box;
    enum Level level;
    enum Hue hue;
} PlacedPatch;

/* Row by row, from left to right. */
void hdrtv__bars_patches(PlacedPatch patches[PATCHES]);

#endif
