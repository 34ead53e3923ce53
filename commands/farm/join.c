/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The join step: the chunks are copied, and the input's other streams are treated as hdr-convert treats them. */
#include "common/system.h"
#include "farm.h"

/* In seconds, for audio that is copied; and in samples, for what an encoder puts before the first. */
#define SYNC_SLACK   0.0025
#define MOST_PRIMING 4096

static const char *seam_line(const Work *work, int chunk, int is_last)
{
    const char *seam  = work_load(work, text("seam-%d", chunk));
    const Words lines = words_split(seam ? seam : "", "\r\n");

    return lines.count ? lines.word[is_last ? lines.count - 1 : 0] : text("missing %d", chunk);
}

static const char *check_chunk(const Work *work, const Media *source, int n, int is_done)
{
    const char *path            = work_path(work, work_chunk_name(work, n)), *wrong;
    const enum ChunkState state = chunk_state(work, n);

    if (state == CHUNK_MISSING)
        return text("chunk %d is missing: run the conversion step again", n);
    if (state != CHUNK_DONE && !is_done)
        return text("chunk %d has the look of another release of hdrtv: run the conversion step again", n);
    if (work->version == 1 && (wrong = compare_times(path, work_frames_of(work, n), work, source)))
        return text("chunk %d is wrong: %s. Remove %s, and run the conversion step again.", n, wrong, path);
    if (work->version > 1 && n > 1 && strcmp(seam_line(work, n - 1, 1), seam_line(work, n, 0)) != 0)
        return text("chunk %d does not start with the frame that a single run gives. Either the input's key frames are "
                    "not clean starts, or its metadata changes between them: set peak in OPTIONS, or convert it in one "
                    "run.",
                    n);
    return NULL;
}

/* For the concat demuxer. Its durations are in microseconds, so they come from rounded times, and no error adds up. */
static const char *list_chunks(const Work *work, const Media *source, Words *lines)
{
    const int is_done = work_is_done(work);
    int64_t before    = 0;

    for (int n = 1; n <= work->chunk_count; n++) {
        const Times own   = work_frames_of(work, n);
        const char *wrong = own.count ? check_chunk(work, source, n, is_done) : NULL;

        if (wrong)
            return wrong;
        if (!own.count)
            continue;

        const int64_t now = av_rescale_q(own.at[0] - work->frames.at[0], source->video->time_base, AV_TIME_BASE_Q);
        if (lines->count)
            ADD(lines, text("duration %.6f\n", (double)(now - before) / AV_TIME_BASE));
        ADD(lines, text("file %s\n", work_chunk_name(work, n)));
        before = now;
    }
    return NULL;
}

/* The time of a stream's first packet, or for video the earliest of its first few. NAN if there is none. */
static double first_time(const Media *media, int stream, int packets)
{
    AVFormatContext *file = media_reopen(media);
    AVPacket *packet      = must_have(av_packet_alloc());
    double first          = NAN;

    for (; file && packets && av_read_frame(file, packet) >= 0; av_packet_unref(packet)) {
        packets -= packet->stream_index == stream;
        if (packet->stream_index == stream && packet->pts != AV_NOPTS_VALUE)
            first = fmin(first, (double)packet->pts * av_q2d(file->streams[stream]->time_base));
    }
    av_packet_free(&packet);
    avformat_close_input(&file);
    return first;
}

/* Each audio stream must start as long after the first frame as it does in the input. */
static int check_result(const char *path, const Work *work, const Plan *plan, const Media *source)
{
    const char *wrong = compare_times(path, work->frames, work, source);
    const Media made  = {.path = path, .url = url_of_path(path)};

    if (wrong)
        return fail("the joined file would be wrong: %s. Is the disk full? If not, join to .mkv or .mov.", wrong);

    const double delay = first_time(&made, 0, 64) - (double)work->frames.at[0] * av_q2d(source->video->time_base);
    for (const Kept *kept = plan->kept; kept < plan->kept + plan->kept_count; kept++) {
        if (kept->place.kind != 'a')
            continue;

        const double error =
            first_time(&made, kept->place.index, 1) - first_time(source, kept->stream->index, 1) - delay;
        if (fabs(error) >
            SYNC_SLACK + (kept->is_copied ? 0 : (double)MOST_PRIMING / kept->stream->codecpar->sample_rate))
            return fail("the input's stream %d would be %.3f s out of sync in this container: join to .mkv or .mov",
                        kept->stream->index, error);
    }
    return STATUS_WHOLE;
}

/* The video's plan says what the result must be like. Its options have had their turn. */
static const char *plan_join(Plan *plan, Request *request, const Work *work, Media *source, const char *output)
{
    int chunk = 1;
    Preview preview;
    Media first = {0};
    const char *wrong;

    while (!work_frames_of(work, chunk).count && chunk < work->chunk_count)
        chunk++;
    *plan = (Plan){.window = WHOLE_PROGRAMME};
    if ((wrong = farm_request(request, work_target(work), work->encoder)) ||
        (wrong = preview_make(&preview, source, request->target, NULL)))
        return wrong;
    plan_video(plan, request, source, &preview);
    plan->notes        = (Words){0};
    plan->keeps_length = plan->keeps_frames = 1;
    request->options                        = (Options){0};
    if ((wrong = container_choose(&request->container, output, NULL, 0)))
        return wrong;

    if (!(wrong = media_open(&first, work_path(work, work_chunk_name(work, chunk))))) {
        const AVCodecParameters *video = first.video->codecpar;

        /* The MXF muxer needs more to go on than a chunk's stream. */
        if (request->container.picture || request->container.is_streamed ||
            (!container_is(&request->container, "mxf") && !container_holds(&request->container, &video, 1)))
            wrong = text("%s cannot hold the chunks' video, which is %s: join to .mkv or .%s, or plan with another "
                         "ENCODER",
                         request->container.name, avcodec_get_name(video->codec_id), work->container);
        if (!wrong)
            media_tally(source, WHOLE_PROGRAMME, "Reading");
        if (!wrong)
            plan_streams(plan, request, source, video->codec_id, 1);
        /* It counts in frames, and would take the chunks' ticks for those. */
        if (container_is(&request->container, "mxf"))
            ADD(&plan->keeping, "-r:0", text("%d/%d", media_rate(source).num, media_rate(source).den));
    }
    media_close(&first);
    return wrong;
}

static Words command_for(const Work *work, const Plan *plan, const Media *source, const char *partial)
{
    const double origin = media_origin(source), first = (double)work->frames.at[0] * av_q2d(source->video->time_base);
    const Words tags = words_split(work->tags, " ");
    Words command    = {0};

    ADD(&command, "-v", "error", "-copyts", "-itsoffset", text("%.6f", first - origin), "-f", "concat", "-i", "list",
        "-itsoffset", text("%.6f", -origin), "-i", source->url, "-map", "0:v:0", "-c:0", "copy");
    for (int i = 0; i + 1 < tags.count; i += 2)
        ADD(&command, text("%s:0", tags.word[i]), tags.word[i + 1]);
    words_add_list(&command, plan->keeping.word);
    /* The second output keeps the input's video in use, or ffmpeg 5.1 would start a transport stream at its audio. */
    ADD(&command, url_of_path(partial), "-map", text("1:%d", source->video->index), "-c", "copy", "-f", "null", "-");
    return command;
}

static void clear_partial_files(const Work *work)
{
    Words names = {0};
    const char *rest;

    path_list(work->folder, &names);
    for (int i = 0; i < names.count; i++)
        if (av_strstart(names.word[i], "partial-", &rest) && av_isdigit(rest[0]) && strchr(rest, '-'))
            path_remove(work_path(work, names.word[i]));
}

int farm_join(const Work *work, Media *source, const char *output)
{
    const char *wrong = destination_refusal(output, work->input);
    Words list        = {0};
    Request request;
    Plan plan;

    if (wrong || (wrong = list_chunks(work, source, &list)) ||
        (wrong = plan_join(&plan, &request, work, source, output)))
        return fail("%s", wrong);
    for (int i = 0; i < plan.notes.count; i++)
        say("%s", plan.notes.word[i]);
    if (work_save(work, "list", words_joined(list, "")))
        return STATUS_FAILED;
    /* The plan step has settled which frames there are, in spite of any damage. */
    if (source->tally)
        source->tally[source->video->index].packets = work->frames.count;
    source->damaged_packets = 0;

    /* ffmpeg runs within the work folder, as it would read some characters of its path as those of a URL. */
    const char *beside  = destination_partial(output);
    const char *partial = text("%s%s", path_resolved(folder_of(beside)), strrchr(beside, '/'));
    Run run             = {.folder = work->folder, .what = "Joining", .total = work->frames.count};
    int status          = run_ffmpeg(&run, command_for(work, &plan, source, partial));

    status = status ? status : check_result(partial, work, &plan, source);
    status = destination_finish(status, partial, output, &plan, &request, source, &run);
    if (status != STATUS_FAILED)
        clear_partial_files(work);
    return status;
}
