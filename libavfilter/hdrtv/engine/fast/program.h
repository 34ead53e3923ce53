/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A recipe compiled for the fast engine. */
#ifndef HDRTV_PROGRAM_H
#define HDRTV_PROGRAM_H

#include "engine/fast/budget.h"
#include "engine/fast/stage_kernels.h"
#include "engine/isa.h"
#include "engine/recipe/bounds.h"

typedef struct Program {
    Stage *stages;
    int count;
    int lookups; /* for each pixel */
    /* The identity, unless that end is open: unpacking and packing apply these for less than stages would cost. */
    float first_matrix[3][4], last_matrix[3][4];
    Bounds result; /* of what the stages leave for the last matrix */
} Program;

typedef enum Ends { OPEN_NEITHER, OPEN_START, OPEN_BOTH } Ends;

/* Of the operations that the budget is for. Returns an HdrtvStatus; free the program in any case. */
int hdrtv__program_compile(Program *program, const Recipe *recipe, const Budget *budget, const Kernels *kernels,
                           Ends ends);
void hdrtv__program_free(Program *program);

/* It must have the peak that the program was compiled with. Allocates nothing. */
void hdrtv__program_set_spline(Program *program, const Spline *spline);

static inline void hdrtv__program_run(const Program *program, Block *block, int count)
{
    for (const Stage *stage = program->stages; stage < program->stages + program->count; stage += 1 + stage->covers)
        stage->run(stage, block, count);
}

#endif
