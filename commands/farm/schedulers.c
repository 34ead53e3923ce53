/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parallel and slurm steps, which have other programs run the chunk step. */
#include "common/progress.h"
#include "common/system.h"
#include "farm.h"

#include <libavutil/time.h>

/* Slurm's own default. Task numbers are below it. */
#define USUAL_ARRAY_SIZE 1001

/* In microseconds. A shared disk is slow to ask. */
#define BETWEEN_COUNTS 1000000

static int watch(const Work *work, Words command)
{
    Progress progress = progress_start("Converting", "frames", work_frames_done(work), work_frames_planned(work));
    int older         = 0;
    char ignored[256];

    for (int n = 1; n <= work->chunk_count; n++)
        older += chunk_state(work, n) == CHUNK_OLDER;
    if (older)
        say("%d chunks have the look of an older hdrtv, and will be converted again", older);

    Process *process = process_start(command, NULL, 0);
    if (!process)
        return fail("cannot start %s: %s", command.word[0], strerror(errno));
    for (int64_t counted = 0; process_read(process, ignored, sizeof(ignored)) >= 0;) {
        if (av_gettime_relative() - counted >= BETWEEN_COUNTS) {
            progress_show(&progress, work_frames_done(work));
            counted = av_gettime_relative();
        }
    }
    progress_end(&progress, work_frames_done(work), 1);
    /* A shared disk may show the last chunks late, so the scheduler's word is taken; join makes sure. */
    return process_status(process) ? fail("not every chunk is done: mend the cause, and run this step again")
                                   : STATUS_WHOLE;
}

static int is_finished(const Work *work)
{
    const int is_done = work_is_done(work);

    if (is_done)
        say("all %" PRId64 " frames are done already", work_frames_planned(work));
    return is_done;
}

int farm_parallel(const Work *work, Words arguments)
{
    const char *program = system_on_path("parallel"), *list = work_partial_name(0, "todo");
    Words command = {0}, numbers = {0};

    if (!program)
        return fail("GNU parallel is not installed: install it, or run each chunk yourself");
    if (is_finished(work))
        return STATUS_WHOLE;
    for (int n = 1; n <= work->chunk_count; n++)
        ADD(&numbers, text("%d\n", n));
    if (work_save(work, list, words_joined(numbers, "")))
        return STATUS_FAILED;

    ADD(&command, program);
    words_add_list(&command, arguments.word);
    /* As arguments, paths are safe from its replacement strings. */
    ADD(&command, "exec", ":::", system_own_path(), ":::", "chunk", ":::", work->folder, "::::", work_path(work, list));

    const int status = watch(work, command);
    path_remove(work_path(work, list));
    return status;
}

static long largest_array(void)
{
    const char *program = system_on_path("scontrol");
    const int size      = 1 << 18;
    char *config        = pool_allocate(size + 1);
    Words command       = {0};

    ADD(&command, program, "show", "config");

    Process *process = program ? process_start(command, NULL, 1) : NULL;
    for (int used = 0, length = 0; process && length >= 0; used += FFMAX(length, 0))
        length = process_read(process, config + used, size - used);

    const char *line = strstr(config, "MaxArraySize");
    const long limit = line && strchr(line, '=') ? strtol(strchr(line, '=') + 1, NULL, 10) : 0;
    return (limit > 1 ? limit : USUAL_ARRAY_SIZE) - 1;
}

int farm_slurm(const Work *work, Words arguments)
{
    const char *program = system_on_path("sbatch");
    Words command       = {0};

    if (!program)
        return fail("sbatch is not on PATH: run this where Slurm jobs are submitted");
    if (is_finished(work))
        return STATUS_WHOLE;

    const long limit = largest_array(), tasks = FFMIN(work->chunk_count, limit);
    char *logs = must_have(av_strireplace(work->folder, "%", "%%"));
    ADD(&command, program, "--wait", text("--array=1-%ld", tasks), text("--output=%s/slurm-%%a.log", logs));
    av_free(logs);
    words_add_list(&command, arguments.word);
    ADD(&command, "--wrap",
        text("exec %s chunk %s $SLURM_ARRAY_TASK_ID %ld", shell_word(system_own_path()), shell_word(work->folder),
             tasks));
    return watch(work, command);
}
