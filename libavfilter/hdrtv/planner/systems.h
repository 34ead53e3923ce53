/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parts of recipes that the television systems define. */
#ifndef HDRTV_SYSTEMS_H
#define HDRTV_SYSTEMS_H

#include "engine/recipe/recipe.h"
#include "hdrtv.h"

typedef struct Display {
    double peak, black; /* cd/m² */
    double gamma;
} Display;

/* gamma may be 0, for the edition's formula. */
Display hdrtv__hlg_display(double peak, double black, double gamma, int edition);

/* prefix goes before "peak", "black" and "gamma" in the message. */
int hdrtv__hlg_display_check(Display display, const char *prefix, HdrtvError *error);

/* Each of these ends in display light, and can be inverted. */
void hdrtv__add_hlg_ootf(Recipe *recipe, Display display, int primaries, int edition);
void hdrtv__add_hlg_eotf(Recipe *recipe, Display display, int primaries, int edition);
void hdrtv__add_bt1886_eotf(Recipe *recipe, Display display);
void hdrtv__add_crt_eotf(Recipe *recipe, Display display);

/* From a camera log's R'G'B' to reflectance, and back. */
void hdrtv__add_log_light(Recipe *recipe, const HdrtvFormat *format, int log_levels);
void hdrtv__add_log_signal(Recipe *recipe, const HdrtvFormat *format, int log_levels);

#endif
