/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/transfer.h"

/* Signals are bounded above every legal value. PQ has a pole near 2; SDR's bound holds 10000 cd/m² over 100. */
#define PQ_SIGNAL_LIMIT  1.1
#define HLG_SIGNAL_LIMIT 2.0
#define SDR_SIGNAL_LIMIT 7.5

/* BT.2100 Table 4 */
#define PQ_M1 (2610.0 / 16384)
#define PQ_M2 (2523.0 / 4096 * 128)
#define PQ_C1 (3424.0 / 4096)
#define PQ_C2 (2413.0 / 4096 * 32)
#define PQ_C3 (2392.0 / 4096 * 32)

double hdrtv__pq_eotf(double signal)
{
    const double p = hdrtv__pow(signal, 1 / PQ_M2);
    return PQ_PEAK * hdrtv__pow((p - PQ_C1) / (PQ_C2 - PQ_C3 * p), 1 / PQ_M1);
}

double hdrtv_pq_light(double signal)
{
    return hdrtv__pq_eotf(hdrtv__clamp(signal, 0, 1));
}

double hdrtv__pq_inverse_eotf(double light)
{
    const double y = hdrtv__pow(light / PQ_PEAK, PQ_M1);
    return hdrtv__pow((PQ_C1 + PQ_C2 * y) / (1 + PQ_C3 * y), PQ_M2);
}

static double pq_to_light(double signal, const double *params)
{
    (void)params;
    return hdrtv__pq_eotf(signal);
}

static double pq_to_signal(double light, const double *params)
{
    (void)params;
    return hdrtv__pq_inverse_eotf(light);
}

/* BT.2100 Table 5 */
double hdrtv__hlg_oetf(double light)
{
    return light <= 1.0 / 12 ? sqrt(3 * light) : HLG_A * hdrtv__log(12 * light - HLG_B) + HLG_C;
}

double hdrtv__hlg_inverse_oetf(double signal)
{
    return signal <= 0.5 ? signal * signal / 3 : (hdrtv__exp((signal - HLG_C) / HLG_A) + HLG_B) / 12;
}

static double hlg_to_light(double signal, const double *params)
{
    (void)params;
    return hdrtv__hlg_inverse_oetf(signal);
}

static double hlg_to_signal(double light, const double *params)
{
    (void)params;
    return hdrtv__hlg_oetf(light);
}

/* Note 5e; BT.2100-2 adds the second formula, for displays outside the usual range. */
double hdrtv__hlg_gamma(double peak, int edition)
{
    const double log_ratio = hdrtv__log(peak / HLG_REFERENCE_PEAK);

    if (edition < 2 || (peak >= 400 && peak <= 2000))
        return 1.2 + 0.42 * log_ratio / hdrtv__log(10);
    return 1.2 * hdrtv__pow(1.111, log_ratio / hdrtv__log(2));
}

/* The beta of BT.2100-2 Table 5. */
double hdrtv__hlg_black_lift(double peak, double black, double gamma)
{
    return sqrt(3 * hdrtv__pow(black / peak, 1 / gamma));
}

static double power(double x, const double *params)
{
    return hdrtv__pow(x, params[0]);
}

static double root(double x, const double *params)
{
    return hdrtv__pow(x, 1 / params[0]);
}

/*
 * BT.709 item 1.2, and G709 of BT.2100 Table 4, which is the same curve after a gain. With the printed constants
 * the branches end at 0.0810 and 0.0812; the inverse changes branch inside that gap.
 */
enum { CAMERA_GAIN, CAMERA_SLOPE, CAMERA_KNEE, CAMERA_KNEE_IS_LINEAR };
#define CAMERA_SIGNAL_KNEE 0.0811

static double camera_to_signal(double light, const double *p)
{
    if (light < p[CAMERA_KNEE] || (light == p[CAMERA_KNEE] && p[CAMERA_KNEE_IS_LINEAR] != 0))
        return p[CAMERA_SLOPE] * light;
    return 1.099 * hdrtv__pow(p[CAMERA_GAIN] * light, 0.45) - 0.099;
}

static double camera_to_light(double signal, const double *p)
{
    if (signal < CAMERA_SIGNAL_KNEE)
        return signal / p[CAMERA_SLOPE];
    return hdrtv__pow((signal + 0.099) / 1.099, 1 / 0.45) / p[CAMERA_GAIN];
}

/* IEC 61966-2-1 */
#define SRGB_KNEE  0.04045
#define SRGB_SLOPE 12.92

static double srgb_to_light(double signal, const double *params)
{
    (void)params;
    return signal <= SRGB_KNEE ? signal / SRGB_SLOPE : hdrtv__pow((signal + 0.055) / 1.055, 2.4);
}

static double srgb_to_signal(double light, const double *params)
{
    (void)params;
    return light <= SRGB_KNEE / SRGB_SLOPE ? light * SRGB_SLOPE : 1.055 * hdrtv__pow(light, 1 / 2.4) - 0.055;
}

/* BT.2100 Table 4: PQ's OETF is its inverse EOTF of G1886[G709[E]]. */
static double pq_camera_to_signal(double light, const double *p)
{
    return hdrtv__pq_inverse_eotf(SDR_PEAK * hdrtv__pow(camera_to_signal(light, p), BT1886_GAMMA));
}

static double pq_camera_to_light(double signal, const double *p)
{
    return camera_to_light(hdrtv__pow(hdrtv__pq_eotf(signal) / SDR_PEAK, 1 / BT1886_GAMMA), p);
}

/* BT.1886 Appendix 1, of x = V + b and without k. */
#define CRT_KNEE 0.35

static double crt_to_light(double x, const double *lift)
{
    const double knee = CRT_KNEE + *lift;
    return x < knee ? hdrtv__pow(knee, 2.6 - 3) * x * x * x : hdrtv__pow(x, 2.6);
}

static double crt_to_signal(double light, const double *lift)
{
    const double knee = CRT_KNEE + *lift;
    return light < hdrtv__pow(knee, 2.6) ? hdrtv__pow(light * hdrtv__pow(knee, 3 - 2.6), 1.0 / 3)
                                         : hdrtv__pow(light, 1 / 2.6);
}

double hdrtv__crt_lift(double black_ratio)
{
    double low = 0, high = 8;

    for (int i = 0; i < 64; i++) {
        const double lift = (low + high) / 2;
        if (crt_to_light(lift, &lift) < black_ratio * crt_to_light(1 + lift, &lift))
            low = lift;
        else
            high = lift;
    }
    return low;
}

/* BT.2100-1 Annex 2, equations 1 and 2, of the signal above its value at no light, which is c/(st) + m. */
enum { PARAMETRIC_S, PARAMETRIC_ST, PARAMETRIC_C, PARAMETRIC_N };

static double parametric_to_light(double signal, const double *p)
{
    const double v = signal + p[PARAMETRIC_C] / p[PARAMETRIC_ST]; /* V - m */
    return hdrtv__pow(-signal * p[PARAMETRIC_ST] / (v - p[PARAMETRIC_S]), 1 / p[PARAMETRIC_N]);
}

static double parametric_to_signal(double light, const double *p)
{
    const double y = hdrtv__pow(light, p[PARAMETRIC_N]);
    return (p[PARAMETRIC_S] * y + p[PARAMETRIC_C]) / (y + p[PARAMETRIC_ST]) - p[PARAMETRIC_C] / p[PARAMETRIC_ST];
}

double hdrtv__parametric_black(const HdrtvParametric *p)
{
    return p->c / (p->s * p->t) + p->m;
}

/* The factors that raise a luminance to a power, and that undo it. */
static double raise_gain(double luminance, const double *exponent)
{
    return hdrtv__pow(luminance, *exponent - 1);
}

static double lower_gain(double luminance, const double *exponent)
{
    return hdrtv__pow(luminance, 1 / *exponent - 1);
}

static Curve with_light_accuracy(Curve curve)
{
    curve.relative_error = 2e-5;
    curve.absolute_error = hdrtv__curve_magnitude(&curve, 2 * CODE_10BIT);
    curve.input_error    = 0.02 * CODE_10BIT;
    return curve;
}

static Curve with_signal_accuracy(Curve curve)
{
    /* With the other tables' errors, this keeps a conversion within 0.25 code before rounding. */
    curve.absolute_error = 0.135 * CODE_10BIT;
    curve.relative_error = 1e-4;
    curve.input_error    = 0;
    return curve;
}

Curve hdrtv__curve_invert(Curve curve)
{
    Curve inverse = curve;

    inverse.is_inverse = !curve.is_inverse;
    inverse.function   = curve.inverse;
    inverse.inverse    = curve.function;
    if (curve.function == raise_gain || curve.function == lower_gain)
        return inverse;

    inverse.limit        = hdrtv__curve_magnitude(&curve, curve.limit);
    inverse.knee         = curve.inverse_knee != 0 ? curve.inverse_knee : hdrtv__curve_magnitude(&curve, curve.knee);
    inverse.inverse_knee = curve.knee;
    return curve.input_error == 0 ? with_light_accuracy(inverse) : with_signal_accuracy(inverse);
}

Curve hdrtv__pq_curve(void)
{
    Curve curve = with_light_accuracy(
        (Curve){.kind = CURVE_PQ, .function = pq_to_light, .inverse = pq_to_signal, .limit = PQ_SIGNAL_LIMIT});

    curve.input_error = 0.14 * CODE_10BIT; /* what a small table manages in the first few codes */
    return curve;
}

Curve hdrtv__hlg_curve(void)
{
    return with_light_accuracy((Curve){
        .kind = CURVE_HLG, .function = hlg_to_light, .inverse = hlg_to_signal, .limit = HLG_SIGNAL_LIMIT, .knee = 0.5});
}

Curve hdrtv__power_curve(double exponent)
{
    /* Tables are exact at a knee, and white should be. */
    return with_light_accuracy((Curve){.function = power,
                                       .inverse  = root,
                                       .params   = {exponent},
                                       .limit    = SDR_SIGNAL_LIMIT,
                                       .knee     = 1,
                                       .kind     = CURVE_POWER});
}

Curve hdrtv__srgb_curve(void)
{
    return with_light_accuracy(
        (Curve){.function = srgb_to_light, .inverse = srgb_to_signal, .limit = SDR_SIGNAL_LIMIT, .knee = SRGB_KNEE});
}

static Curve camera_curve(double gain, double slope, double knee, int knee_is_linear, double limit)
{
    return with_light_accuracy((Curve){
        .function     = camera_to_light,
        .inverse      = camera_to_signal,
        .params       = {gain, slope, knee, knee_is_linear},
        .limit        = limit,
        .knee         = CAMERA_SIGNAL_KNEE,
        .inverse_knee = knee,
    });
}

Curve hdrtv__bt709_curve(void)
{
    return camera_curve(1, 4.5, 0.018, 0, SDR_SIGNAL_LIMIT);
}

Curve hdrtv__pq_scene_curve(void)
{
    return camera_curve(59.5208, 267.84, 0.0003024, 1, 2 * SDR_SIGNAL_LIMIT);
}

Curve hdrtv__pq_camera_curve(void)
{
    Curve curve = hdrtv__pq_scene_curve();

    curve.function = pq_camera_to_light;
    curve.inverse  = pq_camera_to_signal;
    curve.limit    = PQ_SIGNAL_LIMIT;
    curve.knee     = hdrtv__pq_inverse_eotf(SDR_PEAK * hdrtv__pow(CAMERA_SIGNAL_KNEE, BT1886_GAMMA));
    return with_light_accuracy(curve);
}

Curve hdrtv__pq_display_curve(void)
{
    Curve curve = hdrtv__power_curve(BT1886_GAMMA);

    curve.limit = 2 * SDR_SIGNAL_LIMIT;
    return curve;
}

Curve hdrtv__crt_curve(double lift)
{
    return with_light_accuracy((Curve){
        .function = crt_to_light,
        .inverse  = crt_to_signal,
        .params   = {lift},
        .limit    = SDR_SIGNAL_LIMIT + lift,
        .knee     = CRT_KNEE + lift,
    });
}

Curve hdrtv__parametric_curve(const HdrtvParametric *p)
{
    const double pole = p->s - p->c / (p->s * p->t);

    return with_light_accuracy((Curve){
        .function = parametric_to_light,
        .inverse  = parametric_to_signal,
        .params   = {p->s, p->s * p->t, p->c, p->n},
        .limit    = 0.95 * pole,
    });
}

Curve hdrtv__luminance_gain_curve(double exponent)
{
    return (Curve){
        .function       = raise_gain,
        .inverse        = lower_gain,
        .params         = {exponent},
        .kind           = CURVE_POWER,
        .limit          = 300, /* above the light of every bounded signal */
        .relative_error = 2.5e-4,
        .absolute_error = 1e-7,
    };
}
