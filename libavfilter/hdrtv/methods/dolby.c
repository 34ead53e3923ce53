/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/dolby.h"

#include "colour/error.h"
#include "colour/format.h"
#include "colour/transfer.h"

/* Far beyond any stream's values, and far within single precision. */
#define LARGEST_COEFFICIENT 1e6
#define LARGEST_ENTRY       16
#define LEAST_DETERMINANT   1e-3

#define REFUSE(error, ...) HT_INVALID(error, "The Dolby Vision metadata is damaged: " __VA_ARGS__)
#define MEND               ". If the file has a base layer, use dolby_vision=base"

static int check_piece(const HdrtvDolbyPiece *piece, HdrtvError *error)
{
    if (piece->order < 1 || piece->order > (piece->is_mmr ? 3 : 2))
        return REFUSE(error, "%s order is %d" MEND, piece->is_mmr ? "an MMR" : "a polynomial's", piece->order);
    for (int i = 0; i < hdrtv__piece_terms(piece); i++)
        if (!(fabs(piece->coefficients[i]) <= LARGEST_COEFFICIENT))
            return REFUSE(error, "a coefficient is %g" MEND, piece->coefficients[i]);
    return HDRTV_OK;
}

static int check_curve(const HdrtvDolbyCurve *curve, int depth, HdrtvError *error)
{
    if (curve->pieces < 1 || curve->pieces > HT_COUNT(curve->piece))
        return REFUSE(error, "a curve has %.0f pivots" MEND, curve->pieces + 1.0);
    for (int i = 0; i < curve->pieces; i++) {
        if (curve->pivots[i] < 0 || curve->pivots[i + 1] < curve->pivots[i] || curve->pivots[i + 1] > 1 << depth)
            return REFUSE(error, "pivots %d and %d are out of order or range" MEND, curve->pivots[i],
                          curve->pivots[i + 1]);
        if (check_piece(&curve->piece[i], error) < 0)
            return HDRTV_INVALID;
    }
    return HDRTV_OK;
}

static int check_matrix(const double *m, const char *name, HdrtvError *error)
{
    for (int i = 0; i < 9; i++)
        if (!(fabs(m[i]) <= LARGEST_ENTRY))
            return REFUSE(error, "its %s matrix holds %g" MEND, name, m[i]);
    if (fabs(m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) +
             m[2] * (m[3] * m[7] - m[4] * m[6])) < LEAST_DETERMINANT)
        return REFUSE(error, "its %s matrix is singular" MEND, name);
    return HDRTV_OK;
}

int hdrtv__dolby_check(const HdrtvDolby *dolby, HdrtvError *error)
{
    if (!dolby)
        return HT_INVALID(error, "A Dolby Vision source needs its metadata: set HdrtvOptions.dolby");
    if (HT_CHECK_RESERVED(dolby, "HdrtvDolby", error) < 0)
        return HDRTV_INVALID;
    if (dolby->depth < 8 || dolby->depth > 16)
        return REFUSE(error, "its bit depth is %d" MEND, dolby->depth);
    for (int c = 0; c < 3; c++) {
        if (check_curve(&dolby->curve[c], dolby->depth, error) < 0)
            return HDRTV_INVALID;
        if (!(fabs(dolby->ycc_offset[c]) <= 1))
            return REFUSE(error, "an offset of its ycc_to_rgb matrix is %g" MEND, dolby->ycc_offset[c]);
    }
    return check_matrix(dolby->ycc_to_rgb, "ycc_to_rgb", error) < 0
               ? HDRTV_INVALID
               : check_matrix(dolby->rgb_to_lms, "rgb_to_lms", error);
}

static Matrix matrix_of(const double *m)
{
    return (Matrix){{{m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]}}};
}

/* To the decoder's own codes, over 2 to the power of their depth. There is no range to expand, and no centre. */
static Matrix normalisation(const HdrtvFormat *format)
{
    const double codes = 1 << format->depth;
    Matrix matrix      = {0};

    for (int c = 0; c < 3; c++) {
        /* FFmpeg's scaler narrows by 219/255 and 224/255, at any depth. */
        matrix.m[c][c] = 255.0 / 256 / hdrtv__quantiser(format, c, 2).scale;
        matrix.m[c][3] = c ? 0.5 : 0;
        if (format->range == HDRTV_RANGE_FULL)
            matrix.m[c][c] = 1 / codes;
    }
    return matrix;
}

void hdrtv__add_dolby_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvDolby *dolby)
{
    /* From Hunt-Pointer-Estevez LMS. It is not in the stream, and is not ICtCp's matrix. */
    static const Matrix to_bt2020 = {{{3.06441879, -2.16597676, 0.10155818},
                                      {-0.65612108, 1.78554118, -0.12943749},
                                      {0.01736321, -0.04725154, 1.03004253}}};
    Matrix centre                 = hdrtv__matrix_affine(1, 0);

    for (int c = 0; c < 3; c++)
        centre.m[c][3] = -dolby->ycc_offset[c];
    recipe->dolby = *dolby;
    hdrtv__add_matrix(recipe, normalisation(format));
    hdrtv__add(recipe, (Op){OP_RESHAPE, .reshape = hdrtv__matrix_then(centre, matrix_of(dolby->ycc_to_rgb))});
    hdrtv__add_curve(recipe, hdrtv__pq_curve());
    hdrtv__add(recipe,
               (Op){OP_MATRIX, MAGNIFIES_ALL, .matrix = hdrtv__matrix_then(matrix_of(dolby->rgb_to_lms), to_bt2020)});
}
