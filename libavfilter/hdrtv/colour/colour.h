/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Primaries, and the matrices between colour representations. */
#ifndef HDRTV_COLOUR_H
#define HDRTV_COLOUR_H

/* out[i] = m[i][0..2] . in + m[i][3] */
typedef struct Matrix {
    double m[3][4];
} Matrix;

/* CIE 1931 x and y of red, green, blue and white. */
typedef struct Chromaticities {
    double xy[4][2];
} Chromaticities;

Matrix hdrtv__matrix_affine(double scale, double offset);
Matrix hdrtv__matrix_diagonal(double first, double others);
Matrix hdrtv__matrix_then(Matrix first, Matrix second);
Matrix hdrtv__matrix_invert(Matrix a);
void hdrtv__matrix_apply(const Matrix *a, double v[3]);

/* The factor, if the matrix does nothing but scale all three components alike; else 0. */
double hdrtv__matrix_uniform_scale(const Matrix *a);

/* The factor, if the matrix takes greys to greys by scaling; else 0. */
double hdrtv__matrix_grey_scale(const Matrix *a);

/* NULL for unknown primaries, which the other functions do not take. */
const Chromaticities *hdrtv__chromaticities(int primaries);
double hdrtv__gamut_area(int primaries);
int hdrtv__gamut_contains(int outer, int inner);
void hdrtv__luminance_weights(int primaries, double weights[3]);
Matrix hdrtv__primaries_matrix(int from, int to);

/* The four-decimal matrix of BT.2087 or BT.2407; NULL for other pairs, which have none. */
const Matrix *hdrtv__printed_primaries_matrix(int from, int to);

/* R'G'B' to Y'CbCr; the identity for HDRTV_MATRIX_RGB. For constant luminance, only the first row holds. */
Matrix hdrtv__ycbcr_matrix(int matrix, int primaries);

/* BT.2020 RGB to LMS, and L'M'S' to ICtCp. */
Matrix hdrtv__lms_matrix(void);
Matrix hdrtv__ictcp_matrix(int transfer, int edition);

#endif
