/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What every command do first. */
#ifndef COMMANDS_PROGRAM_H
#define COMMANDS_PROGRAM_H

#include "text.h"

/* Answers --help and --version, or else runs the command on the arguments. Returns the exit status. */
int program_main(const char *name, const char *usage, int (*command)(Words arguments), int argc, char **argv);

#endif
