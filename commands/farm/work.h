/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The work folder, which docs/farms.md describes. Others may write to it, so all of it is read as data. */
#ifndef COMMANDS_WORK_H
#define COMMANDS_WORK_H

#include "base/text.h"
#include "base/times.h"

#define WORK_VERSION 4

/* The folder's plain copy of the user's LUT. */
#define WORK_LUT "lut.cube"

/* What the plan step has measured for dynamic metadata. */
#define WORK_SHOTS "shots"

typedef struct Chunk {
    int64_t start, frames;
    const char *seek; /* the second to seek to, or NULL */
    double seconds;
    int64_t lead; /* the timestamp at which its filters start */
} Chunk;

/* A string that a folder lacks is empty. */
typedef struct Work {
    const char *folder;
    int version;
    const char *input, *input_hash;
    const char *before, *filter, *after; /* hdr_convert, and the filters around it */
    const char *encoder, *encoding;      /* the user's options, and with ours added */
    const char *container, *size, *tags;
    const char *choices; /* the user's options such as --as, quoted as in a shell */
    int step;            /* the input's frames for each of the result's: 2 where they become its fields, else 1 */

    Chunk *chunks;
    int chunk_count;
    Times frames; /* in the stream's ticks. Version 1 has no list */
} Work;

/* Each takes the text of the file that it is named for, and returns what is wrong with it, or NULL. */
const char *work_parse_settings(Work *work, const char *contents);
const char *work_parse_chunks(Work *work, const char *contents);
const char *work_parse_frames(Work *work, const char *contents);

/* Returns why the folder cannot be used, or NULL. */
const char *work_read(Work *work, const char *folder);

/* These return an enum Status. The settings go last, as they are what makes the folder a plan. */
int work_write(const Work *work);
int work_write_frames(const Work *work);

const char *work_path(const Work *work, const char *name);

/* NULL if there is no such file. */
const char *work_load(const Work *work, const char *name);

/* Whole or not at all. Returns an enum Status. */
int work_save(const Work *work, const char *name, const char *contents);

/* A name for a file in the making, which join clears away. Chunks count from 1; 0 is for other files. */
const char *work_partial_name(int chunk, const char *extension);

const char *work_chunk_name(const Work *work, int chunk);

/* Whether a file of this name in the folder is, or could become, the farm's own. */
int work_owns_name(const char *name);

/* The settings that decide what a chunk is like, as one text. */
const char *work_chunk_settings(const Work *work);

/* hdr_convert's options. */
const char *work_target(const Work *work);

/* The frames of a chunk, which belong to the folder's list. */
Times work_frames_of(const Work *work, int chunk);

/* The times of the frames that are made from these of the input's. */
Times work_made_from(const Work *work, Times frames);

#endif
