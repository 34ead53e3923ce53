/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's installed headers, and what differs in those between its versions. A program can include this too. */
#ifndef AVFILTER_HDR_GLUE_COMPAT_PUBLIC_H
#define AVFILTER_HDR_GLUE_COMPAT_PUBLIC_H

/* FFmpeg's headers are not written for -Wextra. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-compare"
#pragma GCC diagnostic ignored "-Wunused-parameter"

#include "libavutil/avstring.h"
#include "libavutil/base64.h"
#include "libavutil/bprint.h"
#include "libavutil/cpu.h"
#include "libavutil/dovi_meta.h"
#include "libavutil/frame.h"
#include "libavutil/hdr_dynamic_metadata.h"
#include "libavutil/hdr_dynamic_vivid_metadata.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"
#include "libavutil/pixdesc.h"
#include "libavutil/random_seed.h"

#include "libavfilter/version.h"

#pragma GCC diagnostic pop

#define HDR_LAVFI(major, minor) (LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(major, minor, 0))
#define HDR_LAVU(major, minor)  (LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(major, minor, 0))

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

/* Of a frame or a link. FFmpeg says so from 8.1. */
#if HDR_LAVFI(11, 6)
#define HDR_IS_PREMULTIPLIED(holder)     ((holder)->alpha_mode == AVALPHA_MODE_PREMULTIPLIED)
#define HDR_COPY_ALPHA_MODE(frame, link) ((frame)->alpha_mode = (link)->alpha_mode)
#else
#define HDR_IS_PREMULTIPLIED(holder)     ((void)(holder), 0)
#define HDR_COPY_ALPHA_MODE(frame, link) ((void)0)
#endif

#endif
