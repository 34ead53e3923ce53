/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writing a plan as ffmpeg's arguments. Nothing is decided here, but that a user's option wins over ours. */
#ifndef COMMANDS_ARGUMENTS_H
#define COMMANDS_ARGUMENTS_H

#include "plan/plan.h"

/* MPEG-2's option for the time code of its first frame. */
#define GOP_TIME_CODE "gop_timecode"

typedef struct Arguments {
    const Plan *plan;
    const Request *request;
    const Media *source;
    const char *origin; /* to be written as a tag, where the container takes any; or NULL */
    int copies_times;   /* ffmpeg has -copyts, so each input must be moved to zero by hand */
    int traces_frames;  /* as trace.h describes */
    Words words;
    Words merged; /* the names of the user's options that have been joined to ours */
} Arguments;

/* A whole conversion, but for the output's name. */
Words arguments_for_conversion(Arguments a);

/* The first pass, which prints hdr_stats' JSON. */
Words arguments_for_measuring(Arguments a);

/* Likewise for the shots of a finished file. */
Words arguments_for_shots(const Media *file);

/* The parts of those, which the farm puts together in its own way. Each adds to the words. */

/* The source as ffmpeg's next input, and after it any other inputs that the tracks need. */
void arguments_add_inputs(Arguments *a);

/* The options for the video's encoder, and then all of the user's. */
void arguments_add_encoder(Arguments *a);

/* The other streams and the metadata. The source is ffmpeg's input of this number. */
void arguments_add_tracks(Arguments *a, int input);

/* A branch for the end of a graph, or "". ffmpeg copies HDR boxes past a graph only if that has a single input. */
const char *arguments_box_guard(const Media *source);

/* These are shared by the files that write the parts. */

/* The track's streams are in ffmpeg's input of this number. */
void arguments_add_audio(Arguments *a, const Track *track, int input);

/* Adds -name:INDEX value, unless the user has set that option for the stream. */
void arguments_add_default(Arguments *a, Place place, const char *name, const char *value);

/* For an option that is a list, in which the user's entries come last and win. ANY_STREAM makes it the file's. */
void arguments_add_merged(Arguments *a, Place place, const char *name, const char *ours, const char *separator);

#endif
