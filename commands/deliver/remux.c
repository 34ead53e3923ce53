/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "remux.h"

#include <libavutil/dovi_meta.h>

#include "base/paths.h"
#include "base/progress.h"
#include "base/system.h"

#define NOT_COPIED (-1)

/* What a player without Dolby Vision takes profile 8's picture for. */
enum { COMPATIBLE_WITH_HDR10 = 1, COMPATIBLE_WITH_HLG = 4 };

/* Dolby Vision's levels, from 1. The last two figures are the largest picture and the rate whose product it allows. */
static const struct {
    int most_width, pixels, rate;
} dolby_levels[] = {
    {1280, 1280 * 720, 24},   {1280, 1280 * 720, 30},   {1920, 1920 * 1080, 24},  {2560, 1920 * 1080, 30},
    {3840, 1920 * 1080, 60},  {3840, 3840 * 2160, 24},  {3840, 3840 * 2160, 30},  {3840, 3840 * 2160, 48},
    {3840, 3840 * 2160, 60},  {3840, 3840 * 2160, 120}, {7680, 3840 * 2160, 120}, {7680, 7680 * 4320, 60},
    {7680, 7680 * 4320, 120},
};

Times remux_times(const Media *encoded)
{
    AVFormatContext *file = media_reopen(encoded);
    AVPacket *packet      = must_have(av_packet_alloc());
    Times times           = {0};

    for (; file && !system_is_stopping() && av_read_frame(file, packet) >= 0; av_packet_unref(packet))
        if (packet->stream_index == encoded->video->index)
            times_add(&times, packet->pts);
    av_packet_free(&packet);
    avformat_close_input(&file);
    times_sort(&times);
    return times;
}

static int dolby_level(const Picture *picture)
{
    const double pixel_rate = (double)picture->width * picture->height * av_q2d(picture->rate);
    int i                   = 0;

    while (i < (int)FF_ARRAY_ELEMS(dolby_levels) - 1 &&
           (picture->width > dolby_levels[i].most_width ||
            pixel_rate > (double)dolby_levels[i].pixels * dolby_levels[i].rate))
        i++;
    return i + 1;
}

static void add_dolby_record(AVStream *stream, const Picture *picture)
{
    size_t size;
    AVDOVIDecoderConfigurationRecord *record;

    av_free(must_have(av_dovi_alloc(&size)));
    record                   = stream_add_side_data(stream, AV_PKT_DATA_DOVI_CONF, size);
    record->dv_version_major = 1;
    record->dv_profile       = 8;
    record->dv_level         = (uint8_t)dolby_level(picture);
    record->rpu_present_flag = record->bl_present_flag = 1;
    record->dv_bl_signal_compatibility_id =
        picture->colour.tags.transfer == AVCOL_TRC_ARIB_STD_B67 ? COMPATIBLE_WITH_HLG : COMPATIBLE_WITH_HDR10;
}

/* Matroska's demuxer gives a picture that is attached as cover art, which its muxer would write as a track. */
static void make_attachment(AVStream *stream, const AVPacket *picture)
{
    AVCodecParameters *p = stream->codecpar;

    av_freep(&p->extradata);
    p->extradata =
        memcpy(must_have(av_mallocz(picture->size + AV_INPUT_BUFFER_PADDING_SIZE)), picture->data, picture->size);
    p->extradata_size   = picture->size;
    p->codec_type       = AVMEDIA_TYPE_ATTACHMENT;
    stream->disposition = 0;
}

/* Returns the index of the stream that gets its packets, or NOT_COPIED. */
static int copy_stream(AVFormatContext *out, const AVStream *from, const Container *container)
{
    /* These are the tracks of the time code and of the chapters, which the muxer makes again. */
    if (from->codecpar->codec_type == AVMEDIA_TYPE_DATA)
        return NOT_COPIED;

    AVStream *to = must_have(avformat_new_stream(out, NULL));
    if (stream_copy_parameters(to, from) < 0)
        must_have(NULL);
    to->time_base           = from->time_base;
    to->avg_frame_rate      = from->avg_frame_rate;
    to->r_frame_rate        = from->r_frame_rate;
    to->sample_aspect_ratio = from->sample_aspect_ratio;
    to->disposition         = from->disposition;
    av_dict_copy(&to->metadata, from->metadata, 0);
    if (!stream_is_cover_art(from) || !container_has(container, CONTAINER_ATTACHMENTS))
        return to->index;
    make_attachment(to, &from->attached_pic);
    return NOT_COPIED;
}

/* MP4's muxer counts a time code at the video's mean rate, which is not its nominal one if that varies. */
static void keep_time_code_rate(AVStream *video, const AVFormatContext *in)
{
    for (unsigned i = 0; i < in->nb_streams; i++)
        if (in->streams[i]->codecpar->codec_tag == MKTAG('t', 'm', 'c', 'd') && in->streams[i]->avg_frame_rate.num)
            video->avg_frame_rate = in->streams[i]->avg_frame_rate;
}

/* MP4's demuxer may give a last frame that is held the length of the others, but the stream's header has its end. */
static void keep_last_duration(AVPacket *packet, const AVStream *video, const Container *container)
{
    if (container_has(container, CONTAINER_BOXES) && video->duration > 0 && video->start_time != AV_NOPTS_VALUE &&
        video->start_time + video->duration - packet->pts > packet->duration * 3 / 2)
        packet->duration = video->start_time + video->duration - packet->pts;
}

static void copy_chapters(AVFormatContext *out, const AVFormatContext *in)
{
    for (unsigned i = 0; i < in->nb_chapters; i++) {
        AVChapter *chapter = must_have(av_memdup(in->chapters[i], sizeof(*chapter)));

        chapter->metadata = NULL;
        av_dict_copy(&chapter->metadata, in->chapters[i]->metadata, 0);
        if (av_dynarray_add_nofree(&out->chapters, (int *)&out->nb_chapters, chapter) < 0)
            must_have(NULL);
    }
}

static void copy_tags(AVFormatContext *out, const AVFormatContext *in)
{
    /* MP4's demuxer makes these of the file's type, and its muxer would write them among a phone's tags. */
    const Words made = words_split("major_brand,minor_version,compatible_brands", ",");
    const char *date = tag_in(in->metadata, "creation_time");

    av_dict_copy(&out->metadata, in->metadata, 0);
    for (int i = 0; i < made.count; i++)
        av_dict_set(&out->metadata, made.word[i], NULL, 0);
    /* Newer demuxers join a date that a file has twice, and muxers cannot read that. */
    if (date)
        av_dict_set(&out->metadata, "creation_time", text("%.*s", (int)strcspn(date, ";"), date), 0);
}

/* The output's options come after the last input. The muxer refuses those that are not its own. */
static void set_options(AVFormatContext *out, Words command)
{
    int first = command.count;

    while (first > 1 && strcmp(command.word[first - 2], "-i") != 0)
        first--;
    for (int i = first; i + 1 < command.count; i++) {
        const char *name = command.word[i] + 1;

        if (command.word[i][0] == '-' &&
            av_opt_find(out, name, NULL, AV_OPT_FLAG_ENCODING_PARAM, AV_OPT_SEARCH_CHILDREN) &&
            strcmp(name, "output_ts_offset") != 0)
            av_opt_set(out, name, command.word[i + 1], AV_OPT_SEARCH_CHILDREN);
    }
    if (words_have(command, "-bitexact"))
        out->flags |= AVFMT_FLAG_BITEXACT;
}

/* Returns an AVERROR. */
static int copy_packets(const Remux *r, AVFormatContext *in, AVFormatContext *out, const int *copies)
{
    const int video   = r->encoded->video->index;
    AVPacket *packet  = must_have(av_packet_alloc());
    Progress progress = progress_start(r->what, "frames", 0, r->times.count);
    int64_t frames    = 0;
    int ret           = 0;

    for (; ret >= 0 && !system_is_stopping() && (ret = av_read_frame(in, packet)) >= 0; av_packet_unref(packet)) {
        AVStream *from = in->streams[packet->stream_index];

        if (copies[from->index] == NOT_COPIED)
            continue;
        stream_restore_duration(from, packet);
        if (from->index == video) {
            const int64_t place = times_before(&r->times, packet->pts);

            if (place == r->times.count || carriage_add(packet, from->codecpar, r->frames[place].of) < 0)
                ret = AVERROR_INVALIDDATA;
            if (place == r->times.count - 1)
                keep_last_duration(packet, from, r->container);
            progress_show(&progress, ++frames);
        }
        packet->stream_index = copies[from->index];
        av_packet_rescale_ts(packet, from->time_base, out->streams[packet->stream_index]->time_base);
        ret = ret < 0 ? ret : av_interleaved_write_frame(out, packet);
    }
    progress_end(&progress, frames, 0);
    av_packet_free(&packet);
    return system_is_stopping() ? AVERROR_EXIT : ret == AVERROR_EOF ? 0 : ret;
}

static int copy_file(const Remux *r, AVFormatContext *in, AVFormatContext *out)
{
    int *copies = pool_allocate(in->nb_streams * sizeof(*copies));
    int ret;

    for (unsigned i = 0; i < in->nb_streams; i++)
        copies[i] = copy_stream(out, in->streams[i], r->container);

    AVStream *video = out->streams[copies[r->encoded->video->index]];
    keep_time_code_rate(video, in);
    copy_chapters(out, in);
    copy_tags(out, in);
    set_options(out, r->command);
    if (r->frames[0].of[DYNAMIC_DOLBY].data) {
        const Picture picture = media_picture(r->encoded);

        add_dolby_record(video, &picture);
        /* FFmpeg counts the record as an unofficial part of MP4. */
        out->strict_std_compliance = FFMIN(out->strict_std_compliance, FF_COMPLIANCE_UNOFFICIAL);
    }
    if ((ret = avio_open(&out->pb, out->url, AVIO_FLAG_WRITE)) < 0 || (ret = avformat_write_header(out, NULL)) < 0 ||
        (ret = copy_packets(r, in, out, copies)) < 0)
        return ret;
    return av_write_trailer(out);
}

const char *remux_write(const Remux *r, const char *path)
{
    AVFormatContext *in = media_reopen(r->encoded), *out = NULL;

    if (!in)
        return "it cannot be read";
    avformat_alloc_output_context2(&out, r->container->muxer, NULL, url_of_path(path));

    const int ret = copy_file(r, in, must_have(out)), closed = avio_closep(&out->pb);
    avformat_free_context(out);
    avformat_close_input(&in);
    return ret < 0 || closed < 0 ? error_text(ret < 0 ? ret : closed) : NULL;
}
