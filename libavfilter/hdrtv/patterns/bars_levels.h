/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The code values of BT.2111-3's patches. */
#ifndef HDRTV_BARS_LEVELS_H
#define HDRTV_BARS_LEVELS_H

#include "patterns/canvas.h"

enum Level {
    STEP_0,
    STEP_10,
    STEP_20,
    STEP_30,
    STEP_40,
    STEP_50,
    STEP_60,
    STEP_70,
    STEP_80,
    STEP_90,
    STEP_100,
    STEP_109,
    MINUS_7,
    MINUS_2,
    PLUS_2,
    PLUS_4,
    MAIN,  /* 75% for HLG, 58% for PQ */
    BT709, /* the BT.709-equivalent bar of a hue */
    RAMP,
};

/* Bits for the components that are lit. */
enum Hue { GREY, BLUE, GREEN, CYAN, RED, MAGENTA, YELLOW };

Colour hdrtv__bars_colour(const HdrtvFormat *format, enum Level level, enum Hue hue);

#endif
