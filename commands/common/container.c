/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "container.h"

static const PictureFormat pictures[] = {
    {"png,tif,tiff,bmp,ppm", NULL, "", NULL, NULL, 0},
    {"jpg,jpeg", NULL, "q 2", "range=pc", NULL, 0},
    {"webp", "libwebp", "quality 90", "range=tv:chroma_loc=center", NULL, 0},
    {"avif", "libaom-av1", "still-picture 1 cpu-used 6 crf 18", "range=pc", NULL, 0},
    {"gif", NULL, "", NULL, "format=rgb24,split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1", 1},
};

/* Anything else is muxed as private data. */
#define TRANSPORT_CODECS                                                                                              \
    "mpeg1video,mpeg2video,mpeg4,h264,hevc,vvc,vc1,mp2,mp3,aac,aac_latm,ac3,eac3,dts,truehd,opus,s302m,dvb_subtitle," \
    "dvb_teletext"
#define BLU_RAY_CODECS "mpeg2video,h264,hevc,vc1,pcm_bluray,ac3,eac3,dts,truehd,hdmv_pgs_subtitle"

const char *extension_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    char *extension = text("%s", dot && !strchr(dot, '/') ? dot + 1 : "");

    for (char *c = extension; *c; c++)
        *c = (char)av_tolower(*c);
    return extension;
}

int container_is(const Container *container, const char *list)
{
    return is_among(container->muxer->name, list);
}

int container_is_bare(const Container *container)
{
    return container->muxer->audio_codec == AV_CODEC_ID_NONE && !(container->muxer->flags & AVFMT_NOFILE);
}

static const PictureFormat *picture_format(const char *extension)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(pictures); i++)
        if (is_among(extension, pictures[i].extensions))
            return &pictures[i];
    return NULL;
}

const char *container_choose(Container *c, const char *output, const char *format, int is_streamed)
{
    const char *extension = extension_of(output);

    *c = (Container){.muxer = format ? av_guess_format(format, NULL, NULL)
                                     : av_guess_format(NULL, text("any.%s", extension), NULL),
                     .name  = format ? format : text(".%s", extension)};
    if (!c->muxer && format)
        return text("-f %s is no format that this FFmpeg writes: 'hdr-ffmpeg -muxers' lists them", format);
    if (!c->muxer)
        return text(
            "%s has no extension that FFmpeg knows, so its format is unknown: use .mp4, .mkv, .webm or .jpg, or "
            "add -f FORMAT",
            output);

    const int is_image = container_is(c, "image2,image2pipe");
    c->picture         = picture_format(format && !is_image ? format : extension);
    if (is_image && !c->picture && !is_streamed)
        c->picture = &pictures[0];
    c->is_streamed = is_streamed || (c->muxer->flags & AVFMT_NOFILE && !is_image);
    return NULL;
}

int container_holds(const Container *container, const AVCodecParameters *const *streams, int count)
{
    AVFormatContext *file = NULL;
    uint8_t *written      = NULL;
    int ret               = 0;

    for (int i = 0; i < count && container_is(container, "mpegts,hls,rtp_mpegts"); i++)
        if (!is_among(avcodec_get_name(streams[i]->codec_id),
                      strcmp(container->name, ".m2ts") ? TRANSPORT_CODECS : BLU_RAY_CODECS))
            return 0;
    if (container_is_bare(container))
        return count == 1;
    /* These would make files as they were asked. */
    if (container->muxer->flags & AVFMT_NOFILE)
        return container_is(container, "null") || streams[count - 1]->codec_type != AVMEDIA_TYPE_SUBTITLE;

    avformat_alloc_output_context2(&file, container->muxer, NULL, NULL);
    must_have(file);
    for (int i = 0; i < count && ret >= 0; i++) {
        AVStream *stream = must_have(avformat_new_stream(file, NULL));

        ret                         = avcodec_parameters_copy(stream->codecpar, streams[i]);
        stream->codecpar->codec_tag = 0;
        stream->time_base           = av_make_q(1, streams[i]->sample_rate > 0 ? streams[i]->sample_rate : 25);
        stream->avg_frame_rate      = av_make_q(streams[i]->codec_type == AVMEDIA_TYPE_VIDEO ? 25 : 0, 1);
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
