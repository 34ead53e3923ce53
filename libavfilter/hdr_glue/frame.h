/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's pixel formats and frames in the core's terms, and running the core on them. */
#ifndef AVFILTER_HDR_GLUE_FRAME_H
#define AVFILTER_HDR_GLUE_FRAME_H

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

#define HDR_MAX_SLICES 256

/* Returns an HdrtvStatus, which is the same for every slice of a picture. */
typedef int HdrSliceFunction(void *arg, int slice, int slices, HdrtvError *error);

int ff_hdr_slice_count(AVFilterContext *ctx, int height);

/* Returns the number of slices, or an error. */
int ff_hdr_run_slices(AVFilterContext *ctx, int height, HdrSliceFunction *function, void *arg);

/* A new frame for the link, with the properties of in; NULL for want of memory. */
AVFrame *ff_hdr_frame_like(AVFilterLink *link, const AVFrame *in, int width, int height);

/* Replaces *frame with the converted and tagged one; on failure it is still the caller's to free. */
int ff_hdr_process(AVFilterContext *ctx, const HdrtvPlan *plan, AVFrame **frame);

/* Sends *frame on if status is no error, and else frees it. */
int ff_hdr_forward(AVFilterContext *ctx, int status, AVFrame **frame);

/* The query_formats of a filter that only measures. */
int ff_hdr_pass_formats(AVFilterContext *ctx);

typedef struct HdrNumber {
    char text[40];
} HdrNumber;

/* As printf would give it in the C locale. format takes the one number. */
HdrNumber ff_hdr_number(const char *format, double value);

/*
 * Where FFmpeg's lavfi device drops colour tags, the bars carry a copy in their metadata, so that
 * "-f lavfi -i bt2111src -vf hdr_convert" works as it does on later versions. Elsewhere these do nothing.
 */
int ff_hdr_note_tags(AVFrame *frame);

/* Acts only on a frame that has lost every tag, and is still in the noted format. */
void ff_hdr_restore_tags(AVFrame *frame, int with_transfer);

#endif
