/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The metadata that comes with each shot, as FFmpeg's decoders export it: Dolby Vision, HDR10+ and HDR Vivid. */
#ifndef AVFILTER_HDR_GLUE_DYNAMIC_METADATA_H
#define AVFILTER_HDR_GLUE_DYNAMIC_METADATA_H

#include "format.h"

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

typedef struct HdrShot {
    double peak; /* in cd/m², or 0 if none can be believed */
    const char *origin;
    int has_curve; /* which the core has still to judge */
    HdrtvHdr10Plus curve;
} HdrShot;

HdrShot ff_hdr_read_shot(const AVFrame *frame, const HdrDolby *dolby, int max_cll);

#endif
