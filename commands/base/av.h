/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's headers, and what differs between its versions. */
#ifndef COMMANDS_AV_H
#define COMMANDS_AV_H

#include <libavcodec/avcodec.h>
#include <libavfilter/avfilter.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>

#include "text.h"

#define LAVF_SINCE(major, minor) (LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(major, minor, 0))

#define HAS_TILE_GRIDS      LAVF_SINCE(61, 1) /* 7.0 */
#define LINKS_HAVE_COLOUR   LAVF_SINCE(61, 1)
#define COPIES_BOXES_ALONG  (!LAVF_SINCE(61, 7))  /* before 7.1, ffmpeg takes HDR boxes past the filters */
#define SHIFTS_SUBTITLES    (!LAVF_SINCE(60, 15)) /* from 6.1, -ss does not move those that are encoded */
#define SCALER_NAMES_SITING LAVF_SINCE(61, 7)
#define MAY_HANG_AT_END     LAVF_SINCE(62, 0)  /* of an excerpt. It was seen in 9.0, and not in 7.1 */
#define WRITES_EXIF         LAVF_SINCE(62, 12) /* 8.1, in PNG and JPEG XL */
#define READS_H264_LEVELS   LAVF_SINCE(61, 1)  /* the messages that hold static HDR metadata */
#define WRITES_FFV1_IN_MXF  LAVF_SINCE(60, 15)
#define PARSES_HDR10PLUS    LAVF_SINCE(60, 15) /* in Matroska's demuxer */

/* The encoders to which FFmpeg itself passes on a frame's HDR10+. */
#define HDR10PLUS_ENCODERS (LAVF_SINCE(62, 12) ? "libvpx-vp9,libaom-av1" : LAVF_SINCE(61, 7) ? "libvpx-vp9" : "none")

/* Before 7.1, this encoder does not tell the MXF muxer its profile. */
#define UNFIT_FOR_MXF (LAVF_SINCE(61, 7) ? "" : "prores_ks")

#if LAVF_SINCE(63, 0) /* 9.0 */
#define MPEG2_10_BIT_DC "intra_dc_precision 2"
#else
#define MPEG2_10_BIT_DC "dc 10"
#endif

/* NULL unless it has this size at least. */
static inline const void *stream_side_data(const AVStream *stream, enum AVPacketSideDataType type, size_t least)
{
#if LAVF_SINCE(60, 15) /* 6.1 */
    const AVPacketSideData *found =
        av_packet_side_data_get(stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data, type);

    return found && found->size >= least ? found->data : NULL;
#else
    size_t size      = 0;
    const void *data = av_stream_get_side_data(stream, type, &size);

    return size >= least ? data : NULL;
#endif
}

/* Returns how many items of side data a stream has. */
static inline int stream_side_data_list(const AVStream *stream, const AVPacketSideData **list)
{
#if LAVF_SINCE(60, 15)
    *list = stream->codecpar->coded_side_data;
    return stream->codecpar->nb_coded_side_data;
#else
    *list = stream->side_data;
    return stream->nb_side_data;
#endif
}

/* For a stream that is to be written, and has none of this type yet. The result is zeroed. */
static inline void *stream_add_side_data(AVStream *stream, enum AVPacketSideDataType type, size_t size)
{
#if LAVF_SINCE(60, 15)
    AVCodecParameters *p = stream->codecpar;
    const AVPacketSideData *added =
        must_have(av_packet_side_data_new(&p->coded_side_data, &p->nb_coded_side_data, type, size, 0));

    return memset(added->data, 0, size);
#else
    return memset(must_have(av_stream_new_side_data(stream, type, size)), 0, size);
#endif
}

/* Copies the codec's parameters and the stream's side data, which are among those from 6.1. */
static inline int stream_copy_parameters(AVStream *to, const AVStream *from)
{
#if !LAVF_SINCE(60, 15)
    for (const AVPacketSideData *item = from->side_data; item && item < from->side_data + from->nb_side_data; item++)
        memcpy(stream_add_side_data(to, item->type, item->size), item->data, item->size);
#endif
    return avcodec_parameters_copy(to->codecpar, from->codecpar);
}

/* The list ends with AV_PIX_FMT_NONE. It is NULL if the encoder takes any format. */
static inline const enum AVPixelFormat *encoder_pixel_formats(const AVCodec *encoder)
{
#if LAVF_SINCE(61, 7) /* 7.1 */
    const void *list = NULL;

    avcodec_get_supported_config(NULL, encoder, AV_CODEC_CONFIG_PIX_FORMAT, 0, &list, NULL);
    return list;
#else
    return encoder->pix_fmts;
#endif
}

static inline int encoder_takes(const AVCodec *encoder, enum AVPixelFormat format)
{
    const enum AVPixelFormat *listed = encoder_pixel_formats(encoder);

    while (listed && *listed != AV_PIX_FMT_NONE && *listed != format)
        listed++;
    return !listed || *listed == format;
}

static inline int encoder_has_option(const AVCodec *encoder, const char *name)
{
    return encoder->priv_class && av_opt_find((void *)&encoder->priv_class, name, NULL, 0, AV_OPT_SEARCH_FAKE_OBJ);
}

static inline const void *frame_side_data(const AVFrame *frame, enum AVFrameSideDataType type, size_t least)
{
    const AVFrameSideData *found = av_frame_get_side_data(frame, type);

    return found && found->size >= least ? found->data : NULL;
}

#ifdef AV_FRAME_FLAG_INTERLACED /* 6.1 */
#define IS_INTERLACED(frame)      (!!((frame)->flags & AV_FRAME_FLAG_INTERLACED))
#define IS_TOP_FIELD_FIRST(frame) (!!((frame)->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST))
#define SET_FIELDS(frame, is_top) \
    ((frame)->flags |= AV_FRAME_FLAG_INTERLACED | ((is_top) ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0))
#else
#define IS_INTERLACED(frame)      ((frame)->interlaced_frame)
#define IS_TOP_FIELD_FIRST(frame) ((frame)->top_field_first)
#define SET_FIELDS(frame, is_top) ((frame)->interlaced_frame = 1, (frame)->top_field_first = (is_top))
#endif

static inline const char *error_text(int error)
{
    return text("%s", av_err2str(error));
}

static inline const char *tag_in(const AVDictionary *tags, const char *key)
{
    const AVDictionaryEntry *entry = av_dict_get(tags, key, NULL, 0);

    return entry ? entry->value : NULL;
}

#endif
