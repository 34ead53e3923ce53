/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for --as: the format's encoder, and whether the format holds what is asked of it. */
#include "video.h"

/* The containers that a refusal may suggest. */
#define SUGGESTED_EXTENSIONS "mov,mxf,mp4,mkv,webm"

/* H.264's profile_idc for Baseline and Main. FFmpeg adds flags above the low byte. */
enum { H264_BASELINE = 66, H264_MAIN = 77, H264_INTRA_FLAG = 1 << 11 };

/* SMPTE ST 2019-1: each kind of DNxHD has one size of frame. FFmpeg's encoder knows it by a bit rate. */
static const struct {
    int frame_bytes;
    const char *bit_rate;
} dnxhd_kinds[] = {{917504, "185M"}, {606208, "120M"}, {188416, "36M"}, {458752, "90M"}, {303104, "60M"}};

int format_is_same(const VideoPlanner *v)
{
    return is_among(v->request->choices.format, SAME_FORMAT);
}

/* The first of the row's that this FFmpeg has, and that the container does not refuse; or NULL. */
static const AVCodec *encoder_of(const Profile *row, const Container *container)
{
    const Words names = words_split(row->encoders ? row->encoders : "", ",");
    const char *unfit = container->kind->unfit_encoders;

    for (int i = 0; i < names.count; i++)
        if (avcodec_find_encoder_by_name(names.word[i]) && !(unfit && is_among(names.word[i], unfit)))
            return avcodec_find_encoder_by_name(names.word[i]);
    return NULL;
}

static int is_held(const Profile *row, const void *container)
{
    const AVCodec *encoder = encoder_of(row, container);

    return encoder && container_holds_video(container, encoder->id);
}

static int holds_hdr(const Profile *row, const void *container)
{
    return !(row->format.traits & FORMAT_LEGAL_SDR) && is_held(row, container);
}

static int holds_fields(const Profile *row, const void *container)
{
    return !(row->traits & PROFILE_PROGRESSIVE) && is_held(row, container);
}

/* As in "--as prores or ffv1", of the formats that pass the test in the output's container. */
static const char *alternatives(const VideoPlanner *v, int (*test)(const Profile *row, const void *container))
{
    const Words names = formats_that(test, &v->request->container);

    return names.count ? text("--as %s", words_as_choice(names)) : "--as prores in .mov";
}

static const char *refuse_container(const VideoPlanner *v)
{
    const Words extensions = words_split(SUGGESTED_EXTENSIONS, ",");
    Words fitting          = {0};
    Container container;

    for (int i = 0; i < extensions.count; i++)
        if (!container_choose(&container, text("a.%s", extensions.word[i]), NULL) &&
            container_holds_video(&container, v->video->encoder->id))
            ADD(&fitting, container.name);
    return text("%s cannot hold %s: use %s, or %s", v->request->container.name, v->video->format.title,
                fitting.count ? words_as_choice(fitting) : ".nut", alternatives(v, is_held));
}

static StreamScan scan_of(const VideoPlanner *v)
{
    return v->source->scan.streams ? v->source->scan.streams[v->stream] : (StreamScan){0};
}

static int is_intra_only(const VideoPlanner *v)
{
    const AVCodecParameters *video = v->source->video->codecpar;
    const StreamScan scan          = scan_of(v);

    return (video->codec_id == AV_CODEC_ID_H264 && video->profile > 0 && video->profile & H264_INTRA_FLAG) ||
           (scan.packets > 1 && scan.key_packets == scan.packets);
}

/* The row of a format that has rasters, if the source is in that format; else NULL. */
static const Profile *raster_format_of_source(const VideoPlanner *v)
{
    const enum AVCodecID codec = v->source->video->codecpar->codec_id;
    const Profile *row;

    for (int i = 0; (row = profile_at(i)); i++) {
        const AVCodec *encoder = encoder_of(row, &v->request->container);

        if (encoder && encoder->id == codec && format_has_raster_of(&row->format, &v->picture) &&
            profile_allows(row, v->picture.format) && (row->format.rasters->gop == 0) == is_intra_only(v))
            return row;
    }
    return NULL;
}

static const char *variant_of_source(const VideoPlanner *v)
{
    const AVCodecParameters *video = v->source->video->codecpar;
    const int h264_profile         = video->codec_id == AV_CODEC_ID_H264 ? video->profile & 255 : 0;

    /* The encoders of these two number their profiles as FFmpeg does. Most others go by the pixel format. */
    if ((video->codec_id == AV_CODEC_ID_PRORES || video->codec_id == AV_CODEC_ID_DNXHD) && video->profile >= 0)
        return text("%d", video->profile);
    return h264_profile == H264_BASELINE ? "baseline" : h264_profile == H264_MAIN ? "main" : NULL;
}

static void add_settings_of_source(VideoPlanner *v)
{
    const AVCodecParameters *source = v->source->video->codecpar;
    const StreamScan scan           = scan_of(v);
    VideoPlan *video                = v->video;

    if (source->codec_id == AV_CODEC_ID_DNXHD) {
        for (size_t i = 0; i < FF_ARRAY_ELEMS(dnxhd_kinds) && !source->profile; i++)
            if (scan.bytes == scan.packets * dnxhd_kinds[i].frame_bytes && !video->settings.count)
                ADD(&video->settings, "b", dnxhd_kinds[i].bit_rate);
        return;
    }
    if (avcodec_descriptor_get(source->codec_id)->props & AV_CODEC_PROP_INTRA_ONLY)
        return;
    if (is_intra_only(v))
        ADD(&video->settings, "g", "1");
    /* The older encoders would default to 200 kb/s. */
    if (!video->profile.quality && video->profile.storage != STORAGE_SOURCE && !video_option(v, "b"))
        ADD(&video->settings, "q", "2");
}

/* The row is the source's own codec, as a format of its own. Its sound stays as it is. */
static Profile row_like_source(const VideoPlanner *v)
{
    const AVCodecParameters *video = v->source->video->codecpar;
    const Profile *fixed =
        v->request->choices.size || video_option(v, "b,q,crf,qp,s") ? NULL : raster_format_of_source(v);
    const char *profile  = avcodec_profile_name(video->codec_id, video->profile);
    const AVCodec *usual = avcodec_find_encoder(video->codec_id);
    Profile row          = fixed ? *fixed : profile_of_codec(video->codec_id);

    row.format.name   = SAME_FORMAT;
    row.format.traits = FORMAT_PRODUCTION | (row.format.traits & FORMAT_LEGAL_SDR);
    if (!fixed)
        row.format.title = text("%s%s", avcodec_get_name(video->codec_id), profile ? text(" (%s)", profile) : "");
    if (!row.encoders && usual)
        row.encoders = usual->name;
    return row;
}

static const char *choose_encoder(VideoPlanner *v, const Profile *row)
{
    const char *asked   = video_option(v, "c");
    const AVCodec *own  = encoder_of(row, &v->request->container);
    const AVCodec *user = asked ? video_encoder_named(asked) : NULL;

    if (asked && (!user || (own && user->id != own->id) || (row->traits & PROFILE_BY_NAME && user != own)))
        return text("--as %s and -c:v %s ask for different video: leave one out", row->format.name, asked);
    if (!(v->video->encoder = asked ? user : own))
        return text("this FFmpeg has no video encoder for %s: use %s", row->format.title, alternatives(v, is_held));
    return container_holds_video(&v->request->container, v->video->encoder->id) ? NULL : refuse_container(v);
}

static const char *refuse_request(const VideoPlanner *v)
{
    const Format *format = &v->video->format;

    if (container_is_picture(&v->request->container))
        return text("--as is for video, and %s is a picture: leave it out, or use .mov", v->request->container.name);
    if (format->traits & FORMAT_LEGAL_SDR && colour_is_hdr(&v->video->result.colour))
        return text("%s cannot hold HDR: use the target sdr, or %s", format->title, alternatives(v, holds_hdr));
    if (format->rasters && video_option(v, "s,aspect,b,q,qp,crf"))
        return text("%s has a fixed size and bit rate: leave out -s, -aspect, -b, -q, -qp and -crf, or use --as h264",
                    format->title);
    return NULL;
}

const char *format_choose(VideoPlanner *v)
{
    const Profile row = format_is_same(v) ? row_like_source(v) : *profile_of_format(v->request->choices.format);
    VideoPlan *video  = v->video;
    const char *wrong;

    video->format = row.format;
    if ((wrong = refuse_request(v)) || (wrong = choose_encoder(v, &row)))
        return wrong;

    video->variant = video_option(v, "profile")                 ? video_option(v, "profile")
                     : row.variants                             ? words_split(row.variants, ",").word[0]
                     : format_is_same(v) && !row.format.rasters ? variant_of_source(v)
                                                                : NULL;
    video->profile = row.traits & PROFILE_BY_NAME ? row : profile_for(NULL, video->encoder, video->variant);
    if (format_is_same(v) && !row.format.rasters)
        add_settings_of_source(v);
    words_add_list(&video->settings, words_split(row.format.settings ? row.format.settings : "", " ").word);

    if (row.format.traits & FORMAT_LEGAL_SDR && !video->target.has_limit &&
        !target_set(&video->target, "limit", "r103"))
        ADD(&v->plan->notes, text("holding the levels within EBU R 103, as %s is for broadcast", row.format.title));
    if (!v->request->has_target && video->format.traits & FORMAT_PRODUCTION &&
        !(row.format.traits & FORMAT_LEGAL_SDR) && colour_is_hdr(&v->picture.colour))
        ADD(&v->plan->notes, "converting to SDR, as no target was given; hlg or pq gives HDR");
    return NULL;
}

static int lacks_dnxhd_kind(const VideoPlanner *v)
{
    const VideoPlan *video = v->video;

    return video->encoder->id == AV_CODEC_ID_DNXHD && is_among(video->variant, "0") && !video_option(v, "b") &&
           (!video->settings.count || video->result.width != v->picture.width ||
            video->result.height != v->picture.height);
}

const char *format_check(VideoPlanner *v)
{
    const VideoPlan *video = v->video;
    const Picture *result  = &video->result;
    const Format *format   = &video->format;
    const Storage stored   = storage_of(result->format);

    if (!format->name)
        return NULL;
    if (!profile_allows(&video->profile, result->format))
        return text("%s cannot hold the pixel format %s: leave out -pix_fmt and format, or use --as ffv1 in .mkv",
                    format->title, av_get_pix_fmt_name(result->format));
    if (colour_is_hdr(&result->colour) && stored.depth < 10)
        return text("%s would have %d bits, and HDR needs 10: use the target sdr, or %s", format->title, stored.depth,
                    alternatives(v, holds_hdr));
    if (result->fields && video->profile.traits & PROFILE_PROGRESSIVE && !format_is_same(v))
        return text("%s cannot hold interlaced video: deinterlace it with -vf bwdif, or use %s", format->title,
                    alternatives(v, holds_fields));
    if (lacks_dnxhd_kind(v))
        return "DNxHD has only a few sizes and bit rates, and hdrtv knows none that fits here: use --as dnxhr or --as "
               "prores";
    if (result->width < format->least_width || result->height < format->least_height)
        return text("%s cannot hold %dx%d, as it needs at least %dx%d: use --as prores", format->title, result->width,
                    result->height, format->least_width, format->least_height);
    return NULL;
}
