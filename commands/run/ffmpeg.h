/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running hdr-ffmpeg, without a shell. */
#ifndef COMMANDS_FFMPEG_H
#define COMMANDS_FFMPEG_H

#include "arguments.h"
#include "messages.h"
#include "trace.h"

typedef struct Run {
    const char *what;   /* the heading of its progress; NULL shows none */
    int64_t total;      /* of frames, or 0 */
    const char *folder; /* in which it runs; NULL for ours */
    const char *output; /* the user's name for what it writes */
    int is_measuring;   /* it prints hdr_stats' JSON */
    Messages messages;

    /* What it reported. */
    int64_t frames; /* -1 if it did not say */
    int has_failed_packets;
    int has_retimed; /* whether it has repeated or dropped any after the filters */
    int max_cll, max_fall;
    Words shots; /* the lines of hdr_stats' shots_file */
    Trace trace;
} Run;

/* A run for this source, with the user's options for its log. They may be NULL. */
Run run_for(const Media *source, const Options *options);

/* Returns an enum Status, and has said why if it failed. */
int run_ffmpeg(Run *run, Words arguments);

#endif
