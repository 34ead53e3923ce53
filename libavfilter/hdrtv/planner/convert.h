/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The planner of conversions between PQ, HLG and SDR. */
#ifndef HDRTV_CONVERT_H
#define HDRTV_CONVERT_H

#include "engine/recipe/recipe.h"
#include "hdrtv.h"

/* Checks a format, and that its transfer is one of television's three, or sRGB. */
int hdrtv__signal_check(const HdrtvFormat *format, const char *side, HdrtvError *error);

/* From R'G'B' to display light in cd/m². */
void hdrtv__add_display_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options);

#endif
