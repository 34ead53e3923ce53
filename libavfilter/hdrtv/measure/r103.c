/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/r103.h"

#include "colour/format.h"

Window ht_r103_window(const HdrtvFormat *format, int edition)
{
    /* The limits are codes, and inclusive. */
    const double half_code = format->is_float ? 1e-6 : 0.5 / ht_quantiser(format, 0, edition).scale;

    return (Window){(float)(R103_LOW - half_code), (float)(R103_HIGH + half_code)};
}

static void smooth(const Kernels *kernels, float *sum, const float *a, const float *b, const float *c, ptrdiff_t count)
{
    kernels->mix(sum, &(Mix){3, {a, b, c}, {0.25f, 0.5f, 0.25f}}, (int)count);
}

/* (1 2 3 4 3 2 1) is (1 2 1) over neighbours, then over every other pixel. The result starts after the halo. */
static void filter_across(const Kernels *kernels, Block *work, ptrdiff_t count, Block *filtered, int slot)
{
    for (int c = 0; c < 3; c++) {
        const float *even = work->channel[c], *odd = even + count;
        float *once = work->channel[c] + 2 * count + GROUP;

        smooth(kernels, once, odd, even + 1, odd + 1, count);
        smooth(kernels, once + count, even + 1, odd + 1, even + 2, count);
        smooth(kernels, filtered->channel[c] + 2 * count * slot, once, once + 1, once + 2, 2 * count);
    }
}

/* Y' is a mean of R', G' and B', so it is inside whenever they are. */
int64_t ht_count_outside_r103(const Reader *reader, Window window, const HdrtvImage *image, int x, int columns,
                              int begin, int end, Block *work)
{
    const Kernels *kernels = reader->planes.kernels;
    const int fields = ht_has_fields(image), count = ht_strip_count((columns + 1) / 2 + 2 * HALO);
    const ptrdiff_t size = 2 * (ptrdiff_t)count;
    int64_t outside      = 0;
    Block filtered; /* the last three rows */

    for (int n = 0; n <= fields; n++) {
        const Scan scan = fields ? TOP_FIELD + n : PROGRESSIVE;
        const int first = ht_scan_rows(scan, begin), last = ht_scan_rows(scan, end);

        for (int row = first - 1; row <= last && first < last; row++) {
            const int nearest = ht_clamp_int(row, 0, ht_scan_rows(scan, image->height) - 1);
            const Strip strip = {scan, nearest / 2, nearest % 2, 1, x / 2 - HALO, count};

            ht_unpack(&reader->planes, &reader->resampling, image, &strip, reader->program.first_matrix, work);
            ht_program_run(&reader->program, work, 2 * count);
            filter_across(kernels, work, count, &filtered, (row + 3) % 3);
            if (row <= first)
                continue;
            for (int c = 0; c < 3; c++)
                smooth(kernels, work->channel[c], filtered.channel[c] + (row + 1) % 3 * size,
                       filtered.channel[c] + (row + 2) % 3 * size, filtered.channel[c] + row % 3 * size, size);
            ht_hide_margins(work, count, columns, 1);
            outside += kernels->count_outside(work, 2 * count, window);
        }
    }
    return outside;
}
