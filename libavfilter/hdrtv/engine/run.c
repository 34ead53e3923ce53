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

static Surroundings surroundings_of(const Places *places, int lane)
{
    if (!places->row)
        return (Surroundings){0};
    return (Surroundings){&places->row->cell[places->cell[lane / GROUP]],
                          places->offset[lane / GROUP] + 2.0 * (lane % GROUP), NULL};
}

static void run_reference(const HdrtvPlan *plan, Block *block, int count)
{
    const HdrtvFormat *target = &plan->target.planes.format;
    const int unfiltered      = target->is_float ? 0 : target->subsampling == HDRTV_444 ? 3 : 1;
    const Places *places      = &block->places;
    double in[3] = {NAN}, out[3] = {0};

    for (int i = 0; i < count; i++) {
        /* Flat areas are common, and the formulas are slow. */
        if (places->row || in[0] != block->channel[0][i] || in[1] != block->channel[1][i] ||
            in[2] != block->channel[2][i]) {
            for (int c = 0; c < 3; c++)
                out[c] = in[c] = block->channel[c][i];
            hdrtv__recipe_apply_within(&plan->recipe, surroundings_of(places, i), out);
        }
        for (int c = 0; c < 3; c++)
            block->channel[c][i] = c < unfiltered ? packable(out[c]) : (float)out[c];
    }
}

static void prefetch_band(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, Scan scan,
                          int band, Prefetcher *prefetcher)
{
    const int first = hdrtv__frame_row(scan, 2 * band), second = hdrtv__frame_row(scan, 2 * band + 1);

    prefetcher->current = (Lines){NULL, 0};
    prefetcher->rows    = 0;
    hdrtv__planes_prefetch(&plan->target.planes, target, second, -1, prefetcher);
    hdrtv__planes_prefetch(&plan->target.planes, target, first, hdrtv__frame_row(scan, band), prefetcher);
    hdrtv__planes_prefetch(&plan->source, source, second, -1, prefetcher);
    hdrtv__planes_prefetch(&plan->source, source, first, hdrtv__frame_row(scan, band + 1), prefetcher);
    hdrtv__prefetch_spread(prefetcher, (ptrdiff_t)plan->program.lookups * 2 * source->width / CHUNK);
}

static void run_band(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, Scan scan, int band,
                     Block *block)
{
    const Taps *down = &plan->resampling.down[scan].down;
    const int pairs  = (source->width + 1) / 2;
    /* A three-row chroma filter reaches into the next band; converting that row twice keeps bands independent. */
    Strip strip = {scan, band, .first_row = down->offset[0] < 0 ? -1 : 0, .rows = down->count == 3 ? 3 : 2};
    Carry carry = {0};
    LocalRow local;

    hdrtv__places_start(&block->places, &local, plan->local,
                        (hdrtv__frame_row(scan, 2 * band) + hdrtv__frame_row(scan, 2 * band + 1)) / 2.0,
                        plan->source.kernels);

    prefetch_band(plan, source, target, scan, band + 1, &block->prefetcher);
    for (strip.first = 0; strip.first < pairs; strip.first += STRIP) {
        strip.count = hdrtv__strip_count(pairs - strip.first);
        hdrtv__unpack(&plan->source, &plan->resampling, source, &strip, plan->program.first_matrix, block);
        for (int run = 0; run < 2 * strip.rows; run++)
            hdrtv__places_set(&block->places, plan->local, run * strip.count, 2 * strip.first + run % 2, strip.count);
        if (plan->choices.source.premultiplied)
            hdrtv__divide_by_alpha(plan, source, &strip, block);
        if (plan->choices.engine == HDRTV_ENGINE_REFERENCE)
            run_reference(plan, block, strip.rows * 2 * strip.count);
        else
            hdrtv__program_run(&plan->program, block, strip.rows * 2 * strip.count);
        /* Where alpha is dropped, premultiplied colour stays as it shows over black. */
        if (hdrtv__plan_weighs_alpha(plan) && (plan->choices.target.premultiplied || !plan->choices.target.has_alpha))
            hdrtv__multiply_by_alpha(plan, source, &strip, block);
        hdrtv__pack(&plan->target, &plan->resampling, target, &strip, block, &carry);
        if (plan->target.planes.format.has_alpha || plan->target.planes.format.layout == HDRTV_PACKED)
            hdrtv__carry_alpha(plan, source, target, &strip, block);
    }
}

/* Not inlined, so that its block is not on the stack beside the other engine's. */
static __attribute__((noinline)) void run_bands(const HdrtvPlan *plan, const HdrtvImage *source,
                                                const HdrtvImage *target, int slice, int slices)
{
    const int fields    = hdrtv__has_fields(source);
    const int64_t bands = fields ? (source->height + 3) / 4 * 2 : (source->height + 1) / 2;

    Block block;

    for (int n = (int)(bands * slice / slices); n < bands * (slice + 1) / slices; n++)
        run_band(plan, source, target, fields ? TOP_FIELD + n % 2 : PROGRESSIVE, fields ? n / 2 : n, &block);
}

int hdrtv_plan_run(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, int slice, int slices,
                   HdrtvError *error)
{
    if (!plan)
        return HT_NULL(error, "plan");
    if (hdrtv__image_check(&plan->source.format, source, error) < 0 ||
        hdrtv__image_check(&plan->target.planes.format, target, error) < 0 ||
        hdrtv__slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;
    if (source->width != target->width || source->height != target->height)
        return HT_INVALID(error, "The source is %dx%d but the target %dx%d: give them the same size", source->width,
                          source->height, target->width, target->height);

    if (hdrtv__images_overlap(&plan->source.format, source, &plan->target.planes.format, target))
        return HT_INVALID(error, "The source and the target overlap: give the target memory of its own");

    if (plan->local && (plan->local->width != source->width || plan->local->height != source->height))
        return HT_INVALID(error,
                          "The plan is for a picture of %dx%d, not this one: give that to hdrtv_stream_advance() first",
                          plan->local->width, plan->local->height);
    if (plan->choices.engine == HDRTV_ENGINE_SUBSAMPLED && hdrtv__has_fields(source) && !plan->choices.is_identity)
        return HT_INVALID(error, "engine=subsampled needs progressive pictures, and this one is interlaced: "
                                 "deinterlace it first, or use engine=fast");
    if (hdrtv__subsamples(plan, source))
        hdrtv__subsampled_run(plan, source, target, slice, slices);
    else
        run_bands(plan, source, target, slice, slices);
    return HDRTV_OK;
}
