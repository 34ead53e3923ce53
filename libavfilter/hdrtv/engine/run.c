/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs a plan over a slice: for each strip, unpack, the stages, pack. */
#include "colour/error.h"
#include "colour/format.h"
#include "colour/image.h"
#include "engine/alpha.h"
#include "engine/plan.h"

/*
 * Rounds a code down to a multiple of 1/128, as dither thresholds are. Packing then adds exactly, so it rounds as
 * double precision would. The nudge keeps an exact half from falling short.
 */
static float packable(double code)
{
    return (float)(floor(code * 128 + 1e-7) / 128);
}

static void run_reference(const HdrtvPlan *plan, Block *block, int count)
{
    const HdrtvFormat *target = &plan->target.planes.format;
    const int unfiltered      = target->is_float ? 0 : target->subsampling == HDRTV_444 ? 3 : 1;
    double in[3] = {NAN}, out[3] = {0};

    for (int i = 0; i < count; i++) {
        /* Flat areas are common, and the formulas are slow. */
        if (in[0] != block->channel[0][i] || in[1] != block->channel[1][i] || in[2] != block->channel[2][i]) {
            for (int c = 0; c < 3; c++)
                out[c] = in[c] = block->channel[c][i];
            ht_recipe_apply(&plan->recipe, out);
        }
        for (int c = 0; c < 3; c++)
            block->channel[c][i] = c < unfiltered ? packable(out[c]) : (float)out[c];
    }
}

static void prefetch_band(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, Scan scan,
                          int band, Prefetcher *prefetcher)
{
    const int first = ht_frame_row(scan, 2 * band), second = ht_frame_row(scan, 2 * band + 1);

    prefetcher->current = (Lines){NULL, 0};
    prefetcher->rows    = 0;
    ht_planes_prefetch(&plan->target.planes, target, second, -1, prefetcher);
    ht_planes_prefetch(&plan->target.planes, target, first, ht_frame_row(scan, band), prefetcher);
    ht_planes_prefetch(&plan->source, source, second, -1, prefetcher);
    ht_planes_prefetch(&plan->source, source, first, ht_frame_row(scan, band + 1), prefetcher);
    ht_prefetch_spread(prefetcher, (ptrdiff_t)plan->program.lookups * 2 * source->width / CHUNK);
}

static void run_band(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, Scan scan, int band,
                     Block *block)
{
    const Taps *down = &plan->resampling.down[scan].down;
    const int pairs  = (source->width + 1) / 2;
    /* A three-row chroma filter reaches into the next band; converting that row twice keeps bands independent. */
    Strip strip = {scan, band, .first_row = down->offset[0] < 0 ? -1 : 0, .rows = down->count == 3 ? 3 : 2};
    Carry carry = {0};

    prefetch_band(plan, source, target, scan, band + 1, &block->prefetcher);
    for (strip.first = 0; strip.first < pairs; strip.first += STRIP) {
        strip.count = ht_strip_count(pairs - strip.first);
        ht_unpack(&plan->source, &plan->resampling, source, &strip, plan->program.first_matrix, block);
        if (plan->choices.source.premultiplied)
            ht_divide_by_alpha(plan, source, &strip, block);
        if (plan->engine == HDRTV_ENGINE_REFERENCE)
            run_reference(plan, block, strip.rows * 2 * strip.count);
        else
            ht_program_run(&plan->program, block, strip.rows * 2 * strip.count);
        /* Where alpha is dropped, premultiplied colour stays as it shows over black. */
        if (ht_plan_weighs_alpha(plan) && (plan->choices.target.premultiplied || !plan->choices.target.has_alpha))
            ht_multiply_by_alpha(plan, source, &strip, block);
        ht_pack(&plan->target, &plan->resampling, target, &strip, block, &carry);
        if (plan->target.planes.format.has_alpha || plan->target.planes.format.layout == HDRTV_PACKED)
            ht_carry_alpha(plan, source, target, &strip, block);
    }
}

int hdrtv_plan_run(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, int slice, int slices,
                   HdrtvError *error)
{
    if (!plan)
        return HT_NULL(error, "plan");
    if (ht_image_check(&plan->source.format, source, error) < 0 ||
        ht_image_check(&plan->target.planes.format, target, error) < 0 || ht_slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;
    if (source->width != target->width || source->height != target->height)
        return HT_INVALID(error, "The source is %dx%d but the target %dx%d: give them the same size", source->width,
                          source->height, target->width, target->height);

    if (ht_images_overlap(&plan->source.format, source, &plan->target.planes.format, target))
        return HT_INVALID(error, "The source and the target overlap: give the target memory of its own");

    const int fields    = ht_has_fields(source);
    const int64_t bands = fields ? (source->height + 3) / 4 * 2 : (source->height + 1) / 2;

    Block block;

    for (int n = (int)(bands * slice / slices); n < bands * (slice + 1) / slices; n++)
        run_band(plan, source, target, fields ? TOP_FIELD + n % 2 : PROGRESSIVE, fields ? n / 2 : n, &block);
    return HDRTV_OK;
}
