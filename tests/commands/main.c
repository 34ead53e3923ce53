/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdio.h>

#include "base/log.h"
#include "helpers.h"

Suite *command_line_suite(void);
Suite *video_suite(void);
Suite *streams_suite(void);
Suite *work_suite(void);
Suite *cube_suite(void);
Suite *metadata_suite(void);

int main(void)
{
    static Suite *(*const suites[])(void) = {command_line_suite, work_suite,  cube_suite,
                                             metadata_suite,     video_suite, streams_suite};

    log_capture();
    if (!has_encoders())
        puts("SKIPPED: the plans, for want of x264, x265, libvpx, libopus, libaom or libwebp");
    return run_suites(suites, has_encoders() ? COUNT(suites) : 4);
}
