/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dolby Vision metadata, as FFmpeg's decoders export it. */
#ifndef AVFILTER_HDR_DOLBY_H
#define AVFILTER_HDR_DOLBY_H

#include "hdr_frame.h"

typedef struct HdrDolby {
    int ignored;   /* the dolby_vision option */
    int is_active; /* the stream is profile 5, and what follows is from its last good RPU */
    HdrtvDolby metadata;
    double peak; /* of the mastering display, in cd/m²; 0 if it cannot be believed */

    int transfer_tag, matrix_tag; /* of that frame */
    int had_rpu_buffer;
    unsigned warned;
} HdrDolby;

/* Returns whether the frame is profile 5, or an error. */
int ff_hdr_dolby_update(void *log, HdrDolby *dolby, const AVFrame *frame);

/* The shot's peak by level 1, in cd/m²; 0 if there is none. */
double ff_hdr_dolby_shot_peak(const HdrDolby *dolby, const AVFrame *frame);

#endif
