/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "arguments.h"

#include "trace.h"

/* A label that a user's own graphs are unlikely to have. */
#define CONVERTED "[converted]"

/* For a run that only measures. Frames that share a time would else each get a line of complaint. */
#define NO_OUTPUT "-fps_mode", "vfr", "-enc_time_base", "1:90000", "-f", "null", "-"

void arguments_add_default(Arguments *a, Place place, const char *name, const char *value)
{
    if (!option_value(&a->request->options, name, place))
        ADD(&a->words, place.kind ? text("-%s:%d", name, place.index) : text("-%s", name), value);
}

void arguments_add_merged(Arguments *a, Place place, const char *name, const char *ours, const char *separator)
{
    const char *theirs = option_value(&a->request->options, name, place);

    /* Flags have their own signs between them. */
    if (theirs && separator[0] == '+' && strchr("+-", theirs[0]))
        separator = "";
    ADD(&a->words, place.kind ? text("-%s:%d", name, place.index) : text("-%s", name),
        theirs ? text("%s%s%s", ours, separator, theirs) : ours);
    ADD(&a->merged, name);
}

static void add_quality(Arguments *a)
{
    const VideoPlan *video = &a->plan->video;
    const Words settings   = words_split(video->profile.quality ? video->profile.quality : "", " ");
    const char *crf        = a->request->container.kind->crf;

    if (words_have(settings, "crf") &&
        (request_video_option(a->request, "b,q,qp") || !encoder_has_option(video->encoder, "crf")) &&
        !(video->profile.traits & PROFILE_PICTURE))
        return;
    for (int i = 0; i + 1 < settings.count; i += 2) {
        const char *name = settings.word[i];

        if (encoder_has_option(video->encoder, name) || is_among(name, "b,q"))
            arguments_add_default(a, MAIN_VIDEO, name, crf && !strcmp(name, "crf") ? crf : settings.word[i + 1]);
    }
}

static const char *point(const char *name, const AVRational xy[2])
{
    return text("%s(%.0f,%.0f)", name, 50000 * av_q2d(xy[0]), 50000 * av_q2d(xy[1]));
}

/* FFmpeg passes static metadata to x264 and x265 only from 7.1, and only if the first frame that it encodes has it. */
static void add_static_metadata(Arguments *a, const EncoderParameters *parameters)
{
    const Colour *colour                = &a->plan->video.result.colour;
    const AVMasteringDisplayMetadata *m = &colour->mastering;
    const int is_pq                     = colour->tags.transfer == AVCOL_TRC_SMPTE2084;
    Words settings                      = {0};

    if (parameters->log_key)
        ADD(&settings, text("%s=%s", parameters->log_key,
                            options_log_level(&a->request->options, 0) < AV_LOG_WARNING ? "error" : "warning"));
    if (is_pq && m->has_primaries && m->has_luminance)
        ADD(&settings,
            text("%s=%s%s%s%sL(%.0f,%.0f)", parameters->mastering_key, point("G", m->display_primaries[1]),
                 point("B", m->display_primaries[2]), point("R", m->display_primaries[0]), point("WP", m->white_point),
                 10000 * av_q2d(m->max_luminance), 10000 * av_q2d(m->min_luminance)));
    if (is_pq && (colour->light_level.MaxCLL || colour->light_level.MaxFALL))
        ADD(&settings,
            text("%s=%u,%u", parameters->light_level_key, colour->light_level.MaxCLL, colour->light_level.MaxFALL));
    if (settings.count)
        arguments_add_merged(a, MAIN_VIDEO, parameters->option, words_joined(settings, ":"), ":");
}

static void add_timing(Arguments *a)
{
    const VideoPlan *video     = &a->plan->video;
    const Container *container = &a->request->container;

    if (video->states_rate)
        ADD(&a->words, "-r:0", text("%d/%d", video->result.rate.num, video->result.rate.den));
    if (video->counted_seconds > 0)
        ADD(&a->words, "-t", text("%.6f", video->counted_seconds));
    if (video->keeps_times)
        ADD(&a->words, "-fps_mode:0", "vfr");
    if (video->time_base.num)
        ADD(&a->words, "-enc_time_base:0", text("%d:%d", video->time_base.num, video->time_base.den));
    /* Only a key frame is sure to be the last packet too, which is the one that can be given a length. */
    if (video->last_seconds > 0 && video->profile.traits & PROFILE_ANY_TIME_BASE) {
        arguments_add_default(a, MAIN_VIDEO, "force_key_frames", text("expr:eq(n,%" PRId64 ")", video->frames - 1));
        if (encoder_has_option(video->encoder, "forced-idr"))
            arguments_add_default(a, MAIN_VIDEO, "forced-idr", "1");
    }
    if (container_is_one_picture(container))
        arguments_add_default(a, MAIN_VIDEO, "frames", "1");
    if (container_is_one_picture(container) && container->muxer->flags & AVFMT_NOFILE)
        arguments_add_default(a, ANY_STREAM, "update", "1");
}

static void add_user_options(Arguments *a)
{
    const Options *options = &a->request->options;

    for (const Option *option = options->option; option < options->option + options->count; option++) {
        const int is_filter  = !strcmp(option->name, "filter");
        const int is_counted = is_among(option->name, "frames,t,to") && a->plan->video.counted_seconds > 0;
        const int is_taken =
            (is_filter || is_counted || words_have(a->merged, option->name)) && option_is_for(option, MAIN_VIDEO);

        /* The tracks of --audio have the user's filters within their graphs. */
        if (!is_among(option->name, "y,n,v,map") && !is_taken && !(is_filter && a->request->choices.track_count))
            ADD(&a->words, option_spelled(option), option->value);
    }
}

/* The encoder's flags are one option, to which the format, the fields and the user may each add. */
static void add_settings(Arguments *a)
{
    const VideoPlan *video = &a->plan->video;
    const char *flags      = video->encodes_fields ? "+ildct+ilme" : "";

    if (video->variant)
        arguments_add_default(a, MAIN_VIDEO, "profile", video->variant);
    for (int i = 0; i + 1 < video->settings.count; i += 2) {
        const char *name = video->settings.word[i], *value = video->settings.word[i + 1];

        if (!strcmp(name, "flags"))
            flags = text("%s%s", flags, value);
        else
            arguments_add_default(a, MAIN_VIDEO, name, value);
    }
    if (flags[0])
        arguments_add_merged(a, MAIN_VIDEO, "flags", flags, "+");
    /* Some readers take the time code from the bitstream. */
    if (video->raster && a->plan->time_code && encoder_has_option(video->encoder, GOP_TIME_CODE))
        arguments_add_default(a, MAIN_VIDEO, GOP_TIME_CODE, a->plan->time_code);
}

void arguments_add_encoder(Arguments *a)
{
    const VideoPlan *video = &a->plan->video;

    arguments_add_default(a, MAIN_VIDEO, "c", video->encoder->name);
    add_quality(a);
    add_timing(a);
    if (container_has(&a->request->container, CONTAINER_NO_REORDERING) && video->encoder->id != AV_CODEC_ID_MPEG2VIDEO)
        arguments_add_default(a, MAIN_VIDEO, "bf", "0");
    add_settings(a);
    /* FFV1 holds either range, but from release 7.1 ffmpeg scales its input to narrow range unless it is told. */
    if (video->encoder->id == AV_CODEC_ID_FFV1 && video->result.colour.tags.range == AVCOL_RANGE_JPEG)
        arguments_add_default(a, MAIN_VIDEO, "color_range", "pc");
    if (video->encodes_captions)
        arguments_add_default(a, MAIN_VIDEO, "a53cc", "1");
    if (video->profile.parameters)
        add_static_metadata(a, video->profile.parameters);
    add_user_options(a);
}

const char *arguments_box_guard(const Media *source)
{
    static const enum AVPacketSideDataType boxes[] = {AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
                                                      AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_PKT_DATA_DOVI_CONF,
                                                      AV_PKT_DATA_ICC_PROFILE};

    for (size_t i = 0; i < FF_ARRAY_ELEMS(boxes) && COPIES_BOXES_ALONG; i++)
        if (stream_side_data(source->video, boxes[i], 1))
            return text(";[0:%d]nullsink", source->video->index);
    return "";
}

static void add_input(Arguments *a, const Media *media)
{
    if (a->copies_times)
        ADD(&a->words, "-itsoffset", text("%.6f", -media_start(media)));
    if (media->photo.is_heif)
        ADD(&a->words, "-noautorotate");
    words_add_list(&a->words, media_input_options(media).word);
    ADD(&a->words, "-i", media->url);
}

void arguments_add_inputs(Arguments *a)
{
    const Track *tracks = a->plan->tracks;

    if (a->source->sound)
        add_input(a, a->source);
    /* ffmpeg would label more channels than two by their number alone. */
    ADD(&a->words, "-guess_layout_max", "2");
    for (int i = 0; i < a->plan->track_count; i++)
        if (tracks[i].guesses_layout)
            ADD(&a->words, text("-guess_layout_max:%d", tracks[i].source->index), "64");
    add_input(a, media_sound(a->source));
    for (int i = 0; i < a->plan->track_count; i++) {
        if (!tracks[i].supply_path)
            continue;
        if (tracks[i].supply == SUPPLY_PICTURE)
            ADD(&a->words, "-itsoffset", text("%.6f", a->request->excerpt.start), "-f", "image2", "-framerate",
                "1000000", "-pattern_type", "none");
        ADD(&a->words, "-i", url_of_path(tracks[i].supply_path));
    }
}

static void add_graph(Arguments *a, const char *conversion, Words after)
{
    const VideoPlan *video = &a->plan->video;
    const Words tiles      = a->source->tiles.streams;
    const char *inputs     = tiles.count ? words_joined(tiles, "][0:") : text("%d", a->source->video->index);
    Words filters          = {0};

    words_add_list(&filters, video->assembly.word);
    words_add_list(&filters, video_filters_before(video, a->plan->lut_path).word);
    ADD(&filters, conversion);
    words_add_list(&filters, after.word);
    ADD(&a->words, "-filter_complex",
        text("[0:%s]%s" CONVERTED "%s", inputs, words_joined(filters, ","), arguments_box_guard(a->source)), "-map",
        CONVERTED);
}

/* ffmpeg's own -ss acts after the filters, so the last of them would see frames that are not written. */
static const char *trim_start(const Request *request)
{
    return isfinite(request->excerpt.start) ? text("trim=start=%.6f", request->excerpt.start) : NULL;
}

Words arguments_for_conversion(Arguments a)
{
    const char *conversion = conversion_filter(&a.plan->video.target);
    Words after            = {0};

    words_add_list(&after, a.plan->video.after.word);
    if (a.traces_frames) {
        conversion = trace_conversion(conversion);
        ADD(&after, trim_start(a.request));
        ADD(&after, trace_last_filter());
    }
    arguments_add_inputs(&a);
    add_graph(&a, conversion, after);
    /* An old ffmpeg passes over an error in its last write, which could else be its only one. */
    if (a.request->container.is_streamed)
        ADD(&a.words, "-flush_packets", "1");
    arguments_add_tracks(&a, 0);
    arguments_add_encoder(&a);
    return a.words;
}

/* Subsampled chroma overshoots at edges, by up to a stop of light that is not the programme's. */
static const char *conversion_to_measure(const VideoPlan *video)
{
    const char *conversion = conversion_filter(&video->target);

    if (video->result.colour.tags.matrix == AVCOL_SPC_RGB)
        return conversion;
    return text("%s:format=yuv444p16%s", conversion, video->target.is_subsampled ? ":engine=fast" : "");
}

/* A user's filters may change the light. Ours only fit the picture to the encoder, and a scaler overshoots too. */
static Words filters_to_measure(const VideoPlan *video)
{
    Words filters = {0};

    for (int i = 0; i < video->after.count && video->user_filters; i++)
        if (!av_strstart(video->after.word[i], "format=", NULL) || strchr(video->after.word[i], ','))
            ADD(&filters, video->after.word[i]);
    return filters;
}

Words arguments_for_measuring(Arguments a)
{
    const Excerpt excerpt = a.request->excerpt;
    Words filters         = filters_to_measure(&a.plan->video);

    ADD(&filters, trim_start(a.request));
    if (isfinite(excerpt.end))
        ADD(&filters, text("trim=end=%.6f", excerpt.end));
    if (excerpt.frames != INT64_MAX)
        ADD(&filters, text("trim=end_frame=%" PRId64, excerpt.frames));
    ADD(&filters, text("hdr_stats=stats_file=-%s", plan_has_dynamic(a.plan, METADATA_MEASURED) ? ":shots_file=-" : ""));
    ADD(&a.words, request_option(a.request, "copyts") ? "-copyts" : NULL);
    add_input(&a, a.source);
    add_graph(&a, conversion_to_measure(&a.plan->video), filters);
    ADD(&a.words, NO_OUTPUT);
    return a.words;
}

Words arguments_for_shots(const Media *file)
{
    Arguments a = {0};

    add_input(&a, file);
    ADD(&a.words, "-map", text("0:%d", file->video->index), "-vf", "hdr_stats=shots_file=-", NO_OUTPUT);
    return a.words;
}
