/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "planner/systems.h"

#include "colour/error.h"
#include "colour/transfer.h"

Display ht_hlg_display(double peak, double black, double gamma, int edition)
{
    return (Display){peak, black, gamma == 0 ? ht_hlg_gamma(peak, edition) : gamma};
}

int ht_hlg_display_check(Display display, const char *prefix, HdrtvError *error)
{
    if (!(display.peak >= 100 && display.peak <= PQ_PEAK))
        return HT_INVALID(error, "%speak=%g is out of range: give 100 to 10000", prefix, display.peak);
    if (!(display.gamma >= 0.5 && display.gamma <= 3))
        return HT_INVALID(error, "%sgamma=%g is out of range: give 0.5 to 3", prefix, display.gamma);

    /* Black must lie on the square-root half of the curve, where BT.2100's lift is defined. */
    const double highest_black = display.peak * ht_pow(1.0 / 12, display.gamma);
    if (!(display.black >= 0 && display.black <= highest_black))
        return HT_INVALID(error, "%sblack=%g is out of range for %speak=%g: give 0 to %.3g", prefix, display.black,
                          prefix, display.peak, highest_black);
    return HDRTV_OK;
}

/* BT.2100 Table 5. Editions 0 and 1 add black to the light; later ones lift the signal, in the EOTF. */
void ht_add_hlg_ootf(Recipe *recipe, Display display, int primaries, int edition)
{
    const double black = edition < 2 ? display.black : 0;

    if (display.gamma != 1)
        ht_add_on_luminance(recipe, OP_GAIN, primaries, ht_luminance_gain_curve(display.gamma));
    ht_add_matrix(recipe, ht_matrix_affine(display.peak - black, black));
}

void ht_add_hlg_eotf(Recipe *recipe, Display display, int primaries, int edition)
{
    const double lift = edition < 2 ? 0 : ht_hlg_black_lift(display.peak, display.black, display.gamma);

    ht_add_matrix(recipe, ht_matrix_affine(1 - lift, lift));
    ht_add_curve(recipe, ht_hlg_curve());
    ht_add_hlg_ootf(recipe, display, primaries, edition);
}

/* BT.1886 Annex 1, rearranged: a (V + b)^g = Lw ((1 - k) V + k)^g, with k = (Lb/Lw)^(1/g). */
void ht_add_bt1886_eotf(Recipe *recipe, Display display)
{
    const double lift = ht_pow(display.black / display.peak, 1 / display.gamma);

    ht_add_matrix(recipe, ht_matrix_affine(1 - lift, lift));
    ht_add_curve(recipe, ht_power_curve(display.gamma));
    ht_add_scale(recipe, display.peak);
}

/* BT.1886 Appendix 1 */
void ht_add_crt_eotf(Recipe *recipe, Display display)
{
    const double lift = ht_crt_lift(display.black / display.peak);
    const Curve curve = ht_crt_curve(lift);

    ht_add_matrix(recipe, ht_matrix_affine(1, lift));
    ht_add_curve(recipe, curve);
    ht_add_scale(recipe, display.peak / ht_curve_magnitude(&curve, 1 + lift));
}
