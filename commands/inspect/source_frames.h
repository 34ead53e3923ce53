/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The dynamic metadata of each frame that a run has decoded, from a second reading of the source's packets. */
#ifndef COMMANDS_SOURCE_FRAMES_H
#define COMMANDS_SOURCE_FRAMES_H

#include "base/times.h"
#include "media.h"

typedef struct SourceFrame {
    /* A frame that has the same as the one before it in the file shares its bytes. What is damaged counts as none. */
    Bytes metadata[DYNAMIC_KINDS];
    int width, height;

    int64_t pts;
    int is_whole;       /* a decoder has all that it needs for it, and is to show it. Some decoders show others too */
    int64_t key_frames; /* in the file, up to and including it */
    int64_t number;     /* orders it among the frames that have as many key frames before them */
} SourceFrame;

/*
 * decoded has the times of the frames that came from the decoder, from the first on, in microseconds from any zero.
 * Returns as many frames, or NULL if it cannot be told which they were. what is the heading of its progress, or NULL.
 */
const SourceFrame *source_frames(const Media *source, Times decoded, int had_errors, const char *what);

#endif
