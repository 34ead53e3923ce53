/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kind of file that is to be written, and what it can hold. */
#ifndef COMMANDS_CONTAINER_H
#define COMMANDS_CONTAINER_H

#include "av.h"

typedef struct PictureFormat {
    const char *extensions;
    const char *encoder;  /* NULL for the muxer's own */
    const char *defaults; /* its options: names and values */
    const char *ycbcr;    /* hdr_convert's options for it, or NULL for RGB */
    const char *last_filters;
    int is_animated;
} PictureFormat;

typedef struct Container {
    const AVOutputFormat *muxer;
    const char *name;             /* for messages: ".mp4", or "matroska" */
    const PictureFormat *picture; /* NULL for video */
    int is_streamed;              /* it is written in place: to a pipe, a URL, or files of its own choosing */
} Container;

/* format is ffmpeg's -f, or NULL. Returns why there is none, or NULL. */
const char *container_choose(Container *container, const char *output, const char *format, int is_streamed);

/* The list has muxers' names, and commas. */
int container_is(const Container *container, const char *list);

/* Whether it is one codec's frames and nothing else, as .hevc and .y4m are. Such muxers write whatever they get. */
int container_is_bare(const Container *container);

#define MP4_FAMILY "mp4,mov,ipod,ismv,3gp,3g2,psp,f4v"

/* Whether it takes all these streams together, in a way that players will find. This asks the muxer itself. */
int container_holds(const Container *container, const AVCodecParameters *const *streams, int count);

/* In lower case, and empty if there is none. */
const char *extension_of(const char *path);

#endif
