/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hevc.h"

#include <libavutil/intreadwrite.h>

#define HEADER_SIZE 2

/* H.265 7.4.2: after two zeros, this byte goes before any that is no higher. */
#define ESCAPE 3

NalReader nal_reader(const AVCodecParameters *video, const AVPacket *packet)
{
    /* ISO/IEC 14496-15, 8.3.3.1: the set-up of a stream that has lengths is a record, and not a start code. */
    const int has_lengths = video->extradata_size > 22 && AV_RB24(video->extradata) > 1;

    return (NalReader){packet->data, packet->size ? packet->data + packet->size : packet->data,
                       has_lengths ? (video->extradata[21] & 3) + 1 : 0};
}

/* The first byte of the next 00 00 01, or the end. */
static const uint8_t *next_start_code(const uint8_t *at, const uint8_t *end)
{
    while (end - at > 2 && (at = memchr(at, 0, end - at - 2))) {
        if (!at[1] && at[2] == 1)
            return at;
        at++;
    }
    return end;
}

/* Returns the unit's header, and moves the reader to the unit's end. */
static const uint8_t *pass_unit(NalReader *r)
{
    const uint8_t *mark = r->length_size ? r->at : next_start_code(r->at, r->end);
    const int mark_size = r->length_size ? r->length_size : 3;
    size_t length       = 0;

    if (r->end - mark < mark_size)
        return r->at = r->end;

    const uint8_t *header = mark + mark_size;
    for (int i = 0; i < r->length_size; i++)
        length = length << 8 | mark[i];
    r->at = r->length_size ? header + FFMIN(length, (size_t)(r->end - header)) : next_start_code(header, r->end);
    return header;
}

int nal_next(NalReader *r, NalUnit *unit)
{
    while (r->at != r->end) {
        const uint8_t *start = r->at, *header = pass_unit(r), *end = r->at;

        /* No unit ends in a zero, so those belong to the next start code. */
        while (end > header && !end[-1])
            end--;
        if (end - header >= HEADER_SIZE) {
            *unit = (NalUnit){header[0] >> 1 & 63,         AV_RB16(header) >> 3 & 63,
                              FFMAX(header[1] & 7, 1) - 1, start,
                              header + HEADER_SIZE,        end};
            return 1;
        }
    }
    return 0;
}

int nal_take_byte(NalUnit *unit, int *zeros)
{
    if (*zeros >= 2 && unit->body < unit->end && *unit->body == ESCAPE) {
        unit->body++;
        *zeros = 0;
    }
    if (unit->body == unit->end)
        return -1;
    *zeros = *unit->body ? 0 : FFMIN(*zeros + 1, 2);
    return *unit->body++;
}

uint8_t *nal_write(uint8_t *to, enum NalType type, int temporal_layer, const Payload *body)
{
    uint8_t *at = to + 4;
    int zeros   = 0;

    *at++ = (uint8_t)(type << 1);
    *at++ = (uint8_t)(temporal_layer + 1);
    for (size_t i = 0; i < body->size; i++) {
        if (zeros == 2 && body->data[i] <= ESCAPE) {
            *at++ = ESCAPE;
            zeros = 0;
        }
        *at++ = body->data[i];
        zeros = body->data[i] ? 0 : zeros + 1;
    }
    AV_WB32(to, at - to - 4);
    return at;
}
