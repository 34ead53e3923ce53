/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Failures that name their cause. */
#ifndef HDRTV_ERROR_H
#define HDRTV_ERROR_H

#include "hdrtv.h"

#define HT_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef struct Bounded {
    const char *name;
    double value, min, max;
} Bounded;

/* For MinGW, printf would mean Microsoft's. */
#if defined __MINGW32__ && !defined __clang__
#define HT_PRINTF(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define HT_PRINTF(text, first) __attribute__((format(printf, text, first)))
#endif

void hdrtv__describe_error(HdrtvError *error, const char *format, ...) HT_PRINTF(2, 3);

#define HT_INVALID(error, ...) (hdrtv__describe_error(error, __VA_ARGS__), HDRTV_INVALID)
#define HT_NULL(error, what)   HT_INVALID(error, "The %s is NULL: give one", what)
#define HT_NO_MEMORY(error)    (hdrtv__describe_error(error, "Out of memory"), HDRTV_NO_MEMORY)

/* Refuses the first value that is outside its bounds, or is NaN. */
int hdrtv__check_bounds(const Bounded *values, int count, HdrtvError *error);

int hdrtv__check_zeros(const void *bytes, size_t size, const char *type, HdrtvError *error);

#define HT_CHECK_RESERVED(pointer, type, error) \
    hdrtv__check_zeros((pointer)->reserved, sizeof((pointer)->reserved), type, error)

#endif
