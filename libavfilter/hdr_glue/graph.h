/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What lies before and after a filter. Nothing else looks beyond its own links. */
#ifndef AVFILTER_HDR_GLUE_GRAPH_H
#define AVFILTER_HDR_GLUE_GRAPH_H

#include "compat.h"
#include "input.h"

HdrUpstream ff_hdr_look_upstream(const AVFilterLink *link);

/* The ffmpeg program holds its outputs' size with a scaler in each graph after its first; and in that too, with -s. */
int ff_hdr_graph_holds_size(const AVFilterLink *link);

/* The output's own line, up to where it splits; and all its branches, up to the next converter of ours. */
typedef struct HdrDownstream {
    /* On the line: */
    int has_junction;           /* it joins or splits before any scaler, so its format becomes other streams' too */
    const AVFilterLink *scaled; /* the output of the last scaler, typed or inserted by FFmpeg; or NULL */
    int scaler_is_ours;         /* FFmpeg has inserted that straight after this filter */

    /* On any branch: */
    int has_picture_format; /* such as JPEG, WebP or TIFF, whose Y'CbCr is BT.601's whatever it is tagged */

    /* On any branch, once the formats are settled: */
    int has_scaler, scales_rgb, decodes_ycbcr;
    const AVFilterLink *guesses_matrix; /* the output of a scaler that codes RGB without being told how; or NULL */
    const AVFilterLink *shallow;        /* the first link with 8 bits or fewer; or NULL */
} HdrDownstream;

HdrDownstream ff_hdr_look_downstream(const AVFilterLink *link);

#endif
