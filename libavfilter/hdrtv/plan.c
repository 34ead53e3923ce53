#include "plan.h"

#include <stdlib.h>

#include "error.h"
#include "format.h"

int ht_plan_create(HdrtvPlan **result, const Recipe *recipe, const HdrtvFormat *source, const HdrtvFormat *target,
                   const HdrtvOptions *o, HdrtvError *error)
{
    static const Recipe nothing;
    const Kernels *kernels = ht_kernels(o->isa);
    HdrtvPlan *plan        = calloc(1, sizeof(*plan));

    if (!plan)
        return HT_NO_MEMORY(error);

    ht_planes_init(&plan->source, source, o->edition, 0, kernels);
    ht_planes_init(&plan->target.planes, target, o->edition, 1, kernels);
    ht_resampling_init(&plan->resampling, source, target);
    ht_dither_init(&plan->target.dither, 0);
    plan->nearest = plan->target.dither.pixels[0];
    if (o->dither == HDRTV_DITHER_ORDERED || (o->dither == HDRTV_DITHER_AUTO && target->depth == 8))
        ht_dither_init(&plan->target.dither, 1);
    const double opaque = ht_quantiser(target, 3, o->edition).scale;
    if (source->has_alpha)
        plan->alpha_weights[0] = (float)(opaque / ht_quantiser(source, 3, o->edition).scale);
    else
        plan->alpha_weights[3] = (float)opaque;
    plan->target.matrix = (const float(*)[4])plan->program.last_matrix;
    plan->engine        = o->engine;
    plan->recipe        = *recipe;

    if (ht_program_compile(&plan->program, o->engine == HDRTV_ENGINE_FAST ? recipe : &nothing, kernels,
                           target->is_float ? 32 : target->depth, OPEN_BOTH) < 0) {
        hdrtv_plan_free(plan);
        return HT_NO_MEMORY(error);
    }
    *result = plan;
    return HDRTV_OK;
}

void hdrtv_plan_free(HdrtvPlan *plan)
{
    if (plan)
        ht_program_free(&plan->program);
    free(plan);
}

int ht_plan_is_identity(const HdrtvPlan *plan)
{
    const HdrtvFormat *a = &plan->source.format, *b = &plan->target.planes.format;

    return plan->recipe.count == 0 && ht_same_chroma_grid(a, b) && (a->is_float || a->range == b->range) &&
           (a->matrix == HDRTV_MATRIX_RGB) == (b->matrix == HDRTV_MATRIX_RGB) && a->layout == b->layout &&
           a->depth == b->depth && a->shift == b->shift && a->is_float == b->is_float && a->has_alpha == b->has_alpha;
}
