/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Looks at a sparse, fixed set of a picture's pixels, so that it is cheap and the same on every machine. */
#ifndef HDRTV_SAMPLER_H
#define HDRTV_SAMPLER_H

#include "engine/fast/program.h"
#include "engine/strips/planes.h"

/* Each octave of a spline is cut into 2 to this power of bins. */
#define BIN_BITS 5
#define BINS     (SPLINE_OCTAVES << BIN_BITS)

#define THUMBNAIL_SIDE  12
#define THUMBNAIL_CELLS (THUMBNAIL_SIDE * THUMBNAIL_SIDE)

/* A batch for each row of the thumbnail: 11,520 points, which give a share of the picture to about 0.1%. */
#define BATCH_POINTS (2 * STRIP)
#define POINTS       (THUMBNAIL_SIDE * BATCH_POINTS)

/* In cd/m². What is darker counts for nothing, so that bars do not. Those of Dolby Vision profile 5 reach 0.04. */
#define BLACK 0.05f

/* A point's place across the picture, of 2^32. The step is that over the golden ratio, whose multiples spread the most
 * evenly. */
static inline uint32_t hdrtv__point_across(uint32_t n)
{
    return n * 0x9e3779b9U;
}

/* Of the brightness that a recipe's OP_ADAPT is given. The points go evenly down the picture. */
typedef struct SparsePicture {
    int width, height;
    float light[POINTS];
    float thumbnail[THUMBNAIL_CELLS]; /* means of its fourth root, from 0 to 1 */
    float highest[THUMBNAIL_CELLS];   /* in each cell, as a share of the output's peak */
} SparsePicture;

typedef struct Histogram {
    int count[BINS];
    float most[BINS];
} Histogram;

/* Of each point's light times scale, for an output with this peak. */
void hdrtv__histogram_of(Histogram *histogram, const float light[POINTS], float scale, double peak);

typedef struct Sampler {
    Program program; /* from codes to that operation */
    float weights[3], max_share, peak;
} Sampler;

/* The recipe must have an OP_ADAPT. Returns an HdrtvStatus; free the sampler in any case. */
int hdrtv__sampler_init(Sampler *sampler, const Recipe *recipe, const Kernels *kernels);
void hdrtv__sampler_free(Sampler *sampler);

void hdrtv__sampler_run(const Sampler *sampler, const Planes *planes, const HdrtvImage *image, SparsePicture *picture);

#endif
