/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_stats' plot of light over time. It has a fixed size in memory and on disk, however long the programme. */
#ifndef AVFILTER_HDR_PLOT_H
#define AVFILTER_HDR_PLOT_H

#include <stdio.h>

#include "hdr_frame.h"

#define HDR_PLOT_SPANS 1024

/* The frames that start within a stretch of time. */
typedef struct HdrPlotSpan {
    float peak, mean; /* the greatest of each */
    uint8_t has_frames, fails_r103;
} HdrPlotSpan;

/* Starts as zeros. */
typedef struct HdrPlot {
    HdrPlotSpan spans[HDR_PLOT_SPANS];
    double span_seconds;  /* doubles whenever the spans run out */
    double seconds, step; /* from the first frame to the last, and from the one before the last */
} HdrPlot;

/* step is the seconds since the frame before. If it makes no sense, the last one that did stands in. */
void ff_hdr_plot_add(HdrPlot *plot, double step, const HdrtvMeasurement *measurement);

void ff_hdr_plot_write(FILE *svg, const HdrPlot *plot, const char *title, double white);

#endif
