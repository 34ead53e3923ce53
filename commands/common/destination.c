/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "destination.h"

#include <libavutil/random_seed.h>

#include "system.h"

int destination_is_stream(const char *output)
{
    return !strcmp(output, "-") || av_strstart(output, "pipe:", NULL) || strstr(output, "://") ||
           av_strstart(output, "/dev/std", NULL) || av_strstart(output, "/dev/fd/", NULL) ||
           path_info(output).kind == PATH_DEVICE;
}

const char *destination_redirected(const char *output)
{
    const char *path    = is_among(output, "-,pipe:,pipe:1,/dev/stdout") ? path_resolved("/dev/stdout") : NULL;
    const PathInfo file = path ? path_info(path) : (PathInfo){.kind = PATH_MISSING};

    /* Where that has no name of its own, opening it would share the descriptor, and its place at the end. */
    return file.kind == PATH_FILE && !file.size && !av_strstart(path, "/dev/fd/", NULL) ? path : NULL;
}

int is_same_file(const char *a, const char *b)
{
    const PathInfo first = path_info(a), second = path_info(b);

    return first.kind != PATH_MISSING && first.kind == second.kind && first.volume == second.volume &&
           first.number == second.number;
}

const char *folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    return !slash ? "." : slash == path ? "/" : text("%.*s", (int)(slash - path), path);
}

int make_folders(const char *path)
{
    int error = 0;

    for (const char *end = path; *end;) {
        end += 1 + strcspn(end + 1, "/");

        const char *folder = text("%.*s", (int)(end - path), path);
        /* A first part may be neither a folder nor able to be made, as //server is not. */
        if (path_info(folder).kind != PATH_FOLDER && path_make_folder(folder) && !error)
            error = errno;
    }
    if (path_info(path).kind == PATH_FOLDER)
        return 0;
    errno = error;
    return -1;
}

static const char *link_target(const char *output)
{
    const char *resolved = path_info(output).is_link ? path_resolved(output) : NULL;

    return resolved ? resolved : output;
}

const char *destination_refusal(const char *output, const char *input)
{
    const PathInfo file = path_info(output), folder = path_info(folder_of(link_target(output)));

    if (file.kind == PATH_FOLDER)
        return text("%s is a folder: give the output a name, such as %s/NAME.mp4", output, output);
    if (is_same_file(output, input))
        return "the output is the input: give it another name";
    if (folder.kind != PATH_FOLDER)
        return text("there is no folder %s to write %s in: make it first", folder_of(output), output);
    if (!folder.is_writable || (file.kind == PATH_FILE && !file.is_writable))
        return text("cannot write %s: %s is read-only", output, folder.is_writable ? "it" : "its folder");
    return NULL;
}

const char *destination_partial(const char *output)
{
    const char *extension = extension_of(output);

    return text("%s/.partial-%08" PRIx32 "%s%s", folder_of(link_target(output)), av_get_random_seed(),
                extension[0] ? "." : "", extension);
}

/* FFmpeg's MP4 muxer turns the first subtitles on if none are. */
static int keep_subtitles_off(const char *path, const Plan *plan, const Request *request)
{
    int has_subtitles = 0;

    if (!container_is(&request->container, "mp4,mov,ipod") ||
        option_value(&request->options, "disposition", ANY_STREAM))
        return 0;
    for (const Kept *kept = plan->kept; kept < plan->kept + plan->kept_count; kept++) {
        if (kept->place.kind == 's' && kept->stream->disposition & AV_DISPOSITION_DEFAULT)
            return 0;
        has_subtitles |= kept->place.kind == 's';
    }
    return has_subtitles ? mp4_disable_subtitles(path) : 0;
}

int destination_finish(int status, const char *partial, const char *output, const Plan *plan, const Request *request,
                       const Media *source, const Run *run)
{
    if (status == STATUS_WHOLE && keep_subtitles_off(partial, plan, request))
        status = fail("cannot finish %s: is the disk full?", output);
    if (status == STATUS_WHOLE)
        status = verify_output(partial, output, plan, request, source, run);
    if (status == STATUS_WHOLE)
        path_copy_date(source->path, partial);
    if (status != STATUS_FAILED && (system_is_stopping() || path_replace(partial, link_target(output))))
        status = system_is_stopping() ? fail("interrupted") : fail("cannot write %s: %s", output, strerror(errno));
    if (status == STATUS_FAILED)
        path_remove(partial);
    return status;
}
