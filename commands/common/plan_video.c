/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the video: its filters, and its encoder. */
#include "plan.h"

/* The user's filters may be any of these, and then what comes out is theirs to know. */
#define DEINTERLACERS "yadif,bwdif,w3fdif,estdif,nnedi,kerndeint,mcdeint,pullup,fieldmatch,setfield,separatefields"
#define RECOLOURERS   "hdr_convert,hdr_tf,hdr_scope,zscale,libplacebo,colorspace,setparams,tonemap,sidedata"

typedef struct Video {
    Plan *plan;
    const Request *request;
    const Media *source;
    const Preview *preview;
    const char *filters; /* the user's, or NULL */
    int is_interlaced;   /* still, at this point of the chain */
    Words merged;        /* the names of the user's options that have been joined to ours */
} Video;

static const char *given(const Video *v, const char *names)
{
    return option_value(&v->request->options, names, MAIN_VIDEO);
}

static void set_default(Video *v, const char *name, const char *value)
{
    plan_default(&v->plan->encoding, v->request, MAIN_VIDEO, name, value);
}

/* For options that are lists, in which the user's entries come last and win. */
static void merge(Video *v, const char *name, const char *ours, const char *separator)
{
    const char *theirs = given(v, name);

    ADD(&v->plan->encoding, text("-%s:0", name), theirs ? text("%s%s%s", ours, separator, theirs) : ours);
    ADD(&v->merged, name);
}

static int user_filters_have(const Video *v, const char *names)
{
    const Words words = words_split(v->filters ? v->filters : "", ",;=@[] \t\n");

    for (int i = 0; i < words.count; i++)
        if (is_among(words.word[i], names))
            return 1;
    return 0;
}

static int is_encoder(const Video *v, const char *names)
{
    return v->plan->encoder && is_among(v->plan->encoder->name, names);
}

static int is_codec(const Video *v, const char *names)
{
    return v->plan->encoder && is_among(avcodec_get_name(v->plan->encoder->id), names);
}

static int encoder_has(const Video *v, const char *option)
{
    const AVCodec *encoder = v->plan->encoder;

    return encoder && encoder->priv_class &&
           av_opt_find((void *)&encoder->priv_class, option, NULL, 0, AV_OPT_SEARCH_FAKE_OBJ);
}

static int is_hdr(const Video *v)
{
    return v->preview->colour.transfer == AVCOL_TRC_SMPTE2084 || v->preview->colour.transfer == AVCOL_TRC_ARIB_STD_B67;
}

static const char *choose_encoder(Video *v)
{
    const Container *container = &v->request->container;
    const char *usual          = container->picture                ? container->picture->encoder
                                 : container_is(container, "webm") ? "libvpx-vp9"
                                 : container_is_bare(container)    ? avcodec_get_name(container->muxer->video_codec)
                                 : is_hdr(v)                       ? "libx265"
                                                                   : "libx264";
    const char *name           = given(v, "c") ? given(v, "c") : usual;

    if (!name)
        return NULL;
    /* Those that hand the work to another muxer, as segment does, name no codec. */
    if (container->muxer->video_codec == AV_CODEC_ID_NONE && !(container->muxer->flags & AVFMT_NOFILE))
        return text("%s cannot hold video: use .mp4 or .mkv", container->name);
    if (!strcmp(name, "copy") || given(v, "vn"))
        return "the video must be coded anew to be converted: leave out -c:v copy or -vn, or name an encoder with -c:v";

    const AVCodecDescriptor *codec = avcodec_descriptor_get_by_name(name);
    const AVCodec *encoder         = avcodec_find_encoder_by_name(name);
    encoder                        = encoder || !codec ? encoder : avcodec_find_encoder(codec->id);
    if (!encoder || encoder->type != AVMEDIA_TYPE_VIDEO)
        return text("this FFmpeg has no video encoder %s: choose one of 'hdr-ffmpeg -encoders' with -c:v", name);
    if (container_is(container, "webm,mp4,ipod,mp3,flac") &&
        avformat_query_codec(container->muxer, encoder->id, FF_COMPLIANCE_NORMAL) != 1)
        return text("%s cannot hold %s video: use .mp4 or .mkv, or another encoder", container->name,
                    avcodec_get_name(encoder->id));
    v->plan->encoder = encoder;
    set_default(v, "c", name);
    return NULL;
}

static void choose_quality(Video *v)
{
    const PictureFormat *picture = v->request->container.picture;

    if (picture) {
        const Words defaults = words_split(picture->defaults, " ");

        for (int i = 0; i < defaults.count; i += 2)
            if (!given(v, "c") || encoder_has(v, defaults.word[i]))
                set_default(v, defaults.word[i], defaults.word[i + 1]);
        if (!picture->is_animated)
            set_default(v, "frames", "1");
        if (container_is(&v->request->container, "image2") && !given(v, "update"))
            ADD(&v->plan->encoding, "-update", "1");
    } else if (!v->request->is_for_farm && encoder_has(v, "crf") && !given(v, "b,q,qp")) {
        set_default(v, "crf", container_is(&v->request->container, "webm") ? "24" : "18");
        /* These encoders would otherwise keep to a default bit rate too. */
        if (is_codec(v, "vp9,av1"))
            set_default(v, "b", "0");
    }
}

static void assemble_picture(Video *v)
{
    const Tiles *tiles   = &v->source->tiles;
    const AVFrame *frame = v->source->frame;
    Words *before        = &v->plan->before;

    if (tiles->streams.count > 1)
        ADD(before, text("xstack=inputs=%d:layout=%s", tiles->streams.count, words_joined(tiles->places, "|")));
    if (tiles->streams.count)
        ADD(before, text("crop=%d:%d:%d:%d:exact=1", tiles->width, tiles->height, tiles->left, tiles->top));
    if (tiles->streams.count || v->source->heif.has_colour)
        ADD(before, text("setparams=color_primaries=%d:color_trc=%d:colorspace=%d:range=%d", frame->color_primaries,
                         frame->color_trc, frame->colorspace, frame->color_range));
    words_add_list(before, v->source->heif.turns.word);
}

static void treat_fields(Video *v)
{
    const AVStream *stream        = v->source->video;
    const enum AVFieldOrder order = stream->codecpar->field_order;

    if (!(v->is_interlaced = media_is_interlaced(v->source)))
        return;
    /* Codecs that have no flag of their own leave it to the container. */
    if (!IS_INTERLACED(v->source->frame) && !is_among(avcodec_get_name(stream->codecpar->codec_id), "h264,mpeg2video"))
        ADD(&v->plan->before, order == AV_FIELD_TT || order == AV_FIELD_TB ? "setfield=tff" : "setfield=bff");
    if (v->request->container.picture || target_is(v->plan->target, "web,still")) {
        ADD(&v->plan->before, "bwdif=mode=send_frame:deint=interlaced",
            text("settb=%d/%d", stream->time_base.num, stream->time_base.den));
        v->is_interlaced = 0;
    }
}

static void code_fields(Video *v)
{
    const char *profile = given(v, "profile");

    if (!v->is_interlaced || user_filters_have(v, DEINTERLACERS))
        return;
    if ((is_codec(v, "h264,hevc,vp8,vp9,av1") && !is_encoder(v, "libx264")) || (profile && strstr(profile, "dnxhr")))
        ADD(&v->plan->notes, text("%s cannot code interlaced video, so the fields stay woven, and players may not "
                                  "deinterlace them: add -c:v libx264, or -vf bwdif",
                                  v->plan->encoder->name));
    else
        merge(v, "flags", "+ildct+ilme", given(v, "flags") && strchr("+-", given(v, "flags")[0]) ? "" : "+");
}

/* FFmpeg's scaler may change the range, does not know every matrix, and mixes fields. */
static int may_scale_first(const Video *v)
{
    const AVFrame *frame = v->source->frame;
    const char *matrix   = av_color_space_name(frame->colorspace);

    return !v->is_interlaced && !v->preview->is_dolby_5 && frame->color_range == AVCOL_RANGE_MPEG &&
           is_among(matrix, "bt709,bt470bg,smpte170m,bt2020nc") && !target_value(v->plan->target, "in_range") &&
           !target_value(v->plan->target, "in_chroma_loc");
}

static int nearest_multiple(double value, int step)
{
    return step * FFMAX((int)lrint(value / step), 1);
}

/* Returns whether a side is then odd. */
static int resize(Video *v)
{
    const int limit = v->request->size;
    AVRational aspect;
    int width, height;

    media_size(v->source, &width, &height, &aspect);
    if (!limit || FFMIN(width, height) <= limit)
        return (width | height) & 1;

    /* Each field of 4:2:0 needs an even height of its own. */
    const int step = v->request->container.picture ? 1 : 2, row_step = v->is_interlaced ? 4 : step;
    const int is_wide = height <= width, shorter_step = is_wide ? row_step : step;
    const int shorter = FFMAX(limit / shorter_step, 1) * shorter_step;
    const int longer =
        nearest_multiple((double)FFMAX(width, height) * shorter / FFMIN(width, height), is_wide ? step : row_step);
    const int first   = may_scale_first(v);
    const int is_full = v->preview->colour.range == AVCOL_RANGE_JPEG && v->preview->colour.matrix != AVCOL_SPC_RGB;

    ADD(first ? &v->plan->before : &v->plan->after,
        text("scale=%d:%d%s%s", is_wide ? longer : shorter, is_wide ? shorter : longer,
             v->is_interlaced ? ":interl=1" : "", !first && is_full ? ":out_range=pc" : ""),
        text("setsar=%d/%d:65535", aspect.num, aspect.den));
    return 0;
}

/* An 8-bit picture stays the SDR that it is, and JPEG and PNG keep its profile, so no guess needs a warning. */
static void settle_picture_tags(Video *v)
{
    const AVFrame *frame = v->source->frame;
    const char **target  = &v->plan->target;

    if (!is_among(avcodec_get_name(v->source->video->codecpar->codec_id), "mjpeg,png,webp,tiff,bmp,gif") ||
        av_pix_fmt_desc_get(frame->format)->comp[0].depth > 8 || !target_is(*target, "still") ||
        (av_frame_get_side_data(frame, AV_FRAME_DATA_ICC_PROFILE) &&
         !is_among(v->request->container.name, ".jpg,.jpeg,.png")))
        return;
    if ((frame->color_trc == AVCOL_TRC_UNSPECIFIED || frame->color_trc == AVCOL_TRC_IEC61966_2_1) &&
        !target_value(*target, "from") && !target_value(*target, "assume"))
        *target = target_with(*target, "from", "sdr");
    if (frame->color_primaries == AVCOL_PRI_UNSPECIFIED && !target_value(*target, "in_primaries") &&
        is_among(target_value(*target, "from"), "sdr,srgb"))
        *target = target_with(*target, "in_primaries", "bt709");
}

static void finish_picture(Video *v, const PictureFormat *picture)
{
    /* Our own filter codes the RGB, since FFmpeg's scaler complains of JPEG's formats, and may not tag its matrix. */
    if (picture->ycbcr && target_is(v->plan->target, "still") && !target_value(v->plan->target, "matrix") &&
        !given(v, "lossless,pix_fmt")) {
        ADD(&v->plan->after, text("hdr_convert=still:from=sdr:matrix=bt470bg:%s", picture->ycbcr));
        v->plan->keeps_matrix = 0;
    }
    if (is_codec(v, "av1") && !given(v, "pix_fmt"))
        ADD(&v->plan->after, is_hdr(v) ? "format=yuv420p10" : "format=yuv420p");
    ADD(&v->plan->after, picture->last_filters);
}

static void choose_filters(Video *v)
{
    const Request *request = v->request;
    Words *after           = &v->plan->after;

    assemble_picture(v);
    treat_fields(v);

    const int is_odd = resize(v);
    ADD(after, v->filters);
    if (request->container.picture) {
        settle_picture_tags(v);
        finish_picture(v, request->container.picture);
        return;
    }
    if (!request->is_for_farm && !target_is(request->target, "web,hdr10") && !target_value(request->target, "format") &&
        !given(v, "pix_fmt") && !is_codec(v, "prores"))
        ADD(after, is_hdr(v) ? "format=yuv420p10" : "format=yuv420p");
    /* 4:2:0 encoders want even sizes. */
    if ((is_odd || v->filters) && (!request->is_for_farm || is_codec(v, "h264,hevc")))
        ADD(after, "crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0");
}

static void choose_timing(Video *v)
{
    const Container *container = &v->request->container;
    const AVRational tick = v->source->video->time_base, rate = media_rate(v->source), period = av_mul_q(rate, tick);
    const int holds_times = container->muxer->flags & AVFMT_VARIABLE_FPS || container_is(container, MP4_FAMILY);
    const int is_retimed  = !!given(v, "r,fpsmax,fps_mode,vsync,enc_time_base");

    v->plan->keeps_length = !v->filters && !given(v, "copyts,fs,shortest,filter_complex,filter_script,bsf");
    v->plan->keeps_frames = v->plan->keeps_length && holds_times && !is_retimed && !container->picture;
    /* Chunks are otherwise coded in the input's own ticks, which these codecs cannot state. */
    if (v->request->is_for_farm && is_codec(v, "mpeg1video,mpeg2video") && !is_retimed)
        ADD(&v->plan->encoding, "-enc_time_base:0", text("%d:%d", rate.den, rate.num));
    if (!holds_times || is_retimed || container->picture || v->request->is_for_farm)
        return;
    ADD(&v->plan->encoding, "-fps_mode:0", "vfr");

    /* Matroska rounds times to 1 ms. For other containers, ffmpeg's default puts them back on the rate's grid. */
    const int is_rounded = period.num != 1 && !container_is(container, "matroska,webm");
    if (is_codec(v, "mpeg1video,mpeg2video,mpeg4") ||
        (v->source->is_steady && (v->filters || is_rounded || !is_codec(v, "h264,hevc,vp9,av1"))))
        v->plan->keeps_frames &= v->source->is_steady;
    else
        ADD(&v->plan->encoding, "-enc_time_base:0", text("%d:%d", tick.num, tick.den));
}

static const char *point(const char *name, const AVRational xy[2])
{
    return text("%s(%.0f,%.0f)", name, 50000 * av_q2d(xy[0]), 50000 * av_q2d(xy[1]));
}

/* FFmpeg passes the label to these encoders only from 7.1, and only if the first frame that it codes has it. */
static void state_label(Video *v)
{
    const AVMasteringDisplayMetadata *m = &v->plan->colour.mastering;
    const AVContentLightMetadata *level = &v->plan->colour.light_level;
    const int is_x265                   = is_encoder(v, "libx265");
    const int is_pq                     = v->plan->keeps_colour && v->plan->colour.transfer == AVCOL_TRC_SMPTE2084;
    Words settings                      = {0};

    if (is_x265)
        ADD(&settings, is_among(given(v, "v"), "quiet,panic,fatal,error") ? "log-level=error" : "log-level=warning");
    if (is_pq && m->has_primaries && m->has_luminance)
        ADD(&settings, text("%s=%s%s%s%sL(%.0f,%.0f)", is_x265 ? "master-display" : "mastering-display",
                            point("G", m->display_primaries[1]), point("B", m->display_primaries[2]),
                            point("R", m->display_primaries[0]), point("WP", m->white_point),
                            10000 * av_q2d(m->max_luminance), 10000 * av_q2d(m->min_luminance)));
    if (is_pq && (level->MaxCLL || level->MaxFALL))
        ADD(&settings, text("%s=%u,%u", is_x265 ? "max-cll" : "cll", level->MaxCLL, level->MaxFALL));
    if (settings.count && is_encoder(v, "libx264,libx265"))
        merge(v, is_x265 ? "x265-params" : "x264-params", words_joined(settings, ":"), ":");
}

static void expect_colour(Video *v)
{
    const char *settings = text("%s%s", given(v, "x265-params") ? given(v, "x265-params") : "",
                                given(v, "x264-params,x264opts") ? given(v, "x264-params,x264opts") : "");

    v->plan->colour       = v->preview->colour;
    v->plan->keeps_colour = !user_filters_have(v, RECOLOURERS) && !given(v, "color_primaries,color_trc,bsf") &&
                            !strstr(settings, "colorprim") && !strstr(settings, "transfer") &&
                            (!v->request->container.picture || is_codec(v, "av1"));
    v->plan->keeps_matrix = v->plan->keeps_colour && !v->filters && !given(v, "colorspace,color_range,pix_fmt") &&
                            !strstr(settings, "colormatrix") && !strstr(settings, "range") &&
                            v->plan->colour.matrix != AVCOL_SPC_RGB && is_codec(v, "h264,hevc,vp9,av1");
    if (strstr(settings, "-display="))
        v->plan->colour.mastering.has_luminance = 0;
    if (strstr(settings, "cll"))
        v->plan->colour.light_level = (AVContentLightMetadata){0};
}

static void carry_frame_data(Video *v)
{
    const AVFrame *frame  = v->source->frame;
    const char *container = v->request->container.name;

    if (media_has_exif(v->source) && !(WRITES_EXIF && !v->source->heif.is_present && is_among(container, ".png,.jxl")))
        ADD(&v->plan->notes,
            text("leaving out the Exif tags, such as the date and place: FFmpeg %s does not carry them into %s",
                 av_version_info(), container));
    if (v->request->container.picture)
        return;
    if (av_frame_get_side_data(frame, AV_FRAME_DATA_A53_CC) && encoder_has(v, "a53cc"))
        set_default(v, "a53cc", "1");
    else if (av_frame_get_side_data(frame, AV_FRAME_DATA_A53_CC))
        ADD(&v->plan->notes, text("leaving out the closed captions, which %s cannot write in FFmpeg %s: -c:v libx264 "
                                  "keeps them",
                                  v->plan->encoder->name, av_version_info()));
    if (v->preview->colour.transfer == AVCOL_TRC_SMPTE2084 &&
        av_frame_get_side_data(frame, AV_FRAME_DATA_DYNAMIC_HDR_PLUS))
        ADD(&v->plan->notes, "leaving out the HDR10+ metadata, which hdrtv reads but does not write");
}

static void pass_user_options(Video *v)
{
    const char *merged = words_joined(v->merged, ",");

    for (int i = 0; i < v->request->options.count; i++) {
        const Option *option = &v->request->options.option[i];

        if (is_among(option->name, "y,n,map") ||
            ((is_among(option->name, "filter") || is_among(option->name, merged)) && option_is_for(option, MAIN_VIDEO)))
            continue;
        ADD(&v->plan->encoding, text("-%s%s%s", option->name, option->streams[0] ? ":" : "", option->streams),
            option->value);
    }
}

void plan_video(Plan *plan, const Request *request, const Media *source, const Preview *preview)
{
    Video v = {plan, request, source, preview, option_value(&request->options, "filter", MAIN_VIDEO), 0, {0}};

    plan->target = preview->target;
    if (target_is(plan->target, "still") && !request->container.picture && !request->is_for_farm &&
        !container_is(&request->container, "image2,image2pipe"))
        plan->refusal = text("the target still is for pictures, and %s is video: use web", request->container.name);
    if (is_among(request->container.name, ".exr,.hdr,.pfm,.phm") && !v.filters)
        plan->refusal = text("%s holds linear light, not a signal: use .png or .tiff, or add pq -vf hdr_tf=unit=203",
                             request->container.name);
    if (plan->refusal || (plan->refusal = choose_encoder(&v)))
        return;
    expect_colour(&v);
    choose_filters(&v);
    choose_quality(&v);
    choose_timing(&v);
    code_fields(&v);
    state_label(&v);
    carry_frame_data(&v);
    pass_user_options(&v);
}
