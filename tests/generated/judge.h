/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Judging a conversion: each thing in the input must be in the output, unless the command named its loss. */
#ifndef TESTS_GENERATED_JUDGE_H
#define TESTS_GENERATED_JUDGE_H

#include "contents.h"

typedef struct Case {
    Contents input, output;
    const char *log; /* all that the command said */
    const char *target;
    double start, end;     /* of the excerpt, in seconds */
    int most_frames, size; /* 0 for no limit */
    int is_picture;        /* the output is one picture, numbered pictures or a GIF */
    int has_pattern;       /* a real clip has none */
    int is_log;            /* its tags say so, and the pattern's levels then mean other light */
    int interlaces;        /* the user's filter, or the format, makes one frame of each two */
    int has_half_frames;   /* each of the input's pictures is one field */
    int has_raster;        /* the format has a size of its own */
    int channels;          /* only so many of the first are asked for; 0 for all */
    int keeps_sound;       /* no option leaves it out */
} Case;

/* Prints each fault, and returns how many there are. */
int judge(const Case *c);

#endif
