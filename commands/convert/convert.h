/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-convert: its command line, a file, and a folder. */
#ifndef COMMANDS_CONVERT_H
#define COMMANDS_CONVERT_H

#include "deliver/report.h"

typedef struct Job {
    const char *input;  /* a path or a URL */
    const char *output; /* as the user wrote it */
    const char *target; /* NULL if none was given */
    Request request;    /* it has the options so far, and not the target or the container */
    const char *title;  /* for its progress, within a folder; else NULL */
} Job;

/* Returns what is wrong with the arguments, or NULL. */
const char *job_read(Job *job, Words arguments);

int job_overwrites(const Job *job);

/* Completes the request, and names the destination. Returns what is wrong with either, or NULL. */
const char *job_settle(const Job *job, Request *request, Destination *destination);

/* These return an enum Status, and have said what went wrong. */
int convert_file(const Job *job, Report *report);
int convert_folder(const Job *job);

/* Why the job's output, which exists, is not its finished result; or NULL if it is. */
const char *why_not_done(const Job *job);

/* These are in outputs.c. Each returns why the output cannot be written, or NULL. */

/* Checks the names that are known before the run. */
const char *outputs_check(const Conversion *c);

/* Makes the hidden files, and points the user's options that name files at those. */
const char *outputs_begin(Conversion *c);

#endif
