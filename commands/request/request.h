/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that a user asks of one conversion, but for the names of its files. */
#ifndef COMMANDS_REQUEST_H
#define COMMANDS_REQUEST_H

#include "choices.h"
#include "formats/container.h"
#include "options.h"
#include "target.h"

/* The part of a programme that is wanted, in seconds from its start. */
typedef struct Excerpt {
    double start, end;
    int64_t frames; /* at most */
} Excerpt;

#define WHOLE_PROGRAMME ((Excerpt){-INFINITY, INFINITY, INT64_MAX})

int excerpt_is_whole(Excerpt excerpt);

typedef struct Request {
    Target target;
    Choices choices;
    Options options;
    Container container;
    Excerpt excerpt;
    int is_dry_run; /* so nothing may be written */
    int has_target; /* the user has named one */
} Request;

/* Reads the target, which may be NULL for the usual one, and the excerpt. Returns what is wrong, or NULL. */
const char *request_complete(Request *request, const char *target);

/* The value of the user's option for the main video, as option_value() gives it. */
const char *request_video_option(const Request *request, const char *names);
const char *request_option(const Request *request, const char *names);

/* Whether a first pass must measure MaxCLL and MaxFALL. */
int request_needs_light_levels(const Request *request);

enum Mapping { MAPPING_SILENT, MAPPING_CHOSEN, MAPPING_LEFT_OUT };

/* What the -map options say of a stream. Once one of them chooses streams, all others are left out. */
enum Mapping options_mapping(const Options *options, AVFormatContext *file, AVStream *stream);

#endif
