/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdr_convert says of its choices and its guesses. */
#ifndef AVFILTER_HDR_GLUE_REPORT_H
#define AVFILTER_HDR_GLUE_REPORT_H

#include "frame.h"

/* One frame's conversion. */
typedef struct HdrConversion {
    HdrtvOptions options; /* with the peak and the shot's metadata filled in */
    const char *peak_origin;
    HdrtvLabelOptions label;
    const HdrtvChoices *choices;
    HdrtvLabelUpdate update;
} HdrConversion;

typedef struct HdrReport {
    int is_plain_sdr; /* to=sdr, with no tonemap named */
    double link_peak; /* the mastering peak on the output link, until the first frame has been held against it */
    char announced[256];
    unsigned warned;
} HdrReport;

/* For a frame that is about to be converted. */
int ff_hdr_report_conversion(void *log, HdrReport *report, const HdrSource *source, const HdrConversion *conversion,
                             AVFrame *frame);

/* So that a program can follow the frame through later filters. time is in seconds, or NAN. */
int ff_hdr_mark_frame(AVFrame *frame, int64_t number, double time);

#endif
