/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An image sequence: numbered pictures in one folder, whose name has %d or the like in place of the number. */
#ifndef COMMANDS_SEQUENCE_H
#define COMMANDS_SEQUENCE_H

#include "base/av.h"

typedef struct Sequence {
    const char *pattern; /* NULL if the input is no sequence */
    int first, count;
    const char *rate;    /* as ffmpeg takes it */
    int is_rate_assumed; /* neither the user nor the pictures state it */
} Sequence;

/* Whether this name stands for numbered files. A file that really has the name comes first. */
int is_sequence_name(const char *path);

/* first_number is the user's, or NULL. Returns why the pictures make no whole sequence, or NULL. */
const char *sequence_find(Sequence *sequence, const char *pattern, const char *first_number);

/* The path of a picture. The index counts from 0. */
const char *sequence_picture(const Sequence *sequence, int index);

/* Names the first picture whose file is empty, or returns NULL. It asks the disk about each. */
const char *sequence_empty_picture(const Sequence *sequence);

/* The path of a WAV file in the pictures' folder, or NULL. */
const char *sequence_sound_beside(const Sequence *sequence);

#endif
