/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decoding the frames of one of a file's streams, or only their headers. */
#include "base/system.h"
#include "media.h"

AVCodecContext *decoder_open(const AVStream *stream, int threads)
{
    const AVCodec *codec    = avcodec_find_decoder(stream->codecpar->codec_id);
    AVCodecContext *decoder = codec ? must_have(avcodec_alloc_context3(codec)) : NULL;

    if (!decoder)
        return NULL;
    decoder->pkt_timebase = stream->time_base;
    decoder->thread_count = threads;

    const int ret = avcodec_parameters_to_context(decoder, stream->codecpar);
    /* A DPX decoder that has been told the rate can pass over the header's time code. */
    if (codec->id == AV_CODEC_ID_DPX)
        decoder->framerate = av_make_q(0, 1);
    if (ret < 0 || avcodec_open2(decoder, codec, NULL) < 0)
        avcodec_free_context(&decoder);
    return decoder;
}

int decoder_next_frame(AVCodecContext *decoder, AVFormatContext *file, int stream, int64_t *packets, AVFrame *frame)
{
    AVPacket *packet = must_have(av_packet_alloc());
    int ret;

    /* The count goes on below zero, which bounds a decoder that fails again and again as it drains. */
    while ((ret = avcodec_receive_frame(decoder, frame)) < 0 && ret != AVERROR_EOF && *packets > -64 &&
           !system_is_stopping()) {
        if (*packets <= 0 || (ret == AVERROR(EAGAIN) && av_read_frame(file, packet) < 0)) {
            *packets = FFMIN(*packets, 0) - 1;
            avcodec_send_packet(decoder, NULL);
        } else if (packet->size && packet->stream_index == stream) {
            --*packets;
            avcodec_send_packet(decoder, packet);
        } else if (ret != AVERROR(EAGAIN)) {
            --*packets;
        }
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
    return ret >= 0;
}

HeaderParser header_parser_open(const AVStream *stream)
{
    const HeaderParser parser = {av_parser_init(stream->codecpar->codec_id), must_have(avcodec_alloc_context3(NULL))};

    avcodec_parameters_to_context(parser.context, stream->codecpar);
    if (parser.found)
        parser.found->flags |= PARSER_FLAG_COMPLETE_FRAMES;
    return parser;
}

void header_parser_close(HeaderParser *parser)
{
    av_parser_close(parser->found);
    parser->found = NULL;
    avcodec_free_context(&parser->context);
}

const AVCodecParserContext *header_parser_read(HeaderParser *parser, const AVPacket *packet)
{
    uint8_t *data;
    int size;

    if (parser->found)
        av_parser_parse2(parser->found, parser->context, &data, &size, packet->data, packet->size, packet->pts,
                         packet->dts, -1);
    return parser->found;
}
