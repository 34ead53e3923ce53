/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "container.h"

#include "base/paths.h"

/* A transport stream's muxer writes any other codec as private data, which no player finds. */
#define TRANSPORT_CODECS                                                                                           \
    "mpeg1video,mpeg2video,mpeg4,h264,hevc,vvc,vc1,dirac,mp2,mp3,aac,aac_latm,ac3,eac3,dts,truehd,opus,s302m,dvb_" \
    "subtitle,"                                                                                                    \
    "dvb_teletext"
#define BLU_RAY_CODECS "mpeg1video,mpeg2video,mpeg4,h264,hevc,vc1,pcm_bluray,ac3,eac3,dts,truehd,hdmv_pgs_subtitle"
#define PROGRAM_CODECS "mpeg1video,mpeg2video,mpeg4,h264,hevc,mp2,mp3,ac3,dts,pcm_dvd,dvd_subtitle"
#define OLD_MXF_CODECS "mpeg2video,h264,dnxhd,prores,dvvideo,jpeg2000,pcm_s16le,pcm_s24le"
#define MXF_CODECS     (WRITES_FFV1_IN_MXF ? OLD_MXF_CODECS ",ffv1" : OLD_MXF_CODECS)

/* SMPTE ST 326, 7.2. */
#define MXF_RATES "24000/1001,24,25,30000/1001,30,48000/1001,48,50,60000/1001,60,72,75,90,96,100,120000/1001,120"

#define ISO_MEDIA (CONTAINER_BOXES | CONTAINER_ANY_TIMES | CONTAINER_CHAPTERS | CONTAINER_STATES_COLOUR)
#define DYNAMIC   (CONTAINER_HDR10PLUS | CONTAINER_DOLBY)
#define PLAYLIST  (CONTAINER_MANY_FILES | CONTAINER_ANY_TIMES)
#define MATROSKA  (CONTAINER_ROUNDS_TIMES | CONTAINER_CHAPTERS | CONTAINER_ANY_TAGS | CONTAINER_STATES_COLOUR)

/* The first row that fits counts. */
static const ContainerKind kinds[] = {
    {"mp4,ipod", .traits = ISO_MEDIA | DYNAMIC | CONTAINER_APPLE_TAGS | CONTAINER_COVER_ART | CONTAINER_KNOWS_CODECS,
     .browser_audio = "aac,mp3"},
    {"mov", .traits = ISO_MEDIA | CONTAINER_HDR10PLUS | CONTAINER_APPLE_TAGS | CONTAINER_USUALLY_PCM,
     .browser_audio = "aac,mp3"},
    {"ismv,3gp,3g2,psp,f4v", .traits = CONTAINER_ANY_TIMES | CONTAINER_CHAPTERS, .browser_audio = "aac,mp3"},
    {"matroska", .traits = MATROSKA | DYNAMIC | CONTAINER_ATTACHMENTS | CONTAINER_WAVE_HEADERS | CONTAINER_USUALLY_PCM,
     .browser_audio = "aac,mp3,opus,vorbis,flac"},
    {"webm", .traits = MATROSKA | CONTAINER_KNOWS_CODECS, "vp9", "vp9", .crf = "24", .browser_audio = "opus,vorbis"},
    {"mxf,mxf_opatom,mxf_d10",
     .traits = CONTAINER_FRAME_COUNTS | CONTAINER_NO_REORDERING | CONTAINER_EQUAL_STARTS | CONTAINER_EQUAL_LENGTHS |
               CONTAINER_USUALLY_PCM,
     .codecs = MXF_CODECS, .unfit_encoders = UNFIT_FOR_MXF, .audio_encoders = "pcm_s24le", .rates = MXF_RATES,
     .sample_rate = 48000},
    {"mpegts", "m2ts", .codecs = BLU_RAY_CODECS, .audio_encoders = "ac3"},
    {"mpegts,rtp_mpegts", .codecs = TRANSPORT_CODECS, .most_channels = 6, .browser_audio = "aac,mp3"},
    {"mpeg,vob,dvd,svcd", .codecs = PROGRAM_CODECS, .audio_encoders = "mp2"},
    /* ffmpeg's own playlist is for a live stream, and names only the last five segments. */
    {"hls", .traits = PLAYLIST | CONTAINER_APPLE_TAGS, .codecs = TRANSPORT_CODECS ",av1,vp9", .most_channels = 6,
     .browser_audio = "aac,mp3", .options = "hls_list_size 0", .part_pattern = "%d.ts"},
    {"dash", .traits = PLAYLIST | CONTAINER_APPLE_TAGS | CONTAINER_UNREADABLE, .browser_audio = "aac,mp3",
     .part_muxer = "mp4"},
    {"segment,stream_segment,ssegment", .traits = PLAYLIST | CONTAINER_UNREADABLE, .browser_audio = "aac,mp3"},
    {"tee", .traits = CONTAINER_SEVERAL_NAMES, .browser_audio = "aac,mp3"},
    {"nut", .traits = CONTAINER_CHAPTERS | CONTAINER_ANY_TAGS | CONTAINER_USUALLY_PCM, .browser_audio = "aac,mp3"},
    {"asf,asf_stream", .traits = CONTAINER_CHAPTERS | CONTAINER_ANY_TAGS | CONTAINER_WAVE_HEADERS,
     .browser_audio = "aac,mp3"},
    {"ogg,ogv", .traits = CONTAINER_CHAPTERS, .browser_audio = "opus,vorbis,flac"},
    {"avi",
     .traits = CONTAINER_FRAME_COUNTS | CONTAINER_NO_REORDERING | CONTAINER_KNOWS_CODECS | CONTAINER_WAVE_HEADERS |
               CONTAINER_EQUAL_STARTS,
     .spoilt_codecs = "eac3", .browser_audio = "aac,mp3"},
    /* More than 8 bits are an extension of this format. */
    {"yuv4mpegpipe", .options = "strict unofficial"},
    {"image2,image2pipe", .traits = CONTAINER_PICTURES},
    {"mp3,flac", .traits = CONTAINER_KNOWS_CODECS},
    {"null", .traits = CONTAINER_DISCARDS | CONTAINER_UNREADABLE | CONTAINER_CHAPTERS},
    {"rawvideo,data,crc,framecrc,framehash,framemd5,hash,md5,streamhash", .traits = CONTAINER_UNREADABLE},
};

static const ContainerKind other_kind = {"", .browser_audio = "aac,mp3"};

static const ContainerKind *kind_of(const AVOutputFormat *muxer, const char *extension)
{
    for (const ContainerKind *kind = kinds; kind < kinds + FF_ARRAY_ELEMS(kinds); kind++)
        if (av_match_name(muxer->name, kind->muxers) && (!kind->extension || !strcmp(extension, kind->extension)))
            return kind;
    return &other_kind;
}

int container_has(const Container *container, unsigned trait)
{
    if (trait & CONTAINER_ANY_TIMES && container->muxer->flags & AVFMT_VARIABLE_FPS)
        return 1;
    if (trait & (CONTAINER_MANY_FILES | CONTAINER_UNREADABLE) && container->is_numbered)
        return 1;
    return !!(container->kind->traits & trait);
}

int container_is_picture(const Container *container)
{
    return container->profile && container->profile->traits & PROFILE_PICTURE;
}

int container_is_one_picture(const Container *container)
{
    return container_is_picture(container) && !(container->profile->traits & PROFILE_ANIMATED) &&
           !container->is_numbered;
}

/* It is one codec's frames and nothing else, as .hevc and .y4m are. Such a muxer writes whatever it gets. */
static int is_bare(const Container *container)
{
    return container->muxer->audio_codec == AV_CODEC_ID_NONE &&
           (!(container->muxer->flags & AVFMT_NOFILE) || container_has(container, CONTAINER_PICTURES));
}

const char *container_choose(Container *c, const char *output, const char *format)
{
    const char *extension = extension_of(output), *plain_name = text("any.%s", extension);

    *c = (Container){.muxer = av_guess_format(format, format ? NULL : plain_name, NULL),
                     .name  = format ? format : text(".%s", extension)};
    if (!c->muxer && format)
        return text("-f %s is no format that this FFmpeg writes: 'hdr-ffmpeg -muxers' lists them", format);
    if (!c->muxer)
        return text(
            "%s has no extension that FFmpeg knows, so its format is unknown: use .mp4, .mkv, .webm or .jpg, or "
            "add -f FORMAT",
            output);

    c->kind              = kind_of(c->muxer, extension);
    const int is_by_name = container_has(c, CONTAINER_PICTURES);
    c->profile           = profile_of_picture(format && !is_by_name ? format : extension);
    /* A pipe of pictures without an extension is a video. */
    if (is_by_name && !c->profile && c->muxer->flags & AVFMT_NOFILE)
        c->profile = profile_named("picture");
    if (is_bare(c))
        c->codec = av_guess_codec(c->muxer, NULL, plain_name, NULL, AVMEDIA_TYPE_VIDEO);
    return NULL;
}

const AVCodecParameters *typical_stream(enum AVCodecID codec)
{
    AVCodecParameters *p = pool_allocate(sizeof(*p)), *defaults = must_have(avcodec_parameters_alloc());

    *p = *defaults;
    avcodec_parameters_free(&defaults);
    p->codec_id   = codec;
    p->codec_type = avcodec_get_type(codec);
    if (p->codec_type == AVMEDIA_TYPE_AUDIO) {
        p->sample_rate = 48000;
        p->ch_layout   = (AVChannelLayout)AV_CHANNEL_LAYOUT_STEREO;
    } else if (p->codec_type == AVMEDIA_TYPE_VIDEO) {
        p->width  = 1920;
        p->height = 1080;
        p->format = AV_PIX_FMT_YUV420P;
    }
    return p;
}

static int writes_header(const AVOutputFormat *muxer, const AVCodecParameters *const *streams, int count,
                         const char *movflags)
{
    AVFormatContext *file = NULL;
    uint8_t *written      = NULL;
    int ret               = 0;

    avformat_alloc_output_context2(&file, muxer, NULL, NULL);
    must_have(file);
    if (movflags)
        av_opt_set(file, "movflags", movflags, AV_OPT_SEARCH_CHILDREN);
    for (int i = 0; i < count && ret >= 0; i++) {
        AVStream *stream = must_have(avformat_new_stream(file, NULL));

        ret                         = avcodec_parameters_copy(stream->codecpar, streams[i]);
        stream->codecpar->codec_tag = 0;
        /* ffmpeg takes one channel for mono, and two for stereo. */
        if (streams[i]->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC && streams[i]->ch_layout.nb_channels > 0 &&
            streams[i]->ch_layout.nb_channels <= 2)
            av_channel_layout_default(&stream->codecpar->ch_layout, streams[i]->ch_layout.nb_channels);
        stream->time_base      = av_make_q(1, streams[i]->sample_rate > 0 ? streams[i]->sample_rate : 25);
        stream->avg_frame_rate = av_make_q(streams[i]->codec_type == AVMEDIA_TYPE_VIDEO ? 25 : 0, 1);
    }
    if (ret >= 0 && (ret = avio_open_dyn_buf(&file->pb)) >= 0) {
        ret = avformat_write_header(file, NULL);
        avio_close_dyn_buf(file->pb, &written);
        file->pb = NULL;
    }
    av_free(written);
    avformat_free_context(file);
    return ret >= 0;
}

/* MP4's muxer looks at the channels of PCM only as it writes the index, which this flag makes it do at once. */
static int muxer_accepts(const AVOutputFormat *muxer, const AVCodecParameters *const *streams, int count)
{
    const int is_pcm = av_get_exact_bits_per_sample(streams[count - 1]->codec_id) > 0;

    return writes_header(muxer, streams, count, NULL) && (!is_pcm || !(kind_of(muxer, "")->traits & CONTAINER_BOXES) ||
                                                          writes_header(muxer, &streams[count - 1], 1, "empty_moov"));
}

/* ISO/IEC 14496-3, 1.A.2.2: each frame of ADTS states a channel configuration from 1 to 7. */
static int fits_adts(const AVCodecParameters *stream)
{
    return stream->codec_id != AV_CODEC_ID_AAC || stream->extradata_size < 2 ||
           (!(stream->extradata[1] & 0x40) && stream->extradata[1] & 0x38);
}

const AVOutputFormat *container_part_muxer(const Container *container)
{
    return container->kind->part_muxer ? av_guess_format(container->kind->part_muxer, NULL, NULL) : NULL;
}

int container_holds(const Container *container, const AVCodecParameters *const *streams, int count)
{
    const ContainerKind *kind     = container->kind;
    const AVCodecParameters *last = streams[count - 1];

    for (int i = 0; i < count && kind->codecs; i++)
        if (!is_among(avcodec_get_name(streams[i]->codec_id), kind->codecs) || !fits_adts(streams[i]) ||
            (kind->sample_rate && streams[i]->sample_rate && streams[i]->sample_rate != kind->sample_rate))
            return 0;
    if (kind->codecs || container_has(container, CONTAINER_DISCARDS))
        return 1;
    if (kind->spoilt_codecs && is_among(avcodec_get_name(last->codec_id), kind->spoilt_codecs))
        return 0;
    if (is_bare(container))
        return count == 1;
    if (container_part_muxer(container))
        return last->codec_type != AVMEDIA_TYPE_SUBTITLE && !av_get_exact_bits_per_sample(last->codec_id) &&
               muxer_accepts(container_part_muxer(container), &last, 1);
    /* Other muxers take it too, but leave out the bit rate and the block size that its decoder needs. */
    if (av_strstart(avcodec_get_name(last->codec_id), "wma", NULL) && !container_has(container, CONTAINER_WAVE_HEADERS))
        return 0;
    /* These muxers would make files as they were asked. */
    if (container->muxer->flags & AVFMT_NOFILE)
        return last->codec_type != AVMEDIA_TYPE_SUBTITLE;
    return muxer_accepts(container->muxer, streams, count);
}

int container_holds_video(const Container *container, enum AVCodecID codec)
{
    const AVCodecParameters *stream = typical_stream(codec);

    if (container->codec)
        return codec == container->codec;
    if (container_has(container, CONTAINER_KNOWS_CODECS))
        return avformat_query_codec(container->muxer, codec, FF_COMPLIANCE_NORMAL) == 1;
    /* Other muxers turn a typical stream down for want of an encoder's headers. */
    return !(container->kind->codecs || container_has(container, CONTAINER_BOXES)) ||
           container_holds(container, &stream, 1);
}
