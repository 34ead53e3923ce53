/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-check: says whether a file is what it claims to be. */
#include "base/program.h"
#include "deliver/destination.h"
#include "html.h"
#include "inspect/listing.h"

static const char usage[] =
    "Usage: hdr-check INPUT... [OVERRIDE=VALUE[:...]] [OPTION...]\n"
    "Decode a file once, and say whether it is what it claims to be: its tags, light levels, EBU R 103, transfer, "
    "range,\n"
    "depth, colour bars, dynamic metadata and damage. An INPUT may also be a folder, or a sequence such as "
    "frame%04d.dpx.\n"
    "A finding is a fail (a fact), a suspect (an inference from the pictures) or a note.\n"
    "\n"
    "Options:\n"
    "  --expect SYSTEM     fail unless it is sdr, hlg, pq or hdr10\n"
    "  --report FILE.html  also write a report for the supplier, with a chart and pictures\n"
    "  --json              print a line of JSON for each file\n"
    "  --strict            let a suspect fail too\n"
    "  --program N         check this programme of a transport stream\n"
    "  --version           print the versions of hdrtv and FFmpeg\n"
    "-framerate, -start_number and --linear-unit are as in hdr-convert.\n"
    "\n"
    "Overrides say how to read the pictures, as after hdr-convert's target: from, assume, in_primaries, in_matrix,\n"
    "in_range, in_chroma_loc, dolby_vision, log_levels, exposure, white, hlg_peak, hlg_black, hlg_gamma and edition.\n"
    "\n"
    "Exit status: 0 no fail; 1 a file could not be checked; 2 a wrong command line; 4 a fail, or a suspect with "
    "--strict.\n"
    "\n"
    "Examples:\n"
    "  hdr-check master.mxf --expect hlg --report master.html\n"
    "  hdr-check deliveries/ --json\n"
    "  hdr-check untagged.mov assume=pq:in_range=tv\n";

static int is_option(const char *word, const char *name)
{
    const char *rest;

    return av_strstart(word, name, &rest) && (!rest[0] || rest[0] == '=');
}

/* Leaves the index at the option's last word. */
static const char *value_of(Words arguments, int *index)
{
    const char *joined = strchr(arguments.word[*index], '=');

    return joined ? joined + 1 : *index + 1 < arguments.count ? arguments.word[++*index] : "";
}

static const char *take_expected(CheckOptions *options, const char *value)
{
    if (!is_among(value, "sdr,hlg,pq,hdr10"))
        return text("--expect needs sdr, hlg, pq or hdr10, not '%s'", value);
    options->expected = delivery_named(value)->value;
    return NULL;
}

/* It replaces any file of that name, so the name must be one that no video has. */
static const char *take_report_path(CheckOptions *options, const char *value)
{
    options->report_path = path_of_name(value);
    return is_among(extension_of(value), "html,htm")
               ? NULL
               : text("--report needs a name that ends in .html, not '%s'", value);
}

static int is_override(const char *word)
{
    const size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz_");

    return length && word[length] == '=' && path_info(word).kind == PATH_MISSING && !is_media_name(word);
}

static const char *take_option(CheckOptions *options, Words arguments, int *index)
{
    const char *word = arguments.word[*index], *name = text("%.*s", (int)strcspn(word, "="), word);

    if (!strcmp(word, "--strict")) {
        options->is_strict = 1;
        return NULL;
    }
    if (is_option(word, "--expect"))
        return take_expected(options, value_of(arguments, index));
    if (is_option(word, "--report"))
        return take_report_path(options, value_of(arguments, index));
    if (is_among(name, "--json,--program,--linear-unit,-framerate,-start_number"))
        return choices_take(&options->choices, arguments, index);
    if (is_among(name, "--from,--assume") || av_strstart(name, "--in_", NULL))
        return text("there is no option %s: write it as %s=VALUE", name, name + strlen("--"));
    return text("there is no option %s", word);
}

static const char *read_arguments(CheckOptions *options, Words *inputs, Words arguments)
{
    const char *wrong = NULL;

    *options = (CheckOptions){.overrides = ""};
    for (int i = 0; i < arguments.count && !wrong; i++) {
        const char *word = arguments.word[i];

        if (word[0] == '-' && word[1] && path_info(word).kind == PATH_MISSING)
            wrong = take_option(options, arguments, &i);
        else if (is_override(word))
            options->overrides = text("%s:%s", options->overrides, word);
        else if (inputs->count && delivery_named(word) && path_info(word).kind == PATH_MISSING)
            wrong = text(
                "'%s' is a target, and hdr-check converts nothing. Use --expect, and overrides such as from=hlg", word);
        else
            ADD(inputs, path_of_name(word));
    }
    if (!wrong && (!inputs->count || words_have(*inputs, "")))
        return "give a file or a folder to check";
    return wrong ? wrong : overrides_check(options->overrides);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Puts each folder's files in its place. Returns an enum Status. */
static int list_files(Words *files, Words inputs, const char *report_path)
{
    int status = STATUS_WHOLE;

    for (int i = 0; i < inputs.count; i++) {
        const char *input = inputs.word[i];

        if (path_info(input).kind != PATH_FOLDER) {
            ADD(files, input);
            continue;
        }

        const Listing listing = listing_of(input, report_path);
        if (listing.files.count)
            qsort(listing.files.word, listing.files.count, sizeof(*listing.files.word), compare_names);
        for (int k = 0; k < listing.files.count; k++)
            ADD(files, path_joined(input, listing.files.word[k]));
        if (listing.unreadable.count)
            status = STATUS_FAILED;
        else if (!listing.files.count)
            status = fail("%s holds no video or picture", input);
    }
    return status;
}

/* Of the files so far. */
typedef struct Totals {
    int unchecked, by_level[HDRTV_FAIL + 1];
} Totals;

/* The report may be NULL. */
static void check_file(Words files, int index, const CheckOptions *options, HtmlReport *report, Totals *totals)
{
    const size_t mark = pool_mark();
    const char *path  = files.word[index];
    CheckedFile *file = pool_allocate(sizeof(*file));

    checked_file_examine(file, path, options,
                         files.count > 1 ? text("Checking %d of %d, %s", index + 1, files.count, path) : "Checking");
    if (file->failure) {
        fail("%s", file->failure);
        totals->unchecked++;
    } else {
        totals->by_level[file->result->level]++;
    }
    if (options->choices.prints_json)
        print_json(file);
    else if (!file->failure)
        print_for_reader(file);
    if (!options->choices.prints_json && files.count > 1)
        putchar('\n');
    fflush(stdout);
    if (report && !system_is_stopping())
        html_report_add(report, file);
    checked_file_close(file);
    pool_release(mark);
}

/* A file that could not be checked matters more than one that was, since nothing is known of it. */
static int status_of(const Totals *totals, const CheckOptions *options)
{
    if (totals->unchecked || system_is_stopping())
        return STATUS_FAILED;
    if (ferror(stdout))
        return fail("cannot write the standard output");
    return totals->by_level[HDRTV_FAIL] || (options->is_strict && totals->by_level[HDRTV_SUSPECT]) ? STATUS_REJECTED
                                                                                                   : STATUS_WHOLE;
}

static int check_files(Words files, const CheckOptions *options, HtmlReport *report)
{
    Totals totals = {0};

    for (int i = 0; i < files.count && !system_is_stopping(); i++)
        check_file(files, i, options, report, &totals);
    if (files.count > 1)
        say("%d passed, %d suspect, %d failed, %d could not be checked", totals.by_level[HDRTV_NOTE],
            totals.by_level[HDRTV_SUSPECT], totals.by_level[HDRTV_FAIL], totals.unchecked);
    return status_of(&totals, options);
}

/* A report that cannot be written is refused before any file is decoded. */
static int check_with_report(Words files, const CheckOptions *options)
{
    Destination destination = {options->report_path, .may_replace = 1, .inputs = files};
    const char *wrong       = destination_refusal(&destination, destination.path);
    HtmlReport report;

    if (wrong || (wrong = destination_begin(&destination, 0)))
        return fail("%s", wrong);
    html_report_begin(&report, files.count);

    const int status = check_files(files, options, &report);
    if ((wrong = html_report_end(&report, system_is_stopping() ? NULL : destination.written)))
        fail("%s", wrong);
    return destination_end(&destination, wrong || system_is_stopping() ? STATUS_FAILED : STATUS_WHOLE) ? STATUS_FAILED
                                                                                                       : status;
}

static int check(Words arguments)
{
    Words inputs = {0}, files = {0};
    CheckOptions options;
    const char *wrong = read_arguments(&options, &inputs, arguments);

    if (wrong) {
        say("%s", wrong);
        return STATUS_USAGE;
    }

    const int listed = list_files(&files, inputs, options.report_path);
    if (!files.count)
        return STATUS_FAILED;

    const int status = options.report_path ? check_with_report(files, &options) : check_files(files, &options, NULL);
    return listed ? listed : status;
}

int main(int argc, char **argv)
{
    return program_main("hdr-check", usage, check, argc, argv);
}
