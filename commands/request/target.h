/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The target: hdr_convert's options. The filter parses them, and their values are then read from it. */
#ifndef COMMANDS_TARGET_H
#define COMMANDS_TARGET_H

#include "base/av.h"

/* What a value of the option "to" asks of the commands. */
typedef struct Delivery {
    const char *name;
    int value;
    int is_for_viewing;  /* it is deinterlaced, and its look adapts to the pictures */
    int is_for_browsers; /* so its audio must be what they play */
    int is_for_pictures;
    int fixes_storage; /* it has a depth and a subsampling of its own */
    int is_hdr;
    int is_measured; /* it states MaxCLL and MaxFALL */
} Delivery;

/* Of a target's first word; NULL if that names none. */
const Delivery *delivery_named(const char *target);

typedef struct Target {
    const char *options;   /* as the filter takes them */
    const char *following; /* the filters that the user put after a comma, or NULL */
    const Delivery *delivery;
    int is_adaptive, follows_shots;
    int is_subsampled;         /* that engine is named */
    int from, assume;          /* each is an enum HdrtvTransfer, or -1 */
    int primaries;             /* of the output, or -1 */
    int target_peak;           /* in cd/m², or 0 */
    enum AVPixelFormat format; /* AV_PIX_FMT_NONE if it is left open */
    const char *lut_file;      /* or NULL */

    const char *reading; /* the given options that say how to read the input's samples, each after a colon */

    /* Which other options were given. */
    int has_limit, has_assume, has_in_primaries, has_in_matrix, has_in_range, has_in_chroma_loc, has_matrix, has_range,
        has_max_cll, has_max_fall;
} Target;

/* Returns why the filter refuses it, or NULL. */
const char *target_read(Target *target, const char *written);

/* Adds an option, and reads the target again. If the filter refuses that, it says why and leaves the target alone. */
const char *target_set(Target *target, const char *key, const char *value);

#endif
