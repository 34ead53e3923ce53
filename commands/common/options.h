/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The two kinds of option that users give: ffmpeg's, and the string that hdr_convert takes. */
#ifndef COMMANDS_OPTIONS_H
#define COMMANDS_OPTIONS_H

#include "av.h"

/* -name:streams value. Of several spellings it has the shortest general one, so -vcodec is c, for v:0. */
typedef struct Option {
    const char *name, *streams; /* streams is empty if it names none */
    const char *value;          /* NULL for a flag */
} Option;

typedef struct Options {
    Option *option;
    int count;
} Options;

/* Where a stream is in the output. */
typedef struct Place {
    char kind; /* v, a, s or t */
    int within_kind, index;
} Place;

#define MAIN_VIDEO ((Place){'v', 0, 0})
#define ANY_STREAM ((Place){0, 0, 0})

/* Returns what is wrong, or NULL. */
const char *options_read(Options *options, Words words);
int option_takes_value(const char *word);

int option_is_for(const Option *option, Place place);

/* Of the last option with one of these names, which commas separate: its value, "" for a flag, or NULL. */
const char *option_value(const Options *options, const char *names, Place place);

/* An option's value in hdr_convert's string, or NULL. The first without a name is "to". */
const char *target_value(const char *target, const char *key);

/* Whether "to" is in the list. */
int target_is(const char *target, const char *list);

const char *target_with(const char *target, const char *key, const char *value);

#endif
