/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The description of a video's pictures: in a file, or at some point of the filters. */
#ifndef COMMANDS_PICTURE_H
#define COMMANDS_PICTURE_H

#include "formats/storage.h"
#include "photo.h"

typedef struct Colour {
    ColourTags tags;
    AVMasteringDisplayMetadata mastering;
    AVContentLightMetadata light_level;
} Colour;

enum Fields { FIELDS_NONE, FIELDS_TOP_FIRST, FIELDS_BOTTOM_FIRST };

typedef struct Picture {
    int width, height;
    AVRational pixel_aspect, rate;
    enum AVPixelFormat format;
    Storage storage; /* it has alpha only if that may hide something */
    enum Fields fields;
    Colour colour;
} Picture;

/* A frame does not know its rate. */
Picture picture_of_frame(const AVFrame *frame);

int colour_is_hdr(const Colour *colour);

/* Its width over its height, as it is shown. */
double picture_shape(const Picture *picture);

#endif
