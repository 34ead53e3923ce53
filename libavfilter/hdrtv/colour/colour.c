/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/colour.h"

#include <math.h>
#include <string.h>

#include "colour/error.h"

/* What rounding leaves of a zero after a few matrix products. */
#define NEGLIGIBLE 1e-12

Matrix hdrtv__matrix_affine(double scale, double offset)
{
    return (Matrix){{{scale, 0, 0, offset}, {0, scale, 0, offset}, {0, 0, scale, offset}}};
}

Matrix hdrtv__matrix_diagonal(double first, double others)
{
    return (Matrix){{{first, 0, 0, 0}, {0, others, 0, 0}, {0, 0, others, 0}}};
}

Matrix hdrtv__matrix_then(Matrix first, Matrix second)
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

Matrix hdrtv__matrix_invert(Matrix a)
{
    Matrix adjugate = {0}, shift = hdrtv__matrix_affine(1, 0);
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
    return hdrtv__matrix_then(shift, hdrtv__matrix_then(adjugate, hdrtv__matrix_affine(1 / determinant, 0)));
}

void hdrtv__matrix_apply(const Matrix *a, double v[3])
{
    const double in[3] = {v[0], v[1], v[2]};

    for (int i = 0; i < 3; i++)
        v[i] = a->m[i][0] * in[0] + a->m[i][1] * in[1] + a->m[i][2] * in[2] + a->m[i][3];
}

double hdrtv__matrix_uniform_scale(const Matrix *a)
{
    const double scale = a->m[0][0];

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            if (fabs(a->m[i][j] - (i == j ? scale : 0)) > NEGLIGIBLE * scale)
                return 0;
    return fabs(scale - 1) < NEGLIGIBLE ? 1 : scale;
}

double hdrtv__matrix_grey_scale(const Matrix *a)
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

#define CAMERA(id) [HDRTV_PRIMARIES_##id - HDRTV_BEFORE_CAMERA_GAMUTS - 1]

static const Chromaticities camera_gamuts[] = {
    CAMERA(APPLE_WIDE)   = {{{0.725, 0.301}, {0.221, 0.814}, {0.068, -0.076}, {0.3127, 0.3290}}},
    CAMERA(SGAMUT3)      = {{{0.730, 0.280}, {0.140, 0.855}, {0.100, -0.050}, {0.3127, 0.3290}}},
    CAMERA(SGAMUT3_CINE) = {{{0.766, 0.275}, {0.225, 0.800}, {0.089, -0.087}, {0.3127, 0.3290}}},
    CAMERA(VGAMUT)       = {{{0.730, 0.280}, {0.165, 0.840}, {0.100, -0.030}, {0.3127, 0.3290}}},
    CAMERA(CINEMA_GAMUT) = {{{0.740, 0.270}, {0.170, 1.140}, {0.080, -0.100}, {0.3127, 0.3290}}},
    CAMERA(AWG3)         = {{{0.6840, 0.3130}, {0.2210, 0.8480}, {0.0861, -0.1020}, {0.3127, 0.3290}}},
    CAMERA(AWG4)         = {{{0.7347, 0.2653}, {0.1424, 0.8576}, {0.0991, -0.0308}, {0.3127, 0.3290}}},
    CAMERA(FGAMUT_C)     = {{{0.7347, 0.2653}, {0.0263, 0.9737}, {0.1173, -0.0224}, {0.3127, 0.3290}}},
    CAMERA(DGAMUT)       = {{{0.71, 0.31}, {0.21, 0.88}, {0.09, -0.08}, {0.3127, 0.3290}}},
    CAMERA(RED_WIDE)     = {{{0.780308, 0.304253}, {0.121595, 1.493994}, {0.095612, -0.084589}, {0.3127, 0.3290}}},
    CAMERA(
        BMD_WIDE) = {{{0.7177215, 0.3171181}, {0.2280410, 0.8615690}, {0.1005841, -0.0820452}, {0.3127170, 0.3290312}}},
};

static const Chromaticities *of_known(int primaries)
{
    return primaries > HDRTV_BEFORE_CAMERA_GAMUTS ? &camera_gamuts[primaries - HDRTV_BEFORE_CAMERA_GAMUTS - 1]
                                                  : &chromaticities[primaries];
}

const Chromaticities *hdrtv__chromaticities(int primaries)
{
    const int is_in_a_table = primaries > HDRTV_BEFORE_CAMERA_GAMUTS
                                  ? primaries <= HDRTV_BEFORE_CAMERA_GAMUTS + HT_COUNT(camera_gamuts)
                                  : primaries >= 0 && primaries < HT_COUNT(chromaticities);

    return is_in_a_table && of_known(primaries)->xy[0][0] != 0 ? of_known(primaries) : NULL;
}

int hdrtv_chromaticities(int primaries, double xy[4][2])
{
    const Chromaticities *known = hdrtv__chromaticities(primaries);

    if (!known || !xy)
        return HDRTV_INVALID;
    memcpy(xy, known->xy, sizeof(known->xy));
    return HDRTV_OK;
}

double hdrtv__gamut_area(int primaries)
{
    const double(*p)[2] = of_known(primaries)->xy;
    return ((p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[2][0] - p[0][0]) * (p[1][1] - p[0][1])) / 2;
}

static Matrix rgb_to_xyz(int primaries)
{
    const double(*xy)[2] = of_known(primaries)->xy;
    double white[3]      = {xy[3][0] / xy[3][1], 1, (1 - xy[3][0] - xy[3][1]) / xy[3][1]};
    Matrix xyz = {0}, amounts = {0};

    for (int i = 0; i < 3; i++) {
        xyz.m[0][i] = xy[i][0];
        xyz.m[1][i] = xy[i][1];
        xyz.m[2][i] = 1 - xy[i][0] - xy[i][1];
    }
    const Matrix inverse = hdrtv__matrix_invert(xyz);
    hdrtv__matrix_apply(&inverse, white);
    for (int i = 0; i < 3; i++)
        amounts.m[i][i] = white[i];
    return hdrtv__matrix_then(amounts, xyz);
}

/* In XYZ, from the white of some primaries to that of others. */
static Matrix adaptation(int from, int to)
{
    static const Matrix bradford = {{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};
    const Matrix from_cones      = hdrtv__matrix_then(rgb_to_xyz(from), bradford),
                 to_cones        = hdrtv__matrix_then(rgb_to_xyz(to), bradford);
    double before[3] = {1, 1, 1}, after[3] = {1, 1, 1};
    Matrix gains = {0};

    hdrtv__matrix_apply(&from_cones, before);
    hdrtv__matrix_apply(&to_cones, after);
    for (int i = 0; i < 3; i++)
        gains.m[i][i] = after[i] / before[i];
    return hdrtv__matrix_then(hdrtv__matrix_then(bradford, gains), hdrtv__matrix_invert(bradford));
}

Matrix hdrtv__primaries_matrix(int from, int to)
{
    const int same_white = hdrtv__chromaticities(from)->xy[3][1] == hdrtv__chromaticities(to)->xy[3][1];

    return hdrtv__matrix_then(same_white ? rgb_to_xyz(from)
                                         : hdrtv__matrix_then(rgb_to_xyz(from), adaptation(from, to)),
                              hdrtv__matrix_invert(rgb_to_xyz(to)));
}

int hdrtv__gamut_contains(int outer, int inner)
{
    const Matrix a = hdrtv__primaries_matrix(inner, outer);

    for (int i = 0; i < 9; i++)
        if (a.m[i / 3][i % 3] < -NEGLIGIBLE)
            return 0;
    return 1;
}

const Matrix *hdrtv__printed_primaries_matrix(int from, int to)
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

Matrix hdrtv__ycbcr_matrix(int matrix, int primaries)
{
    switch (matrix) {
    case HDRTV_MATRIX_RGB:
        return hdrtv__matrix_affine(1, 0);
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

void hdrtv__luminance_weights(int primaries, double weights[3])
{
    /* BT.2100 Table 5 prints the weights for its own primaries. */
    const Matrix a = hdrtv__ycbcr_matrix(
        primaries == HDRTV_PRIMARIES_BT2020 ? HDRTV_MATRIX_BT2020 : HDRTV_MATRIX_DERIVED, primaries);

    for (int i = 0; i < 3; i++)
        weights[i] = a.m[0][i];
}

/* BT.2100 Table 7 */
Matrix hdrtv__lms_matrix(void)
{
    static const Matrix lms = {{{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}}};
    return hdrtv__matrix_then(lms, hdrtv__matrix_affine(1.0 / 4096, 0));
}

Matrix hdrtv__ictcp_matrix(int transfer, int edition)
{
    static const Matrix original = {{{2048, 2048, 0}, {6610, -13613, 7003}, {17933, -17390, -543}}};
    static const Matrix hlg_2018 = {{{2048, 2048, 0}, {3625, -7465, 3840}, {9500, -9212, -288}}};

    return hdrtv__matrix_then(transfer == HDRTV_HLG && edition >= 2 ? hlg_2018 : original,
                              hdrtv__matrix_affine(1.0 / 4096, 0));
}
