/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Converts a picture in memory from HLG to PQ, with libhdrtv alone.
 *
 *     cc convert_buffer.c $(pkg-config --cflags --libs hdrtv) -o convert_buffer
 */
#include <hdrtv.h>
#include <stdint.h>
#include <stdio.h>

enum { WIDTH = 64, HEIGHT = 36, LUMA = WIDTH * HEIGHT, CHROMA = LUMA / 4 };

/* 10-bit 4:2:0, with the planes one after another. */
static HdrtvImage image_of(uint16_t *samples)
{
    return (HdrtvImage){
        .data   = {samples, samples + LUMA, samples + LUMA + CHROMA},
        .stride = {WIDTH * sizeof(*samples), WIDTH / 2 * sizeof(*samples), WIDTH / 2 * sizeof(*samples)},
        .width  = WIDTH,
        .height = HEIGHT,
    };
}

int main(void)
{
    static uint16_t hlg[LUMA + 2 * CHROMA], pq[LUMA + 2 * CHROMA];
    const HdrtvImage in = image_of(hlg), out = image_of(pq);
    HdrtvFormat source, target;
    HdrtvError error;
    HdrtvPlan *plan;

    for (int i = 0; i < LUMA + 2 * CHROMA; i++)
        hlg[i] = i < LUMA ? 721 : 512; /* reference white */

    hdrtv_format_init(&source, HDRTV_HLG);
    hdrtv_format_init(&target, HDRTV_PQ);
    int status = hdrtv_plan_create(&plan, &source, &target, NULL, &error);
    if (status == HDRTV_OK)
        status = hdrtv_plan_run(plan, &in, &out, 0, 1, &error);
    hdrtv_plan_free(plan);

    if (status != HDRTV_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("HLG %d is PQ %d\n", hlg[0], pq[0]);
    return 0;
}
