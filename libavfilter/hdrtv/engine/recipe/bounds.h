/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What is known of a pixel's components partway through a recipe. Kernels leave out the guards that it makes idle. */
#ifndef HDRTV_BOUNDS_H
#define HDRTV_BOUNDS_H

#include "engine/recipe/recipe.h"

/* After the first count operations, whatever went into them. */
Bounds hdrtv__bounds_after(const Recipe *recipe, int count);

/* Of a weighted sum of three such components; the fourth weight is an offset. */
Bounds hdrtv__bounds_of_sum(Bounds components, const float weights[4]);

#endif
