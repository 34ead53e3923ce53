/* SPDX-License-Identifier: LGPL-2.1-or-later */
#undef _XOPEN_SOURCE
#define _XOPEN_SOURCE    700 /* NOLINT(bugprone-reserved-identifier): for realpath() and futimens() */
#define _DARWIN_C_SOURCE     /* NOLINT(bugprone-reserved-identifier) */
#include "file.h"

#include "file_system.h"

static int refuse(void *log, const HdrFile *file)
{
    const int ret = AVERROR(errno ? errno : EIO);

    av_log(log, AV_LOG_ERROR, "Cannot write %s=%s: %s. Give a path that can be written.\n", file->option, file->path,
           av_err2str(ret));
    return ret;
}

static int read_earlier(HdrFile *file)
{
    FILE *stream = is_stamped(file->path) ? open_path(file->path, "rb") : NULL;
    char block[4096];
    AVBPrint text;

    if (!stream)
        return 0;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    for (size_t size; (size = fread(block, 1, sizeof(block), stream));)
        av_bprint_append_data(&text, block, size);
    fclose(stream);

    const int is_whole = av_bprint_is_complete(&text);
    return av_bprint_finalize(&text, &file->earlier) < 0 || !is_whole ? AVERROR(ENOMEM) : 0;
}

int ff_hdr_file_open(void *log, HdrFile *file, const char *option)
{
    int ret;

    if (!file->path || file->stream)
        return 0;
    file->option = option;
    if (!strcmp(file->path, "-")) {
        file->stream = stdout;
        return 0;
    }
    if (file->grows)
        return (file->stream = open_path(file->path, "ab")) ? 0 : refuse(log, file);
    if ((ret = read_earlier(file)) < 0)
        return ret;
    if ((file->target = replaceable_path(file->path)) &&
        (file->partial = av_asprintf("%s.%08" PRIx32 ".partial", file->target, av_get_random_seed())) &&
        (file->stream = create_like(file->partial, file->target)))
        return 0;
    av_freep(&file->partial);
    return (file->stream = open_path(file->path, "wb")) ? 0 : refuse(log, file);
}

int ff_hdr_file_flush(void *log, const HdrFile *file)
{
    return fflush(file->stream) || ferror(file->stream) ? refuse(log, file) : 0;
}

static void write_text(void *stream, const char *text)
{
    fputs(text, stream);
    /* ffmpeg's progress may go to the same pipe, and must not come in the middle of a line. */
    if (stream == stdout && text[0] && text[strlen(text) - 1] == '\n')
        fflush(stream);
}

HdrtvWriter ff_hdr_file_writer(const HdrFile *file)
{
    return (HdrtvWriter){write_text, file->stream};
}

int ff_hdr_file_close(void *log, HdrFile *file, HdrEnding ending)
{
    const int is_kept = file->stream && ending != HDR_DISCARDED;
    int failed        = is_kept && (fflush(file->stream) || ferror(file->stream));

    /* A pipe's reader would take its closing for the end, and the next graph would wait for another for ever. */
    const int stays_open =
        file->stream == stdout || (is_kept && file->grows && ending == HDR_SUSPENDED && is_pipe(file->stream));

    if (file->stream && !stays_open) {
        if (ending == HDR_SUSPENDED && !file->grows && !failed && stamp(file->stream) < 0)
            av_log(log, AV_LOG_WARNING,
                   "%s is on a disk that keeps coarse times, so if the stream has changed size or format, its figures "
                   "so far will be lost. To keep them, put -reinit_filter 0 before the input.\n",
                   file->path);
        failed |= fclose(file->stream) != 0;
    }

    const int ret =
        is_kept && (failed || (file->partial && replace_path(file->partial, file->target))) ? refuse(log, file) : 0;
    if (file->partial)
        remove_path(file->partial);
    av_freep(&file->partial);
    av_freep(&file->target);
    av_freep(&file->earlier);
    file->stream = NULL;
    return ret;
}
