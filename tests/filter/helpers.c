/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "helpers.h"

AVFrame *flat(enum AVPixelFormat format, enum AVColorTransferCharacteristic transfer, int first, int second, int third)
{
    AVFrame *frame = frame_new(format, 16, 8, transfer);

    frame_fill(frame, first, second, third);
    return frame;
}

AVFrame *flat_grey(enum AVColorTransferCharacteristic transfer, int luma)
{
    return flat(AV_PIX_FMT_YUV420P10, transfer, luma, 512, 512);
}

Graph opened(const char *filters, const AVFrame *like)
{
    Graph graph;
    const int ret = graph_open(&graph, filters, like, 1);

    ck_assert_msg(ret >= 0, "%s: %s", filters, log_text());
    return graph;
}

AVFrame *next(Graph *graph, AVFrame *in)
{
    AVFrame *out;
    const int ret = graph_run(graph, in, &out);

    ck_assert_msg(ret >= 0, "%s", log_text());
    av_frame_free(&in);
    return out;
}

AVFrame *filtered(const char *filters, AVFrame *in)
{
    Graph graph  = opened(filters, in);
    AVFrame *out = next(&graph, in);

    graph_close(&graph);
    return out;
}

int luma_of(AVFrame *frame)
{
    const int luma = frame_sample(frame, 0, 0, 0);

    av_frame_free(&frame);
    return luma;
}

void assert_fails(const char *filters, AVFrame *in, const char *cause)
{
    Graph graph = opened(filters, in);
    AVFrame *out;

    ck_assert_int_eq(graph_run(&graph, in, &out), AVERROR(EINVAL));
    assert_logged(cause);
    av_frame_free(&in);
    graph_close(&graph);
}

void assert_same(AVFrame *a, AVFrame *b)
{
    ck_assert_int_eq(a->format, b->format);
    ck_assert_uint_eq(frame_checksum(a), frame_checksum(b));
    av_frame_free(&a);
    av_frame_free(&b);
}
