/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Warnings of what FFmpeg's own filters will do to our output, where negotiation could not prevent it. */
#ifndef AVFILTER_HDR_HAZARDS_H
#define AVFILTER_HDR_HAZARDS_H

#include "hdr_output.h"

/* For the output's config_props. */
void ff_hdr_warn_of_hazards(AVFilterContext *ctx, const HdrOutput *output);

#endif
