/* What the options of a conversion allow, and what they come to for a given source and target. */
#ifndef HDRTV_OPTIONS_H
#define HDRTV_OPTIONS_H

#include "hdrtv.h"

/* PQ peaks outside this range are not believed. */
#define LOWEST_PEAK  100
#define DEFAULT_PEAK 1000

typedef struct Choices {
    int tonemap;     /* enum HdrtvTonemap, never auto */
    int scene_light; /* the conversion is between SDR and HDR, by scene light */
    double source_peak, source_black;
    double target_peak, target_black;
    double result_peak, result_black; /* what the source's nominal peak and black become */
} Choices;

int ht_options_check(const HdrtvOptions *options, int target_transfer, HdrtvError *error);

/* Of options that passed the check. */
Choices ht_choose(const HdrtvOptions *options, int source_transfer, int target_transfer);

#endif
