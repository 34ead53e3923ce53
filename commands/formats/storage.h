/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How finely a pixel format stores a picture. */
#ifndef COMMANDS_STORAGE_H
#define COMMANDS_STORAGE_H

#include "profile.h"

typedef struct Storage {
    int depth;
    int chroma; /* samples of each colour difference for eight pixels: 8 in 4:4:4 and RGB, 4 in 4:2:2, 0 in grey */
    int has_alpha;
} Storage;

#define CHROMA_420 2

Storage storage_of(enum AVPixelFormat format);

int format_is_rgb(enum AVPixelFormat format);

/* As in "4:2:2", and "10-bit 4:2:2". */
const char *subsampling_name(int chroma);
const char *storage_described(Storage storage);

int profile_allows(const Profile *profile, enum AVPixelFormat format);

/* Of the formats that the encoder takes in this profile, the smallest that loses least of what is wanted. */
enum AVPixelFormat storage_choose(Storage wanted, const AVCodec *encoder, const Profile *profile);

#endif
