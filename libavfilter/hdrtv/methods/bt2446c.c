/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Method C of Report BT.2446, both ways. SDR 100% enters and leaves as options->white. */
#include "colour/transfer.h"
#include "methods/methods.h"

#define K1 0.83802
#define K2 15.09968
#define K3 0.74204
#define K4 78.99439

static double c_down(double luminance, const double *inflection)
{
    return luminance < *inflection ? K1 * luminance : K2 * hdrtv__log(luminance / *inflection - K3) + K4;
}

static double c_up(double luminance, const double *inflection)
{
    return luminance < K1 * *inflection ? luminance / K1 : *inflection * (hdrtv__exp((luminance - K4) / K2) + K3);
}

static int add(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    const double alpha = task->options->crosstalk, rest = 1 - 2 * alpha, sdr_unit = task->options->white / SDR_PEAK;
    const double inflection = SDR_PEAK * hdrtv__pow(0.8, BT1886_GAMMA) / K1;
    const Matrix crosstalk  = {{{rest, alpha, alpha}, {alpha, rest, alpha}, {alpha, alpha, rest}}};
    const Curve curve       = {
              .function       = task->upward ? c_up : c_down,
              .params         = {inflection},
              .limit          = task->upward ? c_down(PQ_PEAK, &inflection) : hdrtv__pq_eotf(hdrtv__pq_curve().limit),
              .knee           = task->upward ? K1 * inflection : inflection,
              .relative_error = 2.5e-4,
              .absolute_error = 1e-6,
    };

    (void)error;
    hdrtv__add_scale(recipe, task->upward ? 1 / sdr_unit : 1);
    /* Crosstalk leaves the ratios between components alone, but it does change the luminance that picks the gain. */
    Op op = {OP_MAP_LUMINANCE, .map = {.curve = curve}};
    hdrtv__luminance_weights(HDRTV_PRIMARIES_BT2020, op.map.weights);
    hdrtv__matrix_apply(&crosstalk, op.map.weights);
    hdrtv__add(recipe, op);
    hdrtv__add_clamp(recipe, OP_CLAMP, 0, INFINITY);
    hdrtv__add_scale(recipe, task->upward ? 1 : sdr_unit);
    return HDRTV_OK;
}

/* It takes 1000 cd/m² to 107%, so that is its range upward too. */
const ToneMethod hdrtv__tonemap_BT2446C = {.add = add, .takes = TAKES_CROSSTALK, .upward_peak = 1000};
