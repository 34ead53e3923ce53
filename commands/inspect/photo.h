/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a picture's file holds beside its pixels. FFmpeg reads little of this, and what it reads differs by version. */
#ifndef COMMANDS_PHOTO_H
#define COMMANDS_PHOTO_H

#include "base/av.h"
#include "base/paths.h"

/* The code points of ITU-T H.273. */
typedef struct ColourTags {
    int primaries, transfer, matrix, range;
} ColourTags;

#define NO_COLOUR_TAGS \
    ((ColourTags){AVCOL_PRI_UNSPECIFIED, AVCOL_TRC_UNSPECIFIED, AVCOL_SPC_UNSPECIFIED, AVCOL_RANGE_UNSPECIFIED})

typedef struct Photo {
    Bytes exif;   /* from its TIFF header on */
    Bytes icc;    /* a HEIF picture's profile; FFmpeg gives any other's with the frame */
    Words extras; /* the names of other things, such as "gain map" */

    /* These are of the primary item of a HEIC or AVIF picture. */
    int is_heif;
    Words turns;    /* the filters that put it upright */
    int is_on_side; /* they exchange width and height */
    ColourTags tags;
} Photo;

/* For a file that is not JPEG, PNG, WebP or HEIF, it has nothing. */
Photo photo_read(const char *path);

/* The primaries that an ICC profile has, or AVCOL_PRI_UNSPECIFIED if they are none that hdr_convert knows. */
int icc_primaries(Bytes profile);

/* These are shared by photo.c and heif.c. */
void heif_read(AVIOContext *file, Photo *photo);
Bytes photo_bytes(AVIOContext *file, int64_t size);
void photo_add_extra(Photo *photo, const char *name);

#endif
