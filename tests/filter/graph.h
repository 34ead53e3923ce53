/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Driving filter graphs through libavfilter's public interface, as an application does. */
#ifndef TESTS_FILTER_GRAPH_H
#define TESTS_FILTER_GRAPH_H

#include <libavfilter/avfilter.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/pixdesc.h>

typedef struct Graph {
    AVFilterGraph *graph;
    AVFilterContext *source, *sink;
} Graph;

/* Sends this thread's log, from the info level up, to a buffer, and empties that. */
void log_capture(void);
const char *log_text(void);
int log_count(const char *text);

/* For frames like the one given; with NULL, filters must start with a source. Close the graph in any case. */
int graph_open(Graph *graph, const char *filters, const AVFrame *like, int threads);
void graph_close(Graph *graph);

/* in may be NULL, for a graph that has its own source. */
int graph_run(Graph *graph, const AVFrame *in, AVFrame **out);

/* Mid-grey or zeros, with the transfer's usual tags; AVCOL_TRC_UNSPECIFIED gives none at all. */
AVFrame *frame_new(enum AVPixelFormat format, int width, int height, enum AVColorTransferCharacteristic transfer);

/* For integer formats. */
void frame_fill(AVFrame *frame, int first, int second, int third);
int frame_sample(const AVFrame *frame, int component, int x, int y);

void frame_set_peaks(AVFrame *frame, int max_cll, int mastering_peak); /* negative leaves one out */
void frame_set_interlaced(AVFrame *frame);
uint32_t frame_checksum(const AVFrame *frame);

#endif
