/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From an image to a block, with chroma brought to every pixel. */
#include "engine/strips/strip.h"

/* Fills one row of the strip from 4:2:2, or one or two from 4:2:0. */
static void unpack_subsampled(const Planes *planes, const Resampling *resampling, const HdrtvImage *image,
                              const Strip *strip, int row, int second_row, const float (*matrix)[4], Block *block)
{
    const int halved   = planes->format.subsampling == HDRTV_420;
    const Axis *across = &resampling->across, *down = &resampling->down[strip->scan];
    Upsampling up = {
        .rows      = 1 + halved,
        .down      = {down->up[row + 1], down->up[second_row + 1]},
        .centred   = across->up[1][0] != 0,
        .across    = {across->up[1], across->up[2]},
        .out       = {hdrtv__block_row(block, strip, 0, row), hdrtv__block_row(block, strip, 0, second_row)},
        .odd       = strip->count,
        .luma_zero = planes->component[0].codes.zero,
        .matrix    = matrix,
    };
    SourceRows rows = {.luma = {hdrtv__nearest_row(strip->scan, 2 * strip->band + row, image->height),
                                hdrtv__nearest_row(strip->scan, 2 * strip->band + second_row, image->height)}};

    for (int i = 0; i < 3; i++)
        rows.chroma[i] =
            halved ? hdrtv__nearest_row(strip->scan, strip->band + i - 1, (image->height + 1) / 2) : rows.luma[0];
    hdrtv__planes_upsample(planes, image, &rows, strip->first, strip->count, &up);
}

static void unpack_444(const Planes *planes, const HdrtvImage *image, const Strip *strip, int row,
                       const float (*matrix)[4], Block *block)
{
    const int y = hdrtv__nearest_row(strip->scan, 2 * strip->band + row, image->height);

    /* The first component comes last, as loading it applies the matrix. */
    for (int c = 2; c >= 0; c--) {
        float *even = hdrtv__block_row(block, strip, c, row);
        hdrtv__planes_load(planes, image, &(Run){c, y, strip->first, strip->count}, even, even + strip->count,
                           c ? NULL : matrix);
    }
}

void hdrtv__unpack(const Planes *planes, const Resampling *resampling, const HdrtvImage *image, const Strip *strip,
                   const float (*matrix)[4], Block *block)
{
    const int halved = planes->format.subsampling == HDRTV_420, last = strip->first_row + strip->rows - 1;

    for (int row = strip->first_row; row <= last; row += 1 + halved) {
        if (planes->format.subsampling == HDRTV_444)
            unpack_444(planes, image, strip, row, matrix, block);
        else
            unpack_subsampled(planes, resampling, image, strip, row, row + (halved && row < last), matrix, block);
    }
}
