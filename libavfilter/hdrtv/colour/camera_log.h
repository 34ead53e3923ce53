/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Camera logs. v is a log's signal, and x scene light as reflectance: a grey card is 0.18. */
#ifndef HDRTV_CAMERA_LOG_H
#define HDRTV_CAMERA_LOG_H

#include "colour/colour.h"
#include "colour/curve.h"
#include "hdrtv.h"

/* HLG's scene light for a reflectance of 1: that of a 75% signal, as in BT.2408 Table 1. */
#define LOG_WHITE 0.26496256

static inline int hdrtv__is_log(int transfer)
{
    return hdrtv_log_gamut(transfer) != 0;
}

/* A log's light is taken to BT.2020 before anything is made of it. */
static inline int hdrtv__light_primaries(const HdrtvFormat *format)
{
    return hdrtv__is_log(format->transfer) ? HDRTV_PRIMARIES_BT2020 : format->primaries;
}

/* v = curve(x - lowest_light) + lowest_signal. Curves start at zero, and a log goes on below black. */
typedef struct LogEncoding {
    Curve curve;
    double lowest_signal, lowest_light;
} LogEncoding;

LogEncoding hdrtv__log_encoding(int transfer);

/* Of u, which is the stops by which v is above the knee. From there up, x is gain * 2^u + offset; below is the toe. */
typedef struct LogDecoding {
    int transfer;
    double knee, stop;      /* in v */
    double lowest, highest; /* u is held to these */
    double gain, offset;
} LogDecoding;

LogDecoding hdrtv__log_decoding(int transfer);
double hdrtv__log_decode(const LogDecoding *log, double u);

/* x at v = 1. */
double hdrtv__log_top(int transfer);

/* From the R'G'B' of this format to v. */
Matrix hdrtv__log_levels(const HdrtvFormat *format, int log_levels);

/* On scene light: it keeps what is under LOG_WHITE times the ceiling, and takes top, which is higher, to the ceiling.
 */
Curve hdrtv__shoulder_curve(double top, double ceiling);

#endif
