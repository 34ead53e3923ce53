/* Tone-mapping methods: each appends operations from linear light to linear light, in cd/m². */
#ifndef HDRTV_TONEMAP_H
#define HDRTV_TONEMAP_H

#include "hdrtv.h"
#include "recipe.h"

typedef struct ToneTask {
    double source_peak, source_black;
    double target_peak, target_black;
    int primaries; /* of the light */
    int upward;    /* from SDR to HDR */
    const HdrtvOptions *options;
} ToneTask;

typedef struct ToneMethod {
    const char *name;
    int (*add)(Recipe *recipe, const ToneTask *task, HdrtvError *error); /* NULL if there is nothing to add */
    int uses_target_peak;

    /* If set, the method is a whole mapping between SDR and HDR display light, in BT.2020, up to this peak. */
    double upward_peak;
} ToneMethod;

/* NULL for an unknown enum HdrtvTonemap. */
const ToneMethod *ht_tone_method(int tonemap);

int ht_add_bt2390(Recipe *recipe, const ToneTask *task, HdrtvError *error);
int ht_add_bt2446a(Recipe *recipe, const ToneTask *task, HdrtvError *error);
int ht_add_bt2446c(Recipe *recipe, const ToneTask *task, HdrtvError *error);

#endif
