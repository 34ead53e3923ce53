/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A file that an option names. It appears whole or not at all. */
#ifndef AVFILTER_HDR_FILE_H
#define AVFILTER_HDR_FILE_H

#include <stdio.h>

#include "hdr_compat.h"

typedef struct HdrFile {
    char *path; /* the option's value: NULL for none, "-" for the standard output */
    FILE *stream;
    const char *option;
    char *partial; /* the name that it is written under, if that is another */
} HdrFile;

/* The path is first, so it has the offset of the whole. */
#define HDR_FILE_OPTION(key, text, member) HDR_OPTION(key, text, member, STRING, 0, 0, HDR_FLAGS, NULL, .str = NULL)

/* For config_props, not init: ffmpeg makes and drops a graph just to parse it. Does nothing without a path. */
int ff_hdr_file_open(void *log, HdrFile *file, const char *option);

/* For a file that nothing has been written to: starts it with what its path holds now. */
void ff_hdr_file_continue(HdrFile *file);

/* Each does nothing to a file that is not open. Closing gives it its name, unless writing has failed. */
int ff_hdr_file_close(void *log, HdrFile *file);
void ff_hdr_file_discard(HdrFile *file);

#endif
