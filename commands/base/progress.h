/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How far a job has got: one line on a terminal, and a line now and then in a log. */
#ifndef COMMANDS_PROGRESS_H
#define COMMANDS_PROGRESS_H

#include <stdint.h>

typedef struct Progress {
    const char *what; /* NULL shows nothing */
    const char *unit;
    int64_t total; /* 0 if it is unknown */
    int64_t at_start;
    int64_t began, shown; /* in microseconds */
} Progress;

Progress progress_start(const char *what, const char *unit, int64_t done, int64_t total);
void progress_show(Progress *progress, int64_t done);

/* Shows the last figure, unless the job was too quick to have shown any and need not. */
void progress_end(Progress *progress, int64_t done, int must_show);

#endif
