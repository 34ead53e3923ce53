/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The third step: running hdr-ffmpeg. */
#ifndef COMMANDS_RUN_H
#define COMMANDS_RUN_H

#include "plan.h"

typedef struct Run {
    const char *what; /* for its progress; NULL shows none */
    int64_t total;    /* of frames, or 0 */
    const char *folder;
    int is_measuring; /* it prints hdr_stats' JSON */

    /* What it reported. */
    int64_t frames; /* -1 if it did not say */
    int had_decoding_errors;
    int max_cll, max_fall;
} Run;

/* Returns an enum Status, and has said why if it failed. */
int run_ffmpeg(Run *run, Words arguments);

/* Runs the first pass, and adds what it finds to the request's target. */
int run_measuring(Request *request, const Plan *plan, const Media *source, const char *what);

/* Of frames that the plan will give; 0 if that is unknown. */
int64_t planned_frames(const Plan *plan, const Media *source);

#endif
