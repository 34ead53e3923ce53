/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Converting a tree of files. */
#include "common/destination.h"
#include "common/system.h"
#include "convert.h"

#define VIDEOS                                                                                                         \
    "3g2,3gp,asf,avi,flv,gif,h264,h265,hevc,ivf,m2t,m2ts,m4v,mkv,mov,mp4,mpeg,mpg,mts,mxf,nut,ogv,qt,ts,vob,webm,wmv," \
    "y4m"
#define PICTURES "avif,bmp,dpx,exr,heic,heif,hif,jp2,jpeg,jpg,jxl,png,ppm,tif,tiff,webp"

/* In seconds. FAT keeps dates no finer. */
#define DATE_SLACK 2

typedef struct Tree {
    const Job *job;
    Words files, failures; /* from the top of the input */
    int converted, done_before, passed_over;
} Tree;

static const char *joined(const char *folder, const char *name)
{
    return !folder[0] ? name : text("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

static int is_picture(const char *name)
{
    return is_among(extension_of(name), PICTURES);
}

static const char *output_name(const char *name)
{
    return text("%.*s%s", (int)(strlen(name) - strlen(extension_of(name))), name, is_picture(name) ? "jpg" : "mp4");
}

static void pass_over(Tree *tree, const char *path, const char *why)
{
    say("passing over %s: %s", path, why);
    tree->passed_over++;
}

static void find_files(Tree *tree)
{
    Words folders = {0};

    ADD(&folders, "");
    for (int f = 0; f < folders.count; f++) {
        Words names = {0};

        if (path_list(joined(tree->job->input, folders.word[f]), &names)) {
            say("cannot read %s: %s", joined(tree->job->input, folders.word[f]), strerror(errno));
            ADD(&tree->failures, folders.word[f]);
        }
        for (int i = 0; i < names.count; i++) {
            const char *name = joined(folders.word[f], names.word[i]), *path = joined(tree->job->input, name);
            const PathInfo info = path_info(path);

            if (names.word[i][0] == '.' || is_same_file(path, tree->job->output))
                continue;
            if (info.kind == PATH_FOLDER && info.is_link)
                pass_over(tree, path, "it is a link to a folder");
            else if (info.kind == PATH_FOLDER)
                ADD(&folders, name);
            else if (is_among(extension_of(name), VIDEOS "," PICTURES))
                ADD(&tree->files, name);
            else
                pass_over(tree, path, "its extension is not that of a video or a picture");
        }
    }
}

/* Many disks do not tell upper from lower case. */
static int compare_outputs(const char *a, const char *b)
{
    const size_t mark = pool_mark();
    const int order   = av_strcasecmp(output_name(a), output_name(b));

    pool_release(mark);
    return order;
}

static int compare_files(const void *a, const void *b)
{
    const char *first = *(const char *const *)a, *second = *(const char *const *)b;
    const int order = compare_outputs(first, second);

    return order ? order : strcmp(first, second);
}

/* A target and options that are for video do not reach the pictures. */
static Request request_for(const Request *given, int is_for_picture)
{
    Request request     = *given;
    const char *options = given->target ? given->target + strcspn(given->target, ":") : NULL;

    if (options && target_is(given->target, "web,still"))
        request.target = text("%s%s", is_for_picture ? "still" : "web", options);
    if (!is_for_picture)
        return request;
    if (options && target_is(given->target, "hdr10,hlg,pq"))
        request.target = NULL;
    request.options = (Options){pool_allocate(given->options.count * sizeof(Option)), 0};
    for (const Option *option = given->options.option; option < given->options.option + given->options.count; option++)
        if (is_among(option->name, "y,n,v,nostats,filter") && option_is_for(option, MAIN_VIDEO))
            request.options.option[request.options.count++] = *option;
    return request;
}

/* An output that is older than its input is out of date. Any other is read through, as if it had just been made. */
static int is_done(const Job *job)
{
    const PathInfo input = path_info(job->input), output = path_info(job->output);

    return output.modified >= input.modified - DATE_SLACK && is_converted(job);
}

static int convert_entry(Tree *tree, int index)
{
    const char *name = tree->files.word[index];
    const Job job    = {joined(tree->job->input, name), joined(tree->job->output, output_name(name)),
                        request_for(&tree->job->request, is_picture(name)), tree->job->is_dry_run,
                        text("%d of %d, %s", index + 1, tree->files.count, name)};

    for (int other = FFMAX(index - 1, 0); other <= index + 1 && other < tree->files.count; other++)
        if (other != index && !compare_outputs(name, tree->files.word[other]))
            return fail("%s and %s would both become %s: rename one", name, tree->files.word[other], job.output);
    if (path_info(job.output).kind == PATH_FILE && !job_overwrites(&job)) {
        if (!is_done(&job))
            return fail("%s exists, but is not a whole conversion of %s: remove it, or add -y", job.output, job.input);
        tree->done_before++;
        return STATUS_WHOLE;
    }
    if (!job.is_dry_run && make_folders(folder_of(job.output)))
        return fail("cannot make %s: %s", folder_of(job.output), strerror(errno));
    if (is_picture(name) && !job.is_dry_run && !option_value(&job.request.options, "nostats,v", ANY_STREAM))
        fprintf(stderr, "Converting %s\n", job.title);

    const int status = convert_file(&job);
    tree->converted += status == STATUS_WHOLE;
    return status;
}

/* Then an output could take the name of an input. */
static int is_within(const char *inner, const char *outer)
{
    const char *a = path_resolved(inner), *b = path_resolved(outer);

    return a && b && av_strstart(joined(a, ""), joined(b, ""), NULL);
}

int convert_folder(const Job *job)
{
    const enum PathKind kind = path_info(job->output).kind;
    Tree tree                = {.job = job};

    if ((kind != PATH_MISSING && kind != PATH_FOLDER) || destination_is_stream(job->output) ||
        (kind == PATH_MISSING && is_among(extension_of(job->output), VIDEOS "," PICTURES)))
        return fail("%s is a folder, so the output must be a folder too, and %s is not one", job->input, job->output);
    if (is_same_file(job->input, job->output))
        return fail("the output folder is the input folder: give another");
    find_files(&tree);
    if (!tree.files.count && !tree.failures.count)
        return fail("%s holds no video or picture", job->input);
    if (tree.files.count)
        qsort(tree.files.word, tree.files.count, sizeof(*tree.files.word), compare_files);

    for (int i = 0; i < tree.files.count && !system_is_stopping(); i++) {
        const size_t mark  = pool_mark();
        const char *folder = folder_of(joined(job->output, tree.files.word[i]));
        const int status   = is_within(job->input, job->output) && is_within(folder, job->input)
                                 ? fail("%s would be written among the inputs: give another folder", tree.files.word[i])
                                 : convert_entry(&tree, i);

        pool_release(mark);
        if (status != STATUS_WHOLE)
            ADD(&tree.failures, tree.files.word[i]);
    }
    say("%d %s, %d already done, %d passed over, %d failed%s%s", tree.converted,
        job->is_dry_run ? "to convert" : "converted", tree.done_before, tree.passed_over, tree.failures.count,
        tree.failures.count ? ":\n  " : "", words_joined(tree.failures, "\n  "));
    return tree.failures.count || system_is_stopping() ? STATUS_FAILED : STATUS_WHOLE;
}
