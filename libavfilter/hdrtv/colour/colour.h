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

Matrix ht_matrix_affine(double scale, double offset);
Matrix ht_matrix_diagonal(double first, double others);
Matrix ht_matrix_then(Matrix first, Matrix second);
Matrix ht_matrix_invert(Matrix a);
void ht_matrix_apply(const Matrix *a, double v[3]);

/* The factor, if the matrix does nothing but scale all three components alike; else 0. */
double ht_matrix_uniform_scale(const Matrix *a);

/* The factor, if the matrix takes greys to greys by scaling; else 0. */
double ht_matrix_grey_scale(const Matrix *a);

/* NULL for unknown primaries, which the other functions do not take. */
const Chromaticities *ht_chromaticities(int primaries);
double ht_gamut_area(int primaries);
int ht_gamut_contains(int outer, int inner);
void ht_luminance_weights(int primaries, double weights[3]);
Matrix ht_primaries_matrix(int from, int to);

/* The four-decimal matrix of BT.2087 or BT.2407; NULL for other pairs, which have none. */
const Matrix *ht_printed_primaries_matrix(int from, int to);

/* R'G'B' to Y'CbCr; the identity for HDRTV_MATRIX_RGB. For constant luminance, only the first row holds. */
Matrix ht_ycbcr_matrix(int matrix, int primaries);

/* BT.2020 RGB to LMS, and L'M'S' to ICtCp. */
Matrix ht_lms_matrix(void);
Matrix ht_ictcp_matrix(int transfer, int edition);

#endif
