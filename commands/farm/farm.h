/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-farm's steps. Those that return an int give an enum Status, and have said what went wrong. */
#ifndef COMMANDS_FARM_H
#define COMMANDS_FARM_H

#include "deliver/report.h"
#include "inspect/origin.h"
#include "work.h"

typedef struct Farm {
    Work work;
    Target target; /* the folder's filter */
    Choices choices;

    /* Only the steps that read the input have these. */
    Media source;
    const char *input_hash;
} Farm;

int farm_plan(const char *folder, const char *input, const char *target, int64_t chunk_frames, Choices choices);
int farm_convert_chunk(const Farm *farm, int chunk);
int farm_parallel(Farm *farm, Words arguments);
int farm_slurm(Farm *farm, Words arguments);
int farm_join(const Farm *farm, const char *output, int may_replace, Report *report);

/* Converts the first few frames as a chunk, so that the plan step refuses what no chunk could do. */
int farm_try_chunk(const Farm *farm);

/* planning.c. These return what is wrong, or NULL. */

/* What hdr-convert would be asked for the chunks. */
const char *farm_request(Request *request, const Farm *farm, const char *target);
const char *farm_plan_video(Plan *plan, Decisions *decisions, const Request *request, const Media *source,
                            const AVFrame *later);

/* frames.c */

/* The timestamps of the frames that a single run decodes, and of the key frames. */
const char *list_frames(const Media *source, int decodes_all, Times *frames, Times *keys);

/* Whether a file's video has the times that these frames of the input give. Returns how they differ, or NULL. */
const char *compare_times(const char *path, Times frames, const Work *work, const Media *source);

/* records.c */

enum ChunkState { CHUNK_MISSING, CHUNK_DONE, CHUNK_OLDER, CHUNK_NEWER /* of another look than this release gives */ };

enum ChunkState chunk_state(const Farm *farm, int chunk);
int chunk_write_record(const Farm *farm, int chunk, int64_t corrupt_frames);
int64_t chunk_corrupt_frames(const Work *work, int chunk);

/* If a chunk was made from another input or with other settings than the folder now has, it says so; else NULL. */
const char *chunk_mismatch(const Farm *farm, int chunk);

/* Whether every chunk is there with one look, which need not be ours. */
int work_is_done(const Farm *farm);

int64_t work_frames_done(const Farm *farm);
int64_t work_frames_planned(const Work *work);

#endif
