/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An inventory: all that a file holds, as one list of facts. It is taken of the input and of the output alike. */
#ifndef COMMANDS_INVENTORY_H
#define COMMANDS_INVENTORY_H

#include "media.h"

enum Topic {
    /* A stream or a file may have several facts of each of these, which their names tell apart. */
    TOPIC_TAG,
    TOPIC_FLAG,      /* such as "forced" */
    TOPIC_SIDE_DATA, /* of any kind, known to us or not */
    TOPIC_HDR_DATA,  /* side data that is true of one transfer only */

    TOPIC_STREAM,
    TOPIC_PROGRAMMES,
    TOPIC_CHAPTERS,
    TOPIC_TIME_CODE,

    TOPIC_SIZE,
    TOPIC_SHAPE,
    TOPIC_CHANGE, /* of format, within the stream */
    TOPIC_DEPTH,
    TOPIC_SUBSAMPLING,
    TOPIC_ALPHA,
    TOPIC_FIELDS,
    TOPIC_PRIMARIES,
    TOPIC_TRANSFER,
    TOPIC_MATRIX,
    TOPIC_RANGE,
    TOPIC_MASTERING,
    TOPIC_MAX_CLL,
    TOPIC_MAX_FALL,

    TOPIC_FRAMES,
    TOPIC_LENGTH,
    TOPIC_START, /* after the video's */
    TOPIC_CHANNELS,
    TOPIC_LAYOUT,
    TOPIC_SAMPLE_RATE,
    TOPIC_CUES,
    TOPIC_CUE_TIME, /* for which any subtitle is shown */
    TOPIC_COUNT,
};

/* A set of topics. */
#define ABOUT(topic)        (UINT64_C(1) << (topic))
#define ABOUT_ALL(from, to) (ABOUT((to) + 1) - ABOUT(from))
#define ABOUT_EVERYTHING    ABOUT_ALL(0, TOPIC_COUNT - 1)
#define ABOUT_COLOUR        ABOUT_ALL(TOPIC_PRIMARIES, TOPIC_MAX_FALL)
#define ABOUT_STORAGE       ABOUT_ALL(TOPIC_DEPTH, TOPIC_SUBSAMPLING)
#define ABOUT_TIMES         (ABOUT_ALL(TOPIC_FRAMES, TOPIC_START) | ABOUT_ALL(TOPIC_CUES, TOPIC_CUE_TIME))

/* In place of a stream's index. */
#define WHOLE_FILE (-1)

/* Likewise, for an audio track that is no stream of the input. The track's place among those, from 0, is added. */
#define NEW_SOUND 0x10000

/* The names of the side data that the plan has something to say about. */
#define NAME_CAPTIONS     "closed captions"
#define NAME_EXIF         "Exif tags"
#define NAME_ICC          "ICC profile"
#define NAME_STEREO       "stereo 3D arrangement"
#define NAME_SPHERE       "spherical projection"
#define NAME_DOLBY        "Dolby Vision metadata"
#define NAME_DOLBY_RECORD "container's record of Dolby Vision"
#define NAME_HDR10PLUS    "HDR10+ metadata"
#define NAME_LAYER        "second layer (another view, or alpha)"

typedef struct Fact {
    int stream;
    enum Topic topic;
    const char *name;   /* for the user; a tag's is its key */
    const char *value;  /* for the user too; NULL if the fact is only that something is there */
    double least, most; /* a quantity, which a container may give only roughly */
    double slack;       /* by which another's quantity may differ without any loss */
    int is_later;       /* the first frame does not show it */
} Fact;

typedef struct Inventory {
    Fact *facts;
    int count;
} Inventory;

/* It has lengths and counts only if the media has been scanned. */
Inventory inventory_take(const Media *media);

/* A name of NULL matches any. Returns NULL if there is no such fact. */
Fact *inventory_find(const Inventory *inventory, int stream, enum Topic topic, const char *name);

/* Adds a fact, in place of any with the same stream, topic and name. */
void inventory_set(Inventory *inventory, Fact fact);
void inventory_set_number(Inventory *inventory, int stream, enum Topic topic, double number, double slack);
void inventory_set_text(Inventory *inventory, int stream, enum Topic topic, const char *value);

/* Replaces a stream's facts on these topics with the picture's. */
void inventory_set_picture(Inventory *inventory, int stream, uint64_t topics, const Picture *picture);

/* NAME_HDR10PLUS or NAME_DOLBY. */
const char *dynamic_name(enum DynamicKind kind);

/* States on how many frames this metadata is. */
void inventory_set_dynamic(Inventory *inventory, int stream, enum DynamicKind kind, int64_t frames);

void inventory_add_tags(Inventory *inventory, int stream, const AVDictionary *tags);

/* Adds the facts of a new audio track. The scans are of its packets and of the video's, and may be NULL. */
void inventory_add_sound(Inventory *inventory, int stream, const AVCodecParameters *audio, const StreamScan *scan,
                         const StreamScan *video);

/* As in "stream 1", or "new audio track 1". */
const char *stream_number_described(int stream);

void inventory_remove(Inventory *inventory, int stream, uint64_t topics, const char *name);

/* The file's first time code, wherever it keeps that; or NULL. */
const char *media_time_code(const Media *media);

#endif
