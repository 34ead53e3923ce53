/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The alpha of a strip. */
#ifndef HDRTV_ALPHA_H
#define HDRTV_ALPHA_H

#include "engine/strips/strip.h"

/* The block holds codes less their zero. Colour that is wholly transparent is left alone by dividing. */
void hdrtv__divide_by_alpha(const Conversion *conversion, const HdrtvImage *source, const Strip *strip, Block *block);
void hdrtv__multiply_by_alpha(const Conversion *conversion, const HdrtvImage *source, const Strip *strip, Block *block);

/* Writes the target's alpha, and spoils the block. */
void hdrtv__carry_alpha(const Conversion *conversion, const HdrtvImage *source, const HdrtvImage *target,
                        const Strip *strip, Block *block);

#endif
