/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Camera log, which only a container's tags can name: a filter never sees those. */
#ifndef COMMANDS_CAMERA_H
#define COMMANDS_CAMERA_H

#include "media.h"
#include "request/target.h"

typedef struct CameraLog {
    const char *from; /* the value of that option, if the tags leave no doubt; else NULL */
    const char *note; /* what was found, for the user; NULL if nothing was, or the target settles it */
} CameraLog;

CameraLog camera_log_of(const Media *source, const Target *target);

/* The keys of the tags that name a log. They would be untrue of the output. */
Words camera_log_keys(const Media *source);

#endif
