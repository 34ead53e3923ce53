/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the shot analyser gathers from a picture's light, as the meter goes over it. */
#ifndef HDRTV_SURVEY_H
#define HDRTV_SURVEY_H

#include "measure/reader.h"

/* A thumbnail of the picture, by which cuts are found. */
#define THUMBNAIL_COLUMNS 16
#define THUMBNAIL_ROWS    9
#define THUMBNAIL_CELLS   (THUMBNAIL_COLUMNS * THUMBNAIL_ROWS)

typedef struct Thumbnail {
    int64_t sum[THUMBNAIL_CELLS][3]; /* of the logarithms of R, G and B */
    int32_t samples[THUMBNAIL_CELLS];
} Thumbnail;

/* The first and last columns and rows that are not black. With none, the first is after the last. */
typedef struct LitArea {
    int left, right, top, bottom;
} LitArea;

/* Of a slice, or of a whole picture. Nothing that is read from it depends on the slicing. */
typedef struct Survey {
    int width, height;
    float max_rgb[3];
    uint32_t max_smooth_bin;
    LitArea lit;
    Thumbnail thumbnail;

    /* Neighbours are often alike, and take turns so that no count waits for the one before. */
    uint32_t light[2][LIGHT_BINS];

    /* Luminance is needed only near the top, so pixels up to the floor's bin are passed over. */
    uint32_t luminance[LIGHT_BINS];
    uint32_t luminance_floor;
    int64_t above_floor;
} Survey;

/* For a picture of this size. */
void hdrtv__survey_start(Survey *survey, int width, int height);

/* The block has two rows of light from x and y, as a Reader lays them out, with black margins. It is overwritten. */
void hdrtv__survey_block(Survey *survey, const MeasuringKernels *kernels, const float weights[3], Block *block, int x,
                         int y, int count);

void hdrtv__survey_add(Survey *total, const Survey *part);

/* As a shot of this picture alone, but for the mean light. Its mean signal counts any black borders. */
HdrtvShot hdrtv__survey_statistics(const Survey *survey, const double signals[LIGHT_BINS]);

/* For that function: the PQ signal of each bin. */
void hdrtv__bin_signals(double signals[LIGHT_BINS]);

/* The mean difference between the cells of two thumbnails, in stops. */
double hdrtv__thumbnail_change(const Thumbnail *a, const Thumbnail *b);

#endif
