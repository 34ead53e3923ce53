/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An output gets its name only once it is whole. Until then it is a hidden file in the same folder. */
#ifndef COMMANDS_DESTINATION_H
#define COMMANDS_DESTINATION_H

#include "verify.h"

/* A pipe, a device or a URL, which can only be written in place. */
int destination_is_stream(const char *output);

/* If the output is the standard one, and that goes to a file which is still empty, its path. Else NULL. */
const char *destination_redirected(const char *output);

int is_same_file(const char *a, const char *b);

/* Returns why a file cannot be written there, or NULL. */
const char *destination_refusal(const char *output, const char *input);

/* A name beside the output, or beside what it links to, with the same extension. */
const char *destination_partial(const char *output);

/*
 * After a run that gave this enum Status: verifies the partial file, and then names it or removes it. A whole one gets
 * the source's date. Returns the status that it comes to.
 */
int destination_finish(int status, const char *partial, const char *output, const Plan *plan, const Request *request,
                       const Media *source, const Run *run);

/* "." if the path has no folder. */
const char *folder_of(const char *path);

/* With its parents. Returns 0, or -1 with errno. */
int make_folders(const char *path);

#endif
