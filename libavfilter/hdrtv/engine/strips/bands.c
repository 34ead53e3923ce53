/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Walks over a slice, a band of two rows at a time. */
#include "engine/strips/alpha.h"

static void prefetch_band(const Conversion *c, const Slice *slice, Scan scan, int band, int lookups,
                          Prefetcher *prefetcher)
{
    const int first = hdrtv__frame_row(scan, 2 * band), second = hdrtv__frame_row(scan, 2 * band + 1);

    prefetcher->current = (Lines){NULL, 0};
    prefetcher->rows    = 0;
    hdrtv__planes_prefetch(&c->target, slice->target, second, -1, prefetcher);
    hdrtv__planes_prefetch(&c->target, slice->target, first, hdrtv__frame_row(scan, band), prefetcher);
    hdrtv__planes_prefetch(&c->source, slice->source, second, -1, prefetcher);
    hdrtv__planes_prefetch(&c->source, slice->source, first, hdrtv__frame_row(scan, band + 1), prefetcher);
    hdrtv__prefetch_spread(prefetcher, (ptrdiff_t)lookups * 2 * slice->source->width / CHUNK);
}

static void run_band(const Conversion *c, const Transform *transform, const Slice *slice, Scan scan, int band,
                     Block *block)
{
    const HdrtvImage *source  = slice->source;
    const HdrtvFormat *output = &c->target.format;
    const Taps *down          = &c->resampling.down[scan].down;
    const int pairs           = (source->width + 1) / 2;
    /* A three-row chroma filter reaches into the next band; converting that row twice keeps bands independent. */
    Strip strip = {scan, band, .first_row = down->offset[0] < 0 ? -1 : 0, .rows = down->count == 3 ? 3 : 2};
    Carry carry = {0};
    LocalRow local;

    hdrtv__places_start(&block->places, &local, c->local,
                        (hdrtv__frame_row(scan, 2 * band) + hdrtv__frame_row(scan, 2 * band + 1)) / 2.0,
                        c->source.kernels);

    prefetch_band(c, slice, scan, band + 1, transform->lookups, &block->prefetcher);
    for (strip.first = 0; strip.first < pairs; strip.first += STRIP) {
        strip.count = hdrtv__strip_count(pairs - strip.first);
        hdrtv__unpack(&c->source, &c->resampling, source, &strip, transform->first_matrix, block);
        for (int run = 0; run < 2 * strip.rows; run++)
            hdrtv__places_set(&block->places, c->local, run * strip.count, 2 * strip.first + run % 2, strip.count);
        if (c->source.format.premultiplied)
            hdrtv__divide_by_alpha(c, source, &strip, block);
        transform->run(transform->opaque, block, strip.rows * 2 * strip.count);
        /* Where alpha is dropped, premultiplied colour stays as it shows over black. */
        if (hdrtv__weighs_alpha(c) && (output->premultiplied || !output->has_alpha))
            hdrtv__multiply_by_alpha(c, source, &strip, block);
        hdrtv__pack(c, transform, slice->target, &strip, block, &carry);
        if (output->has_alpha || output->layout == HDRTV_PACKED)
            hdrtv__carry_alpha(c, source, slice->target, &strip, block);
    }
}

void hdrtv__run_strips(const Conversion *c, const Transform *transform, const Slice *slice)
{
    const int fields = hdrtv__has_fields(slice->source), height = slice->source->height;
    const int64_t bands = fields ? (height + 3) / 4 * 2 : (height + 1) / 2;
    Block block;

    for (int n = (int)(bands * slice->index / slice->count); n < bands * (slice->index + 1) / slice->count; n++)
        run_band(c, transform, slice, fields ? TOP_FIELD + n % 2 : PROGRESSIVE, fields ? n / 2 : n, &block);
}
