/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What an input frame is, from its tags, its metadata and the options that override them. hdr-check reads frames with
 * this code too, so it and what it includes use only FFmpeg's installed headers.
 */
#ifndef AVFILTER_HDR_GLUE_INPUT_H
#define AVFILTER_HDR_GLUE_INPUT_H

#include "dynamic_metadata.h"

/* What lies before a filter in its graph. Without a graph, it is all zeros. */
typedef struct HdrUpstream {
    enum AVPixelFormat format; /* that will come in, as far as negotiation shows yet; or AV_PIX_FMT_NONE */
    int has_scaler;
    int clips_light;   /* a scaler of floats comes just before */
    int width, height; /* at which the pictures enter the graph; 0 if that is on this very link */
} HdrUpstream;

/* All that the later steps know of a frame. */
typedef struct HdrSource {
    HdrtvFormat format;
    HdrtvImage image;
    const HdrtvDolby *dolby; /* if the format needs it */
    int has_changed;         /* the format or that, since the frame before; or it is the first */
    double time;             /* in seconds, or NAN */
    HdrtvLabel label;        /* which holds until it is replaced, or the transfer changes */
    HdrShot shot;
} HdrSource;

typedef struct HdrInput {
    int from, assume; /* enum HdrtvTransfer, or HDR_AUTO */
    HdrTags tags;
    HdrDolby dolby;
    int only_hlg_has_primaries; /* the filter leaves primaries alone, so they matter only to HLG's OOTF */
    const char *advice;         /* how to give the transfer in this filter */
    unsigned warned;            /* each warning is given once */
    int began_otherwise;        /* the stream's first frame was not HLG with SDR's primaries and matrix */
    HdrUpstream upstream;
    HdrSource source; /* the last frame that was read; zeros before the first */
} HdrInput;

#define HDR_FROM_OR_ASSUME "from=sdr, srgb, hlg or pq (or assume=, which acts on untagged frames only)"

int ff_hdr_input_check(void *log, const HdrInput *input);

/* Completes and checks what HDR_MEASURING_OPTIONS have filled. */
int ff_hdr_measuring_init(void *log, HdrInput *input, HdrtvOptions *options);

/* Fills input->source, and points the options to its Dolby Vision metadata. */
int ff_hdr_read_source(void *log, HdrInput *input, const AVFrame *frame, AVRational time_base, HdrtvOptions *options);

#endif
