/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the file's tags, chapters and time code. */
#include <libavutil/timecode.h>

#include "inspect/camera.h"
#include "plan.h"

/* The time code of a later frame, at another rate. A time code counts seconds, so only its frames are scaled. */
static const char *moved_time_code(const char *start, AVRational rate, double seconds, AVRational new_rate)
{
    char written[AV_TIMECODE_STR_SIZE];
    int hours, minutes, whole_seconds, frames;
    AVTimecode code;

    if (av_timecode_init_from_string(&code, rate, start, NULL) < 0 || new_rate.num <= 0 || new_rate.den <= 0)
        return start;
    code.flags |= AV_TIMECODE_FLAG_24HOURSMAX;
    av_timecode_make_string(&code, written, (int)lrint(seconds * av_q2d(rate)));
    if (av_sscanf(written, "%d:%d:%d%*c%d", &hours, &minutes, &whole_seconds, &frames) != 4)
        return start;

    const int count = (int)lround(av_q2d(new_rate)), drops = code.flags & AV_TIMECODE_FLAG_DROPFRAME && count % 30 == 0;
    return text("%02d:%02d:%02d%c%02d", hours, minutes, whole_seconds, drops ? ';' : ':',
                frames * count / (int)code.fps);
}

const char *time_code_after(const char *start, AVRational rate, int64_t frames)
{
    return moved_time_code(start, rate, (double)frames / av_q2d(rate), rate);
}

void plan_time_code(Plan *plan, const Request *request, const Media *source)
{
    const StreamScan *video = source->scan.streams ? &source->scan.streams[source->video->index] : NULL;
    const AVRational rate = media_picture(source).rate, new_rate = plan->video.result.rate;
    const char *start = media_time_code(source);
    double seconds    = FFMAX(request->excerpt.start, 0);

    if (!start || plan_has_waived(plan, WHOLE_FILE, TOPIC_TIME_CODE, NULL))
        return;
    if (seconds > 0 && video && video->packets)
        seconds = video->start - source->scan.video_start;
    /* ffmpeg cuts the excerpt after the filters, so it starts with one of their frames. */
    if ((plan->video.user_filters || plan->video.step > 1) && !plan->video.sets_rate && new_rate.num > 0 &&
        av_cmp_q(new_rate, rate) < 0)
        seconds = ceil(seconds * av_q2d(new_rate) - 0.05) / av_q2d(new_rate);
    plan->time_code = seconds > 0 || av_cmp_q(rate, new_rate) ? moved_time_code(start, rate, seconds, new_rate) : start;
    inventory_set_text(&plan->expected, WHOLE_FILE, TOPIC_TIME_CODE, plan->time_code);
}

static void waive_for_all(Plan *plan, const Media *source, uint64_t topics, const char *name)
{
    for (int stream = WHOLE_FILE; stream < (int)source->file->nb_streams; stream++)
        plan_waive(plan, stream, topics, name);
}

static void waive_what_the_user_sets(Plan *plan, const Request *request, const Media *source)
{
    const Options *options = &request->options;

    for (const Option *option = options->option; option < options->option + options->count; option++) {
        const char *key =
            !strcmp(option->name, "metadata") ? text("%.*s", (int)strcspn(option->value, "="), option->value) : NULL;

        if (key)
            waive_for_all(plan, source, ABOUT(TOPIC_TAG), key);
        if (is_among(key, "timecode") || is_among(option->name, "timecode,write_tmcd,map_metadata"))
            plan_waive(plan, WHOLE_FILE, ABOUT(TOPIC_TIME_CODE), NULL);
    }
    if (request_option(request, "map_metadata"))
        waive_for_all(plan, source, ABOUT(TOPIC_TAG), NULL);
    if (request_option(request, "disposition"))
        waive_for_all(plan, source, ABOUT(TOPIC_FLAG), NULL);
    if (request_option(request, "map_chapters") || !excerpt_is_whole(request->excerpt))
        plan_waive(plan, WHOLE_FILE, ABOUT(TOPIC_CHAPTERS), NULL);
}

void plan_metadata(Plan *plan, const Request *request, const Media *source)
{
    const Container *container = &request->container;
    const int video            = source->video->index;

    if (container_is_picture(container)) {
        waive_for_all(plan, source, ABOUT(TOPIC_TAG) | ABOUT(TOPIC_FLAG), NULL);
        plan_waive(plan, WHOLE_FILE, ABOUT_EVERYTHING, NULL);
        return;
    }
    waive_what_the_user_sets(plan, request, source);
    plan->dropped_tags = camera_log_keys(source);
    for (int i = 0; i < plan->dropped_tags.count; i++)
        waive_for_all(plan, source, ABOUT(TOPIC_TAG), plan->dropped_tags.word[i]);
    plan->has_stereo_boxes = inventory_find(&plan->expected, video, TOPIC_SIDE_DATA, NAME_STEREO) ||
                             inventory_find(&plan->expected, video, TOPIC_SIDE_DATA, NAME_SPHERE);
    if (source->file->nb_chapters && !container_has(container, CONTAINER_CHAPTERS) &&
        !request_option(request, "map_chapters"))
        plan_lose(plan, WHOLE_FILE, ABOUT(TOPIC_CHAPTERS), NULL,
                  text("leaving out the chapters: %s cannot hold them; .mkv and .mp4 can", container->name));
    plan_time_code(plan, request, source);
}
