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

/* Of a strip: fewer than usual, as both pictures share a block. The second's pixels start at SECOND. */
#define COLUMNS (8 * CHUNK)
#define SECOND  (3 * COLUMNS)

struct HdrtvComparer {
    Reader side[2]; /* to L'M'S'; their last matrix leads on to I, T and P, in steps of Delta E */
};

static int init_side(Reader *reader, Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *given,
                     HdrtvError *error)
{
    const HdrtvOptions options = hdrtv__options_or_defaults(given);
    const Matrix to_itp        = {{{ITP_SCALE, 0, 0}, {0, ITP_SCALE / 2.0, 0}, {0, 0, ITP_SCALE}}};

    recipe->count = 0;
    if (hdrtv__measuring_check(format, &options, error) < 0 ||
        hdrtv__add_shown_light(recipe, format, &options, error) < 0)
        return HDRTV_INVALID;
    hdrtv__add_matrix(
        recipe, hdrtv__matrix_then(hdrtv__primaries_matrix(hdrtv__light_primaries(format), HDRTV_PRIMARIES_BT2020),
                                   hdrtv__lms_matrix()));
    /* T and P magnify differences between L', M' and S' up to ninefold. */
    Curve to_signal = hdrtv__curve_invert(hdrtv__pq_curve());
    to_signal.relative_error /= 20;
    to_signal.absolute_error /= 20;
    hdrtv__add_curve(recipe, to_signal);
    hdrtv__add_matrix(recipe, hdrtv__matrix_then(hdrtv__ictcp_matrix(HDRTV_PQ, 2), to_itp));
    return hdrtv__reader_init(reader, format, recipe, 10, OPEN_BOTH, &options) < 0 ? HT_NO_MEMORY(error) : HDRTV_OK;
}

int hdrtv_comparer_create(HdrtvComparer **result, const HdrtvFormat *first, const HdrtvOptions *first_options,
                          const HdrtvFormat *second, const HdrtvOptions *second_options, HdrtvError *error)
{
    if (!result)
        return HT_NULL(error, "place for the comparer");
    *result = calloc(1, sizeof(**result));

    Recipe *recipe = calloc(1, sizeof(*recipe));
    int status =
        *result && recipe ? init_side(&(*result)->side[0], recipe, first, first_options, error) : HT_NO_MEMORY(error);
    if (status < 0 || (status = init_side(&(*result)->side[1], recipe, second, second_options, error)) < 0) {
        hdrtv_comparer_free(*result);
        *result = NULL;
    }
    free(recipe);
    return status;
}

void hdrtv_comparer_free(HdrtvComparer *comparer)
{
    for (int i = 0; comparer && i < 2; i++)
        hdrtv__program_free(&comparer->side[i].program);
    free(comparer);
}

static uint32_t bin_at(const float *place)
{
    uint32_t bin;

    memcpy(&bin, place, sizeof(bin));
    return bin;
}

/*
 * The block holds this many columns and rows of each picture, in runs of count lanes. Neighbours often share a bin, and
 * taking turns between the histogram and a spare one keeps each count from waiting for the last.
 */
static void compare(const Reader *reader, Block *block, ptrdiff_t count, int columns, int rows, int64_t *spare,
                    HdrtvDifference *d)
{
    double sum = 0;
    Tally lanes;

    reader->planes.kernels->measuring->distance(&lanes, block, SECOND, reader->program.last_matrix, 4 * (int)count);
    for (int i = 0; i < GROUP; i++) {
        sum += lanes.sum[i];
        d->above_1 += lanes.above[i];
        d->max = hdrtv__max(d->max, lanes.max[i]);
    }
    d->sum += floor(sum / SUM_UNIT + 0.5) * SUM_UNIT;
    for (int run = 0; run < 4; run++) {
        const int length = hdrtv__run_length(run, columns, rows);

        const float *bins = block->channel[0] + run * count;

        FOR_UNROLLED (int i = 0; i < length - 1; i += 2) {
            d->histogram[bin_at(bins + i)]++;
            spare[bin_at(bins + i + 1)]++;
        }
        if (length % 2)
            spare[bin_at(bins + length - 1)]++;
        d->pixels += length;
    }
}

int hdrtv_comparer_run(const HdrtvComparer *comparer, const HdrtvImage *first, const HdrtvImage *second, int slice,
                       int slices, HdrtvDifference *result, HdrtvError *error)
{
    if (!comparer || !result)
        return HT_NULL(error, comparer ? "place for the result" : "comparer");
    *result = (HdrtvDifference){0};
    if (hdrtv__image_check(&comparer->side[0].planes.format, first, error) < 0 ||
        hdrtv__image_check(&comparer->side[1].planes.format, second, error) < 0 ||
        hdrtv__slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;
    if (first->width != second->width || first->height != second->height)
        return HT_INVALID(error, "The pictures are %dx%d and %dx%d: scale one to the size of the other", first->width,
                          first->height, second->width, second->height);

    const HdrtvImage *const images[2]    = {first, second};
    const int64_t bands                  = (first->height + 1) / 2;
    int64_t spare[HDRTV_DIFFERENCE_BINS] = {0};
    Prefetcher ahead[2];
    Block block;

    for (int y = 2 * (int)(bands * slice / slices); y < 2 * (bands * (slice + 1) / slices); y += 2) {
        for (int i = 0; i < 2; i++)
            hdrtv__reader_look_ahead(&comparer->side[i], images[i], y, 0, first->width, 0, &ahead[i]);
        for (int x = 0; x < first->width; x += COLUMNS) {
            const int columns = hdrtv__clamp_int(first->width - x, 1, COLUMNS),
                      count   = hdrtv__strip_count((columns + 1) / 2);

            for (int i = 1; i >= 0; i--) {
                block.prefetcher = ahead[i];
                hdrtv__reader_read(&comparer->side[i], images[i], y, x / 2, count, &block);
                hdrtv__hide_margins(&block, count, columns, first->height - y);
                ahead[i] = block.prefetcher;
                for (int c = 0; c < 3 && i; c++)
                    memcpy(block.channel[c] + SECOND, block.channel[c], sizeof(float) * 4 * count);
            }
            compare(comparer->side, &block, count, columns, first->height - y, spare, result);
        }
    }
    for (int i = 0; i < HDRTV_DIFFERENCE_BINS; i++)
        result->histogram[i] += spare[i];
    return HDRTV_OK;
}

void hdrtv_difference_add(HdrtvDifference *total, const HdrtvDifference *part)
{
    total->sum += part->sum;
    total->max = hdrtv__max(total->max, part->max);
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
    return hdrtv__min(hdrtv__table_boundary(bins, DISTANCE_BITS) * DISTANCE_BIAS, d->max);
}
