/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A file that an option names. It appears whole or not at all, unless it is one that grows. */
#ifndef AVFILTER_HDR_GLUE_FILE_H
#define AVFILTER_HDR_GLUE_FILE_H

#include <stdio.h>

#include "options.h"

typedef struct HdrFile {
    char *path; /* the option's value: NULL for none, "-" for the standard output */
    FILE *stream;
    const char *option;
    int grows;              /* it is written in place, after whatever it holds already */
    char *partial, *target; /* the names that it is written under and is then given, if those differ */
    char *earlier;          /* what it held when it was opened, if this process had suspended it; else NULL */
} HdrFile;

/* The path is first, so it has the offset of the whole. */
#define HDR_FILE_OPTION(key, text, member) HDR_OPTION(key, text, member, STRING, 0, 0, HDR_FLAGS, NULL, .str = NULL)

/* For config_props, not init: ffmpeg makes and drops a graph just to parse it. Does nothing without a path. */
int ff_hdr_file_open(void *log, HdrFile *file, const char *option);

/* For a file that grows. Returns an error if anything could not be written. */
int ff_hdr_file_flush(void *log, const HdrFile *file);

HdrtvWriter ff_hdr_file_writer(const HdrFile *file);

/*
 * When a stream changes size or format, the ffmpeg program drops its graph before the end and builds another, whose
 * filters open the same files. So a file that is closed early is suspended: the fraction of a second in its time of
 * change then stands for this process.
 */
typedef enum HdrEnding { HDR_FINISHED, HDR_SUSPENDED, HDR_DISCARDED } HdrEnding;

#define HDR_LOSES_FIGURES                                                                                     \
    "Timestamps start again, so %s will lose the figures of the graph before. If this is one programme, put " \
    "-reinit_filter 0 before its input.\n"

/* Does nothing to a file that is not open. One that is discarded, or could not be written, does not get its name. */
int ff_hdr_file_close(void *log, HdrFile *file, HdrEnding ending);

#endif
