/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Bands of luminance as flat colours, and their legend. */
#ifndef HDRTV_FALSE_COLOUR_H
#define HDRTV_FALSE_COLOUR_H

#include "engine/recipe/recipe.h"
#include "measure/sheet.h"

Bands hdrtv__bands_around(double white);

/* Of a picture this large; 0 if it has no room for one. The rows above it are an even number. */
int hdrtv__legend_height(int width, int height);
void hdrtv__draw_legend(const Sheet *sheet, const Bands *bands);

#endif
