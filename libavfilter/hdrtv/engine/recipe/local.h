/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Local contrast, as the engines see it: a divisor for each pixel, by its place and its brightness, which comes before
 * the spline. It is a bilateral grid, read trilinearly.
 */
#ifndef HDRTV_LOCAL_H
#define HDRTV_LOCAL_H

#include <stdint.h>
#include <string.h>

#include "colour/portable_math.h"

/* A level is 2 + brightness / unit, and the grid has a node at each octave of that. */
#define LOCAL_OCTAVES 8
#define LOWEST_LEVEL  2.0f
#define HIGHEST_LEVEL 511.99f

/* For an output with this peak. The last node is then at 21 times that. */
static inline double hdrtv__level_unit(double peak)
{
    return peak / 12;
}

static inline double hdrtv__level_of(double brightness, double peak)
{
    return hdrtv__min(LOWEST_LEVEL + brightness / hdrtv__level_unit(peak), HIGHEST_LEVEL);
}

/* A level's logarithm, from 0 to LOCAL_OCTAVES, but straight within each octave. */
static inline float hdrtv__octave_of(float level)
{
    uint32_t bits;

    memcpy(&bits, &level, sizeof(bits));
    return (float)(int32_t)(bits - 0x40000000U) * 0x1p-23f;
}

/* At its left edge, the divisor is base + slope * level, by octave. The steps are for each pixel to the right. */
typedef struct LocalCell {
    float base[LOCAL_OCTAVES], slope[LOCAL_OCTAVES], base_step[LOCAL_OCTAVES], slope_step[LOCAL_OCTAVES];
} LocalCell;

/* A cell's width is a multiple of this, which is a group of lanes in every engine. */
#define CELL_PIXELS 32

enum { LOCAL_COLUMNS = 49, LOCAL_ROWS = 25, FLAT_BITS = 4, FLAT_STEPS = LOCAL_OCTAVES << FLAT_BITS };

/* With one spare, as vectors may read on. */
typedef struct LocalRow {
    _Alignas(64) LocalCell cell[LOCAL_COLUMNS + 1];
} LocalRow;

/* A function of a level, at even steps of its octave. */
typedef struct LevelTable {
    float at[FLAT_STEPS + 1];
} LevelTable;

static inline float hdrtv__level_table_at(const LevelTable *table, float octave)
{
    const float place = octave * ((float)FLAT_STEPS / LOCAL_OCTAVES);
    const int step    = hdrtv__clamp_int((int)place, 0, FLAT_STEPS - 1);

    return table->at[step] + (place - (float)step) * (table->at[step + 1] - table->at[step]);
}

typedef struct LocalGrid {
    int width, height; /* of the picture that it is for */
    int cell_width, columns;
    int rows;        /* of nodes, from the picture's top to its bottom */
    LevelTable flat; /* the divisor where all around is of one level */
    LocalCell cell[LOCAL_ROWS][LOCAL_COLUMNS + 1];
} LocalGrid;

#endif
