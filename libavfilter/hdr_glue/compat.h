/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's headers, and every difference between its versions from 5.1 on. */
#ifndef AVFILTER_HDR_GLUE_COMPAT_H
#define AVFILTER_HDR_GLUE_COMPAT_H

/* FFmpeg's headers are not written for -Wextra. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-compare"
#pragma GCC diagnostic ignored "-Wunused-parameter"

#include "libavutil/avstring.h"
#include "libavutil/base64.h"
#include "libavutil/bprint.h"
#include "libavutil/cpu.h"
#include "libavutil/dovi_meta.h"
#include "libavutil/hdr_dynamic_metadata.h"
#include "libavutil/hdr_dynamic_vivid_metadata.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"
#include "libavutil/pixdesc.h"
#include "libavutil/random_seed.h"

#include "libavfilter/avfilter.h"
#include "libavfilter/filters.h"
#include "libavfilter/formats.h"
#include "libavfilter/framesync.h"
#include "libavfilter/version.h"
#include "libavfilter/video.h"

#define HDR_LAVFI(major, minor) (LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(major, minor, 0))
#define HDR_LAVU(major, minor)  (LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(major, minor, 0))

#if !HDR_LAVFI(10, 4) /* before 7.1 */
#include "libavfilter/internal.h"
#endif

#pragma GCC diagnostic pop

#if HDR_LAVFI(11, 0) /* 8.0 */
typedef FFFilter HdrFilter;
#define HDR_PUBLIC(member) .p.member
#else
typedef AVFilter HdrFilter;
#define HDR_PUBLIC(member) .member
#endif

#define HDR_BOTH_ORDERS(name) AV_PIX_FMT_##name##LE, AV_PIX_FMT_##name##BE

/* Each of these lists is empty, or ends in a comma. */
#if HDR_LAVU(60, 0) /* 8.0 */
#define HDR_LATER_FORMATS                                                                               \
    AV_PIX_FMT_GBRPF16, AV_PIX_FMT_GBRAPF16, AV_PIX_FMT_RGBAF16, AV_PIX_FMT_RGBF16, AV_PIX_FMT_GRAYF16, \
        AV_PIX_FMT_YAF16, AV_PIX_FMT_YAF32, HDR_BOTH_ORDERS(RGBF32), HDR_BOTH_ORDERS(RGBAF32),
#elif HDR_LAVU(58, 0) /* 6.0 */
#define HDR_LATER_FORMATS AV_PIX_FMT_RGBAF16, HDR_BOTH_ORDERS(RGBF32), HDR_BOTH_ORDERS(RGBAF32),
#else
#define HDR_LATER_FORMATS
#endif

/* Whether side data would be untrue of other colours. FFmpeg marks that from 8.0. */
static inline int hdr_depends_on_colour(enum AVFrameSideDataType type)
{
#if HDR_LAVU(60, 0) /* 8.0 */
    const AVSideDataDescriptor *descriptor = av_frame_side_data_desc(type);

    if (descriptor && descriptor->props & AV_SIDE_DATA_PROP_COLOR_DEPENDENT)
        return 1;
#endif
    return type == AV_FRAME_DATA_DYNAMIC_HDR_PLUS || type == AV_FRAME_DATA_DYNAMIC_HDR_VIVID ||
           type == AV_FRAME_DATA_ICC_PROFILE;
}

#if HDR_LAVU(58, 0) /* 6.0 */
#define HDR_AMBIENT_SIDE_DATA AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT
#else
#define HDR_AMBIENT_SIDE_DATA (-1) /* a type that no frame has */
#endif

/* Before 6.0, "-f lavfi" hands its frames on as raw video, which keeps their metadata but not their colour tags. */
#define HDR_LAVFI_DEVICE_DROPS_TAGS (!HDR_LAVFI(9, 0))

/* From 8.1 FFmpeg has tags of its own for these. Before, they are values that no frame has. */
#define HDR_HAS_V_LOG HDR_LAVU(60, 17)
#if HDR_HAS_V_LOG
#define HDR_TRC_V_LOG   AVCOL_TRC_V_LOG
#define HDR_PRI_V_GAMUT AVCOL_PRI_V_GAMUT
#else
#define HDR_TRC_V_LOG   (-2)
#define HDR_PRI_V_GAMUT (-2)
#endif

/* Dolby Vision's level 1 is exported from 7.1. */
#define HDR_HAS_DOLBY_LEVELS HDR_LAVU(59, 13)

static inline int hdr_is_interlaced(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_INTERLACED /* 6.1 */
    return !!(frame->flags & AV_FRAME_FLAG_INTERLACED);
#else
    return frame->interlaced_frame;
#endif
}

static inline void hdr_mark_generated(AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_KEY /* 6.1 */
    frame->flags |= AV_FRAME_FLAG_KEY;
#else
    frame->key_frame    = 1;
#endif
#if HDR_LAVU(58, 0) /* 6.0 */
    frame->duration = 1;
#else
    frame->pkt_duration = 1;
#endif
    frame->pict_type = AV_PICTURE_TYPE_I;
}

#if HDR_LAVFI(10, 4) /* 7.1 */
#define HDR_FRAME_RATE(link) (ff_filter_link(link)->frame_rate)
#else
#define HDR_FRAME_RATE(link) ((link)->frame_rate)
#endif

/* Links negotiate matrix and range from 7.0. Before that, these lists are NULL and these values unspecified. */
#if HDR_LAVFI(10, 0)
#define HDR_MATRICES(config)  (&(config)->color_spaces)
#define HDR_RANGES(config)    (&(config)->color_ranges)
#define HDR_LINK_MATRIX(link) ((int)(link)->colorspace)
#define HDR_LINK_RANGE(link)  ((int)(link)->color_range)
#else
#define HDR_MATRICES(config)  ((void)(config), (AVFilterFormats **)NULL)
#define HDR_RANGES(config)    HDR_MATRICES(config)
#define HDR_LINK_MATRIX(link) ((void)(link), (int)AVCOL_SPC_UNSPECIFIED)
#define HDR_LINK_RANGE(link)  ((void)(link), (int)AVCOL_RANGE_UNSPECIFIED)
#endif

/* Of a frame or a link. FFmpeg says so from 8.1. */
#if HDR_LAVFI(11, 6)
#define HDR_IS_PREMULTIPLIED(holder)     ((holder)->alpha_mode == AVALPHA_MODE_PREMULTIPLIED)
#define HDR_COPY_ALPHA_MODE(frame, link) ((frame)->alpha_mode = (link)->alpha_mode)
#else
#define HDR_IS_PREMULTIPLIED(holder)     ((void)(holder), 0)
#define HDR_COPY_ALPHA_MODE(frame, link) ((void)0)
#endif

/* Fills those lists of one end of a link, but its formats, that are still empty. */
static inline int hdr_accept_the_rest(av_unused AVFilterFormatsConfig *config)
{
    int ret = 0;

#if HDR_LAVFI(10, 0)
    if (!config->color_spaces)
        ret = ff_formats_ref(ff_all_color_spaces(), &config->color_spaces);
    if (ret >= 0 && !config->color_ranges)
        ret = ff_formats_ref(ff_all_color_ranges(), &config->color_ranges);
#endif
#if HDR_LAVFI(11, 6)
    if (ret >= 0)
        ret = ff_formats_ref(ff_all_alpha_modes(), &config->alpha_modes);
#endif
    return ret;
}

/* From 8.0, encoders take their side data from the link, which is set before any frame comes. */
#define HDR_LINKS_HAVE_SIDE_DATA HDR_LAVFI(11, 0)

/* Lends a link's side data to an empty frame, so that the same code edits both; a second call gives it back. */
static inline void hdr_swap_side_data(av_unused AVFilterLink *link, av_unused AVFrame *frame)
{
#if HDR_LINKS_HAVE_SIDE_DATA
    FFSWAP(AVFrameSideData **, link->side_data, frame->side_data);
    FFSWAP(int, link->nb_side_data, frame->nb_side_data);
#endif
}

#endif
