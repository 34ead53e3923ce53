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
    int stream;          /* the video's index in the source */
    Picture picture;     /* the source's */
    int is_scaled_after; /* the conversion */
} VideoPlanner;

/* The value of the user's option for the video, as option_value() gives it. */
const char *video_option(const VideoPlanner *v, const char *names);

/* By its own name or its codec's. NULL if this FFmpeg has none. */
const AVCodec *video_encoder_named(const char *name);

/* Each of the functions below that returns a text gives why the request is refused, or NULL. */

/* format.c chooses the encoder for --as, and once the filters are known, checks that the format holds their result. */
const char *format_choose(VideoPlanner *v);
const char *format_check(VideoPlanner *v);
int format_is_same(const VideoPlanner *v);

/* filters.c chooses the filters around hdr_convert, and declares what they change. */
const char *plan_filters(VideoPlanner *v);

/* size.c adds the filters for --size, and those that scale to any size. The result has that size already. */
void plan_size(VideoPlanner *v);
void plan_scale(VideoPlanner *v, const char *size, int may_come_first);
int nearest_multiple(double value, int step);

/* raster.c is for a format that has only a few sizes and rates. Its fields are made last, in the encoder's format. */
const char *raster_choose(VideoPlanner *v);
void raster_fit_size(VideoPlanner *v);
void raster_fit_fields(VideoPlanner *v);
int format_has_raster_of(const Format *format, const Picture *picture);
int format_needs_fields(const Format *format);

#endif
