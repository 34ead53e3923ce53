/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chroma resampling weights along one axis. Chroma sample j belongs to pixels 2j and 2j + 1. */
#ifndef HDRTV_SITING_H
#define HDRTV_SITING_H

#include "hdrtv.h"

/* A picture's rows, or one field's. */
typedef enum Scan { PROGRESSIVE, TOP_FIELD, BOTTOM_FIELD, SCANS } Scan;

typedef struct Taps {
    int count;
    int offset[3]; /* ascending */
    float weight[3];
} Taps;

typedef struct Axis {
    float up[4][3]; /* for pixels 2j - 1 to 2j + 2, over the source's chroma samples j - 1 to j + 1 */
    Taps down;      /* for the target's chroma sample j, over pixels 2j - 1 to 2j + 2 */
} Axis;

typedef struct Resampling {
    Axis across, down[SCANS];
} Resampling;

void hdrtv__resampling_init(Resampling *resampling, const HdrtvFormat *source, const HdrtvFormat *target);

/* Where chroma sample 0 lies, in pixels; negative if that axis is not subsampled. */
double hdrtv__chroma_column(const HdrtvFormat *format);
double hdrtv__chroma_row(const HdrtvFormat *format, Scan scan);

int hdrtv__same_chroma_grid(const HdrtvFormat *a, const HdrtvFormat *b);

#endif
