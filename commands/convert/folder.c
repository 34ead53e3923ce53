/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Converting a tree of files. */
#include "convert.h"
#include "hdrtv.h"
#include "inspect/listing.h"

/* Paths from the tops of the two trees. */
typedef struct Entry {
    const char *name, *output;
} Entry;

typedef struct Tree {
    const Job *job;
    Entry *files;
    int file_count;
    Words failures;
    int converted, done_before, passed_over;
} Tree;

static const char *output_name(const Choices *choices, const char *name)
{
    return text("%s.%s", without_extension(name), is_picture_name(name) ? "jpg" : choices_extension(choices, name));
}

static void find_files(Tree *tree)
{
    const Job *job        = tree->job;
    const Listing listing = listing_of(job->input, job->output);

    for (int i = 0; i < listing.folders.count && !job->request.is_dry_run; i++)
        clear_abandoned_partials(path_joined(job->output, listing.folders.word[i]));
    for (int i = 0; i < listing.files.count; i++) {
        const char *name = listing.files.word[i];

        APPEND(tree->files, tree->file_count, (Entry){name, output_name(&job->request.choices, name)});
    }
    tree->failures    = listing.unreadable;
    tree->passed_over = listing.passed_over;
}

/* Many disks do not tell upper from lower case. */
static int compare_outputs(const Entry *a, const Entry *b)
{
    return av_strcasecmp(a->output, b->output);
}

static int compare_files(const void *a, const void *b)
{
    const int order = compare_outputs(a, b);

    return order ? order : strcmp(((const Entry *)a)->name, ((const Entry *)b)->name);
}

/* web and still stand for each other, and an HDR target is for the videos alone. */
static const char *target_for(const char *given, int is_for_picture)
{
    const Delivery *delivery = given ? delivery_named(given) : NULL;

    if (delivery && delivery->is_for_viewing)
        return text("%s%s", is_for_picture ? "still" : "web", given + strlen(delivery->name));
    return is_for_picture && delivery && delivery->value != HDRTV_SDR ? NULL : given;
}

/* Options that are for video do not reach the pictures. */
static Request request_for(const Request *given, int is_for_picture)
{
    Request request = *given;

    if (!is_for_picture)
        return request;
    request.options = (Options){0};
    request.choices = (Choices){.size        = given->choices.size,
                                .linear_unit = given->choices.linear_unit,
                                .prints_json = given->choices.prints_json};
    for (int i = 0; i < given->options.count; i++) {
        const Option *option = &given->options.option[i];

        if (is_among(option->name, "y,n,v,nostats,filter") && option_is_for(option, MAIN_VIDEO))
            APPEND(request.options.option, request.options.count, *option);
    }
    return request;
}

/* Then an output could take the name of an input. */
static int is_within(const char *inner, const char *outer)
{
    const char *a = path_resolved(inner), *b = path_resolved(outer);

    return a && b && av_strstart(path_joined(a, ""), path_joined(b, ""), NULL);
}

static int convert_entry(Tree *tree, int index, Report *report)
{
    const char *name = tree->files[index].name, *output = report->output, *wrong;
    const Job job = {report->input, url_of_path(output), target_for(tree->job->target, is_picture_name(name)),
                     request_for(&tree->job->request, is_picture_name(name)),
                     text("%d of %d, %s", index + 1, tree->file_count, name)};

    if (is_within(tree->job->input, tree->job->output) && is_within(folder_of(output), tree->job->input))
        return fail("%s would be written among the inputs: give another folder", name);
    for (int other = FFMAX(index - 1, 0); other <= index + 1 && other < tree->file_count; other++)
        if (other != index && !compare_outputs(&tree->files[index], &tree->files[other]))
            return fail("%s and %s would both become %s: rename one", name, tree->files[other].name, output);
    if (path_info(output).kind == PATH_FILE && !job_overwrites(&job)) {
        if ((wrong = why_not_done(&job)))
            return fail("%s", wrong);
        tree->done_before++;
        report->result = "already done";
        return STATUS_WHOLE;
    }
    if (!job.request.is_dry_run && make_folders(folder_of(output)))
        return fail("cannot make %s: %s", folder_of(output), strerror(errno));
    if (is_picture_name(name) && !job.request.is_dry_run && !request_option(&job.request, "nostats,v"))
        fprintf(stderr, "Converting %s\n", job.title);

    const int status = convert_file(&job, report);
    tree->converted += status == STATUS_WHOLE;
    return status;
}

int convert_folder(const Job *given)
{
    const Destination output = destination_named(given->output);
    const enum PathKind kind = path_info(output.path).kind;
    const Job *job           = &(Job){given->input, output.path, given->target, .request = given->request};
    Tree tree                = {.job = job};

    if ((kind != PATH_MISSING && kind != PATH_FOLDER) || output.is_stream ||
        (kind == PATH_MISSING && is_media_name(job->output)))
        return fail("%s is a folder, so the output must be a folder too, and %s is not one", job->input, job->output);
    if (is_same_file(job->input, job->output))
        return fail("the output folder is the input folder: give another");
    find_files(&tree);
    if (!tree.file_count && !tree.failures.count)
        return fail("%s holds no video or picture", job->input);
    if (tree.file_count)
        qsort(tree.files, tree.file_count, sizeof(*tree.files), compare_files);

    for (int i = 0; i < tree.file_count && !system_is_stopping(); i++) {
        const size_t mark = pool_mark();
        Report report;

        report_begin(&report, path_joined(job->input, tree.files[i].name),
                     path_joined(job->output, tree.files[i].output));

        const int status = report_end(&report, convert_entry(&tree, i, &report), job->request.choices.prints_json);
        pool_release(mark);
        if (status != STATUS_WHOLE)
            ADD(&tree.failures, tree.files[i].name);
    }
    say("%d %s, %d already done, %d passed over, %d failed%s%s", tree.converted,
        job->request.is_dry_run ? "to convert" : "converted", tree.done_before, tree.passed_over, tree.failures.count,
        tree.failures.count ? ":\n  " : "", words_joined(tree.failures, "\n  "));
    return tree.failures.count || system_is_stopping() ? STATUS_FAILED : STATUS_WHOLE;
}
