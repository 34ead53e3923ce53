/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The subsampled engine. 4:2:0 has one colour for four pixels, and 4:2:2 for two. So the program runs once for each of
 * the target's chroma samples, on the luma at its place. That gives the output's chroma, and a luma there. With g the
 * program's curve for greys, each pixel's luma then has one of two forms:
 *
 *   - For 10 bits, it is g(Y) plus a difference. Between HDR systems this is the more accurate.
 *   - For 8-bit SDR, it is g(Y + s) times a ratio, where s is a shift for the colour's brightness. This follows a tone
 *     map more closely, as that scales a colour by its largest component.
 *
 * The difference, or s and the ratio, are interpolated from the chroma samples, where they make the form exact.
 */
#ifndef HDRTV_SUBSAMPLED_H
#define HDRTV_SUBSAMPLED_H

#include "engine/subsampled/state.h"

/* Its state is a Subsampled. */
extern const Engine hdrtv__subsampled_engine;

#endif
