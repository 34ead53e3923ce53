/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan step. */
#include "base/json.h"
#include "base/shell.h"
#include "farm.h"
#include "inspect/cube.h"
#include "run/measuring.h"

#define LOSSLESS "-c:v ffv1 -level 3"

/* An adaptive curve depends on so many seconds before its frame. */
#define ADAPTIVE_SECONDS 2

/* The container that the chunks must suit. Matroska takes any codec. */
static Container planned_container(const Farm *farm)
{
    const Choices *choices = &farm->choices;
    Container container;

    if ((!choices->format && !choices->extension) ||
        container_choose(&container, text("a.%s", choices_extension(choices, farm->work.input)), NULL) ||
        container_is_picture(&container))
        container_choose(&container, "a.mkv", NULL);
    return container;
}

const char *farm_request(Request *request, const Farm *farm, const char *target)
{
    Words words = {0};

    *request = (Request){.choices = farm->choices, .container = planned_container(farm)};

    const char *wrong =
        shell_split(&words, farm->work.encoder) ? "a quote is not closed" : options_read(&request->options, words);
    if (wrong)
        return text("in ENCODER, %s", wrong);
    if (!farm->choices.format)
        request->container.profile = profile_named("chunk");
    return request_complete(request, target);
}

/* A chunk has whole pairs of fields and whole GOPs, so that the joined file is built like that of a single run. */
static int64_t fitted_chunk_size(int64_t frames, const VideoPlan *video)
{
    const int unit     = video->step * (video->raster ? FFMAX(video->raster->gop, 1) : 1);
    const int64_t size = (frames + unit - 1) / unit * unit;

    if (size != frames)
        say("putting %" PRId64 " frames in each chunk, as %s needs a multiple of %d", size, video->format.title, unit);
    return size;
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
        const int64_t lead = at[FFMAX(early - is_interlaced, 0) / work->step * work->step];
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

static void settle_format(Farm *farm, const Plan *plan, const Request *request, const Media *trial)
{
    const AVCodecParameters *video = trial->video->codecpar;
    const Storage source = media_picture(&farm->source).storage, stored = storage_of(video->format);
    /* With --as, later filters may change the format again. */
    const enum AVPixelFormat converted = request->choices.format ? plan->video.converted_format : video->format;
    const int is_open                  = converted != AV_PIX_FMT_NONE && farm->target.format == AV_PIX_FMT_NONE;
    Request pinned                     = *request;
    Decisions decisions;

    if (is_open && !request->choices.format && !farm->target.delivery->fixes_storage &&
        !request_video_option(request, "pix_fmt") && (stored.depth < source.depth || stored.chroma < source.chroma))
        say("the encoder stores the %s video as %s", storage_described(source), storage_described(stored));
    /* A chunk's graph has a junction, before which the filter would choose its format alone. */
    pinned.target = farm->target;
    if (is_open && !target_set(&pinned.target, "format", av_get_pix_fmt_name(converted)) &&
        !decisions_make(&decisions, &pinned, &farm->source, NULL))
        farm->target = pinned.target;
    farm->work.filter = text("hdr_convert=%s", farm->target.options);
    farm->work.size   = text("%dx%d", video->width, video->height);
    farm->work.tags   = tag_options(video);
    /* Only MXF passes AVC-Intra's frames on with their padding, by which its muxer knows the class. */
    farm->work.container = plan->video.raster ? "mxf" : chunk_container(video);
}

/* A single run takes its size, format and tags from its first frame, so every chunk is given those. */
static int try_first_frame(Farm *farm, const Plan *plan, Request *request)
{
    const char *name = work_partial_name(0, "mkv"), *wrong = NULL;
    Run run     = run_for(&farm->source, &request->options);
    Media trial = {0};

    container_choose(&request->container, name, NULL);

    Words command = arguments_for_conversion((Arguments){plan, request, .source = &farm->source});
    ADD(&command, "-frames:v", "1", name);
    run.folder = farm->work.folder;
    run.output = farm->work.folder;

    const int status = run_ffmpeg(&run, command);
    if (!status && !(wrong = media_open(&trial, work_path(&farm->work, name))))
        settle_format(farm, plan, request, &trial);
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
    if (plan->refusal)
        return plan->refusal;
    /* Chunks are otherwise encoded in the input's own ticks, which these codecs cannot state. */
    if (plan->video.profile.traits & PROFILE_STANDARD_RATE && source->scan.is_steady &&
        !request_video_option(request, "r,enc_time_base"))
        plan->video.time_base = av_inv_q(plan->video.raster ? plan->video.result.rate : media_rate(source));
    if (plan->video.raster)
        plan_time_code(plan, request, source);
    return NULL;
}

static void store_plan(Farm *farm, const Plan *plan, const Request *request)
{
    const AVRational tick = farm->source.video->time_base;
    Arguments encoding    = {plan, request, .source = &farm->source};
    Words before = {0}, after = {0};

    words_add_list(&before, plan->video.assembly.word);
    words_add_list(&before, video_filters_before(&plan->video, WORK_LUT).word);
    words_add_list(&after, plan->video.after.word);
    /* A chunk is cut out after these, by the input's own ticks. */
    ADD(&after, plan->video.user_filters || plan->video.step > 1 ? text("settb=%d/%d", tick.num, tick.den) : NULL);
    arguments_add_encoder(&encoding);
    farm->target           = plan->video.target;
    farm->target.following = NULL;
    farm->work.before      = words_joined(before, ",");
    farm->work.after       = words_joined(after, ",");
    farm->work.encoding    = shell_line(encoding.words);
}

/* Returns why the scanned source cannot be converted in chunks, or NULL. The plan is made again, for what that showed.
 */
static const char *refuse_scanned(Plan *plan, Decisions *decisions, const Request *request, const Media *source)
{
    const char *wrong = farm_plan_video(plan, decisions, request, source, NULL);

    if (source->scan.variation.separate_fields)
        return text(
            "each field of %s is a picture of its own, so it cannot be cut: convert it in one run with hdr-convert",
            source->path);
    if (wrong)
        return wrong;
    if (plan->video.is_retimed)
        return text(
            "%s needs frames of %s to be repeated or dropped, which a farm does not do: convert it in one run with "
            "hdr-convert",
            plan->video.format.title, source->path);
    plan_dynamic(plan, request, source, decisions);
    if (plan->refusal || !has_new_sound(&request->choices))
        return plan->refusal;

    /* A wrong --audio must not wait for the join. */
    Plan tracks = *plan;
    plan_streams(&tracks, request, source);
    return tracks.refusal;
}

static int plan_source(Farm *farm, Request *request, int64_t chunk_frames, Report *report)
{
    Media *source      = &farm->source;
    Work *work         = &farm->work;
    const char *decode = getenv("DECODE"), *wrong;
    Decisions decisions;
    Words shots = {0};
    Times keys;
    Plan plan;

    /* What is quick to refuse comes before the reading. */
    if (request_option(request, "ss,t,to,frames,f,map"))
        return fail("ENCODER is for the encoder's own options: leave out -ss, -t, -to, -frames, -f and -map");
    if ((wrong = farm_plan_video(&plan, &decisions, request, source, NULL)) ||
        (wrong = list_frames(source, is_among(decode, "1"), &work->frames, &keys)))
        return fail("%s", wrong);
    media_scan(source, WHOLE_PROGRAMME, SCAN_WITH_SAMPLES, "Reading");
    if ((wrong = refuse_scanned(&plan, &decisions, request, source)))
        return fail("%s", wrong);
    work->step = plan.video.step;
    cut_chunks(work, source, &keys, fitted_chunk_size(chunk_frames, &plan.video),
               request->target.is_adaptive ? ADAPTIVE_SECONDS : 0);
    if (plan_needs_measuring(&plan, request)) {
        say("%s",
            plan_has_dynamic(&plan, METADATA_MEASURED)
                ? "measuring the shots on this machine"
                : "measuring MaxCLL and MaxFALL on this machine; max_cll and max_fall in OPTIONS would save that");
        plan.video.frames = work->frames.count;
        if (run_measuring(request, &plan, source, "Measuring", &shots))
            return STATUS_FAILED;
    }

    AVFrame *later = decisions.peak ? later_frame(work, source) : NULL;
    wrong          = farm_plan_video(&plan, &decisions, request, source, later);
    av_frame_free(&later);
    if (wrong)
        return fail("%s", wrong);
    plan_dynamic(&plan, request, source, &decisions);
    for (int i = 0; i < plan.notes.count; i++)
        say("%s", plan.notes.word[i]);
    store_plan(farm, &plan, request);
    if (try_first_frame(farm, &plan, request) || farm_try_chunk(farm) ||
        (shots.count && work_save(work, WORK_SHOTS, text("%s\n", words_joined(shots, "\n")))) || work_write(work))
        return STATUS_FAILED;
    json_add(&report->details, "chunks", json_number(work->chunk_count));
    report_describe(report, &(Conversion){.source = *source, plan});
    if (!farm->choices.prints_json)
        printf("%d chunks%s%s\n", work->chunk_count, decisions.peak ? ", peak " : "",
               decisions.peak ? decisions.peak : "");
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

/* A path that holds on every machine, or NULL. In a sequence's name, the folder's own percent signs are doubled. */
static const char *resolved_input(const char *input)
{
    char first[4096];

    if (!is_sequence_name(input) || av_get_frame_filename(first, sizeof(first), input, 0) < 0)
        return path_info(input).kind == PATH_FILE ? path_resolved(input) : NULL;

    const char *folder = path_resolved(folder_of(first));
    char *escaped      = folder ? must_have(av_strireplace(folder, "%", "%%")) : NULL;
    const char *path   = escaped ? path_joined(escaped, last_part_of(input)) : NULL;
    av_free(escaped);
    return path;
}

static const char *open_inputs(Farm *farm, Request *request, const char *input, const char *target)
{
    Work *work        = &farm->work;
    const char *sound = farm->choices.sound_path, *wrong;

    if (!(work->input = resolved_input(input)) || (sound && !(farm->choices.sound_path = resolved_input(sound))))
        return text("cannot read %s: the input must be a file that every machine sees", work->input ? sound : input);
    if ((wrong = farm_request(request, farm, target)) ||
        (wrong = media_open_input(&farm->source, work->input, request)))
        return wrong;
    if (farm->source.photo.is_heif)
        return text("%s is a picture: use hdr-convert", input);
    return (work->input_hash = hash_of_input(&farm->source)) ? NULL : text("cannot read %s", input);
}

/* The folder gets its own copy of a LUT, so that the user's need not last or be seen by every machine. */
static int start_work(Farm *farm, const char *folder, const char *input, const char *target, int64_t chunk_frames,
                      Report *report)
{
    Work *work        = &farm->work;
    const char *wrong = refuse_folder(folder), *lut = NULL;
    Request request = {0};

    if (wrong || (farm->choices.lut_path && (wrong = cube_read(farm->choices.lut_path, &lut))) ||
        (wrong = open_inputs(farm, &request, input, target)))
        return fail("%s", wrong);
    if (make_folders(folder) || !(work->folder = path_resolved(folder)))
        return fail("cannot make the folder %s: %s", folder, strerror(errno));
    if (lut) {
        farm->choices.lut_path   = WORK_LUT;
        request.choices.lut_path = work_path(work, WORK_LUT);
    }
    work->choices = shell_line(choices_written(&farm->choices));

    const int status =
        lut && work_save(work, WORK_LUT, lut) ? STATUS_FAILED : plan_source(farm, &request, chunk_frames, report);
    if (status && lut)
        path_remove(request.choices.lut_path);
    return status;
}

int farm_plan(const char *folder, const char *input, const char *target, int64_t chunk_frames, Choices choices)
{
    const char *encoder = getenv("ENCODER"), *usual = choices.format ? "" : LOSSLESS;
    Farm farm = {.work    = {.version = WORK_VERSION, .encoder = encoder && encoder[0] ? encoder : usual},
                 .choices = choices};
    Report report;

    report_begin(&report, input, NULL);
    report.result = "planned";

    const int status = start_work(&farm, folder, input, target, chunk_frames, &report);
    media_close(&farm.source);
    return report_end(&report, status, choices.prints_json);
}
