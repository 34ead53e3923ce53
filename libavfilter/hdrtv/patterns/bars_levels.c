/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tabulated as printed: the tables came from different matrices and roundings, so no one formula gives them. */
#include "patterns/bars_levels.h"

typedef struct Levels {
    int grey[MAIN + 1];
    Colour bt709[YELLOW + 1];
} Levels;

/* Table 2, 10 bit */
static const Levels hlg_narrow = {
    {64, 152, 239, 327, 414, 502, 590, 677, 765, 852, 940, 1019, 4, 48, 80, 99, 721},
    {
        [YELLOW]  = {{713, 719, 316}},
        [CYAN]    = {{538, 709, 718}},
        [GREEN]   = {{512, 706, 296}},
        [MAGENTA] = {{651, 286, 705}},
        [RED]     = {{639, 269, 164}},
        [BLUE]    = {{227, 147, 702}},
    },
};

/* Table 3, 10 bit */
static const Levels pq_narrow = {
    {64, 152, 239, 327, 414, 502, 590, 677, 765, 852, 940, 1019, 4, 48, 80, 99, 573},
    {
        [YELLOW]  = {{569, 572, 381}},
        [CYAN]    = {{485, 566, 571}},
        [GREEN]   = {{474, 565, 368}},
        [MAGENTA] = {{537, 362, 564}},
        [RED]     = {{531, 351, 257}},
        [BLUE]    = {{318, 236, 563}},
    },
};

/* Table 4, which has nothing below 0% or above 100% */
static const Levels pq_full_10 = {
    {0, 102, 205, 307, 409, 512, 614, 716, 818, 921, 1023, 1023, 0, 0, 19, 41, 594},
    {
        [YELLOW]  = {{589, 593, 370}},
        [CYAN]    = {{491, 586, 592}},
        [GREEN]   = {{479, 585, 355}},
        [MAGENTA] = {{552, 348, 584}},
        [RED]     = {{545, 335, 225}},
        [BLUE]    = {{296, 201, 582}},
    },
};

/* Table 4, 12 bit */
static const Levels pq_full_12 = {
    {0, 410, 819, 1229, 1638, 2048, 2457, 2867, 3276, 3686, 4095, 4095, 0, 0, 75, 164, 2378},
    {
        [YELLOW]  = {{2359, 2373, 1483}},
        [CYAN]    = {{1967, 2348, 2371}},
        [GREEN]   = {{1918, 2342, 1423}},
        [MAGENTA] = {{2209, 1391, 2339}},
        [RED]     = {{2181, 1339, 901}},
        [BLUE]    = {{1186, 806, 2331}},
    },
};

Colour hdrtv__bars_colour(const HdrtvFormat *format, enum Level level, enum Hue hue)
{
    const int narrow     = format->range == HDRTV_RANGE_NARROW;
    const Levels *levels = narrow ? (format->transfer == HDRTV_HLG ? &hlg_narrow : &pq_narrow)
                                  : (format->depth == 10 ? &pq_full_10 : &pq_full_12);
    Colour colour;

    for (int c = 0; c < 3; c++) {
        const int lit = hue == GREY || (hue & RED >> c);

        colour.rgb[c] = level == BT709 ? levels->bt709[hue].rgb[c] : levels->grey[lit ? level : STEP_0];
        /* Section 5: narrow-range 12-bit codes keep 10-bit precision. */
        colour.rgb[c] <<= narrow ? format->depth - 10 : 0;
    }
    return colour;
}
