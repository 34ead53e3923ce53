/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The chunk step. The frame after a chunk's last is converted too, so that join can hold it against the next's first.
 */
#include "common/system.h"
#include "farm.h"

static const char *graph_of(const Work *work, const Media *source, int chunk, Times own)
{
    const Times *all    = &work->frames;
    const int64_t after = own.at - all->at + own.count, first = own.at[0];
    const int64_t next = after < all->count ? all->at[after] : first;
    /* A deinterlacer needs one frame more. */
    const int64_t last = after + !!work->before[0];
    Words filters      = {0};

    ADD(&filters, text("[0:%d]trim=start_pts=%" PRId64 "%s", source->video->index,
                       work->version > 1 ? work->chunks[chunk - 1].lead : first,
                       last < all->count ? text(":end_pts=%" PRId64, all->at[last] + 1) : ""));
    ADD(&filters, work->before[0] ? work->before : NULL);
    /* So that machines with and without FMA can share a film. */
    ADD(&filters, text("hdr_convert=%s", target_with(work_target(work), "bitexact", "1")));
    ADD(&filters, work->after[0] ? work->after : NULL);
    ADD(&filters, text("trim=start_pts=%" PRId64, first));
    /*
     * The seam takes every frame: as a stream changes size, FFmpeg 7.1 loses those that wait for a sparse branch.
     * It comes last, as FFmpeg 9 gives HDR10's label to a graph's first output alone.
     */
    return text("%s,split[a][b];[a]trim%s[v];[b]null[seam]%s", words_joined(filters, ","),
                next > first ? text("=end_pts=%" PRId64, next) : "", plan_box_guard(source));
}

static Words command_for(const Work *work, const Media *source, int chunk, const char *video, const char *seam)
{
    const AVRational tick = source->video->time_base;
    const char *time_base = text("%d/%d", tick.num, tick.den), *seek = work->chunks[chunk - 1].seek;
    const Times own = work_frames_of(work, chunk);
    Words command   = {0};

    ADD(&command, "-v", "error", "-copyts");
    /* Whether frames are missing shows in their times. */
    ADD(&command, "-max_error_rate", "1");
    if (seek)
        ADD(&command, "-seek_timestamp", "1", "-noaccurate_seek", "-ss", seek);
    ADD(&command, "-i", source->url, "-filter_complex", graph_of(work, source, chunk, own));
    ADD(&command, "-map", "[v]", "-fps_mode", "passthrough", "-enc_time_base", time_base, "-output_ts_offset",
        text("%.6f", (double)-own.at[0] * av_q2d(tick)), "-map_metadata", "-1", "-map_chapters", "-1");
    if (work->size[0])
        ADD(&command, "-s", work->size);
    words_add_list(&command, words_split(work->encoding, " \t\n").word);
    ADD(&command, video, "-map", "[seam]", "-fps_mode", "passthrough", "-enc_time_base", time_base, "-noautoscale",
        "-f", "framecrc", seam);
    return command;
}

/* The size and checksum of the chunk's first frame, and of the one after its last: framecrc's fifth and sixth fields.
 */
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
static int publish(const Work *work, int chunk, const char *video, const char *seam)
{
    const char *path = work_path(work, work_chunk_name(work, chunk));

    path_remove(path);
    if (work_save(work, text("seam-%d", chunk), seam_of(work_load(work, seam), work_frames_of(work, chunk).count)) ||
        chunk_record_release(work, chunk))
        return STATUS_FAILED;
    return path_replace(work_path(work, video), path) ? fail("cannot write %s: %s", path, strerror(errno))
                                                      : STATUS_WHOLE;
}

int farm_convert_chunk(const Work *work, const Media *source, int chunk)
{
    const enum ChunkState state = chunk_state(work, chunk);
    const char *video = work_partial_name(chunk, work->container), *seam = work_partial_name(chunk, "seam"), *wrong;

    if (state == CHUNK_DONE || !work_frames_of(work, chunk).count || (state != CHUNK_MISSING && work_is_done(work)))
        return STATUS_WHOLE;
    if (state == CHUNK_NEWER)
        return fail("chunk %d was made by a later hdrtv, whose picture differs: use that release on every machine",
                    chunk);
    if (state == CHUNK_OLDER)
        say("chunk %d has the look of an older hdrtv, so it is converted again", chunk);

    int status = run_ffmpeg(&(Run){.folder = work->folder}, command_for(work, source, chunk, video, seam));
    if (status)
        say("chunk %d is not done", chunk);
    else if ((wrong = compare_times(work_path(work, video), work_frames_of(work, chunk), work, source)))
        status = fail("chunk %d is wrong: %s. If the input is damaged, plan again with DECODE=1.", chunk, wrong);
    else
        status = publish(work, chunk, video, seam);
    path_remove(work_path(work, video));
    path_remove(work_path(work, seam));
    return status;
}
