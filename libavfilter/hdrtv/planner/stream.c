/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A plan for each picture of a programme. */
#include <stdlib.h>
#include <string.h>

#include "colour/error.h"
#include "colour/image.h"
#include "engine/plan.h"
#include "methods/adaptive.h"
#include "planner/options.h"

struct HdrtvStream {
    HdrtvPlan *plan;
    HeldOptions options;
    Sampler sampler; /* if the plan adapts */
    Adaptation adaptation;
};

int hdrtv_stream_create(HdrtvStream **stream, HdrtvError *error)
{
    if (!stream)
        return HT_NULL(error, "place for the stream");
    return (*stream = calloc(1, sizeof(**stream))) ? HDRTV_OK : HT_NO_MEMORY(error);
}

void hdrtv_stream_free(HdrtvStream *stream)
{
    if (stream) {
        hdrtv_plan_free(stream->plan);
        hdrtv__sampler_free(&stream->sampler);
    }
    free(stream);
}

static int is_planned(const HdrtvStream *s, const HdrtvFormat *source, const HdrtvFormat *target,
                      const HdrtvOptions *options)
{
    return s->plan && source && target && !memcmp(&s->plan->choices.source, source, sizeof(*source)) &&
           !memcmp(&s->plan->choices.target, target, sizeof(*target)) && hdrtv__holds_options(&s->options, options);
}

int hdrtv_stream_configure(HdrtvStream *s, const HdrtvFormat *source, const HdrtvFormat *target,
                           const HdrtvOptions *options, HdrtvError *error)
{
    const HdrtvOptions o = hdrtv__options_or_defaults(options);
    Sampler sampler      = {0};
    HdrtvPlan *plan;

    if (!s)
        return HT_NULL(error, "stream");
    if (is_planned(s, source, target, &o))
        return HDRTV_OK;

    const int status = hdrtv_plan_create(&plan, source, target, &o, error);
    if (status < 0)
        return status;

    const int adapts = !!hdrtv__adapting_op(&plan->conversion.recipe);
    if (adapts && hdrtv__sampler_init(&sampler, &plan->conversion.recipe, plan->conversion.source.kernels) < 0) {
        hdrtv__sampler_free(&sampler);
        hdrtv_plan_free(plan);
        return HT_NO_MEMORY(error);
    }
    /* The history is of light, so it outlasts a change of format, metadata or options. */
    if (adapts)
        hdrtv__adaptation_configure(&s->adaptation, plan->conversion.recipe.spline.peak, source->transfer);
    else
        s->adaptation.history.count = 0;
    hdrtv_plan_free(s->plan);
    hdrtv__sampler_free(&s->sampler);
    s->plan    = plan;
    s->sampler = sampler;
    hdrtv__hold_options(&s->options, &o);
    return HDRTV_OK;
}

int hdrtv_stream_advance(HdrtvStream *s, const HdrtvImage *source, double seconds, HdrtvError *error)
{
    if (!s || !s->plan)
        return HT_INVALID(error, "The stream is NULL or has no formats: call hdrtv_stream_configure() first");
    if (hdrtv__image_check(&s->plan->choices.source, source, error) < 0)
        return HDRTV_INVALID;
    if (hdrtv__adapting_op(&s->plan->conversion.recipe)) {
        const double local = s->options.options.local;

        hdrtv__sampler_run(&s->sampler, &s->plan->conversion.source, source, &s->adaptation.picture);
        hdrtv__adapt(&s->adaptation, local, seconds, &s->plan->conversion.recipe.spline);
        hdrtv__plan_update(s->plan, local > 0 ? &s->adaptation.grid : NULL, source);
    }
    return HDRTV_OK;
}

const HdrtvPlan *hdrtv_stream_plan(const HdrtvStream *stream)
{
    return stream ? stream->plan : NULL;
}
