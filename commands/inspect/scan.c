/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <libavutil/parseutils.h>

#include "base/log.h"
#include "base/progress.h"
#include "base/system.h"
#include "sampler.h"

/* In seconds: how far out of order a file's packets may be, how far out the length that it states, and a rounding. */
#define INTERLEAVING 10
#define LENGTH_SLACK 0.1
#define TIME_SLACK   0.0005

#define MEGABYTE 1000000

/* A packet of a recording that the demuxer has marked as corrupt. Positions are in bytes. */
typedef struct Break {
    int is_open;
    int64_t position, next_key; /* its own, and that of the first key frame after it or 0 */
    int64_t resumption;         /* of the second packet after it, since a parser may mark the one before the break */
    int later_packets;
} Break;

typedef struct Reading {
    Media *media;
    Excerpt excerpt;
    Sampler *sampler;
    double zero, first, end; /* the last two are of all streams, in the file's own time */
    double video_time;       /* of the latest packet */
    double frame_ticks;
    int64_t video_packets, first_key;
    int has_key;
    int demuxer_errors; /* within the excerpt */
    Break *breaks;      /* the latest of each stream */

    PacketWatcher *watcher; /* or NULL */
    void *opaque;
    int watched_errors, is_called_off;
} Reading;

/* What comes before the first key frame, in the file or in time, cannot be decoded. */
static int gives_frame(Reading *r, const AVPacket *packet, const PacketContents *contents, double time)
{
    Scan *scan = &r->media->scan;

    r->video_packets++;
    r->video_time = time;
    /* FFmpeg's parser makes a packet of what follows HEVC's end of sequence, such as a last Dolby Vision RPU. */
    if (!contents->has_picture && !nal_reader(r->media->video->codecpar, packet).length_size)
        return 0;
    if (packet->flags & AV_PKT_FLAG_KEY)
        scan->last_key_position = packet->pos;
    if (!r->has_key && packet->flags & AV_PKT_FLAG_KEY) {
        r->has_key        = 1;
        r->first_key      = packet->pts;
        scan->video_start = FFMAX(time, 0);
    }
    if (!r->has_key || (packet->pts != AV_NOPTS_VALUE && packet->pts < r->first_key)) {
        scan->has_ragged_ends = 1;
        return 0;
    }
    if (packet->pts != AV_NOPTS_VALUE && r->first_key != AV_NOPTS_VALUE &&
        !(fabs(remainder((double)packet->pts - (double)r->first_key, r->frame_ticks)) < 1.001))
        scan->is_steady = 0;
    return 1;
}

/* MP4 fills the time between subtitles with samples that hold only a length of zero. */
static int is_empty_subtitle(const AVStream *stream, const AVPacket *packet)
{
    return stream->codecpar->codec_id == AV_CODEC_ID_MOV_TEXT &&
           (packet->size < 3 || !(packet->data[0] | packet->data[1]) || packet->duration <= 1);
}

static void add_packet(StreamScan *found, const AVPacket *packet, double time, double seconds)
{
    found->key_packets += !!(packet->flags & AV_PKT_FLAG_KEY);
    found->bytes += packet->size;
    found->overlaps |= found->packets && time < found->end - TIME_SLACK;
    found->shortest_step  = found->packets ? FFMIN(found->shortest_step, fabs(time - found->latest)) : INFINITY;
    found->latest         = time;
    found->longest_step   = FFMAX3(found->longest_step, time - found->last_start, seconds);
    found->last_start     = found->packets ? FFMAX(found->last_start, time) : time;
    found->start          = found->packets ? FFMIN(found->start, time) : time;
    found->end            = found->packets ? FFMAX(found->end, time + seconds) : time + seconds;
    found->longest_packet = FFMAX(found->longest_packet, seconds);
    found->seconds += seconds;
    found->packets++;
}

/* A recording may stop anywhere, and another may follow it from a key frame. Neither is damage. */
static void close_break(Reading *r, Break *last)
{
    r->media->scan.damage.packets +=
        last->is_open && last->later_packets >= 2 && !(last->next_key && last->next_key <= last->resumption);
    *last = (Break){.position = last->position};
}

static void follow_breaks(Reading *r, const AVPacket *packet, int is_corrupt)
{
    Break *own = &r->breaks[packet->stream_index];

    if (own->is_open && packet->pos > own->position && own->later_packets++ < 2)
        own->resumption = packet->pos;
    if (is_corrupt && own->later_packets > 2)
        close_break(r, own);
    if (!own->is_open)
        *own = (Break){is_corrupt, .position = FFMAX(packet->pos, own->position)};
    for (Break *other = r->breaks; other < r->breaks + r->media->file->nb_streams; other++)
        if (other->is_open && !other->next_key && r->media->scan.last_key_position > other->position)
            other->next_key = r->media->scan.last_key_position;
}

/* The first frame may be the end of one, and so may a frame after a break. */
static void check_header(Reading *r, const AVStream *stream, const AVPacket *packet)
{
    StreamScan *found = &r->media->scan.streams[stream->index];

    if (stream->codecpar->codec_id != AV_CODEC_ID_AAC || stream->codecpar->extradata_size || !found->packets ||
        has_adts_header(packet))
        return;
    found->has_broken_header = 1;
    r->media->scan.damage.packets +=
        !r->breaks[stream->index].is_open &&
        stream_role(r->media, r->media->file->streams[stream->index]) != ROLE_OTHER_PROGRAMME;
}

/* ffmpeg rounds the start of an excerpt to each stream's ticks. */
static double excerpt_start(const Reading *r, const AVStream *stream)
{
    const double tick = av_q2d(stream->time_base);

    return stream->index == r->media->video->index ? round(r->excerpt.start / tick) * tick : r->excerpt.start;
}

static int is_in_excerpt(const Reading *r, const AVStream *stream, const AVPacket *packet, double time)
{
    return !(packet->flags & AV_PKT_FLAG_DISCARD) && time >= excerpt_start(r, stream) - 1e-6 &&
           time < r->excerpt.end - 1e-6;
}

/* Returns whether the packet gives a frame. */
static int take_video(Reading *r, const AVStream *stream, const AVPacket *packet, double time)
{
    PacketContents contents;

    carriage_read(&contents, r->media->video->codecpar, packet);

    const int has_frame = gives_frame(r, packet, &contents, time);
    dynamic_scan_take(&r->media->scan.dynamic, &contents, time, r->has_key && is_in_excerpt(r, stream, packet, time));
    if (r->watcher) {
        const int follows_damage = r->demuxer_errors > r->watched_errors || packet->flags & AV_PKT_FLAG_CORRUPT;

        r->watched_errors = r->demuxer_errors;
        r->is_called_off  = !r->watcher(r->opaque, &(ScannedPacket){packet, &contents, has_frame, follows_damage});
    }
    return has_frame;
}

/* Returns whether there may be more within the excerpt. */
static int count(Reading *r, const AVStream *stream, const AVPacket *packet)
{
    Media *media            = r->media;
    const StreamScan *video = &media->scan.streams[media->video->index];
    const int64_t ticks     = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
    const double seconds    = (double)packet->duration * av_q2d(stream->time_base);
    const double time =
        ticks != AV_NOPTS_VALUE ? (double)ticks * av_q2d(stream->time_base) - r->zero : FFMAX(r->end - r->zero, 0);

    r->first = FFMIN(r->first, time + r->zero);
    r->end   = FFMAX(r->end, time + r->zero + seconds);
    if (stream->index == media->video->index && !take_video(r, stream, packet, time))
        return 1;
    if (r->sampler && time < r->excerpt.end)
        sampler_take(r->sampler, packet, time);
    if (!(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) &&
        (is_empty_subtitle(stream, packet) || !is_in_excerpt(r, stream, packet, time)))
        return time < r->excerpt.end + INTERLEAVING;

    const int is_damaged = packet->flags & AV_PKT_FLAG_CORRUPT && video->packets &&
                           stream_role(media, media->file->streams[stream->index]) != ROLE_OTHER_PROGRAMME;
    if (source_has(media->file, SOURCE_RECORDING)) {
        follow_breaks(r, packet, is_damaged);
        check_header(r, stream, packet);
    } else {
        media->scan.damage.packets += is_damaged;
    }

    add_packet(&media->scan.streams[stream->index], packet, time, seconds);
    return video->packets <= r->excerpt.frames;
}

static double frame_seconds(const Reading *r)
{
    return r->frame_ticks > 0 ? r->frame_ticks * av_q2d(r->media->video->time_base) : 0.04;
}

/* The file has been read to its end. */
static void judge_end(const Reading *r, AVFormatContext *file)
{
    Damage *damage = &r->media->scan.damage;
    /* Containers count their length from zero, or from their first packet. */
    const double found = FFMAX(r->end, r->end - r->first);
    const int is_stated =
        file->duration != AV_NOPTS_VALUE && file->duration_estimation_method == AVFMT_DURATION_FROM_STREAM;
    const double lacking = is_stated ? FFMIN((double)file->duration / AV_TIME_BASE, r->excerpt.end) - found : 0;
    const int64_t unread_frames =
        source_has(file, SOURCE_INDEXED)
            ? avformat_index_get_entries_count(file->streams[r->media->video->index]) - r->video_packets
            : 0;

    if (r->excerpt.end < found)
        return;
    damage->is_cut_short = unread_frames > 0 || source_lacks_its_end(file, r->media->path);
    if (lacking > LENGTH_SLACK + frame_seconds(r) &&
        (damage->is_cut_short || r->demuxer_errors || damage->packets || !source_has(file, SOURCE_SIGNALS_END))) {
        damage->is_cut_short    = 1;
        damage->missing_seconds = lacking;
    } else if (unread_frames > 0) {
        damage->missing_seconds = (double)unread_frames * frame_seconds(r);
    }
}

/* FFmpeg's demuxers may not give the last packet its true duration, but the stream's header has its end. */
static void extend_last_frame(const Reading *r, const AVFormatContext *file)
{
    const AVStream *stream = file->streams[r->media->video->index];
    const char *tag        = tag_in(stream->metadata, "DURATION");
    StreamScan *video      = &r->media->scan.streams[stream->index];
    double end             = video->end;
    int64_t microseconds;

    if (source_has(file, SOURCE_INDEXED) && stream->duration > 0 && stream->start_time != AV_NOPTS_VALUE)
        end = ((double)stream->start_time + (double)stream->duration) * av_q2d(stream->time_base) - r->zero;
    /* In an input, this tag may have been copied from a longer file. */
    else if (!r->sampler && tag && av_parse_time(&microseconds, tag, 1) >= 0)
        end = (double)microseconds / AV_TIME_BASE - r->zero;
    if (end > video->end && video->packets && !r->media->scan.damage.is_cut_short && excerpt_is_whole(r->excerpt)) {
        video->seconds += end - video->end;
        video->end = end;
    }
}

/* A gap in the video's times is otherwise a varying rate. An index, and a recording's counters, show their damage. */
static double skipped_seconds(const Reading *r)
{
    const Media *media      = r->media;
    const StreamScan *video = &media->scan.streams[media->video->index];
    const double gaps = video->end - video->start - FFMAX(video->seconds, (double)video->packets * frame_seconds(r));

    if (r->excerpt.frames != INT64_MAX || source_has(media->file, SOURCE_RECORDING | SOURCE_INDEXED))
        return 0;
    /* A file that was trimmed by copying may lack its last B-frames. */
    if (source_has(media->file, SOURCE_FIXED_RATE))
        return gaps > (media->video->codecpar->video_delay ? 3.5 : 0.5) * frame_seconds(r) ? gaps : 0;
    return r->demuxer_errors && gaps > 0.5 * frame_seconds(r) ? gaps : 0;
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

int media_corrupt_last_frames(const Media *media)
{
    AVFormatContext *file   = media_reopen(media);
    AVCodecContext *decoder = decoder_open(media->video, 1);
    AVFrame *frame          = must_have(av_frame_alloc());
    int64_t packets         = INT64_MAX;
    int corrupt             = 0;

    if (file && decoder && av_seek_frame(file, -1, media->scan.last_key_position, AVSEEK_FLAG_BYTE) >= 0)
        while (decoder_next_frame(decoder, file, media->video->index, &packets, frame))
            corrupt += frame->decode_error_flags || frame->flags & AV_FRAME_FLAG_CORRUPT;
    av_frame_free(&frame);
    avcodec_free_context(&decoder);
    avformat_close_input(&file);
    return corrupt;
}

/* Returns whether it came to the file's end. */
static int read_packets(Reading *r, AVFormatContext *file, const char *what)
{
    const Excerpt excerpt = r->excerpt;
    Progress progress     = progress_start(what, "MB", 0, file->pb ? FFMAX(avio_size(file->pb), 0) / MEGABYTE : 0);
    AVPacket *packet      = must_have(av_packet_alloc());
    int goes_on = 1, has_packet = 1;

    /* Opening the file has read its first packets already. */
    r->demuxer_errors = excerpt_is_whole(excerpt) ? log_demuxer_errors() : 0;
    while (goes_on && has_packet && !system_is_stopping()) {
        const int errors_before = log_demuxer_errors();

        has_packet = av_read_frame(file, packet) >= 0;
        if (r->video_time >= excerpt.start && r->video_time < excerpt.end)
            r->demuxer_errors += log_demuxer_errors() - errors_before;
        if (has_packet && (unsigned)packet->stream_index < r->media->file->nb_streams) {
            AVStream *stream = file->streams[packet->stream_index];

            r->media->scan.streams[stream->index].lacks_durations |= stream_restore_duration(stream, packet);
            goes_on = count(r, stream, packet) && !r->is_called_off;
        }
        if (packet->pos > 0)
            progress_show(&progress, packet->pos / MEGABYTE);
        av_packet_unref(packet);
    }
    progress_end(&progress, progress.total, 0);
    av_packet_free(&packet);
    return !has_packet;
}

static void scan_sound(Media *sound, Excerpt excerpt)
{
    AVFormatContext *file = media_reopen(sound);
    AVPacket *packet      = must_have(av_packet_alloc());
    const double zero     = media_start(sound);

    sound->scan = (Scan){.streams = pool_allocate(sound->file->nb_streams * sizeof(StreamScan))};
    for (; file && !system_is_stopping() && av_read_frame(file, packet) >= 0; av_packet_unref(packet)) {
        if ((unsigned)packet->stream_index >= sound->file->nb_streams)
            continue;

        StreamScan *found = &sound->scan.streams[packet->stream_index];
        const double tick = av_q2d(file->streams[packet->stream_index]->time_base);
        const double time = packet->pts != AV_NOPTS_VALUE ? (double)packet->pts * tick - zero : found->end;
        if (time >= excerpt.start && time < excerpt.end && !(packet->flags & AV_PKT_FLAG_DISCARD))
            add_packet(found, packet, time, (double)packet->duration * tick);
    }
    av_packet_free(&packet);
    avformat_close_input(&file);
}

static void scan_file(Media *media, Excerpt excerpt, enum ScanDepth depth, const char *what, PacketWatcher *watcher,
                      void *opaque)
{
    const unsigned streams = media->file->nb_streams;
    const AVRational rate  = media_rate(media);
    Scan *scan             = &media->scan;

    *scan = (Scan){.is_steady = !av_cmp_q(rate, media->video->avg_frame_rate)};
    if (media->sound)
        scan_sound(media->sound, excerpt);

    AVFormatContext *file = !media->file->pb || media->file->pb->seekable
                                ? media_reopen_listing(media, depth == SCAN_WITH_SAMPLES ? &scan->parts : NULL)
                                : NULL;
    if (!file || file->nb_streams <= (unsigned)media->video->index) {
        avformat_close_input(&file);
        return;
    }

    const double frame_ticks = 1 / av_q2d(av_mul_q(rate, media->video->time_base));
    Reading reading          = {.media       = media,
                                .excerpt     = excerpt,
                                .zero        = media_start(media),
                                .first       = INFINITY,
                                .end         = -INFINITY,
                                .frame_ticks = isfinite(frame_ticks) ? frame_ticks : 0,
                                .breaks      = pool_allocate(streams * sizeof(Break)),
                                .watcher     = watcher,
                                .opaque      = opaque};
    scan->streams            = pool_allocate(streams * sizeof(StreamScan));
    scan->is_steady          = isfinite(frame_ticks);
    scan->has_ragged_ends    = source_has(file, SOURCE_RECORDING);
    reading.sampler          = depth == SCAN_WITH_SAMPLES ? sampler_open(media) : NULL;
    if (read_packets(&reading, file, what) && isfinite(reading.end)) {
        judge_end(&reading, file);
        extend_last_frame(&reading, file);
    }
    sampler_close(reading.sampler);
    for (unsigned i = 0; i < streams; i++)
        close_break(&reading, &reading.breaks[i]);

    /* At a high nominal rate, frames of a varying one are all on the grid. */
    const StreamScan *video = &scan->streams[media->video->index];
    scan->is_steady &= (video->last_start - video->start) * av_q2d(rate) < (double)video->packets * 1.01 - 0.5;
    scan->length                 = FFMAX(reading.end - reading.zero, 0);
    scan->late_streams           = (int)FFMAX(file->nb_streams, streams) - (int)streams;
    scan->damage.skipped_seconds = skipped_seconds(&reading);
    scan->damage.packets += source_has(file, SOURCE_RECORDING) ? 0 : reading.demuxer_errors;
    if (reading.video_packets == 1 && media->video->codecpar->codec_id == AV_CODEC_ID_MJPEG)
        scan->damage.packets += !is_sound_picture(media);
    avformat_close_input(&file);
}

void media_scan(Media *media, Excerpt excerpt, enum ScanDepth depth, const char *what)
{
    scan_file(media, excerpt, depth, what, NULL, NULL);
}

void media_scan_watched(Media *media, PacketWatcher *watcher, void *opaque)
{
    scan_file(media, WHOLE_PROGRAMME, SCAN_PACKETS, NULL, watcher, opaque);
}
