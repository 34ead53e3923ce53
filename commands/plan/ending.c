/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for how an excerpt ends, where ffmpeg's own way goes wrong. */
#include "plan.h"

/* A fraction of a frame. The sound must not pass the last frame's end by even one sample. */
#define SHORT_OF_THE_END 0.01

void plan_ending(Plan *plan, const Request *request)
{
    const Excerpt excerpt = request->excerpt;
    VideoPlan *video      = &plan->video;
    const double rate = av_q2d(video->result.rate), start = FFMAX(excerpt.start, 0);
    double seconds = excerpt.end - start;

    if (!plan->track_count || !(rate > 0) || request_option(request, "copyts"))
        return;
    /* ffmpeg's -frames:v ends the sound a little early, and such a container would then drop the last frame. */
    if (excerpt.frames != INT64_MAX && container_has(&request->container, CONTAINER_EQUAL_LENGTHS)) {
        seconds                = FFMIN(((double)excerpt.frames - SHORT_OF_THE_END) / rate, seconds);
        video->counted_seconds = seconds;
    }

    /* A frame's time is rounded to the rate. If that puts it past the end, ffmpeg drops it, and may then hang. */
    if (MAY_HANG_AT_END && isfinite(seconds) && !video->time_base.num)
        ADD(&video->after, text("trim=end=%.6f", start + (ceil(seconds * rate - 1e-6) - 0.5) / rate));
}
