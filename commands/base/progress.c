/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "progress.h"

#include <inttypes.h>
#include <libavutil/time.h>

#include "system.h"

#define SECOND 1000000

Progress progress_start(const char *what, const char *unit, int64_t done, int64_t total)
{
    const int64_t now = av_gettime_relative();

    return (Progress){what, unit, total, done, now, now};
}

static void print(Progress *p, int64_t done)
{
    const int on_terminal = system_is_terminal(stderr);

    p->shown = av_gettime_relative();
    fprintf(stderr, "%s: %" PRId64, p->what, done);
    if (p->total)
        fprintf(stderr, " of %" PRId64, p->total);
    fprintf(stderr, " %s", p->unit);
    if (done > p->at_start && done <= p->total) {
        const double share_left = (double)(p->total - done) / (double)(done - p->at_start);
        const int left          = (int)(share_left * (double)(p->shown - p->began) / SECOND);

        fprintf(stderr, ", %d:%02d:%02d left", left / 3600, left / 60 % 60, left % 60);
    }
    /* Spaces clear the rest on any terminal. A message from ffmpeg then writes over the line. */
    fputs(on_terminal ? "   \r" : "\n", stderr);
    fflush(stderr);
}

void progress_show(Progress *progress, int64_t done)
{
    const int64_t waited = progress->what ? av_gettime_relative() - progress->shown : 0;

    if (waited >= SECOND && (waited >= 15 * SECOND || system_is_terminal(stderr)))
        print(progress, done);
}

void progress_end(Progress *progress, int64_t done, int must_show)
{
    if (!progress->what || (!must_show && progress->shown == progress->began))
        return;
    print(progress, done);
    if (system_is_terminal(stderr))
        fputc('\n', stderr);
}
