/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sampler.h"

#include <libavutil/intreadwrite.h>

/* Of key frames whose headers suggest a change. Each is decoded, to make sure. */
#define MOST_SUSPECTS 16

/* One audio packet in so many is decoded, which is three each second. */
#define AUDIO_STEP 16

/* A fraction of the shape. Sizes are rounded, so the rungs of a ladder differ a little. */
#define SHAPE_TOLERANCE 0.02

typedef struct Header {
    int width, height, is_interlaced;
} Header;

typedef struct AudioFormat {
    uint64_t speakers; /* 0 if they are not stated */
    int channels, sample_rate;
} AudioFormat;

typedef struct AudioSampler {
    AVCodecContext *decoder;
    int64_t packets;
    AudioFormat last, settled; /* of the last frame that was decoded, and the last that is sure */
} AudioSampler;

struct Sampler {
    Media *media;
    HeaderParser parser;
    Header last;
    int key_frames, suspects;
    double next_look; /* in seconds; it doubles, so a film costs a dozen frames */
    AudioSampler *audio;
    AVFrame *frame;
};

Sampler *sampler_open(Media *media)
{
    Sampler *s = pool_allocate(sizeof(*s));

    *s = (Sampler){.media     = media,
                   .parser    = header_parser_open(media->video),
                   .next_look = 1,
                   .audio     = pool_allocate(media->file->nb_streams * sizeof(AudioSampler)),
                   .frame     = must_have(av_frame_alloc())};
    return s;
}

void sampler_close(Sampler *s)
{
    if (!s)
        return;
    for (unsigned i = 0; i < s->media->file->nb_streams; i++)
        avcodec_free_context(&s->audio[i].decoder);
    header_parser_close(&s->parser);
    av_frame_free(&s->frame);
}

static void compare_with_first(Sampler *s, const AVFrame *frame)
{
    const Picture first = picture_of_frame(s->media->frame), later = picture_of_frame(frame);
    Variation *variation = &s->media->scan.variation;

    variation->changes_shape |= fabs(picture_shape(&later) / picture_shape(&first) - 1) > SHAPE_TOLERANCE;
    if (!first.fields && later.fields)
        variation->later_fields = later.fields;
    for (int i = 0; i < frame->nb_side_data; i++)
        if (!words_have(variation->side_data, av_frame_side_data_name(frame->side_data[i]->type)))
            ADD(&variation->side_data, av_frame_side_data_name(frame->side_data[i]->type));
}

static void decode_key_frame(Sampler *s, const AVPacket *packet)
{
    AVCodecContext *decoder = decoder_open(s->media->video, 1);

    if (decoder && avcodec_send_packet(decoder, packet) >= 0 && avcodec_send_packet(decoder, NULL) >= 0 &&
        avcodec_receive_frame(decoder, s->frame) >= 0)
        compare_with_first(s, s->frame);
    av_frame_unref(s->frame);
    avcodec_free_context(&decoder);
}

/* H.265 7.3.1.2: each unit names its layer. A second view, or alpha, is in a layer that is not 0. */
static int has_layers(const AVCodecParameters *video, const AVPacket *packet)
{
    NalReader units = nal_reader(video, packet);

    for (NalUnit unit; nal_next(&units, &unit);)
        if (unit.type < NAL_FIRST_OTHER && unit.layer)
            return 1;
    return 0;
}

/* FFmpeg's decoder weaves the fields of H.264, but gives those of HEVC one by one. */
static void look_at_first_hevc(Sampler *s, const AVPacket *packet, const AVCodecParserContext *found)
{
    Variation *variation = &s->media->scan.variation;

    variation->has_layers = has_layers(s->media->video->codecpar, packet);
    if (found && found->picture_structure == AV_PICTURE_STRUCTURE_TOP_FIELD)
        variation->separate_fields = FIELDS_TOP_FIRST;
    if (found && found->picture_structure == AV_PICTURE_STRUCTURE_BOTTOM_FIELD)
        variation->separate_fields = FIELDS_BOTTOM_FIRST;
}

static void take_key_frame(Sampler *s, const AVPacket *packet, double seconds)
{
    const AVCodecParserContext *found = header_parser_read(&s->parser, packet);
    const Header header =
        found ? (Header){found->width, found->height, found->field_order > AV_FIELD_PROGRESSIVE} : (Header){0};

    const int is_suspect = memcmp(&header, &s->last, sizeof(header)) != 0 && s->suspects++ < MOST_SUSPECTS;
    const int is_due     = seconds - s->media->scan.video_start >= s->next_look;
    if (!s->key_frames && s->media->video->codecpar->codec_id == AV_CODEC_ID_HEVC)
        look_at_first_hevc(s, packet, found);
    if (s->key_frames++ && (is_suspect || is_due))
        decode_key_frame(s, packet);
    if (is_due)
        s->next_look = 2 * (seconds - s->media->scan.video_start);
    s->last = header;
}

static int is_same_format(AudioFormat a, AudioFormat b)
{
    return a.speakers == b.speakers && a.channels == b.channels && a.sample_rate == b.sample_rate;
}

static void take_audio_frame(AudioSampler *audio, StreamScan *found, const AVFrame *frame)
{
    const int channels = frame->ch_layout.nb_channels, known = found->widest_layout.nb_channels;
    const AudioFormat format = {frame->ch_layout.order == AV_CHANNEL_ORDER_NATIVE ? frame->ch_layout.u.mask : 0,
                                channels, frame->sample_rate};
    /* Damage can make one frame look like any format, so a new one must be seen twice. */
    const int is_sure = !known || is_same_format(format, audio->last);

    audio->last = format;
    if (!is_sure)
        return;
    found->changes_format |= known && !is_same_format(format, audio->settled);
    audio->settled = format;
    if (channels > known && format.speakers)
        found->widest_layout = frame->ch_layout;
    else if (channels > known)
        found->widest_layout = (AVChannelLayout){AV_CHANNEL_ORDER_UNSPEC, .nb_channels = channels};
}

int has_adts_header(const AVPacket *packet)
{
    return packet->size > 4 && AV_RB16(packet->data) >> 4 == 0xfff;
}

static void take_audio(Sampler *s, const AVStream *stream, const AVPacket *packet)
{
    AudioSampler *audio = &s->audio[stream->index];
    StreamScan *found   = &s->media->scan.streams[stream->index];

    if (audio->packets++ % AUDIO_STEP > 1)
        return;
    /* ISO/IEC 14496-3, 1.A.2.2: the header of each ADTS frame has three bits of channel configuration. */
    if (stream->codecpar->codec_id == AV_CODEC_ID_AAC && has_adts_header(packet))
        found->has_own_layout |= !(AV_RB16(packet->data + 2) >> 6 & 7);
    if (audio->packets == 1)
        audio->decoder = decoder_open(stream, 1);
    if (audio->decoder && avcodec_send_packet(audio->decoder, packet) >= 0)
        while (avcodec_receive_frame(audio->decoder, s->frame) >= 0)
            take_audio_frame(audio, found, s->frame);
    av_frame_unref(s->frame);
}

void sampler_take(Sampler *s, const AVPacket *packet, double seconds)
{
    const AVStream *stream = s->media->file->streams[packet->stream_index];

    if (stream == s->media->video && packet->flags & AV_PKT_FLAG_KEY && s->media->frame)
        take_key_frame(s, packet, seconds);
    if (stream_kind(stream) == 'a' && source_has(s->media->file, SOURCE_RECORDING) &&
        !(packet->flags & AV_PKT_FLAG_CORRUPT))
        take_audio(s, stream, packet);
}
