/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The metadata that comes with each shot: Dolby Vision's level 1, HDR10+ and HDR Vivid. */
#ifndef AVFILTER_HDR_SCENE_H
#define AVFILTER_HDR_SCENE_H

#include "hdr_dolby.h"

/* In cd/m², or 0 if none can be believed; origin says where it came from. max_cll is 0 if that is unknown. */
double ff_hdr_scene_peak(const AVFrame *frame, const HdrDolby *dolby, double max_cll, const char **origin);

/* Returns whether the frame has a curve, which the core has still to judge. */
int ff_hdr_scene_curve(const AVFrame *frame, HdrtvHdr10Plus *curve);

#endif
