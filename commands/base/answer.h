/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Asking another program a question. */
#ifndef COMMANDS_ANSWER_H
#define COMMANDS_ANSWER_H

#include "text.h"

/* Runs the command to its end, and returns its standard output. That is empty if it cannot be started. */
const char *process_answer(Words command);

#endif
