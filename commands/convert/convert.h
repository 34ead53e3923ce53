/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-convert: its command line, a file, and a folder. */
#ifndef COMMANDS_CONVERT_H
#define COMMANDS_CONVERT_H

#include "common/plan.h"

typedef struct Job {
    const char *input, *output;
    Request request; /* its target is NULL if none was given, and its container is still to be chosen */
    int is_dry_run;
    const char *title; /* for its progress, within a folder; else NULL */
} Job;

/* Returns what is wrong with the arguments, or NULL. */
const char *job_read(Job *job, Words arguments);

int job_overwrites(const Job *job);

/* These return an enum Status, and have said what went wrong. */
int convert_file(const Job *job);
int convert_folder(const Job *job);

/* Whether the output, which exists, has all of the input, as if it had just been made. */
int is_converted(const Job *job);

#endif
