/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/adler32.h>
#include <libavutil/imgutils.h>
#include <libavutil/mem.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char captured[1 << 14];

static void capture(void *context, int level, const char *format, va_list args)
{
    const size_t used = strlen(captured);

    (void)context;
    if (level <= AV_LOG_INFO)
        vsnprintf(captured + used, sizeof(captured) - used, format, args);
}

static void install_capture(void)
{
    av_log_set_callback(capture);
}

void log_capture(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, install_capture);
    captured[0] = 0;
}

const char *log_text(void)
{
    return captured;
}

int log_count(const char *text)
{
    int count = 0;

    for (const char *at = captured; (at = strstr(at, text)); at++)
        count++;
    return count;
}

static int open_source(Graph *g, const AVFrame *like)
{
    AVBufferSrcParameters *p = av_buffersrc_parameters_alloc();

    g->source = avfilter_graph_alloc_filter(g->graph, avfilter_get_by_name("buffer"), "in");
    if (!p || !g->source) {
        av_free(p);
        return AVERROR(ENOMEM);
    }
    p->format    = like->format;
    p->width     = like->width;
    p->height    = like->height;
    p->time_base = av_make_q(1, 25);
#if LIBAVFILTER_VERSION_MAJOR >= 10
    /* A link cannot carry a reserved matrix, though a frame can. */
    p->color_space = like->colorspace == AVCOL_SPC_RESERVED ? AVCOL_SPC_UNSPECIFIED : like->colorspace;
    p->color_range = like->color_range;
#endif
#if LIBAVFILTER_VERSION_MAJOR >= 11
    p->side_data    = like->side_data;
    p->nb_side_data = like->nb_side_data;
#endif
#if LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(11, 6, 0)
    p->alpha_mode = like->alpha_mode;
#endif
    const int ret = av_buffersrc_parameters_set(g->source, p);
    av_free(p);
    return ret < 0 ? ret : avfilter_init_str(g->source, NULL);
}

int graph_open(Graph *g, const char *filters, const AVFrame *like, int threads)
{
    AVFilterInOut *inputs = NULL, *outputs = NULL;

    log_capture();
    *g = (Graph){.graph = avfilter_graph_alloc()};
    if (!g->graph)
        return AVERROR(ENOMEM);
    g->graph->nb_threads = threads;

    int ret = avfilter_graph_parse2(g->graph, filters, &inputs, &outputs);
    if (ret >= 0 && like && (ret = open_source(g, like)) >= 0)
        ret = avfilter_link(g->source, 0, inputs->filter_ctx, 0);
    if (ret >= 0)
        ret = avfilter_graph_create_filter(&g->sink, avfilter_get_by_name("buffersink"), "out", NULL, NULL, g->graph);
    if (ret >= 0)
        ret = avfilter_link(outputs->filter_ctx, 0, g->sink, 0);
    avfilter_inout_free(&inputs);
    avfilter_inout_free(&outputs);
    return ret < 0 ? ret : avfilter_graph_config(g->graph, NULL);
}

void graph_close(Graph *g)
{
    avfilter_graph_free(&g->graph);
}

int graph_run(Graph *g, const AVFrame *in, AVFrame **out)
{
    int ret = in ? av_buffersrc_write_frame(g->source, in) : 0;

    *out = av_frame_alloc();
    if (ret >= 0)
        ret = *out ? av_buffersink_get_frame(g->sink, *out) : AVERROR(ENOMEM);
    if (ret < 0)
        av_frame_free(out);
    return ret;
}

AVFrame *frame_new(enum AVPixelFormat format, int width, int height, enum AVColorTransferCharacteristic transfer)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(format);
    const int rgb = !!(desc->flags & AV_PIX_FMT_FLAG_RGB), sdr = transfer == AVCOL_TRC_BT709,
              middle = 1 << (desc->comp[0].depth - 1) % 16;
    AVFrame *frame   = av_frame_alloc();

    frame->format = format;
    frame->width  = width;
    frame->height = height;
    if (av_frame_get_buffer(frame, 0) < 0)
        abort();
    memset(frame->buf[0]->data, 0, frame->buf[0]->size);
    if (!(desc->flags & AV_PIX_FMT_FLAG_FLOAT))
        frame_fill(frame, middle, middle, middle);
    if (transfer != AVCOL_TRC_UNSPECIFIED) {
        frame->color_trc       = transfer;
        frame->color_primaries = sdr ? AVCOL_PRI_BT709 : AVCOL_PRI_BT2020;
        frame->colorspace      = rgb ? AVCOL_SPC_RGB : sdr ? AVCOL_SPC_BT709 : AVCOL_SPC_BT2020_NCL;
        frame->color_range     = rgb ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
        frame->chroma_location = AVCHROMA_LOC_LEFT;
    }
    return frame;
}

void frame_fill(AVFrame *frame, int first, int second, int third)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    const uint16_t values[3]       = {first, second, third};

    /* Writing only sets bits. */
    memset(frame->buf[0]->data, 0, frame->buf[0]->size);
    for (int c = 0; c < FFMIN(desc->nb_components, 3); c++)
        for (int y = 0; y < AV_CEIL_RSHIFT(frame->height, c ? desc->log2_chroma_h : 0); y++)
            for (int x = 0; x < AV_CEIL_RSHIFT(frame->width, c ? desc->log2_chroma_w : 0); x++)
                av_write_image_line(&values[c], frame->data, frame->linesize, desc, x, y, c, 1);
}

int frame_sample(const AVFrame *frame, int component, int x, int y)
{
    uint16_t value;

    av_read_image_line(&value, (const uint8_t **)frame->data, frame->linesize, av_pix_fmt_desc_get(frame->format), x, y,
                       component, 1, 0);
    return value;
}

void frame_set_peaks(AVFrame *frame, int max_cll, int mastering_peak)
{
    av_frame_remove_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    av_frame_remove_side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
    if (max_cll >= 0)
        av_content_light_metadata_create_side_data(frame)->MaxCLL = max_cll;
    if (mastering_peak >= 0) {
        AVMasteringDisplayMetadata *mastering = av_mastering_display_metadata_create_side_data(frame);
        mastering->has_luminance              = 1;
        mastering->max_luminance              = av_make_q(mastering_peak, 1);
    }
}

void frame_set_interlaced(AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_INTERLACED
    frame->flags |= AV_FRAME_FLAG_INTERLACED;
#else
    frame->interlaced_frame = 1;
#endif
}

uint32_t frame_checksum(const AVFrame *frame)
{
    const int chroma_shift = av_pix_fmt_desc_get(frame->format)->log2_chroma_h;
    uint32_t sum           = 1;

    for (int plane = 0; plane < av_pix_fmt_count_planes(frame->format); plane++)
        for (int y = 0; y < AV_CEIL_RSHIFT(frame->height, plane == 1 || plane == 2 ? chroma_shift : 0); y++)
            sum = av_adler32_update(sum, frame->data[plane] + (ptrdiff_t)y * frame->linesize[plane],
                                    av_image_get_linesize(frame->format, frame->width, plane));
    return sum;
}
