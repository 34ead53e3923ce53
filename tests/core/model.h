/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The published formulas again, as plainly as they are printed and on the C library: none of the core's algebra. */
#ifndef TESTS_CORE_MODEL_H
#define TESTS_CORE_MODEL_H

#include "helpers.h"

double model_pq(double light);
double model_pq_light(double signal);
double model_hlg_light(double signal); /* of the scene */

/* Between R'G'B' and narrow-range 10-bit Y'CbCr, in the system's usual matrix. */
Triple model_encode(int transfer, Triple rgb);
Triple model_decode(int transfer, Triple t);

/* R'G'B' to R'G'B' by display light, in the usual primaries, with the 1000 cd/m² HLG display. */
Triple model_convert(int from, int to, const HdrtvOptions *o, Triple t);

/* One of hdr_tf's forward functions of a grey, on the system's usual display. */
double model_function(int curve, int function, double x);

#endif
