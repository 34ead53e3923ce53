/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Method A of Report BT.2446, both ways. SDR 100% enters and leaves as options->white. */
#include "colour/transfer.h"
#include "methods/methods.h"

#define A_UPWARD_PEAK 1000.0

enum { RHO_HDR, LOG_RHO_HDR, RHO_SDR };

static double rho(double peak)
{
    return 1 + 32 * hdrtv__pow(peak / PQ_PEAK, 1 / BT1886_GAMMA);
}

#define A_DOWN_KNEE 0.7399

static double a_down(double luma, const double *params)
{
    const double p = hdrtv__log(1 + (params[RHO_HDR] - 1) * luma) / params[LOG_RHO_HDR];
    const double q = p <= A_DOWN_KNEE ? 1.0770 * p : p < 0.9909 ? -1.1510 * p * p + 2.7811 * p - 0.6302 : 0.5 * p + 0.5;

    return (hdrtv__pow(params[RHO_SDR], q) - 1) / (params[RHO_SDR] - 1);
}

#define A_UP_KNEE 70.0

/* Its one parameter is an exponent, which is 1 for the Report's own peak. */
static double a_up(double luma, const double *exponent)
{
    const double u = 255 * luma;
    const double n =
        u <= A_UP_KNEE ? 1.8712e-5 * u * u - 2.7334e-3 * u + 1.3141 : 2.8305e-6 * u * u - 7.4622e-4 * u + 1.2528;

    return hdrtv__pow(hdrtv__pow(u, n) / A_UPWARD_PEAK, *exponent);
}

/* From light relative to peak, to gamma-corrected R'G'B' with its luma mapped. */
static void add_luma_map(Recipe *recipe, double peak, Curve curve, double chroma_gain, double red_leak)
{
    const Matrix to_ycbcr = hdrtv__ycbcr_matrix(HDRTV_MATRIX_BT2020, HDRTV_PRIMARIES_BT2020);

    curve.absolute_error = 0.05 * CODE_10BIT;
    hdrtv__add_scale(recipe, 1 / peak);
    hdrtv__add_curve(recipe, hdrtv__curve_invert(hdrtv__power_curve(BT1886_GAMMA)));
    hdrtv__add_matrix(recipe, hdrtv__matrix_then(to_ycbcr, hdrtv__matrix_diagonal(1, chroma_gain)));
    hdrtv__add(recipe, (Op){OP_MAP_LUMA, .map = {curve, .red_leak = red_leak}});
    hdrtv__add_matrix(recipe, hdrtv__matrix_invert(to_ycbcr));
}

static int add(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    const double white = task->options->white, rho_hdr = rho(task->source_peak);
    const double peak = task->options->target_peak != 0 ? task->options->target_peak : A_UPWARD_PEAK;
    /* The Report has one peak. HLG's system gamma carries its look to another, and keeps the mid-tones. */
    const double exponent = hdrtv__hlg_gamma(peak, 2) / hdrtv__hlg_gamma(A_UPWARD_PEAK, 2);
    const Curve up        = {.function = a_up, .params = {exponent}, .limit = 1.25, .knee = A_UP_KNEE / 255};
    const Curve down      = {
             .function = a_down,
             .params   = {rho_hdr, hdrtv__log(rho_hdr), rho(SDR_PEAK)},
             .limit    = hdrtv__power_curve(BT1886_GAMMA).limit,
             .knee     = (hdrtv__pow(rho_hdr, A_DOWN_KNEE) - 1) / (rho_hdr - 1),
    };

    (void)error;
    if (task->upward) {
        add_luma_map(recipe, white, up, 1.075, 0);
        hdrtv__add_clamp(recipe, OP_CLAMP, 0, 1);
    } else {
        add_luma_map(recipe, task->source_peak, down, 1 / 1.1, 0.1);
    }
    hdrtv__add_curve(recipe, hdrtv__power_curve(BT1886_GAMMA));
    hdrtv__add_scale(recipe, task->upward ? peak : white);
    return HDRTV_OK;
}

const ToneMethod hdrtv__tonemap_BT2446A = {.add = add, .takes = TAKES_TARGET_PEAK, .upward_peak = A_UPWARD_PEAK};
