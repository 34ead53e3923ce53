/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading a decoded frame in the core's terms, exactly as the filters do, and with the same overrides. */
#ifndef COMMANDS_CHECK_READING_H
#define COMMANDS_CHECK_READING_H

#include "inspect/media.h"
#include "libavfilter/hdr_glue/input.h"

typedef struct FrameReader {
    const AVClass *class;
    HdrInput input; /* its source is the last frame that was read */
    HdrtvOptions options;

    const char *overrides; /* the user's, and any camera log that the container names; each after a colon */
    int assumed;           /* the transfer that is taken for want of a tag, where a filter would refuse; or 0 */
    const char *prelude;   /* the filters that make a signal of linear light, or NULL */

    AVFilterGraph *chain; /* for that, or for a pixel format that the core does not read */
    Picture chain_input;
    AVFrame *converted;
} FrameReader;

/* Returns what is wrong with the overrides, or NULL. */
const char *overrides_check(const char *overrides);

/* usual is the transfer to take if nothing tells it. Returns why the video cannot be read, or NULL. Either way, close
 * it. */
const char *frame_reader_open(FrameReader *reader, const Media *media, const char *overrides, const Choices *choices,
                              int usual);
void frame_reader_close(FrameReader *reader);

/* Returns why it cannot be read, or NULL. The source holds until the next call, and as long as the frame does. */
const char *frame_reader_read(FrameReader *reader, const AVFrame *frame);

/* hdr_convert to this target, reading frames as this reader does. Options in the target have the last word. */
const char *frame_reader_filters(const FrameReader *reader, const char *target);

#endif
