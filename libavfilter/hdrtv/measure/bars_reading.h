/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a picture of the bars shows, before anything is made of it. */
#ifndef HDRTV_BARS_READING_H
#define HDRTV_BARS_READING_H

#include "engine/recipe/recipe.h"
#include "engine/strips/planes.h"
#include "patterns/bars_layout.h"

/* Errors are counted in steps of a narrow-range 10-bit signal. */
#define STEPS 876

/* In a smaller picture, the patches are too small to judge. */
enum { LEAST_BARS_WIDTH = 640, LEAST_BARS_HEIGHT = 360 };

/* How a picture is looked at. Its components are Y'CbCr or R'G'B', as signals by its tags. */
typedef struct View {
    Planes planes;
    HdrtvFormat format; /* of the components: the picture's, but RGB where it has no plain matrix */
    Recipe to_components;
    PlacedPatch patches[PATCHES];
} View;

typedef struct Reading {
    double patch[PATCHES][3]; /* the means of their middles */
    double roughness;         /* the median patch's standard deviation in luma */

    double ramp_slope; /* of the line that fits its middle: luma for a 2K pixel */
    double ramp_bend;  /* its greatest distance from that line */
    double ramp_step;  /* in 10-bit codes, if it has the steps of 8 bits; else 0 */

    double shift[2];  /* of chroma against luma, across and down, in pixels */
    double leeway[2]; /* how far toward the top left that may be in sound bars */
} Reading;

int hdrtv__view_init(View *view, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);

/* The first such patch. Of STEP_0 that is the stair's. */
int hdrtv__find_patch(const View *view, enum Level level, enum Hue hue);

/* Y', or for RGB G'. */
static inline int hdrtv__luma_component(const View *view)
{
    return view->format.matrix == HDRTV_MATRIX_RGB;
}

void hdrtv__read_bars(const View *view, const HdrtvImage *image, Reading *reading);

/* Whether the picture is the bars at all, after any chain. */
int hdrtv__are_bars(const View *view, const Reading *reading);

/* The same from a few points, which is quick enough for every picture of a programme. */
int hdrtv__shows_bars(const View *view, const HdrtvImage *image);

#endif
