/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parts of the plan for the other streams share. */
#ifndef COMMANDS_PLAN_STREAMS_H
#define COMMANDS_PLAN_STREAMS_H

#include "plan.h"

typedef struct StreamPlanner {
    Plan *plan;
    const Request *request;
    const Container *container;
    const Media *source;

    /* What the output holds so far, for the muxer to judge. */
    const AVCodecParameters **held;
    int held_count;
} StreamPlanner;

/* Whether the container takes this stream beside those that it holds. If so, the stream is added to those. */
int planner_add_if_held(StreamPlanner *s, const AVCodecParameters *stream);

/* The first of these encoders that this FFmpeg has and the container takes, or NULL. Its stream is then held. */
const char *planner_first_encoder(StreamPlanner *s, const char *names);

/* The output's next track of this kind, which is not added yet. */
Track planner_next_track(const StreamPlanner *s, const AVStream *stream, char kind);
void planner_add_track(StreamPlanner *s, Track track);

/* Adds the tracks for an audio stream, or returns why it is left out. */
const char *plan_audio(StreamPlanner *s, const AVStream *stream);

#endif
