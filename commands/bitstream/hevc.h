/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The NAL units in a packet of HEVC (H.265 7.3.1). */
#ifndef COMMANDS_HEVC_H
#define COMMANDS_HEVC_H

#include "base/av.h"
#include "bits.h"

/* H.265 Table 7-1. Dolby Vision has taken one of the unspecified types. */
enum NalType {
    NAL_RASL_N          = 8, /* these two need pictures from before the key frame that they follow */
    NAL_RASL_R          = 9,
    NAL_FIRST_KEY       = 16, /* the slices from this type on are of key frames */
    NAL_CRA             = 21, /* the one kind of key frame after which earlier pictures can still be used */
    NAL_FIRST_OTHER     = 32, /* the types below this are slices of a picture */
    NAL_END_OF_SEQUENCE = 36,
    NAL_PREFIX_SEI      = 39,
    NAL_RPU             = 62,
};

typedef struct NalUnit {
    int type, layer, temporal_layer;
    const uint8_t *start;      /* of the length before it, if there is one */
    const uint8_t *body, *end; /* what follows its header, which is still escaped */
} NalUnit;

typedef struct NalReader {
    const uint8_t *at, *end;
    int length_size; /* the bytes of the length before each unit; 0 if the units have start codes */
} NalReader;

NalReader nal_reader(const AVCodecParameters *video, const AVPacket *packet);

/* Returns 0 after the last unit. One that is cut short ends with the packet. */
int nal_next(NalReader *reader, NalUnit *unit);

/* Takes the next byte of a unit's body, passing over those that escape it. Start zeros at 0. Returns -1 at its end. */
int nal_take_byte(NalUnit *unit, int *zeros);

/* In bytes: the most that nal_write() writes. */
#define MOST_WRITTEN_NAL (4 + 2 + MOST_PAYLOAD * 3 / 2)

/* Writes a unit of the first layer, after a length of four bytes. Returns where it ends. */
uint8_t *nal_write(uint8_t *to, enum NalType type, int temporal_layer, const Payload *body);

#endif
