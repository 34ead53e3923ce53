/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "helpers.h"

#include "common/destination.h"

AVStream *add_stream(Media *source, enum AVCodecID codec, int channels)
{
    AVStream *stream = avformat_new_stream(source->file, NULL);

    stream->codecpar->codec_id   = codec;
    stream->codecpar->codec_type = avcodec_get_type(codec);
    stream->time_base            = av_make_q(1, 12800);
    if (channels) {
        stream->codecpar->codec_type  = AVMEDIA_TYPE_AUDIO;
        stream->codecpar->sample_rate = 48000;
        av_channel_layout_default(&stream->codecpar->ch_layout, channels);
    }
    if (codec == AV_CODEC_ID_PCM_S16LE) {
        stream->codecpar->bits_per_coded_sample = 16;
        stream->codecpar->block_align           = 2 * channels;
    }
    return stream;
}

Media hlg_source(void)
{
    Media source = {
        .path = "in", .url = "in", .file = avformat_alloc_context(), .frame = av_frame_alloc(), .is_steady = 1};
    AVFrame *frame = source.frame;

    source.video               = add_stream(&source, AV_CODEC_ID_HEVC, 0);
    source.video->r_frame_rate = source.video->avg_frame_rate = av_make_q(25, 1);
    source.tally                                              = pool_allocate(16 * sizeof(Tally));
    source.tally[0]                                           = (Tally){25, 0, 1, 1};
    source.length                                             = 1;

    frame->format          = AV_PIX_FMT_YUV420P10;
    frame->width           = 1920;
    frame->height          = 1080;
    frame->color_trc       = AVCOL_TRC_ARIB_STD_B67;
    frame->color_primaries = AVCOL_PRI_BT2020;
    frame->colorspace      = AVCOL_SPC_BT2020_NCL;
    frame->color_range     = AVCOL_RANGE_MPEG;
    return source;
}

/* What the filter would give. PQ is labelled as a BT.2020 display of 1000 cd/m². */
static Preview preview_of(const char *target)
{
    const AVMasteringDisplayMetadata display = {
        {{{708, 1000}, {292, 1000}}, {{170, 1000}, {797, 1000}}, {{131, 1000}, {46, 1000}}},
        {{3127, 10000}, {3290, 10000}},
        {1, 200},
        {1000, 1},
        1,
        1};
    const Colour sdr = {.primaries = AVCOL_PRI_BT709,
                        .transfer  = AVCOL_TRC_BT709,
                        .matrix    = AVCOL_SPC_BT709,
                        .range     = AVCOL_RANGE_MPEG};
    const Colour hlg = {.primaries = AVCOL_PRI_BT2020,
                        .transfer  = AVCOL_TRC_ARIB_STD_B67,
                        .matrix    = AVCOL_SPC_BT2020_NCL,
                        .range     = AVCOL_RANGE_MPEG};
    const Colour pq  = {AVCOL_PRI_BT2020, AVCOL_TRC_SMPTE2084, AVCOL_SPC_BT2020_NCL, AVCOL_RANGE_MPEG,
                        display,          {900, 300}};

    return (Preview){.target = target,
                     .colour = target_is(target, "hlg")        ? hlg
                               : target_is(target, "pq,hdr10") ? pq
                                                               : sdr};
}

Planned planned(const Media *source, const char *arguments)
{
    Planned result = {.notes = ""};
    Job job;

    if ((result.command = job_read(&job, words_split(text("in %s", arguments), " "))))
        return result;

    Request *request = &job.request;
    if ((result.command = container_choose(&request->container, job.output,
                                           option_value(&request->options, "f", ANY_STREAM), !strcmp(job.output, "-"))))
        return result;
    request->target = request->target ? request->target : request->container.picture ? "still" : "web";

    const Preview preview = preview_of(request->target);
    result.plan           = plan_conversion(request, source, &preview);
    result.notes          = words_joined(result.plan.notes, "\n");
    result.command        = result.plan.refusal ? result.plan.refusal
                                                : text(" %s ", words_joined(plan_command(&result.plan, request, source), " "));
    return result;
}

void assert_has(const char *found, const char *texts)
{
    const Words wanted = words_split(texts, "|");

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
