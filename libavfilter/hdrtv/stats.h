/* Measures pictures: light levels, gamut, and EBU R 103. */
#ifndef HDRTV_STATS_H
#define HDRTV_STATS_H

#include <stdint.h>

#include "hdrtv.h"

typedef struct Meter Meter;

/* Of some pixels. Light is the largest of R, G and B, in cd/m². Starts as zeros. */
typedef struct Measurement {
    double max_light;
    int64_t light_sum; /* in fixed point, so that the total does not depend on the slicing */
    int64_t pixels, above_white, outside_bt709, outside_r103;
} Measurement;

/* Of options, white, the HLG display, edition and isa count. Returns an HdrtvStatus. */
int ht_meter_create(Meter **result, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);
void ht_meter_free(Meter *meter);

/* Slices are as in hdrtv_plan_run(). */
int ht_meter_run(const Meter *meter, const HdrtvImage *image, int slice, int slices, Measurement *result,
                 HdrtvError *error);

void ht_measurement_add(Measurement *total, const Measurement *part);
double ht_mean_light(const Measurement *m);
int ht_passes_r103(const Measurement *m);

/* Rounded up, as MaxCLL and MaxFALL are. */
int ht_light_level(double light);

#endif
