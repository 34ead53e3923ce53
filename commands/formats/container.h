/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kind of file that is to be written, and what it can hold. Each kind is one row of a table. */
#ifndef COMMANDS_CONTAINER_H
#define COMMANDS_CONTAINER_H

#include "profile.h"

enum ContainerTrait {
    CONTAINER_BOXES         = 1 << 0, /* it is an ISO media file, and takes -movflags */
    CONTAINER_APPLE_TAGS    = 1 << 1, /* Apple's players read it, and need their own sample entries */
    CONTAINER_ANY_TIMES     = 1 << 2, /* it keeps each frame's own time */
    CONTAINER_ROUNDS_TIMES  = 1 << 3, /* to milliseconds */
    CONTAINER_FRAME_COUNTS  = 1 << 4, /* it counts in frames, and must be told their rate */
    CONTAINER_CHAPTERS      = 1 << 5,
    CONTAINER_ATTACHMENTS   = 1 << 6,
    CONTAINER_COVER_ART     = 1 << 7,
    CONTAINER_ANY_TAGS      = 1 << 8,  /* so one of them can hold the output's origin */
    CONTAINER_MANY_FILES    = 1 << 9,  /* such as a playlist and its segments */
    CONTAINER_PICTURES      = 1 << 10, /* the extension chooses the codec */
    CONTAINER_UNREADABLE    = 1 << 11, /* what is written cannot be opened again as video */
    CONTAINER_DISCARDS      = 1 << 12, /* nothing is written */
    CONTAINER_KNOWS_CODECS  = 1 << 13, /* avformat_query_codec() is reliable for it */
    CONTAINER_NO_REORDERING = 1 << 14, /* B-frames lose their times in it, unless they are MPEG-2's */
    CONTAINER_SEVERAL_NAMES = 1 << 15, /* the output's name is a list of outputs */
    CONTAINER_EQUAL_LENGTHS = 1 << 16, /* the muxer cuts all its tracks to the shortest */
    CONTAINER_WAVE_HEADERS  = 1 << 17, /* it describes audio as a WAV file does */
    CONTAINER_EQUAL_STARTS  = 1 << 18, /* all its tracks start at zero */
    CONTAINER_USUALLY_PCM   = 1 << 19, /* its recipients expect uncompressed sound, where that is to be had */
    CONTAINER_STATES_COLOUR = 1 << 20, /* it has the colour tags of any codec */
    CONTAINER_HDR10PLUS     = 1 << 21, /* we can add that to its HEVC */
    CONTAINER_DOLBY         = 1 << 22, /* likewise, and FFmpeg writes the record that players need for it */
};

typedef struct ContainerKind {
    const char *muxers;
    const char *extension; /* NULL, unless the row is for one extension of these muxers */
    unsigned traits;
    const char *sdr_profile, *hdr_profile; /* NULL for H.264 and HEVC */
    const char *crf;                       /* in place of the profile's */
    const char *codecs;                    /* all that it holds, where the muxer cannot be asked; else NULL */
    const char *spoilt_codecs;  /* those that its muxer takes, but writes so that they do not play rightly; or NULL */
    const char *unfit_encoders; /* those whose video its muxer refuses, though it takes their codec; or NULL */
    const char *audio_encoders; /* to try in turn; NULL for AAC, Opus and the muxer's own */
    const char *browser_audio;  /* the codecs that browsers play in it; NULL if they do not play it */
    int most_channels;          /* in a track that is encoded for it; or 0 */
    int sample_rate;            /* the only one that it takes, or 0 */
    const char *rates;          /* the only frame rates that it takes; or NULL */
    const char *options;        /* for the muxer, with their values */
    const char *part_pattern;   /* its other files' names, after the output's own without its extension; or NULL */
    const char *part_muxer;     /* the one that writes each stream into files of its own; or NULL */
} ContainerKind;

typedef struct Container {
    const AVOutputFormat *muxer;
    const ContainerKind *kind;
    const char *name;       /* for messages: ".mp4", or "matroska" */
    const Profile *profile; /* of a picture or a farm's chunk; NULL where the video chooses it */
    enum AVCodecID codec;   /* the one codec that it is made for, as .hevc and .png are; else none */
    int is_streamed;        /* it goes to a pipe, a device or a URL, and cannot be rewound */
    int is_numbered;        /* each frame is a file */
} Container;

/* format is ffmpeg's -f, or NULL. Returns why there is none, or NULL. */
const char *container_choose(Container *container, const char *output, const char *format);

/* Whether it has any of these traits. */
int container_has(const Container *container, unsigned trait);
int container_is_picture(const Container *container);
int container_is_one_picture(const Container *container);

/* NULL unless another muxer writes its streams. */
const AVOutputFormat *container_part_muxer(const Container *container);

/* Whether it takes all these streams together, in a way that players will find. This asks the muxer itself. */
int container_holds(const Container *container, const AVCodecParameters *const *streams, int count);

/* Whether it takes video of this codec. If it cannot be asked in advance, the answer is yes. */
int container_holds_video(const Container *container, enum AVCodecID codec);

/* The parameters of a typical stream in this codec, for container_holds(). */
const AVCodecParameters *typical_stream(enum AVCodecID codec);

#endif
