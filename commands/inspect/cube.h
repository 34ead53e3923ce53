/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A LUT in the .cube format. FFmpeg's lut3d passes over lines that it does not know, and misreads some that it does.
 * So the file is checked here, and lut3d gets a plain copy.
 */
#ifndef COMMANDS_CUBE_H
#define COMMANDS_CUBE_H

#include "base/av.h"

/* Gives the copy's text. The name is for messages. Returns why the LUT cannot be used, or NULL. */
const char *cube_parse(const char *name, const char *contents, const char **plain);

/* The same, for a file. */
const char *cube_read(const char *path, const char **plain);

#endif
