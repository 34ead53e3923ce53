/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/plan.h"

#include <stdlib.h>

#include "colour/error.h"
#include "colour/format.h"

static int is_identity(const Recipe *recipe, const HdrtvFormat *a, const HdrtvFormat *b)
{
    return recipe->count == 0 && ht_same_chroma_grid(a, b) && (a->is_float || a->range == b->range) &&
           (a->matrix == HDRTV_MATRIX_RGB) == (b->matrix == HDRTV_MATRIX_RGB) && a->layout == b->layout &&
           a->depth == b->depth && a->shift == b->shift && a->is_float == b->is_float && a->has_alpha == b->has_alpha &&
           a->premultiplied == b->premultiplied && a->order == b->order && a->byte_swapped == b->byte_swapped;
}

/* Chroma filters take means, and dither adds under a code. The other code of the margin is for the tables' errors. */
static int stays_inside(const HdrtvPlan *plan)
{
    const double margin = 2 << (ht_clamp_int(plan->target.planes.format.depth, 8, 16) - 8);

    for (int c = 0; c < 3; c++) {
        const Codes *codes = &plan->target.planes.component[c].codes;
        const Bounds b     = ht_bounds_of_sum(plan->program.result, plan->program.last_matrix[c]);

        if (b.low + codes->zero < codes->min + margin || b.high + codes->zero > codes->max - margin)
            return 0;
    }
    return 1;
}

int ht_plan_create(HdrtvPlan **result, const Recipe *recipe, const HdrtvChoices *choices, const HdrtvOptions *o,
                   HdrtvError *error)
{
    const HdrtvFormat *source = &choices->source, *target = &choices->target;
    static const Recipe nothing;
    const Kernels *kernels = ht_kernels(o->isa);
    HdrtvPlan *plan        = calloc(1, sizeof(*plan));

    if (!plan)
        return HT_NO_MEMORY(error);

    plan->choices             = *choices;
    plan->choices.isa         = ht_best_isa(o->isa);
    plan->choices.is_identity = is_identity(recipe, source, target);
    ht_planes_init(&plan->source, source, o->edition, 0, kernels);
    ht_planes_init(&plan->target.planes, target, o->edition, 1, kernels);
    ht_resampling_init(&plan->resampling, source, target);
    ht_dither_init(&plan->target.dither, 0);
    plan->nearest = plan->target.dither.pixels[0];
    if (o->dither == HDRTV_DITHER_ORDERED || (o->dither == HDRTV_DITHER_AUTO && target->depth == 8))
        ht_dither_init(&plan->target.dither, 1);
    const double opaque = ht_quantiser(target, 3, o->edition).scale;
    if (source->has_alpha && target->has_alpha)
        plan->alpha_weights[0] = (float)(opaque / ht_quantiser(source, 3, o->edition).scale);
    else
        plan->alpha_weights[3] = (float)opaque;
    plan->target.matrix = (const float(*)[4])plan->program.last_matrix;
    plan->engine        = o->engine;
    plan->recipe        = *recipe;

    if (ht_program_compile(&plan->program, o->engine == HDRTV_ENGINE_FAST ? recipe : &nothing, kernels,
                           target->is_float ? 32 : target->depth,
                           ht_plan_weighs_alpha(plan) ? OPEN_NEITHER : OPEN_BOTH) < 0) {
        hdrtv_plan_free(plan);
        return HT_NO_MEMORY(error);
    }
    plan->target.stays_inside = stays_inside(plan);
    *result                   = plan;
    return HDRTV_OK;
}

void hdrtv_plan_free(HdrtvPlan *plan)
{
    if (plan)
        ht_program_free(&plan->program);
    free(plan);
}

const HdrtvChoices *hdrtv_plan_choices(const HdrtvPlan *plan)
{
    return plan ? &plan->choices : NULL;
}
