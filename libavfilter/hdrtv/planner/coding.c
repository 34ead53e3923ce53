/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What is not a plain matrix goes by way of R'G'B' all the same; the recipe cancels the detour where light is wanted.
 */
#include "planner/coding.h"

#include "colour/format.h"
#include "colour/transfer.h"
#include "methods/dolby.h"

/* From R'G'B' to the light in which components are mixed. For SDR, BT.2020 has that be the camera's. */
static Curve mixing_curve(const HdrtvFormat *format)
{
    return format->transfer == HDRTV_PQ     ? hdrtv__pq_curve()
           : format->transfer == HDRTV_HLG  ? hdrtv__hlg_curve()
           : format->transfer == HDRTV_SRGB ? hdrtv__srgb_curve()
                                            : hdrtv__bt709_curve();
}

/* From R'G'B'; from L'M'S' for ICtCp; and from Y'CbCr itself for constant luminance. */
static Matrix coding_matrix(const HdrtvFormat *format, int edition)
{
    const Matrix to_codes =
        hdrtv__matrix_diagonal(hdrtv__quantiser(format, 0, edition).scale, hdrtv__quantiser(format, 1, edition).scale);

    if (hdrtv__is_constant_luminance(format->matrix))
        return to_codes;
    if (format->matrix == HDRTV_MATRIX_ICTCP)
        return hdrtv__matrix_then(hdrtv__ictcp_matrix(format->transfer, edition), to_codes);
    return hdrtv__matrix_then(hdrtv__ycbcr_matrix(format->matrix, format->primaries), to_codes);
}

/* Constant luminance, as in BT.2020 Table 4, has Y in the place of G. */
static const Matrix to_differences = {{{0, 1, 0}, {0, -1, 1}, {1, -1, 0}}};

static Matrix to_luminance(const HdrtvFormat *format)
{
    const Matrix a = hdrtv__ycbcr_matrix(format->matrix, format->primaries);

    return (Matrix){{{1, 0, 0}, {a.m[0][0], a.m[0][1], a.m[0][2]}, {0, 0, 1}}};
}

/* Each sign of a colour difference has its own scale, which takes the furthest colour to one half. */
static Op difference_scales(const HdrtvFormat *format, int encoding)
{
    const Curve to_light = mixing_curve(format), to_signal = hdrtv__curve_invert(to_light);
    const double white   = hdrtv__curve_magnitude(&to_light, 1);
    const Matrix weights = to_luminance(format);
    Op op                = {OP_SKEW, .skew = {{1}, {1}}};

    for (int c = 1; c < 3; c++) {
        const double k        = weights.m[1][c == 1 ? 2 : 0];
        const double positive = 2 * (1 - hdrtv__curve_magnitude(&to_signal, k * white));
        const double negative = 2 * hdrtv__curve_magnitude(&to_signal, (1 - k) * white);

        op.skew.positive[c] = encoding ? 1 / positive : positive;
        op.skew.negative[c] = encoding ? 1 / negative : negative;
    }
    return op;
}

static void add_unmixing(Recipe *recipe, const HdrtvFormat *format, Matrix mixing)
{
    hdrtv__add_curve(recipe, mixing_curve(format));
    hdrtv__add(recipe, (Op){OP_MATRIX, MAGNIFIES_ALL, .matrix = hdrtv__matrix_invert(mixing)});
    hdrtv__add_curve(recipe, hdrtv__curve_invert(mixing_curve(format)));
}

static void add_mixing(Recipe *recipe, const HdrtvFormat *format, Matrix mixing, Matrix differences)
{
    hdrtv__add_curve(recipe, mixing_curve(format));
    hdrtv__add_matrix(recipe, mixing);
    hdrtv__add_curve(recipe, hdrtv__curve_invert(mixing_curve(format)));
    /* Ct and Cp magnify differences between L', M' and S' up to ninefold. */
    hdrtv__add(recipe, (Op){OP_MATRIX, MAGNIFIES_LAST_CURVE, .matrix = differences});
}

static int add_dolby(Recipe *recipe, const HdrtvFormat *format, const HdrtvDolby *dolby, int clips, HdrtvError *error)
{
    if (hdrtv__dolby_check(dolby, error) < 0)
        return HDRTV_INVALID;
    hdrtv__add_dolby_light(recipe, format, dolby);
    if (clips)
        hdrtv__add_clamp(recipe, OP_CLAMP, 0, INFINITY);
    hdrtv__add_curve(recipe, hdrtv__curve_invert(hdrtv__pq_curve()));
    return HDRTV_OK;
}

int hdrtv__add_open_decoding(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error)
{
    if (format->matrix == HDRTV_MATRIX_DOLBY_VISION)
        return add_dolby(recipe, format, options->dolby, 0, error);

    hdrtv__add_matrix(recipe, hdrtv__matrix_invert(coding_matrix(format, options->edition)));
    if (format->matrix == HDRTV_MATRIX_ICTCP)
        add_unmixing(recipe, format, hdrtv__lms_matrix());
    if (hdrtv__is_constant_luminance(format->matrix)) {
        hdrtv__add(recipe, difference_scales(format, 0));
        hdrtv__add_matrix(recipe, hdrtv__matrix_invert(to_differences));
        add_unmixing(recipe, format, to_luminance(format));
    }
    return HDRTV_OK;
}

int hdrtv__add_decoding(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error)
{
    return format->matrix == HDRTV_MATRIX_DOLBY_VISION ? add_dolby(recipe, format, options->dolby, 1, error)
                                                       : hdrtv__add_open_decoding(recipe, format, options, error);
}

void hdrtv__add_encoding(Recipe *recipe, const HdrtvFormat *format, int edition)
{
    if (format->matrix == HDRTV_MATRIX_ICTCP) {
        add_mixing(recipe, format, hdrtv__lms_matrix(), coding_matrix(format, edition));
        return;
    }
    if (hdrtv__is_constant_luminance(format->matrix)) {
        add_mixing(recipe, format, to_luminance(format), to_differences);
        hdrtv__add(recipe, difference_scales(format, 1));
    }
    if (format->layout == HDRTV_GREY) {
        Matrix luma = {0};

        for (int c = 0; c < 3; c++)
            hdrtv__luminance_weights(format->primaries, luma.m[c]);
        hdrtv__add_matrix(recipe, luma);
    }
    hdrtv__add_matrix(recipe, coding_matrix(format, edition));
}
