/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run.h"

#include "progress.h"
#include "system.h"

/* ffmpeg's status when it has finished, but more packets failed to decode than -max_error_rate allows. */
#define TOO_MANY_ERRORS 69

/* These are ffmpeg's -progress records and hdr_stats' JSON, which are both made for programs to read. */
static void take_report(Run *run, const char *line)
{
    const char *value;

    line += strspn(line, " ");
    if (av_strstart(line, "frame=", &value))
        run->frames = strtoll(value, NULL, 10);
    /* A stream that changes size gives a summary for each part. */
    if (av_strstart(line, "\"MaxCLL\":", &value))
        run->max_cll = FFMAX(run->max_cll, (int)strtol(value, NULL, 10));
    if (av_strstart(line, "\"MaxFALL\":", &value))
        run->max_fall = FFMAX(run->max_fall, (int)strtol(value, NULL, 10));
}

static void follow(Run *run, Process *process, Progress *progress)
{
    char block[4096], line[128];
    size_t used = 0;

    for (int length; (length = process_read(process, block, sizeof(block))) >= 0;) {
        for (int i = 0; i < length; i++) {
            line[used] = (char)(block[i] == '\n' ? 0 : block[i]);
            if (block[i] == '\n')
                take_report(run, line);
            used = block[i] == '\n' ? 0 : FFMIN(used + 1, sizeof(line) - 1);
        }
        progress_show(progress, FFMAX(run->frames, 0));
    }
}

int run_ffmpeg(Run *run, Words arguments)
{
    const char *program = system_find_program("hdr-ffmpeg");
    Progress progress   = progress_start(run->what, "frames", 0, run->total);
    Words command       = {0};

    if (!program)
        return fail(
            "hdr-ffmpeg is neither beside this program nor on PATH: install hdrtv, or add its build/bin folder");
    ADD(&command, program, "-hide_banner", "-nostdin", "-nostats", "-y", "-max_error_rate", "0", "-progress",
        text("pipe:%d", REPORT_DESCRIPTOR));
    words_add_list(&command, arguments.word);

    Process *process = system_is_stopping() ? NULL : process_start(command, run->folder, run->is_measuring);
    if (!process)
        return system_is_stopping() ? STATUS_FAILED : fail("cannot start %s: %s", program, strerror(errno));
    run->frames = -1;
    follow(run, process, &progress);

    const int status         = process_status(process);
    run->had_decoding_errors = status == TOO_MANY_ERRORS;
    const int has_finished   = (!status || run->had_decoding_errors) && !system_is_stopping();
    if (has_finished && run->frames > 0)
        progress.total = run->frames;
    progress_end(&progress, FFMAX(run->frames, 0), has_finished && run->frames > 0);
    if (has_finished)
        return STATUS_WHOLE;
    if (system_is_stopping())
        return fail("interrupted");
    return status < 0 ? fail("ffmpeg was killed by signal %d", -status) : fail("ffmpeg failed, for the reason above");
}

int64_t planned_frames(const Plan *plan, const Media *source)
{
    if (!source->tally || !plan->keeps_length)
        return 0;
    return FFMIN(source->tally[source->video->index].packets, plan->window.frames);
}

int run_measuring(Request *request, const Plan *plan, const Media *source, const char *what)
{
    Run run = {.what = what, .total = planned_frames(plan, source), .is_measuring = 1, .max_cll = -1};

    if (run_ffmpeg(&run, plan_measuring(plan, request, source)))
        return STATUS_FAILED;
    if (run.max_cll < 0)
        return fail("the first pass measured no frame of %s", source->path);
    request->target = target_with(request->target, "max_cll", text("%d", run.max_cll));
    if (!target_value(request->target, "max_fall"))
        request->target = target_with(request->target, "max_fall", text("%d", run.max_fall));
    return STATUS_WHOLE;
}
