/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The picture that generated inputs show. Its top and bottom bands have the frame's number in binary, between two
 * bright columns. Its middle band has five zones, each of which shows one kind of harm.
 */
#ifndef TESTS_GENERATED_PATTERN_H
#define TESTS_GENERATED_PATTERN_H

#include <libavutil/frame.h>

/* Writes so many frames of SDR to the standard output, as gbrap16 in the machine's byte order. */
void pattern_write(int width, int height, int first_number, int frames);

/* The light of a frame's bright columns, in cd/m². Only the first few frames reach reference white. */
double pattern_light(int number);

/* What a decoded frame shows. */
typedef struct Shown {
    int number; /* -1 if it has no pattern */
    double time;
    double shape;         /* the pattern's width over its height, without any black bars */
    double black, bright; /* signals, from 0 to 1 */
    double light;         /* of the bright columns in cd/m², if the frame is tagged as HDR */
    double hue_error;     /* green less blue in the red zone, as SDR signals; 0 if the tags leave that open */
    int has_stripes;      /* neighbouring rows differ in colour, which 4:2:0 cannot show */
    int is_coarse;        /* the ramp has only 8-bit codes */
    int has_alpha;
} Shown;

/* is_turned says that the frame is to be shown a quarter turn clockwise. */
Shown pattern_read(const AVFrame *frame, int is_turned);

#endif
