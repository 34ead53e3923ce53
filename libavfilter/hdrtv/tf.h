/* The planner of single transfer functions. */
#ifndef HDRTV_TF_H
#define HDRTV_TF_H

#include "hdrtv.h"
#include "transfer.h"

enum TfCurve { TF_AUTO, TF_PQ, TF_HLG, TF_BT709, TF_BT1886, TF_BT1886_CRT, TF_PARAMETRIC };
enum TfFunction { TF_EOTF, TF_OETF, TF_OOTF, TF_INVERSE_EOTF, TF_INVERSE_OETF, TF_INVERSE_OOTF };

/* As a unit: the system's own reference white. */
#define TF_UNIT_WHITE (-1)

/* The example in Annex 2 of BT.2100-1. */
#define TF_EXAMPLE_S 1
#define TF_EXAMPLE_T 0.2701
#define TF_EXAMPLE_C (-0.0729)
#define TF_EXAMPLE_N 0.4623
#define TF_EXAMPLE_M 0.2701

typedef struct TfOptions {
    int curve;                 /* enum TfCurve; a plan cannot be made for auto */
    int function;              /* enum TfFunction */
    double peak, black, gamma; /* of the display; peak and gamma are 0 for the system's own */
    double unit, scene_unit;   /* what 1.0 stands for in display light (cd/m²) and in scene light */
    Parametric parametric;
} TfOptions;

void ht_tf_options_init(TfOptions *options);
int ht_tf_check(const TfOptions *options, int edition, HdrtvError *error);

int ht_tf_takes_signal(int function);
int ht_tf_gives_signal(int function);

/* What HdrtvFormat.transfer is on the signal side. */
int ht_tf_transfer(int curve);

/* Of common, only engine, edition, dither and isa count. */
int ht_tf_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target, const TfOptions *options,
                      const HdrtvOptions *common, HdrtvError *error);

#endif
