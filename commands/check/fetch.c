/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decoding a few frames again, for the report. */
#include "base/system.h"
#include "frames.h"

/* In frames: how much earlier to seek at the second try. Each further try goes this many times as far. */
#define FIRST_LEAD  32
#define LEAD_FACTOR 8

typedef struct Fetching {
    const Media *media;
    FrameClock clock;
    AVFormatContext *file;
    AVCodecContext *decoder;
    AVFrame *frame;
    int64_t place; /* of that frame, or -1 */
} Fetching;

/* Returns whether there is one. */
static int next_frame(Fetching *f)
{
    const int is_there =
        decoder_next_frame(f->decoder, f->file, f->media->video->index, &(int64_t){INT64_MAX}, f->frame);

    f->place = is_there && f->frame->pts != AV_NOPTS_VALUE ? frame_clock_place(&f->clock, f->frame->pts) : -1;
    return is_there;
}

/* Some demuxers stop at any packet, so this goes on to a frame that depends on no other. Returns whether that is early
 * enough. */
static int seek_before(Fetching *f, int64_t place, int64_t lead)
{
    const int64_t time = f->clock.zero + llrint((double)(place - lead) * f->clock.frame_ticks);

    if (av_seek_frame(f->file, f->media->video->index, time, AVSEEK_FLAG_BACKWARD) < 0)
        return 0;
    avcodec_flush_buffers(f->decoder);
    while (next_frame(f) && f->place <= place)
        if (f->frame->pict_type == AV_PICTURE_TYPE_I || f->frame->pict_type == AV_PICTURE_TYPE_NONE)
            return 1;
    return 0;
}

/* Returns whether the frame is now the one at this place, or the next after it. */
static int fetch(Fetching *f, int64_t place)
{
    int is_before = place - f->place <= FIRST_LEAD;

    for (int64_t lead = 0; !is_before && lead <= LEAD_FACTOR * (place + FIRST_LEAD);
         lead         = lead ? lead * LEAD_FACTOR : FIRST_LEAD)
        is_before = seek_before(f, place, FFMIN(lead, place));
    while (is_before && f->place < place)
        is_before = next_frame(f);
    return is_before;
}

/* Returns whether it found them all. */
static int fetch_by_time(const Media *media, FrameClock clock, const Times *places, FrameTaker taker)
{
    Fetching f   = {media, clock, media_reopen(media), decoder_open(media->video, 0), must_have(av_frame_alloc()), -1};
    int is_found = f.file && f.decoder;

    for (int64_t i = 0; i < places->count && is_found; i++) {
        if ((is_found = fetch(&f, places->at[i]) && f.place == places->at[i])) {
            media_retag(media, f.frame);
            taker.take_frame(taker.opaque, &(DecodedFrame){f.frame, .place = f.place});
        }
    }
    av_frame_free(&f.frame);
    avcodec_free_context(&f.decoder);
    avformat_close_input(&f.file);
    return is_found;
}

/* Where times do not tell the places, the only way to count the frames is as before. */
void frames_fetch(Media *media, FrameClock clock, const Times *places, FrameTaker taker)
{
    if (places->count && !(clock.is_exact && fetch_by_time(media, clock, places, taker)) && !system_is_stopping())
        frames_decode(media, taker);
}
