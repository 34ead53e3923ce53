/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The last step: opening what was made. It reads every packet, but decodes only the first frame. */
#ifndef COMMANDS_VERIFY_H
#define COMMANDS_VERIFY_H

#include "run.h"

/*
 * path is the file that was made, or NULL if it cannot be opened, and name is the user's for it. Says what is wrong,
 * and returns an enum Status: damaged if the output is sound, but the input could not all be converted.
 */
int verify_output(const char *path, const char *name, const Plan *plan, const Request *request, const Media *source,
                  const Run *run);

/* The same test of a file that was made earlier. It says nothing. */
int output_is_whole(const char *path, const Plan *plan, const Request *request, const Media *source);

#endif
