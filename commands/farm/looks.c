/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which chunks are done. Chunks from releases that give different pixels would show their joins. */
#include "common/system.h"
#include "farm.h"
#include "hdrtv.h"

/* Raise one when a release changes such pixels at all. Chunks that have no record are of look 1. */
#define ADAPTIVE_LOOK 2
#define FIXED_LOOK    1

int is_adaptive(const char *target)
{
    return target_is(target, "web,still") || is_among(target_value(target, "tonemap"), "adaptive");
}

static int our_look(const Work *work)
{
    return is_adaptive(work_target(work)) ? ADAPTIVE_LOOK : FIXED_LOOK;
}

int chunk_record_release(const Work *work, int chunk)
{
    return work_save(
        work, text("release-%d", chunk),
        text("%d.%d.%d look %d\n", HDRTV_VERSION >> 16, HDRTV_VERSION >> 8 & 255, HDRTV_VERSION & 255, our_look(work)));
}

#define NO_CHUNK (-1)

static long look_of(const Work *work, int chunk)
{
    const size_t mark  = pool_mark();
    const int exists   = path_info(work_path(work, work_chunk_name(work, chunk))).kind == PATH_FILE;
    const char *record = exists ? work_load(work, text("release-%d", chunk)) : NULL;
    const char *stated = record ? strstr(record, "look ") : NULL;
    const long look    = !exists ? NO_CHUNK : stated ? FFMAX(strtol(stated + 5, NULL, 10), 0) : 1;

    pool_release(mark);
    return look;
}

enum ChunkState chunk_state(const Work *work, int chunk)
{
    const long look = look_of(work, chunk), ours = our_look(work);

    return look == NO_CHUNK ? CHUNK_MISSING : look < ours ? CHUNK_OLDER : look > ours ? CHUNK_NEWER : CHUNK_DONE;
}

int work_is_done(const Work *work)
{
    long common = NO_CHUNK;

    for (int n = 1; n <= work->chunk_count; n++) {
        const long look = look_of(work, n);

        /* In version 1, a chunk may have no frame that decodes, and then has no file. */
        if (look == NO_CHUNK && work->frames.count && !work_frames_of(work, n).count)
            continue;
        if (look == NO_CHUNK || (common != NO_CHUNK && look != common))
            return 0;
        common = look;
    }
    return 1;
}

int64_t work_frames_planned(const Work *work)
{
    int64_t frames = 0;

    for (int i = 0; i < work->chunk_count; i++)
        frames += work->chunks[i].frames;
    return frames;
}

int64_t work_frames_done(const Work *work)
{
    const size_t mark = pool_mark();
    int64_t frames    = 0;

    for (int i = 0; i < work->chunk_count; i++)
        frames += chunk_state(work, i + 1) == CHUNK_DONE ? work->chunks[i].frames : 0;
    pool_release(mark);
    return work_is_done(work) ? work_frames_planned(work) : frames;
}
