/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/reader.h"

#include <string.h>

#include "colour/transfer.h"
#include "planner/coding.h"
#include "planner/convert.h"

int hdrtv__measuring_check(const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error)
{
    return hdrtv__signal_check(format, "input", error) < 0 ? HDRTV_INVALID
                                                           : hdrtv_options_check(options, format->transfer, error);
}

int hdrtv__add_shown_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error)
{
    if (hdrtv__add_decoding(recipe, format, options, error) < 0)
        return HDRTV_INVALID;
    hdrtv__add_display_light(recipe, format, options);
    hdrtv__add_clamp(recipe, OP_CLAMP, 0, PQ_PEAK);
    return HDRTV_OK;
}

int hdrtv__reader_init(Reader *reader, const HdrtvFormat *format, const Recipe *recipe, int depth, Ends ends,
                       const HdrtvOptions *options)
{
    const Kernels *kernels = hdrtv__kernels(options);
    HdrtvFormat full       = *format;
    Budget budget;

    full.subsampling = HDRTV_444;
    hdrtv__planes_init(&reader->planes, format, options->edition, 0, kernels);
    hdrtv__resampling_init(&reader->resampling, format, &full);
    hdrtv__budget_init(&budget, recipe, recipe->count, depth);
    return hdrtv__program_compile(&reader->program, recipe, &budget, kernels, ends);
}

void hdrtv__reader_look_ahead(const Reader *reader, const HdrtvImage *image, int y, int x, int columns,
                              int more_lookups, Prefetcher *p)
{
    p->current = (Lines){NULL, 0};
    p->rows    = 0;
    hdrtv__planes_prefetch(&reader->planes, image, y + 3, -1, p);
    hdrtv__planes_prefetch(&reader->planes, image, y + 2, y / 2 + 2, p);
    for (Lines *row = p->row; row < p->row + p->rows; row++)
        *row = (Lines){row->next + row->bytes_left * x / image->width, row->bytes_left * columns / image->width};
    hdrtv__prefetch_spread(p, (ptrdiff_t)(reader->program.lookups + more_lookups) * 2 * columns / CHUNK);
}

static void unpack(const Reader *reader, const HdrtvImage *image, Strip strip, Block *block)
{
    hdrtv__unpack(&reader->planes, &reader->resampling, image, &strip, reader->program.first_matrix, block);
}

void hdrtv__reader_read(const Reader *reader, const HdrtvImage *image, int y, int first, int count, Block *block)
{
    if (hdrtv__has_fields(image)) {
        unpack(reader, image, (Strip){BOTTOM_FIELD, y / 4, y / 2 % 2, 1, first, count}, block);
        for (int c = 0; c < 3; c++)
            memcpy(block->channel[c] + (ptrdiff_t)2 * count, block->channel[c], sizeof(float) * 2 * count);
        unpack(reader, image, (Strip){TOP_FIELD, y / 4, y / 2 % 2, 1, first, count}, block);
    } else {
        unpack(reader, image, (Strip){PROGRESSIVE, y / 2, 0, 2, first, count}, block);
    }
    hdrtv__program_run(&reader->program, block, 4 * count);
}

void hdrtv__hide_margins(Block *block, int count, int columns, int rows)
{
    for (int run = 0; run < 4; run++) {
        const int length = hdrtv__run_length(run, columns, rows);

        for (int c = 0; c < 3 && length < count; c++)
            memset(block->channel[c] + (ptrdiff_t)run * count + length, 0, (count - length) * sizeof(float));
    }
}
