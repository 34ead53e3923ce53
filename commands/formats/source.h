/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What differs between the kinds of file that are read. Each kind is one row of a table. */
#ifndef COMMANDS_SOURCE_H
#define COMMANDS_SOURCE_H

#include "base/av.h"

enum SourceTrait {
    SOURCE_RECORDING   = 1 << 0, /* it may start and stop anywhere, and change its format at any point */
    SOURCE_SIGNALS_END = 1 << 1, /* the demuxer knows when it is cut short, so its stated length proves nothing */
    SOURCE_INDEXED     = 1 << 2, /* its index lists every frame */
    SOURCE_FIXED_RATE  = 1 << 3, /* so a gap in its times is damage */
    SOURCE_SEQUENCE    = 1 << 4, /* a percent sign in its name stands for a number */
};

/* Whether it has any of these traits. */
int source_has(const AVFormatContext *file, unsigned trait);

/* For the formats whose demuxer says nothing of a missing end. It is 0 for any other. */
int source_lacks_its_end(const AVFormatContext *file, const char *path);

/* The demuxer that FFmpeg must be told to use for a file, or NULL. */
const char *source_demuxer(const char *path);

/* Whether a URL is that of a live stream, which cannot be read twice. */
int source_is_live(const char *url);

#endif
