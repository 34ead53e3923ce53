/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each chunk's record of how it was made. Chunks from releases that give different pixels would show their joins. */
#include "farm.h"
#include "hdrtv.h"

/* Raise one when a release changes such pixels at all. Chunks that have no record are of look 1. */
#define ADAPTIVE_LOOK 3 /* and that of the subsampled engine */
#define HDR_LOOK      2
#define SDR_LOOK      1

#define NO_CHUNK (-1)

static int our_look(const Farm *farm)
{
    const Target *target = &farm->target;

    return target->is_adaptive || target->is_subsampled ? ADAPTIVE_LOOK
           : target->delivery->is_hdr                   ? HDR_LOOK
                                                        : SDR_LOOK;
}

int chunk_write_record(const Farm *farm, int chunk, int64_t corrupt_frames)
{
    return work_save(&farm->work, text("release-%d", chunk),
                     text("%d.%d.%d look %d input %s settings %s corrupt %" PRId64 "\n", HDRTV_VERSION >> 16,
                          HDRTV_VERSION >> 8 & 255, HDRTV_VERSION & 255, our_look(farm), farm->input_hash,
                          hash_of_text(work_chunk_settings(&farm->work)), corrupt_frames));
}

/* The word after this one in a chunk's record, or NULL. */
static const char *recorded(const Work *work, int chunk, const char *key)
{
    const char *record = work_load(work, text("release-%d", chunk));
    const Words words  = words_split(record ? record : "", " \r\n");

    for (int i = 0; i + 1 < words.count; i++)
        if (!strcmp(words.word[i], key))
            return words.word[i + 1];
    return NULL;
}

static long recorded_number(const Work *work, int chunk, const char *key, long usual)
{
    const size_t mark = pool_mark();
    const char *word  = recorded(work, chunk, key);
    const long number = word ? av_clip64(strtoll(word, NULL, 10), 0, INT_MAX) : usual;

    pool_release(mark);
    return number;
}

int64_t chunk_corrupt_frames(const Work *work, int chunk)
{
    return recorded_number(work, chunk, "corrupt", 0);
}

const char *chunk_mismatch(const Farm *farm, int chunk)
{
    const char *input = recorded(&farm->work, chunk, "input"), *settings = recorded(&farm->work, chunk, "settings");

    if (input && strcmp(input, farm->input_hash) != 0)
        return text("%s has changed since chunk %d was made from it: put it back, or plan again", farm->work.input,
                    chunk);
    if (settings && strcmp(settings, hash_of_text(work_chunk_settings(&farm->work))) != 0)
        return text("the folder's settings have been edited since chunk %d was made: undo that, or plan again", chunk);
    return NULL;
}

static long look_of(const Work *work, int chunk)
{
    const size_t mark = pool_mark();
    const int exists  = path_info(work_path(work, work_chunk_name(work, chunk))).kind == PATH_FILE;

    pool_release(mark);
    return exists ? recorded_number(work, chunk, "look", 1) : NO_CHUNK;
}

enum ChunkState chunk_state(const Farm *farm, int chunk)
{
    const long look = look_of(&farm->work, chunk), ours = our_look(farm);

    return look == NO_CHUNK ? CHUNK_MISSING : look < ours ? CHUNK_OLDER : look > ours ? CHUNK_NEWER : CHUNK_DONE;
}

int work_is_done(const Farm *farm)
{
    const Work *work = &farm->work;
    long common      = NO_CHUNK;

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

int64_t work_frames_done(const Farm *farm)
{
    int64_t frames = 0;

    for (int i = 0; i < farm->work.chunk_count; i++)
        frames += chunk_state(farm, i + 1) == CHUNK_DONE ? farm->work.chunks[i].frames : 0;
    return work_is_done(farm) ? work_frames_planned(&farm->work) : frames;
}
