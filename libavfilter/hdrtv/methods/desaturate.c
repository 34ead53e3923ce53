/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Colours outside the gamut move toward the grey of equal luminance, as far as its edge. */
#include "methods/methods.h"

static void add(Recipe *recipe, int from, int to)
{
    (void)from;
    ht_add_on_luminance(recipe, OP_DESATURATE, to, (Curve){0});
}

const GamutMethod ht_gamut_DESATURATE = {add};
