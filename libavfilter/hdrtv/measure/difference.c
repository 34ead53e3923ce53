/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Compares two pictures as display light, by the Delta E ITP of BT.2124. */
#include <stdlib.h>
#include <string.h>

#include "colour/error.h"
#include "colour/image.h"
#include "colour/transfer.h"
#include "measure/reader.h"
#include "planner/options.h"

#define ITP_SCALE 720
#define SUM_UNIT  0x1p-16

/* Of a strip: fewer than usual, as two blocks share the first-level cache. */
#define COLUMNS (8 * CHUNK)

/* Neighbours often share a bin, and taking turns between two counts keeps each from waiting for the last. */
typedef int64_t Counts[HDRTV_DIFFERENCE_BINS][2];

struct HdrtvComparer {
    Reader side[2]; /* to L'M'S'; their last matrix leads on to I, T and P, in steps of Delta E */
};

static int init_side(Reader *reader, const HdrtvFormat *format, const HdrtvOptions *given, HdrtvError *error)
{
    const HdrtvOptions options = ht_options_or_defaults(given);
    const Matrix to_itp        = {{{ITP_SCALE, 0, 0}, {0, ITP_SCALE / 2.0, 0}, {0, 0, ITP_SCALE}}};
    Recipe recipe              = {0};

    if (ht_measuring_check(format, &options, error) < 0 || ht_add_shown_light(&recipe, format, &options, error) < 0)
        return HDRTV_INVALID;
    ht_add_matrix(&recipe,
                  ht_matrix_then(ht_primaries_matrix(format->primaries, HDRTV_PRIMARIES_BT2020), ht_lms_matrix()));
    /* T and P magnify differences between L', M' and S' up to ninefold. */
    Curve to_signal = ht_curve_invert(ht_pq_curve());
    to_signal.relative_error /= 20;
    to_signal.absolute_error /= 20;
    ht_add_curve(&recipe, to_signal);
    ht_add_matrix(&recipe, ht_matrix_then(ht_ictcp_matrix(HDRTV_PQ, 2), to_itp));
    return ht_reader_init(reader, format, &recipe, 10, OPEN_BOTH, &options) < 0 ? HT_NO_MEMORY(error) : HDRTV_OK;
}

int hdrtv_comparer_create(HdrtvComparer **result, const HdrtvFormat *first, const HdrtvOptions *first_options,
                          const HdrtvFormat *second, const HdrtvOptions *second_options, HdrtvError *error)
{
    if (!result)
        return HT_NULL(error, "place for the comparer");
    if (!(*result = calloc(1, sizeof(**result))))
        return HT_NO_MEMORY(error);

    int status = init_side(&(*result)->side[0], first, first_options, error);
    if (status < 0 || (status = init_side(&(*result)->side[1], second, second_options, error)) < 0) {
        hdrtv_comparer_free(*result);
        *result = NULL;
    }
    return status;
}

void hdrtv_comparer_free(HdrtvComparer *comparer)
{
    for (int i = 0; comparer && i < 2; i++)
        ht_program_free(&comparer->side[i].program);
    free(comparer);
}

static uint32_t bin_at(const float *place)
{
    uint32_t bin;

    memcpy(&bin, place, sizeof(bin));
    return bin;
}

/* The blocks hold this many columns and rows of the picture, in runs of count lanes. */
static void compare(const Reader *reader, Block blocks[2], ptrdiff_t count, int columns, int rows, Counts counts,
                    HdrtvDifference *d)
{
    double sum = 0;
    Tally lanes;

    for (int i = 0; i < 2; i++)
        ht_hide_margins(&blocks[i], (int)count, columns, rows);
    reader->planes.kernels->distance(&lanes, &blocks[0], &blocks[1], reader->program.last_matrix, 4 * (int)count);
    for (int i = 0; i < GROUP; i++) {
        sum += lanes.sum[i];
        d->above_1 += lanes.above[i];
        d->max = ht_max(d->max, lanes.max[i]);
    }
    d->sum += floor(sum / SUM_UNIT + 0.5) * SUM_UNIT;
    for (int run = 0; run < 4; run++) {
        const int length = ht_run_length(run, columns, rows);

        const float *bins = blocks[0].channel[0] + run * count;

        FOR_UNROLLED (int i = 0; i < length - 1; i += 2) {
            counts[bin_at(bins + i)][0]++;
            counts[bin_at(bins + i + 1)][1]++;
        }
        if (length % 2)
            counts[bin_at(bins + length - 1)][0]++;
        d->pixels += length;
    }
}

int hdrtv_comparer_run(const HdrtvComparer *comparer, const HdrtvImage *first, const HdrtvImage *second, int slice,
                       int slices, HdrtvDifference *result, HdrtvError *error)
{
    if (!comparer || !result)
        return HT_NULL(error, comparer ? "place for the result" : "comparer");
    *result = (HdrtvDifference){0};
    if (ht_image_check(&comparer->side[0].planes.format, first, error) < 0 ||
        ht_image_check(&comparer->side[1].planes.format, second, error) < 0 || ht_slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;
    if (first->width != second->width || first->height != second->height)
        return HT_INVALID(error, "The pictures are %dx%d and %dx%d: scale one to the size of the other", first->width,
                          first->height, second->width, second->height);

    const HdrtvImage *const images[2] = {first, second};
    const int64_t bands               = (first->height + 1) / 2;
    Counts counts                     = {0};
    Block blocks[2];

    for (int y = 2 * (int)(bands * slice / slices); y < 2 * (bands * (slice + 1) / slices); y += 2) {
        for (int i = 0; i < 2; i++)
            ht_reader_look_ahead(&comparer->side[i], images[i], y, 0, first->width, 0, &blocks[i]);
        for (int x = 0; x < first->width; x += COLUMNS) {
            const int columns = ht_clamp_int(first->width - x, 1, COLUMNS), count = ht_strip_count((columns + 1) / 2);

            for (int i = 0; i < 2; i++)
                ht_reader_read(&comparer->side[i], images[i], y, x / 2, count, &blocks[i]);
            compare(comparer->side, blocks, count, columns, first->height - y, counts, result);
        }
    }
    for (int i = 0; i < HDRTV_DIFFERENCE_BINS; i++)
        result->histogram[i] = counts[i][0] + counts[i][1];
    return HDRTV_OK;
}

void hdrtv_difference_add(HdrtvDifference *total, const HdrtvDifference *part)
{
    total->sum += part->sum;
    total->max = ht_max(total->max, part->max);
    total->pixels += part->pixels;
    total->above_1 += part->above_1;
    for (int i = 0; i < HDRTV_DIFFERENCE_BINS; i++)
        total->histogram[i] += part->histogram[i];
}

double hdrtv_difference_mean(const HdrtvDifference *d)
{
    return d->pixels ? d->sum / (double)d->pixels : 0;
}

double hdrtv_difference_percentile(const HdrtvDifference *d, double share)
{
    int64_t below = 0;
    int bins      = 0;

    while (bins < HDRTV_DIFFERENCE_BINS && (double)below < share * (double)d->pixels)
        below += d->histogram[bins++];
    return ht_min(ht_table_boundary(bins, DISTANCE_BITS) * DISTANCE_BIAS, d->max);
}
