/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Comparing what the plan expects with the inventory of the output. */
#ifndef COMMANDS_COMPARE_H
#define COMMANDS_COMPARE_H

#include "plan/plan.h"

/* One that the plan did not declare. */
typedef struct Difference {
    const Fact *expected; /* NULL if the output has something that it should not */
    const Fact *found;    /* NULL if the output lacks it */
    const Track *track;   /* NULL for the main video, the file, or a stream that the plan forgot */
} Difference;

typedef struct Differences {
    Difference *difference;
    int count;
} Differences;

/* The output must have been scanned. */
Differences compare_with_plan(const Plan *plan, const Media *source, const Media *output);

#endif
