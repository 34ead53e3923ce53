/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dolby Vision profile 5. */
#ifndef HDRTV_DOLBY_H
#define HDRTV_DOLBY_H

#include "engine/recipe/recipe.h"

int hdrtv__dolby_check(const HdrtvDolby *dolby, HdrtvError *error);

/* From samples, less their zero code, to BT.2020 light in cd/m², which may be negative. */
void hdrtv__add_dolby_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvDolby *dolby);

#endif
