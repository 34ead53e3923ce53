/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/colour.h"

#include <math.h>
#include <string.h>

#include "hdrtv.h"

/* What rounding leaves of a zero after a few matrix products. */
#define NEGLIGIBLE 1e-12

Matrix ht_matrix_affine(double scale, double offset)
{
    return (Matrix){{{scale, 0, 0, offset}, {0, scale, 0, offset}, {0, 0, scale, offset}}};
}

Matrix ht_matrix_diagonal(double first, double others)
{
    return (Matrix){{{first, 0, 0, 0}, {0, others, 0, 0}, {0, 0, others, 0}}};
}

Matrix ht_matrix_then(Matrix first, Matrix second)
{
    Matrix product;

    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 4; j++) {
            double sum = j == 3 ? second.m[i][3] : 0, magnitude = fabs(sum);
            for (int k = 0; k < 3; k++) {
                sum += second.m[i][k] * first.m[k][j];
                magnitude += fabs(second.m[i][k] * first.m[k][j]);
            }
            product.m[i][j] = fabs(sum) > NEGLIGIBLE * magnitude ? sum : 0;
        }
    }
    return product;
}

Matrix ht_matrix_invert(Matrix a)
{
    Matrix adjugate = {0}, shift = ht_matrix_affine(1, 0);
    double determinant = 0;

    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
            const double plus = a.m[i1][j1] * a.m[i2][j2], minus = a.m[i1][j2] * a.m[i2][j1];
            adjugate.m[j][i] = fabs(plus - minus) > NEGLIGIBLE * fabs(plus) ? plus - minus : 0;
        }
        determinant += a.m[i][0] * adjugate.m[0][i];
        shift.m[i][3] = -a.m[i][3];
    }
    return ht_matrix_then(shift, ht_matrix_then(adjugate, ht_matrix_affine(1 / determinant, 0)));
}

void ht_matrix_apply(const Matrix *a, double v[3])
{
    const double in[3] = {v[0], v[1], v[2]};

    for (int i = 0; i < 3; i++)
        v[i] = a->m[i][0] * in[0] + a->m[i][1] * in[1] + a->m[i][2] * in[2] + a->m[i][3];
}

double ht_matrix_uniform_scale(const Matrix *a)
{
    const double scale = a->m[0][0];

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            if (fabs(a->m[i][j] - (i == j ? scale : 0)) > NEGLIGIBLE * scale)
                return 0;
    return fabs(scale - 1) < NEGLIGIBLE ? 1 : scale;
}

double ht_matrix_grey_scale(const Matrix *a)
{
    const double scale = a->m[0][0] + a->m[0][1] + a->m[0][2];

    for (int i = 0; i < 3; i++)
        if (a->m[i][3] != 0 || fabs(a->m[i][0] + a->m[i][1] + a->m[i][2] - scale) > NEGLIGIBLE * scale)
            return 0;
    return scale;
}

static const Chromaticities chromaticities[] = {
    [HDRTV_PRIMARIES_BT709]     = {{{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}, {0.3127, 0.3290}}},
    [HDRTV_PRIMARIES_BT601_625] = {{{0.640, 0.330}, {0.290, 0.600}, {0.150, 0.060}, {0.3127, 0.3290}}},
    [HDRTV_PRIMARIES_BT601_525] = {{{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}, {0.3127, 0.3290}}},
    [HDRTV_PRIMARIES_BT2020]    = {{{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, {0.3127, 0.3290}}},
    [HDRTV_PRIMARIES_P3_D65]    = {{{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.3127, 0.3290}}},
    [HDRTV_PRIMARIES_P3_DCI]    = {{{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.3140, 0.3510}}},
    [HDRTV_PRIMARIES_BT470M]    = {{{0.670, 0.330}, {0.210, 0.710}, {0.140, 0.080}, {0.3100, 0.3160}}},
    [HDRTV_PRIMARIES_FILM]      = {{{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}, {0.3100, 0.3160}}},
    [HDRTV_PRIMARIES_EBU3213]   = {{{0.630, 0.340}, {0.295, 0.605}, {0.155, 0.077}, {0.3127, 0.3290}}},
};

const Chromaticities *ht_chromaticities(int primaries)
{
    if (primaries < 0 || primaries > HDRTV_PRIMARIES_EBU3213 || chromaticities[primaries].xy[0][0] == 0)
        return NULL;
    return &chromaticities[primaries];
}

int hdrtv_chromaticities(int primaries, double xy[4][2])
{
    const Chromaticities *known = ht_chromaticities(primaries);

    if (!known || !xy)
        return HDRTV_INVALID;
    memcpy(xy, known->xy, sizeof(known->xy));
    return HDRTV_OK;
}

double ht_gamut_area(int primaries)
{
    const double(*p)[2] = chromaticities[primaries].xy;
    return ((p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[2][0] - p[0][0]) * (p[1][1] - p[0][1])) / 2;
}

static Matrix rgb_to_xyz(int primaries)
{
    const double(*xy)[2] = chromaticities[primaries].xy;
    double white[3]      = {xy[3][0] / xy[3][1], 1, (1 - xy[3][0] - xy[3][1]) / xy[3][1]};
    Matrix xyz = {0}, amounts = {0};

    for (int i = 0; i < 3; i++) {
        xyz.m[0][i] = xy[i][0];
        xyz.m[1][i] = xy[i][1];
        xyz.m[2][i] = 1 - xy[i][0] - xy[i][1];
    }
    const Matrix inverse = ht_matrix_invert(xyz);
    ht_matrix_apply(&inverse, white);
    for (int i = 0; i < 3; i++)
        amounts.m[i][i] = white[i];
    return ht_matrix_then(amounts, xyz);
}

/* In XYZ, from the white of some primaries to that of others. */
static Matrix adaptation(int from, int to)
{
    static const Matrix bradford = {{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};
    const Matrix from_cones      = ht_matrix_then(rgb_to_xyz(from), bradford),
                 to_cones        = ht_matrix_then(rgb_to_xyz(to), bradford);
    double before[3] = {1, 1, 1}, after[3] = {1, 1, 1};
    Matrix gains = {0};

    ht_matrix_apply(&from_cones, before);
    ht_matrix_apply(&to_cones, after);
    for (int i = 0; i < 3; i++)
        gains.m[i][i] = after[i] / before[i];
    return ht_matrix_then(ht_matrix_then(bradford, gains), ht_matrix_invert(bradford));
}

Matrix ht_primaries_matrix(int from, int to)
{
    const int same_white = chromaticities[from].xy[3][1] == chromaticities[to].xy[3][1];

    return ht_matrix_then(same_white ? rgb_to_xyz(from) : ht_matrix_then(rgb_to_xyz(from), adaptation(from, to)),
                          ht_matrix_invert(rgb_to_xyz(to)));
}

int ht_gamut_contains(int outer, int inner)
{
    const Matrix a = ht_primaries_matrix(inner, outer);

    for (int i = 0; i < 9; i++)
        if (a.m[i / 3][i % 3] < -NEGLIGIBLE)
            return 0;
    return 1;
}

const Matrix *ht_printed_primaries_matrix(int from, int to)
{
    static const Matrix bt2087 = {{{0.6274, 0.3293, 0.0433}, {0.0691, 0.9195, 0.0114}, {0.0164, 0.0880, 0.8956}}};
    static const Matrix bt2407 = {{{1.6605, -0.5876, -0.0728}, {-0.1246, 1.1329, -0.0083}, {-0.0182, -0.1006, 1.1187}}};

    if (from == HDRTV_PRIMARIES_BT709 && to == HDRTV_PRIMARIES_BT2020)
        return &bt2087;
    return from == HDRTV_PRIMARIES_BT2020 && to == HDRTV_PRIMARIES_BT709 ? &bt2407 : NULL;
}

static Matrix ycbcr_from_weights(double kr, double kb)
{
    const double kg = 1 - kr - kb, cb = 2 * (1 - kb), cr = 2 * (1 - kr);
    return (Matrix){{{kr, kg, kb}, {-kr / cb, -kg / cb, 0.5}, {0.5, -kg / cr, -kb / cr}}};
}

Matrix ht_ycbcr_matrix(int matrix, int primaries)
{
    switch (matrix) {
    case HDRTV_MATRIX_RGB:
        return ht_matrix_affine(1, 0);
    case HDRTV_MATRIX_BT709: /* BT.709 item 3.2 */
        return ycbcr_from_weights(0.2126, 0.0722);
    case HDRTV_MATRIX_FCC:
        return ycbcr_from_weights(0.30, 0.11);
    case HDRTV_MATRIX_SMPTE240M:
        return ycbcr_from_weights(0.212, 0.087);
    case HDRTV_MATRIX_YCGCO:
        return (Matrix){{{0.25, 0.5, 0.25}, {-0.25, 0.5, -0.25}, {0.5, 0, -0.5}}};
    case HDRTV_MATRIX_BT2020_CL:
    case HDRTV_MATRIX_BT2020: /* BT.2100 Table 6 */
        return ycbcr_from_weights(0.2627, 0.0593);
    case HDRTV_MATRIX_DERIVED_CL:
    case HDRTV_MATRIX_DERIVED: {
        const Matrix xyz = rgb_to_xyz(primaries);
        return ycbcr_from_weights(xyz.m[1][0], xyz.m[1][2]);
    }
    default: /* BT.601 */
        return ycbcr_from_weights(0.299, 0.114);
    }
}

void ht_luminance_weights(int primaries, double weights[3])
{
    /* BT.2100 Table 5 prints the weights for its own primaries. */
    const Matrix a =
        ht_ycbcr_matrix(primaries == HDRTV_PRIMARIES_BT2020 ? HDRTV_MATRIX_BT2020 : HDRTV_MATRIX_DERIVED, primaries);

    for (int i = 0; i < 3; i++)
        weights[i] = a.m[0][i];
}

/* BT.2100 Table 7 */
Matrix ht_lms_matrix(void)
{
    static const Matrix lms = {{{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}}};
    return ht_matrix_then(lms, ht_matrix_affine(1.0 / 4096, 0));
}

Matrix ht_ictcp_matrix(int transfer, int edition)
{
    static const Matrix original = {{{2048, 2048, 0}, {6610, -13613, 7003}, {17933, -17390, -543}}};
    static const Matrix hlg_2018 = {{{2048, 2048, 0}, {3625, -7465, 3840}, {9500, -9212, -288}}};

    return ht_matrix_then(transfer == HDRTV_HLG && edition >= 2 ? hlg_2018 : original, ht_matrix_affine(1.0 / 4096, 0));
}
