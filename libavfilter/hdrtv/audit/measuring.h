/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measures a picture for an audit, on the caller's threads. */
#ifndef HDRTV_AUDIT_MEASURING_H
#define HDRTV_AUDIT_MEASURING_H

#include "measure/meter.h"

typedef struct MeasuredSlice {
    HdrtvMeasurement measurement;
    Survey survey;
} MeasuredSlice;

/* A closer look at a picture, which is too slow to take of every one. With zeros, there has been none. */
typedef struct Look {
    int pictures_left;
    double mean_light;
} Look;

/* Whether the last look describes the next picture too. If it does not, the caller must take another. */
int hdrtv__still_describes(Look *look, double mean_light);

/* Starts as zeros. */
typedef struct Measuring {
    HdrtvThreads threads;
    HdrtvMeter *meter;
    MeasuredSlice *slices;
    int slice_room;
    int is_surveying; /* in this pass */
    int since_excess; /* pictures since one had a pixel above the tolerated light */
    Look survey;
    double top_light; /* of that survey */
    double bin_signals[LIGHT_BINS];
} Measuring;

/* Returns an HdrtvStatus. The meter is the caller's to create. */
int hdrtv__measuring_init(Measuring *measuring, HdrtvThreads threads);
void hdrtv__measuring_free(Measuring *measuring);

/*
 * Of an image that has been checked. If any pixel is above the tolerated light, the result is the 99.98th percentile,
 * from the shot analyser's survey of this picture or of a recent one that is like it. Else it is 0.
 */
double hdrtv__measure_picture(Measuring *measuring, const HdrtvImage *image, double tolerated, HdrtvMeasurement *total);

#endif
