/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The first pass, which measures MaxCLL and MaxFALL. */
#ifndef COMMANDS_LIGHT_LEVELS_H
#define COMMANDS_LIGHT_LEVELS_H

#include "ffmpeg.h"

/* Adds what it finds to the request's target. Returns an enum Status, and has said why if it failed. */
int run_measuring(Request *request, const Plan *plan, const Media *source, const char *what);

#endif
