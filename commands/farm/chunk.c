/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The chunk step. The frame after a chunk's last is converted too, for join to compare with the next's first. */
#include "base/shell.h"
#include "farm.h"

/* Of the plan step's trial. */
#define TRIAL_FRAMES 4

static const char *graph_of(const Farm *farm, int chunk, Times own)
{
    const Work *work    = &farm->work;
    const Media *source = &farm->source;
    Target target       = farm->target;
    const Times *all    = &work->frames;
    const int64_t after = own.at - all->at + own.count, first = own.at[0];
    const int64_t next = after < all->count ? all->at[after] : first;
    /* A deinterlacer needs one frame more. */
    const int64_t last = after + work->step - 1 + (work->before[0] || work->after[0]);
    Words filters      = {0};

    ADD(&filters, text("[0:%d]trim=start_pts=%" PRId64 "%s", source->video->index,
                       work->version > 1 ? work->chunks[chunk - 1].lead : first,
                       last < all->count ? text(":end_pts=%" PRId64, all->at[last] + 1) : ""));
    ADD(&filters, work->before[0] ? work->before : NULL);
    /* So that machines with and without FMA can share a film. */
    target_set(&target, "bitexact", "1");
    ADD(&filters, conversion_filter(&target), target.following);
    ADD(&filters, work->after[0] ? work->after : NULL);
    ADD(&filters, text("trim=start_pts=%" PRId64, first));
    /*
     * The seam takes every frame: as a stream changes size, FFmpeg 7.1 loses those that wait for a sparse branch.
     * It comes last, as FFmpeg 9 gives HDR10's static metadata to a graph's first output alone.
     */
    return text("%s,split[own][all];[own]trim%s[chunk];[all]null[seam]%s", words_joined(filters, ","),
                next > first ? text("=end_pts=%" PRId64, next) : "", arguments_box_guard(source));
}

/* The stored options are those of the first chunk. */
static void add_encoding(Words *command, const Farm *farm, Times own)
{
    const Work *work      = &farm->work;
    const AVRational rate = av_div_q(media_rate(&farm->source), av_make_q(work->step, 1));

    shell_split(command, work->encoding);
    for (int i = 1; i < command->count; i++)
        if (av_strstart(command->word[i - 1], "-" GOP_TIME_CODE, NULL))
            command->word[i] = time_code_after(command->word[i], rate, (own.at - work->frames.at) / work->step);
}

static Words command_for(const Farm *farm, int chunk, const char *video, const char *seam)
{
    const Work *work      = &farm->work;
    const Media *source   = &farm->source;
    const AVRational tick = source->video->time_base;
    const char *time_base = text("%d/%d", tick.num, tick.den), *seek = work->chunks[chunk - 1].seek;
    const Times own = work_frames_of(work, chunk);
    Words command   = {0};

    ADD(&command, "-copyts");
    /* Whether frames are missing shows in their times. */
    ADD(&command, "-max_error_rate", "1");
    if (seek)
        ADD(&command, "-seek_timestamp", "1", "-noaccurate_seek", "-ss", seek);
    words_add_list(&command, media_input_options(source).word);
    ADD(&command, "-i", source->url, "-filter_complex", graph_of(farm, chunk, own));
    ADD(&command, "-map", "[chunk]", "-fps_mode", "passthrough", "-enc_time_base", time_base, "-output_ts_offset",
        text("%.6f", (double)-own.at[0] * av_q2d(tick)), "-map_metadata", "-1", "-map_chapters", "-1");
    if (work->size[0])
        ADD(&command, "-s", work->size);
    add_encoding(&command, farm, own);
    ADD(&command, video, "-map", "[seam]", "-fps_mode", "passthrough", "-enc_time_base", time_base, "-noautoscale",
        "-f", "framecrc", seam);
    return command;
}

/* The size and checksum of the chunk's first frame, and of the one after its last: framecrc's fields 5 and 6. */
static const char *seam_of(const char *framecrc, int64_t frames)
{
    const Words lines = words_split(framecrc ? framecrc : "", "\r\n");
    Words seam        = {0};
    int64_t n         = 0;

    for (int i = 0; i < lines.count; i++) {
        const Words fields = words_split(lines.word[i], ", ");

        if (lines.word[i][0] == '#' || fields.count < 6)
            continue;
        if (n == 0 || n == frames)
            ADD(&seam, text("%s %s\n", fields.word[4], fields.word[5]));
        n++;
    }
    return words_joined(seam, "");
}

/* The chunk itself goes first and comes last, so that no record can be found beside a chunk that it is not of. */
static int publish(const Farm *farm, int chunk, const char *video, const char *seam, int64_t damaged)
{
    const Work *work = &farm->work;
    const char *path = work_path(work, work_chunk_name(work, chunk));

    path_remove(path);
    if (work_save(work, text("seam-%d", chunk),
                  seam_of(work_load(work, seam), work_made_from(work, work_frames_of(work, chunk)).count)) ||
        chunk_write_record(farm, chunk, damaged))
        return STATUS_FAILED;
    return path_replace(work_path(work, video), path) ? fail("cannot write %s: %s", path, strerror(errno))
                                                      : STATUS_WHOLE;
}

/* Returns an enum Status. If ffmpeg succeeds but the frames are not the planned ones, *wrong says how. */
static int encode(const Farm *farm, int chunk, const char *video, const char *seam, Run *run, const char **wrong)
{
    const Work *work = &farm->work;

    *run                         = run_for(&farm->source, NULL);
    run->folder                  = work->folder;
    run->output                  = work_path(work, work_chunk_name(work, chunk));
    run->messages.shows_warnings = 0; /* the plan step has shown them */

    const int status = run_ffmpeg(run, command_for(farm, chunk, video, seam));
    *wrong = status ? NULL : compare_times(work_path(work, video), work_frames_of(work, chunk), work, &farm->source);
    return *wrong ? STATUS_FAILED : status;
}

int farm_try_chunk(const Farm *farm)
{
    const Times frames = farm->work.frames;
    const char *video = work_partial_name(0, farm->work.container), *seam = work_partial_name(0, "seam"), *wrong;
    Chunk chunks[] = {{frames.at[0], .lead = frames.at[0]},
                      {.start = frames.at[FFMIN(TRIAL_FRAMES, frames.count - 1)]}};
    Farm trial     = *farm;
    Run run;

    trial.work.chunks      = chunks;
    trial.work.chunk_count = frames.count > TRIAL_FRAMES ? 2 : 1;

    const int status = encode(&trial, 1, video, seam, &run, &wrong);
    if (wrong)
        say("a trial of the first frames is wrong: %s. A farm needs each frame to keep its time, so leave out of "
            "ENCODER any "
            "filter or option that changes the rate, or convert it in one run with hdr-convert",
            wrong);
    path_remove(work_path(&farm->work, video));
    path_remove(work_path(&farm->work, seam));
    return status;
}

/* One finished chunk is enough to compare with, as it was compared in its turn. */
static const char *compare_with_others(const Farm *farm, int chunk)
{
    for (int n = 1; n <= farm->work.chunk_count; n++)
        if (n != chunk && chunk_state(farm, n) != CHUNK_MISSING)
            return chunk_mismatch(farm, n);
    return NULL;
}

int farm_convert_chunk(const Farm *farm, int chunk)
{
    const Work *work            = &farm->work;
    const enum ChunkState state = chunk_state(farm, chunk);
    const char *video = work_partial_name(chunk, work->container), *seam = work_partial_name(chunk, "seam"), *wrong;
    Run run;

    if (state == CHUNK_DONE || !work_frames_of(work, chunk).count || (state != CHUNK_MISSING && work_is_done(farm)))
        return STATUS_WHOLE;
    if (state == CHUNK_NEWER)
        return fail("chunk %d was made by a later hdrtv, whose picture differs: use that release on every machine",
                    chunk);
    if ((wrong = compare_with_others(farm, chunk)))
        return fail("%s", wrong);
    if (state == CHUNK_OLDER)
        say("chunk %d has the look of an older hdrtv, so it is converted again", chunk);

    int status = encode(farm, chunk, video, seam, &run, &wrong);
    if (wrong)
        say("chunk %d is wrong: %s. If the input is damaged, plan again with DECODE=1.", chunk, wrong);
    else if (status)
        say("chunk %d is not done", chunk);
    else
        status = publish(farm, chunk, video, seam, run.messages.corrupt_frames);
    path_remove(work_path(work, video));
    path_remove(work_path(work, seam));
    return status;
}
