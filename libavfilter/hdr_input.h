/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an input frame is, from its tags and the options that override them. */
#ifndef AVFILTER_HDR_INPUT_H
#define AVFILTER_HDR_INPUT_H

#include "hdr_frame.h"

typedef struct HdrInput {
    int from, assume; /* enum HdrtvTransfer, or HDR_AUTO */
    HdrTags tags;
    const char *advice; /* how to give the transfer in this filter */
    unsigned warned;    /* each warning is given once */
} HdrInput;

#define HDR_FROM_OR_ASSUME "from=sdr, hlg or pq (or assume=, which acts on untagged frames only)"

int ff_hdr_input_check(void *log, const HdrInput *input);
int ff_hdr_input_resolve(void *log, HdrInput *input, AVFrame *frame, HdrtvFormat *format);

#endif
