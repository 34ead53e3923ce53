/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parallel and slurm steps, which have other programs run the chunk step. */
#include "base/answer.h"
#include "base/progress.h"
#include "base/shell.h"
#include "farm.h"

#include <libavutil/time.h>

/* Slurm's own default. Task numbers are below it. */
#define USUAL_ARRAY_SIZE 1001

/* In microseconds. A shared disk is slow to ask. */
#define BETWEEN_COUNTS 1000000

/* What the scheduler prints is passed on. Its first words are kept, if there is a place for them. */
static int watch(const Farm *farm, Words command, const char **first_words)
{
    const Work *work  = &farm->work;
    Progress progress = progress_start("Converting", "frames", work_frames_done(farm), work_frames_planned(work));
    int older         = 0;
    enum Channel channel;
    char block[256];
    int length;

    for (int n = 1; n <= work->chunk_count; n++)
        older += chunk_state(farm, n) == CHUNK_OLDER;
    if (older)
        say("%d chunks have the look of an older hdrtv, and will be converted again", older);

    Process *process = process_start(&(Launch){command, .reports_output = first_words != NULL});
    if (!process)
        return fail("cannot start %s: %s", command.word[0], strerror(errno));
    for (int64_t counted = 0; (length = process_read(process, &channel, block, sizeof(block))) >= 0;) {
        if (first_words && length) {
            *first_words =
                strlen(*first_words) < sizeof(block) ? text("%s%.*s", *first_words, length, block) : *first_words;
            fwrite(block, 1, length, stdout);
            fflush(stdout);
        }
        if (av_gettime_relative() - counted >= BETWEEN_COUNTS) {
            progress_show(&progress, work_frames_done(farm));
            counted = av_gettime_relative();
        }
    }
    progress_end(&progress, work_frames_done(farm), 1);
    if (system_is_stopping())
        return fail("interrupted");
    /* A shared disk may show the last chunks late, so the scheduler's word is taken; join makes sure. */
    return process_status(process) ? fail("not every chunk is done: mend the cause, and run this step again")
                                   : STATUS_WHOLE;
}

static int is_finished(const Farm *farm)
{
    const int is_done = work_is_done(farm);

    if (is_done)
        say("all %" PRId64 " frames are done already", work_frames_planned(&farm->work));
    return is_done;
}

/* Returns the program's standard output; that is empty if it is not installed. */
static const char *ask(const char *name, const char *first, const char *second)
{
    Words command = {0};

    ADD(&command, system_on_path(name), first, second);
    return command.count ? process_answer(command) : "";
}

int farm_parallel(Farm *farm, Words arguments)
{
    const Work *work    = &farm->work;
    const char *program = system_on_path("parallel"), *list = work_partial_name(0, "todo");
    Words command = {0}, numbers = {0};

    if (!program)
        return fail("GNU parallel is not installed: install it, or run each chunk yourself");
    if (is_finished(farm))
        return STATUS_WHOLE;
    /* The package moreutils has a program of this name, which would run nothing and give status 0. */
    if (!strstr(ask("parallel", "--version", NULL), "GNU"))
        return fail("%s is not GNU parallel: install that, or run each chunk yourself", program);
    for (int n = 1; n <= work->chunk_count; n++)
        ADD(&numbers, text("%d\n", n));
    if (work_save(work, list, words_joined(numbers, "")))
        return STATUS_FAILED;

    ADD(&command, program);
    words_add_list(&command, arguments.word);
    /* As arguments, paths are safe from its replacement strings. */
    ADD(&command, "exec", ":::", system_own_path(), ":::", "chunk", ":::", work->folder, "::::", work_path(work, list));

    const int status = watch(farm, command, NULL);
    path_remove(work_path(work, list));
    return status;
}

/* The number after a key and "=" in Slurm's configuration, or 0. */
static long configured(const char *configuration, const char *key)
{
    const char *found = av_stristr(configuration, key);

    return found && strchr(found, '=') ? strtol(strchr(found, '=') + 1, NULL, 10) : 0;
}

static long largest_array(void)
{
    const char *configuration = ask("scontrol", "show", "config");
    const long size = configured(configuration, "MaxArraySize"), tasks = configured(configuration, "max_array_tasks");
    const long last = (size > 1 ? size : USUAL_ARRAY_SIZE) - 1;

    return tasks > 0 ? FFMIN(tasks, last) : last;
}

/* sbatch prints "Submitted batch job N", or with --parsable "N" or "N;CLUSTER". Stopping it does not stop the job. */
static void cancel_job(const char *submitted)
{
    const char *number = submitted + strcspn(submitted, "0123456789");
    const char *job    = text("%.*s", (int)strspn(number, "0123456789"), number);

    if (job[0] && system_on_path("scancel")) {
        ask("scancel", job, NULL);
        say("asked Slurm to cancel job %s", job);
    } else {
        say("the job may still be running: find it with squeue, and stop it with scancel");
    }
}

int farm_slurm(Farm *farm, Words arguments)
{
    const Work *work    = &farm->work;
    const char *program = system_on_path("sbatch");
    Words command       = {0};

    if (!program)
        return fail("sbatch is not on PATH: run this where Slurm jobs are submitted");
    if (is_finished(farm))
        return STATUS_WHOLE;

    const long limit = largest_array(), tasks = FFMIN(work->chunk_count, limit);
    char *logs = must_have(av_strireplace(work->folder, "%", "%%"));
    ADD(&command, program, "--wait", text("--array=1-%ld", tasks), text("--output=%s/slurm-%%a.log", logs));
    av_free(logs);
    words_add_list(&command, arguments.word);
    ADD(&command, "--wrap",
        text("exec %s chunk %s $SLURM_ARRAY_TASK_ID %ld", shell_word(system_own_path()), shell_word(work->folder),
             tasks));

    const char *submitted = "";
    const int status      = watch(farm, command, &submitted);
    if (system_is_stopping())
        cancel_job(submitted);
    return status;
}
