/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An output's origin: what it was made from, and how. It is two hashes, and holds no path. */
#ifndef COMMANDS_ORIGIN_H
#define COMMANDS_ORIGIN_H

#include "media.h"

/* The key of the tag that holds it. In an MP4 or a JPEG, it follows this word and "=" in a box or a comment. */
#define ORIGIN_KEY "hdrtv_origin"

typedef struct Origin {
    const char *source, *options; /* each is NULL if it is unknown */
} Origin;

/* 32 hexadecimal digits. */
const char *hash_of_text(const char *contents);

/* Of its size, and of samples spread over it. NULL if it cannot be read. */
const char *hash_of_file(const char *path);

/* The same for an input, with its file of sound. Of an image sequence, it takes a few pictures. */
const char *hash_of_input(const Media *input);

/* Options that only steer the command, such as -y, do not count. */
Origin origin_of(const Media *input, const Request *request);

/* As it is stored; NULL if it is unknown. */
const char *origin_written(Origin origin);

/* The one that an output has. */
Origin origin_read(const Media *output);

#endif
