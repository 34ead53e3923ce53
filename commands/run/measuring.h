/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The first pass, which measures MaxCLL and MaxFALL, and the shots for dynamic metadata. */
#ifndef COMMANDS_MEASURING_H
#define COMMANDS_MEASURING_H

#include "ffmpeg.h"

/*
 * Both return an enum Status, and have said why if they failed. shots gets the lines of hdr_stats' shots_file.
 * This one adds the light levels to the request's target, if that needs them.
 */
int run_measuring(Request *request, const Plan *plan, const Media *source, const char *what, Words *shots);

/* For an output whose frames are not those that the first pass saw. */
int run_measuring_output(const Media *output, const char *what, Words *shots);

#endif
