/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The second step: from a request and an inspected input to one ffmpeg command. It touches no file, and says nothing.
 */
#ifndef COMMANDS_PLAN_H
#define COMMANDS_PLAN_H

#include "container.h"
#include "options.h"
#include "preview.h"

typedef struct Request {
    const char *target; /* hdr_convert's options */
    Options options;    /* the user's, for ffmpeg */
    int size;           /* the most that the shorter side may be; 0 for any */
    int is_for_farm;    /* which leaves the quality and the pixel format to its user */
    Container container;
} Request;

/* The part that -ss, -t, -to and -frames:v leave. Returns what is wrong with them, or NULL. */
const char *request_window(const Request *request, Window *window);

/* Whether a first pass must measure MaxCLL and MaxFALL. */
int request_needs_measuring(const Request *request);

typedef struct Kept {
    const AVStream *stream;
    Place place;
    int is_copied;
} Kept;

typedef struct Plan {
    const char *refusal; /* if this is set, nothing else counts */
    Words notes;         /* what will be left out or changed, and why */

    Words before, after; /* the filters around hdr_convert */
    const char *target;
    const AVCodec *encoder;
    Words encoding; /* the options that code the video, with all of the user's */

    Words keeping; /* the options that carry the other streams and the metadata */
    Kept *kept;
    int kept_count;

    /* What the result must then have. */
    Window window;
    int keeps_length, keeps_frames, keeps_colour, keeps_matrix;
    Colour colour;
} Plan;

Plan plan_conversion(const Request *request, const Media *source, const Preview *preview);

/* Its two halves. The source is ffmpeg's input number input, and the video is the output's first stream. */
void plan_video(Plan *plan, const Request *request, const Media *source, const Preview *preview);
void plan_streams(Plan *plan, const Request *request, const Media *source, enum AVCodecID video, int input);

/* ffmpeg's arguments, but for the output's name. */
Words plan_command(const Plan *plan, const Request *request, const Media *source);

/* Those of the first pass, which prints hdr_stats' JSON. */
Words plan_measuring(const Plan *plan, const Request *request, const Media *source);

/* A branch for the end of a graph, or "". ffmpeg copies HDR boxes past a graph only if that has a single input. */
const char *plan_box_guard(const Media *source);

/* Adds -name:INDEX value, unless the user has set that option for the stream. */
void plan_default(Words *words, const Request *request, Place place, const char *name, const char *value);

#endif
