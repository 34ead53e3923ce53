/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Whether an output that exists is the finished result of a job. */
#include "convert.h"
#include "inspect/origin.h"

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
static const char *compare_origins(const Job *job, const Request *request, const Media *output)
{
    const Origin stated = origin_read(output), own = origin_of(job->input, request);

    if (!stated.source)
        return has_date_of(output->path, job->input) ? NULL : "is not a whole conversion of";
    if (!own.source || strcmp(stated.source, own.source) != 0)
        return "was made from another file than";
    return strcmp(stated.options, own.options) != 0 ? "was made with another target or other options from" : NULL;
}

/* A tag is written before it is known how the run ends, and a file may be cut short later. */
static int is_whole(const Job *job, const Request *request, Media *output)
{
    Conversion c = {.request = *request, .run.frames = -1};
    Decisions decisions;
    int is_sound =
        !media_open(&c.source, job->input, &request->options) && !decisions_make(&decisions, request, &c.source, NULL);

    if (is_sound) {
        media_scan(&c.source, request->excerpt, SCAN_WITH_SAMPLES, NULL);
        c.plan = plan_conversion(request, &c.source, &decisions);
        /* An older release may have treated the rest differently, and this run has not measured the light. */
        for (int stream = WHOLE_FILE; stream < (int)c.source.file->nb_streams; stream++)
            plan_waive(&c.plan, stream, stream == c.source.video->index ? ~ABOUT_TIMES : ABOUT_EVERYTHING, NULL);
        is_sound = !c.plan.refusal;
    }
    if (is_sound) {
        const Verdict verdict = verify_output(output->path, &c.plan, request, &c.source, &c.run);

        is_sound = !verdict.fault && !verdict.damage.count;
    }
    media_close(&c.source);
    return is_sound;
}

const char *why_not_done(const Job *job)
{
    Destination destination;
    Request request;
    Media output;
    const char *wrong = job_settle(job, &request, &destination);

    if (wrong)
        return wrong;
    wrong = media_open(&output, destination.path, NULL) ? "is not a whole conversion of"
                                                        : compare_origins(job, &request, &output);
    if (!wrong && !is_whole(job, &request, &output))
        wrong = "is not a whole conversion of";
    media_close(&output);
    return wrong ? text("%s exists, but %s %s: remove it, choose another folder, or add -y", destination.path, wrong,
                        job->input)
                 : NULL;
}
