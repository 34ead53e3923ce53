/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-farm: converts a programme in chunks. */
#include "common/program.h"
#include "common/system.h"
#include "farm.h"

#define USUAL_FRAMES 250

static const char usage[] =
    "Usage: hdr-farm plan WORK INPUT OPTIONS [FRAMES]\n"
    "  or:  hdr-farm parallel|slurm WORK [ARGUMENT...]\n"
    "  or:  hdr-farm chunk WORK N [EVERY]\n"
    "  or:  hdr-farm status WORK\n"
    "  or:  hdr-farm join WORK OUTPUT\n"
    "Convert a programme in chunks, to the frames, timestamps and audio sync of a single run.\n"
    "\n"
    "Steps:\n"
    "  plan      cut INPUT into chunks of FRAMES (250); OPTIONS are those of hdr_convert, such as web\n"
    "  parallel  convert the missing chunks with GNU parallel, which gets the ARGUMENTs\n"
    "  slurm     the same as a Slurm job array; sbatch gets the ARGUMENTs\n"
    "  chunk     convert chunk N, and with EVERY also N + EVERY, and so on; for another scheduler\n"
    "  status    say how many frames are done\n"
    "  join      join the chunks, add the rest of INPUT as hdr-convert would, and verify the result\n"
    "\n"
    "WORK is a folder that every machine sees at the same path. A chunk gets its name only once it is whole, so after\n"
    "any failure just run the same step again.\n"
    "\n"
    "Environment, at the plan step:\n"
    "  ENCODER   encoder options for ffmpeg; the default is lossless FFV1\n"
    "  DECODE    if 1, list the frames by decoding them all, as a damaged recording needs\n"
    "\n"
    "Examples:\n"
    "  ENCODER='-c:v libx264 -crf 18' hdr-farm plan work film.mov web\n"
    "  hdr-farm parallel work --jobs 4\n"
    "  hdr-farm join work film.mp4\n";

/* 0 unless it is a positive number. */
static int count_in(const char *word, int usual)
{
    char *end;
    const long long count = word ? strtoll(word, &end, 10) : usual;

    return (word && *end) || count < 1 ? 0 : (int)FFMIN(count, INT_MAX);
}

static int convert_chunks(const Work *work, const Media *source, const char *first, const char *every)
{
    const int start = count_in(first, 0), step = count_in(every, work->chunk_count);
    int status = STATUS_WHOLE;

    if (!start || start > work->chunk_count)
        return fail("there is no chunk %s: they are 1 to %d", first, work->chunk_count);
    if (!step)
        return fail("EVERY must be a positive number, not '%s'", every);
    for (int64_t n = start; n <= work->chunk_count && !status; n += step) {
        const size_t mark = pool_mark();

        status = farm_convert_chunk(work, source, (int)n);
        pool_release(mark);
    }
    return status;
}

static int run_on_source(Work *work, Words arguments)
{
    const char *wrong = NULL;
    Media source      = {0};
    int status        = STATUS_WHOLE;

    if (path_info(work->input).kind != PATH_FILE)
        return fail("cannot read %s: the input must have the same path on every machine", work->input);
    wrong = media_open(&source, work->input);
    if (!wrong && !work->frames.count && !(wrong = list_frames(&source, 0, &work->frames, &(Times){0})))
        status = work_write_frames(work);
    if (wrong)
        status = fail("%s", wrong);
    else if (!status && !strcmp(arguments.word[0], "join"))
        status = farm_join(work, &source, path_as_given(arguments.word[2]));
    else if (!status)
        status = convert_chunks(work, &source, arguments.word[2], arguments.word[3]);
    media_close(&source);
    return status;
}

static int farm(Words arguments)
{
    static const struct {
        const char *names;
        int least, most;
    } steps[] = {{"plan", 4, 5}, {"chunk", 3, 4}, {"status", 2, 2}, {"join", 3, 3}, {"parallel,slurm", 2, INT_MAX}};
    const char *step = arguments.word[0], *wrong;
    size_t i         = 0;
    Work work;

    while (i < FF_ARRAY_ELEMS(steps) && !is_among(step, steps[i].names))
        i++;
    if (i == FF_ARRAY_ELEMS(steps) || arguments.count < steps[i].least || arguments.count > steps[i].most) {
        say("%s",
            i == FF_ARRAY_ELEMS(steps) ? text("there is no step %s", step) : text("wrong arguments for %s", step));
        return STATUS_USAGE;
    }
    if (!strcmp(step, "plan") && !count_in(arguments.word[4], USUAL_FRAMES))
        return fail("FRAMES must be a positive number, not '%s'", arguments.word[4]);
    if (!strcmp(step, "plan"))
        return farm_plan(path_as_given(arguments.word[1]), arguments.word[2], arguments.word[3],
                         count_in(arguments.word[4], USUAL_FRAMES));

    if ((wrong = work_read(&work, arguments.word[1])))
        return fail("%s", wrong);
    if (is_among(step, "chunk,join"))
        return run_on_source(&work, arguments);
    if (is_among(step, "parallel,slurm"))
        return (step[0] == 'p' ? farm_parallel : farm_slurm)(&work, (Words){arguments.word + 2, arguments.count - 2});
    printf("%" PRId64 " of %" PRId64 " frames\n", work_frames_done(&work), work_frames_planned(&work));
    return STATUS_WHOLE;
}

int main(int argc, char **argv)
{
    return program_main("hdr-farm", usage, farm, argc, argv);
}
