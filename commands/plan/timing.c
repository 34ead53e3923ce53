/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the video's times. */
#include <libavutil/parseutils.h>

#include "plan.h"

/* A last frame counts as held if it lasts so many times as long as the others. */
#define HELD 1.5

/* Fields may each have a packet, and some codecs have packets that show nothing. */
static int has_frame_for_each_packet(const Media *source)
{
    return !media_picture(source).fields &&
           !av_match_name(avcodec_get_name(source->video->codecpar->codec_id), "vp8,mpeg4,theora");
}

/* Returns whether each frame keeps its own time. */
static int choose_time_base(VideoPlan *video, const Request *request, const Media *source)
{
    const AVRational tick = source->video->time_base, period = av_mul_q(media_rate(source), tick);
    const unsigned traits = video->profile.traits;
    /* Matroska rounds times to 1 ms. For other containers, ffmpeg's default puts them back on the rate's grid. */
    const int is_rounded = period.num != 1 && !container_has(&request->container, CONTAINER_ROUNDS_TIMES);

    if (traits & PROFILE_STANDARD_RATE ||
        (source->scan.is_steady && (video->user_filters || is_rounded || !(traits & PROFILE_ANY_TIME_BASE))))
        return source->scan.is_steady;
    video->time_base = tick;
    return 1;
}

/* Matroska states it only in its header, to which a pipe cannot go back. */
static int keeps_length(const Container *container)
{
    return container_has(container, CONTAINER_BOXES | CONTAINER_DISCARDS) || container_is_picture(container) ||
           (container_has(container, CONTAINER_ROUNDS_TIMES) && !container->is_streamed);
}

/* ffmpeg gives the last frame the length of the others: always before 6.1, and later if the encoder reorders frames. */
static void keep_held_frame(Plan *plan, const Request *request, const Media *source)
{
    const StreamScan *scan = &source->scan.streams[source->video->index];
    const double seconds   = scan->end - scan->last_start;
    const double usual = scan->packets > 1 ? (scan->last_start - scan->start) / (double)(scan->packets - 1) : seconds;

    if (seconds <= HELD * usual || usual <= 0)
        return;
    if (!excerpt_is_whole(request->excerpt)) {
        plan_waive(plan, source->video->index, ABOUT(TOPIC_LENGTH), NULL);
    } else if (!keeps_length(&request->container) || plan->video.raster) {
        plan_lose(plan, source->video->index, ABOUT(TOPIC_LENGTH), NULL,
                  text("the last frame is held for %.2f s, and %s may not keep that length; %s does", seconds,
                       plan->video.raster ? plan->video.format.title : request->container.name,
                       plan->video.raster ? "H.264 in .mp4" : "an .mp4 or .mkv file"));
    } else {
        plan->video.last_start   = scan->last_start - scan->start;
        plan->video.last_seconds = seconds;
    }
}

static void expect_frames(Plan *plan, const Request *request, const Media *source, int keeps_frames)
{
    const Excerpt excerpt = request->excerpt;
    const int stream      = source->video->index;
    Fact *frames          = inventory_find(&plan->expected, stream, TOPIC_FRAMES, NULL);

    if (excerpt.frames != INT64_MAX)
        plan_waive(plan, stream, ABOUT(TOPIC_LENGTH), NULL);
    if (!frames || !source->scan.streams)
        return;
    /* A frame at the very edge may fall on either side. */
    const int slack       = source->scan.has_ragged_ends + !!isfinite(excerpt.start) + !!isfinite(excerpt.end);
    const int64_t packets = source->scan.streams[stream].packets / (source->scan.variation.separate_fields ? 2 : 1);

    plan->video.frames = FFMIN((packets + plan->video.step - 1) / plan->video.step, excerpt.frames);
    inventory_set_number(&plan->expected, stream, TOPIC_FRAMES, (double)plan->video.frames, slack);
    if (!keeps_frames || !has_frame_for_each_packet(source))
        plan_waive(plan, stream, ABOUT(TOPIC_FRAMES), NULL);
    keep_held_frame(plan, request, source);
}

static void fit_rate(Plan *plan, const Container *container)
{
    const Words rates    = words_split(container->kind->rates, ",");
    const AVRational own = plan->video.result.rate;
    AVRational best      = {0, 1}, rate;

    for (int i = 0; i < rates.count; i++)
        if (av_parse_video_rate(&rate, rates.word[i]) >= 0 && (!i || av_nearer_q(own, rate, best) > 0))
            best = rate;
    plan->video.sets_rate = own.num > 0 && av_cmp_q(own, best);
    if (!plan->video.sets_rate)
        return;
    plan->video.result.rate = best;
    ADD(&plan->notes, text("changing the frame rate from %.5g to %.5g, the nearest that %s takes, so frames may be "
                           "repeated or dropped",
                           av_q2d(own), av_q2d(best), container->name));
}

/* Where the rate varies, the two closest frames decide. */
static void limit_rate(Plan *plan, const Container *container, const Media *source)
{
    const StreamScan *scan = source->scan.streams ? &source->scan.streams[source->video->index] : NULL;
    const int most         = plan->video.profile.most_rate;
    const int varies       = scan && scan->packets && !source->scan.is_steady &&
                       !av_cmp_q(plan->video.result.rate, media_picture(source).rate);
    const double rate = varies ? 1 / FFMAX(scan->shortest_step, 0.001) : av_q2d(plan->video.result.rate);

    if (!(rate > most + 0.5))
        return;
    plan->video.sets_rate   = 1;
    plan->video.result.rate = av_make_q(most, 1);
    ADD(&plan->notes, text("changing the frame rate from %s%.5g to %d, as browsers play a faster %s slowly",
                           varies ? "up to " : "", rate, most, container->name));
}

/* From 7.0, ffmpeg repeats a frame for as long as its packet lasts. Among B-frames, that may be another's length. */
static void repeat_by_times(VideoPlan *video, const Request *request, const Media *source)
{
    const AVRational rate = video->result.rate, tick = source->video->time_base;

    if (video->keeps_times || video->step > 1 || !source->scan.streams || !source->scan.is_steady || rate.num <= 0 ||
        rate.den <= 0 || container_is_one_picture(&request->container) ||
        request_video_option(request, "fpsmax,fps_mode,vsync"))
        return;
    /* On a grid from the first frame, none is rounded away. In the source's ticks, -ss finds the same frame. */
    if (source->scan.streams[source->video->index].longest_packet * av_q2d(media_picture(source).rate) > HELD)
        ADD(&video->after,
            text("fps=%d/%d:start_time=%.6f:eof_action=pass", rate.num, rate.den, source->scan.video_start),
            text("settb=%d/%d", tick.num, tick.den));
}

void plan_timing(Plan *plan, const Request *request, const Media *source)
{
    const Container *container = &request->container;
    const StreamScan *scan     = source->scan.streams ? &source->scan.streams[source->video->index] : NULL;
    const char *rate           = request_video_option(request, "r");
    VideoPlan *video           = &plan->video;

    if (rate && !video->raster)
        av_parse_video_rate(&video->result.rate, rate);
    else if (container->kind->rates && !request_option(request, "strict"))
        fit_rate(plan, container);
    else if (video->profile.most_rate)
        limit_rate(plan, container, source);
    video->states_rate = video->sets_rate || video->raster;
    video->keeps_times = !video->states_rate && container_has(container, CONTAINER_ANY_TIMES) &&
                         (!container_is_picture(container) || container->profile->traits & PROFILE_ANIMATED) &&
                         !request_video_option(request, "r,fpsmax,fps_mode,vsync,enc_time_base");
    repeat_by_times(video, request, source);

    const int keeps_frames = video->keeps_times && choose_time_base(video, request, source);
    const int may_retime   = request_video_option(request, "copyts,fs,shortest,filter_script,bsf") != NULL;
    if (video->user_filters || may_retime)
        plan_waive(plan, source->video->index, ABOUT_TIMES, NULL);
    /* Filters that keep the rate most likely keep the frames too, though that is not promised. */
    const int keeps_rate =
        !video->user_filters || video->sets_rate || !av_cmp_q(video->result.rate, media_picture(source).rate);
    if (!may_retime && keeps_rate)
        expect_frames(plan, request, source, keeps_frames);

    if (scan && !keeps_frames && !source->scan.is_steady && !container_is_picture(container) && keeps_rate &&
        !request_video_option(request, "r,fpsmax,fps_mode,vsync,enc_time_base") &&
        !container_has(container, CONTAINER_DISCARDS))
        ADD(&plan->notes,
            text("the frame rate varies, but %s in %s needs a steady one, so frames may be moved, repeated or "
                 "dropped; H.264 in .mp4 or .mkv keeps their times",
                 avcodec_get_name(video->encoder->id), container->name));
    if (scan && scan->packets > 1 && container_is_one_picture(container) &&
        profile_of_picture(extension_of(source->path)) && isinf(request->excerpt.start))
        ADD(&plan->notes, text("leaving out all frames but the first: it is animated, and %s holds one picture; .mp4 "
                               "and .gif hold all",
                               container->name));
}
