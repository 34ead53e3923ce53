/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Converting one file: inspect, plan, run, verify. */
#include "common/destination.h"
#include "common/system.h"
#include "convert.h"

typedef struct Conversion {
    const Job *job;
    Request request;
    Media source;
    Plan plan;
} Conversion;

/* The heading of a step's progress, or NULL if the user wants none. */
static const char *heading(const Conversion *c, const char *step)
{
    const Options *options       = &c->request.options;
    const PictureFormat *picture = c->request.container.picture;
    const char *level            = option_value(options, "v", ANY_STREAM);

    if (option_value(options, "nostats", ANY_STREAM) || (picture && !picture->is_animated) ||
        is_among(level, "quiet,panic,fatal,error,-8,0,8,16"))
        return NULL;
    return c->job->title ? text("%s %s", step, c->job->title) : step;
}

static int user_agrees_to_overwrite(const Job *job)
{
    char answer[8] = "";

    if (job->title || !system_is_terminal(stdin) || option_value(&job->request.options, "n,nostdin", ANY_STREAM))
        return 0;
    fprintf(stderr, "%s exists. Overwrite it? [y/N] ", job->output);
    fflush(stderr);
    return fgets(answer, sizeof(answer), stdin) && av_tolower(answer[0]) == 'y';
}

static const char *choose_container(Conversion *c)
{
    const char *output = c->job->output, *format = option_value(&c->request.options, "f", ANY_STREAM);
    const int is_numbered = is_among(option_value(&c->request.options, "update", ANY_STREAM), "0,false");
    const char *wrong =
        container_choose(&c->request.container, output, format, destination_is_stream(output) || is_numbered);

    if (!c->request.target)
        c->request.target = c->request.container.picture ? "still" : "web";
    return wrong;
}

static const char *refuse_output(Conversion *c)
{
    const Job *job    = c->job;
    const char *wrong = choose_container(c);
    const int is_file = !destination_is_stream(job->output) && (wrong || !container_is(&c->request.container, "null"));
    const char *unfit = is_file && !job->is_dry_run ? destination_refusal(job->output, job->input) : NULL;

    if (unfit || wrong)
        return unfit ? unfit : wrong;
    if (is_file && !job->is_dry_run && path_info(job->output).kind == PATH_FILE && !job_overwrites(job) &&
        !user_agrees_to_overwrite(job))
        return text("%s already exists: add -y to replace it, or choose another name", job->output);
    return NULL;
}

static const char *make_plan(Conversion *c)
{
    Preview preview;
    Window window;
    const char *wrong = request_window(&c->request, &window);

    if (wrong || (wrong = preview_make(&preview, &c->source, c->request.target, NULL)))
        return wrong;
    if (!c->source.tally)
        media_tally(&c->source, window, heading(c, "Reading"));
    c->plan = plan_conversion(&c->request, &c->source, &preview);
    return c->plan.refusal;
}

static const char *prepare(Conversion *c)
{
    const char *wrong = media_open(&c->source, c->job->input);

    wrong = wrong ? wrong : make_plan(c);
    return system_is_stopping() ? "interrupted" : wrong;
}

static const char *url_of_output(const char *output)
{
    return destination_is_stream(output) && path_info(output).kind == PATH_MISSING ? output : url_of_path(output);
}

static int print_command(const Conversion *c)
{
    Words command = {0};

    if (request_needs_measuring(&c->request))
        say("a real run first measures MaxCLL and MaxFALL, and adds them as max_cll and max_fall");
    ADD(&command, "hdr-ffmpeg", job_overwrites(c->job) ? "-y" : NULL);
    words_add_list(&command, plan_command(&c->plan, &c->request, &c->source).word);
    ADD(&command, url_of_output(c->job->output));
    puts(shell_line(command));
    return STATUS_WHOLE;
}

static int carry_out(Conversion *c)
{
    const char *output = c->job->output, *wrong;

    if (request_needs_measuring(&c->request)) {
        if (run_measuring(&c->request, &c->plan, &c->source, heading(c, "Measuring")))
            return STATUS_FAILED;
        if ((wrong = make_plan(c)))
            return fail("%s", wrong);
    }

    const char *partial    = c->request.container.is_streamed ? NULL : destination_partial(output);
    const char *redirected = destination_redirected(output);
    Run run                = {.what = heading(c, "Converting"), .total = planned_frames(&c->plan, &c->source)};
    Words command          = plan_command(&c->plan, &c->request, &c->source);
    ADD(&command, partial ? url_of_path(partial) : url_of_output(output));

    const int status = run_ffmpeg(&run, command);
    if (partial)
        return destination_finish(status, partial, output, &c->plan, &c->request, &c->source, &run);
    return status ? status : verify_output(redirected, output, &c->plan, &c->request, &c->source, &run);
}

int convert_file(const Job *job)
{
    Conversion c      = {.job = job, .request = job->request};
    const char *wrong = refuse_output(&c);

    wrong = wrong ? wrong : prepare(&c);
    for (int i = 0; !wrong && i < c.plan.notes.count; i++)
        say("%s%s%s", job->title ? job->input : "", job->title ? ": " : "", c.plan.notes.word[i]);

    const int status = wrong ? fail("%s", wrong) : job->is_dry_run ? print_command(&c) : carry_out(&c);
    media_close(&c.source);
    return status;
}

int is_converted(const Job *job)
{
    Conversion c      = {.job = job, .request = job->request};
    const char *wrong = choose_container(&c);

    wrong = wrong ? wrong : prepare(&c);

    const int is_whole = !wrong && output_is_whole(job->output, &c.plan, &c.request, &c.source);
    media_close(&c.source);
    return is_whole;
}
