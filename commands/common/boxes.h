/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The few boxes of ISO media files that libavformat does not let us read, or write. */
#ifndef COMMANDS_BOXES_H
#define COMMANDS_BOXES_H

#include "text.h"

/* The primary item of a HEIC or AVIF picture. */
typedef struct HeifItem {
    int is_present, has_exif;
    Words turns;    /* the filters that put it upright */
    int is_on_side; /* they exchange width and height */
    int has_colour, primaries, transfer, matrix, is_full_range;
} HeifItem;

HeifItem heif_primary_item(const char *path);

/* Clears the flag that makes players show the first subtitles of an MP4. Returns 0, or -1. */
int mp4_disable_subtitles(const char *path);

#endif
