/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The transfer functions of BT.2100, BT.1886 and BT.709. Light is relative unless a unit is given. */
#ifndef HDRTV_TRANSFER_H
#define HDRTV_TRANSFER_H

#include "colour/curve.h"
#include "hdrtv.h"

#define PQ_PEAK            10000.0
#define HLG_REFERENCE_PEAK 1000.0
#define HLG_WHITE_SIGNAL   0.75
#define SDR_PEAK           100.0
#define BT1886_GAMMA       2.4

/* BT.2100 Table 5 */
#define HLG_A 0.17883277
#define HLG_B (1 - 4 * HLG_A)
#define HLG_C 0.559910729529562 /* 1/2 - a ln(4a) */

/* One step of a narrow-range 10-bit signal. */
#define CODE_10BIT (1.0 / 876)

/* Of any curve from this file. */
Curve hdrtv__curve_invert(Curve curve);

/* From signal to light. */
Curve hdrtv__pq_curve(void);  /* EOTF, in cd/m² */
Curve hdrtv__hlg_curve(void); /* inverse OETF */
Curve hdrtv__power_curve(double exponent);
Curve hdrtv__srgb_curve(void);
Curve hdrtv__bt709_curve(void);      /* inverse OETF */
Curve hdrtv__pq_camera_curve(void);  /* inverse OETF */
Curve hdrtv__pq_scene_curve(void);   /* inverse of G709 in PQ's OOTF */
Curve hdrtv__pq_display_curve(void); /* its G1886, for 100 cd/m² as 1 */
Curve hdrtv__crt_curve(double lift); /* BT.1886 Appendix 1 without k, of V + b */

/* Of V - hdrtv__parametric_black(). */
Curve hdrtv__parametric_curve(const HdrtvParametric *p);
double hdrtv__parametric_black(const HdrtvParametric *p);

/* The factor that raises a luminance to a power. */
Curve hdrtv__luminance_gain_curve(double exponent);

double hdrtv__pq_eotf(double signal);
double hdrtv__pq_inverse_eotf(double light);
double hdrtv__hlg_oetf(double light);
double hdrtv__hlg_inverse_oetf(double signal);
double hdrtv__hlg_gamma(double peak, int edition);
double hdrtv__hlg_black_lift(double peak, double black, double gamma);

/* The b at which the CRT curve has this ratio of black to white. */
double hdrtv__crt_lift(double black_ratio);

#endif
