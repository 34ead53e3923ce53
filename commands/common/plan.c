/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan.h"

#include <libavutil/parseutils.h>

const char *request_window(const Request *request, Window *window)
{
    static const char *const names[] = {"ss", "to", "t"};
    const char *frames               = option_value(&request->options, "frames", MAIN_VIDEO);
    const PictureFormat *picture     = request->container.picture;
    double seconds[]                 = {-INFINITY, INFINITY, INFINITY};

    for (int i = 0; i < 3; i++) {
        const char *value = option_value(&request->options, names[i], ANY_STREAM);
        int64_t microseconds;

        if (value && av_parse_time(&microseconds, value, 1) < 0)
            return text("-%s %s is not a time: give seconds, or H:MM:SS", names[i], value);
        seconds[i] = value ? (double)microseconds / AV_TIME_BASE : seconds[i];
    }
    window->start  = seconds[0];
    window->end    = isfinite(seconds[2]) ? FFMAX(seconds[0], 0) + seconds[2] : seconds[1];
    window->frames = frames ? strtoll(frames, NULL, 10) : picture && !picture->is_animated ? 1 : INT64_MAX;
    if (window->end <= FFMAX(window->start, 0) || window->frames < 1)
        return "-ss, -t, -to and -frames:v leave nothing to convert";
    return NULL;
}

int request_needs_measuring(const Request *request)
{
    return target_is(request->target, "hdr10") && !request->container.picture &&
           !target_value(request->target, "max_cll");
}

void plan_default(Words *words, const Request *request, Place place, const char *name, const char *value)
{
    if (!option_value(&request->options, name, place))
        ADD(words, text("-%s:%d", name, place.index), value);
}

Plan plan_conversion(const Request *request, const Media *source, const Preview *preview)
{
    Plan plan = {0};

    if ((plan.refusal = request_window(request, &plan.window)))
        return plan;
    ADD(&plan.notes, preview->note);
    plan_video(&plan, request, source, preview);
    if (plan.refusal)
        return plan;
    plan_streams(&plan, request, source, plan.encoder ? plan.encoder->id : AV_CODEC_ID_NONE, 0);

    /* A filter of the user's may move frames into the window. */
    if (source->tally && !source->tally[source->video->index].packets && plan.keeps_length &&
        (isfinite(plan.window.start) || isfinite(plan.window.end)))
        plan.refusal = text("%s has no frame in the part that is asked for: its video is %.2f s long", source->path,
                            source->length);
    return plan;
}

const char *plan_box_guard(const Media *source)
{
    static const enum AVPacketSideDataType boxes[] = {AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
                                                      AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_PKT_DATA_DOVI_CONF,
                                                      AV_PKT_DATA_ICC_PROFILE};

    for (size_t i = 0; i < FF_ARRAY_ELEMS(boxes) && COPIES_BOXES_ALONG; i++)
        if (stream_side_data(source->video, boxes[i], 1))
            return text(";[0:%d]nullsink", source->video->index);
    return "";
}

static Words reading(const Plan *plan, const Request *request, const Media *source, const char *level, const char *last)
{
    const char *inputs =
        source->tiles.streams.count ? words_joined(source->tiles.streams, "][0:") : text("%d", source->video->index);
    Words command = {0}, filters = {0};

    words_add_list(&filters, plan->before.word);
    ADD(&filters, text("hdr_convert=%s", plan->target));
    words_add_list(&filters, plan->after.word);
    ADD(&filters, last);

    if (!option_value(&request->options, "v", ANY_STREAM))
        ADD(&command, "-v", level);
    /* ffmpeg warns when it guesses a layout, even of audio that it will not use. */
    if (request->container.picture)
        ADD(&command, "-guess_layout_max", "0");
    if (source->heif.is_present)
        ADD(&command, "-noautorotate");
    if (source->file->iformat && !strcmp(source->file->iformat->name, "image2") && source->file->pb == NULL &&
        strchr(source->path, '%') && avio_check(source->url, 0) >= 0)
        ADD(&command, "-pattern_type", "none");
    ADD(&command, "-i", source->url, "-filter_complex",
        text("[0:%s]%s[v]%s", inputs, words_joined(filters, ","), plan_box_guard(source)), "-map", "[v]");
    return command;
}

Words plan_command(const Plan *plan, const Request *request, const Media *source)
{
    Words command = reading(plan, request, source, "warning", NULL);

    /* An old ffmpeg passes over an error in its last write, which could else be its only one. */
    if (request->container.is_streamed)
        ADD(&command, "-flush_packets", "1");
    words_add_list(&command, plan->keeping.word);
    words_add_list(&command, plan->encoding.word);
    return command;
}

Words plan_measuring(const Plan *plan, const Request *request, const Media *source)
{
    const Request quiet = {.target = request->target};
    Words command       = reading(plan, &quiet, source, "error", "hdr_stats=stats_file=-");

    for (int i = 0; i < request->options.count; i++) {
        const Option *option = &request->options.option[i];

        if (is_among(option->name, "ss,t,to,frames") && option_is_for(option, MAIN_VIDEO))
            ADD(&command, text("-%s", option->name), option->value);
    }
    /* Frames that share a time would each get a line of complaint. */
    ADD(&command, "-fps_mode", "vfr", "-enc_time_base", "1:90000", "-f", "null", "-");
    return command;
}
