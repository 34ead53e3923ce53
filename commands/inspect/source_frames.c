/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "source_frames.h"

#include "base/progress.h"
#include "base/system.h"

/* No codec reorders as many frames. */
#define REORDERING 64

typedef struct Listing {
    const Media *source;
    HeaderParser parser; /* for HEVC, whose order need not be that of its packets */
    SourceFrame *frames;
    int64_t count, whole_count, key_frames;
    int lacks_earlier; /* the decoder has no picture from before the last key frame */
    Bytes last[DYNAMIC_KINDS];
} Listing;

static Bytes stored(Listing *l, enum DynamicKind kind, const Carried *found)
{
    l->last[kind] = found->is_there && !found->fault ? payload_stored(&found->payload, l->last[kind]) : (Bytes){0};
    return l->last[kind];
}

static void place_frame(Listing *l, SourceFrame *frame, const AVPacket *packet)
{
    const AVCodecParserContext *found = header_parser_read(&l->parser, packet);

    if (!found)
        return;
    frame->number = found->output_picture_number;
    frame->width  = found->width;
    frame->height = found->height;
}

static void take_packet(Listing *l, const AVPacket *packet)
{
    PacketContents contents;

    carriage_read(&contents, l->source->video->codecpar, packet);
    if (contents.late_rpu.is_there && l->count)
        l->frames[l->count - 1].metadata[DYNAMIC_DOLBY] = stored(l, DYNAMIC_DOLBY, &contents.late_rpu);
    if (!contents.has_picture)
        return;
    if (contents.is_key)
        l->lacks_earlier = !l->key_frames++ || contents.starts_sequence;

    SourceFrame frame = {.pts = packet->pts, .key_frames = l->key_frames, .number = l->count};
    for (int kind = 0; kind < DYNAMIC_KINDS; kind++)
        frame.metadata[kind] = kind == DYNAMIC_HDR10PLUS && inherits_hdr10plus(&contents)
                                   ? l->last[kind]
                                   : stored(l, kind, &contents.own[kind]);
    place_frame(l, &frame, packet);
    frame.is_whole =
        l->key_frames && !(contents.needs_earlier && l->lacks_earlier) && !(packet->flags & AV_PKT_FLAG_DISCARD);
    l->whole_count += frame.is_whole;
    APPEND(l->frames, l->count, frame);
}

/* It reads on until it has so many frames and is past this time, as either may be what tells them apart. */
static void read_frames(Listing *l, int64_t count, int64_t last_pts, const char *what)
{
    const AVStream *video = l->source->video;
    AVFormatContext *file = media_reopen(l->source);
    AVPacket *packet      = must_have(av_packet_alloc());
    Progress progress     = progress_start(what, "frames", 0, count);
    int beyond            = 0;

    if (video->codecpar->codec_id == AV_CODEC_ID_HEVC)
        l->parser = header_parser_open(video);
    for (; file && beyond < REORDERING && !system_is_stopping() && av_read_frame(file, packet) >= 0;
         av_packet_unref(packet)) {
        if (packet->stream_index != video->index || !packet->size)
            continue;
        take_packet(l, packet);
        beyond += l->whole_count > count && (packet->pts == AV_NOPTS_VALUE || packet->pts > last_pts);
        progress_show(&progress, FFMIN(l->count, count));
    }
    progress_end(&progress, count, 0);
    header_parser_close(&l->parser);
    av_packet_free(&packet);
    avformat_close_input(&file);
}

/*
 * The whole frames come first, in the order in which they are shown. By H.265 7.4.2.2, those from a key frame on in the
 * file are all shown after those that come before it.
 */
static int compare_places(const void *first, const void *second)
{
    const SourceFrame *a = first, *b = second;

    if (a->is_whole != b->is_whole)
        return b->is_whole - a->is_whole;
    return a->key_frames != b->key_frames ? FFDIFFSIGN(a->key_frames, b->key_frames) : FFDIFFSIGN(a->number, b->number);
}

static int compare_pts(const void *first, const void *second)
{
    return FFDIFFSIGN(((const SourceFrame *)first)->pts, ((const SourceFrame *)second)->pts);
}

/* A bare stream has no times, and a file that was copied from one has them in the wrong order. */
static int has_true_times(const Listing *l)
{
    for (int64_t i = 0; i < l->whole_count; i++)
        if (l->frames[i].pts == AV_NOPTS_VALUE || (i && l->frames[i].pts <= l->frames[i - 1].pts))
            return 0;
    return 1;
}

/* The run's first frame was the source's first, whatever time ffmpeg gave it. */
static int64_t pts_of(const Media *source, Times decoded, int64_t index)
{
    return av_sat_add64(source->frame->best_effort_timestamp,
                        av_rescale_q(decoded.at[index] - decoded.at[0], AV_TIME_BASE_Q, source->video->time_base));
}

static const SourceFrame *match_by_time(Listing *l, Times decoded)
{
    /* The times have been through microseconds, which a stream's ticks may be finer than. */
    const int64_t slack  = av_rescale_q(2, AV_TIME_BASE_Q, l->source->video->time_base);
    SourceFrame *matched = pool_allocate(decoded.count * sizeof(*matched));
    int64_t next         = 0;

    qsort(l->frames, l->count, sizeof(*l->frames), compare_pts);
    for (int64_t i = 0; i < decoded.count; i++) {
        const int64_t pts = pts_of(l->source, decoded, i);

        while (next < l->count && l->frames[next].pts < av_sat_sub64(pts, slack))
            next++;
        if (next == l->count || l->frames[next].pts > av_sat_add64(pts, slack))
            return NULL;
        matched[i] = l->frames[next++];
    }
    return matched;
}

const SourceFrame *source_frames(const Media *source, Times decoded, int had_errors, const char *what)
{
    Listing l = {.source = source};

    if (!decoded.count)
        return NULL;
    read_frames(&l, decoded.count, pts_of(source, decoded, decoded.count - 1), what);
    if (!l.count || system_is_stopping())
        return NULL;
    qsort(l.frames, l.count, sizeof(*l.frames), compare_places);

    const SourceFrame *matched = has_true_times(&l) ? match_by_time(&l, decoded) : NULL;
    if (matched || had_errors || l.whole_count < decoded.count)
        return matched;

    /* Without times, or past a jump in them, frames can be counted off as long as none has failed to decode. */
    qsort(l.frames, l.count, sizeof(*l.frames), compare_places);
    return l.frames;
}
