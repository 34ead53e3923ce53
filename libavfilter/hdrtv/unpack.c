/* From an image to a block, with chroma brought to every pixel. */
#include <string.h>

#include "strip.h"

static int nearest_row(Scan scan, int row, int frame_rows)
{
    return ht_frame_row(scan, ht_clamp_int(row, 0, ht_scan_rows(scan, frame_rows) - 1));
}

/* Fills one row of the strip from 4:2:2, or one or two from 4:2:0. */
static void unpack_chroma(const Planes *planes, const Resampling *resampling, const HdrtvImage *image,
                          const Strip *strip, int row, int second_row, Block *block)
{
    const int halved = planes->format.subsampling == HDRTV_420;
    Upsampling up    = {
           .rows    = 1 + halved,
           .centred = resampling->across.up[1][1] != 1 || resampling->across.up[1][0] != 0,
           .out     = {ht_block_row(block, strip, 1, row), ht_block_row(block, strip, 1, second_row)},
           .odd     = strip->count,
    };
    int rows[3];

    memcpy(up.across, &resampling->across.up[1], sizeof(up.across));
    memcpy(up.down[0], resampling->down[strip->scan].up[row + 1], sizeof(up.down[0]));
    memcpy(up.down[1], resampling->down[strip->scan].up[second_row + 1], sizeof(up.down[1]));
    for (int i = 0; i < 3; i++)
        rows[i] = halved ? nearest_row(strip->scan, strip->band + i - 1, (image->height + 1) / 2)
                         : nearest_row(strip->scan, 2 * strip->band + row, image->height);

    const Run run = {1, rows[2], strip->first - up.centred, strip->count, ht_band_rows(strip->scan) >> halved};
    ht_planes_upsample(planes, image, run, rows, &up);
}

void ht_unpack(const Planes *planes, const Resampling *resampling, const HdrtvImage *image, const Strip *strip,
               const float (*matrix)[4], Block *block)
{
    const int subsampling = planes->format.subsampling, last = strip->first_row + strip->rows - 1;

    for (int row = strip->first_row; row <= last; row++) {
        const int y = nearest_row(strip->scan, 2 * strip->band + row, image->height);

        if (subsampling == HDRTV_422)
            unpack_chroma(planes, resampling, image, strip, row, row, block);
        else if (subsampling == HDRTV_420 && (row - strip->first_row) % 2 == 0)
            unpack_chroma(planes, resampling, image, strip, row, row + (row < last), block);
        /* The first component comes last, as loading it applies the matrix. */
        for (int c = subsampling == HDRTV_444 ? 2 : 0; c >= 0; c--) {
            float *even = ht_block_row(block, strip, c, row);
            ht_planes_load(planes, image, ht_strip_run(strip, c, y), even, even + strip->count, c ? NULL : matrix);
        }
    }
}
