/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Quoting as a POSIX shell has it. Nothing is ever expanded or run. */
#ifndef COMMANDS_SHELL_H
#define COMMANDS_SHELL_H

#include "text.h"

const char *shell_word(const char *word);
const char *shell_line(Words words);

/* The characters with which a shell would expand or run something. */
#define SHELL_OPERATORS "$`;&|<>()"

/* Reads one word, and moves past it. Returns NULL if a quote is left open, or a refused character is not quoted. */
const char *shell_read_word(const char **rest, const char *refused);

/*
 * Adds the words of a line. Quotes are taken off only if they start a word or hold a space, since a filter graph has
 * quotes and backslashes of its own. Returns 0, or -1 if a quote is left open.
 */
int shell_split(Words *words, const char *line);

#endif
