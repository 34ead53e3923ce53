/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filters that come just before hdr_convert, for a user's LUT or for a source of linear light. */
#ifndef COMMANDS_PRELUDE_H
#define COMMANDS_PRELUDE_H

#include "media.h"

typedef struct Prelude {
    Words filters;
    int lut_place;    /* the index of lut3d among them, which has no file yet; 0 if there is none */
    const char *note; /* for the user; or NULL */
} Prelude;

/* Also tells the target what those filters give it. Returns what is wrong, or NULL. */
const char *prelude_choose(Prelude *prelude, Target *target, const Choices *choices, const Media *source);

/* The filters, with this file for the LUT. With NULL it changes no colour, which serves for a trial. */
Words prelude_filters(const Prelude *prelude, const char *lut_path);

#endif
