/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Format negotiation, arranged so that no scaler that FFmpeg inserts has to apply a matrix or drop bits. */
#ifndef AVFILTER_HDR_NEGOTIATE_H
#define AVFILTER_HDR_NEGOTIATE_H

#include "hdr_output.h"

/*
 * A filter's query_formats. The first call declares all that the output may be, and returns EAGAIN. The second
 * chooses among what the graph has left of that, and declares the input.
 */
int ff_hdr_negotiate(AVFilterContext *ctx, HdrFormatSet input, HdrOutput *output);

#endif
