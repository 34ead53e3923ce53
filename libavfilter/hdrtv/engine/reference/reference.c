/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/reference/reference.h"

#include "engine/strips/strip.h"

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

static void convert_block(const void *opaque, Block *block, int count)
{
    const Conversion *conversion = opaque;
    const HdrtvFormat *target    = &conversion->target.format;
    const int unfiltered         = target->is_float ? 0 : target->subsampling == HDRTV_444 ? 3 : 1;
    const Places *places         = &block->places;
    double in[3] = {NAN}, out[3] = {0};

    for (int i = 0; i < count; i++) {
        /* Flat areas are common, and the formulas are slow. */
        if (places->row || in[0] != block->channel[0][i] || in[1] != block->channel[1][i] ||
            in[2] != block->channel[2][i]) {
            for (int c = 0; c < 3; c++)
                out[c] = in[c] = block->channel[c][i];
            hdrtv__recipe_apply_within(&conversion->recipe, surroundings_of(places, i), out);
        }
        for (int c = 0; c < 3; c++)
            block->channel[c][i] = c < unfiltered ? packable(out[c]) : (float)out[c];
    }
}

static void run(const void *state, const Conversion *conversion, const Slice *slice)
{
    static const float identity[3][4] = {{1}, {0, 1}, {0, 0, 1}};

    (void)state;
    hdrtv__run_strips(conversion, &(Transform){identity, identity, .run = convert_block, .opaque = conversion}, slice);
}

const Engine hdrtv__reference_engine = {.run = run};
