/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/strips/alpha.h"

/* Less counts as none, so that quotients stay finite. */
#define FAINTEST 0x1p-24f

static void weigh(const Conversion *conversion, const HdrtvImage *source, const Strip *strip, Block *block, int divides)
{
    const float opaque = conversion->source.format.is_float ? 1 : conversion->source.component[3].codes.max;
    float weight[2 * STRIP];

    for (int row = strip->first_row; row < strip->first_row + strip->rows; row++) {
        const Run run = {3, hdrtv__nearest_row(strip->scan, 2 * strip->band + row, source->height), strip->first,
                         strip->count};

        hdrtv__planes_load(&conversion->source, source, &run, weight, weight + strip->count, NULL);
        for (int i = 0; i < 2 * strip->count; i++) {
            /* A float can be anything, and would take the colour beyond the bounds that the store relies on. */
            const float alpha = weight[i] < 0 ? 0 : weight[i] > opaque ? opaque : weight[i];

            weight[i] = !divides ? alpha / opaque : alpha < FAINTEST ? 1 : opaque / alpha;
        }
        for (int c = 0; c < 3; c++) {
            float *values = hdrtv__block_row(block, strip, c, row);

            for (int i = 0; i < 2 * strip->count; i++)
                values[i] *= weight[i];
        }
    }
}

void hdrtv__divide_by_alpha(const Conversion *conversion, const HdrtvImage *source, const Strip *strip, Block *block)
{
    weigh(conversion, source, strip, block, 1);
}

void hdrtv__multiply_by_alpha(const Conversion *conversion, const HdrtvImage *source, const Strip *strip, Block *block)
{
    weigh(conversion, source, strip, block, 0);
}

void hdrtv__carry_alpha(const Conversion *conversion, const HdrtvImage *source, const HdrtvImage *target,
                        const Strip *strip, Block *block)
{
    float *even = block->channel[0], *odd = even + strip->count;

    for (int row = 0; row < 2; row++) {
        const Run run = {3, hdrtv__frame_row(strip->scan, 2 * strip->band + row), strip->first, strip->count};

        if (run.row >= source->height)
            break;
        if (conversion->source.format.has_alpha)
            hdrtv__planes_load(&conversion->source, source, &run, even, odd, NULL);
        hdrtv__planes_store(
            &conversion->target, target, &run,
            &(Packing){even, odd, conversion->alpha_weights, conversion->alpha_weights, &conversion->nearest, 0, 0});
    }
}
