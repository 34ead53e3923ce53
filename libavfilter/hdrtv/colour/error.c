/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/error.h"

#include <stdarg.h>
#include <stdio.h>

void hdrtv__describe_error(HdrtvError *error, const char *format, ...)
{
    va_list args;

    if (!error)
        return;
    va_start(args, format);
    vsnprintf(error->message, sizeof(error->message), format, args);
    va_end(args);
}

int hdrtv__check_bounds(const Bounded *values, int count, HdrtvError *error)
{
    for (const Bounded *b = values; b < values + count; b++)
        if (!(b->value >= b->min && b->value <= b->max))
            return HT_INVALID(error, "%s=%g is out of range: give %g to %g", b->name, b->value, b->min, b->max);
    return HDRTV_OK;
}

int hdrtv__check_zeros(const void *bytes, size_t size, const char *type, HdrtvError *error)
{
    for (size_t i = 0; i < size; i++)
        if (((const char *)bytes)[i])
            return HT_INVALID(error,
                              "%s.reserved is not zero: initialise the structure, or use the libhdrtv of the header "
                              "that it was compiled with",
                              type);
    return HDRTV_OK;
}
