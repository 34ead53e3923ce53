/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A program for release 1.1, whose header is beside it. Neither file ever changes. */
#include "hdrtv.h"

#include <stdio.h>

/* A guard follows each structure that the library writes, and shows if that has grown. */
#define GUARDED(type) \
    struct {          \
        type value;   \
        int guard;    \
    }

/* Converts and measures 75% HLG. BT.2408 gives it as 203 cd/m², and BT.2111 as code 573 of PQ. */
int main(void)
{
    unsigned short in[6]     = {721, 721, 721, 721, 512, 512}, out[6];
    const HdrtvImage from    = {{in, in + 4, in + 5}, {4, 2, 2}, 2, 2, 0},
                     to      = {{out, out + 4, out + 5}, {4, 2, 2}, 2, 2, 0};
    GUARDED(HdrtvFormat) hlg = {.guard = 7}, pq = {.guard = 7};
    GUARDED(HdrtvOptions) options     = {.guard = 7};
    GUARDED(HdrtvMeasurement) figures = {.guard = 7};
    HdrtvError error;
    HdrtvStream *stream;
    HdrtvMeter *meter;

    hdrtv_format_init(&hlg.value, HDRTV_HLG);
    hdrtv_format_init(&pq.value, HDRTV_PQ);
    hdrtv_options_init(&options.value);
    if (hdrtv_stream_create(&stream, &error) < 0 ||
        hdrtv_stream_configure(stream, &hlg.value, &pq.value, &options.value, &error) < 0 ||
        hdrtv_stream_advance(stream, &from, 0, &error) < 0 ||
        hdrtv_plan_run(hdrtv_stream_plan(stream), &from, &to, 0, 1, &error) < 0 ||
        hdrtv_meter_create(&meter, &hlg.value, &options.value, &error) < 0 ||
        hdrtv_meter_run(meter, &from, 0, 1, &figures.value, &error) < 0)
        return puts(error.message), 1;
    hdrtv_stream_free(stream);
    hdrtv_meter_free(meter);
    printf("%d %d %d, %.0f cd/m2, guards %d\n", out[0], out[4], out[5], hdrtv_mean_light(&figures.value),
           hlg.guard == 7 && pq.guard == 7 && options.guard == 7 && figures.guard == 7);
    return 0;
}
