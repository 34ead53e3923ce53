/* Methods A and C of Report BT.2446, both ways. SDR 100% enters and leaves as options->white. */
#include "tonemap.h"
#include "transfer.h"

#define A_UPWARD_PEAK 1000.0

enum { RHO_HDR, LOG_RHO_HDR, RHO_SDR };

static double rho(double peak)
{
    return 1 + 32 * ht_pow(peak / PQ_PEAK, 1 / BT1886_GAMMA);
}

#define A_DOWN_KNEE 0.7399

static double a_down(double luma, const double *params)
{
    const double p = ht_log(1 + (params[RHO_HDR] - 1) * luma) / params[LOG_RHO_HDR];
    const double q = p <= A_DOWN_KNEE ? 1.0770 * p : p < 0.9909 ? -1.1510 * p * p + 2.7811 * p - 0.6302 : 0.5 * p + 0.5;

    return (ht_pow(params[RHO_SDR], q) - 1) / (params[RHO_SDR] - 1);
}

#define A_UP_KNEE 70.0

static double a_up(double luma, const double *params)
{
    const double u = 255 * luma;
    const double n =
        u <= A_UP_KNEE ? 1.8712e-5 * u * u - 2.7334e-3 * u + 1.3141 : 2.8305e-6 * u * u - 7.4622e-4 * u + 1.2528;

    (void)params;
    return ht_pow(u, n) / A_UPWARD_PEAK;
}

/* From light relative to peak, to gamma-corrected R'G'B' with its luma mapped. */
static void add_luma_map(Recipe *recipe, double peak, Curve curve, double chroma_gain, double red_leak)
{
    const Matrix to_ycbcr = ht_ycbcr_matrix(HDRTV_MATRIX_BT2020, HDRTV_PRIMARIES_BT2020);

    curve.absolute_error = 0.05 * CODE_10BIT;
    ht_add_scale(recipe, 1 / peak);
    ht_add_curve(recipe, ht_curve_invert(ht_power_curve(BT1886_GAMMA)));
    ht_add_matrix(recipe, ht_matrix_then(to_ycbcr, ht_matrix_diagonal(1, chroma_gain)));
    ht_add(recipe, (Op){.kind = OP_MAP_LUMA, .curve = curve, .red_leak = red_leak});
    ht_add_matrix(recipe, ht_matrix_invert(to_ycbcr));
}

int ht_add_bt2446a(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    const double white = task->options->white, rho_hdr = rho(task->source_peak);
    const Curve up   = {.function = a_up, .limit = 1.25, .knee = A_UP_KNEE / 255};
    const Curve down = {
        .function = a_down,
        .params   = {rho_hdr, ht_log(rho_hdr), rho(SDR_PEAK)},
        .limit    = ht_power_curve(BT1886_GAMMA).limit,
        .knee     = (ht_pow(rho_hdr, A_DOWN_KNEE) - 1) / (rho_hdr - 1),
    };

    (void)error;
    if (task->upward) {
        add_luma_map(recipe, white, up, 1.075, 0);
        ht_add_clamp(recipe, OP_CLAMP, 0, 1);
    } else {
        add_luma_map(recipe, task->source_peak, down, 1 / 1.1, 0.1);
    }
    ht_add_curve(recipe, ht_power_curve(BT1886_GAMMA));
    ht_add_scale(recipe, task->upward ? A_UPWARD_PEAK : white);
    return HDRTV_OK;
}

#define K1 0.83802
#define K2 15.09968
#define K3 0.74204
#define K4 78.99439

static double c_down(double luminance, const double *inflection)
{
    return luminance < *inflection ? K1 * luminance : K2 * ht_log(luminance / *inflection - K3) + K4;
}

static double c_up(double luminance, const double *inflection)
{
    return luminance < K1 * *inflection ? luminance / K1 : *inflection * (ht_exp((luminance - K4) / K2) + K3);
}

int ht_add_bt2446c(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    const double alpha = task->options->crosstalk, rest = 1 - 2 * alpha, sdr_unit = task->options->white / SDR_PEAK;
    const double inflection = SDR_PEAK * ht_pow(0.8, BT1886_GAMMA) / K1;
    const Matrix crosstalk  = {{{rest, alpha, alpha}, {alpha, rest, alpha}, {alpha, alpha, rest}}};
    const Curve curve       = {
              .function       = task->upward ? c_up : c_down,
              .params         = {inflection},
              .limit          = task->upward ? c_down(PQ_PEAK, &inflection) : ht_pq_eotf(ht_pq_curve().limit),
              .knee           = task->upward ? K1 * inflection : inflection,
              .relative_error = 2.5e-4,
              .absolute_error = 1e-6,
    };

    (void)error;
    ht_add_scale(recipe, task->upward ? 1 / sdr_unit : 1);
    /* Crosstalk leaves the ratios between components alone, but it does change the luminance that picks the gain. */
    Op map = {.kind = OP_MAP_LUMINANCE, .curve = curve};
    ht_luminance_weights(HDRTV_PRIMARIES_BT2020, map.weights);
    ht_matrix_apply(&crosstalk, map.weights);
    ht_add(recipe, map);
    ht_add_clamp(recipe, OP_CLAMP, 0, INFINITY);
    ht_add_scale(recipe, task->upward ? 1 : sdr_unit);
    return HDRTV_OK;
}
