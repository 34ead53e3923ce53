/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdr-convert and the farm's join both do around their run of ffmpeg. */
#ifndef COMMANDS_DELIVER_H
#define COMMANDS_DELIVER_H

#include "destination.h"
#include "verify/verify.h"

typedef struct Conversion {
    Request request;
    Media source;
    Plan plan;
    Destination destination;
    const char *origin; /* as it is stored; or NULL */
    Words shots;        /* that the first pass has measured, as lines of hdr_stats' shots_file */
    Words command;      /* ffmpeg's arguments for the output */
    Run run;
} Conversion;

/* Returns why it cannot, or NULL. */
const char *write_whole_file(const char *path, const void *bytes, size_t size);

/* Writes the files that the plan's tracks come from. Returns why it cannot, or NULL. */
const char *conversion_prepare_tracks(Conversion *c);

/* Says that the output is not whole: because of a full disk, if there is one, or else for this fault. */
int conversion_fail(Conversion *c, const char *fault);

/* After a run that gave this enum Status: completes the file, verifies it, and names it. Returns the final status. */
int conversion_deliver(Conversion *c, int status);

#endif
