/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Converting one file: inspect, plan, run, verify, deliver. */
#include "base/json.h"
#include "base/shell.h"
#include "convert.h"
#include "inspect/cube.h"
#include "inspect/origin.h"
#include "run/measuring.h"

/* The heading of a step's progress, or NULL if the user wants none. */
static const char *heading(const Job *job, const Request *request, const char *step)
{
    if (request_option(request, "nostats") || container_is_one_picture(&request->container) ||
        options_log_level(&request->options, AV_LOG_INFO) < AV_LOG_WARNING)
        return NULL;
    return job->title ? text("%s %s", step, job->title) : step;
}

static int user_agrees_to_overwrite(const Job *job, const char *path)
{
    char answer[8] = "";

    if (job->title || !system_is_terminal(stdin) || request_option(&job->request, "n,nostdin"))
        return 0;
    fprintf(stderr, "%s exists. Overwrite it? [y/N] ", path);
    fflush(stderr);
    return fgets(answer, sizeof(answer), stdin) && av_tolower(answer[0]) == 'y';
}

static const char *check_destination(const Job *job, Conversion *c)
{
    Destination *d = &c->destination;

    if (c->request.is_dry_run)
        return NULL;
    if (!d->is_stream && !d->may_replace && path_info(d->path).kind == PATH_FILE && !is_same_file(d->path, job->input))
        d->may_replace = user_agrees_to_overwrite(job, d->path);
    return outputs_check(c);
}

static const char *make_plan(const Job *job, Conversion *c)
{
    Decisions decisions;
    const char *wrong = decisions_make(&decisions, &c->request, &c->source, NULL);

    if (wrong)
        return wrong;
    if (!c->source.scan.streams)
        media_scan(&c->source, c->request.excerpt, SCAN_WITH_SAMPLES, heading(job, &c->request, "Reading"));
    c->plan = plan_conversion(&c->request, &c->source, &decisions);
    return c->plan.refusal;
}

static const char *prepare(const Job *job, Conversion *c, const char **lut)
{
    const char *wrong = job_settle(job, &c->request, &c->destination);

    c->source.path = job->input;
    if (wrong || (wrong = check_destination(job, c)) ||
        (c->request.choices.lut_path && (wrong = cube_read(c->request.choices.lut_path, lut))) ||
        (wrong = media_open_input(&c->source, job->input, &c->request)) || (wrong = make_plan(job, c)))
        return wrong;
    /* Only reading the input shows which other files it is made of. */
    words_add_list(&c->destination.inputs, c->source.scan.parts.word);
    return c->request.is_dry_run ? NULL : outputs_check(c);
}

static const char *url_of_output(const Destination *d, const char *path)
{
    return d->is_stream && path_info(path).kind == PATH_MISSING ? path : url_of_path(path);
}

static Words arguments_of(const Conversion *c)
{
    const int traces_frames = !c->request.is_dry_run && plan_has_dynamic(&c->plan, METADATA_KEPT);

    return arguments_for_conversion(
        (Arguments){&c->plan, &c->request, &c->source, .origin = c->origin, .traces_frames = traces_frames});
}

static int print_command(const Job *job, const Conversion *c, Report *report)
{
    const char *level = request_option(&c->request, "v");
    Words command     = {0};

    if (request_needs_light_levels(&c->request))
        say("a real run first measures MaxCLL and MaxFALL, and adds them as max_cll and max_fall");
    for (int kind = 0; kind < DYNAMIC_KINDS; kind++)
        if (c->plan.dynamic[kind] != METADATA_NONE)
            say("a real run then adds the %s, which ffmpeg does not", dynamic_name(kind));
    for (int i = 0; i < c->plan.track_count; i++)
        if (c->plan.tracks[i].supply != SUPPLY_SOURCE)
            say("a real run first writes %s to a file of its own, as ffmpeg would spoil it",
                stream_described(c->plan.tracks[i].source));
    if (c->plan.lut_path)
        say("a real run gives lut3d a plain copy of the LUT, as it misreads some that are sound");
    ADD(&command, "hdr-ffmpeg", job_overwrites(job) ? "-y" : NULL);
    ADD(&command, "-v", level ? level : "warning");
    words_add_list(&command, arguments_of(c).word);
    ADD(&command, url_of_output(&c->destination, c->destination.path));
    report->result = "planned";
    json_add(&report->details, "command", json_strings(command));
    if (!c->request.choices.prints_json)
        puts(shell_line(command));
    return STATUS_WHOLE;
}

static const char *prepare_lut(Conversion *c, const char *lut)
{
    const char *path = destination_scratch(&c->destination, "cube");

    c->plan.lut_path = c->request.choices.lut_path = path;
    return path ? write_whole_file(path, lut, strlen(lut))
                : text("cannot write a copy of the LUT: %s", strerror(errno));
}

/* lut is the text of the LUT's plain copy, or NULL. */
static int run(const Job *job, Conversion *c, const char *lut)
{
    const char *wrong;

    /* What is measured is no option of the user's, so this comes first. */
    c->origin = c->destination.is_stream ? NULL : origin_written(origin_of(&c->source, &c->request));
    if (lut && (wrong = prepare_lut(c, lut)))
        return fail("%s", wrong);
    if (plan_needs_measuring(&c->plan, &c->request)) {
        if (run_measuring(&c->request, &c->plan, &c->source, heading(job, &c->request, "Measuring"), &c->shots))
            return STATUS_FAILED;
        if ((wrong = make_plan(job, c)))
            return fail("%s", wrong);
    }
    if ((wrong = outputs_begin(c)) || (wrong = conversion_prepare_tracks(c)))
        return fail("%s", wrong);

    c->command = arguments_of(c);
    ADD(&c->command, url_of_output(&c->destination, c->destination.written));
    c->run        = run_for(&c->source, &c->request.options);
    c->run.what   = heading(job, &c->request, "Converting");
    c->run.total  = c->plan.video.frames;
    c->run.output = c->destination.path;
    return run_ffmpeg(&c->run, c->command);
}

int convert_file(const Job *job, Report *report)
{
    Conversion c    = {0};
    const char *lut = NULL, *wrong = prepare(job, &c, &lut);
    int status;

    if (wrong || system_is_stopping()) {
        status = fail("%s", system_is_stopping() ? "interrupted" : wrong);
    } else {
        for (int i = 0; i < c.plan.notes.count; i++)
            say_about(job->title ? job->input : NULL, c.plan.notes.word[i]);
        status = c.request.is_dry_run ? print_command(job, &c, report) : conversion_deliver(&c, run(job, &c, lut));
    }
    report_describe(report, &c);
    media_close(&c.source);
    return status;
}
