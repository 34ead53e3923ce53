/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Static HDR side data: keeping the output's true. */
#ifndef AVFILTER_HDR_GLUE_SIDE_DATA_H
#define AVFILTER_HDR_GLUE_SIDE_DATA_H

#include "frame.h"

int ff_hdr_update_frame(AVFrame *frame, const HdrtvLabelUpdate *update);

/* For a result that has nothing of its source's light. */
#define HDR_FORGET_LIGHT (&(HdrtvLabelUpdate){.change = HDRTV_NEW_LIGHT, .drops_display = 1, .drops_light_level = 1})

/* For config_props. Before links had side data, these find and do nothing. */
HdrtvLabel ff_hdr_link_label(AVFilterLink *link);

/* keeps_ambient is for the room that HLG is to be shown in, whatever the change. */
int ff_hdr_update_link(AVFilterLink *link, const HdrtvLabelUpdate *update, int keeps_ambient);

#endif
