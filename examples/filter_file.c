/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads a file's video, runs it through a filter graph, and writes it losslessly, as FFV1.
 *
 *     cc filter_file.c $(pkg-config --cflags --libs hdrtv-avfilter) -o filter_file
 *     ./filter_file input.mp4 output.mkv hdr_convert=sdr
 */
#include <libavcodec/avcodec.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavformat/avformat.h>
#include <stdio.h>
#include <string.h>

#define TRY(call)                  \
    do {                           \
        const int status = (call); \
        if (status < 0)            \
            return status;         \
    } while (0)

#define NEED(pointer) TRY((pointer) ? 0 : AVERROR(ENOMEM))

typedef struct Job {
    const char *output_path, *filters;
    AVFormatContext *input, *output;
    AVStream *stream;
    AVCodecContext *decoder, *encoder;
    AVFilterGraph *graph;
    AVFilterContext *source, *sink;
    AVPacket *packet;
    AVFrame *frame;
} Job;

/* Asking for more than there is yet, or than there will be, is no failure. */
static int unless_drained(int status)
{
    return status == AVERROR(EAGAIN) || status == AVERROR_EOF ? 0 : status;
}

static int open_input(Job *job, const char *path)
{
    const AVCodec *codec;

    TRY(avformat_open_input(&job->input, path, NULL, NULL));
    TRY(avformat_find_stream_info(job->input, NULL));

    const int index = av_find_best_stream(job->input, AVMEDIA_TYPE_VIDEO, -1, -1, &codec, 0);
    TRY(index);
    job->stream = job->input->streams[index];
    NEED(job->decoder = avcodec_alloc_context3(codec));
    TRY(avcodec_parameters_to_context(job->decoder, job->stream->codecpar));
#if LIBAVFORMAT_VERSION_MAJOR < 61
    av_format_inject_global_side_data(job->input); /* so that a peak that only the container has reaches the filter */
#endif
    return avcodec_open2(job->decoder, codec, NULL);
}

static int open_graph(Job *job, AVFrame *first)
{
    char colour[64] = "", text[1024];

#if LIBAVFILTER_VERSION_MAJOR >= 10
    snprintf(colour, sizeof(colour), ":colorspace=%d:range=%d", first->colorspace, first->color_range);
#endif
    const AVRational aspect = av_guess_sample_aspect_ratio(job->input, job->stream, first);

    snprintf(text, sizeof(text), "buffer@in=video_size=%dx%d:pix_fmt=%d:time_base=%d/%d:sar=%d/%d%s,%s,buffersink@out",
             first->width, first->height, first->format, job->stream->time_base.num, job->stream->time_base.den,
             aspect.num, aspect.den, colour, job->filters);
    NEED(job->graph = avfilter_graph_alloc());
    TRY(avfilter_graph_parse_ptr(job->graph, text, NULL, NULL, NULL));
    job->source = avfilter_graph_get_filter(job->graph, "buffer@in");
    job->sink   = avfilter_graph_get_filter(job->graph, "buffersink@out");
    return avfilter_graph_config(job->graph, NULL);
}

/* The picture is not turned, so the output must say how to turn it. */
static int copy_rotation(const AVStream *from, AVStream *to)
{
#if LIBAVCODEC_VERSION_MAJOR >= 61
    const AVCodecParameters *in = from->codecpar;
    AVCodecParameters *out      = to->codecpar;
    const AVPacketSideData *sd =
        av_packet_side_data_get(in->coded_side_data, in->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
    AVPacketSideData *copy;

    if (sd) {
        NEED(copy = av_packet_side_data_new(&out->coded_side_data, &out->nb_coded_side_data, sd->type, sd->size, 0));
        memcpy(copy->data, sd->data, sd->size);
    }
#else
    size_t size;
    const uint8_t *matrix = av_stream_get_side_data(from, AV_PKT_DATA_DISPLAYMATRIX, &size);
    uint8_t *copy;

    if (matrix) {
        NEED(copy = av_stream_new_side_data(to, AV_PKT_DATA_DISPLAYMATRIX, size));
        memcpy(copy, matrix, size);
    }
#endif
    return 0;
}

/* The encoder takes its colour tags from the first filtered frame. */
static int open_output(Job *job, const AVFrame *first)
{
    AVCodecContext *encoder = job->encoder = avcodec_alloc_context3(avcodec_find_encoder(AV_CODEC_ID_FFV1));
    AVStream *stream;

    NEED(encoder);
    TRY(avformat_alloc_output_context2(&job->output, NULL, NULL, job->output_path));
    encoder->width                  = first->width;
    encoder->height                 = first->height;
    encoder->pix_fmt                = first->format;
    encoder->sample_aspect_ratio    = av_buffersink_get_sample_aspect_ratio(job->sink);
    encoder->time_base              = av_buffersink_get_time_base(job->sink);
    encoder->color_trc              = first->color_trc;
    encoder->color_primaries        = first->color_primaries;
    encoder->colorspace             = first->colorspace;
    encoder->color_range            = first->color_range;
    encoder->chroma_sample_location = first->chroma_location;
    if (job->output->oformat->flags & AVFMT_GLOBALHEADER)
        encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    TRY(avcodec_open2(encoder, NULL, NULL));

    NEED(stream = avformat_new_stream(job->output, NULL));
    TRY(avcodec_parameters_from_context(stream->codecpar, encoder));
    stream->sample_aspect_ratio = encoder->sample_aspect_ratio;
    TRY(copy_rotation(job->stream, stream));
    TRY(avio_open(&job->output->pb, job->output_path, AVIO_FLAG_WRITE));
    return avformat_write_header(job->output, NULL);
}

/* Each of the next three takes NULL to flush. */
static int encode(Job *job, const AVFrame *frame)
{
    int ret;

    TRY(avcodec_send_frame(job->encoder, frame));
    while ((ret = avcodec_receive_packet(job->encoder, job->packet)) >= 0) {
        av_packet_rescale_ts(job->packet, job->encoder->time_base, job->output->streams[0]->time_base);
        TRY(av_interleaved_write_frame(job->output, job->packet));
    }
    return unless_drained(ret);
}

static int filter(Job *job, AVFrame *frame)
{
    int ret;

    TRY(av_buffersrc_add_frame(job->source, frame));
    while ((ret = av_buffersink_get_frame(job->sink, job->frame)) >= 0) {
        if (!job->encoder)
            TRY(open_output(job, job->frame));
        TRY(encode(job, job->frame));
        av_frame_unref(job->frame);
    }
    return unless_drained(ret);
}

static int decode(Job *job, AVPacket *packet)
{
    int ret;

    TRY(avcodec_send_packet(job->decoder, packet));
    av_packet_unref(job->packet);
    while ((ret = avcodec_receive_frame(job->decoder, job->frame)) >= 0) {
        if (!job->graph)
            TRY(open_graph(job, job->frame));
        job->frame->pts                 = job->frame->best_effort_timestamp;
        job->frame->sample_aspect_ratio = av_guess_sample_aspect_ratio(job->input, job->stream, job->frame);
        TRY(filter(job, job->frame));
    }
    return unless_drained(ret);
}

static int run(Job *job, const char *input_path)
{
    int ret;

    NEED(job->packet = av_packet_alloc());
    NEED(job->frame = av_frame_alloc());
    TRY(open_input(job, input_path));
    while ((ret = av_read_frame(job->input, job->packet)) >= 0) {
        if (job->packet->stream_index == job->stream->index)
            TRY(decode(job, job->packet));
        av_packet_unref(job->packet);
    }
    TRY(unless_drained(ret));
    TRY(decode(job, NULL));
    TRY(job->graph ? filter(job, NULL) : AVERROR_INVALIDDATA);
    TRY(job->encoder ? encode(job, NULL) : AVERROR_INVALIDDATA);
    return av_write_trailer(job->output);
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "Usage: %s INPUT OUTPUT.mkv FILTERS\n", argv[0]);
        return 2;
    }

    Job job       = {.output_path = argv[2], .filters = argv[3]};
    const int ret = run(&job, argv[1]);

    if (ret < 0)
        fprintf(stderr, "%s\n", av_err2str(ret));
    if (job.output)
        avio_closep(&job.output->pb);
    avformat_free_context(job.output);
    avformat_close_input(&job.input);
    avcodec_free_context(&job.encoder);
    avcodec_free_context(&job.decoder);
    avfilter_graph_free(&job.graph);
    av_packet_free(&job.packet);
    av_frame_free(&job.frame);
    return ret < 0;
}
