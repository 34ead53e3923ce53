/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdr_convert decides for a source. The filter is run on the first frame, and its results are read as data. */
#ifndef COMMANDS_DECISIONS_H
#define COMMANDS_DECISIONS_H

#include "prelude.h"

typedef struct Decisions {
    Target target; /* the user's, with what only the container knows: a camera log, a profile's primaries, a peak */
    Prelude prelude;
    const char *note; /* about camera log, for the user; or NULL */
    const char *peak; /* of a PQ source; else NULL */
    int is_dolby_5;
    int keeps_light, keeps_codes; /* each pixel's colour is the source's; and so is the way in which it is stored */
    int has_read_icc;             /* the source's ICC profile has been understood, so the output does not need it */
    Colour colour;                /* of the result */
} Decisions;

/* later is a frame from further on, at which a run may start; or NULL. Returns why the filter refuses, or NULL. */
const char *decisions_make(Decisions *decisions, const Request *request, const Media *source, const AVFrame *later);

/* hdr_convert with these options, as it is written in a graph. */
const char *conversion_filter(const Target *target);

#endif
