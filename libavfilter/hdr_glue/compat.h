/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* libavfilter's private headers, and what differs in those between FFmpeg's versions from 5.1 on. */
#ifndef AVFILTER_HDR_GLUE_COMPAT_H
#define AVFILTER_HDR_GLUE_COMPAT_H

#include "compat_public.h"

/* FFmpeg's headers are not written for -Wextra. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-compare"
#pragma GCC diagnostic ignored "-Wunused-parameter"

#include "libavfilter/avfilter.h"
#include "libavfilter/filters.h"
#include "libavfilter/formats.h"
#include "libavfilter/framesync.h"
#include "libavfilter/video.h"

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
