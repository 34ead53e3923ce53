/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_stats' interval_file: a line of JSON for each interval of a stream, written as soon as that has ended. */
#ifndef AVFILTER_HDR_GLUE_INTERVALS_H
#define AVFILTER_HDR_GLUE_INTERVALS_H

#include "file.h"
#include "frame.h"

typedef struct HdrIntervals {
    int64_t length; /* the option, in microseconds */

    /* Of the frames since the last line. */
    HdrtvSummary summary;
    double number, first_time; /* intervals count from the time 0 */
    int width, height;

    double next_time; /* for a frame that has none */
} HdrIntervals;

/* Both do nothing unless the file is open. rate is the link's, and may be unknown. */
int ff_hdr_intervals_add(void *log, HdrIntervals *intervals, const HdrFile *file, const HdrSource *source,
                         const HdrtvMeasurement *measurement, AVRational rate);
int ff_hdr_intervals_flush(void *log, HdrIntervals *intervals, const HdrFile *file);

#endif
