/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A recipe bound to two formats and an engine. */
#ifndef HDRTV_PLAN_H
#define HDRTV_PLAN_H

#include "engine/program.h"
#include "engine/strip.h"

struct HdrtvPlan {
    HdrtvChoices choices;
    Planes source;
    Target target;
    Resampling resampling;
    Rounding nearest;
    float alpha_weights[4]; /* as a row of the last matrix */
    int engine;
    Recipe recipe;
    Program program; /* empty for the reference engine */
};

/* Of the options, only engine, edition, dither and isa count. They and the choices' formats must have been checked. */
int ht_plan_create(HdrtvPlan **result, const Recipe *recipe, const HdrtvChoices *choices, const HdrtvOptions *options,
                   HdrtvError *error);

/* Whether colour is divided or multiplied by alpha, which is done to codes: so the stages must hold both matrices. */
static inline int ht_plan_weighs_alpha(const HdrtvPlan *plan)
{
    return plan->choices.source.premultiplied || (plan->choices.source.has_alpha && plan->choices.target.premultiplied);
}

#endif
