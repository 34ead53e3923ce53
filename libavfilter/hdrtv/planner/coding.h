/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parts of recipes that lie between a picture's samples, less their zero code, and R'G'B'. */
#ifndef HDRTV_CODING_H
#define HDRTV_CODING_H

#include "engine/recipe/recipe.h"

/* Of a format that has been checked. It fails only for Dolby Vision, whose metadata is in the options. */
int hdrtv__add_decoding(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);

/* The same for a conversion to narrower primaries, which is left to deal with light outside the source's. */
int hdrtv__add_open_decoding(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);

void hdrtv__add_encoding(Recipe *recipe, const HdrtvFormat *format, int edition);

#endif
