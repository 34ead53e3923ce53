/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A program for release 1.2, whose header is beside it. Neither file ever changes. */
#include "hdrtv.h"

#include <stdio.h>

/*
 * Delivers 75% HLG as HDR10, which BT.2111 gives as code 573, and black as web with the subsampled engine. A guard
 * follows each structure that the library writes, and shows if that has grown.
 */
int main(void)
{
    unsigned short white[6] = {721, 721, 721, 721, 512, 512}, black[6] = {64, 64, 64, 64, 512, 512}, pq[6];
    unsigned char sdr[6];
    const HdrtvImage from_white = {{white, white + 4, white + 5}, {4, 2, 2}, 2, 2, 0},
                     from_black = {{black, black + 4, black + 5}, {4, 2, 2}, 2, 2, 0},
                     to_pq      = {{pq, pq + 4, pq + 5}, {4, 2, 2}, 2, 2, 0},
                     to_sdr     = {{sdr, sdr + 4, sdr + 5}, {2, 1, 1}, 2, 2, 0};
    struct {
        HdrtvDelivery delivery;
        int first_guard;
        HdrtvLabelUpdate update;
        int second_guard;
    } g                   = {.first_guard = 7, .second_guard = 7};
    const HdrtvLabel none = {0};
    HdrtvPlan *hdr10, *web;
    HdrtvFormat hlg;
    HdrtvError error;

    hdrtv_format_init(&hlg, HDRTV_HLG);
    if (hdrtv_delivery_init(&g.delivery, HDRTV_HDR10, &error) < 0 ||
        hdrtv_plan_create(&hdr10, &hlg, &g.delivery.target, &g.delivery.options, &error) < 0 ||
        hdrtv_plan_run(hdr10, &from_white, &to_pq, 0, 1, &error) < 0 ||
        hdrtv_label_update(&g.update, hdrtv_plan_choices(hdr10), &none, &g.delivery.label, &error) < 0 ||
        hdrtv_delivery_init(&g.delivery, HDRTV_WEB, &error) < 0)
        return puts(error.message), 1;

    g.delivery.options.engine = HDRTV_ENGINE_SUBSAMPLED;
    if (hdrtv_plan_create(&web, &hlg, &g.delivery.target, &g.delivery.options, &error) < 0 ||
        hdrtv_plan_run(web, &from_black, &to_sdr, 0, 1, &error) < 0)
        return puts(error.message), 1;
    hdrtv_plan_free(hdr10);
    hdrtv_plan_free(web);
    printf("%d %d %d, mastered at %.0f, web %d %d %d, guards %d\n", pq[0], pq[4], pq[5], g.update.added.peak, sdr[0],
           sdr[4], sdr[5], g.first_guard == 7 && g.second_guard == 7);
    return 0;
}
