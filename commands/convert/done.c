/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Whether an output that exists is the finished result of a job. */
#include "convert.h"
#include "inspect/origin.h"

#define NOT_WHOLE   "is not a whole conversion of"
#define NANOSECONDS INT64_C(1000000000)

/* A copied date is only as fine as the disk keeps it: 2 s on FAT, 10 ms on exFAT, and else a microsecond or better. */
static int has_date_of(const char *output, const char *input)
{
    const int64_t copied = path_info(output).modified, original = path_info(input).modified;
    const int64_t step = copied % NANOSECONDS == 0 ? 2 * NANOSECONDS : copied % 10000000 == 0 ? 10000000 : 1000;

    return fabs((double)((uint64_t)FFMAX(copied, original) - (uint64_t)FFMIN(copied, original))) < (double)step;
}

/* Release 1.2 recorded no origin, but gave the source's date to each whole output. So do formats without a place for
 * one. */
static const char *compare_origins(const Conversion *c, const Media *output)
{
    const Origin stated = origin_read(output), own = origin_of(&c->source, &c->request);

    if (!stated.source)
        return has_date_of(output->path, c->source.path) ? NULL : NOT_WHOLE;
    if (!own.source || strcmp(stated.source, own.source) != 0)
        return "was made from another file than";
    return strcmp(stated.options, own.options) != 0 ? "was made with another target or other options from" : NULL;
}

/* A tag is written before it is known how the run ends, and a file may be cut short later. */
static int is_whole(Conversion *c)
{
    Decisions decisions;

    if (decisions_make(&decisions, &c->request, &c->source, NULL))
        return 0;
    media_scan(&c->source, c->request.excerpt, SCAN_WITH_SAMPLES, NULL);
    c->plan = plan_conversion(&c->request, &c->source, &decisions);
    if (c->plan.refusal)
        return 0;
    /* An older release may have treated the rest differently, and this run has not measured the light. */
    for (int stream = WHOLE_FILE; stream < (int)c->source.file->nb_streams; stream++)
        plan_waive(&c->plan, stream, stream == c->source.video->index ? ~ABOUT_TIMES : ABOUT_EVERYTHING, NULL);

    const Verdict verdict = verify_output(c->destination.path, &c->plan, &c->request, &c->source, &c->run);
    return !verdict.fault && !verdict.damage.count;
}

const char *why_not_done(const Job *job)
{
    Conversion c      = {.run.frames = -1};
    Media output      = {0};
    const char *wrong = job_settle(job, &c.request, &c.destination);

    if (wrong)
        return wrong;
    wrong = media_open_input(&c.source, job->input, &c.request) || media_open(&output, c.destination.path)
                ? NOT_WHOLE
                : compare_origins(&c, &output);
    if (!wrong && !is_whole(&c))
        wrong = NOT_WHOLE;
    media_close(&output);
    media_close(&c.source);
    return wrong ? text("%s exists, but %s %s: remove it, choose another folder, or add -y", c.destination.path, wrong,
                        job->input)
                 : NULL;
}
