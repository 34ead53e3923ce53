/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Text for an HdrtvWriter. */
#ifndef HDRTV_WRITER_H
#define HDRTV_WRITER_H

#include "colour/error.h"

/* At most 255 bytes. Give it no %f or %g, which follow the locale. */
void hdrtv__print(HdrtvWriter writer, const char *format, ...) HT_PRINTF(2, 3);

typedef struct Decimal {
    char text[32];
} Decimal;

/* With six places after a point. */
Decimal hdrtv__decimal(double value);

#endif
