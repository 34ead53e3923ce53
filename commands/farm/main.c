/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-farm: converts a programme in chunks. */
#include "base/program.h"
#include "base/shell.h"
#include "farm.h"

#define USUAL_FRAMES 250

static const char usage[] =
    "Usage: hdr-farm plan WORK INPUT OPTIONS [FRAMES] [CHOICE...]\n"
    "  or:  hdr-farm parallel|slurm WORK [ARGUMENT...]\n"
    "  or:  hdr-farm chunk WORK N [EVERY]\n"
    "  or:  hdr-farm status WORK\n"
    "  or:  hdr-farm join WORK OUTPUT [-n] [--json]\n"
    "Convert a programme in chunks, to the frames, timestamps and audio sync of a single run.\n"
    "\n"
    "Steps:\n"
    "  plan      cut INPUT into chunks of FRAMES (250); OPTIONS are those of hdr_convert, such as web\n"
    "            The CHOICEs are hdr-convert's: --as, --size, --dynamic, --audio, --audio-from, --program, --lut,\n"
    "            --lut-range, --linear-unit, --json, -framerate and -start_number; and --ext, for the container\n"
    "            that will be joined\n"
    "  parallel  convert the missing chunks with GNU parallel, which gets the ARGUMENTs\n"
    "  slurm     the same as a Slurm job array; sbatch gets the ARGUMENTs\n"
    "  chunk     convert chunk N, and with EVERY also N + EVERY, and so on; for another scheduler\n"
    "  status    say how many frames are done\n"
    "  join      join the chunks, add the rest of INPUT as hdr-convert would, and verify the result;\n"
    "            it replaces an OUTPUT that exists, unless -n is given\n"
    "\n"
    "WORK is a folder that every machine sees at the same path. A chunk gets its name only once it is whole, so after\n"
    "any failure just run the same step again.\n"
    "\n"
    "Environment, at the plan step:\n"
    "  ENCODER   encoder options for ffmpeg; without --as, the default is lossless FFV1\n"
    "  DECODE    if 1, list the frames by decoding them all, as a damaged recording needs\n"
    "\n"
    "Examples:\n"
    "  ENCODER='-c:v libx264 -crf 18' hdr-farm plan work film.mov web\n"
    "  hdr-farm parallel work --jobs 4\n"
    "  hdr-farm join work film.mp4\n"
    "  hdr-farm plan playout master.mxf sdr 1200 --as xdcam\n";

/* 0 unless it is a positive number. */
static int count_in(const char *word, int usual)
{
    char *end;
    const long long count = word ? strtoll(word, &end, 10) : usual;

    return (word && *end) || count < 1 ? 0 : (int)FFMIN(count, INT_MAX);
}

static int convert_chunks(const Farm *farm, const char *first, const char *every)
{
    const Work *work = &farm->work;
    const int start = count_in(first, 0), step = count_in(every, work->chunk_count);
    int status = STATUS_WHOLE;

    if (!start || start > work->chunk_count)
        return fail("there is no chunk %s: they are 1 to %d", first, work->chunk_count);
    if (!step)
        return fail("EVERY must be a positive number, not '%s'", every);
    for (int64_t n = start; n <= work->chunk_count && !status; n += step) {
        const size_t mark = pool_mark();

        status = farm_convert_chunk(farm, (int)n);
        pool_release(mark);
    }
    return status;
}

static int open_source(Farm *farm)
{
    Work *work = &farm->work;
    const char *wrong;

    if (path_info(work->input).kind != PATH_FILE && !is_sequence_name(work->input))
        return fail("cannot read %s: the input must have the same path on every machine", work->input);
    if ((wrong = media_open_input(&farm->source, work->input, &(Request){.choices = farm->choices})))
        return fail("%s", wrong);
    if (!(farm->input_hash = hash_of_input(&farm->source)))
        return fail("cannot read %s", work->input);
    if (work->input_hash[0] && strcmp(work->input_hash, farm->input_hash) != 0)
        return fail("%s%s is not the file that was planned, as its contents have changed: put that back, or plan again",
                    work->input, farm->source.sound ? text(" or %s", farm->source.sound->path) : "");
    if (work->frames.count)
        return STATUS_WHOLE;
    wrong = list_frames(&farm->source, 0, &work->frames, &(Times){0});
    return wrong ? fail("%s", wrong) : work_write_frames(work);
}

static int step_chunk(Farm *farm, Words arguments)
{
    return open_source(farm) ? STATUS_FAILED : convert_chunks(farm, arguments.word[0], arguments.word[1]);
}

static int step_join(Farm *farm, Words arguments)
{
    Words names = {0};
    Report report;

    for (int i = 0; i < arguments.count; i++)
        ADD(&names, is_among(arguments.word[i], "-n,--json") ? NULL : arguments.word[i]);
    if (names.count != 1) {
        say("wrong arguments for join");
        return STATUS_USAGE;
    }
    report_begin(&report, farm->work.input, path_of_name(names.word[0]));

    const int status =
        open_source(farm) ? STATUS_FAILED : farm_join(farm, names.word[0], !words_have(arguments, "-n"), &report);
    return report_end(&report, status, farm->choices.prints_json || words_have(arguments, "--json"));
}

static int step_status(Farm *farm, av_unused Words arguments)
{
    printf("%" PRId64 " of %" PRId64 " frames\n", work_frames_done(farm), work_frames_planned(&farm->work));
    return STATUS_WHOLE;
}

static int step_plan(const char *folder, Words arguments)
{
    const char *third    = arguments.word[2];
    const int has_frames = third && !choices_know(third) && !av_strstart(third, "--", NULL);
    const int frames     = count_in(has_frames ? third : NULL, USUAL_FRAMES);
    Choices choices;
    const char *wrong =
        choices_read(&choices, (Words){arguments.word + 2 + has_frames, arguments.count - 2 - has_frames});

    if (wrong) {
        say("wrong arguments for plan: %s", wrong);
        return STATUS_USAGE;
    }
    if (!frames)
        return fail("FRAMES must be a positive number, not '%s'", third);
    return farm_plan(folder, path_of_name(arguments.word[0]), arguments.word[1], frames, choices);
}

static const char *read_stored_choices(Farm *farm)
{
    Words words = {0};

    shell_split(&words, farm->work.choices);

    const char *wrong = choices_read(&farm->choices, words);
    return wrong ? text("cannot use %s: in its settings, %s", farm->work.folder, wrong) : NULL;
}

static int run_step(Words arguments)
{
    /* The counts are of the arguments after WORK. Only plan starts without a work folder. */
    static const struct {
        const char *name;
        int least, most;
        int (*run)(Farm *farm, Words arguments);
    } steps[] = {
        {"plan", 2, INT_MAX, NULL},
        {"chunk", 1, 2, step_chunk},
        {"status", 0, 0, step_status},
        {"join", 1, 3, step_join},
        {"parallel", 0, INT_MAX, farm_parallel},
        {"slurm", 0, INT_MAX, farm_slurm},
    };
    const char *name = arguments.word[0], *wrong;
    const Words rest = {arguments.word + 2, arguments.count - 2};
    Farm farm        = {0};
    size_t i         = 0;

    while (i < FF_ARRAY_ELEMS(steps) && strcmp(name, steps[i].name) != 0)
        i++;
    if (i == FF_ARRAY_ELEMS(steps) || rest.count < steps[i].least || rest.count > steps[i].most) {
        say("%s",
            i == FF_ARRAY_ELEMS(steps) ? text("there is no step %s", name) : text("wrong arguments for %s", name));
        return STATUS_USAGE;
    }
    if (!steps[i].run)
        return step_plan(path_as_given(arguments.word[1]), rest);
    if ((wrong = work_read(&farm.work, arguments.word[1])) ||
        (wrong = target_read(&farm.target, work_target(&farm.work))) || (wrong = read_stored_choices(&farm)))
        return fail("%s", wrong);

    const int status = steps[i].run(&farm, rest);
    media_close(&farm.source);
    return status;
}

int main(int argc, char **argv)
{
    return program_main("hdr-farm", usage, run_step, argc, argv);
}
