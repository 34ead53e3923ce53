/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Copying a file that ffmpeg has written into another, with dynamic metadata added to its HEVC. */
#ifndef COMMANDS_REMUX_H
#define COMMANDS_REMUX_H

#include "base/times.h"
#include "inspect/media.h"

/* A kind that a frame does not get has no data. */
typedef struct FrameMetadata {
    Bytes of[DYNAMIC_KINDS];
} FrameMetadata;

typedef struct Remux {
    const Media *encoded;
    const Container *container;
    Words command;               /* that wrote the file; the muxer gets its options again */
    Times times;                 /* of the video's frames, sorted */
    const FrameMetadata *frames; /* in that order */
    const char *what;            /* the heading of its progress, or NULL */
} Remux;

/* The timestamps of a file's frames, sorted. */
Times remux_times(const Media *encoded);

/* Returns why it failed, or NULL. */
const char *remux_write(const Remux *remux, const char *path);

#endif
