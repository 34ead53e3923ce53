/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading hdr-convert's arguments, and the two kinds of option within them. */
#include "helpers.h"

static const struct {
    const char *arguments, *input, *output, *target;
    int size, options;
} lines[] = {
    {"a b", "a", "b", NULL, 0, 0},
    {"a b hdr10:assume=hlg -crf 16 -y", "a", "b", "hdr10:assume=hlg", 0, 2},
    {"--size 720 a b", "a", "b", NULL, 720, 0},
    {"-y a --size=720 b -an pq", "a", "b", "pq", 720, 2},
    {"-a.mov -b.mp4 -metadata -y", "-a.mov", "-b.mp4", NULL, 0, 1},
    {"a - web -f matroska -noautoscale -noise_reduction 5", "a", "-", "web", 0, 3},
};

START_TEST(arguments_are_sorted_out)
{
    Job job;

    ck_assert_pstr_eq(job_read(&job, words_split(lines[_i].arguments, " ")), NULL);
    ck_assert_str_eq(job.input, lines[_i].input);
    ck_assert_str_eq(job.output, lines[_i].output);
    ck_assert_pstr_eq(job.target, lines[_i].target);
    ck_assert_int_eq(job.request.choices.size, lines[_i].size);
    ck_assert_int_eq(job.request.options.count, lines[_i].options);
}

static const char *const wrong_lines[][2] = {
    {"a", "an input and an output"},
    {"a b wbe", "not 'wbe'"},
    {"a b web c", "one word too many"},
    {"a b --size", "--size needs"},
    {"a b --size 1080p", "'1080p'"},
    {"a b --size 0", "--size needs"},
    {"a b --fast", "no option"},
    {"a b -crf", "needs a value"},
    {"a b --as", "a format (same, "},
    {"a b --audio 0", "count from 1"},
    {"a b --audio 1++2", "'1++2'"},
    {"a b --audio 1,2", "'1,2'"},
    {"a b --audio none --audio 1", "drops all sound"},
    {"a b --lut-range tv", "needs --lut"},
    {"a b --lut c --lut-range 7", "pc or tv"},
    {"a b --program x", "number"},
    {"a b --json=1", "takes no value"},
    {"-framerate fast a b", "frame rate"},
};

START_TEST(wrong_arguments_are_named)
{
    Job job;

    assert_has(job_read(&job, words_split(wrong_lines[_i][0], " ")), wrong_lines[_i][1]);
}

/* A work folder stores them in this form. */
START_TEST(choices_are_written_as_they_are_read)
{
    const char *all = "--as xdcam --size 1080 --audio 2+1 --audio 16 --audio-from a.wav --program 2 --lut b.cube "
                      "--lut-range tv --linear-unit 0.5 -framerate 24000/1001 -start_number 86400 --ext mxf --json";
    Choices choices;

    ck_assert_pstr_eq(choices_read(&choices, words_split(all, " ")), NULL);
    ck_assert_str_eq(words_joined(choices_written(&choices), " "), all);
}

static const struct {
    const char *written, *delivery, *following;
    int follows_shots;
} targets[] = {
    {"web", "web", NULL, 0},
    {"peak=600:to=hlg", "hlg", NULL, 0},
    {"sdr:peak=600:peak=scene", "sdr", NULL, 1},
    {"sdr:lut_file=a\\\\:peak=scene", "sdr", NULL, 0},
    {"pq,scale=format=1", "pq", "scale=format=1", 0},
};

START_TEST(filter_options_are_read_as_ffmpeg_reads_them)
{
    Target target;

    ck_assert_pstr_eq(target_read(&target, targets[_i].written), NULL);
    ck_assert_int_eq(target.has_in_range, 0);
    ck_assert_pstr_eq(target_set(&target, "in_range", "pc"), NULL);
    ck_assert_int_eq(target.has_in_range, 1);
    ck_assert_str_eq(target.delivery->name, targets[_i].delivery);
    ck_assert_pstr_eq(target.following, targets[_i].following);
    ck_assert_int_eq(target.follows_shots, targets[_i].follows_shots);
    ck_assert_int_eq(target.format, AV_PIX_FMT_NONE);
}

/* POSIX: within single quotes, nothing is special but the quote. */
START_TEST(words_are_quoted_for_a_shell)
{
    ck_assert_str_eq(shell_word("-c:v"), "-c:v");
    ck_assert_str_eq(shell_word(""), "''");
    ck_assert_str_eq(shell_word("it's $HOME"), "'it'\\''s $HOME'");
    ck_assert_str_eq(shell_word("caf\xc3\xa9"), "'caf\xc3\xa9'");
}

SUITE(command_line, {arguments_are_sorted_out, COUNT(lines)}, {choices_are_written_as_they_are_read, 1},
      {wrong_arguments_are_named, COUNT(wrong_lines)}, {filter_options_are_read_as_ffmpeg_reads_them, COUNT(targets)},
      {words_are_quoted_for_a_shell, 1})
