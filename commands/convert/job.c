/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading hdr-convert's command line. */
#include "convert.h"

/* Before the output's name, any other word with a dash is a file. */
#define EARLY_OPTIONS "-y,-n,-vf,-v,-loglevel,-nostats,-nostdin,-hide_banner"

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

static const char *refuse_choices(const Job *job)
{
    const Choices *choices = &job->request.choices;
    const int is_folder    = path_info(job->input).kind == PATH_FOLDER;

    if (choices->extension && !is_folder)
        return "--ext is for a folder: the name of a single output has its own extension";
    if (choices->sound_path && is_folder)
        return "--audio-from is for one input, and not for a folder";
    if (choices->prints_json && is_standard_output(path_of_name(job->output)))
        return "--json and the video cannot both go to the standard output: write the video to a file";
    return choices_check(choices);
}

const char *job_read(Job *job, Words arguments)
{
    const char *wrong = NULL;
    Words for_ffmpeg  = {0};

    *job = (Job){0};
    for (int i = 0; i < arguments.count && !wrong; i++) {
        const char *word = arguments.word[i];

        if (!strcmp(word, "--dry-run")) {
            job->request.is_dry_run = 1;
        } else if (av_strstart(word, "--", NULL) || (choices_know(word) && !job->output)) {
            wrong = choices_take(&job->request.choices, arguments, &i);
        } else if (word[0] == '-' && word[1] && (job->output || is_among(word, EARLY_OPTIONS))) {
            ADD(&for_ffmpeg, word, option_takes_value(word) ? arguments.word[++i] : NULL);
        } else {
            wrong = take_name(job, word);
        }
    }
    if (!wrong && (!job->output || !job->input[0] || !job->output[0]))
        return "give an input and an output";
    if (wrong || (wrong = options_read(&job->request.options, for_ffmpeg)))
        return wrong;
    return refuse_choices(job);
}

int job_overwrites(const Job *job)
{
    return request_option(&job->request, "y") && !request_option(&job->request, "n");
}

/* After the output's name, -start_number is the output's if that has numbered files too. */
static const char *take_sequence_options(Request *request)
{
    const char *names =
        container_has(&request->container, CONTAINER_MANY_FILES) ? "framerate" : "framerate,start_number";
    const Options given = request->options;
    const char *wrong   = NULL;

    request->options = options_without(&given, names);
    for (const Option *option = given.option; option < given.option + given.count && !wrong; option++) {
        Words words = {0};

        ADD(&words, text("-%s", option->name), option->value);
        if (is_among(option->name, names))
            wrong = choices_take(&request->choices, words, &(int){0});
    }
    return wrong;
}

const char *job_settle(const Job *job, Request *request, Destination *destination)
{
    Container *container = &request->container;

    *request                 = job->request;
    *destination             = destination_named(job->output);
    destination->may_replace = job_overwrites(job);
    ADD(&destination->inputs, job->input, request->choices.sound_path);
    ADD(&destination->inputs, request->choices.lut_path);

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
    wrong                  = is_sequence_name(job->input) ? take_sequence_options(request) : NULL;
    return wrong ? wrong : request_complete(request, job->target);
}
