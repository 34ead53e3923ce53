/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "trial.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>

#include "base/log.h"
#include "base/system.h"

static AVFilterContext *filter_named(const AVFilterGraph *graph, const char *name)
{
    for (unsigned i = 0; i < graph->nb_filters; i++)
        if (!strcmp(graph->filters[i]->filter->name, name))
            return graph->filters[i];
    return NULL;
}

/* Our filters open their files only once the graph is configured. */
static void forget_files(const AVFilterGraph *graph)
{
    for (unsigned i = 0; i < graph->nb_filters; i++) {
        const AVFilterContext *filter = graph->filters[i];
        const AVOption *option        = NULL;

        while (av_strstart(filter->filter->name, "hdr_", NULL) && (option = av_opt_next(filter->priv, option)))
            if (option->type == AV_OPT_TYPE_STRING && strstr(option->name, "_file"))
                av_opt_set(filter->priv, option->name, NULL, 0);
    }
}

/* A filter's first input is its main one. The others, such as a mask or a palette, may be narrow without harm. */
static void follow_links(Trial *trial, const AVFilterContext *sink)
{
    trial->marked_format = AV_PIX_FMT_NONE;
    trial->uncropped     = 1;
    trial->narrowest     = storage_of(sink->inputs[0]->format);
    for (const AVFilterContext *filter = sink; filter->nb_inputs; filter = filter->inputs[0]->src) {
        const enum AVPixelFormat format = filter->inputs[0]->format;

        trial->narrowest.depth  = FFMIN(trial->narrowest.depth, storage_of(format).depth);
        trial->narrowest.chroma = FFMIN(trial->narrowest.chroma, storage_of(format).chroma);
        if (strstr(filter->inputs[0]->src->name, TRIAL_MARK))
            trial->marked_format = format;
        trial->passes_rgb |= format_is_rgb(format);
        if (!strcmp(filter->filter->name, "crop"))
            trial->uncropped *=
                (double)filter->outputs[0]->w * filter->outputs[0]->h / filter->inputs[0]->w / filter->inputs[0]->h;
    }
}

static const char *published(const AVFrame *frame, const char *name)
{
    const char *value = tag_in(frame->metadata, text("lavfi.hdr_convert.%s", name));

    return value ? text("%s", value) : NULL;
}

static int feed(const AVFilterGraph *graph, const AVFrame *frame, int most_frames, AVFrame *out)
{
    AVFilterContext *source = filter_named(graph, "buffer"), *sink = filter_named(graph, "buffersink");
    int ret = AVERROR(EAGAIN);

    for (int i = 0; i <= most_frames && ret == AVERROR(EAGAIN); i++) {
        AVFrame *copy = i < most_frames ? must_have(av_frame_clone(frame)) : NULL;

        if (copy)
            copy->pts = i;
        if ((ret = av_buffersrc_add_frame(source, copy)) >= 0)
            ret = av_buffersink_get_frame(sink, out);
        av_frame_free(&copy);
    }
    return ret;
}

static int try_graph(Trial *trial, const AVFilterGraph *graph, const AVFrame *frame, int most_frames, AVFrame *out)
{
    const AVFilterContext *sink = filter_named(graph, "buffersink");
    const int ret               = most_frames ? feed(graph, frame, most_frames, out) : AVERROR_EOF;

    if (ret < 0) {
        out->width  = av_buffersink_get_w(sink);
        out->height = av_buffersink_get_h(sink);
        out->format = av_buffersink_get_format(sink);
    }
    out->sample_aspect_ratio = av_buffersink_get_sample_aspect_ratio(sink);
    *trial = (Trial){picture_of_frame(out),         .has_frame = ret >= 0,          published(out, "source_peak"),
                     published(out, "peak_origin"), published(out, "dolby_vision"), published(out, "change")};
    follow_links(trial, sink);
    trial->result.rate = av_buffersink_get_frame_rate(sink);
    return ret == AVERROR_EOF || ret == AVERROR(EAGAIN) ? 0 : ret;
}

/* The graph is there to be freed even on failure. */
static int build_graph(AVFilterGraph **graph, const char *filters, const AVFrame *frame, AVRational rate)
{
    const AVRational aspect = frame->sample_aspect_ratio,
                     tick   = rate.num > 0 && rate.den > 0 ? av_inv_q(rate) : av_make_q(1, 25);
    const char *colour =
        LINKS_HAVE_COLOUR ? text(":colorspace=%d:range=%d", frame->colorspace, frame->color_range) : "";
    const char *chain =
        text("buffer=video_size=%dx%d:pix_fmt=%d:time_base=%d/%d:frame_rate=%d/%d:pixel_aspect=%d/%d%s,%s,buffersink",
             frame->width, frame->height, frame->format, tick.num, tick.den, tick.den, tick.num, aspect.num,
             FFMAX(aspect.den, 1), colour, filters);
    AVFilterInOut *inputs = NULL, *outputs = NULL;

    *graph = must_have(avfilter_graph_alloc());
    log_reset();

    int ret = avfilter_graph_parse2(*graph, chain, &inputs, &outputs);
    if (ret >= 0) {
        forget_files(*graph);
        ret = avfilter_graph_config(*graph, NULL);
    }
    avfilter_inout_free(&inputs);
    avfilter_inout_free(&outputs);
    return ret;
}

static const char *try_filters(Trial *trial, const char *filters, const AVFrame *frame, AVRational rate,
                               int most_frames, AVFrame *out)
{
    /* A user's filter may print its results, and those belong to the real run. */
    const int output = system_mute_output();
    AVFilterGraph *graph;
    int ret = build_graph(&graph, filters, frame, rate);

    if (ret >= 0)
        ret = try_graph(trial, graph, frame, most_frames, out);
    avfilter_graph_free(&graph);
    system_restore_output(output);
    return ret >= 0 ? NULL : log_first_error()[0] ? log_first_error() : error_text(ret);
}

const char *trial_run(Trial *trial, const char *filters, const AVFrame *frame, AVRational rate, int most_frames)
{
    AVFrame *out      = must_have(av_frame_alloc());
    const char *wrong = try_filters(trial, filters, frame, rate, most_frames, out);

    av_frame_free(&out);
    return wrong;
}

AVFrame *trial_frame(const char *filters, const AVFrame *frame)
{
    AVFrame *out = must_have(av_frame_alloc());
    Trial trial  = {0};

    if (try_filters(&trial, filters, frame, av_make_q(0, 1), 1, out) || !trial.has_frame)
        av_frame_free(&out);
    return out;
}

AVFilterGraph *chain_open(const char *filters, const AVFrame *frame)
{
    AVFilterGraph *graph;

    if (build_graph(&graph, filters, frame, av_make_q(0, 1)) < 0)
        avfilter_graph_free(&graph);
    return graph;
}

AVFrame *chain_apply(const AVFilterGraph *chain, const AVFrame *frame)
{
    AVFrame *out = must_have(av_frame_alloc());

    if (feed(chain, frame, 1, out) < 0)
        av_frame_free(&out);
    return out;
}
