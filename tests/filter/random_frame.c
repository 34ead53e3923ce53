/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "random_frame.h"

AVFrame *frame_random(Dice *dice)
{
    static const char *const formats[] = {"yuv420p",    "yuv420p10", "yuv422p10", "yuv444p12", "yuv420p16", "yuvj422p",
                                          "yuva420p10", "nv12",      "p010",      "p210",      "gbrp",      "gbrap12",
                                          "gbrpf32",    "rgb24",     "bgra64be",  "ya8",       "grayf32"};
    static const int transfers[]       = {1, 1, 16, 16, 16, 18, 18, 18, 2, 0, 13, 8},
                     primaries[]       = {9, 9, 9, 1, 1, 12, 5, 2, 3, 10};
    static const int matrices[]        = {9, 9, 9, 1, 6, 12, 14, 2, 0, 8},
                     peaks[]           = {-1, -1, -1, 0, 1, 400, 1000, 4000, 65535};
    const enum AVPixelFormat format    = av_get_pix_fmt(DICE_PICK(dice, formats));
    const int width = 1 + dice_below(dice, 70), height = 1 + dice_below(dice, 70), max_cll = DICE_PICK(dice, peaks);
    AVFrame *frame = frame_new(format, width, height, AVCOL_TRC_UNSPECIFIED);

    for (size_t i = 0; i < frame->buf[0]->size; i++)
        frame->buf[0]->data[i] = (uint8_t)dice_bits(dice);
    frame->color_trc       = DICE_PICK(dice, transfers);
    frame->color_primaries = DICE_PICK(dice, primaries);
    frame->colorspace      = DICE_PICK(dice, matrices);
    frame->color_range     = dice_below(dice, 3);
    frame->chroma_location = dice_below(dice, 7);
    frame_set_peaks(frame, max_cll, DICE_PICK(dice, peaks));
    if (dice_below(dice, 3) == 0)
        frame_set_interlaced(frame);
    return frame;
}
