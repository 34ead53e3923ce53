/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A program for release 1.0, whose header is beside it. Neither file ever changes. */
#include "hdrtv.h"

#include <stdio.h>

/* Prints BT.2111's 75% blue as SDR, which its Table 7 gives as 64 64 789; and whether the guards are whole. */
int main(void)
{
    unsigned short in[3]  = {64, 64, 721}, out[3];
    const HdrtvImage from = {{in, in + 1, in + 2}, {2, 2, 2}, 1, 1, 0},
                     to   = {{out, out + 1, out + 2}, {2, 2, 2}, 1, 1, 0};
    struct {
        HdrtvFormat format;
        int guard;
    } source = {.guard = 7}, target = {.guard = 7};
    struct {
        HdrtvOptions options;
        int guard;
    } o = {.guard = 7};
    HdrtvError error;
    HdrtvPlan *plan;

    hdrtv_format_init(&source.format, HDRTV_HLG);
    hdrtv_format_init(&target.format, HDRTV_SDR);
    hdrtv_options_init(&o.options);
    source.format.matrix = target.format.matrix = HDRTV_MATRIX_RGB;
    source.format.subsampling = target.format.subsampling = HDRTV_444;
    target.format.depth                                   = 10;
    o.options.tonemap                                     = HDRTV_TONEMAP_CLIP;
    o.options.coeffs                                      = HDRTV_COEFFS_ROUNDED;
    o.options.engine                                      = HDRTV_ENGINE_REFERENCE;
    o.options.isa                                         = HDRTV_ISA_NEON;

    if (hdrtv_plan_create(&plan, &source.format, &target.format, &o.options, &error) < 0 ||
        hdrtv_plan_run(plan, &from, &to, 0, 1, &error) < 0)
        return puts(error.message), 1;
    hdrtv_plan_free(plan);
    printf("%d %d %d, guards %d\n", out[0], out[1], out[2], source.guard == 7 && target.guard == 7 && o.guard == 7);
    return 0;
}
