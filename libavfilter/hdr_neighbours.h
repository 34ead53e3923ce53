/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What lies before and after a filter in its graph. */
#ifndef AVFILTER_HDR_NEIGHBOURS_H
#define AVFILTER_HDR_NEIGHBOURS_H

#include "hdr_compat.h"

/* The format that will come in, as far as negotiation shows yet; AV_PIX_FMT_NONE if it is still open. */
enum AVPixelFormat ff_hdr_coming_format(const AVFilterContext *ctx);

/* The link on which the pictures of this one enter the graph. */
const AVFilterLink *ff_hdr_first_link(const AVFilterLink *link);
int ff_hdr_scaler_precedes(const AVFilterLink *link);

/* Whether the output joins or splits into other streams before a scaler, so that its format becomes theirs too. */
int ff_hdr_junction_follows(const AVFilterContext *ctx);

/* The output of the last scaler that follows, typed or inserted by FFmpeg; NULL if none does. */
const AVFilterLink *ff_hdr_scaled_link(const AVFilterContext *ctx);

/* Visits the output, and each link after it on every branch up to the next converter of ours, until one gives non-zero.
 */
int ff_hdr_visit_later_links(const AVFilterContext *ctx, int (*visit)(void *arg, const AVFilterLink *link), void *arg);

/* Whether the pictures go to a format such as JPEG, WebP or TIFF, whose Y'CbCr is BT.601's whatever it is tagged. */
int ff_hdr_picture_format_follows(const AVFilterContext *ctx);

int ff_hdr_is_scaler(const AVFilterContext *ctx);

/* Whether FFmpeg has put the filter there, rather than the user. */
int ff_hdr_is_inserted(const AVFilterContext *ctx);

#endif
