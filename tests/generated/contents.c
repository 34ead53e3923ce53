/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "contents.h"

#include <libavutil/display.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/parseutils.h>

#include "base/av.h"

#define MOST_STREAMS 48

/* Such a stream holds the time code or the chapters, and its other tags are the muxer's own. */
#define DATA_STREAM (-2)

/* The tones are 60 Hz, which an LFE channel can hold, and then 400 Hz, 500 Hz and so on. A block has whole cycles. */
#define TONES             25
#define BLOCKS_PER_SECOND 20

typedef struct Listener {
    Channel *channel;
    double real[TONES], imaginary[TONES];
    int samples;
} Listener;

typedef struct Reader {
    Contents *contents;
    AVFormatContext *file;
    AVCodecContext *decoders[MOST_STREAMS];
    AVStream *video;
    AVCodecParameters stated;             /* by the container, before a decoder has had its say */
    Listener (*listeners)[MOST_CHANNELS]; /* for each stream */
    double zero, sound_ends[MOST_STREAMS];
    double latest[MOST_STREAMS]; /* the time of each stream's latest packet */
} Reader;

static int logged_errors;

static void count_error(av_unused void *context, int level, av_unused const char *format, av_unused va_list arguments)
{
    logged_errors += (level & 0xff) <= AV_LOG_ERROR;
}

static void add_item(Contents *c, int stream, const char *value, const char *names)
{
    for (int i = 0; i < c->item_count; i++)
        if (!strcmp(c->items[i].value, value))
            return;
    if (c->item_count == MOST_ITEMS)
        return;
    c->items[c->item_count].stream = stream;
    av_strlcpy(c->items[c->item_count].value, value, sizeof(c->items->value));
    av_strlcpy(c->items[c->item_count++].names, names, sizeof(c->items->names));
}

/* Containers write the ends of dates and places in their own ways, so only the starts are compared. */
static void add_tags(Contents *c, int stream, const AVDictionary *tags)
{
    const AVDictionaryEntry *tag = NULL;

    while ((tag = av_dict_get(tags, "", tag, AV_DICT_IGNORE_SUFFIX))) {
        if (av_match_name(tag->key, "timecode") && !c->time_code[0])
            av_strlcpy(c->time_code, tag->value, sizeof(c->time_code));
        if (stream != DATA_STREAM &&
            (av_match_name(tag->key, "title,comment,location,language,filename,service_name,name") ||
             av_stristr(tag->key, "quicktime") || (stream < 0 && av_match_name(tag->key, "creation_time"))) &&
            !av_match_name(tag->value, "und,Service01,Service02") && !av_strstart(tag->value, "1970", NULL))
            add_item(c, stream, text("tag %.7s", tag->value), tag->key);
    }
}

static void add_side_data(Contents *c, const char *name)
{
    static const char *const kinds[][2] = {
        {"Closed Captions", "captions"}, {"Active format", "AFD"}, {"Stereo 3D", "stereo 3D"},
        {"Spherical", "spherical"},      {"HDR10+", "HDR10+"},     {"Dolby Vision", "Dolby Vision"},
    };

    for (size_t i = 0; name && i < FF_ARRAY_ELEMS(kinds); i++)
        if (av_stristr(name, kinds[i][0]))
            add_item(c, -1, kinds[i][1], kinds[i][1]);
}

static int is_chosen(const AVFormatContext *file, int stream, int programme)
{
    const AVProgram *found = av_find_program_from_stream((AVFormatContext *)file, NULL, stream);

    return !programme || (found && found->program_num == programme);
}

static void open_stream(Reader *r, AVStream *stream)
{
    const enum AVMediaType type = stream->codecpar->codec_type;
    const int is_main = type == AVMEDIA_TYPE_VIDEO && !r->video && !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
    const AVCodec *codec = avcodec_find_decoder(stream->codecpar->codec_id);
    const AVPacketSideData *side_data;

    /* MP4 does not tell MPEG audio's layers apart. */
    if (!codec && stream->codecpar->codec_id == AV_CODEC_ID_MP3) {
        stream->codecpar->codec_id = AV_CODEC_ID_MP2;
        codec                      = avcodec_find_decoder(AV_CODEC_ID_MP2);
    }
    add_tags(r->contents, type == AVMEDIA_TYPE_DATA ? DATA_STREAM : stream->index, stream->metadata);
    if (stream->disposition & AV_DISPOSITION_FORCED)
        add_item(r->contents, stream->index, "forced", "forced");
    if (type == AVMEDIA_TYPE_VIDEO && !is_main)
        add_item(r->contents, stream->index, "another picture", "cover art");
    for (int i = 0, count = is_main ? stream_side_data_list(stream, &side_data) : 0; i < count; i++)
        add_side_data(r->contents, av_packet_side_data_name(side_data[i].type));
    r->video = is_main ? stream : r->video;
    if (!codec || !(is_main || type == AVMEDIA_TYPE_AUDIO || type == AVMEDIA_TYPE_SUBTITLE))
        return;

    AVCodecContext **decoder = &r->decoders[stream->index];
    *decoder                 = must_have(avcodec_alloc_context3(codec));
    (*decoder)->pkt_timebase = stream->time_base;
    if (avcodec_parameters_to_context(*decoder, stream->codecpar) < 0 || avcodec_open2(*decoder, codec, NULL) < 0)
        avcodec_free_context(decoder);
    if (stream->start_time != AV_NOPTS_VALUE && type != AVMEDIA_TYPE_SUBTITLE)
        r->zero = fmin(r->zero, (double)stream->start_time * av_q2d(stream->time_base));
}

static void describe_video(Reader *r, const AVFrame *frame)
{
    const AVPixFmtDescriptor *about     = av_pix_fmt_desc_get(frame->format);
    const AVContentLightMetadata *level = frame_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(*level));
    const enum AVFieldOrder order       = r->video->codecpar->field_order;
    const int hides_levels              = !READS_H264_LEVELS && r->video->codecpar->codec_id == AV_CODEC_ID_H264;
    Contents *c                         = r->contents;

    level            = level ? level : stream_side_data(r->video, AV_PKT_DATA_CONTENT_LIGHT_LEVEL, sizeof(*level));
    c->width         = frame->width;
    c->height        = frame->height;
    c->depth         = about->comp[0].depth;
    c->is_420        = about->log2_chroma_h;
    c->is_interlaced = IS_INTERLACED(frame) || order > AV_FIELD_PROGRESSIVE;
    c->is_top_first  = IS_INTERLACED(frame) ? IS_TOP_FIELD_FIRST(frame) : order == AV_FIELD_TT || order == AV_FIELD_TB;
    c->transfer      = frame->color_trc;
    c->max_cll       = level ? (int)level->MaxCLL : hides_levels ? -1 : 0;
    c->tick          = av_q2d(r->video->time_base);
    c->rate          = av_q2d(av_guess_frame_rate(r->file, r->video, NULL));
}

static void watch(Reader *r, AVFrame *frame)
{
    const int32_t *matrix           = frame_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, 36);
    const AVCodecParameters *stated = &r->stated;
    Contents *c                     = r->contents;

    matrix                     = matrix ? matrix : stream_side_data(r->video, AV_PKT_DATA_DISPLAYMATRIX, 36);
    frame->sample_aspect_ratio = av_guess_sample_aspect_ratio(r->file, r->video, frame);
    frame->color_primaries =
        stated->color_primaries != AVCOL_PRI_UNSPECIFIED ? stated->color_primaries : frame->color_primaries;
    frame->color_trc  = stated->color_trc != AVCOL_TRC_UNSPECIFIED ? stated->color_trc : frame->color_trc;
    frame->colorspace = stated->color_space != AVCOL_SPC_UNSPECIFIED ? stated->color_space : frame->colorspace;
    if (!c->frame_count)
        describe_video(r, frame);
    for (int i = 0; i < frame->nb_side_data; i++)
        add_side_data(c, av_frame_side_data_name(frame->side_data[i]->type));
    c->errors += frame->decode_error_flags || frame->flags & AV_FRAME_FLAG_CORRUPT;
    if (c->frame_count == MOST_FRAMES)
        return;

    Shown *shown = &c->frames[c->frame_count++];
    *shown       = pattern_read(frame, matrix && fabs(av_display_rotation_get(matrix) + 90) < 1);
    shown->time  = frame->best_effort_timestamp != AV_NOPTS_VALUE
                       ? (double)frame->best_effort_timestamp * av_q2d(r->video->time_base) - r->zero
                   : c->frame_count > 1 ? shown[-1].time + 1 / c->rate
                                        : 0;
}

static double sample_of(const AVFrame *frame, int channel, int index)
{
    const int is_planar = av_sample_fmt_is_planar(frame->format);
    const void *plane   = frame->extended_data[is_planar ? channel : 0];
    const int at        = is_planar ? index : index * frame->ch_layout.nb_channels + channel;

    switch (av_get_packed_sample_fmt(frame->format)) {
    case AV_SAMPLE_FMT_S16:
        return ((const int16_t *)plane)[at] / 0x1p15;
    case AV_SAMPLE_FMT_S32:
        return ((const int32_t *)plane)[at] / 0x1p31;
    case AV_SAMPLE_FMT_FLT:
        return ((const float *)plane)[at];
    default:
        return 0;
    }
}

static void hear(Listener *l, double sample, double time, int rate)
{
    if (fabs(sample) > 0.12) {
        l->channel->onset  = fmin(l->channel->onset, time);
        l->channel->offset = time;
    }
    /* The tones are low, so every fourth sample is enough. */
    for (int k = 0; k < TONES && l->samples % 4 == 0 && fabs(sample) > 1e-4; k++) {
        const double angle = 2 * M_PI * (k ? 300 + 100 * k : 60) * l->samples / rate;

        l->real[k] += sample * cos(angle);
        l->imaginary[k] += sample * sin(angle);
    }
    if (++l->samples < rate / BLOCKS_PER_SECOND)
        return;
    for (int k = 0; k < TONES; k++)
        l->channel->tones |= (uint32_t)(8 * hypot(l->real[k], l->imaginary[k]) / l->samples > 0.08) << k;
    *l = (Listener){.channel = l->channel};
}

static void listen_to(Reader *r, const AVStream *stream, const AVFrame *frame)
{
    const double start = frame->best_effort_timestamp == AV_NOPTS_VALUE
                             ? r->sound_ends[stream->index]
                             : (double)frame->best_effort_timestamp * av_q2d(stream->time_base) - r->zero;
    Contents *c        = r->contents;

    r->sound_ends[stream->index] = start + (double)frame->nb_samples / frame->sample_rate;
    for (int k = 0; k < FFMIN(frame->ch_layout.nb_channels, MOST_CHANNELS); k++) {
        Listener *listener = &r->listeners[stream->index][k];

        if (!listener->channel && c->channel_count < MOST_CHANNELS) {
            listener->channel = &c->channels[c->channel_count++];
            *listener->channel =
                (Channel){stream->index, k,
                          k && av_channel_layout_channel_from_index(&frame->ch_layout, k) == AV_CHAN_LOW_FREQUENCY,
                          .onset = INFINITY};
        }
        for (int i = 0; listener->channel && i < frame->nb_samples; i++)
            hear(listener, sample_of(frame, k, i), start + (double)i / frame->sample_rate, frame->sample_rate);
    }
}

static void read_cue(Reader *r, const AVStream *stream, AVPacket *packet)
{
    const double start = (double)packet->pts * av_q2d(stream->time_base) - r->zero;
    Contents *c        = r->contents;
    AVSubtitle subtitle;
    int is_decoded = 0;

    /* In an MP4 of fragments, a sample may come without its duration. It lasts until the next. */
    if (c->cue_count && c->cues[c->cue_count - 1].end == c->cues[c->cue_count - 1].start &&
        stream->codecpar->codec_id == AV_CODEC_ID_MOV_TEXT && c->cues[c->cue_count - 1].stream == stream->index)
        c->cues[c->cue_count - 1].end = start;
    if (avcodec_decode_subtitle2(r->decoders[stream->index], &subtitle, &is_decoded, packet) < 0 || !is_decoded)
        return;
    if (subtitle.num_rects && subtitle.rects[0]->ass && strstr(subtitle.rects[0]->ass, "Cue") &&
        c->cue_count < MOST_ITEMS) {
        Cue *cue = &c->cues[c->cue_count++];

        *cue = (Cue){stream->index, start, .end = start + (double)packet->duration * av_q2d(stream->time_base)};
        av_strlcpy(cue->words, strstr(subtitle.rects[0]->ass, "Cue"), sizeof(cue->words));
    }
    avsubtitle_free(&subtitle);
}

/* A packet of NULL drains the decoder. */
static void decode(Reader *r, const AVStream *stream, AVPacket *packet)
{
    AVCodecContext *decoder = r->decoders[stream->index];

    if (decoder && packet && decoder->codec_type == AVMEDIA_TYPE_SUBTITLE)
        read_cue(r, stream, packet);
    if (!decoder || decoder->codec_type == AVMEDIA_TYPE_SUBTITLE)
        return;
    if (packet && stream == r->video && packet->pts != AV_NOPTS_VALUE)
        r->contents->end =
            fmax(r->contents->end, (double)(packet->pts + packet->duration) * av_q2d(stream->time_base) - r->zero);

    AVFrame *frame = must_have(av_frame_alloc());
    r->contents->errors += avcodec_send_packet(decoder, packet) < 0 || (packet && packet->flags & AV_PKT_FLAG_CORRUPT);
    while (avcodec_receive_frame(decoder, frame) >= 0) {
        if (stream == r->video)
            watch(r, frame);
        else
            listen_to(r, stream, frame);
    }
    av_frame_free(&frame);
}

static int by_stream(const void *a, const void *b)
{
    const Channel *first = a, *second = b;

    return first->stream != second->stream ? first->stream - second->stream : first->place - second->place;
}

/* FFmpeg 5.1's DASH demuxer ends with the first of its streams to end, unless that one is then discarded. */
static int next_packet(Reader *r, AVPacket *packet)
{
    while (av_read_frame(r->file, packet) < 0) {
        AVStream *ended = NULL;

        for (unsigned i = 0; i < FFMIN(r->file->nb_streams, MOST_STREAMS); i++)
            if (r->file->streams[i]->discard != AVDISCARD_ALL && (!ended || r->latest[i] < r->latest[ended->index]))
                ended = r->file->streams[i];
        if (!ended || strcmp(r->file->iformat->name, "dash") != 0)
            return 0;
        ended->discard = AVDISCARD_ALL;
    }
    if (packet->stream_index < MOST_STREAMS)
        r->latest[packet->stream_index] =
            (double)packet->pts * av_q2d(r->file->streams[packet->stream_index]->time_base);
    return 1;
}

static void read_packets(Reader *r, int most_frames)
{
    const unsigned streams = FFMIN(r->file->nb_streams, MOST_STREAMS);
    AVPacket *packet       = must_have(av_packet_alloc());
    Contents *c            = r->contents;

    for (; c->frame_count < most_frames && next_packet(r, packet); av_packet_unref(packet))
        if ((unsigned)packet->stream_index < streams)
            decode(r, r->file->streams[packet->stream_index], packet);
    for (unsigned i = 0; i < streams; i++) {
        decode(r, r->file->streams[i], NULL);
        avcodec_free_context(&r->decoders[i]);
    }
    av_packet_free(&packet);
    qsort(c->channels, c->channel_count, sizeof(Channel), by_stream);
    c->frame_count = FFMIN(c->frame_count, most_frames);
}

/* A player holds the last frame until the end that the header states, but FFmpeg's packets may stop sooner. */
static double stated_end(const Reader *r)
{
    const char *tag = tag_in(r->video->metadata, "DURATION");
    int64_t microseconds;

    if (tag && av_parse_time(&microseconds, tag, 1) >= 0)
        return (double)microseconds / AV_TIME_BASE - r->zero;
    if (av_match_name("mp4", r->file->iformat->name) && r->video->duration > 0)
        return (double)(r->video->start_time + r->video->duration) * av_q2d(r->video->time_base) - r->zero;
    return 0;
}

void contents_read(Contents *c, const char *path, int programme, int most_frames)
{
    Reader r = {c, .listeners = pool_allocate(MOST_STREAMS * sizeof(*r.listeners)), .zero = INFINITY};

    av_log_set_callback(count_error);
    if (avformat_open_input(&r.file, path, NULL, NULL) < 0)
        return;

    r.stated = (AVCodecParameters){.color_primaries = AVCOL_PRI_UNSPECIFIED,
                                   .color_trc       = AVCOL_TRC_UNSPECIFIED,
                                   .color_space     = AVCOL_SPC_UNSPECIFIED};
    if (r.file->nb_streams && r.file->streams[0]->codecpar->codec_type == AVMEDIA_TYPE_VIDEO)
        r.stated = *r.file->streams[0]->codecpar;
    logged_errors = 0;
    avformat_find_stream_info(r.file, NULL);
    for (int i = 0; i < FFMIN((int)r.file->nb_streams, MOST_STREAMS); i++)
        if (is_chosen(r.file, i, programme))
            open_stream(&r, r.file->streams[i]);
    r.zero = isinf(r.zero) ? 0 : r.zero;
    add_tags(c, -1, r.file->metadata);
    for (unsigned i = 0; i < r.file->nb_chapters; i++)
        add_item(c, -1, text("chapter %s", tag_in(r.file->chapters[i]->metadata, "title")), "chapters");
    read_packets(&r, most_frames);
    c->end = r.video ? fmax(c->end, stated_end(&r)) : c->end;
    c->errors += logged_errors;
    avformat_close_input(&r.file);
}
