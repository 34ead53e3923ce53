/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "borders.h"

#include "trial.h"

/* Narrow-range luma. A pixel that a scaler has mixed of both belongs to the picture unless it is mostly border. */
#define BLACK    16
#define WHITE    235
#define HALF_WAY ((BLACK + WHITE) / 2 - 1)
#define NEUTRAL  128

int borders_fit(Borders b, int width, int height)
{
    return b.left + b.right < width && b.top + b.bottom < height;
}

/* It is subsampled like a video, as filters round their places for that. */
static AVFrame *drawn(Borders b, int width, int height)
{
    AVFrame *frame = must_have(av_frame_alloc());

    frame->format      = AV_PIX_FMT_YUV420P;
    frame->width       = width;
    frame->height      = height;
    frame->color_range = AVCOL_RANGE_MPEG;
    frame->colorspace  = AVCOL_SPC_BT2020_NCL;
    if (av_frame_get_buffer(frame, 0) < 0)
        must_have(NULL);
    for (int y = 0; y < height; y++) {
        uint8_t *row = memset(frame->data[0] + (ptrdiff_t)y * frame->linesize[0], BLACK, width);

        if (y >= b.top && y < height - b.bottom)
            memset(row + b.left, WHITE, width - b.left - b.right);
        for (int plane = 1; plane < 3; plane++)
            memset(frame->data[plane] + (ptrdiff_t)(y / 2) * frame->linesize[plane], NEUTRAL, (width + 1) / 2);
    }
    return frame;
}

static Borders found_in(const AVFrame *frame)
{
    Borders b = {frame->width, frame->width, frame->height, frame->height};

    for (int y = 0; y < frame->height; y++)
        for (int x = 0; x < frame->width; x++)
            if (frame->data[0][(ptrdiff_t)y * frame->linesize[0] + x] >= HALF_WAY)
                b = (Borders){FFMIN(b.left, x), FFMIN(b.right, frame->width - 1 - x), FFMIN(b.top, y),
                              FFMIN(b.bottom, frame->height - 1 - y)};
    return b;
}

int borders_follow(Borders *borders, int width, int height, AVRational pixel_aspect, const char *filters)
{
    if (!borders_fit(*borders, width, height))
        return -1;

    AVFrame *before             = drawn(*borders, width, height);
    before->sample_aspect_ratio = pixel_aspect;

    AVFrame *after = trial_frame(text("%s,format=yuv420p", filters), before);
    if (after)
        *borders = found_in(after);

    const int has_picture = after && borders_fit(*borders, after->width, after->height);
    av_frame_free(&before);
    av_frame_free(&after);
    return has_picture ? 0 : -1;
}
