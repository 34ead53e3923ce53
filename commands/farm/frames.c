/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lists of timestamps: the input's, and those of what has been made. */
#include "base/progress.h"
#include "base/shell.h"
#include "farm.h"

/* Packets after the first key frame. No decoder holds back more. */
#define HEAD_PACKETS 32

/* In seconds. ffmpeg closes up longer gaps in a recording. */
#define LONGEST_GAP 10

typedef struct Packets {
    Times shown;        /* in the file's order, less those that are to be discarded */
    Times keys;         /* likewise, but all of them */
    int64_t head;       /* how many packets are decoded to see how the stream starts */
    int64_t head_shown; /* and how many of those are among the shown */
    int64_t jump;       /* the last decoding time before a jump, or AV_NOPTS_VALUE */
    int lacks_times;
} Packets;

static Packets read_packets(AVFormatContext *file, int stream, int64_t longest_gap, const char *what)
{
    Progress progress = progress_start(what, "frames", 0, file->streams[stream]->nb_frames);
    Packets p         = {.jump = AV_NOPTS_VALUE};
    AVPacket *packet  = must_have(av_packet_alloc());
    int64_t last = AV_NOPTS_VALUE, count = 0;

    for (; !system_is_stopping() && av_read_frame(file, packet) >= 0; av_packet_unref(packet)) {
        if (packet->stream_index != stream)
            continue;
        progress_show(&progress, ++count);
        if (packet->dts != AV_NOPTS_VALUE && last != AV_NOPTS_VALUE && p.jump == AV_NOPTS_VALUE &&
            (packet->dts < last || packet->dts - last > longest_gap))
            p.jump = last;
        last = packet->dts != AV_NOPTS_VALUE ? packet->dts : last;
        if (!p.keys.count)
            p.head = count + HEAD_PACKETS;
        p.lacks_times |= packet->pts == AV_NOPTS_VALUE;
        if (packet->pts != AV_NOPTS_VALUE && packet->flags & AV_PKT_FLAG_KEY)
            times_add(&p.keys, packet->pts);
        if (packet->pts != AV_NOPTS_VALUE && !(packet->flags & AV_PKT_FLAG_DISCARD))
            times_add(&p.shown, packet->pts);
        p.head_shown = count <= p.head ? p.shown.count : p.head_shown;
    }
    progress_end(&progress, count, 0);
    av_packet_free(&packet);
    return p;
}

/* Adds the frames of so many packets, from the start or from a key frame's time. Returns whether each has a time. */
static int decode(const Media *source, int64_t from, int64_t packets, Times *frames)
{
    AVFormatContext *file   = media_reopen(source);
    AVCodecContext *decoder = decoder_open(source->video, 0);
    AVFrame *frame          = must_have(av_frame_alloc());
    Progress progress       = progress_start("Decoding", "frames", 0, 0);
    int are_timed           = 1;

    if (file && from != AV_NOPTS_VALUE)
        avformat_seek_file(file, source->video->index, INT64_MIN, from, INT64_MAX, 0);
    while (file && decoder && decoder_next_frame(decoder, file, source->video->index, &packets, frame)) {
        if (frame->best_effort_timestamp != AV_NOPTS_VALUE)
            times_add(frames, frame->best_effort_timestamp);
        are_timed &= frame->best_effort_timestamp != AV_NOPTS_VALUE;
        progress_show(&progress, frames->count);
    }
    progress_end(&progress, frames->count, 0);
    av_frame_free(&frame);
    avcodec_free_context(&decoder);
    avformat_close_input(&file);
    return are_timed;
}

/* Each packet is taken for a frame, but the ends are decoded: a recording may start and stop anywhere. */
static int take_packets_for_frames(const Media *source, const Packets *p, Times *frames)
{
    const int has_tail = source_has(source->file, SOURCE_RECORDING) && p->keys.count > 1;
    const int64_t tail = has_tail ? p->keys.at[p->keys.count - 1] : INT64_MAX;
    Times decoded      = {0};

    decode(source, AV_NOPTS_VALUE, p->head, &decoded);
    if (has_tail)
        decode(source, p->keys.at[p->keys.count - 2], INT64_MAX, &decoded);
    times_sort(&decoded);

    for (int64_t i = 0; i < p->shown.count; i++) {
        const int64_t time = p->shown.at[i], place = times_before(&decoded, time);

        if ((place < decoded.count && decoded.at[place] == time) || (i >= p->head_shown && time < tail))
            times_add(frames, time);
        else if (i < p->head_shown && p->keys.count && time > p->keys.at[0])
            return 0; /* a second field, or damage */
    }
    return 1;
}

const char *list_frames(const Media *source, int decodes_all, Times *frames, Times *keys)
{
    const double tick     = av_q2d(source->video->time_base);
    const char *input     = shell_word(source->path);
    AVFormatContext *file = media_reopen(source);
    const char *untimed =
        text("some frames of %s have no timestamp, so it cannot be cut. Convert it in one run with hdr-convert, or "
             "give them times, losslessly, and plan that file: hdr-ffmpeg -i %s -map 0:V:0 -map '0:a?' -c:v ffv1 -c:a "
             "copy mended.mkv",
             source->path, input);

    if (!file)
        return text("cannot read %s again", source->path);

    const Packets p =
        read_packets(file, source->video->index,
                     source_has(source->file, SOURCE_RECORDING) ? llrint(LONGEST_GAP / tick) : INT64_MAX, "Listing");
    avformat_close_input(&file);
    if (!p.shown.count)
        return untimed;
    /* ffmpeg closes up such jumps in a single run, but cannot seek across them. */
    if (p.jump != AV_NOPTS_VALUE)
        return text("the timestamps of %s jump after %.6f s. Remux it first: hdr-ffmpeg -i %s -c copy remuxed.mkv",
                    source->path, (double)p.jump * tick, input);

    *frames = (Times){0};
    if (decodes_all || p.lacks_times || !take_packets_for_frames(source, &p, frames)) {
        say("decoding all of %s to list its frames", source->path);
        *frames = (Times){0};
        if (!decode(source, AV_NOPTS_VALUE, INT64_MAX, frames))
            return untimed;
    }
    *keys = p.keys;
    times_sort(keys);
    times_sort(frames);
    for (int64_t i = 1; i < frames->count; i++)
        if (frames->at[i] == frames->at[i - 1])
            return text(
                "two frames of %s share a timestamp, at %.3f s, so it cannot be cut. Convert it in one run with "
                "hdr-convert, or give its frames even times, losslessly, and plan that file: hdr-ffmpeg -i %s "
                "-map 0:V:0 -map '0:a?' -fps_mode cfr -c:v ffv1 -c:a copy mended.mkv",
                source->path, (double)frames->at[i] * tick, input);
    if (system_is_stopping())
        return "interrupted";
    return frames->count ? NULL : text("no frame of %s can be decoded", source->path);
}

const char *compare_times(const char *path, Times frames, const Work *work, const Media *source)
{
    const Times wanted    = work_made_from(work, frames);
    AVFormatContext *file = media_reopen(&(Media){.path = path, .url = url_of_path(path)});
    const int has_video   = file && file->nb_streams && file->streams[0]->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
    const double own_tick = has_video ? av_q2d(file->streams[0]->time_base) : 0;
    Times made            = has_video ? read_packets(file, 0, INT64_MAX, NULL).shown : (Times){0};
    /* Version 1's chunks have been through Matroska's milliseconds. */
    const double slack = 1.01 * own_tick + (work->version == 1 ? 0.002 : 0) + 2e-6;

    avformat_close_input(&file);
    if (made.count != wanted.count)
        return text("it has %" PRId64 " frames, not %" PRId64, made.count, wanted.count);
    times_sort(&made);
    for (int64_t i = 0; i < made.count; i++) {
        const double found = (double)(made.at[i] - made.at[0]) * own_tick;
        const double right = (double)(wanted.at[i] - wanted.at[0]) * av_q2d(source->video->time_base);

        if (fabs(found - right) > slack)
            return text("its frame %" PRId64 " is at %.6f s, not %.6f", i + 1, found, right);
    }
    return NULL;
}
