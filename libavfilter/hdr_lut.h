/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_convert's lut_file: its conversion of R'G'B', as a .cube. */
#ifndef AVFILTER_HDR_LUT_H
#define AVFILTER_HDR_LUT_H

#include "hdr_file.h"
#include "hdr_frame.h"

/* Along an edge. It is the most that OpenColorIO takes. */
#define HDR_LUT_MOST_NODES 129

typedef struct HdrLut {
    HdrFile file;
    int size;
    int range;            /* enum HdrtvRange: with narrow, 0 and 1 are the codes 0 and 1023 */
    char conversion[160]; /* that was written; empty until then, and again once a change has been warned of */
} HdrLut;

/* Refuses what is not one fixed function. per_scene is for peak=scene. */
int ff_hdr_lut_check(void *log, const HdrLut *lut, const HdrtvOptions *options, int per_scene);

/* For each frame. The first is the one that is written. */
int ff_hdr_lut_update(void *log, HdrLut *lut, const HdrtvChoices *choices, const HdrtvOptions *options);

#endif
