/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The last part of inspecting: what hdr_convert makes of the first frame. It runs within this process. */
#ifndef COMMANDS_PREVIEW_H
#define COMMANDS_PREVIEW_H

#include "inspect.h"

/* A picture's tags and label. */
typedef struct Colour {
    int primaries, transfer, matrix, range;
    AVMasteringDisplayMetadata mastering;
    AVContentLightMetadata light_level;
} Colour;

/* By its first frame, and else by its container. */
Colour media_colour(const Media *media);

typedef struct Preview {
    const char *target; /* hdr_convert's options, with any camera log, and a peak if ffmpeg could lose that */
    const char *peak;   /* of a PQ source; else NULL */
    const char *note;   /* of camera log, for the user; or NULL */
    int is_dolby_5;
    Colour colour;
} Preview;

/* later is a frame from further on, at which a run may start; or NULL. Returns why it fails, or NULL. */
const char *preview_make(Preview *preview, const Media *source, const char *target, const AVFrame *later);

#endif
