/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-farm's steps. Those that return an int give an enum Status, and have said what went wrong. */
#ifndef COMMANDS_FARM_H
#define COMMANDS_FARM_H

#include "common/destination.h"
#include "work.h"

int farm_plan(const char *folder, const char *input, const char *target, int64_t chunk_frames);
int farm_convert_chunk(const Work *work, const Media *source, int chunk);
int farm_parallel(const Work *work, Words arguments);
int farm_slurm(const Work *work, Words arguments);
int farm_join(const Work *work, Media *source, const char *output);

/* What hdr-convert would be asked for the chunks. Returns what is wrong with the encoder's options, or NULL. */
const char *farm_request(Request *request, const char *target, const char *encoder);

/* frames.c: the timestamps of the frames that a single run decodes, and of the key frames. */
const char *list_frames(const Media *source, int decodes_all, Times *frames, Times *keys);

/* Whether a file's video has these times of the source's, from any origin. Returns how they differ, or NULL. */
const char *compare_times(const char *path, Times wanted, const Work *work, const Media *source);

/* looks.c */
int is_adaptive(const char *target);

enum ChunkState { CHUNK_MISSING, CHUNK_DONE, CHUNK_OLDER, CHUNK_NEWER /* of another look than this release gives */ };

enum ChunkState chunk_state(const Work *work, int chunk);
int chunk_record_release(const Work *work, int chunk);

/* Whether every chunk is there with one look, which need not be ours. */
int work_is_done(const Work *work);

int64_t work_frames_done(const Work *work);
int64_t work_frames_planned(const Work *work);

#endif
