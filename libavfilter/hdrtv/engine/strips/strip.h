/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The piece of a picture that is worked on at one time, and how it gets into and out of a block. */
#ifndef HDRTV_STRIP_H
#define HDRTV_STRIP_H

#include "engine/strips/conversion.h"

/* Some rows around a band: rows 2 * band and 2 * band + 1 of a scan, which share a row of 4:2:0 chroma. */
typedef struct Strip {
    Scan scan;
    int band;
    int first_row, rows; /* relative to the band's first, from -1 to 2 */
    int first, count;    /* in pairs of pixels; count is from hdrtv__strip_count() */
} Strip;

/* For each row and channel, the pixel to the left of the strip. */
typedef struct Carry {
    float value[2][3];
} Carry;

/* Under three rows, the bottom field would have no 4:2:0 chroma of its own. */
static inline int hdrtv__has_fields(const HdrtvImage *image)
{
    return image->interlaced && image->height > 2;
}

/* May be outside the picture. */
static inline int hdrtv__frame_row(Scan scan, int row)
{
    return scan == PROGRESSIVE ? row : 2 * row + (scan == BOTTOM_FIELD);
}

static inline int hdrtv__scan_rows(Scan scan, int frame_rows)
{
    return scan == PROGRESSIVE ? frame_rows : (frame_rows + (scan == TOP_FIELD)) / 2;
}

/* The row of the frame that stands for a row of a scan, which may be outside it. */
static inline int hdrtv__nearest_row(Scan scan, int row, int frame_rows)
{
    return hdrtv__frame_row(scan, hdrtv__clamp_int(row, 0, hdrtv__scan_rows(scan, frame_rows) - 1));
}

/* For a strip with this many pairs left in the row: rounded up, so that each row is whole chunks. */
static inline int hdrtv__strip_count(int pairs)
{
    return (hdrtv__clamp_int(pairs, 1, STRIP) + CHUNK / 2 - 1) & -(CHUNK / 2);
}

/* The even pixels of a row; the odd ones follow. */
static inline float *hdrtv__block_row(Block *block, const Strip *strip, int channel, int row)
{
    return block->channel[channel] + (ptrdiff_t)(row - strip->first_row) * 2 * strip->count;
}

/* The matrix applies to codes less their zero. */
void hdrtv__unpack(const Planes *planes, const Resampling *resampling, const HdrtvImage *image, const Strip *strip,
                   const float (*matrix)[4], Block *block);

/* For blocks at this height in the picture. The row is theirs to use. grid may be NULL, here and below. */
void hdrtv__places_start(Places *places, LocalRow *row, const LocalGrid *grid, double y, const Kernels *kernels);

/* count lanes from this one on are of the pixels from x on. */
void hdrtv__places_set(Places *places, const LocalGrid *grid, int lane, int x, int count);

/* What an engine does to a block, between unpacking and packing. */
typedef struct Transform {
    const float (*first_matrix)[4]; /* from codes less their zero to a block's channels */
    const float (*last_matrix)[4];  /* and back */
    int stays_inside;               /* what that gives is always within the codes' range */
    int lookups;                    /* steps of the prefetcher that run() takes for each chunk */
    void (*run)(const void *opaque, Block *block, int count);
    const void *opaque;
} Transform;

/* Writes the band's rows, and spoils the block. Strips go from left to right, with the same carry. */
void hdrtv__pack(const Conversion *conversion, const Transform *transform, const HdrtvImage *image, const Strip *strip,
                 Block *block, Carry *carry);

/* Converts every pixel of a slice: for each strip, it unpacks, transforms and packs. */
void hdrtv__run_strips(const Conversion *conversion, const Transform *transform, const Slice *slice);

#endif
