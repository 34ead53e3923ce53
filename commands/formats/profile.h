/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Profiles: the ways in which video, pictures and audio are encoded. Each is one row of a table. */
#ifndef COMMANDS_PROFILE_H
#define COMMANDS_PROFILE_H

#include "base/av.h"

/* How a profile's pixel format is chosen, among those of its encoder. */
enum StorageRule {
    STORAGE_DELIVERY,   /* 4:2:0, in 8 bits for SDR and 10 for HDR */
    STORAGE_SOURCE,     /* the source's depth, subsampling and alpha, as a mezzanine needs */
    STORAGE_NEGOTIATED, /* whatever the filter and the encoder agree on */
};

enum ProfileTrait {
    PROFILE_PICTURE       = 1 << 0,
    PROFILE_ANIMATED      = 1 << 1,  /* a picture that has every frame */
    PROFILE_LINEAR        = 1 << 2,  /* a picture that holds light, not a signal */
    PROFILE_KEEPS_ICC     = 1 << 3,  /* FFmpeg writes a frame's ICC profile */
    PROFILE_KEEPS_EXIF    = 1 << 4,  /* FFmpeg writes a frame's Exif tags, from 8.1 */
    PROFILE_STATES_COLOUR = 1 << 5,  /* the bitstream has the four colour tags */
    PROFILE_NARROW_RANGE  = 1 << 6,  /* players never take it for full range */
    PROFILE_PROGRESSIVE   = 1 << 7,  /* it cannot encode fields */
    PROFILE_STANDARD_RATE = 1 << 8,  /* its time base must be its frame rate */
    PROFILE_ANY_TIME_BASE = 1 << 9,  /* a fine time base does not upset its rate control */
    PROFILE_EVEN_SIZE     = 1 << 10, /* it refuses an odd width or height */
    PROFILE_OVERRIDES     = 1 << 11, /* its storage, quality and kind of output hold for any encoder */
};

/* How an encoder is told the static HDR metadata: as entries in one option that is a list. */
typedef struct EncoderParameters {
    const char *option, *mastering_key, *light_level_key;
    const char *log_key; /* or NULL */
} EncoderParameters;

typedef struct Profile {
    const char *name;
    const char *encoders;   /* the first is used unless the user names another. NULL for the muxer's own */
    const char *variants;   /* the values of -profile that this row is for; NULL for any */
    const char *extensions; /* of a picture */
    unsigned traits;
    enum StorageRule storage;
    const char *pixel_formats; /* the only ones that it takes; NULL for all of its encoder's */
    const char *quality;       /* options and their values; the user's -b, -q or -qp replaces a "crf" */
    const char *ycbcr;         /* hdr_convert's options that make a picture's Y'CbCr; NULL for RGB */
    const char *last_filters;
    const char *apple_tag; /* the sample entry that Apple's players need */
    const EncoderParameters *parameters;
    int most_rate; /* frames each second, above which players do not keep its times; or 0 */
} Profile;

/* The rows in turn; NULL after the last. */
const Profile *profile_at(int index);

/* These return NULL if there is none. */
const Profile *profile_named(const char *name);
const Profile *profile_of_picture(const char *extension);

/* For an encoder, and the value of its -profile or NULL. The base is the container's profile, or NULL. */
Profile profile_for(const Profile *base, const AVCodec *encoder, const char *variant);

/* The profile of the encoder that usually makes this codec. */
Profile profile_of_codec(enum AVCodecID codec);

typedef struct AudioProfile {
    const char *encoder;
    int most_channels;    /* in one track */
    int bits_per_channel; /* each second; 0 leaves the rate to the encoder */
} AudioProfile;

/* For an encoder that takes only mono, stereo, 5.1 and 7.1, or fewer of those. NULL if it takes any channels. */
const AudioProfile *audio_profile_for(const char *encoder);

#endif
