/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan step. */
#include "base/shell.h"
#include "farm.h"

#define LOSSLESS "-c:v ffv1 -level 3"

/* An adaptive curve depends on so many seconds before its frame. */
#define ADAPTIVE_SECONDS 2

const char *farm_request(Request *request, const char *target, const char *encoder)
{
    Words words = {0};

    *request = (Request){0};

    const char *wrong = shell_split(&words, encoder) ? "a quote is not closed" : options_read(&request->options, words);
    if (wrong)
        return text("in ENCODER, %s", wrong);
    /* Matroska takes any codec, so the trial that finds the chunks' own container is made in that. */
    if ((wrong = container_choose(&request->container, "trial.mkv", NULL)))
        return wrong;
    request->container.profile = profile_named("chunk");
    return request_complete(request, target);
}

static void cut_chunks(Work *work, const Media *source, const Times *keys, int64_t size, double lead_seconds)
{
    const double tick = av_q2d(source->video->time_base);
    const int64_t *at = work->frames.at, count = work->frames.count;
    const int is_interlaced = media_picture(source).fields != FIELDS_NONE;
    int64_t early           = 0;

    work->chunks = pool_allocate((count / size + 1) * sizeof(Chunk));
    for (int64_t first = 0; first < count; first += size) {
        while (early < first && (double)(at[first] - at[early + 1]) * tick >= lead_seconds)
            early++;

        /* A deinterlacer needs the frame before. Seeking one key frame early also serves open GOPs. */
        const int64_t lead = at[FFMAX(early - is_interlaced, 0)];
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
        if (!container_choose(&container, "", names[i]) && container_holds(&container, &video, 1))
            return names[i];
    return "nut";
}

static void settle_format(Farm *farm, const Request *request, const Media *trial)
{
    const AVCodecParameters *video = trial->video->codecpar;
    const Storage source = media_picture(&farm->source).storage, stored = storage_of(video->format);
    Request pinned = *request;
    Decisions decisions;

    if (!farm->target.delivery->fixes_storage && farm->target.format == AV_PIX_FMT_NONE &&
        !request_video_option(request, "pix_fmt") && stored.depth &&
        (stored.depth < source.depth || stored.chroma < source.chroma))
        say("the encoder stores the %s video as %s", storage_described(source), storage_described(stored));
    pinned.target = farm->target;
    if (stored.depth && farm->target.format == AV_PIX_FMT_NONE &&
        !target_set(&pinned.target, "format", av_get_pix_fmt_name(video->format)) &&
        !decisions_make(&decisions, &pinned, &farm->source, NULL))
        farm->target = pinned.target;
    farm->work.filter    = text("hdr_convert=%s", farm->target.options);
    farm->work.size      = text("%dx%d", video->width, video->height);
    farm->work.tags      = tag_options(video);
    farm->work.container = chunk_container(video);
}

/* A single run takes its size, format and tags from its first frame, so every chunk is given those. */
static int try_first_frame(Farm *farm, const Plan *plan, const Request *request)
{
    const char *name = work_partial_name(0, "mkv"), *wrong = NULL;
    Words command = arguments_for_conversion((Arguments){plan, request, .source = &farm->source});
    Run run       = run_for(&farm->source, &request->options);
    Media trial   = {0};

    ADD(&command, "-frames:v", "1", name);
    run.folder = farm->work.folder;
    run.output = farm->work.folder;

    const int status = run_ffmpeg(&run, command);
    if (!status && !(wrong = media_open(&trial, work_path(&farm->work, name), NULL)))
        settle_format(farm, request, &trial);
    media_close(&trial);
    path_remove(work_path(&farm->work, name));
    return wrong ? fail("%s", wrong) : status;
}

const char *farm_plan_video(Plan *plan, Decisions *decisions, const Request *request, const Media *source,
                            const AVFrame *later)
{
    const char *wrong = decisions_make(decisions, request, source, later);

    if (wrong)
        return wrong;
    *plan = plan_start(source, decisions);
    plan_video(plan, request, source, decisions);
    /* Chunks are otherwise encoded in the input's own ticks, which these codecs cannot state. */
    if (plan->video.profile.traits & PROFILE_STANDARD_RATE && source->scan.is_steady &&
        !request_video_option(request, "r,enc_time_base"))
        plan->video.time_base = av_inv_q(media_rate(source));
    return plan->refusal;
}

static void store_plan(Farm *farm, const Plan *plan, const Request *request)
{
    const AVRational tick = farm->source.video->time_base;
    Arguments encoding    = {plan, request, .source = &farm->source};
    Words before = {0}, after = {0};

    words_add_list(&before, plan->video.assembly.word);
    words_add_list(&before, plan->video.before.word);
    words_add_list(&after, plan->video.after.word);
    /* A chunk is cut out after these, by the input's own ticks. */
    ADD(&after, plan->video.has_user_filters ? text("settb=%d/%d", tick.num, tick.den) : NULL);
    arguments_add_encoder(&encoding);
    farm->target           = plan->video.target;
    farm->target.following = NULL;
    farm->work.before      = words_joined(before, ",");
    farm->work.after       = words_joined(after, ",");
    farm->work.encoding    = shell_line(encoding.words);
}

static int plan_source(Farm *farm, Request *request, int64_t chunk_frames)
{
    Media *source      = &farm->source;
    Work *work         = &farm->work;
    const char *decode = getenv("DECODE"), *wrong;
    Decisions decisions;
    Times keys;
    Plan plan;

    /* What is quick to refuse comes before the reading. */
    if (request_option(request, "ss,t,to,frames,f,map"))
        return fail("ENCODER is for the encoder's own options: leave out -ss, -t, -to, -frames, -f and -map");
    if ((wrong = farm_plan_video(&plan, &decisions, request, source, NULL)) ||
        (wrong = list_frames(source, is_among(decode, "1"), &work->frames, &keys)))
        return fail("%s", wrong);
    media_scan(source, WHOLE_PROGRAMME, SCAN_WITH_SAMPLES, "Reading");
    if (source->scan.variation.separate_fields)
        return fail(
            "each field of %s is a picture of its own, so it cannot be cut: convert it in one run with hdr-convert",
            source->path);
    cut_chunks(work, source, &keys, chunk_frames, request->target.is_adaptive ? ADAPTIVE_SECONDS : 0);
    if (request_needs_measuring(request)) {
        say("measuring MaxCLL and MaxFALL on this machine; max_cll and max_fall in OPTIONS would save that");
        farm_plan_video(&plan, &decisions, request, source, NULL);
        plan.video.frames = work->frames.count;
        if (run_measuring(request, &plan, source, "Measuring"))
            return STATUS_FAILED;
    }

    AVFrame *later = decisions.peak ? later_frame(work, source) : NULL;
    wrong          = farm_plan_video(&plan, &decisions, request, source, later);
    av_frame_free(&later);
    if (wrong)
        return fail("%s", wrong);
    for (int i = 0; i < plan.notes.count; i++)
        say("%s", plan.notes.word[i]);
    store_plan(farm, &plan, request);
    if (try_first_frame(farm, &plan, request) || farm_try_chunk(farm) || work_write(work))
        return STATUS_FAILED;
    printf("%d chunks%s%s\n", work->chunk_count, decisions.peak ? ", peak " : "", decisions.peak ? decisions.peak : "");
    return STATUS_WHOLE;
}

static const char *refuse_folder(const char *folder)
{
    Words names = {0};

    path_list(folder, &names);
    if (words_have(names, "settings") && words_have(names, "chunks"))
        return text("%s already holds a plan: remove it, or use another folder", folder);
    /* A plan that was killed leaves its partial files. */
    for (int i = 0; i < names.count; i++)
        if (work_owns_name(names.word[i]) && !av_strstart(names.word[i], "partial-0-", NULL))
            return text("%s has a file named %s, which the farm would overwrite: use an empty folder", folder,
                        names.word[i]);
    /* Releases up to 1.2 write this one as they join. */
    return words_have(names, "list")
               ? text("%s has a file named list, which the farm may overwrite: use an empty folder", folder)
               : NULL;
}

int farm_plan(const char *folder, const char *input, const char *target, int64_t chunk_frames)
{
    const char *encoder = getenv("ENCODER"), *wrong = refuse_folder(folder);
    Farm farm  = {.work = {.version = WORK_VERSION, .encoder = encoder && encoder[0] ? encoder : LOSSLESS}};
    Work *work = &farm.work;
    Request request;

    if (wrong)
        return fail("%s", wrong);
    if (path_info(input).kind != PATH_FILE || !(work->input = path_resolved(input)) ||
        !(work->input_hash = hash_of_file(input)))
        return fail("cannot read %s: the input must be a file that every machine sees", input);
    if (!(wrong = farm_request(&request, target, work->encoder)) &&
        !(wrong = media_open(&farm.source, work->input, NULL)) && farm.source.photo.is_heif)
        wrong = text("%s is a picture: use hdr-convert", input);
    if (!wrong && (make_folders(folder) || !(work->folder = path_resolved(folder))))
        wrong = text("cannot make the folder %s: %s", folder, strerror(errno));

    const int status = wrong ? fail("%s", wrong) : plan_source(&farm, &request, chunk_frames);
    media_close(&farm.source);
    return status;
}
