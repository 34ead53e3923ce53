/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading hdr-convert's command line. */
#include "convert.h"

/* Before the output's name, any other word with a dash is a file. */
#define EARLY_OPTIONS "-y,-n,-vf,-v,-loglevel,-nostats,-nostdin,-hide_banner"

static const char *read_size(Job *job, const char *value)
{
    char *end;
    const long size = value ? strtol(value, &end, 10) : 0;

    if (size < 2 || size > 65536 || *end)
        return text("--size needs the shorter side in pixels, such as 1080, not '%s'", value ? value : "");
    job->request.size = (int)size;
    return NULL;
}

static const char *take_name(Job *job, const char *word)
{
    if (!job->input)
        job->input = path_of_name(word);
    else if (!job->output)
        job->output = word;
    else if (job->target)
        return text("'%s' is one word too many: there is one input, one output and one target", word);
    else if (!delivery_named(word))
        return text("the target must be web, still, hdr10, sdr, hlg or pq, not '%s'", word);
    else
        job->target = word;
    return NULL;
}

const char *job_read(Job *job, Words arguments)
{
    const char *wrong = NULL, *value;
    Words for_ffmpeg  = {0};

    *job = (Job){0};
    for (int i = 0; i < arguments.count && !wrong; i++) {
        const char *word = arguments.word[i];

        if (!strcmp(word, "--dry-run")) {
            job->request.is_dry_run = 1;
        } else if (!strcmp(word, "--size")) {
            wrong = read_size(job, arguments.word[++i]);
        } else if (av_strstart(word, "--size=", &value)) {
            wrong = read_size(job, value);
        } else if (av_strstart(word, "--", NULL)) {
            wrong = text("there is no option %s", word);
        } else if (word[0] == '-' && word[1] && (job->output || is_among(word, EARLY_OPTIONS))) {
            ADD(&for_ffmpeg, word, option_takes_value(word) ? arguments.word[++i] : NULL);
        } else {
            wrong = take_name(job, word);
        }
    }
    if (!wrong && (!job->output || !job->input[0] || !job->output[0]))
        return "give an input and an output";
    return wrong ? wrong : options_read(&job->request.options, for_ffmpeg);
}

int job_overwrites(const Job *job)
{
    return request_option(&job->request, "y") && !request_option(&job->request, "n");
}

const char *job_settle(const Job *job, Request *request, Destination *destination)
{
    Container *container = &request->container;

    *request                 = job->request;
    *destination             = destination_named(job->output);
    destination->may_replace = job_overwrites(job);
    ADD(&destination->inputs, job->input);

    const int asks_for_numbers = is_among(request_option(request, "update"), "0,false");
    const char *format         = request_option(request, "f");

    /* ffmpeg gives numbered pictures to this muxer, also where the extension has one of its own. */
    if (!format && asks_for_numbers && av_filename_number_test(destination->path) &&
        profile_of_picture(extension_of(destination->path)))
        format = "image2";

    const char *wrong = container_choose(container, destination->path, format);
    if (wrong)
        return path_info(destination->path).kind == PATH_FOLDER ? destination_refusal(destination, destination->path)
                                                                : wrong;

    /* Such a muxer opens what it writes, if anything, by itself. */
    const int opens_files  = container->muxer->flags & AVFMT_NOFILE;
    container->is_numbered = opens_files && container_is_picture(container) && asks_for_numbers;
    destination->is_stream |= opens_files && !container_has(container, CONTAINER_MANY_FILES | CONTAINER_PICTURES);
    container->is_streamed = destination->is_stream;
    return request_complete(request, job->target);
}
