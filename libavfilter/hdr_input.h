/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an input frame is, from its tags and the options that override them. */
#ifndef AVFILTER_HDR_INPUT_H
#define AVFILTER_HDR_INPUT_H

#include "hdr_dolby.h"

typedef struct HdrInput {
    int from, assume; /* enum HdrtvTransfer, or HDR_AUTO */
    HdrTags tags;
    HdrDolby dolby;
    int only_hlg_has_primaries; /* the filter leaves primaries alone, so they matter only to HLG's OOTF */
    const char *advice;         /* how to give the transfer in this filter */
    unsigned warned;            /* each warning is given once */
} HdrInput;

#define HDR_FROM_OR_ASSUME "from=sdr, srgb, hlg or pq (or assume=, which acts on untagged frames only)"

int ff_hdr_input_check(void *log, const HdrInput *input);

/* Completes and checks what HDR_MEASURING_OPTIONS have filled. */
int ff_hdr_measuring_init(void *log, HdrInput *input, HdrtvOptions *options);

/* Also points the options to the Dolby Vision metadata, if the frame needs any. Each guess is warned of once. */
int ff_hdr_input_resolve(AVFilterContext *ctx, int pad, HdrInput *input, AVFrame *frame, HdrtvFormat *format,
                         HdrtvOptions *options);

#endif
