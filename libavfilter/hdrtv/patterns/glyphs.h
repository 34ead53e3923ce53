/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A dot-matrix font for the bars' label and the scope's scales. It has only the characters that those use. */
#ifndef HDRTV_GLYPHS_H
#define HDRTV_GLYPHS_H

#include "patterns/canvas.h"

/* In dots, with the gap that follows a character. */
#define GLYPH_WIDTH  6
#define GLYPH_HEIGHT 7

/* Calls fill for each dot. dot is the top-left one of the first character. ^ stands for a raised 2. */
void hdrtv__write(const char *text, Box dot, void (*fill)(const void *arg, Box dot), const void *arg);

#endif
