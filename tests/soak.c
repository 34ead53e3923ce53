/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sends 100,000 small frames of changing tags, size and format through one graph, and checks that memory stays flat. */
#include <stdio.h>
#include <sys/resource.h>

#include "filter/random_frame.h"

#define FRAMES 100000

static long peak_kib(void)
{
    struct rusage usage;

    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

int main(void)
{
    Dice dice      = {.state = 1};
    AVFrame *frame = frame_new(AV_PIX_FMT_YUV420P10, 64, 64, AVCOL_TRC_SMPTE2084), *out;
    long settled = 0, converted = 0;
    Graph graph;
    int ret = graph_open(&graph, "hdr_stats=assume=sdr,hdr_convert=pq:assume=sdr:target_peak=600,hdr_tf", frame, 2);

    for (int i = 1; i <= FRAMES && ret >= 0; i++) {
        av_frame_free(&frame);
        frame = frame_random(&dice);
        /* A refused frame would end the stream, so the tags that are refused are left out. */
        if (frame->color_trc == AVCOL_TRC_LINEAR)
            frame->color_trc = AVCOL_TRC_UNSPECIFIED;
        if (frame->color_primaries == AVCOL_PRI_SMPTE428)
            frame->color_primaries = AVCOL_PRI_SMPTE170M;
        if (frame->colorspace == AVCOL_SPC_YCGCO || frame->colorspace == AVCOL_SPC_ICTCP)
            frame->colorspace = AVCOL_SPC_BT470BG;

        log_capture();
        ret = graph_run(&graph, frame, &out);
        converted += ret >= 0;
        av_frame_free(&out);
        if (i % (FRAMES / 10) == 0) {
            printf("%6d frames: %ld KiB\n", i, peak_kib());
            settled = settled ? settled : peak_kib();
        }
    }
    av_frame_free(&frame);
    graph_close(&graph);

    const int flat = converted == FRAMES && peak_kib() - settled < 1024;
    printf("%ld frames converted; memory %s\n", converted, flat ? "stayed flat" : "GREW, or a frame failed");
    return !flat;
}
