/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that an instruction set's file implements, and what its primitives need. */
#ifndef HDRTV_KERNELS_H
#define HDRTV_KERNELS_H

#include <float.h>
#include <stddef.h>

#include "engine/fast/stage_kernels.h"
#include "engine/isa.h"
#include "engine/kernels/measuring_kernels.h"
#include "engine/subsampled/luma_kernels.h"

typedef uint8_t Bytes __attribute__((vector_size(16)));

#endif
