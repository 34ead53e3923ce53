/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The line that --json prints for each file. docs/man/hdr-convert.1 describes its keys. */
#ifndef COMMANDS_REPORT_H
#define COMMANDS_REPORT_H

#include "deliver.h"

typedef struct Report {
    const char *input, *output; /* the second may be NULL */
    Journal journal;
    const char *result; /* in place of "converted", if the status is 0 */
    int64_t frames;     /* that were written */
    Words details;      /* more members of the object */
} Report;

/* From now on, what is said goes into the report too. */
void report_begin(Report *report, const char *input, const char *output);

/* Adds what was found in the source, and what the plan has chosen. Call it while the source is open. */
void report_describe(Report *report, const Conversion *c);

/* Prints the line if it is wanted. Returns the status, which is an enum Status. */
int report_end(Report *report, int status, int is_wanted);

#endif
