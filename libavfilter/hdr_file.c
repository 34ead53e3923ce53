/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_file.h"

#include <sys/stat.h>
#include <unistd.h>

static int refuse(void *log, const HdrFile *file)
{
    const int ret = AVERROR(errno ? errno : EIO);

    av_log(log, AV_LOG_ERROR, "Cannot write %s=%s: %s. Give a path that can be written.\n", file->option, file->path,
           av_err2str(ret));
    return ret;
}

int ff_hdr_file_open(void *log, HdrFile *file, const char *option)
{
    struct stat status;

    if (!file->path || file->stream)
        return 0;
    file->option = option;
    if (!strcmp(file->path, "-")) {
        file->stream = stdout;
        return 0;
    }

    /* Renaming would replace a device, a pipe or a link, and would get round a file's permissions. */
    const int exists = !lstat(file->path, &status);
    if (exists ? S_ISREG(status.st_mode) && !access(file->path, W_OK) : errno == ENOENT && file->path[0]) {
        if (!(file->partial = av_asprintf("%s.%08" PRIx32 ".partial", file->path, av_get_random_seed())))
            return AVERROR(ENOMEM);
        if ((file->stream = fopen(file->partial, "wx")))
            return 0;
        av_freep(&file->partial);
    }
    return (file->stream = fopen(file->path, "w")) ? 0 : refuse(log, file);
}

void ff_hdr_file_continue(HdrFile *file)
{
    FILE *before = file->partial ? fopen(file->path, "r") : NULL;
    char buffer[4096];
    size_t size;

    if (!before)
        return;
    while ((size = fread(buffer, 1, sizeof(buffer), before)))
        fwrite(buffer, 1, size, file->stream);
    fclose(before);
}

void ff_hdr_file_discard(HdrFile *file)
{
    if (file->stream && file->stream != stdout)
        fclose(file->stream);
    if (file->partial)
        unlink(file->partial);
    av_freep(&file->partial);
    file->stream = NULL;
}

int ff_hdr_file_close(void *log, HdrFile *file)
{
    int ret = 0;

    if (file->stream &&
        (fflush(file->stream) || ferror(file->stream) || (file->partial && rename(file->partial, file->path))))
        ret = refuse(log, file);
    ff_hdr_file_discard(file);
    return ret;
}
