/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Compiles the way between PQ and HLG into one stage, whose curves need no look-ups. */
#ifndef HDRTV_PQ_HLG_H
#define HDRTV_PQ_HLG_H

#include "engine/fast/budget.h"
#include "engine/fast/stage_kernels.h"

typedef struct PqHlg {
    int kind; /* of the stage */
    PqHlgStage stage;
    double input_scale;  /* what its input must be multiplied by first */
    double output_scale; /* and its output afterwards */
} PqHlg;

/*
 * If the operations just before end are that way, and the budget allows the stage's errors, fills in the result and
 * returns how many operations it stands for. Else returns 0.
 */
int hdrtv__compile_pq_hlg(PqHlg *result, const Recipe *recipe, const Budget *budget, int end);

#endif
