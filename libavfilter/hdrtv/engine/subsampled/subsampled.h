/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The subsampled engine. 4:2:0 has one colour for four pixels, so the program runs once for each chroma sample, on the
 * luma at its place. That gives the output's chroma, and a luma there. With g the program's curve for greys, and s a
 * shift along it for the colour's brightness, each pixel's luma is then g(Y + s) times a ratio. Both s and the ratio
 * are interpolated from the chroma samples, where the ratio is what makes that exact.
 */
#ifndef HDRTV_SUBSAMPLED_H
#define HDRTV_SUBSAMPLED_H

#include "engine/subsampled/state.h"

/* Its state is a Subsampled. */
extern const Engine hdrtv__subsampled_engine;

#endif
