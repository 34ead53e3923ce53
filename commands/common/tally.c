/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Counting a file's packets, in memory that does not depend on its length. */
#include "inspect.h"
#include "progress.h"
#include "system.h"

/* In seconds: how far out of order a file's packets may be, and how far out the length that it states. */
#define INTERLEAVING 10
#define LENGTH_SLACK 0.1

#define MEGABYTE 1000000

typedef struct Reading {
    Media *media;
    Window window;
    double origin, first, end; /* the last two are of all streams, in the file's own time */
    double frame_ticks;
    int64_t video_packets, first_key;
    int has_key;
    unsigned char *ends_damaged; /* for each stream */
} Reading;

/* FFmpeg's parser makes a packet of what follows HEVC's end of sequence, such as a last Dolby Vision RPU. */
static int lacks_slice(const Media *media, const AVPacket *packet)
{
    static const uint8_t start_code[] = {0, 0, 1};
    const int first_other_type        = 32; /* H.265 Table 7-1 */

    if (media->video->codecpar->codec_id != AV_CODEC_ID_HEVC || !is_among(media->file->iformat->name, "hevc,mpegts"))
        return 0;
    for (int i = 0; i + 3 < packet->size; i++)
        if (!memcmp(packet->data + i, start_code, 3) && packet->data[i + 3] >> 1 < first_other_type)
            return 0;
    return 1;
}

/* What comes before the first key frame, in the file or in time, cannot be decoded. */
static int gives_frame(Reading *r, const AVPacket *packet)
{
    r->video_packets++;
    if (lacks_slice(r->media, packet))
        return 0;
    if (!r->has_key && packet->flags & AV_PKT_FLAG_KEY) {
        r->has_key   = 1;
        r->first_key = packet->pts;
    }
    if (!r->has_key || (packet->pts != AV_NOPTS_VALUE && packet->pts < r->first_key)) {
        r->media->has_ragged_ends = 1;
        return 0;
    }
    if (packet->pts != AV_NOPTS_VALUE && r->first_key != AV_NOPTS_VALUE &&
        !(fabs(remainder((double)packet->pts - (double)r->first_key, r->frame_ticks)) < 1.001))
        r->media->is_steady = 0;
    return 1;
}

/* Returns whether there may be more within the window. */
static int count(Reading *r, const AVStream *stream, const AVPacket *packet)
{
    Media *media         = r->media;
    Tally *tally         = &media->tally[stream->index];
    const int64_t ticks  = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
    const double seconds = (double)packet->duration * av_q2d(stream->time_base);
    const double time =
        ticks != AV_NOPTS_VALUE ? (double)ticks * av_q2d(stream->time_base) - r->origin : FFMAX(r->end - r->origin, 0);

    r->first = FFMIN(r->first, time + r->origin);
    r->end   = FFMAX(r->end, time + r->origin + seconds);
    if ((stream->index == media->video->index && !gives_frame(r, packet)) || packet->flags & AV_PKT_FLAG_DISCARD ||
        time < r->window.start || time >= r->window.end)
        return time < r->window.end + INTERLEAVING;

    /* A recording stops anywhere, so there only a packet that has another after it counts as damaged. */
    const int is_damaged = packet->flags & AV_PKT_FLAG_CORRUPT && media->tally[media->video->index].packets;
    media->damaged_packets += media_is_recording(media) ? r->ends_damaged[stream->index] && !is_damaged : is_damaged;
    r->ends_damaged[stream->index] = is_damaged;

    tally->start = tally->packets ? FFMIN(tally->start, time) : time;
    tally->end   = tally->packets ? FFMAX(tally->end, time + seconds) : time + seconds;
    tally->seconds += seconds;
    tally->packets++;
    return media->tally[media->video->index].packets <= r->window.frames;
}

static double missing_seconds(const Reading *r, AVFormatContext *file)
{
    const AVStream *video      = file->streams[r->media->video->index];
    const double frame_seconds = r->frame_ticks > 0 ? r->frame_ticks * av_q2d(video->time_base) : 0.04;
    /* Containers count their length from zero, or from their first packet. */
    const double found = FFMAX(r->end, r->end - r->first);

    if (file->duration != AV_NOPTS_VALUE && file->duration_estimation_method == AVFMT_DURATION_FROM_STREAM) {
        const double missing = FFMIN((double)file->duration / AV_TIME_BASE, r->window.end) - found;

        if (missing > LENGTH_SLACK + frame_seconds)
            return missing;
    }
    /* An MP4's index lists every frame. */
    if (!av_match_name("mp4", file->iformat->name) || r->window.end < found)
        return 0;
    return (double)FFMAX(avformat_index_get_entries_count(video) - r->video_packets, 0) * frame_seconds;
}

/* A demuxer that skips damage returns no error, and only logs one. Its words are not looked at. */
static int has_demuxer_failed;

static void note_demuxer_error(void *context, int level, av_unused const char *format, av_unused va_list arguments)
{
    has_demuxer_failed |= level <= AV_LOG_ERROR && context && *(const AVClass **)context == avformat_get_class();
}

/* A gap in the video's times is otherwise a varying rate. MP4's index and a recording's counters show their damage. */
static double skipped_seconds(const Reading *r)
{
    const Media *media         = r->media;
    const Tally *video         = &media->tally[media->video->index];
    const char *format         = media->file->iformat->name;
    const double frame_seconds = r->frame_ticks * av_q2d(media->video->time_base);
    const double gaps = video->end - video->start - FFMAX(video->seconds, (double)video->packets * frame_seconds);

    if (r->window.frames != INT64_MAX || media_is_recording(media) || av_match_name("mp4", format))
        return 0;
    /* MXF's rate cannot vary, but one that was trimmed by copying may lack its last B-frames. */
    if (!strcmp(format, "mxf"))
        return gaps > (media->video->codecpar->video_delay ? 3.5 : 0.5) * frame_seconds ? gaps : 0;
    return has_demuxer_failed && gaps > 0.5 * frame_seconds ? gaps : 0;
}

/* A decoder patches up a picture that is cut short, unless it is told to be strict. */
static int is_sound_picture(const Media *media)
{
    AVFormatContext *file   = media_reopen(media);
    AVCodecContext *decoder = decoder_open(media->video, 1);
    AVFrame *frame          = must_have(av_frame_alloc());
    int is_sound            = 1;

    if (file && decoder) {
        decoder->err_recognition = AV_EF_EXPLODE;
        is_sound                 = decoder_next_frame(decoder, file, media->video->index, &(int64_t){1}, frame);
    }
    av_frame_free(&frame);
    avcodec_free_context(&decoder);
    avformat_close_input(&file);
    return is_sound;
}

static void read_through(Media *media, Window window, const char *what)
{
    const unsigned streams = media->file->nb_streams;
    const int can_reread  = media->file->pb ? media->file->pb->seekable : !strcmp(media->file->iformat->name, "image2");
    AVFormatContext *file = can_reread ? media_reopen(media) : NULL;

    media->is_steady = !av_cmp_q(media_rate(media), media->video->avg_frame_rate);
    if (!file || file->nb_streams <= (unsigned)media->video->index) {
        avformat_close_input(&file);
        return;
    }

    Reading reading   = {.media        = media,
                         .window       = window,
                         .origin       = media_origin(media),
                         .first        = INFINITY,
                         .end          = -INFINITY,
                         .frame_ticks  = 1 / av_q2d(av_mul_q(media_rate(media), media->video->time_base)),
                         .ends_damaged = pool_allocate(streams)};
    Progress progress = progress_start(what, "MB", 0, file->pb ? FFMAX(avio_size(file->pb), 0) / MEGABYTE : 0);
    AVPacket *packet  = must_have(av_packet_alloc());
    int goes_on       = 1;

    media->tally           = pool_allocate(streams * sizeof(Tally));
    media->is_steady       = isfinite(reading.frame_ticks);
    media->has_ragged_ends = media_is_recording(media);
    reading.frame_ticks    = media->is_steady ? reading.frame_ticks : 0;
    while (goes_on && !system_is_stopping() && av_read_frame(file, packet) >= 0) {
        if ((unsigned)packet->stream_index < streams)
            goes_on = count(&reading, file->streams[packet->stream_index], packet);
        if (packet->pos > 0)
            progress_show(&progress, packet->pos / MEGABYTE);
        av_packet_unref(packet);
    }
    progress_end(&progress, progress.total, 0);

    /* At a high nominal rate, frames of a varying one are all on the grid. */
    const Tally *video = &media->tally[media->video->index];
    media->is_steady &= (video->end - video->start) * av_q2d(media_rate(media)) < (double)video->packets * 1.01 + 1;
    media->length          = FFMAX(reading.end - reading.origin, 0);
    media->missing_seconds = goes_on && isfinite(reading.end) ? missing_seconds(&reading, file) : 0;
    media->skipped_seconds = skipped_seconds(&reading);
    media->late_streams    = (int)FFMAX(file->nb_streams, streams) - (int)streams;
    if (reading.video_packets == 1 && media->video->codecpar->codec_id == AV_CODEC_ID_MJPEG)
        media->damaged_packets += !is_sound_picture(media);
    av_packet_free(&packet);
    avformat_close_input(&file);
}

void media_tally(Media *media, Window window, const char *what)
{
    has_demuxer_failed = 0;
    av_log_set_callback(note_demuxer_error);
    read_through(media, window, what);
    av_log_set_callback(av_log_default_callback);
}
