/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's pixel formats, tags and static metadata in the core's terms. */
#ifndef AVFILTER_HDR_GLUE_FORMAT_H
#define AVFILTER_HDR_GLUE_FORMAT_H

#include "options.h"

/* Options that stand for tags: each a core value, or HDR_AUTO. */
typedef struct HdrTags {
    int primaries, matrix, range, siting;
} HdrTags;

/* Every format that the core reads and writes, the most usual first; ends with AV_PIX_FMT_NONE. */
const enum AVPixelFormat *ff_hdr_formats(void);
int ff_hdr_supports(enum AVPixelFormat pix_fmt);

/* The storage of a format. Its tags are BT.2020 PQ, but the matrix of RGB and grey is RGB, and only yuvj is full range.
 */
HdrtvFormat ff_hdr_describe(enum AVPixelFormat pix_fmt);

/* The most usual one with this storage; AV_PIX_FMT_NONE if there is none. */
enum AVPixelFormat ff_hdr_pix_fmt_of(const HdrtvFormat *format);

static inline int ff_hdr_is_sdr(int transfer)
{
    return transfer == HDRTV_SDR || transfer == HDRTV_SRGB;
}

static inline int ff_hdr_is_hdr(int transfer)
{
    return transfer == HDRTV_PQ || transfer == HDRTV_HLG;
}

int ff_hdr_is_rgb(enum AVPixelFormat pix_fmt);
int ff_hdr_is_ycbcr_matrix(int matrix);

/* Refuses numbers that have no name. prefix goes before the options' names. */
int ff_hdr_check_tags(void *log, const HdrTags *tags, const char *prefix);
int ff_hdr_check_transfer(void *log, int transfer, const char *option);

HdrtvImage ff_hdr_image(const AVFrame *frame);
/* Of primaries that the core knows. FFmpeg has no names or tags for most cameras'. */
const char *ff_hdr_primaries_name(int primaries);
int ff_hdr_primaries_tag(int primaries);

void ff_hdr_tag_frame(AVFrame *frame, const HdrtvFormat *format);

/* A frame's side data, if it is at least this long. */
const void *ff_hdr_payload(const AVFrame *frame, enum AVFrameSideDataType type, size_t size);

/* The frame metadata by which one hdr_convert tells the next its HdrtvLabel.content_peak. */
#define HDR_CONTENT_PEAK_KEY "lavfi.hdr_convert.peak"

/* Static metadata may come on one frame only, so what a frame lacks stays in the label. */
void ff_hdr_read_label(HdrtvLabel *label, const AVFrame *frame);

/* The enum HdrtvIsa that FFmpeg's CPU flags allow. */
int ff_hdr_isa(void);

/* Logs a failure of the core, and returns an HdrtvStatus as an AVERROR. */
int ff_hdr_report(void *log, int status, const HdrtvError *error);

/* Warns unless said has this bit, and gives it the bit. */
#define HDR_WARN_ONCE(log, said, bit, ...)            \
    do {                                              \
        if (!((said) & (bit)))                        \
            av_log(log, AV_LOG_WARNING, __VA_ARGS__); \
        (said) |= (bit);                              \
    } while (0)

#define HDR_REFUSE(log, ...) (av_log(log, AV_LOG_ERROR, __VA_ARGS__), AVERROR(EINVAL))

#endif
