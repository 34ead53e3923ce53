/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Looks at a sparse, fixed set of a picture's pixels, so that it is cheap and the same on every machine. */
#ifndef HDRTV_SAMPLER_H
#define HDRTV_SAMPLER_H

#include "engine/planes.h"
#include "engine/program.h"

/* Each octave of a spline is cut into 2 to this power of bins. */
#define BIN_BITS 5
#define BINS     (SPLINE_OCTAVES << BIN_BITS)

#define THUMBNAIL_SIDE  12
#define THUMBNAIL_CELLS (THUMBNAIL_SIDE * THUMBNAIL_SIDE)

/* Of the brightness that a recipe's OP_ADAPT is given. */
typedef struct Survey {
    int count[BINS]; /* without black, so that bars change nothing */
    float most[BINS];
    float thumbnail[THUMBNAIL_CELLS]; /* means of its fourth root, from 0 to 1 */
} Survey;

typedef struct Sampler {
    Program program; /* from codes to that operation */
    float weights[3], max_share, peak;
} Sampler;

/* The recipe must have an OP_ADAPT. Returns an HdrtvStatus; free the sampler in any case. */
int ht_sampler_init(Sampler *sampler, const Recipe *recipe, const Kernels *kernels);
void ht_sampler_free(Sampler *sampler);

void ht_sampler_run(const Sampler *sampler, const Planes *planes, const HdrtvImage *image, Survey *survey);

#endif
