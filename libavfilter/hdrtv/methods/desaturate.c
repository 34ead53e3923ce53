/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Colours outside the gamut move toward the grey of equal luminance, as far as its edge. */
#include "methods/methods.h"

static void add(Recipe *recipe, int from, int to)
{
    Op op = {.kind = OP_DESATURATE};

    (void)from;
    hdrtv__luminance_weights(to, op.desaturate.weights);
    hdrtv__add(recipe, op);
}

const GamutMethod hdrtv__gamut_DESATURATE = {add};
