/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading the lines of hdr_stats' shots_file. A work folder holds them too, so they are not trusted. */
#ifndef COMMANDS_SHOTS_H
#define COMMANDS_SHOTS_H

#include "base/text.h"
#include "bitstream/hdr10plus.h"
#include "bitstream/rpu.h"

/* Each line starts so. */
#define SHOT_LINE "{\"first_frame\":"

typedef struct Shot {
    int frames;
    Hdr10Plus hdr10plus;
    ShotLevels levels;
    int width, height;
    Borders borders;
} Shot;

typedef struct Shots {
    Shot *shot;
    int count;
    int64_t frames;
} Shots;

/* It has none if any line is damaged. */
Shots shots_read(Words lines);

#endif
