/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/r103.h"

#include "colour/format.h"

#define FILTERED_ROW (R103_COLUMNS + 4 * HALO)

Window hdrtv__r103_window(const HdrtvFormat *format, int edition)
{
    /* The limits are codes, and inclusive. */
    const double half_code = format->is_float ? 1e-6 : 0.5 / hdrtv__quantiser(format, 0, edition).scale;

    return (Window){(float)(R103_LOW - half_code), (float)(R103_HIGH + half_code)};
}

static void smooth(const Kernels *kernels, float *sum, const float *a, const float *b, const float *c, ptrdiff_t count)
{
    kernels->samples->mix(sum, &(Mix){3, {a, b, c}, {0.25f, 0.5f, 0.25f}}, (int)count);
}

/* (1 2 3 4 3 2 1) is (1 2 1) over neighbours, then over every other pixel. The result starts after the halo. */
static void filter_across(const Kernels *kernels, Block *work, ptrdiff_t count, float filtered[3][FILTERED_ROW])
{
    for (int c = 0; c < 3; c++) {
        const float *even = work->channel[c], *odd = even + count;
        float *once = work->channel[c] + 2 * count + GROUP;

        smooth(kernels, once, odd, even + 1, odd + 1, count);
        smooth(kernels, once + count, even + 1, odd + 1, even + 2, count);
        smooth(kernels, filtered[c], once, once + 1, once + 2, 2 * count);
    }
}

/* Y' is a mean of R', G' and B', so it is inside whenever they are. */
int64_t hdrtv__count_outside_r103(const Reader *reader, Window window, const HdrtvImage *image, int x, int columns,
                                  int begin, int end, Block *work)
{
    const Kernels *kernels = reader->planes.kernels;
    const int fields = hdrtv__has_fields(image), count = hdrtv__strip_count((columns + 1) / 2 + 2 * HALO);
    int64_t outside = 0;
    _Alignas(64) float filtered[3][3][FILTERED_ROW]; /* the last three rows, by channel */

    for (int n = 0; n <= fields; n++) {
        const Scan scan = fields ? TOP_FIELD + n : PROGRESSIVE;
        const int first = hdrtv__scan_rows(scan, begin), last = hdrtv__scan_rows(scan, end);

        for (int row = first - 1; row <= last && first < last; row++) {
            const int nearest = hdrtv__clamp_int(row, 0, hdrtv__scan_rows(scan, image->height) - 1);
            const Strip strip = {scan, nearest / 2, nearest % 2, 1, x / 2 - HALO, count};

            hdrtv__unpack(&reader->planes, &reader->resampling, image, &strip, reader->program.first_matrix, work);
            hdrtv__program_run(&reader->program, work, 2 * count);
            filter_across(kernels, work, count, filtered[(row + 3) % 3]);
            if (row <= first)
                continue;
            for (int c = 0; c < 3; c++)
                smooth(kernels, work->channel[c], filtered[(row + 1) % 3][c], filtered[(row + 2) % 3][c],
                       filtered[row % 3][c], 2 * count);
            hdrtv__hide_margins(work, count, columns, 1);
            outside += kernels->measuring->count_outside(work, 2 * count, window);
        }
    }
    return outside;
}
