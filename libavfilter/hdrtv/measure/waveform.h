/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Luminance against position across the picture, on an axis that is even in PQ. */
#ifndef HDRTV_WAVEFORM_H
#define HDRTV_WAVEFORM_H

#include "measure/reader.h"
#include "measure/sheet.h"

/* Luminance is binned by its exponent and first bits, from LEVEL_BIAS up. */
#define LEVEL_BIAS    0x1p-14f
#define LEVEL_BITS    7
#define LEVEL_OCTAVES 32
#define LEVELS        (LEVEL_OCTAVES << LEVEL_BITS)

typedef struct Waveform {
    Box plot; /* on the sheet */
    int dot;  /* of its text */
    double white;
    uint32_t row_start[LEVELS]; /* in the counts */
    uint32_t *counts;           /* by row of the plot, and then column */
} Waveform;

/* For a sheet of this size. Returns an HdrtvStatus; free the counts in any case. */
int hdrtv__waveform_init(Waveform *waveform, int width, int height, double white);

/* The reader gives luminance plus LEVEL_BIAS in its first channel. Each slice has its own columns of the plot. */
void hdrtv__waveform_trace(const Waveform *waveform, const Reader *reader, const HdrtvImage *image, const Sheet *sheet,
                           int slice, int slices);

/* Over the trace. */
void hdrtv__waveform_rule(const Waveform *waveform, const Sheet *sheet);

#endif
