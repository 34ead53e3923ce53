/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Verifying an output. It reads every packet, but decodes only the first frame. */
#ifndef COMMANDS_VERIFY_H
#define COMMANDS_VERIFY_H

#include "run/ffmpeg.h"

typedef struct Verdict {
    const char *fault; /* why the output must not be used; else NULL */
    Words damage;      /* what is wrong with the input, so that it could not all be converted */
    Words notes;       /* the other ways in which the output differs from the plan */
} Verdict;

/* path is the file that was made, or NULL if it cannot be opened again. It prints nothing but its progress. */
Verdict verify_output(const char *path, const Plan *plan, const Request *request, const Media *source, const Run *run);

/* How many frames a run's decoders found damaged, apart from those at a recording's ends. */
int64_t damaged_frames(const Run *run, const Media *source);

#endif
