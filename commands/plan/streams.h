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

    /* The latest run of audio streams that are encoded alike, which share one note. */
    struct {
        const char *how;
        int first, last, note;
    } encoded;
} StreamPlanner;

/* Whether the container takes this stream beside those that it holds. If so, the stream is added to those. */
int planner_add_if_held(StreamPlanner *s, const AVCodecParameters *stream);

/* The first of these encoders that this FFmpeg has and the container takes, or NULL. Its stream is then held. */
const char *planner_first_encoder(StreamPlanner *s, const char *names);

/* The output's next track of this kind, which is not added yet. */
Track planner_next_track(const StreamPlanner *s, const AVStream *stream, char kind);
void planner_add_track(StreamPlanner *s, Track track);

int planner_is_for_browsers(const StreamPlanner *s);

/* Waives a stream's times where the user's options let it end early, or start at another time. */
void planner_waive_times(StreamPlanner *s, int stream, char kind);

/* Audio that is to become a track, or several: one stream, or channels of several. */
typedef struct Sound {
    const AVStream *stream; /* the first */
    const char *name;       /* for messages */
    const AVCodecParameters *format;
    StreamScan scan;
    int facts;           /* as in a Track */
    const Route *routes; /* one for each channel, if --audio has chosen them; else NULL */
} Sound;

/* Of a stream of this file. */
Sound sound_of_stream(const Media *file, const AVStream *stream);

/* One of a stream's channels, from 0. */
Route route_from(const Sound *sound, int channel);

/* Adds the tracks for a sound, or returns why it is left out. */
const char *plan_audio(StreamPlanner *s, Sound sound);

/* Adds the tracks that --audio and --audio-from ask for. Returns why the request is refused, or NULL. */
const char *plan_new_sound(StreamPlanner *s);

#endif
