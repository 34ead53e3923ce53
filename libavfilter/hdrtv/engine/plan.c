/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/plan.h"

#include <stdlib.h>

#include "colour/error.h"
#include "colour/format.h"

static int is_identity(const Recipe *recipe, const HdrtvFormat *a, const HdrtvFormat *b)
{
    return recipe->count == 0 && hdrtv__same_chroma_grid(a, b) && (a->is_float || a->range == b->range) &&
           (a->matrix == HDRTV_MATRIX_RGB) == (b->matrix == HDRTV_MATRIX_RGB) && a->layout == b->layout &&
           a->depth == b->depth && a->shift == b->shift && a->is_float == b->is_float && a->has_alpha == b->has_alpha &&
           a->premultiplied == b->premultiplied && a->order == b->order && a->byte_swapped == b->byte_swapped;
}

/* Chroma filters take means, and dither adds under a code. The other code of the margin is for the tables' errors. */
static int stays_inside(const HdrtvPlan *plan)
{
    const double margin = 2 << (hdrtv__clamp_int(plan->target.planes.format.depth, 8, 16) - 8);

    for (int c = 0; c < 3; c++) {
        const Codes *codes = &plan->target.planes.component[c].codes;
        const Bounds b     = hdrtv__bounds_of_sum(plan->program.result, plan->program.last_matrix[c]);

        if (b.low + codes->zero < codes->min + margin || b.high + codes->zero > codes->max - margin)
            return 0;
    }
    return 1;
}

static int bind_to_formats(HdrtvPlan *plan, const HdrtvChoices *choices, const HdrtvOptions *o)
{
    const HdrtvFormat *source = &choices->source, *target = &choices->target;
    const Recipe *recipe   = &plan->recipe;
    const Kernels *kernels = hdrtv__kernels(o);

    plan->choices             = *choices;
    plan->choices.isa         = hdrtv__best_isa(o);
    plan->choices.is_identity = is_identity(recipe, source, target);
    hdrtv__planes_init(&plan->source, source, o->edition, 0, kernels);
    hdrtv__planes_init(&plan->target.planes, target, o->edition, 1, kernels);
    hdrtv__resampling_init(&plan->resampling, source, target);
    hdrtv__dither_init(&plan->target.dither, 0);
    plan->nearest = plan->target.dither.pixels[0];
    if (o->dither == HDRTV_DITHER_ORDERED || (o->dither == HDRTV_DITHER_AUTO && target->depth == 8))
        hdrtv__dither_init(&plan->target.dither, 1);
    const double opaque = hdrtv__quantiser(target, 3, o->edition).scale;
    if (source->has_alpha && target->has_alpha)
        plan->alpha_weights[0] = (float)(opaque / hdrtv__quantiser(source, 3, o->edition).scale);
    else
        plan->alpha_weights[3] = (float)opaque;
    plan->target.matrix = (const float(*)[4])plan->program.last_matrix;

    if (hdrtv__program_compile(&plan->program, recipe, choices->engine == HDRTV_ENGINE_REFERENCE ? 0 : recipe->count,
                               kernels, target->is_float ? 32 : target->depth,
                               hdrtv__plan_weighs_alpha(plan) ? OPEN_NEITHER : OPEN_BOTH) < 0)
        return HDRTV_NO_MEMORY;
    plan->target.stays_inside = stays_inside(plan);
    if (hdrtv__plan_may_subsample(plan))
        hdrtv__subsampled_init(plan);
    return HDRTV_OK;
}

int hdrtv__plan_finish(HdrtvPlan **plan, int status, const HdrtvChoices *choices, const HdrtvOptions *o,
                       HdrtvError *error)
{
    if (status >= 0 && bind_to_formats(*plan, choices, o) < 0)
        status = HT_NO_MEMORY(error);
    if (status < 0) {
        hdrtv_plan_free(*plan);
        *plan = NULL;
    }
    return status;
}

void hdrtv_plan_free(HdrtvPlan *plan)
{
    if (plan)
        hdrtv__program_free(&plan->program);
    free(plan);
}

const HdrtvChoices *hdrtv_plan_choices(const HdrtvPlan *plan)
{
    return plan ? &plan->choices : NULL;
}
