/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sorting the lines of ffmpeg's log: those that the user should see, the cause of a failure, and signs of damage. */
#ifndef COMMANDS_MESSAGES_H
#define COMMANDS_MESSAGES_H

#include "request/options.h"

typedef struct Messages {
    const Options *options; /* the user's */
    const char *decoder;    /* the name of the video's */
    int shows_warnings;     /* those of filters, and those about the user's options */

    Words shown, errors;                                  /* the first few, without repeats */
    const char *decoder_error, *other_line, *write_error; /* the first of each, or NULL */
    int64_t corrupt_frames, decoder_errors;
} Messages;

/* The value for ffmpeg's -v, which makes it mark each line with its level. */
const char *messages_log_level(const Messages *messages);

void messages_take(Messages *messages, const char *line);

/* In ffmpeg's own words, on as many lines as it takes. */
const char *messages_cause(const Messages *messages);

#endif
