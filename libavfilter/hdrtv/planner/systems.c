/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "planner/systems.h"

#include "colour/camera_log.h"
#include "colour/error.h"
#include "colour/transfer.h"

Display hdrtv__hlg_display(double peak, double black, double gamma, int edition)
{
    return (Display){peak, black, gamma == 0 ? hdrtv__hlg_gamma(peak, edition) : gamma};
}

int hdrtv__hlg_display_check(Display display, const char *prefix, HdrtvError *error)
{
    if (!(display.peak >= 100 && display.peak <= PQ_PEAK))
        return HT_INVALID(error, "%speak=%g is out of range: give 100 to 10000", prefix, display.peak);
    if (!(display.gamma >= 0.5 && display.gamma <= 3))
        return HT_INVALID(error, "%sgamma=%g is out of range: give 0.5 to 3", prefix, display.gamma);

    /* Black must lie on the square-root half of the curve, where BT.2100's lift is defined. */
    const double highest_black = display.peak * hdrtv__pow(1.0 / 12, display.gamma);
    if (!(display.black >= 0 && display.black <= highest_black))
        return HT_INVALID(error, "%sblack=%g is out of range for %speak=%g: give 0 to %.3g", prefix, display.black,
                          prefix, display.peak, highest_black);
    return HDRTV_OK;
}

/* BT.2100 Table 5. Editions 0 and 1 add black to the light; later ones lift the signal, in the EOTF. */
void hdrtv__add_hlg_ootf(Recipe *recipe, Display display, int primaries, int edition)
{
    const double black = edition < 2 ? display.black : 0;

    if (display.gamma != 1)
        hdrtv__add_on_luminance(recipe, OP_GAIN, primaries, hdrtv__luminance_gain_curve(display.gamma));
    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(display.peak - black, black));
}

void hdrtv__add_hlg_eotf(Recipe *recipe, Display display, int primaries, int edition)
{
    const double lift = edition < 2 ? 0 : hdrtv__hlg_black_lift(display.peak, display.black, display.gamma);

    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(1 - lift, lift));
    hdrtv__add_curve(recipe, hdrtv__hlg_curve());
    hdrtv__add_hlg_ootf(recipe, display, primaries, edition);
}

/* BT.1886 Annex 1, rearranged: a (V + b)^g = Lw ((1 - k) V + k)^g, with k = (Lb/Lw)^(1/g). */
void hdrtv__add_bt1886_eotf(Recipe *recipe, Display display)
{
    const double lift = hdrtv__pow(display.black / display.peak, 1 / display.gamma);

    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(1 - lift, lift));
    hdrtv__add_curve(recipe, hdrtv__power_curve(display.gamma));
    hdrtv__add_scale(recipe, display.peak);
}

/* BT.1886 Appendix 1 */
void hdrtv__add_crt_eotf(Recipe *recipe, Display display)
{
    const double lift = hdrtv__crt_lift(display.black / display.peak);
    const Curve curve = hdrtv__crt_curve(lift);

    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(1, lift));
    hdrtv__add_curve(recipe, curve);
    hdrtv__add_scale(recipe, display.peak / hdrtv__curve_magnitude(&curve, 1 + lift));
}

void hdrtv__add_log_light(Recipe *recipe, const HdrtvFormat *format, int log_levels)
{
    const LogDecoding log = hdrtv__log_decoding(format->transfer);

    hdrtv__add_matrix(recipe, hdrtv__log_levels(format, log_levels));
    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(1 / log.stop, -log.knee / log.stop));
    hdrtv__add(recipe, (Op){OP_LOG, .log = log});
}

void hdrtv__add_log_signal(Recipe *recipe, const HdrtvFormat *format, int log_levels)
{
    const LogEncoding log = hdrtv__log_encoding(format->transfer);

    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(1, -log.lowest_light));
    hdrtv__add_clamp(recipe, OP_CLAMP, 0, INFINITY);
    hdrtv__add_curve(recipe, log.curve);
    hdrtv__add_matrix(recipe, hdrtv__matrix_then(hdrtv__matrix_affine(1, log.lowest_signal),
                                                 hdrtv__matrix_invert(hdrtv__log_levels(format, log_levels))));
}
