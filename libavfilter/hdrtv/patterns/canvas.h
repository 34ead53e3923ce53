/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Drawing flat rectangles in exact code values. */
#ifndef HDRTV_CANVAS_H
#define HDRTV_CANVAS_H

#include "hdrtv.h"

/* R', G' and B' codes, in the picture's depth and range. */
typedef struct Colour {
    int rgb[3];
} Colour;

typedef struct Box {
    int x, y, width, height;
} Box;

/* 16-bit words, planar or semi-planar. Subsampled chroma takes the colour of its top-left pixel. */
typedef struct Canvas {
    const HdrtvFormat *format;
    const HdrtvImage *image;
} Canvas;

void hdrtv__fill(const Canvas *canvas, Box box, Colour colour);

#endif
