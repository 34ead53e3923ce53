/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A recipe bound to two formats: what every engine is given. */
#ifndef HDRTV_CONVERSION_H
#define HDRTV_CONVERSION_H

#include "engine/recipe/recipe.h"
#include "engine/strips/planes.h"
#include "engine/strips/siting.h"

#define DITHER_SIZE 8

/* By row of the plane. */
typedef struct Dither {
    Rounding pixels[DITHER_SIZE], chroma[DITHER_SIZE];
} Dither;

typedef struct Conversion {
    Planes source, target;
    Resampling resampling;
    Dither dither;
    Rounding nearest;
    float alpha_weights[4]; /* as a row of the last matrix */
    int is_legalised;       /* the recipe ends by limiting each pixel's R'G'B' */
    const LocalGrid *local; /* a stream's, for its present picture; or NULL */
    Recipe recipe;
    Recipe decoding; /* from the source's codes to its R'G'B'; empty for a single function */
} Conversion;

/* Part number index of a picture that is cut into count. */
typedef struct Slice {
    const HdrtvImage *source, *target;
    int index, count;
} Slice;

/* Fills in all but the recipes. Of the options, only edition, dither, limit, isa and bitexact count. */
void hdrtv__conversion_bind(Conversion *conversion, const HdrtvFormat *source, const HdrtvFormat *target,
                            const HdrtvOptions *options);

/* Whether the source picture already is the target picture. */
int hdrtv__is_identity(const Conversion *conversion);

/* Whether colour is divided or multiplied by alpha. That is done to codes, so a block must start and end as codes. */
static inline int hdrtv__weighs_alpha(const Conversion *c)
{
    return c->source.format.premultiplied || (c->source.format.has_alpha && c->target.format.premultiplied);
}

#endif
