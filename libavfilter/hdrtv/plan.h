/* A recipe bound to two formats and an engine. */
#ifndef HDRTV_PLAN_H
#define HDRTV_PLAN_H

#include "program.h"
#include "strip.h"

struct HdrtvPlan {
    Planes source;
    Target target;
    Resampling resampling;
    Rounding nearest;
    float alpha_weights[4]; /* as a row of the last matrix */
    int engine;
    Recipe recipe;
    Program program; /* empty for the reference engine */
};

/* Of the options, only engine, edition, dither and isa count. The formats must have been checked. */
int ht_plan_create(HdrtvPlan **result, const Recipe *recipe, const HdrtvFormat *source, const HdrtvFormat *target,
                   const HdrtvOptions *options, HdrtvError *error);

/* Whether the source picture already is the target picture. */
int ht_plan_is_identity(const HdrtvPlan *plan);

#endif
