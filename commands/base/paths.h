/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Names of files, as users and ffmpeg write them. */
#ifndef COMMANDS_PATHS_H
#define COMMANDS_PATHS_H

#include "text.h"

/* The path that a user's name stands for: ffmpeg's prefix "file:" is taken off, unless a file really has that name. */
const char *path_of_name(const char *name);

/* ffmpeg would take what comes before a colon for a protocol, and a leading dash for an option. */
const char *url_of_path(const char *path);

/* "." if the path has no folder. */
const char *folder_of(const char *path);
const char *last_part_of(const char *path);

/* In lower case, and empty if there is none. */
const char *extension_of(const char *path);
const char *without_extension(const char *path);

const char *path_joined(const char *folder, const char *name);

int is_same_file(const char *a, const char *b);

/* With its parents. Returns 0, or -1 with errno. */
int make_folders(const char *path);

/* A file's bytes. A zero byte follows them, so that text can be read as a string. */
typedef struct Bytes {
    unsigned char *data; /* NULL if there are none to be had */
    size_t size;
} Bytes;

Bytes file_contents(const char *path);

#endif
