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
    PROFILE_BY_NAME       = 1 << 12, /* only --as chooses it, as its encoder has other uses */
};

/* How an encoder is told the static HDR metadata: as entries in one option that is a list. */
typedef struct EncoderParameters {
    const char *option, *mastering_key, *light_level_key;
    const char *log_key; /* or NULL */
} EncoderParameters;

/* A size that a format allows, with the frame rates that it allows at that size. */
typedef struct Raster {
    int width, height;
    const char *progressive_rates, *interlaced_rates; /* either may be NULL. The top field is always first */
    const char *settings;                             /* more options for the encoder, with their values; or NULL */
    int gop;                                          /* the frames in each closed GOP; 0 if all are key frames */
    const char *apple_tag;                            /* as in a Profile */
} Raster;

enum FormatTrait {
    FORMAT_PRODUCTION  = 1 << 0, /* it is for editing or playout, and not for viewers */
    FORMAT_PCM         = 1 << 1, /* its sound is 24-bit PCM at 48 kHz */
    FORMAT_MONO_TRACKS = 1 << 2, /* each channel is a track */
    FORMAT_LEGAL_SDR   = 1 << 3, /* it holds only SDR, within the limits of EBU R 103 */
};

/* What a profile also settles when --as chooses it. */
typedef struct Format {
    const char *name, *title; /* for --as, and for messages */
    const char *extension;    /* of its usual container */
    unsigned traits;
    const char *settings;  /* options for the encoder, with their values; or NULL */
    const Raster *rasters; /* the last has no width. NULL if it takes any size and rate */
    int least_width, least_height;
} Format;

/* The value of --as that stands for the source's own format. */
#define SAME_FORMAT "same"

typedef struct Profile {
    const char *name;
    const char *encoders;   /* the first is used unless the user names another. NULL for the muxer's own */
    const char *variants;   /* the values of -profile that this row is for, the usual one first; NULL for any */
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
    Format format; /* it has no name unless --as can choose this row */
} Profile;

/* The rows in turn; NULL after the last. */
const Profile *profile_at(int index);

/* These return NULL if there is none. */
const Profile *profile_named(const char *name);
const Profile *profile_of_picture(const char *extension);
const Profile *profile_of_format(const char *name);

/* The values of --as for which the test holds, or all of them for NULL. The test is given the context. */
Words formats_that(int (*test)(const Profile *row, const void *context), const void *context);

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
