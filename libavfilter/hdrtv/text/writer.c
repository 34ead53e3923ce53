/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "text/writer.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "colour/portable_math.h"

void hdrtv__print(HdrtvWriter writer, const char *format, ...)
{
    char text[256];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof(text), format, args);
    va_end(args);
    if (writer.write)
        writer.write(writer.opaque, text);
}

Decimal hdrtv__decimal(double value)
{
    const long long millionths = llrint(hdrtv__min(fabs(value), 1e12) * 1e6);
    Decimal d;

    snprintf(d.text, sizeof(d.text), "%s%lld.%06lld", value < 0 ? "-" : "", millionths / 1000000, millionths % 1000000);
    return d;
}
