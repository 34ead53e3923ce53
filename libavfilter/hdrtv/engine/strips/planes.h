/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs of samples between an image and float arrays, never touching a byte outside the image. */
#ifndef HDRTV_PLANES_H
#define HDRTV_PLANES_H

#include "engine/isa.h"
#include "engine/strips/sample_kernels.h"
#include "hdrtv.h"

/* How to reach a component. An item is one sample, or a Cb and Cr that are interleaved. */
typedef struct Component {
    Storage storage;
    Codes codes;
    double scale;              /* codes for a signal of 1 */
    int plane, offset;         /* of the first item, in bytes */
    int item_bytes, step;      /* step is the bytes from an item to the next */
    int items_per_lane;        /* 2 where a lane is a pair of pixels */
    int row_shift;             /* 1 for 4:2:0 chroma */
    int swapped;               /* an item's bytes are reversed */
    Interleaving interleaving; /* for the direction in use; no samples if the kernels can reach the items directly */
} Component;

typedef struct Planes {
    HdrtvFormat format;
    Component component[4];
    const Kernels *kernels;
} Planes;

/* Lanes of a row. There is one for each pair of pixels, so one for each subsampled chroma sample. */
typedef struct Run {
    int component, row;
    int first, count; /* count is a multiple of GROUP */
} Run;

static inline uint8_t *hdrtv__image_row(const HdrtvImage *image, int plane, int row)
{
    return (uint8_t *)image->data[plane] + row * image->stride[plane];
}

void hdrtv__planes_init(Planes *planes, const HdrtvFormat *format, int edition, int writing, const Kernels *kernels);

/* A component at full resolution. Beyond its ends, a row repeats its last sample. See SampleKernels.load. */
void hdrtv__planes_load(const Planes *planes, const HdrtvImage *image, const Run *run, float *even, float *odd,
                        const float (*matrix)[4]);

typedef struct Point {
    int x, y; /* in pixels */
} Point;

/* A component's nearest sample to each point, less its zero: the even points' first, then the odd ones'. */
void hdrtv__planes_pick(const Planes *planes, const HdrtvImage *image, int component, const Point *points, int count,
                        float *values);

/* The rows that an Upsampling reads. */
typedef struct SourceRows {
    int luma[2], chroma[3];
} SourceRows;

/* Subsampled Y'CbCr, from lane first on. Moves the upsampling's pointers on. */
void hdrtv__planes_upsample(const Planes *planes, const HdrtvImage *image, const SourceRows *rows, int first, int count,
                            Upsampling *upsampling);

/* Subsampled Cb brings Cr with it. Lanes beyond the end of the row are dropped. Moves the packing's pointers on. */
void hdrtv__planes_store(const Planes *planes, const HdrtvImage *image, const Run *run, Packing *packing);

/* Queues a row of each plane. chroma_row is for 4:2:0, and a row outside its plane is left out. */
void hdrtv__planes_prefetch(const Planes *planes, const HdrtvImage *image, int row, int chroma_row,
                            Prefetcher *prefetcher);

#endif
