/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parts of the video's plan share. */
#ifndef COMMANDS_PLAN_VIDEO_H
#define COMMANDS_PLAN_VIDEO_H

#include "plan.h"

typedef struct VideoPlanner {
    Plan *plan;
    VideoPlan *video; /* its result describes the picture after the filters that have been chosen so far */
    const Request *request;
    const Media *source;
    const Decisions *decisions;
    int stream;      /* the video's index in the source */
    Picture picture; /* the source's */
} VideoPlanner;

/* Chooses the filters around hdr_convert, and declares what they change. */
void plan_filters(VideoPlanner *v);

#endif
