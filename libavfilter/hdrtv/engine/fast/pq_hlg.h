/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Compiles the way between PQ and HLG into one stage, whose curves need no look-ups. */
#ifndef HDRTV_PQ_HLG_H
#define HDRTV_PQ_HLG_H

#include "engine/fast/budget.h"
#include "engine/fast/stage_kernels.h"

/*
 * If the operations just before end are that way, and the budget allows the stage's errors, fills in the stage's kind
 * and parameters and returns how many operations it stands for. Else returns 0. scale is what its output must be
 * multiplied by, and becomes what its input must be.
 */
int hdrtv__compile_pq_hlg(Stage *stage, const Recipe *recipe, const Budget *budget, int end, double *scale);

#endif
