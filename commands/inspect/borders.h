/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What filters make of a picture's black borders. It is learnt by trying them on a picture of those. */
#ifndef COMMANDS_BORDERS_H
#define COMMANDS_BORDERS_H

#include "base/av.h"
#include "bitstream/rpu.h"

/* Whether they leave something of a picture of this size. */
int borders_fit(Borders borders, int width, int height);

/* The size is that of the picture before the filters. Returns 0, or -1 if they fail or leave only border. */
int borders_follow(Borders *borders, int width, int height, AVRational pixel_aspect, const char *filters);

#endif
