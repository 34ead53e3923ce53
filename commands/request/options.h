/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The options for ffmpeg that a user gives. */
#ifndef COMMANDS_OPTIONS_H
#define COMMANDS_OPTIONS_H

#include "base/av.h"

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

/* The option as it is passed on, without its value. */
const char *option_spelled(const Option *option);
int option_takes_value(const char *word);

/* The same options, less those with one of these names. */
Options options_without(const Options *options, const char *names);

int option_is_for(const Option *option, Place place);

/* Of the last option with one of these names, which commas separate: its value, "" for a flag, or NULL. */
const char *option_value(const Options *options, const char *names, Place place);

/* The level of ffmpeg's log that -v asks for, as an AV_LOG value; or the usual one, without -v. */
int options_log_level(const Options *options, int usual);

#endif
