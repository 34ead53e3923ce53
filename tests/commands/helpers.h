/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Inputs that exist only in memory, so that plans can be made without a file or a process. */
#ifndef TESTS_COMMANDS_HELPERS_H
#define TESTS_COMMANDS_HELPERS_H

#include "base/shell.h"
#include "convert/convert.h"
#include "support/suites.h"

/* One second of HLG at 25 frames a second, as in MP4, with no other stream. Close it with media_close(). */
Media hlg_source(int width, int height, enum AVPixelFormat format);

/* Audio has this many channels. */
AVStream *add_stream(Media *source, enum AVCodecID codec, int channels);

typedef struct Planned {
    Plan plan;
    const char *refusal; /* or NULL */
    const char *command; /* its words between spaces, with one at each end */
    const char *notes;
} Planned;

/* arguments is hdr-convert's command line after its input. */
Planned planned(const Media *source, const char *arguments);

/* The same, and the test fails if it is refused. */
Planned accepted(const Media *source, const char *arguments);

/* Each of the texts, which | separates, must be there; one that starts with ! must not. */
void assert_has(const char *found, const char *texts);

/* Whether this FFmpeg has the encoders that the plans name. */
int has_encoders(void);

#endif
