/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "helpers.h"

#include "inspect/decisions.h"
#include "run/arguments.h"

#define MOST_STREAMS 16

AVStream *add_stream(Media *source, enum AVCodecID codec, int channels)
{
    AVStream *stream = avformat_new_stream(source->file, NULL);

    stream->codecpar->codec_id          = codec;
    stream->codecpar->codec_type        = avcodec_get_type(codec);
    stream->time_base                   = av_make_q(1, 12800);
    source->scan.streams[stream->index] = (StreamScan){25, 0, 1, 1, .last_start = 0.96, .longest_step = 0.04};
    if (channels) {
        stream->codecpar->codec_type  = AVMEDIA_TYPE_AUDIO;
        stream->codecpar->sample_rate = 48000;
        av_channel_layout_default(&stream->codecpar->ch_layout, channels);
    }
    if (codec == AV_CODEC_ID_AAC) {
        /* ISO/IEC 14496-3, 1.6.2.1: AAC LC at 48 kHz, and a standard channel configuration. */
        stream->codecpar->extradata      = av_mallocz(2 + AV_INPUT_BUFFER_PADDING_SIZE);
        stream->codecpar->extradata_size = 2;
        stream->codecpar->extradata[0]   = 0x11;
        stream->codecpar->extradata[1]   = 0x80 | FFMIN(channels, 7) << 3;
    }
    if (codec == AV_CODEC_ID_PCM_S16LE) {
        stream->codecpar->bits_per_coded_sample = 16;
        stream->codecpar->block_align           = 2 * channels;
    }
    return stream;
}

Media hlg_source(int width, int height, enum AVPixelFormat format)
{
    Media source   = {.path = "in", .url = "in", .file = avformat_alloc_context(), .frame = av_frame_alloc()};
    AVFrame *frame = source.frame;

    source.scan                = (Scan){pool_allocate(MOST_STREAMS * sizeof(StreamScan)), .length = 1, .is_steady = 1};
    source.video               = add_stream(&source, AV_CODEC_ID_HEVC, 0);
    source.video->r_frame_rate = source.video->avg_frame_rate = av_make_q(25, 1);

    frame->format          = format;
    frame->width           = width;
    frame->height          = height;
    frame->color_trc       = AVCOL_TRC_ARIB_STD_B67;
    frame->color_primaries = AVCOL_PRI_BT2020;
    frame->colorspace      = AVCOL_SPC_BT2020_NCL;
    frame->color_range     = AVCOL_RANGE_MPEG;
    ck_assert_int_eq(av_frame_get_buffer(frame, 0), 0);
    memset(frame->buf[0]->data, 1, frame->buf[0]->size);
    return source;
}

Planned planned(const Media *source, const char *arguments)
{
    Planned result = {.notes = ""};
    Destination destination;
    Decisions decisions;
    Request request;
    Job job;

    if ((result.refusal = job_read(&job, words_split(text("in %s", arguments), " "))) ||
        (result.refusal = job_settle(&job, &request, &destination)) ||
        (result.refusal = decisions_make(&decisions, &request, source, NULL)))
        return result;
    result.plan = plan_conversion(&request, source, &decisions);
    if ((result.refusal = result.plan.refusal))
        return result;
    result.notes   = words_joined(result.plan.notes, "\n");
    result.command = text(
        " %s ", words_joined(arguments_for_conversion((Arguments){&result.plan, &request, .source = source}), " "));
    return result;
}

Planned accepted(const Media *source, const char *arguments)
{
    const Planned result = planned(source, arguments);

    ck_assert_msg(!result.refusal, "'%s' is refused: %s", arguments, result.refusal);
    return result;
}

void assert_has(const char *found, const char *texts)
{
    const Words wanted = words_split(texts, "|");

    ck_assert_ptr_nonnull(found);
    for (int i = 0; i < wanted.count; i++) {
        const int must_lack = wanted.word[i][0] == '!';
        const int lacks     = !strstr(found, wanted.word[i] + must_lack);

        ck_assert_msg(lacks == must_lack, "'%s' fails in: %s", wanted.word[i], found);
    }
}

int has_encoders(void)
{
    const Words names = words_split("libx264 libx265 libvpx-vp9 libopus libaom-av1 libwebp", " ");

    for (int i = 0; i < names.count; i++)
        if (!avcodec_find_encoder_by_name(names.word[i]))
            return 0;
    return 1;
}
