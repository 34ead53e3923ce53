/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The reference engine evaluates the formulas for every pixel, in double precision. */
#ifndef HDRTV_REFERENCE_H
#define HDRTV_REFERENCE_H

#include "engine/engine.h"

extern const Engine hdrtv__reference_engine;

#endif
