/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the output frames will be, from the options and the negotiated link. */
#ifndef AVFILTER_HDR_GLUE_OUTPUT_H
#define AVFILTER_HDR_GLUE_OUTPUT_H

#include "frame.h"

typedef enum HdrFormatSet { HDR_ANY_FORMAT, HDR_RGB_FORMATS, HDR_LIGHT_FORMATS, HDR_BARS_FORMATS } HdrFormatSet;

typedef struct HdrOutput {
    enum AVPixelFormat format; /* or AV_PIX_FMT_NONE */
    HdrTags tags;
    int transfer;

    HdrFormatSet formats;         /* that the filter writes */
    enum AVPixelFormat preferred; /* AV_PIX_FMT_NONE for the input's */
    int is_subsampled;            /* that engine is named, whose SDR is 8-bit 4:2:0 unless the input is 4:2:2 */
    int is_picture;               /* for JPEG and the like: BT.601's matrix, and RGB that is full range */
    int waited;                   /* for a round of negotiation */

    int is_scaled; /* later on */

    /* Taken from the first frame, so that the output's tags stay constant. */
    int first_siting, first_rgb_range;
} HdrOutput;

int ff_hdr_output_check(void *log, const HdrOutput *output);

int ff_hdr_output_primaries(const HdrOutput *output);

/* For Y'CbCr, unless a later filter asks for another. */
int ff_hdr_usual_matrix(const HdrOutput *output);

/*
 * A filter's query_formats, in negotiate.c. The first call declares all that the output may be, and returns EAGAIN. The
 * second chooses among what the graph has left of that, and declares the input.
 */
int ff_hdr_negotiate(AVFilterContext *ctx, HdrFormatSet input, HdrOutput *output);

/* For config_props. Warns of what FFmpeg's own filters will do to the output, where negotiation could not prevent it.
 */
void ff_hdr_output_config(HdrOutput *output, const AVFilterLink *link);

/* source is the frame's own format. */
HdrtvFormat ff_hdr_output_resolve(HdrOutput *output, const AVFilterLink *link, const HdrtvFormat *source);

#endif
