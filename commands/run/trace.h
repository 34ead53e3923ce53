/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Following each frame from the decoder to the encoder. Filters at both ends of the graph print hdr_convert's marks. */
#ifndef COMMANDS_TRACE_H
#define COMMANDS_TRACE_H

#include "base/text.h"
#include "base/times.h"

/* Starts as zeros. */
typedef struct Trace {
    Times decoded; /* each frame's time as it reached the conversion, in microseconds */
    Times encoded; /* for each frame that left the graph, its index among those */

    int changes_light; /* the conversion has done so for some frame, although the first may not show that */

    int64_t graph_start; /* the index of the present graph's first frame, as a change of size starts another */
    int is_first_frame;  /* of the filter whose line comes next */
} Trace;

/* The conversion, and what must follow it at once. */
const char *trace_conversion(const char *conversion);

/* For the end of the graph. */
const char *trace_last_filter(void);

/* Takes any line of ffmpeg's reports. */
void trace_take(Trace *trace, const char *line);

#endif
