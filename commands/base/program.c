/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "program.h"

#include "av.h"
#include "hdrtv.h"
#include "log.h"
#include "system.h"

static int has_argument(Words arguments, const char *names)
{
    for (int i = 0; i < arguments.count; i++)
        if (is_among(arguments.word[i], names))
            return 1;
    return 0;
}

int program_main(const char *name, const char *usage, int (*command)(Words arguments), int argc, char **argv)
{
    const Words arguments = system_start(argc, argv);
    const Words first     = {arguments.word, FFMIN(arguments.count, 1)};
    int status            = STATUS_WHOLE;

    program_name = name;
    log_capture();
    if (has_argument(first, "-h,--help")) {
        fputs(usage, stdout);
    } else if (has_argument(first, "--version")) {
        printf("%s (hdrtv) %d.%d.%d\nFFmpeg %s\n", name, HDRTV_VERSION >> 16, HDRTV_VERSION >> 8 & 255,
               HDRTV_VERSION & 255, av_version_info());
    } else if (avutil_version() >> 8 != LIBAVUTIL_VERSION_INT >> 8 || !avfilter_get_by_name("hdr_convert")) {
        status = fail("FFmpeg %s, or its libavfilter, is not the one that hdrtv was built for. Rebuild hdrtv.",
                      av_version_info());
    } else if ((status = arguments.count ? command(arguments) : STATUS_USAGE) == STATUS_USAGE) {
        fputs(arguments.count ? text("Try '%s --help'.\n", name) : usage, stderr);
    }
    return system_end(status);
}
