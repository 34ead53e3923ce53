/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "subtitles.h"

#include "base/system.h"

#define MILLISECONDS ((AVRational){1, 1000})

/* Subtitles that are shown together. Any more make the earliest end early. */
#define MOST_SHOWN 64

/* The fields before the text in FFmpeg's form of an ASS event. */
#define ASS_FIELDS 8

typedef struct Cue {
    int64_t end; /* in milliseconds */
    char *event;
} Cue;

typedef struct Writer {
    AVCodecContext *encoder;
    AVFormatContext *file;
    Cue shown[MOST_SHOWN];
    int count;
    int64_t now; /* all before this has been written */
    int error;
} Writer;

static const char *text_of(const char *event)
{
    for (int i = 0; i < ASS_FIELDS && strchr(event, ','); i++)
        event = strchr(event, ',') + 1;
    return event;
}

static void write_sample(Writer *w, int64_t end)
{
    const size_t mark = pool_mark();
    AVPacket *packet  = must_have(av_packet_alloc());
    Words lines       = {0};

    for (int i = 0; i < w->count; i++)
        ADD(&lines, i ? text_of(w->shown[i].event) : w->shown[i].event);

    AVSubtitleRect rectangle = {.type = SUBTITLE_ASS, .ass = text("%s", words_joined(lines, "{\\r}\\N"))};
    const AVSubtitle sample  = {.num_rects = 1, .rects = &(AVSubtitleRect *){&rectangle}};
    int ret                  = av_new_packet(packet, 1 << 16);
    if (ret >= 0 && (ret = avcodec_encode_subtitle(w->encoder, packet->data, packet->size, &sample)) > 0) {
        packet->size = ret;
        packet->pts = packet->dts = w->now;
        packet->duration          = end - w->now;
        av_packet_rescale_ts(packet, MILLISECONDS, w->file->streams[0]->time_base);
        ret = av_write_frame(w->file, packet);
    }
    w->error = FFMIN(w->error, ret);
    av_packet_free(&packet);
    pool_release(mark);
}

static void remove_cue(Writer *w, int index)
{
    av_free(w->shown[index].event);
    memmove(w->shown + index, w->shown + index + 1, (--w->count - index) * sizeof(Cue));
}

static void write_until(Writer *w, int64_t time)
{
    while (w->count && w->now < time) {
        int64_t end = time;

        for (int i = 0; i < w->count; i++)
            end = FFMIN(end, w->shown[i].end);
        write_sample(w, end);
        w->now = end;
        for (int i = w->count - 1; i >= 0; i--)
            if (w->shown[i].end <= end)
                remove_cue(w, i);
    }
    w->now = FFMAX(w->now, time);
}

static void take_packet(Writer *w, AVCodecContext *decoder, AVPacket *packet, int64_t zero)
{
    const int64_t start = av_rescale_q(packet->pts, decoder->pkt_timebase, MILLISECONDS) - zero;
    const int64_t end   = start + av_rescale_q(packet->duration, decoder->pkt_timebase, MILLISECONDS);
    AVSubtitle subtitle;
    int is_decoded = 0;

    if (avcodec_decode_subtitle2(decoder, &subtitle, &is_decoded, packet) < 0 || !is_decoded)
        return;
    write_until(w, start);
    for (unsigned i = 0; i < subtitle.num_rects && end > w->now; i++) {
        if (w->count == MOST_SHOWN)
            remove_cue(w, 0);
        if (subtitle.rects[i]->ass)
            w->shown[w->count++] = (Cue){end, must_have(av_strdup(subtitle.rects[i]->ass))};
    }
    avsubtitle_free(&subtitle);
}

static int open_writer(Writer *w, const AVCodecContext *decoder, const char *path)
{
    int ret;

    w->encoder                       = must_have(avcodec_alloc_context3(avcodec_find_encoder(AV_CODEC_ID_MOV_TEXT)));
    w->encoder->time_base            = MILLISECONDS;
    w->encoder->subtitle_header      = (uint8_t *)av_strdup((const char *)decoder->subtitle_header);
    w->encoder->subtitle_header_size = decoder->subtitle_header_size;
    if ((ret = avcodec_open2(w->encoder, NULL, NULL)) < 0 ||
        (ret = avformat_alloc_output_context2(&w->file, NULL, "mp4", NULL)) < 0)
        return ret;

    AVStream *stream  = must_have(avformat_new_stream(w->file, NULL));
    stream->time_base = MILLISECONDS;
    if ((ret = avcodec_parameters_from_context(stream->codecpar, w->encoder)) < 0 ||
        (ret = avio_open(&w->file->pb, text("file:%s", path), AVIO_FLAG_WRITE)) < 0)
        return ret;
    return avformat_write_header(w->file, NULL);
}

static int copy_subtitles(Writer *w, const Media *source, AVFormatContext *file, AVCodecContext *decoder, int stream)
{
    AVPacket *packet = must_have(av_packet_alloc());

    for (unsigned i = 0; i < file->nb_streams; i++)
        file->streams[i]->discard = (int)i == stream ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
    for (; !system_is_stopping() && av_read_frame(file, packet) >= 0; av_packet_unref(packet)) {
        if (packet->stream_index != stream || packet->pts == AV_NOPTS_VALUE)
            continue;
        stream_restore_duration(file->streams[stream], packet);
        take_packet(w, decoder, packet, llrint(1000 * media_start(source)));
    }
    av_packet_free(&packet);
    write_until(w, INT64_MAX);
    return w->error < 0 ? w->error : av_write_trailer(w->file);
}

const char *subtitles_prepare(const Media *source, const AVStream *stream, const char *path)
{
    AVFormatContext *file   = media_reopen(source);
    AVCodecContext *decoder = decoder_open(stream, 1);
    Writer writer           = {0};
    int ret                 = file && decoder ? open_writer(&writer, decoder, path) : AVERROR_INVALIDDATA;

    if (ret >= 0)
        ret = copy_subtitles(&writer, source, file, decoder, stream->index);
    if (writer.file && avio_closep(&writer.file->pb) < 0 && ret >= 0)
        ret = AVERROR(EIO);
    avformat_free_context(writer.file);
    avcodec_free_context(&writer.encoder);
    avcodec_free_context(&decoder);
    avformat_close_input(&file);
    return ret < 0 ? text("cannot prepare the subtitles of %s: %s", stream_described(stream), error_text(ret)) : NULL;
}
