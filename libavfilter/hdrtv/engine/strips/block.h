/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pixels that the kernels work on at one time, as floats. */
#ifndef HDRTV_BLOCK_H
#define HDRTV_BLOCK_H

#include <stdint.h>

#include "engine/recipe/local.h"
#include "engine/strips/prefetch.h"

/* Samples are moved in whole groups of lanes, and stages take whole chunks of pixels. */
#define GROUP 16
#define CHUNK 64

/* Pairs of pixels across a strip: few enough that a block stays in the first-level cache. It divides HD and UHD. */
#define STRIP      480
#define BLOCK_ROWS 3

/* The spare group keeps the channels off the same cache sets. */
#define CHANNEL_SIZE (BLOCK_ROWS * 2 * STRIP + GROUP)

/* For short loops over arrays of vectors, which stay in registers only when unrolled. */
#define FOR_UNROLLED(...) _Pragma("GCC unroll 8") for (__VA_ARGS__)

/* Where each group of a block lies in the picture, whose lanes are two pixels apart. */
typedef struct Places {
    const LocalRow *row; /* NULL without local contrast */
    int first;           /* the group that the block starts with, so that one list can serve all the pieces of a row */
    uint8_t cell[BLOCK_ROWS * 2 * STRIP / GROUP];
    float offset[BLOCK_ROWS * 2 * STRIP / GROUP]; /* of its first lane, from the cell's left edge */
} Places;

/* Each row of a strip holds its even pixels and then its odd ones, so that chroma lines up without shuffling. */
typedef struct Block {
    _Alignas(64) float channel[3][CHANNEL_SIZE];
    Prefetcher prefetcher; /* a table stage takes a step for each chunk that it looks up */
    Places places;         /* for OP_ADAPT */
} Block;

#endif
