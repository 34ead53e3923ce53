/* What the output frames will be, from the options and the negotiated link. */
#ifndef AVFILTER_HDR_OUTPUT_H
#define AVFILTER_HDR_OUTPUT_H

#include "hdr_frame.h"

typedef struct HdrOutput {
    enum AVPixelFormat format; /* or AV_PIX_FMT_NONE */
    HdrTags tags;
    int transfer;

    /* Taken from the first frame, so that the output's tags stay constant. */
    int first_siting, first_rgb_range;
} HdrOutput;

int ff_hdr_output_check(void *log, const HdrOutput *output);

int ff_hdr_usual_matrix(int transfer);

/* source is the frame's own format. */
HdrtvFormat ff_hdr_output_resolve(HdrOutput *output, const AVFilterLink *link, const HdrtvFormat *source);

#endif
