/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The join step: the chunks are copied, and the input's other streams are treated as hdr-convert treats them. */
#include "farm.h"

/* In seconds, for audio that is copied; and in samples, for what an encoder adds and a decoder drops. */
#define SYNC_SLACK   0.0025
#define MOST_PRIMING 8192

static const char *seam_line(const Work *work, int chunk, int is_last)
{
    const char *seam  = work_load(work, text("seam-%d", chunk));
    const Words lines = words_split(seam ? seam : "", "\r\n");

    return lines.count ? lines.word[is_last ? lines.count - 1 : 0] : text("missing %d", chunk);
}

static const char *check_chunk(const Farm *farm, int n, int is_done)
{
    const Work *work            = &farm->work;
    const char *path            = work_path(work, work_chunk_name(work, n)), *wrong;
    const enum ChunkState state = chunk_state(farm, n);

    if (state == CHUNK_MISSING)
        return text("chunk %d is missing: run the conversion step again", n);
    if (state != CHUNK_DONE && !is_done)
        return text("chunk %d has the look of another release of hdrtv: run the conversion step again", n);
    if ((wrong = chunk_mismatch(farm, n)))
        return wrong;
    if (work->version == 1 && (wrong = compare_times(path, work_frames_of(work, n), work, &farm->source)))
        return text("chunk %d is wrong: %s. Remove %s, and run the conversion step again.", n, wrong, path);
    if (work->version > 1 && n > 1 && strcmp(seam_line(work, n - 1, 1), seam_line(work, n, 0)) != 0)
        return text("chunk %d does not start with the frame that a single run gives. The input's key frames may not be "
                    "clean starts, its metadata may change between them, or a filter in ENCODER may depend on earlier "
                    "frames: set peak in OPTIONS, or convert it in one run.",
                    n);
    return NULL;
}

/* For the concat demuxer. Its durations are in microseconds, so they come from rounded times, and no error adds up. */
static const char *list_chunks(const Farm *farm, Words *lines)
{
    const Work *work  = &farm->work;
    const int is_done = work_is_done(farm);
    int64_t before    = 0;

    for (int n = 1; n <= work->chunk_count; n++) {
        const Times own   = work_frames_of(work, n);
        const char *wrong = own.count ? check_chunk(farm, n, is_done) : NULL;

        if (wrong)
            return wrong;
        if (!own.count)
            continue;

        const int64_t now = av_rescale_q(own.at[0] - work->frames.at[0], farm->source.video->time_base, AV_TIME_BASE_Q);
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

/* Each frame must have its time, and each audio stream start as long after the first frame as it does in the input. */
static const char *check_times(const Conversion *c, const Work *work)
{
    const Media *source = &c->source;
    const char *path = c->destination.written, *wrong = compare_times(path, work->frames, work, source);
    const Media made = {.path = path, .url = url_of_path(path)};

    if (wrong)
        return text("%s. If the chunks are sound, join to .mkv or .mov", wrong);

    const double delay = first_time(&made, 0, 64) - (double)work->frames.at[0] * av_q2d(source->video->time_base);
    for (int i = 0; i < c->plan.track_count; i++) {
        const Track *track = &c->plan.tracks[i];

        /* Silence may have been put before the sound. */
        if (track->place.kind != 'a' || track->merged_length > 0 || track->pads_start)
            continue;

        const Media *file  = media_sound(source);
        const double start = first_time(file, track->source->index, 1) - media_start(file) + media_start(source);
        const double error = first_time(&made, track->place.index, 1) - start - delay;
        const AVCodecParameters *audio = track->source->codecpar;
        /* Containers differ in whether a packet's time counts the samples that the decoder drops. */
        const int priming = track_is_copied(track) ? audio->initial_padding : MOST_PRIMING;

        if (fabs(error) > SYNC_SLACK + (double)priming / audio->sample_rate)
            return text("the input's stream %d would be %.3f s out of sync in this container: join to .mkv or .mov",
                        track->source->index, error);
    }
    return NULL;
}

static const char *check_container(const Container *container, const Work *work, const AVCodecParameters *video)
{
    const int is_reordered = video->video_delay && video->codec_id != AV_CODEC_ID_MPEG2VIDEO &&
                             container_has(container, CONTAINER_NO_REORDERING);

    if (container_is_picture(container) || container->muxer->flags & AVFMT_NOFILE || is_reordered ||
        !container_holds(container, &video, 1))
        return text(
            "%s cannot hold the chunks' video, which is %s%s: join to .mkv or .%s, or plan with another ENCODER",
            container->name, avcodec_get_name(video->codec_id), is_reordered ? " with B-frames" : "", work->container);
    return NULL;
}

/* Chunks of older releases have no record of their settings, but a change of those shows in their headers. */
static const char *check_formats(const Container *container, const Work *work, enum AVCodecID *codec, Picture *picture)
{
    const char *wrong = NULL;
    Media first       = {0};
    int first_number  = 0;

    for (int n = 1; n <= work->chunk_count && !wrong; n++) {
        Media chunk;

        if (!work_frames_of(work, n).count || (first_number && work->version > 3))
            continue;
        wrong = media_open(&chunk, work_path(work, work_chunk_name(work, n)));
        if (!wrong && !first_number) {
            first        = chunk;
            first_number = n;
            *codec       = first.video->codecpar->codec_id;
            *picture     = media_picture(&first);
            wrong        = check_container(container, work, first.video->codecpar);
            continue;
        }

        const AVCodecParameters *a = wrong ? NULL : first.video->codecpar, *b = wrong ? NULL : chunk.video->codecpar;
        if (!wrong && (a->codec_id != b->codec_id || a->profile != b->profile || a->format != b->format ||
                       a->width != b->width || a->height != b->height))
            wrong =
                text("chunks %d and %d were encoded differently, so the settings have changed between them: plan again",
                     first_number, n);
        media_close(&chunk);
    }
    media_close(&first);
    return wrong;
}

/* The video's plan says what the result must be like. Its options and its notes have had their turn. */
static const char *plan_join(Conversion *c, const Farm *farm)
{
    const Work *work     = &farm->work;
    enum AVCodecID codec = AV_CODEC_ID_NONE;
    Request *request     = &c->request;
    Picture stored       = {0};
    Container container;
    Decisions decisions;
    const char *wrong;

    if ((wrong = container_choose(&container, c->destination.path, NULL)) ||
        (wrong = check_formats(&container, work, &codec, &stored)) ||
        (wrong = farm_request(request, farm, work_target(work))))
        return wrong;
    media_scan(&c->source, WHOLE_PROGRAMME, SCAN_WITH_SAMPLES, "Reading");
    /* The plan step has settled which frames there are, in spite of any damage. */
    if (c->source.scan.streams)
        c->source.scan.streams[c->source.video->index].packets = work->frames.count;
    if ((wrong = farm_plan_video(&c->plan, &decisions, request, &c->source, NULL)))
        return wrong;
    c->plan.notes = (Words){0};
    if (!c->plan.video.raster)
        c->plan.video.profile.apple_tag = profile_of_codec(codec).apple_tag;
    request->container = container;
    /* The stored target has the conversion's own pixel format, which need not be the encoder's. */
    if (farm->choices.format)
        plan_waive(&c->plan, c->source.video->index, ABOUT_STORAGE, NULL);
    if (codec == AV_CODEC_ID_HEVC) {
        c->plan.video.result.format             = stored.format;
        c->plan.video.result.colour.tags.matrix = stored.colour.tags.matrix;
        c->plan.video.result.colour.tags.range  = stored.colour.tags.range;
    }
    plan_dynamic(&c->plan, request, &c->source, &decisions);
    if (c->plan.refusal)
        return c->plan.refusal;
    request->options = (Options){0};
    plan_timing(&c->plan, request, &c->source);
    if (c->plan.video.sets_rate)
        return text("%s cannot hold the input's frame rate: join to .mkv or .mov", container.name);
    plan_streams(&c->plan, request, &c->source);
    plan_metadata(&c->plan, request, &c->source);
    return c->plan.refusal;
}

static Words command_for(const Conversion *c, const Work *work, const char *list)
{
    const Media *source = &c->source;
    const double zero = media_start(source), first = (double)work->frames.at[0] * av_q2d(source->video->time_base);
    const AVRational rate = c->plan.video.raster ? c->plan.video.result.rate : media_rate(source);
    const Words tags      = words_split(work->tags, " ");
    Arguments a           = {&c->plan, &c->request, source, .origin = c->origin, .copies_times = 1};

    ADD(&a.words, "-copyts", "-itsoffset", text("%.6f", first - zero), "-f", "concat", "-i", list);
    arguments_add_inputs(&a);
    ADD(&a.words, "-map", "0:v:0", "-c:0", "copy");
    for (int i = 0; i + 1 < tags.count; i += 2)
        ADD(&a.words, text("%s:0", tags.word[i]), tags.word[i + 1]);
    /* It would take the chunks' ticks for frames. */
    if (container_has(&c->request.container, CONTAINER_FRAME_COUNTS) || c->plan.video.raster)
        ADD(&a.words, "-r:0", text("%d/%d", rate.num, rate.den));
    arguments_add_tracks(&a, 1);
    /* ffmpeg runs within the work folder, as it would read some characters of its path as those of a URL. */
    ADD(&a.words, url_of_path(path_resolved(c->destination.written)));
    /* The second output keeps the input's video in use, or ffmpeg 5.1 would start a transport stream at its audio. */
    ADD(&a.words, "-map", text("1:%d", source->video->index), "-c", "copy", "-f", "null", "-");
    return a.words;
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

static const char *refuse_output(const Destination *d, const Work *work)
{
    const char *resolved = path_resolved(d->path), *path = resolved ? resolved : d->path;

    if (d->is_stream)
        return text("%s is not a file, and join writes only files", d->path);
    if (is_same_file(folder_of(path), work->folder) && work_owns_name(last_part_of(path)))
        return text("%s is one of the work folder's own files: give the output another name", d->path);
    if (!d->may_replace && path_info(d->path).kind == PATH_FILE && !is_same_file(d->path, work->input))
        return text("%s already exists: leave out -n to replace it, or choose another name", d->path);
    return destination_refusal(d, d->path);
}

/* The joined file has been found to have each of the input's frames, in its place. */
static void describe_frames(Conversion *c, const Work *work)
{
    const char *shots = work_load(work, WORK_SHOTS);

    c->shots = words_split(shots ? shots : "", "\r\n");
    for (int64_t i = 0; i < work->frames.count && plan_has_dynamic(&c->plan, METADATA_KEPT); i++) {
        times_add(&c->run.trace.decoded,
                  av_rescale_q(work->frames.at[i] - work->frames.at[0], c->source.video->time_base, AV_TIME_BASE_Q));
        times_add(&c->run.trace.encoded, i);
    }
}

static int run_join(Conversion *c, const Farm *farm, Words lines)
{
    const Work *work = &farm->work;
    const char *list = work_partial_name(0, "list"), *wrong;

    if ((wrong = destination_begin(&c->destination, 0)) || (wrong = conversion_prepare_tracks(c)))
        return fail("%s", wrong);
    if (work_save(work, list, words_joined(lines, "")))
        return STATUS_FAILED;
    c->run        = run_for(&c->source, NULL);
    c->run.folder = work->folder;
    c->run.output = c->destination.path;
    c->run.what   = "Joining";
    c->run.total  = work_made_from(work, work->frames).count;
    c->command    = command_for(c, work, list);

    const int status = run_ffmpeg(&c->run, c->command);
    path_remove(work_path(work, list));
    if (!status && (wrong = check_times(c, work)))
        return conversion_fail(c, wrong);
    describe_frames(c, work);
    /* The video was decoded by the chunks. */
    c->run.messages.decoder_errors = 0;
    for (int n = 1; n <= work->chunk_count; n++)
        c->run.messages.corrupt_frames += chunk_corrupt_frames(work, n);
    return status;
}

int farm_join(const Farm *farm, const char *output, int may_replace, Report *report)
{
    const Work *work = &farm->work;
    Conversion c     = {.source = farm->source, .destination = destination_named(output)};
    Words lines      = {0};
    const char *wrong;

    c.destination.may_replace = may_replace;
    c.origin                  = origin_written((Origin){farm->input_hash, hash_of_text(work_chunk_settings(work))});
    ADD(&c.destination.inputs, work->input, farm->choices.sound_path);
    if ((wrong = refuse_output(&c.destination, work)) || (wrong = list_chunks(farm, &lines)) ||
        (wrong = plan_join(&c, farm)))
        return fail("%s", wrong);
    words_add_list(&c.destination.inputs, c.source.scan.parts.word);
    for (int i = 0; i < c.plan.notes.count; i++)
        say("%s", c.plan.notes.word[i]);

    const int status = conversion_deliver(&c, run_join(&c, farm, lines));
    report_describe(report, &c);
    if (status != STATUS_FAILED)
        clear_partial_files(work);
    return status;
}
