/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An engine is one way to run a conversion over pictures. */
#ifndef HDRTV_ENGINE_H
#define HDRTV_ENGINE_H

#include "engine/strips/conversion.h"

/* check() is optional, and an engine without a state needs only run(). The conversion outlives the state, and does not
 * move. */
typedef struct Engine {
    size_t state_size; /* the plan allocates that many zeros */

    /* Refuses what the engine cannot serve, with the reason. picture is NULL until there is one. */
    int (*check)(const Conversion *conversion, const HdrtvImage *picture, HdrtvError *error);

    /* Returns an HdrtvStatus. free() is called in any case. */
    int (*init)(void *state, const Conversion *conversion);

    /* Follows a new spline and local grid, which a stream has chosen for this picture. Allocates nothing. */
    void (*update)(void *state, const Conversion *conversion, const HdrtvImage *picture);

    /* Any number of slices may run at once. Allocates nothing. */
    void (*run)(const void *state, const Conversion *conversion, const Slice *slice);

    /* Frees what the state points to. */
    void (*free)(void *state);
} Engine;

#endif
