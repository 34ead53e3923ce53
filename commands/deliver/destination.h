/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where an output goes. Its files get their names only once they are whole, and only if each name is free or may be
 * replaced. Until then a single file has a hidden name, and an output of many files is in a hidden folder.
 */
#ifndef COMMANDS_DESTINATION_H
#define COMMANDS_DESTINATION_H

#include "base/system.h"
#include "formats/container.h"

/* A hidden file or folder of this run. */
typedef struct Partial {
    const char *path;
    const char *home; /* the folder that its files belong in, if it is a folder; else NULL */
    Lock *lock;
} Partial;

typedef struct Destination {
    const char *path;
    int is_stream; /* a pipe, a device or a URL, which is written in place */
    int may_replace;
    Words inputs;        /* files that are never replaced */
    const char *written; /* the path that ffmpeg writes, from destination_begin() */
    Partial *partials;
    int partial_count;
} Destination;

/* Of a name as the user gives it. */
Destination destination_named(const char *name);

int is_standard_output(const char *path);

/* If the output is the standard one, and that goes to a file which is still empty, its path. Else NULL. */
const char *destination_redirected(const Destination *d);

/* Returns why this file of the output cannot be written, or NULL. */
const char *destination_refusal(const Destination *d, const char *path);

/* Makes the hidden file or folder. A second file takes the place of the first. Returns why it cannot, or NULL. */
const char *destination_begin(Destination *d, int has_many_files);

/* For another file, or a pattern of files, that the run will write: the path to write in its place. */
const char *destination_include(Destination *d, const char *path);

/* A new hidden file that lasts until the end, or NULL with errno. */
const char *destination_scratch(Destination *d, const char *extension);

/* How many folders an output of many files is in; 0 for a single file. */
int destination_folder_count(const Destination *d);

/* The files that have been written so far. */
Words destination_files(const Destination *d);

/* Why nothing more could be written, such as a full disk; or NULL. */
const char *destination_write_error(Destination *d);

/*
 * Gives the files their names if the status, an enum Status, allows that. A damaged conversion replaces nothing.
 * A result that cannot have its name gets another, which is said. Returns the status that it comes to.
 */
int destination_end(Destination *d, int status);

/* Removes the hidden files that killed runs have left in a folder. */
void clear_abandoned_partials(const char *folder);

#endif
