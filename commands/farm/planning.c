/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan step. */
#include "common/system.h"
#include "farm.h"

#define LOSSLESS "-c:v ffv1 -level 3"

/* An adaptive curve depends on so many seconds before its frame. */
#define ADAPTIVE_SECONDS 2

const char *farm_request(Request *request, const char *target, const char *encoder)
{
    *request = (Request){.target = target, .is_for_farm = 1};

    const char *wrong = options_read(&request->options, words_split(encoder, " \t\n"));

    return wrong ? text("in ENCODER, %s", wrong) : container_choose(&request->container, "trial.mkv", NULL, 0);
}

static void cut_chunks(Work *work, const Media *source, const Times *keys, int64_t size, double lead_seconds)
{
    const double tick = av_q2d(source->video->time_base);
    const int64_t *at = work->frames.at, count = work->frames.count;
    int64_t early = 0;

    work->chunks = pool_allocate((count / size + 1) * sizeof(Chunk));
    for (int64_t first = 0; first < count; first += size) {
        while (early < first && (double)(at[first] - at[early + 1]) * tick >= lead_seconds)
            early++;

        /* A deinterlacer needs the frame before. Seeking one key frame early also serves open GOPs. */
        const int64_t lead = at[FFMAX(early - media_is_interlaced(source), 0)];
        const int64_t key  = times_before(keys, lead + 1) - 2;

        work->chunks[work->chunk_count++] = (Chunk){
            .start   = at[first],
            .frames  = FFMIN(size, count - first),
            .seek    = key > 0 ? text("%.6f", (double)keys->at[key] * tick) : NULL,
            .seconds = (double)(at[FFMIN(first + size, count - 1)] - at[first]) * tick,
            .lead    = lead,
        };
    }
}

/* A frame as a chunk's filters would first meet it: static metadata may be at the start alone, or on key frames. */
static AVFrame *later_frame(const Work *work, const Media *source)
{
    const Chunk *chunk = work->chunks;

    while (!chunk->seek && chunk < work->chunks + work->chunk_count - 1)
        chunk++;

    AVFormatContext *file   = chunk > work->chunks ? media_reopen(source) : NULL;
    AVCodecContext *decoder = decoder_open(source->video, 0);
    AVFrame *frame          = must_have(av_frame_alloc());
    int64_t packets         = INT64_MAX;
    int has_frame           = file && decoder;

    if (has_frame && chunk->seek)
        av_seek_frame(file, -1, llrint(strtod(chunk->seek, NULL) * AV_TIME_BASE), AVSEEK_FLAG_BACKWARD);
    while (has_frame && (has_frame = decoder_next_frame(decoder, file, source->video->index, &packets, frame)) &&
           frame->best_effort_timestamp < FFMIN(chunk->lead + 1, work->frames.at[work->frames.count - 1]))
        continue;
    if (!has_frame)
        av_frame_free(&frame);
    avcodec_free_context(&decoder);
    avformat_close_input(&file);
    return frame;
}

/* Chunks are in a container that keeps exact times, but perhaps not these. */
static const char *tag_options(const AVCodecParameters *video)
{
    const struct {
        const char *option;
        int value, unspecified;
    } tags[] = {
        {"-color_range", video->color_range, AVCOL_RANGE_UNSPECIFIED},
        {"-colorspace", video->color_space, AVCOL_SPC_UNSPECIFIED},
        {"-color_trc", video->color_trc, AVCOL_TRC_UNSPECIFIED},
        {"-color_primaries", video->color_primaries, AVCOL_PRI_UNSPECIFIED},
        {"-chroma_sample_location", video->chroma_location, AVCHROMA_LOC_UNSPECIFIED},
    };
    Words words = {0};

    for (size_t i = 0; i < FF_ARRAY_ELEMS(tags); i++)
        if (tags[i].value != tags[i].unspecified)
            ADD(&words, tags[i].option, text("%d", tags[i].value));
    return words_joined(words, " ");
}

static const char *chunk_container(const AVCodecParameters *video)
{
    static const char *const names[] = {"mov", "mp4"};
    Container container;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(names); i++)
        if (!container_choose(&container, "", names[i], 0) && container_holds(&container, &video, 1))
            return names[i];
    return "nut";
}

/* A single run takes its size, format and tags from its first frame, so every chunk is given those. */
static int try_first_frame(Work *work, const Plan *plan, const Request *request, const Media *source)
{
    const char *name = work_partial_name(0, "mkv"), *target = plan->target, *wrong = NULL;
    Words command = plan_command(plan, request, source);
    Media trial   = {0};
    Preview preview;

    ADD(&command, "-frames:v", "1", name);

    const int status = run_ffmpeg(&(Run){.folder = work->folder}, command);
    if (!status && !(wrong = media_open(&trial, work_path(work, name)))) {
        const AVCodecParameters *video = trial.video->codecpar;
        const char *format             = av_get_pix_fmt_name(video->format);

        if (format && !target_value(target, "format") &&
            !preview_make(&preview, source, target_with(target, "format", format), NULL))
            target = target_with(target, "format", format);
        work->filter    = text("hdr_convert=%s", target);
        work->size      = text("%dx%d", video->width, video->height);
        work->tags      = tag_options(video);
        work->container = chunk_container(video);
    }
    media_close(&trial);
    path_remove(work_path(work, name));
    return wrong ? fail("%s", wrong) : status;
}

static const char *plan_chunks(Plan *plan, Preview *preview, const Request *request, const Media *source,
                               const AVFrame *later)
{
    const char *wrong = preview_make(preview, source, request->target, later);

    *plan = (Plan){.window = WHOLE_PROGRAMME};
    if (wrong)
        return wrong;
    ADD(&plan->notes, preview->note);
    plan_video(plan, request, source, preview);
    return plan->refusal;
}

static int plan_source(Work *work, Request *request, Media *source, int64_t chunk_frames)
{
    const char *decode = getenv("DECODE"), *wrong;
    Preview preview;
    Times keys;
    Plan plan;

    /* What is quick to refuse comes before the reading. */
    if (option_value(&request->options, "ss,t,to,frames,f,map", ANY_STREAM))
        return fail("ENCODER is for the encoder's own options: leave out -ss, -t, -to, -frames, -f and -map");
    if ((wrong = plan_chunks(&plan, &preview, request, source, NULL)) ||
        (wrong = list_frames(source, is_among(decode, "1"), &work->frames, &keys)))
        return fail("%s", wrong);
    cut_chunks(work, source, &keys, chunk_frames, is_adaptive(request->target) ? ADAPTIVE_SECONDS : 0);
    if (request_needs_measuring(request)) {
        say("measuring MaxCLL and MaxFALL on this machine; max_cll and max_fall in OPTIONS would save that");
        media_tally(source, WHOLE_PROGRAMME, "Reading");
        if (run_measuring(request, &plan, source, "Measuring"))
            return STATUS_FAILED;
    }

    AVFrame *later = preview.peak ? later_frame(work, source) : NULL;
    wrong          = plan_chunks(&plan, &preview, request, source, later);
    av_frame_free(&later);
    if (wrong)
        return fail("%s", wrong);
    for (int i = 0; i < plan.notes.count; i++)
        say("%s", plan.notes.word[i]);
    work->before   = words_joined(plan.before, ",");
    work->after    = words_joined(plan.after, ",");
    work->encoding = words_joined(plan.encoding, " ");
    if (try_first_frame(work, &plan, request, source) || work_write(work))
        return STATUS_FAILED;
    printf("%d chunks%s%s\n", work->chunk_count, preview.peak ? ", peak " : "", preview.peak ? preview.peak : "");
    return STATUS_WHOLE;
}

int farm_plan(const char *folder, const char *input, const char *target, int64_t chunk_frames)
{
    const char *encoder = getenv("ENCODER"), *wrong;
    Work work    = {.version = WORK_VERSION, .folder = folder, .encoder = encoder && encoder[0] ? encoder : LOSSLESS};
    Media source = {0};
    Request request;

    if (work_load(&work, "settings") || work_load(&work, "seam-1"))
        return fail("%s already holds a plan: remove it, or use another folder", folder);
    if (path_info(input).kind != PATH_FILE || !(work.input = path_resolved(input)))
        return fail("cannot read %s: the input must be a file that every machine sees", input);
    if (!(wrong = farm_request(&request, target, work.encoder)) && !(wrong = media_open(&source, work.input)) &&
        source.heif.is_present)
        wrong = text("%s is a picture: use hdr-convert", input);
    if (!wrong && (make_folders(folder) || !(work.folder = path_resolved(folder))))
        wrong = text("cannot make the folder %s: %s", folder, strerror(errno));

    const int status = wrong ? fail("%s", wrong) : plan_source(&work, &request, &source, chunk_frames);
    media_close(&source);
    return status;
}
