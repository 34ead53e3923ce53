/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a block to an image, with chroma brought to its own grid. */
#include "engine/strips/strip.h"

/* Filters a row into its even half. */
static void narrow(const Kernels *kernels, const Taps *taps, float *even, const Strip *strip, float *carry)
{
    float *odd = even + strip->count;
    Mix mix    = {.taps = taps->count};

    /* Before odd[0] lies the last even pixel, so the strip's first sample is made apart. */
    const float left = strip->first ? *carry : even[0];
    float first      = 0;
    for (int i = 0; i < taps->count; i++) {
        mix.source[i] = taps->offset[i] == 0 ? even : taps->offset[i] < 0 ? odd - 1 : odd;
        mix.weight[i] = taps->weight[i];
        first += taps->weight[i] * (taps->offset[i] < 0 ? left : *mix.source[i]);
    }
    *carry = odd[strip->count - 1];
    kernels->samples->mix(even, &mix, strip->count);
    even[0] = first;
}

/* Filters a row of the block across, and stores its chroma as row y. below is as in a Packing. */
static void pack_chroma(const Conversion *conversion, const Transform *transform, const HdrtvImage *image,
                        const Strip *strip, int row, int below, int y, Block *block, float carry[3])
{
    const Planes *planes         = &conversion->target;
    const Resampling *resampling = &conversion->resampling;
    const float *even            = hdrtv__block_row(block, strip, 0, row);

    for (int c = 0; c < 3 && resampling->across.down.count > 1; c++)
        narrow(planes->kernels, &resampling->across.down, hdrtv__block_row(block, strip, c, row), strip, &carry[c]);
    hdrtv__planes_store(planes, image, &(Run){1, y, strip->first, strip->count},
                        &(Packing){even, even, transform->last_matrix[1], transform->last_matrix[2],
                                   &conversion->dither.chroma[y % DITHER_SIZE], below, transform->stays_inside});
}

/* Filters the band down into one of its rows, and returns which. */
static int merge_rows(const Kernels *kernels, const Resampling *resampling, const Strip *strip, Block *block)
{
    const Taps *down = &resampling->down[strip->scan].down;
    const int count  = resampling->across.down.count > 1 ? 2 * strip->count : strip->count;

    for (int c = 0; c < 3 && down->count > 1; c++) {
        Mix mix = {.taps = down->count};

        for (int i = 0; i < down->count; i++) {
            mix.source[i] = hdrtv__block_row(block, strip, c, down->offset[i]);
            mix.weight[i] = down->weight[i];
        }
        kernels->samples->mix(hdrtv__block_row(block, strip, c, down->offset[0]), &mix, count);
    }
    return down->offset[0];
}

/* The last matrix is linear, so it can follow the chroma filters, where it has fewer samples to work on. */
void hdrtv__pack(const Conversion *conversion, const Transform *transform, const HdrtvImage *image, const Strip *strip,
                 Block *block, Carry *carry)
{
    const Planes *planes         = &conversion->target;
    const Resampling *resampling = &conversion->resampling;
    const int subsampling = planes->format.subsampling, chroma_y = hdrtv__frame_row(strip->scan, strip->band);

    for (int row = 0; row < 2; row++) {
        const int y       = hdrtv__frame_row(strip->scan, 2 * strip->band + row);
        const float *even = hdrtv__block_row(block, strip, 0, row);

        if (y >= image->height)
            break;
        for (int c = 0; c < (subsampling == HDRTV_444 && planes->format.layout != HDRTV_GREY ? 3 : 1); c++)
            hdrtv__planes_store(planes, image, &(Run){c, y, strip->first, strip->count},
                                &(Packing){even, even + strip->count, transform->last_matrix[c],
                                           transform->last_matrix[c], &conversion->dither.pixels[y % DITHER_SIZE], 0,
                                           transform->stays_inside});
        if (subsampling == HDRTV_422)
            pack_chroma(conversion, transform, image, strip, row, 0, y, block, carry->value[row]);
    }
    if (subsampling != HDRTV_420 || chroma_y >= (image->height + 1) / 2)
        return;

    const Taps *down = &resampling->down[strip->scan].down;
    /* The usual siting needs only the mean of two rows, which the store takes on its way. */
    if (resampling->across.down.count == 1 && down->count == 2 && down->weight[0] == down->weight[1])
        pack_chroma(conversion, transform, image, strip, down->offset[0], 2 * strip->count, chroma_y, block,
                    carry->value[0]);
    else
        pack_chroma(conversion, transform, image, strip, merge_rows(planes->kernels, resampling, strip, block), 0,
                    chroma_y, block, carry->value[0]);
}
