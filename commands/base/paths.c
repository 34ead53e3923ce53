/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "paths.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "system.h"

const char *path_of_name(const char *name)
{
    const char *path = name + strlen("file:");

    if (strncmp(name, "file:", strlen("file:")) != 0 || (path[0] != '/' && path_info(name).kind != PATH_MISSING))
        return path_as_given(name);
    if (!strncmp(path, "///", 3))
        path += path[3] && path[4] == ':' ? 3 : 2; /* a drive's letter has no slash before it */
    /* What is left must not look like a pipe or a URL. */
    return path_as_given(!strcmp(path, "-") || (path[0] != '/' && strcspn(path, ":") > 1 && strchr(path, ':'))
                             ? text("./%s", path)
                             : path);
}

const char *url_of_path(const char *path)
{
    const int is_misread = path[0] == '-' || (path[0] != '/' && strchr(path, ':'));

    return is_misread ? text("file:%s", path) : path;
}

const char *folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    return !slash ? "." : slash == path ? "/" : text("%.*s", (int)(slash - path), path);
}

const char *last_part_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

const char *extension_of(const char *path)
{
    const char *dot = strrchr(last_part_of(path), '.');
    char *extension = text("%s", dot ? dot + 1 : "");

    for (char *c = extension; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return extension;
}

const char *without_extension(const char *path)
{
    const char *dot = strrchr(last_part_of(path), '.');

    return dot ? text("%.*s", (int)(dot - path), path) : path;
}

const char *path_joined(const char *folder, const char *name)
{
    return !folder[0] ? name : text("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

int is_same_file(const char *a, const char *b)
{
    const PathInfo first = path_info(a), second = path_info(b);

    return first.kind != PATH_MISSING && first.kind == second.kind && first.volume == second.volume &&
           first.number == second.number;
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

Bytes file_contents(const char *path)
{
    const PathInfo info = path_info(path);
    FILE *file          = info.kind == PATH_FILE ? path_open(path, "rb") : NULL;
    Bytes bytes         = {0};

    if (file) {
        bytes.data = pool_allocate(info.size + 1);
        bytes.size = fread(bytes.data, 1, info.size, file);
        fclose(file);
    }
    return bytes;
}
