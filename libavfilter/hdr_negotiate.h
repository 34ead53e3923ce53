/* Format negotiation, arranged so that no scaler that FFmpeg inserts has to apply a matrix or drop bits. */
#ifndef AVFILTER_HDR_NEGOTIATE_H
#define AVFILTER_HDR_NEGOTIATE_H

#include "hdr_output.h"

typedef enum HdrFormatSet { HDR_ANY_FORMAT, HDR_LIGHT_FORMATS, HDR_BARS_FORMATS } HdrFormatSet;

/*
 * A filter's query_formats. The first call, when *waited is 0, returns EAGAIN, so that the second can see what the
 * neighbours take.
 */
int ff_hdr_negotiate(AVFilterContext *ctx, int *waited, HdrFormatSet input, HdrFormatSet allowed,
                     const HdrOutput *output);

#endif
