/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a video's packets carry dynamic metadata: finding it in HEVC, AV1 and VP9, and adding it to HEVC. */
#ifndef COMMANDS_CARRIAGE_H
#define COMMANDS_CARRIAGE_H

#include "base/paths.h"
#include "hevc.h"

enum DynamicKind { DYNAMIC_HDR10PLUS, DYNAMIC_DOLBY, DYNAMIC_KINDS };

/* What a packet has of one kind. */
typedef struct Carried {
    int is_there;
    const char *fault; /* as in "is cut short"; or NULL */
    int dolby_profile, has_residual;
    Payload payload;
} Carried;

typedef struct PacketContents {
    int has_picture, is_key;
    int starts_sequence; /* it is a key frame at which the decoder forgets all earlier pictures */
    int needs_earlier;   /* it follows a key frame, and needs pictures from before that */
    Carried own[DYNAMIC_KINDS];

    /* FFmpeg's parser starts a packet at an end of sequence, so an RPU after that belongs to the packet before. */
    Carried late_rpu;
} PacketContents;

/* Whatever it finds has been checked. */
void carriage_read(PacketContents *contents, const AVCodecParameters *video, const AVPacket *packet);

/* A copy in the pool. Most frames repeat the one before, so last is returned if it has the same bytes. */
Bytes payload_stored(const Payload *payload, Bytes last);

/*
 * Adds these payloads, each of which may have no data, to a packet of HEVC whose units have lengths of four bytes.
 * Each replaces any of its kind. Returns 0, or -1 for another kind of packet, or for want of memory.
 */
int carriage_add(AVPacket *packet, const AVCodecParameters *video, const Bytes payloads[DYNAMIC_KINDS]);

#endif
