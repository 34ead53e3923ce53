/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "request.h"

#include <libavutil/parseutils.h>

int excerpt_is_whole(Excerpt excerpt)
{
    return isinf(excerpt.start) && isinf(excerpt.end) && excerpt.frames == INT64_MAX;
}

const char *request_video_option(const Request *request, const char *names)
{
    return option_value(&request->options, names, MAIN_VIDEO);
}

const char *request_option(const Request *request, const char *names)
{
    return option_value(&request->options, names, ANY_STREAM);
}

static const char *read_excerpt(Request *request)
{
    static const char *const names[] = {"ss", "to", "t"};
    const char *frames               = request_video_option(request, "frames");
    double seconds[]                 = {-INFINITY, INFINITY, INFINITY};
    Excerpt *excerpt                 = &request->excerpt;

    for (int i = 0; i < 3; i++) {
        const char *value = request_option(request, names[i]);
        int64_t microseconds;

        if (value && av_parse_time(&microseconds, value, 1) < 0)
            return text("-%s %s is not a time: give seconds, or H:MM:SS", names[i], value);
        seconds[i] = value ? (double)microseconds / AV_TIME_BASE : seconds[i];
    }
    excerpt->start  = seconds[0];
    excerpt->end    = isfinite(seconds[2]) ? FFMAX(seconds[0], 0) + seconds[2] : seconds[1];
    excerpt->frames = frames                                          ? strtoll(frames, NULL, 10)
                      : container_is_one_picture(&request->container) ? 1
                                                                      : INT64_MAX;
    if (excerpt->end <= FFMAX(excerpt->start, 0) || excerpt->frames < 1)
        return "-ss, -t, -to and -frames:v leave nothing to convert";
    return NULL;
}

static const char *usual_target(const Request *request)
{
    const Profile *row = profile_of_format(request->choices.format);

    if (container_is_picture(&request->container))
        return "still";
    if (asks_for_dynamic(&request->choices))
        return "hdr10";
    return request->choices.format && (!row || row->format.traits & FORMAT_PRODUCTION) ? "sdr" : "web";
}

const char *request_complete(Request *request, const char *target)
{
    const char *wrong = target_read(&request->target, target ? target : usual_target(request));

    request->has_target = target != NULL;
    if (request->choices.lut_path && !target)
        return "--lut needs a target that names what comes out of the LUT: add sdr, hlg or pq";
    return wrong ? wrong : read_excerpt(request);
}

int request_needs_light_levels(const Request *request)
{
    return request->target.delivery->is_measured && !request->target.has_max_cll &&
           !container_is_picture(&request->container);
}

enum Mapping options_mapping(const Options *options, AVFormatContext *file, AVStream *stream)
{
    enum Mapping mapping = MAPPING_SILENT;
    int has_choices      = 0;

    for (const Option *option = options->option; option < options->option + options->count; option++) {
        if (strcmp(option->name, "map") != 0)
            continue;

        const int is_negative = option->value[0] == '-';
        const char *streams   = option->value + strcspn(option->value, ":");
        streams += streams[0] == ':';
        has_choices |= !is_negative;
        /* A label in brackets names the output of a filter graph, and no stream of the file. */
        if (option->value[0] != '[' &&
            avformat_match_stream_specifier(file, stream, text("%.*s", (int)strcspn(streams, "?"), streams)) > 0)
            mapping = is_negative ? MAPPING_LEFT_OUT : MAPPING_CHOSEN;
    }
    return mapping == MAPPING_SILENT && has_choices ? MAPPING_LEFT_OUT : mapping;
}
