/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the output frames will be, from the options and the negotiated link. */
#ifndef AVFILTER_HDR_OUTPUT_H
#define AVFILTER_HDR_OUTPUT_H

#include "hdr_frame.h"

typedef enum HdrFormatSet { HDR_ANY_FORMAT, HDR_RGB_FORMATS, HDR_LIGHT_FORMATS, HDR_BARS_FORMATS } HdrFormatSet;

typedef struct HdrOutput {
    enum AVPixelFormat format; /* or AV_PIX_FMT_NONE */
    HdrTags tags;
    int transfer;

    HdrFormatSet formats;         /* that the filter writes */
    enum AVPixelFormat preferred; /* AV_PIX_FMT_NONE for the input's */
    int is_picture;               /* for JPEG and the like: BT.601's matrix, and RGB that is full range */
    int waited;                   /* for a round of negotiation */

    /* Taken from the first frame, so that the output's tags stay constant. */
    int first_siting, first_rgb_range;
} HdrOutput;

int ff_hdr_output_check(void *log, const HdrOutput *output);

int ff_hdr_output_primaries(const HdrOutput *output);

/* For Y'CbCr, unless a later filter asks for another. */
int ff_hdr_usual_matrix(const HdrOutput *output);

/* source is the frame's own format. */
HdrtvFormat ff_hdr_output_resolve(HdrOutput *output, const AVFilterLink *link, const HdrtvFormat *source);

#endif
