/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Clipping each component: at the target's peak, and at the edge of its gamut. */
#include "methods/methods.h"

static int clip_tone(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    (void)error;
    hdrtv__add_clamp(recipe, OP_CLAMP, 0, task->target_peak);
    return HDRTV_OK;
}

static void clip_gamut(Recipe *recipe, int from, int to)
{
    (void)from;
    (void)to;
    hdrtv__add_clamp(recipe, OP_CLAMP, 0, INFINITY);
}

const ToneMethod hdrtv__tonemap_CLIP = {.add = clip_tone, .takes = TAKES_TARGET_PEAK};
const GamutMethod hdrtv__gamut_CLIP  = {clip_gamut};
