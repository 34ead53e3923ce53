/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the runs of stages that have a kernel of their own. */
#ifndef HDRTV_FUSION_H
#define HDRTV_FUSION_H

#include "engine/fast/stage_kernels.h"

/* Gives the first stage of each Fusion its kernel, and has it cover the others. */
void hdrtv__fuse(Stage *stages, int count, const StageKernels *kernels);

#endif
