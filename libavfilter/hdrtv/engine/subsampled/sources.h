/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the source's samples that lie around a row of the target's chroma. */
#ifndef HDRTV_SOURCES_H
#define HDRTV_SOURCES_H

#include "engine/strips/conversion.h"

/* The most lanes that are copied at a time. */
#define STAGED (2 * CHUNK)

typedef struct Sources {
    const Planes *planes;
    const HdrtvImage *image;
    double y;    /* where the row lies, in pixels */
    int luma[2]; /* the rows whose mean is its luma */
    Taps chroma; /* the offsets are rows of the source's chroma */
    int across;  /* from the source's chroma to the target's, in quarters of a sample: -1, 0 or 1 */
} Sources;

/* Samples that a kernel cannot take from the picture: at the end of a row, or from another column. */
typedef struct StagedSamples {
    uint16_t luma[2][2 * STAGED], chroma[3][2][STAGED];
} StagedSamples;

/* Where a row of a progressive picture's chroma lies, in pixels. */
static inline double hdrtv__height_of_chroma(const HdrtvFormat *format, int row)
{
    return format->subsampling == HDRTV_420 ? 2 * row + hdrtv__chroma_row(format, PROGRESSIVE) : row;
}

Sources hdrtv__sources_of_row(const Conversion *conversion, const HdrtvImage *image, int row);

/* Points the samples to whole chunks of lanes, from first toward end, and sets their count. Returns their storage. */
Storage hdrtv__find_samples(const Sources *sources, int first, int end, Samples *samples, StagedSamples *staging);

#endif
