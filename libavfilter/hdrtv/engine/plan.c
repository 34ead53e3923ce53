/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/plan.h"

#include <stdlib.h>

#include "colour/error.h"
#include "colour/image.h"
#include "engine/choice.h"

static int start_engine(HdrtvPlan *plan, const HdrtvChoices *choices, const HdrtvOptions *o, HdrtvError *error)
{
    const Engine *engine = &plan->engine;

    hdrtv__conversion_bind(&plan->conversion, &choices->source, &choices->target, o);
    plan->choices             = *choices;
    plan->choices.isa         = hdrtv__best_isa(o);
    plan->choices.is_identity = hdrtv__is_identity(&plan->conversion);
    if (hdrtv__choose_engine(&plan->engine, &plan->choices.engine, &plan->conversion, error) < 0)
        return HDRTV_INVALID;
    if (!engine->state_size)
        return HDRTV_OK;
    plan->state = calloc(1, engine->state_size);
    return !plan->state || engine->init(plan->state, &plan->conversion) < 0 ? HT_NO_MEMORY(error) : HDRTV_OK;
}

int hdrtv__plan_finish(HdrtvPlan **plan, int status, const HdrtvChoices *choices, const HdrtvOptions *o,
                       HdrtvError *error)
{
    if (status >= 0)
        status = start_engine(*plan, choices, o, error);
    if (status < 0) {
        hdrtv_plan_free(*plan);
        *plan = NULL;
    }
    return status;
}

void hdrtv__plan_update(HdrtvPlan *plan, const LocalGrid *local, const HdrtvImage *picture)
{
    plan->conversion.local = local;
    if (plan->state)
        plan->engine.update(plan->state, &plan->conversion, picture);
}

int hdrtv_plan_run(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, int slice, int slices,
                   HdrtvError *error)
{
    if (!plan)
        return HT_NULL(error, "plan");
    if (hdrtv__image_check(&plan->choices.source, source, error) < 0 ||
        hdrtv__image_check(&plan->choices.target, target, error) < 0 || hdrtv__slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;
    if (source->width != target->width || source->height != target->height)
        return HT_INVALID(error, "The source is %dx%d but the target %dx%d: give them the same size", source->width,
                          source->height, target->width, target->height);

    if (hdrtv__images_overlap(&plan->choices.source, source, &plan->choices.target, target))
        return HT_INVALID(error, "The source and the target overlap: give the target memory of its own");

    const LocalGrid *local = plan->conversion.local;
    if (local && (local->width != source->width || local->height != source->height))
        return HT_INVALID(error,
                          "The plan is for a picture of %dx%d, not this one: give that to hdrtv_stream_advance() first",
                          local->width, local->height);
    if (plan->engine.check && plan->engine.check(&plan->conversion, source, error) < 0)
        return HDRTV_INVALID;
    plan->engine.run(plan->state, &plan->conversion, &(Slice){source, target, slice, slices});
    return HDRTV_OK;
}

void hdrtv_plan_free(HdrtvPlan *plan)
{
    if (plan && plan->state) {
        plan->engine.free(plan->state);
        free(plan->state);
    }
    free(plan);
}

const HdrtvChoices *hdrtv_plan_choices(const HdrtvPlan *plan)
{
    return plan ? &plan->choices : NULL;
}
