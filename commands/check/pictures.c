/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The report's pictures: frames that show the findings, as `still` and in false colour. */
#include <libavutil/base64.h>

#include "html.h"
#include "inspect/trial.h"

/* In pixels. hdr_scope draws its legend from the narrower of these. */
#define WIDE_WIDTH  512
#define TALL_WIDTH  384
#define MOST_HEIGHT 768

/* JPEG's quantiser, on FFmpeg's scale from 2 to 31. */
#define QUANTISER 4

typedef struct Drawing {
    const CheckedFile *file;
    Illustrations *all;
    int64_t last_place;
} Drawing;

static const char *data_url(const AVPacket *jpeg)
{
    char *letters = pool_allocate(AV_BASE64_SIZE(jpeg->size));

    return text("data:image/jpeg;base64,%s",
                av_base64_encode(letters, AV_BASE64_SIZE(jpeg->size), jpeg->data, jpeg->size));
}

/* It frees the frame, which may be NULL. Returns NULL on failure. */
static const char *encode_jpeg(AVFrame *frame)
{
    const AVCodec *codec    = frame ? avcodec_find_encoder(AV_CODEC_ID_MJPEG) : NULL;
    AVCodecContext *encoder = codec ? must_have(avcodec_alloc_context3(codec)) : NULL;
    AVPacket *packet        = must_have(av_packet_alloc());
    const char *url         = NULL;

    if (encoder) {
        encoder->width       = frame->width;
        encoder->height      = frame->height;
        encoder->pix_fmt     = frame->format;
        encoder->color_range = AVCOL_RANGE_JPEG;
        encoder->time_base   = av_make_q(1, 25);
        encoder->flags |= AV_CODEC_FLAG_QSCALE | AV_CODEC_FLAG_BITEXACT;
        encoder->global_quality = frame->quality = QUANTISER * FF_QP2LAMBDA;
        frame->pict_type                         = AV_PICTURE_TYPE_I;
        av_frame_remove_side_data(frame, AV_FRAME_DATA_ICC_PROFILE);
        if (avcodec_open2(encoder, codec, NULL) >= 0 && avcodec_send_frame(encoder, frame) >= 0 &&
            avcodec_receive_packet(encoder, packet) >= 0)
            url = data_url(packet);
    }
    av_packet_free(&packet);
    avcodec_free_context(&encoder);
    av_frame_free(&frame);
    return url;
}

/* The picture is made upright, and as large as the report shows it. */
static const char *fitting_filters(const Media *media)
{
    const Picture picture = media_picture(media);
    const double shape    = picture_shape(&picture);
    const int width       = shape >= 1 ? WIDE_WIDTH : TALL_WIDTH;

    return text("%s,scale=%d:%d:flags=area,setsar=1", words_joined(media_shaping_filters(media), ","), width,
                2 * (int)av_clipd(round(width / shape / 2), 1, MOST_HEIGHT / 2.0));
}

static void draw(const CheckedFile *file, AVFrame *frame, Illustration *item)
{
    const char *fitting = fitting_filters(&file->media);
    const char *to_jpeg = "scale=out_color_matrix=bt601:out_range=pc,format=yuvj420p";

    media_lend_metadata(&file->media, frame);
    item->still = encode_jpeg(trial_frame(
        text("%s,%s,%s", frame_reader_filters(&file->reader, "still:format=gbrp"), fitting, to_jpeg), frame));
    /* PQ holds the light of any system, so the scope sees what the meter did. */
    item->false_colour =
        encode_jpeg(trial_frame(text("%s,%s,hdr_scope=false_colour:format=gbrp,%s",
                                     frame_reader_filters(&file->reader, "pq:format=gbrp16"), fitting, to_jpeg),
                                frame));
}

static int take_frame(void *opaque, const DecodedFrame *decoded)
{
    const Drawing *d          = opaque;
    const Illustration *drawn = NULL;

    for (Illustration *item = d->all->items; item < d->all->items + d->all->count; item++) {
        if (item->place != decoded->place || item->still)
            continue;
        if (drawn)
            *item = (Illustration){item->finding, item->place, drawn->still, drawn->false_colour};
        else
            draw(d->file, decoded->frame, item);
        drawn = item;
    }
    return decoded->place < d->last_place;
}

static void ignore_damage(av_unused void *opaque, av_unused const char *sentence, av_unused int64_t first,
                          av_unused int64_t last)
{
}

/* Of one kind. More would only make the report longer. */
#define MOST_OF_A_KIND 12

/* Among many findings, neighbours are often in one shot, and would show the same picture. */
static int is_near_chosen(const Illustrations *all, const FindingGroup *group, int64_t finding)
{
    for (const Illustration *item = all->items; item < all->items + all->count; item++)
        if (group_holds(group, item->finding) && FFABS(item->finding - finding) <= group->count / (2 * MOST_OF_A_KIND))
            return 1;
    return 0;
}

/* Adds the group's worst finding that has a frame to show, and is not shown yet. Returns whether there was one. */
static int choose_next(Illustrations *all, const CheckedFile *file, const FindingGroup *group)
{
    Illustration best = {.finding = -1};
    double severity   = 0;

    for (int64_t i = group->first; i < group->first + group->count; i++) {
        const HdrtvFinding *finding = hdrtv_audit_finding(file->audit, i);

        if (finding->example != HDRTV_NO_FRAME && (best.finding < 0 || finding->severity > severity) &&
            !is_near_chosen(all, group, i)) {
            best     = (Illustration){i, .place = finding->example};
            severity = finding->severity;
        }
    }
    if (best.finding >= 0)
        APPEND(all->items, all->count, best);
    return best.finding >= 0;
}

static Illustrations choose(const CheckedFile *file, int most)
{
    Illustrations all = {0};

    for (int round = 0, has_more = 1; round < MOST_OF_A_KIND && has_more; round++) {
        has_more = 0;
        for (int i = 0; i < file->group_count && all.count < most; i++)
            has_more |= choose_next(&all, file, &file->groups[i]);
    }
    return all;
}

Illustrations illustrations_make(CheckedFile *file, int most, size_t bytes)
{
    Illustrations all = choose(file, most);
    Times places      = {0};
    size_t used       = 0;
    int kept          = 0;

    for (int i = 0; i < all.count; i++)
        times_add(&places, all.items[i].place);
    times_sort(&places);
    frames_fetch(&file->media, file->clock, &places,
                 (FrameTaker){take_frame, ignore_damage,
                              &(Drawing){file, &all, places.count ? places.at[places.count - 1] : 0}});
    for (const Illustration *item = all.items; item < all.items + all.count; item++)
        if (item->still && item->false_colour && (used += strlen(item->still) + strlen(item->false_colour)) <= bytes)
            all.items[kept++] = *item;
    all.count = kept;
    return all;
}
