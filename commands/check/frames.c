/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "frames.h"

#include <stdatomic.h>

#include "base/log.h"
#include "base/system.h"
#include "bitstream/hdr10plus.h"
#include "bitstream/rpu.h"

/* More packets than any decoder holds back, in its threads and for reordering. */
#define REMEMBERED 256

/* A gap in the frames is put down to damage that was met within so many packets. */
#define RECENT 48

/* In seconds. As for ffmpeg, a recording's time that moves further has started afresh. */
#define LONGEST_GAP 10

/* What is known of a packet that the decoder has been given. */
typedef struct SentPacket {
    int64_t time;
    HdrtvShotClaim dynamic[DYNAMIC_KINDS];
    int is_key, is_due, is_done; /* a frame is due from it; and that has come */
    int is_early;                /* it comes before the first key frame */
    atomic_int has_errors;       /* the decoder has logged some: see log.h */
    int64_t gap_first, gap_last; /* the places that were skipped while its frame was due there; or -1 */
} SentPacket;

typedef struct Decoding {
    Media *media;
    FrameTaker taker;
    FrameClock clock;
    AVCodecContext *decoder;
    AVFrame *frame;
    AVPacket *held; /* the latest, as the next may still bring its RPU */
    int goes_on;

    SentPacket sent[REMEMBERED]; /* by a packet's number, modulo REMEMBERED */
    int64_t packets;
    int has_key, trusts_log;

    int64_t last_trouble; /* the number of the packet at which the demuxer or the decoder last complained; or -1 */
    int is_tainted;       /* a frame that others may depend on was damaged */
    int has_located;      /* some damage has been reported with its frames */
    int64_t last_gap, failed_packets;
} Decoding;

FrameClock frame_clock_start(const Media *media)
{
    const double ticks  = 1 / av_q2d(av_mul_q(media_rate(media), media->video->time_base));
    const int flags     = media->file->iformat->flags,
              has_times = isfinite(ticks) && ticks > 0 && !(flags & AVFMT_NOTIMESTAMPS);

    return (FrameClock){has_times ? ticks : 0, AV_NOPTS_VALUE, .may_jump = !!(flags & AVFMT_TS_DISCONT),
                        .is_exact = has_times};
}

/* A second field, half a frame later, has its first one's place. */
int64_t frame_clock_place(const FrameClock *c, int64_t time)
{
    if (time == AV_NOPTS_VALUE || c->zero == AV_NOPTS_VALUE || c->frame_ticks <= 0)
        return c->next;
    return (int64_t)av_clipd(floor(((double)time - (double)c->zero) / c->frame_ticks + 0.4), INT32_MIN, INT32_MAX);
}

static int64_t frame_clock_advance(FrameClock *c, int64_t time, double rate)
{
    const int64_t told   = frame_clock_place(c, time);
    const int has_jumped = c->may_jump && fabs((double)(told - c->next)) > (told < c->next ? 1 : LONGEST_GAP) * rate;
    const int64_t place  = has_jumped ? c->next : FFMAX(told, c->next);

    if (has_jumped)
        c->zero = time - llrint((double)place * c->frame_ticks);
    c->is_exact &= time != AV_NOPTS_VALUE && place == told;
    c->next = place + 1;
    return place;
}

static void report_lost(Decoding *d, int64_t first, int64_t last)
{
    const int64_t count = last - first + 1;
    char sentence[80];

    if (first == d->last_gap)
        return;
    snprintf(sentence, sizeof(sentence), "%" PRId64 " %s missing, or cannot be decoded.", count,
             count == 1 ? "frame is" : "frames are");
    d->taker.take_damage(d->taker.opaque, sentence, first, last);
    d->last_gap    = first;
    d->has_located = 1;
}

static int is_awaited(const SentPacket *sent)
{
    return sent->is_due && !sent->is_done;
}

/* A gap may also be a varying rate, or times that are out of order. Packets that should fill it settle that later. */
static void judge_gap(Decoding *d, int64_t first, int64_t last)
{
    int has_packets = 0;

    for (SentPacket *sent = d->sent; sent < d->sent + REMEMBERED; sent++) {
        const int64_t place = frame_clock_place(&d->clock, sent->time);

        if (is_awaited(sent) && sent->time != AV_NOPTS_VALUE && place >= first && place <= last) {
            sent->gap_first = first;
            sent->gap_last  = last;
            has_packets     = 1;
        }
    }
    if (!has_packets && d->last_trouble >= 0 && d->packets - d->last_trouble < RECENT)
        report_lost(d, first, last);
}

/* Its frame can no longer come. Without any complaint, it was one of those that some codecs never show. */
static void forget_packet(Decoding *d, SentPacket *sent)
{
    if (is_awaited(sent) && sent->gap_first >= 0 && (d->last_trouble >= 0 || sent->has_errors))
        report_lost(d, sent->gap_first, sent->gap_last);
    else if (is_awaited(sent))
        d->failed_packets += d->trusts_log && sent->has_errors;
    sent->is_due = 0;
}

static int shows_damage(const Decoding *d, const SentPacket *sent)
{
    /* The decoder complains of unreadable metadata too, which harms no picture. */
    const int has_excuse = sent->dynamic[DYNAMIC_HDR10PLUS].presence == HDRTV_UNREADABLE ||
                           sent->dynamic[DYNAMIC_DOLBY].presence == HDRTV_UNREADABLE;

    return d->frame->decode_error_flags || d->frame->flags & AV_FRAME_FLAG_CORRUPT ||
           (sent->has_errors && d->trusts_log && !has_excuse);
}

/* Frame 0 is the first that should have come, whether or not it did. */
static void start_clock(Decoding *d, const SentPacket *first)
{
    d->clock.zero = first->time;
    for (const SentPacket *sent = d->sent; sent < d->sent + REMEMBERED && first->time != AV_NOPTS_VALUE; sent++)
        if (sent->is_due && sent->time != AV_NOPTS_VALUE)
            d->clock.zero = FFMIN(d->clock.zero, sent->time);
}

static void take_frame(Decoding *d)
{
    const int64_t number = d->frame->pts >= 0 ? d->frame->pts : d->packets - 1;
    SentPacket *sent     = &d->sent[number % REMEMBERED];
    const int is_damaged = shows_damage(d, sent);

    /* A recording starts with frames that depend on earlier ones. That is no damage. */
    if (sent->is_early || (!sent->is_due && is_damaged))
        return;
    if (!d->clock.next)
        start_clock(d, sent);
    sent->is_done = 1;

    const int64_t next  = d->clock.next,
                  place = frame_clock_advance(&d->clock, sent->time, av_q2d(media_rate(d->media)));
    if (place > next)
        judge_gap(d, next, place - 1);
    d->is_tainted = (d->is_tainted && !sent->is_key) || (is_damaged && d->frame->pict_type != AV_PICTURE_TYPE_B);
    d->has_located |= is_damaged;
    if (is_damaged)
        d->last_trouble = d->packets;
    media_retag(d->media, d->frame);
    d->goes_on = d->taker.take_frame(
        d->taker.opaque,
        &(DecodedFrame){d->frame, place, {sent->dynamic[0], sent->dynamic[1]}, is_damaged || d->is_tainted});
}

/* NULL drains the decoder. */
static void decode(Decoding *d, const AVPacket *packet)
{
    int failures = avcodec_send_packet(d->decoder, packet) < 0, ret;

    if (failures && d->has_key)
        d->last_trouble = d->packets;
    /* The bound is for a decoder that fails again and again. */
    while (d->goes_on && failures < REMEMBERED &&
           (ret = avcodec_receive_frame(d->decoder, d->frame)) != AVERROR(EAGAIN) && ret != AVERROR_EOF) {
        failures += ret < 0;
        if (ret >= 0)
            take_frame(d);
        else if (d->has_key)
            d->last_trouble = d->packets;
    }
}

/* The packet's number stands in for its time, and so comes out with its frame. */
static void send_held_packet(Decoding *d)
{
    if (!d->held->size)
        return;
    d->held->pts = d->held->dts = d->packets - 1;
    d->decoder->opaque          = &d->sent[(d->packets - 1) % REMEMBERED].has_errors;
    decode(d, d->held);
    av_packet_unref(d->held);
}

static HdrtvShotClaim claim_of(enum DynamicKind kind, const Carried *carried)
{
    Rpu rpu;

    if (!carried->is_there || carried->fault)
        return (HdrtvShotClaim){carried->is_there ? HDRTV_UNREADABLE : HDRTV_ABSENT, 0};
    if (kind == DYNAMIC_HDR10PLUS)
        return (HdrtvShotClaim){HDRTV_PRESENT, hdr10plus_peak(&carried->payload)};
    /* With an enhancement layer, level 1 describes other pictures than those that are decoded here. */
    rpu_read(&rpu, &carried->payload);
    return (HdrtvShotClaim){HDRTV_PRESENT, rpu.has_residual ? 0 : hdrtv_pq_light(rpu_peak_signal(&rpu))};
}

static int take_packet(void *opaque, const ScannedPacket *scanned)
{
    Decoding *d                    = opaque;
    const AVPacket *packet         = scanned->packet;
    const PacketContents *contents = scanned->contents;

    if (contents->late_rpu.is_there && d->packets)
        d->sent[(d->packets - 1) % REMEMBERED].dynamic[DYNAMIC_DOLBY] = claim_of(DYNAMIC_DOLBY, &contents->late_rpu);
    send_held_packet(d);
    if (!packet->size || av_packet_ref(d->held, packet) < 0)
        return d->goes_on;

    SentPacket *sent = &d->sent[d->packets++ % REMEMBERED];
    forget_packet(d, sent);
    d->has_key |= scanned->gives_frame;
    if (scanned->follows_damage && d->has_key)
        d->last_trouble = d->packets;
    *sent = (SentPacket){
        .time      = d->clock.frame_ticks > 0 ? packet->pts : AV_NOPTS_VALUE,
        .dynamic   = {claim_of(0, &contents->own[0]), claim_of(1, &contents->own[1])},
        .is_key    = !!(packet->flags & AV_PKT_FLAG_KEY),
        .is_due    = scanned->gives_frame && !(packet->flags & AV_PKT_FLAG_DISCARD),
        .is_early  = !d->has_key,
        .gap_first = -1,
    };
    return d->goes_on;
}

/* What the scan found, and what the decoder complained of, that has no frames of its own yet. */
static void report_rest(Decoding *d)
{
    const Damage *damage = &d->media->scan.damage;
    const int64_t next = d->clock.next, missing = llrint(damage->missing_seconds * av_q2d(media_rate(d->media)));
    const FrameTaker *t = &d->taker;

    if (damage->is_cut_short && missing > 0)
        t->take_damage(t->opaque, text("It is cut short: its last %.2f s are missing.", damage->missing_seconds), next,
                       next + missing - 1);
    else if (damage->is_cut_short)
        t->take_damage(t->opaque, "It is cut short after this frame.", next - 1, next - 1);
    else if (damage->skipped_seconds > 0 && !d->has_located)
        t->take_damage(t->opaque, text("About %.2f s within it cannot be read.", damage->skipped_seconds),
                       HDRTV_NO_FRAME, HDRTV_NO_FRAME);
    else if (d->failed_packets)
        t->take_damage(t->opaque, text("%" PRId64 " of its frames cannot be decoded.", d->failed_packets),
                       HDRTV_NO_FRAME, HDRTV_NO_FRAME);
    else if (damage->packets && !d->has_located)
        t->take_damage(t->opaque, text("%" PRId64 " of its packets are corrupt or incomplete.", damage->packets),
                       HDRTV_NO_FRAME, HDRTV_NO_FRAME);
}

static void finish(Decoding *d)
{
    int64_t last = d->clock.next - 1;

    for (const SentPacket *sent = d->sent; sent < d->sent + REMEMBERED; sent++)
        if (is_awaited(sent) && sent->time != AV_NOPTS_VALUE)
            last = FFMAX(last, frame_clock_place(&d->clock, sent->time));
    if (last >= d->clock.next)
        judge_gap(d, d->clock.next, last);
    for (int64_t number = FFMAX(d->packets - REMEMBERED, 0); number < d->packets; number++)
        forget_packet(d, &d->sent[number % REMEMBERED]);
    report_rest(d);
}

/* H.264's decoder logs errors about sound streams, and flags every frame that it patches. HEVC's logs them about layers
 * that it does not know, from the first frame on. */
static int trusts_log(const Media *media)
{
    const enum AVCodecID codec = media->video->codecpar->codec_id;

    return codec != AV_CODEC_ID_H264 &&
           !(codec == AV_CODEC_ID_HEVC && media->starts_with_errors && !source_has(media->file, SOURCE_RECORDING));
}

FrameClock frames_decode(Media *media, FrameTaker taker)
{
    Decoding *d = pool_allocate(sizeof(*d));

    d->media        = media;
    d->taker        = taker;
    d->clock        = frame_clock_start(media);
    d->decoder      = decoder_open(media->video, 0);
    d->frame        = must_have(av_frame_alloc());
    d->held         = must_have(av_packet_alloc());
    d->goes_on      = d->decoder != NULL;
    d->trusts_log   = trusts_log(media);
    d->last_trouble = d->last_gap = -1;
    if (d->goes_on) {
        media_scan_watched(media, take_packet, d);
        send_held_packet(d);
        decode(d, NULL);
    }
    if (d->goes_on && d->clock.next)
        finish(d);
    avcodec_free_context(&d->decoder);
    av_packet_free(&d->held);
    av_frame_free(&d->frame);
    return d->clock;
}
