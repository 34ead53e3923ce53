#include "error.h"

#include <stdarg.h>
#include <stdio.h>

void ht_describe_error(HdrtvError *error, const char *format, ...)
{
    va_list args;

    if (!error)
        return;
    va_start(args, format);
    vsnprintf(error->message, sizeof(error->message), format, args);
    va_end(args);
}

int ht_check_bounds(const Bounded *values, int count, HdrtvError *error)
{
    for (const Bounded *b = values; b < values + count; b++)
        if (!(b->value >= b->min && b->value <= b->max))
            return HT_INVALID(error, "%s=%g is out of range: give %g to %g", b->name, b->value, b->min, b->max);
    return HDRTV_OK;
}
