/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "model.h"

#define EACH(t, expression)            \
    for (int c = 0; c < 3; c++) {      \
        const double x = (t).v[c];     \
        (t).v[c]       = (expression); \
    }

typedef double Rows[3][3];

/* colour-science's matrices between BT.709 and BT.2020. */
static const Rows widen  = {{0.627403895934699, 0.329283038377884, 0.043313065687417},
                            {0.069097289358232, 0.919540395075459, 0.011362315566309},
                            {0.016391438875150, 0.088013307877226, 0.895595253247624}};
static const Rows narrow = {{1.660491002108435, -0.587641138788550, -0.072849863319885},
                            {-0.124550474521591, 1.132899897125960, -0.008349422604369},
                            {-0.018150763354905, -0.100578898008007, 1.118729661362913}};
static const Rows lms    = {{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}};
static const Rows ictcp  = {{2048, 2048, 0}, {6610, -13613, 7003}, {17933, -17390, -543}};

static const Triple weights_2020 = {{0.2627, 0.6780, 0.0593}}, weights_709 = {{0.2126, 0.7152, 0.0722}};
static const Triple luminance_709 = {{0.212639005871510, 0.715168678767756, 0.072192315360734}};

static double dot(const double a[3], Triple t)
{
    return a[0] * t.v[0] + a[1] * t.v[1] + a[2] * t.v[2];
}

static double largest(Triple t)
{
    return fmax(fmax(t.v[0], t.v[1]), t.v[2]);
}

static Triple times(const Rows m, Triple t, double scale)
{
    return TRIPLE(dot(m[0], t) * scale, dot(m[1], t) * scale, dot(m[2], t) * scale);
}

/* By Gauss and Jordan. */
static Triple solve(const Rows rows, Triple t, double scale)
{
    double m[3][4];

    for (int i = 0; i < 12; i++)
        m[i / 4][i % 4] = i % 4 == 3 ? t.v[i / 4] : rows[i / 4][i % 4] * scale;
    for (int pivot = 0; pivot < 3; pivot++)
        for (int row = 0; row < 3; row++)
            for (int column = 3; column >= pivot && row != pivot; column--)
                m[row][column] -= m[row][pivot] / m[pivot][pivot] * m[pivot][column];
    return TRIPLE(m[0][3] / m[0][0], m[1][3] / m[1][1], m[2][3] / m[2][2]);
}

static double power(double x, double exponent)
{
    return copysign(pow(fabs(x), exponent), x);
}

double model_pq(double light)
{
    const double y = pow(fabs(light) / 10000, 0.1593017578125);
    return copysign(pow((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y), 78.84375), light);
}

double model_pq_light(double signal)
{
    const double p = pow(fabs(signal), 1 / 78.84375);
    return copysign(10000 * pow(fmax(p - 0.8359375, 0) / (18.8515625 - 18.6875 * p), 1 / 0.1593017578125), signal);
}

static const double hlg_a = 0.17883277;

static double hlg(double scene)
{
    const double e = fabs(scene);
    return copysign(e <= 1.0 / 12 ? sqrt(3 * e) : hlg_a * log(12 * e - 1 + 4 * hlg_a) + 0.5 - hlg_a * log(4 * hlg_a),
                    scene);
}

double model_hlg_light(double signal)
{
    const double e = fabs(signal);
    return copysign(e <= 0.5 ? e * e / 3 : (exp((e - 0.5) / hlg_a + log(4 * hlg_a)) + 1 - 4 * hlg_a) / 12, signal);
}

static Triple to_ycbcr(Triple w, Triple rgb)
{
    const double y = dot(w.v, rgb);
    return TRIPLE(y, (rgb.v[2] - y) / (2 - 2 * w.v[2]), (rgb.v[0] - y) / (2 - 2 * w.v[0]));
}

static Triple to_rgb(Triple w, Triple t)
{
    const double r = t.v[0] + (2 - 2 * w.v[0]) * t.v[2], b = t.v[0] + (2 - 2 * w.v[2]) * t.v[1];
    return TRIPLE(r, (t.v[0] - w.v[0] * r - w.v[2] * b) / w.v[1], b);
}

Triple model_encode(int transfer, Triple rgb)
{
    const Triple t = to_ycbcr(transfer == HDRTV_SDR ? weights_709 : weights_2020, rgb);
    return TRIPLE(64 + 876 * t.v[0], 512 + 896 * t.v[1], 512 + 896 * t.v[2]);
}

Triple model_decode(int transfer, Triple t)
{
    return to_rgb(transfer == HDRTV_SDR ? weights_709 : weights_2020,
                  TRIPLE((t.v[0] - 64) / 876, (t.v[1] - 512) / 896, (t.v[2] - 512) / 896));
}

typedef struct Eetf {
    double peak, target_black, target_peak;
} Eetf;

/* With the Hermite spline as BT.2390 prints it. */
static double eetf(Eetf f, double signal)
{
    const double p0 = model_pq(0), span = model_pq(f.peak) - p0, x = fmin((fabs(signal) - p0) / span, 1);
    const double low = (model_pq(f.target_black) - p0) / span, high = (model_pq(f.target_peak) - p0) / span;
    const double ks = 1.5 * high - 0.5, t = (x - ks) / (1 - ks);
    const double y = x < ks ? x
                            : (2 * t * t * t - 3 * t * t + 1) * ks + (t * t * t - 2 * t * t + t) * (1 - ks) +
                                  (-2 * t * t * t + 3 * t * t) * high;

    return copysign(fmin((y + low * pow(1 - y, 4)) * span + p0, model_pq(f.target_peak)), signal);
}

static Triple eetf_on_first(Eetf f, Triple t)
{
    const double mapped = eetf(f, t.v[0]), ratio = fmin(mapped / t.v[0], t.v[0] / mapped);
    return TRIPLE(mapped, t.v[1] * ratio, t.v[2] * ratio);
}

static Triple bt2390(Eetf f, int mode, int in_709, Triple t)
{
    const Triple w = in_709 ? luminance_709 : weights_2020;

    if (f.target_black > 0)
        EACH(t, fmax(x, 1e-12));

    const double m = mode == HDRTV_MODE_YRGB ? dot(w.v, t) : largest(t);
    if (mode == HDRTV_MODE_RGB) {
        EACH(t, model_pq_light(eetf(f, model_pq(x))));
    } else if (mode == HDRTV_MODE_YCBCR) {
        EACH(t, model_pq(x));
        t = to_rgb(w, eetf_on_first(f, to_ycbcr(w, t)));
        EACH(t, model_pq_light(x));
    } else if (mode == HDRTV_MODE_ICTCP) {
        t = times(lms, in_709 ? times(widen, t, 1) : t, 1.0 / 4096);
        EACH(t, model_pq(x));
        t = solve(ictcp, eetf_on_first(f, times(ictcp, t, 1.0 / 4096)), 1.0 / 4096);
        EACH(t, model_pq_light(x));
        t = solve(lms, t, 1.0 / 4096);
        t = in_709 ? times(narrow, t, 1) : t;
        EACH(t, fmax(x, 0));
    } else if (m != 0) {
        EACH(t, x * model_pq_light(eetf(f, model_pq(m))) / m);
    }
    return t;
}

/* The BT.2446 methods take and give SDR light as 0 to 100. */
static Triple method_a_down(Triple t, double peak)
{
    const double rho_hdr = 1 + 32 * pow(peak / 10000, 1 / 2.4), rho_sdr = 1 + 32 * pow(0.01, 1 / 2.4);

    EACH(t, power(x / peak, 1 / 2.4));
    t              = to_ycbcr(weights_2020, t);
    const double p = log(1 + (rho_hdr - 1) * fabs(t.v[0])) / log(rho_hdr);
    const double q = p <= 0.7399 ? 1.0770 * p : p < 0.9909 ? -1.1510 * p * p + 2.7811 * p - 0.6302 : 0.5 * p + 0.5;
    const double y = copysign((pow(rho_sdr, q) - 1) / (rho_sdr - 1), t.v[0]), f = y != 0 ? y / (1.1 * t.v[0]) : 0;

    t = to_rgb(weights_2020, TRIPLE(y - fmax(0.1 * f * t.v[2], 0), f * t.v[1], f * t.v[2]));
    EACH(t, 100 * power(x, 2.4));
    return t;
}

static Triple method_a_up(Triple t)
{
    EACH(t, power(x / 100, 1 / 2.4));
    t              = to_ycbcr(weights_2020, t);
    const double u = 255 * fabs(t.v[0]);
    const double n = u <= 70 ? 1.8712e-5 * u * u - 2.7334e-3 * u + 1.3141 : 2.8305e-6 * u * u - 7.4622e-4 * u + 1.2528;
    const double y = copysign(pow(u, n), t.v[0]), s = u > 0 ? 1.075 * y / t.v[0] : 1;

    t = to_rgb(weights_2020, TRIPLE(y, s * t.v[1], s * t.v[2]));
    EACH(t, 1000 * pow(fmin(fmax(x, 0), 1000) / 1000, 2.4));
    return t;
}

static Triple method_c(Triple t, double alpha, int up)
{
    const double k1 = 0.83802, k2 = 15.09968, k3 = 0.74204, k4 = 78.99439, inflection = 100 * pow(0.8, 2.4) / k1;
    double sum = t.v[0] + t.v[1] + t.v[2];

    EACH(t, (1 - 3 * alpha) * x + alpha * sum);
    const double y      = fabs(dot(weights_2020.v, t));
    const double mapped = up ? (y < k1 * inflection ? y / k1 : inflection * (exp((y - k4) / k2) + k3))
                             : (y < inflection ? k1 * y : k2 * log(y / inflection - k3) + k4);
    EACH(t, y > 0 ? x * mapped / y : 0);
    sum = t.v[0] + t.v[1] + t.v[2];
    EACH(t, fmax((x - alpha * sum) / (1 - 3 * alpha), 0));
    return t;
}

static Triple to_light(int transfer, double white, Triple t)
{
    EACH(t, transfer == HDRTV_PQ    ? model_pq_light(x)
            : transfer == HDRTV_HLG ? model_hlg_light(x)
                                    : white * power(x, 2.4));
    const double gain = transfer == HDRTV_HLG ? 1000 * pow(fabs(dot(weights_2020.v, t)), 0.2) : 1;
    EACH(t, x * gain);
    return t;
}

static Triple to_signal(int transfer, double white, Triple t)
{
    const double y = fabs(dot(weights_2020.v, t)) / 1000, gain = y > 0 ? pow(y, -0.2 / 1.2) / 1000 : 0;

    EACH(t, transfer == HDRTV_PQ ? model_pq(x) : transfer == HDRTV_HLG ? hlg(x * gain) : power(x / white, 1 / 2.4));
    return t;
}

static Triple into_709(Triple t, int gamut)
{
    t                   = times(narrow, t, 1);
    const double y      = fmax(dot(luminance_709.v, t), 0);
    const double lowest = fmin(fmin(t.v[0], t.v[1]), t.v[2]);

    EACH(t, lowest < 0 && gamut == HDRTV_GAMUT_DESATURATE ? fmax(y + (x - y) * y / (y - lowest), 0) : fmax(x, 0));
    return t;
}

static double knee(double x, double start, double end)
{
    return x <= start ? x : start + (x - start) / (1 + (x - start) / (end - start));
}

static double unknee(double y, double start, double end)
{
    return y <= start ? y : start + (y - start) * (end - start) / (end - y);
}

/* The fit to NBCUniversal's LUTs, from signal to signal. */
static Triple nbcu_down(int from, double white, Triple t)
{
    if (from == HDRTV_PQ)
        t = to_signal(HDRTV_HLG, 0, to_light(HDRTV_PQ, 0, t));
    EACH(t, knee(x, 0.817, 0.99488));
    t = to_signal(HDRTV_SDR, white, times(narrow, to_light(HDRTV_HLG, 0, t), 1));

    const double m = largest(t);
    EACH(t, fmin(fmax(m > 0 ? x * knee(m, 0.822, 1.20282) / m : x, signal_of(4)), signal_of(1019)));
    return t;
}

static Triple nbcu_up(int to, double white, Triple t)
{
    const double m = largest(t);

    EACH(t, m > 0 ? x * unknee(m, 0.822, 1.20282) / m : x);
    t = to_signal(HDRTV_HLG, 0, times(widen, to_light(HDRTV_SDR, white, t), 1));
    EACH(t, unknee(fmin(x, knee(1.09, 0.817, 0.99488)), 0.817, 0.99488));
    return to == HDRTV_PQ ? to_signal(HDRTV_PQ, 0, to_light(HDRTV_HLG, 0, t)) : t;
}

Triple model_convert(int from, int to, const HdrtvOptions *o, Triple t)
{
    const int bt2446   = o->tonemap == HDRTV_TONEMAP_BT2446A || o->tonemap == HDRTV_TONEMAP_BT2446C;
    const double white = bt2446 ? 100 : o->white, usual_peak = to == HDRTV_SDR ? white : to == HDRTV_HLG ? 1000 : 10000;
    const Eetf f = {from == HDRTV_SDR ? white
                    : o->peak != 0    ? o->peak
                                      : 1000,
                    o->target_black, o->target_peak != 0 ? o->target_peak : usual_peak};

    if (o->tonemap == HDRTV_TONEMAP_NBCU) {
        const double lut_white = from == HDRTV_PQ || to == HDRTV_PQ ? model_pq_light(0.58) : white;

        return to == HDRTV_SDR ? nbcu_down(from, lut_white, t) : nbcu_up(to, lut_white, t);
    }
    t = to_light(from, white, t);
    if (from == HDRTV_SDR)
        t = times(widen, t, 1);
    if (o->tonemap == HDRTV_TONEMAP_BT2446A)
        t = from == HDRTV_SDR ? method_a_up(t) : method_a_down(t, f.peak);
    if (o->tonemap == HDRTV_TONEMAP_BT2446C)
        t = method_c(t, o->crosstalk, from == HDRTV_SDR);
    if (to == HDRTV_SDR)
        t = into_709(t, o->gamut);
    if (o->tonemap == HDRTV_TONEMAP_AUTO && f.peak > f.target_peak)
        t = bt2390(f, o->tonemap_mode, to == HDRTV_SDR, t);
    if (o->tonemap == HDRTV_TONEMAP_CLIP)
        EACH(t, fmin(fmax(x, 0), f.target_peak));
    return to_signal(to, white, t);
}

static double model_oetf(int curve, double x)
{
    if (curve == HDRTV_CURVE_PQ)
        return model_pq(100 * pow(x <= 0.0003024 ? 267.84 * x : 1.099 * pow(59.5208 * x, 0.45) - 0.099, 2.4));
    if (curve == HDRTV_CURVE_PARAMETRIC)
        return (pow(x, 0.4623) - 0.0729) / (pow(x, 0.4623) + 0.2701) + 0.2701;
    return curve == HDRTV_CURVE_HLG ? hlg(x) : x < 0.018 ? 4.5 * x : 1.099 * pow(x, 0.45) - 0.099;
}

static double model_eotf(int curve, double x)
{
    if (curve == HDRTV_CURVE_BT1886_CRT)
        return 100 * (x >= 0.35 ? pow(x, 2.6) : pow(0.35, -0.4) * pow(x, 3));
    if (curve == HDRTV_CURVE_PARAMETRIC)
        return power((-0.0729 - (x - 0.2701) * 0.2701) / (x - 0.2701 - 1), 1 / 0.4623);
    return to_light(hdrtv_tf_transfer(curve), 100, grey(x)).v[0];
}

double model_function(int curve, int function, double x)
{
    const double signal = function == HDRTV_EOTF ? x : model_oetf(curve, x);
    return function == HDRTV_OETF ? signal : model_eotf(curve, signal);
}
