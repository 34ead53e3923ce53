/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measures a picture for an audit, on the caller's threads. */
#ifndef HDRTV_AUDIT_MEASURING_H
#define HDRTV_AUDIT_MEASURING_H

#include "measure/meter.h"

typedef struct MeasuredSlice {
    HdrtvMeasurement measurement;
    Survey survey;
} MeasuredSlice;

/* Starts as zeros. */
typedef struct Measuring {
    HdrtvThreads threads;
    HdrtvMeter *meter;
    MeasuredSlice *slices;
    int slice_room;
    int surveys_due; /* for so many more pictures, as a recent one needed it */
    double bin_signals[LIGHT_BINS];
} Measuring;

/* Returns an HdrtvStatus. The meter is the caller's to create. */
int hdrtv__measuring_init(Measuring *measuring, HdrtvThreads threads);
void hdrtv__measuring_free(Measuring *measuring);

/*
 * Of an image that has been checked. If any pixel is above the tolerated light, the result is the 99.98th percentile,
 * from the shot analyser's survey. Else it is 0, and the time for that is saved.
 */
double hdrtv__measure_picture(Measuring *measuring, const HdrtvImage *image, double tolerated, HdrtvMeasurement *total);

#endif
