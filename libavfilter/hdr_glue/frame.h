/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A filter's frames: reading them from a link, running the core on them, and sending them on. */
#ifndef AVFILTER_HDR_GLUE_FRAME_H
#define AVFILTER_HDR_GLUE_FRAME_H

#include "graph.h"

/* As ff_hdr_read_source(), for a frame that has come over this link. */
int ff_hdr_read_frame(const AVFilterLink *link, HdrInput *input, AVFrame *frame, HdrtvOptions *options);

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

#endif
