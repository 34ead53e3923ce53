/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Picture formats: which exist, and their code values. */
#ifndef HDRTV_FORMAT_H
#define HDRTV_FORMAT_H

#include "hdrtv.h"

/* EBU R 103's preferred range, 20 to 984 at 10 bits, as signal values. */
#define R103_LOW  ((20.0 - 64) / 876)
#define R103_HIGH ((984.0 - 64) / 876)

static inline int hdrtv__is_sdr(int transfer)
{
    return transfer == HDRTV_SDR || transfer == HDRTV_SRGB;
}

static inline int hdrtv__is_constant_luminance(int matrix)
{
    return matrix == HDRTV_MATRIX_BT2020_CL || matrix == HDRTV_MATRIX_DERIVED_CL;
}

/* code = zero + scale * signal, kept within min..max */
typedef struct Quantiser {
    double scale, zero, min, max;
} Quantiser;

/* Component 3 is alpha. */
Quantiser hdrtv__quantiser(const HdrtvFormat *format, int component, int edition);

/* side is "input" or "output", for the message. */
int hdrtv__format_check(const HdrtvFormat *format, const char *side, HdrtvError *error);
int hdrtv__sample_bytes(const HdrtvFormat *format);

/* How many components are interleaved there. */
int hdrtv__samples_in_plane(const HdrtvFormat *format, int plane);

#endif
