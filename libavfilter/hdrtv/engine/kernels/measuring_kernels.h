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

/* Likewise for light, in cd/m². They reach 2^14. */
#define LIGHT_BIN_BITS 6
#define LIGHT_BIAS     0x1p-10f
#define LIGHT_BINS     (24 << LIGHT_BIN_BITS)

/* The largest of each kind in two rows. A pixel's light is its largest component. */
typedef struct Peaks {
    float rgb[3];
    uint32_t row_bin[2];
    uint32_t luminance_bin;
    uint32_t smooth_bin; /* of the geometric means of squares of four pixels */
} Peaks;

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
    /* Of two rows of light, which is held to 0..peak. The bins of light and of luminance replace channels 0 and 1. */
    void (*bin_light)(Peaks *peaks, Block *block, int count, const float weights[3], float peak);
} MeasuringKernels;

#endif
