/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "destination.h"

#include <libavutil/random_seed.h>

#include "base/paths.h"

#define PARTIAL_PREFIX ".partial-"
#define PARTIAL_DIGITS 8

/* Within a hidden folder, which cannot be locked itself. */
#define LOCK_NAME ".lock"

/* In bytes. */
#define PROBE_SIZE 65536

Destination destination_named(const char *name)
{
    const char *path = path_of_name(name);
    const int is_url = !av_strstart(name, "file:", NULL) &&
                       (!strcmp(path, "-") || av_strstart(path, "pipe:", NULL) || strstr(path, "://"));

    return (Destination){.path      = path,
                         .is_stream = is_url || av_strstart(path, "/dev/std", NULL) ||
                                      av_strstart(path, "/dev/fd/", NULL) || path_info(path).kind == PATH_DEVICE};
}

int is_standard_output(const char *path)
{
    return is_among(path, "-,pipe:,pipe:1,/dev/stdout");
}

const char *destination_redirected(const Destination *d)
{
    const char *path    = is_standard_output(d->path) ? path_resolved("/dev/stdout") : NULL;
    const PathInfo file = path ? path_info(path) : (PathInfo){.kind = PATH_MISSING};

    /* Where that has no name of its own, opening it would share the descriptor, and its place at the end. */
    return file.kind == PATH_FILE && !file.size && !av_strstart(path, "/dev/fd/", NULL) ? path : NULL;
}

static const char *link_target(const char *path)
{
    const char *resolved = path_info(path).is_link ? path_resolved(path) : NULL;

    return resolved ? resolved : path;
}

const char *destination_refusal(const Destination *d, const char *path)
{
    const PathInfo file = path_info(path), folder = path_info(folder_of(link_target(path)));

    if (file.kind == PATH_FOLDER)
        return text("%s is a folder: give the output a name, such as %s/NAME.mp4", path, path);
    for (int i = 0; i < d->inputs.count && file.kind != PATH_MISSING; i++)
        if (is_same_file(path, d->inputs.word[i]))
            return !i && path == d->path
                       ? "the output is the input: give it another name"
                       : text("the output would replace %s, which is an input: give it another name", path);
    if (folder.kind != PATH_FOLDER)
        return text("there is no folder %s to write %s in: make it first", folder_of(path), path);
    if (!folder.is_writable || (file.kind == PATH_FILE && !file.is_writable))
        return text("cannot write %s: %s is read-only", path, folder.is_writable ? "it" : "its folder");
    if (file.kind == PATH_FILE && !d->may_replace)
        return text("%s already exists: add -y to replace it, or choose another name", path);
    return NULL;
}

static const char *add_partial(Destination *d, const char *folder, const char *extension, int is_folder)
{
    const char *path   = text("%s/" PARTIAL_PREFIX "%08" PRIx32 "%s%s", folder, av_get_random_seed(),
                            extension[0] ? "." : "", extension);
    const char *locked = is_folder ? path_joined(path, LOCK_NAME) : path;
    FILE *file         = is_folder && path_make_folder(path) ? NULL : path_open(locked, "wx");

    if (!file)
        return NULL;
    fclose(file);
    APPEND(d->partials, d->partial_count, (Partial){path, is_folder ? folder : NULL, path_lock(locked)});
    return path;
}

const char *destination_scratch(Destination *d, const char *extension)
{
    const char *temporary = getenv("TMPDIR") ? getenv("TMPDIR") : getenv("TEMP") ? getenv("TEMP") : "/tmp";

    return add_partial(d, d->is_stream ? path_as_given(temporary) : folder_of(link_target(d->path)), extension, 0);
}

const char *destination_include(Destination *d, const char *path)
{
    const char *stage = NULL;

    for (int i = 0; i < d->partial_count; i++)
        if (d->partials[i].home && is_same_file(d->partials[i].home, folder_of(path)))
            stage = d->partials[i].path;
    stage = stage ? stage : add_partial(d, folder_of(path), "", 1);
    return stage ? path_joined(stage, last_part_of(path)) : NULL;
}

const char *destination_begin(Destination *d, int has_many_files)
{
    d->written = d->is_stream     ? d->path
                 : has_many_files ? destination_include(d, d->path)
                                  : destination_scratch(d, extension_of(d->path));
    return d->written ? NULL : text("cannot write %s: %s", d->path, strerror(errno));
}

typedef struct Moves {
    Words from, to;
} Moves;

/* A playlist comes last, so that it never names a file that is not there. */
static Moves moves_of(const Destination *d)
{
    Moves moves = {0};

    for (int i = 0; i < d->partial_count; i++) {
        const Partial *partial = &d->partials[i];
        Words names            = {0};

        if (partial->home)
            path_list(partial->path, &names);
        for (int k = 0; k < names.count; k++) {
            if (strcmp(names.word[k], LOCK_NAME) != 0 &&
                strcmp(path_joined(partial->path, names.word[k]), d->written) != 0) {
                ADD(&moves.from, path_joined(partial->path, names.word[k]));
                ADD(&moves.to, strcmp(partial->home, ".") ? path_joined(partial->home, names.word[k]) : names.word[k]);
            }
        }
    }
    if (d->written && !d->is_stream && path_info(d->written).kind == PATH_FILE) {
        ADD(&moves.from, d->written);
        ADD(&moves.to, d->path);
    }
    return moves;
}

Words destination_files(const Destination *d)
{
    return moves_of(d).from;
}

/* The probe ends beyond the largest file, so that it also meets a limit on the size of files. */
const char *destination_write_error(Destination *d)
{
    const Words files = destination_files(d);
    const char *path  = files.count ? destination_scratch(d, "") : NULL;
    FILE *file        = path ? path_open(path, "wb") : NULL;
    int64_t largest   = 0;

    if (!file)
        return files.count ? strerror(errno) : NULL;
    for (int i = 0; i < files.count; i++)
        largest = FFMAX(largest, path_info(files.word[i]).size);
    fseek(file, (long)FFMIN(largest, LONG_MAX - PROBE_SIZE), SEEK_SET);

    const int error = fwrite(pool_allocate(PROBE_SIZE), 1, PROBE_SIZE, file) != PROBE_SIZE || fflush(file) ? errno : 0;
    fclose(file);
    return error ? strerror(error) : NULL;
}

static void remove_partial(const char *path)
{
    Words names = {0};

    if (path_info(path).kind != PATH_FOLDER) {
        path_remove(path);
        return;
    }
    path_list(path, &names);
    for (int i = 0; i < names.count; i++)
        path_remove(path_joined(path, names.word[i]));
    path_remove_folder(path);
}

int destination_folder_count(const Destination *d)
{
    int count = 0;

    for (int i = 0; i < d->partial_count; i++)
        count += d->partials[i].home != NULL;
    return count;
}

/* Beside the output, with a word in its name. The files of an output of many go into a folder of that name. */
static const char *keep_elsewhere(const Destination *d, Moves moves, const char *word)
{
    const int is_folder   = destination_folder_count(d) > 0;
    const char *extension = is_folder ? "" : d->path + strlen(without_extension(d->path)), *path;

    for (int n = 1;
         path_info(path = text("%s.%s%s%s", without_extension(d->path), word, n > 1 ? text("-%d", n) : "", extension))
             .kind != PATH_MISSING;)
        n++;
    if (is_folder && path_make_folder(path))
        return NULL;
    for (int i = 0; i < moves.from.count; i++)
        if (path_info(moves.from.word[i]).kind == PATH_FILE &&
            path_rename(moves.from.word[i], is_folder ? path_joined(path, last_part_of(moves.from.word[i])) : path))
            return NULL;
    return path;
}

static int publish(const Destination *d, int status)
{
    const Moves moves = moves_of(d);
    const char *wrong = NULL, *older = NULL, *kept;

    for (int i = 0; i < moves.to.count && !wrong; i++) {
        wrong = destination_refusal(d, moves.to.word[i]);
        older = path_info(moves.to.word[i]).kind == PATH_FILE ? moves.to.word[i] : older;
    }
    if (!wrong && older && status == STATUS_DAMAGED) {
        if (!(kept = keep_elsewhere(d, moves, "part")))
            return fail("cannot write beside %s: %s", d->path, strerror(errno));
        say("%s is left as it was, since it may be whole. What could be converted is in %s", older, kept);
        return status;
    }
    for (int i = 0; i < moves.to.count && !wrong; i++)
        if ((d->may_replace ? path_replace : path_rename)(moves.from.word[i], link_target(moves.to.word[i])))
            wrong = text("cannot write %s: %s", moves.to.word[i], strerror(errno));
    if (!wrong)
        return status;
    kept = keep_elsewhere(d, moves, "new");
    return fail("%s%s", wrong, kept ? text(". The result is in %s", kept) : "");
}

int destination_end(Destination *d, int status)
{
    if (status != STATUS_FAILED && system_is_stopping())
        status = fail("interrupted");
    if (status != STATUS_FAILED)
        status = publish(d, status);
    for (int i = 0; i < d->partial_count; i++) {
        path_unlock(d->partials[i].lock);
        remove_partial(d->partials[i].path);
    }
    d->partial_count = 0;
    return status;
}

void clear_abandoned_partials(const char *folder)
{
    Words names = {0};
    const char *rest;

    path_list(folder, &names);
    for (int i = 0; i < names.count; i++) {
        if (!av_strstart(names.word[i], PARTIAL_PREFIX, &rest) || strspn(rest, "0123456789abcdef") != PARTIAL_DIGITS ||
            !strchr(".", rest[PARTIAL_DIGITS]))
            continue;

        const char *path    = path_joined(folder, names.word[i]);
        const PathInfo info = path_info(path);
        Lock *lock = info.is_link ? NULL : path_lock(info.kind == PATH_FOLDER ? path_joined(path, LOCK_NAME) : path);
        path_unlock(lock);
        if (lock)
            remove_partial(path);
    }
}
