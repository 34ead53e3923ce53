/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/fast/fast.h"

#include "engine/strips/strip.h"

/* Chroma filters take means, and dither adds under a code. The other code of the margin is for the tables' errors. */
static int stays_inside(const Program *program, const Planes *target)
{
    const double margin = 2 << (hdrtv__clamp_int(target->format.depth, 8, 16) - 8);

    for (int c = 0; c < 3; c++) {
        const Codes *codes = &target->component[c].codes;
        const Bounds b     = hdrtv__bounds_of_sum(program->result, program->last_matrix[c]);

        if (b.low + codes->zero < codes->min + margin || b.high + codes->zero > codes->max - margin)
            return 0;
    }
    return 1;
}

static int init(void *state, const Conversion *c)
{
    const HdrtvFormat *target = &c->target.format;
    Fast *fast                = state;
    Budget budget;

    hdrtv__budget_init(&budget, &c->recipe, c->recipe.count, target->is_float ? 32 : target->depth);
    if (hdrtv__program_compile(&fast->program, &c->recipe, &budget, c->source.kernels,
                               hdrtv__weighs_alpha(c) ? OPEN_NEITHER : OPEN_BOTH) < 0)
        return HDRTV_NO_MEMORY;
    fast->stays_inside = stays_inside(&fast->program, &c->target);
    return HDRTV_OK;
}

static void update(void *state, const Conversion *c, const HdrtvImage *picture)
{
    Fast *fast = state;

    (void)picture;
    hdrtv__program_set_spline(&fast->program, &c->recipe.spline);
}

static void convert_block(const void *program, Block *block, int count)
{
    hdrtv__program_run(program, block, count);
}

static void run(const void *state, const Conversion *c, const Slice *slice)
{
    const Fast *fast = state;
    const Program *p = &fast->program;

    hdrtv__run_strips(
        c, &(Transform){p->first_matrix, p->last_matrix, fast->stays_inside, p->lookups, convert_block, p}, slice);
}

static void free_state(void *state)
{
    Fast *fast = state;

    hdrtv__program_free(&fast->program);
}

const Engine hdrtv__fast_engine = {sizeof(Fast), .init = init, .update = update, .run = run, .free = free_state};
