/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Camera log, which only a container's tags can name: a filter never sees those. */
#ifndef COMMANDS_CAMERA_H
#define COMMANDS_CAMERA_H

#include "inspect.h"

typedef struct CameraLog {
    const char *from; /* the value of that option, if the tags leave no doubt; else NULL */
    const char *note; /* what was found, for the user; NULL if nothing was, or the target settles it */
} CameraLog;

CameraLog camera_log_of(const Media *source, const char *target);

/* Adds ffmpeg's options that keep such tags out of the result, of which they would be untrue. */
void camera_drop_tags(Words *words, const Media *source);

#endif
