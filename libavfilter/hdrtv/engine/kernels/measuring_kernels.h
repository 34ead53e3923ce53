/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels of those who measure a picture. */
#ifndef HDRTV_MEASURING_KERNELS_H
#define HDRTV_MEASURING_KERNELS_H

#include "engine/strips/block.h"

/* A pixel is outside if any of its components is. */
typedef struct Window {
    float low, high;
} Window;

/* Light is held to 0..peak. It is outside a gamut if a component there is below floor - slack * the largest, which is
 * negative. */
typedef struct LightLimits {
    float peak, white;
    float to_gamut[3][4]; /* its rows sum to 1 */
    float floor, slack;
} LightLimits;

/* Bins cut each octave of a distance plus DISTANCE_BIAS into 2 to the power of DISTANCE_BITS. */
#define DISTANCE_BITS 6
#define DISTANCE_BIAS 0x1p-9f

/* Lane by lane. */
typedef struct Tally {
    float max[GROUP], sum[GROUP];
    uint32_t above[GROUP], outside[GROUP];
} Tally;

typedef struct MeasuringKernels {
    /*
     * Of two rows, in four runs of count: a bit for each CHUNK of columns that has a pixel outside, unless no four
     * pixels in a row there have a mean outside.
     */
    uint32_t (*find_outside)(const Block *block, int count, Window window);
    int (*count_outside)(const Block *block, int count, Window window);
    void (*tally)(Tally *tally, const Block *block, int count,
                  const LightLimits *limits); /* of the largest component */
    /* From each pixel to the one that is other further on, after a matrix; above is of 1. Their bins replace channel 0.
     */
    void (*distance)(Tally *tally, Block *block, int other, const float (*matrix)[4], int count);
} MeasuringKernels;

#endif
