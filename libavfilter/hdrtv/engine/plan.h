/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A recipe bound to two formats and an engine. */
#ifndef HDRTV_PLAN_H
#define HDRTV_PLAN_H

#include "engine/program.h"
#include "engine/strip.h"
#include "engine/subsampled.h"

struct HdrtvPlan {
    HdrtvChoices choices;
    Planes source;
    Target target;
    Resampling resampling;
    Rounding nearest;
    float alpha_weights[4]; /* as a row of the last matrix */
    Subsampled subsampled;  /* if that engine may run */
    const LocalGrid *local; /* a stream's, for its present picture; or NULL */
    Recipe recipe;
    Program program; /* empty for the reference engine */
};

/*
 * A plan starts as zeros on the heap, and is given its recipe. This completes it, or frees it if status or its own work
 * is a failure. Of the options, only edition, dither, isa and bitexact count. They and the choices' formats must
 * have been checked.
 */
int hdrtv__plan_finish(HdrtvPlan **plan, int status, const HdrtvChoices *choices, const HdrtvOptions *options,
                       HdrtvError *error);

static inline int hdrtv__plan_may_subsample(const HdrtvPlan *plan)
{
    return plan->choices.engine == HDRTV_ENGINE_SUBSAMPLED || plan->choices.engine == HDRTV_ENGINE_AUTO;
}

/* Whether colour is divided or multiplied by alpha, which is done to codes: so the stages must hold both matrices. */
static inline int hdrtv__plan_weighs_alpha(const HdrtvPlan *plan)
{
    return plan->choices.source.premultiplied || (plan->choices.source.has_alpha && plan->choices.target.premultiplied);
}

#endif
