/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A conversion, and the engine that runs it. */
#ifndef HDRTV_PLAN_H
#define HDRTV_PLAN_H

#include "engine/engine.h"

struct HdrtvPlan {
    HdrtvChoices choices;
    Conversion conversion;
    Engine engine;
    void *state; /* the engine's */
};

/*
 * A plan starts as zeros on the heap, and is given its recipes. This completes it, or frees it if status or its own
 * work is a failure. choices.engine is the one that was asked for. The options count as in hdrtv__conversion_bind().
 * They and the choices' formats must have been checked.
 */
int hdrtv__plan_finish(HdrtvPlan **plan, int status, const HdrtvChoices *choices, const HdrtvOptions *options,
                       HdrtvError *error);

/* After a stream has changed the recipe's spline for this picture. local may be NULL. Allocates nothing. */
void hdrtv__plan_update(HdrtvPlan *plan, const LocalGrid *local, const HdrtvImage *picture);

#endif
