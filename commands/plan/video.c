/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the video's encoder, and for what travels with its frames. */
#include "video.h"

const char *video_option(const VideoPlanner *v, const char *names)
{
    return request_video_option(v->request, names);
}

const AVCodec *video_encoder_named(const char *name)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get_by_name(name);
    const AVCodec *encoder         = avcodec_find_encoder_by_name(name);

    encoder = encoder || !codec ? encoder : avcodec_find_encoder(codec->id);
    return encoder && encoder->type == AVMEDIA_TYPE_VIDEO ? encoder : NULL;
}

static int container_takes(const Container *container, enum AVCodecID codec)
{
    const AVCodecParameters *stream = typical_stream(codec);

    if (container->kind->codecs)
        return container_holds(container, &stream, 1);
    return !container_has(container, CONTAINER_KNOWS_CODECS) ||
           avformat_query_codec(container->muxer, codec, FF_COMPLIANCE_NORMAL) == 1;
}

static const char *usual_encoder(const VideoPlanner *v)
{
    const Container *container = &v->request->container;
    const int is_hdr           = colour_is_hdr(&v->decisions->colour);
    const char *chosen         = is_hdr ? container->kind->hdr_profile : container->kind->sdr_profile;
    const Profile *profile     = container->profile;

    if ((!profile || !profile->encoders) && !container->codec)
        profile = profile_named(chosen                                                   ? chosen
                                : is_hdr && container_takes(container, AV_CODEC_ID_HEVC) ? "hevc"
                                                                                         : "h264");
    if (profile && profile->encoders)
        return words_split(profile->encoders, ",").word[0];
    return avcodec_get_name(container->codec);
}

static const char *choose_encoder(VideoPlanner *v)
{
    const Container *container = &v->request->container;
    const char *name           = video_option(v, "c") ? video_option(v, "c") : usual_encoder(v);

    /* Those that hand the work to another muxer, as segment does, name no codec. */
    if (container->muxer->video_codec == AV_CODEC_ID_NONE && !(container->muxer->flags & AVFMT_NOFILE))
        return text("%s cannot hold video: use .mp4 or .mkv", container->name);
    if (!strcmp(name, "copy") || video_option(v, "vn"))
        return "the video must be encoded again to be converted: leave out -c:v copy or -vn, or name an encoder with "
               "-c:v";

    if (v->request->choices.format)
        return format_choose(v);

    const AVCodec *encoder = video_encoder_named(name);
    if (!encoder)
        return text("this FFmpeg has no video encoder %s: choose one of 'hdr-ffmpeg -encoders' with -c:v", name);
    if (!container_takes(container, encoder->id))
        return text("%s cannot hold %s video: use .mp4 or .mkv, or another encoder", container->name,
                    avcodec_get_name(encoder->id));
    v->video->encoder = encoder;
    v->video->profile = profile_for(container->profile, encoder, video_option(v, "profile"));
    return NULL;
}

static const char *refuse_target(const VideoPlanner *v)
{
    const Container *container = &v->request->container;

    if (v->video->target.delivery->is_for_pictures && !container->profile &&
        !container_has(container, CONTAINER_PICTURES))
        return text("the target still is for pictures, and %s is video: use web", container->name);
    if (container->profile && container->profile->traits & PROFILE_LINEAR && !video_option(v, "filter"))
        return text("%s holds linear light, not a signal: use .png or .tiff, or add pq -vf hdr_tf=unit=203",
                    container->name);
    return NULL;
}

static void settle_range(VideoPlanner *v)
{
    ColourTags *tags = &v->video->result.colour.tags;

    if (!(v->video->profile.traits & PROFILE_NARROW_RANGE))
        return;
    /* Its encoder may take full-range RGB instead, and the filter knows which. */
    if (v->video->profile.traits & PROFILE_PICTURE) {
        if (v->video->target.has_range && !target_set(&v->video->target, "range", "auto"))
            ADD(&v->plan->notes, text("ignoring the option range: %s has only one", v->request->container.name));
        return;
    }
    if (tags->range != AVCOL_RANGE_JPEG || tags->matrix == AVCOL_SPC_RGB ||
        target_set(&v->video->target, "range", "tv"))
        return;
    tags->range = AVCOL_RANGE_MPEG;
    ADD(&v->plan->notes,
        text("writing narrow range, as players take all %s video for that; FFV1, H.264 and HEVC can be full range",
             avcodec_get_name(v->video->encoder->id)));
}

static void plan_fields(VideoPlanner *v)
{
    if (v->video->result.fields && v->video->profile.traits & PROFILE_PROGRESSIVE)
        plan_lose(v->plan, v->stream, ABOUT(TOPIC_FIELDS), NULL,
                  text("%s cannot encode interlaced video, so the fields stay woven, and players may not deinterlace "
                       "them: add -c:v libx264, or -vf bwdif",
                       v->video->encoder->name));
    else
        v->video->encodes_fields = v->video->result.fields != FIELDS_NONE;
    if (v->video->encodes_fields && v->source->scan.variation.later_fields)
        plan_lose(v->plan, v->stream, ABOUT(TOPIC_FIELDS), NULL,
                  "the video turns interlaced after its start, so all of it is encoded as interlaced; -vf "
                  "bwdif=0:deint=1 would deinterlace it");
}

/* The user's own options for the encoder may state anything. */
static void expect_colour(VideoPlanner *v)
{
    const char *settings  = text("%s %s", video_option(v, "x265-params") ? video_option(v, "x265-params") : "",
                                video_option(v, "x264-params,x264opts") ? video_option(v, "x264-params,x264opts") : "");
    const unsigned traits = v->video->profile.traits;
    Colour *colour        = &v->video->result.colour;

    inventory_set_picture(&v->plan->expected, v->stream, ABOUT_COLOUR, &v->video->result);
    if (video_option(v, "color_primaries,color_trc,bsf") || strstr(settings, "colorprim") ||
        strstr(settings, "transfer")) {
        *colour = (Colour){.tags = colour->tags};
        plan_waive(v->plan, v->stream, ABOUT_COLOUR, NULL);
    }
    if (traits & PROFILE_PICTURE && !(traits & PROFILE_STATES_COLOUR))
        plan_waive(v->plan, v->stream, ABOUT_COLOUR, NULL);
    if (traits & PROFILE_PICTURE || video_option(v, "colorspace,color_range") || strstr(settings, "colormatrix") ||
        strstr(settings, "range"))
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_MATRIX) | ABOUT(TOPIC_RANGE), NULL);
    /* The encoder is told them, but they cannot be read back. */
    if (!READS_H264_LEVELS && v->video->encoder->id == AV_CODEC_ID_H264 && v->video->profile.parameters &&
        colour->tags.transfer == AVCOL_TRC_SMPTE2084)
        plan_waive(v->plan, v->stream, ABOUT_ALL(TOPIC_MASTERING, TOPIC_MAX_FALL), NULL);
    if (strstr(settings, "-display="))
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_MASTERING), NULL);
    if (strstr(settings, "cll"))
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_MAX_CLL) | ABOUT(TOPIC_MAX_FALL), NULL);
}

static const Fact *side_data_named(const VideoPlanner *v, const char *name)
{
    return inventory_find(&v->plan->expected, v->stream, TOPIC_SIDE_DATA, name);
}

static void plan_captions(VideoPlanner *v)
{
    const Fact *captions = side_data_named(v, NAME_CAPTIONS);

    if (!captions || is_among(video_option(v, "a53cc"), "0,false")) {
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA), NAME_CAPTIONS);
    } else if (!encoder_has_option(v->video->encoder, "a53cc")) {
        plan_lose(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA), NAME_CAPTIONS,
                  text("leaving out the closed captions, which %s cannot write in FFmpeg %s: -c:v libx264 keeps them",
                       v->video->encoder->name, av_version_info()));
    } else {
        v->video->encodes_captions = 1;
        /* Only the output's first frame is looked at. */
        if (captions->is_later || isfinite(v->request->excerpt.start))
            plan_waive(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA), NAME_CAPTIONS);
    }
}

/* In bytes: a JPEG segment's length counts itself, and the name "Exif". */
#define LARGEST_EXIF (65535 - 2 - 6)

static void plan_exif(VideoPlanner *v)
{
    const Photo *photo = &v->source->photo;

    if (!side_data_named(v, NAME_EXIF) ||
        (WRITES_EXIF && !photo->is_heif && v->video->profile.traits & PROFILE_KEEPS_EXIF))
        return;
    if (request_option(v->request, "map_metadata"))
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA), NAME_EXIF);
    else if (photo->exif.data && photo->exif.size <= LARGEST_EXIF && v->video->encoder->id == AV_CODEC_ID_MJPEG &&
             container_is_one_picture(&v->request->container) && !v->request->container.is_streamed)
        v->plan->exif = photo->exif;
    else
        plan_lose(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA), NAME_EXIF,
                  text("leaving out the Exif tags, such as the date and place: FFmpeg %s does not carry them into %s",
                       av_version_info(), v->request->container.name));
}

static void plan_side_data(VideoPlanner *v)
{
    /* Nobody expects a video's captions and metadata in a picture of it. */
    if (container_is_picture(&v->request->container) && !profile_of_picture(extension_of(v->source->path)) &&
        !v->source->photo.is_heif) {
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA) | ABOUT(TOPIC_HDR_DATA), NULL);
        return;
    }
    if (v->decisions->has_read_icc)
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA), NAME_ICC);
    if (side_data_named(v, NAME_LAYER))
        plan_lose(v->plan, v->stream, ABOUT(TOPIC_SIDE_DATA), NAME_LAYER,
                  "leaving out the video's second layer, such as the other eye's view: only the first is converted");
    plan_captions(v);
    plan_exif(v);
}

void plan_video(Plan *plan, const Request *request, const Media *source, const Decisions *decisions)
{
    VideoPlanner v = {
        plan, &plan->video, request, source, decisions, source->video->index, .picture = media_picture(source)};

    plan->video               = (VideoPlan){.prelude = decisions->prelude,
                                            decisions->target,
                                            .result           = v.picture,
                                            .converted_format = AV_PIX_FMT_NONE,
                                            .step             = 1,
                                            .uncropped        = 1};
    plan->lut_path            = request->choices.lut_path;
    plan->video.result.colour = decisions->colour;
    if ((plan->refusal = refuse_target(&v)) || (plan->refusal = choose_encoder(&v)))
        return;
    settle_range(&v);
    if ((plan->refusal = plan_filters(&v)) || (plan->refusal = format_check(&v)))
        return;
    plan_fields(&v);
    expect_colour(&v);
    plan_side_data(&v);
}
