/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running the core on a frame, in slices. */
#ifndef AVFILTER_HDR_PROCESS_H
#define AVFILTER_HDR_PROCESS_H

#include "hdr_frame.h"

#define HDR_MAX_SLICES 256

/* Returns an HdrtvStatus, which is the same for every slice of a picture. */
typedef int HdrSliceFunction(void *arg, int slice, int slices, HdrtvError *error);

/* Returns the number of slices, or an error. */
int ff_hdr_run_slices(AVFilterContext *ctx, int height, HdrSliceFunction *function, void *arg);

/* What a plan or a meter was made for. Starts as zeros. */
typedef struct HdrSource {
    HdrtvFormat format;
    HdrtvDolby dolby;
} HdrSource;

/* Also makes it the last. */
int ff_hdr_source_has_changed(HdrSource *last, const HdrtvFormat *format, const HdrtvOptions *options);

/* A new frame for the link, with the properties of in; NULL for want of memory. */
AVFrame *ff_hdr_frame_like(AVFilterLink *link, const AVFrame *in, int width, int height);

/* Replaces *frame with the converted and tagged one; on failure it is still the caller's to free. */
int ff_hdr_process(AVFilterContext *ctx, const HdrtvPlan *plan, AVFrame **frame);

/* Sends *frame on if status is no error, and else frees it. */
int ff_hdr_forward(AVFilterContext *ctx, int status, AVFrame **frame);

/* For the filters that measure: their query_formats, a frame's time in seconds or NAN, and its metadata. */
int ff_hdr_pass_formats(AVFilterContext *ctx);

static inline double ff_hdr_time_of(const AVFrame *frame, const AVFilterLink *link)
{
    return frame->pts == AV_NOPTS_VALUE ? NAN : (double)frame->pts * av_q2d(link->time_base);
}

int ff_hdr_set_figure(AVFrame *frame, const char *key, double value);

#endif
