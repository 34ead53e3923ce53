/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The fast engine compiles the recipe, and runs that program on every pixel, in single precision. */
#ifndef HDRTV_FAST_H
#define HDRTV_FAST_H

#include "engine/engine.h"
#include "engine/fast/program.h"

typedef struct Fast {
    Program program;
    int stays_inside; /* as in a Transform */
} Fast;

/* Its state is a Fast. */
extern const Engine hdrtv__fast_engine;

#endif
