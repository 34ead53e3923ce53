/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "carriage.h"

#include <libavutil/hdr_dynamic_metadata.h>
#include <libavutil/intreadwrite.h>

#include "hdr10plus.h"
#include "rpu.h"

/* The number by which each of these knows a message of ITU-T T.35. */
#define SEI_T35      4 /* H.265 D.2.1 */
#define AV1_T35      4 /* AV1 6.7.1 */
#define MATROSKA_T35 4

#define AV1_METADATA 5    /* the type of an OBU */
#define STOP_BYTE    0x80 /* after the last message of an SEI */

static void take_t35(Carried *found, const uint8_t *message, size_t size)
{
    if (!is_hdr10plus(message, size))
        return;
    found->is_there     = 1;
    found->payload.size = FFMIN(size, MOST_PAYLOAD);
    memcpy(found->payload.data, message, found->payload.size);
    found->fault = hdr10plus_check(&found->payload);
}

/* Keeps the first of so many bytes. Returns whether the unit had them all. */
static int take_bytes(NalUnit *unit, int *zeros, int64_t count, Payload *payload)
{
    int byte;

    for (payload->size = 0; count && (byte = nal_take_byte(unit, zeros)) >= 0; count--)
        if (payload->size < MOST_PAYLOAD)
            payload->data[payload->size++] = (uint8_t)byte;
    return !count;
}

/* H.265 7.3.5: a sum of bytes, of which all but the last are 255. Returns -1 at the unit's end. */
static int64_t take_sei_number(NalUnit *unit, int *zeros)
{
    int64_t sum = 0;
    int byte;

    while ((byte = nal_take_byte(unit, zeros)) == 255)
        sum += byte;
    return byte < 0 ? -1 : sum + byte;
}

static void read_sei(Carried *found, NalUnit unit)
{
    int64_t type, size;
    Payload message;
    int zeros = 0;

    while ((type = take_sei_number(&unit, &zeros)) >= 0 && (size = take_sei_number(&unit, &zeros)) >= 0) {
        const int is_whole = take_bytes(&unit, &zeros, size, &message);

        if (type != SEI_T35 || !is_hdr10plus(message.data, message.size))
            continue;
        take_t35(found, message.data, message.size);
        found->fault = is_whole ? found->fault : "is cut short";
    }
}

static void read_rpu(Carried *found, NalUnit unit)
{
    Rpu rpu;

    take_bytes(&unit, &(int){0}, INT64_MAX, &found->payload);
    found->is_there      = 1;
    found->fault         = rpu_read(&rpu, &found->payload);
    found->dolby_profile = rpu.profile;
    found->has_residual  = rpu.has_residual;
}

static void read_hevc(PacketContents *c, NalReader units)
{
    int has_ended = 0;

    for (NalUnit unit; nal_next(&units, &unit);) {
        if (unit.layer)
            continue;
        if (unit.type < NAL_FIRST_OTHER && !c->has_picture) {
            c->has_picture     = 1;
            c->is_key          = unit.type >= NAL_FIRST_KEY;
            c->starts_sequence = c->is_key && (has_ended || unit.type < NAL_CRA);
            c->needs_earlier   = unit.type == NAL_RASL_N || unit.type == NAL_RASL_R;
        }
        has_ended |= unit.type == NAL_END_OF_SEQUENCE;
        if (unit.type == NAL_PREFIX_SEI)
            read_sei(&c->own[DYNAMIC_HDR10PLUS], unit);
        if (unit.type == NAL_RPU)
            read_rpu(c->has_picture ? &c->own[DYNAMIC_DOLBY] : &c->late_rpu, unit);
    }
}

/* AV1 4.10.5: seven bits in each byte, the lowest first. */
static uint64_t read_leb128(BitReader *r)
{
    uint64_t value = 0, byte = 0x80;

    for (int shift = 0; shift < 56 && byte & 0x80; shift += 7) {
        byte = bits_read(r, 8);
        value |= (byte & 0x7f) << shift;
    }
    return value;
}

/* AV1 5.3. A packet shows one frame, and only a frame that is shown has HDR10+. */
static void read_av1(Carried *found, BitReader r)
{
    while (r.at < r.end) {
        const uint32_t header = bits_read(&r, 8), has_extension = header & 4, has_size = header & 2;

        bits_skip(&r, has_extension ? 8 : 0);

        const uint64_t stated = has_size ? read_leb128(&r) : UINT64_MAX;
        const size_t size     = (size_t)FFMIN(stated, (r.end - r.at) / 8);
        const uint8_t *body   = r.data + r.at / 8;
        if ((header >> 3 & 15) == AV1_METADATA && size && body[0] == AV1_T35)
            take_t35(found, body + 1, size - 1);
        bits_skip(&r, 8 * size);
    }
}

/* Matroska has VP9's metadata beside each frame. A newer demuxer has parsed that already. */
static void read_side_data(Carried *found, const AVPacket *packet)
{
    size_t size          = 0;
    const uint8_t *added = av_packet_get_side_data(packet, AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL, &size);

    if (added && size > 8 && AV_RB64(added) == MATROSKA_T35)
        take_t35(found, added + 8, size - 8);
#if PARSES_HDR10PLUS
    const uint8_t *parsed         = av_packet_get_side_data(packet, AV_PKT_DATA_DYNAMIC_HDR10_PLUS, &size);
    uint8_t message[MOST_PAYLOAD] = {HDR10PLUS_IDENTIFIER}, *rest = message + HDR10PLUS_IDENTIFIER_SIZE;
    size_t rest_size = MOST_PAYLOAD - HDR10PLUS_IDENTIFIER_SIZE;

    if (parsed && size >= sizeof(AVDynamicHDRPlus) &&
        av_dynamic_hdr_plus_to_t35((const AVDynamicHDRPlus *)parsed, &rest, &rest_size) >= 0)
        take_t35(found, message, HDR10PLUS_IDENTIFIER_SIZE + rest_size);
#endif
}

void carriage_read(PacketContents *c, const AVCodecParameters *video, const AVPacket *packet)
{
    const int is_hevc = video->codec_id == AV_CODEC_ID_HEVC;

    *c = (PacketContents){.has_picture = !is_hevc, .is_key = !is_hevc && packet->flags & AV_PKT_FLAG_KEY};
    if (is_hevc)
        read_hevc(c, nal_reader(video, packet));
    if (video->codec_id == AV_CODEC_ID_AV1)
        read_av1(&c->own[DYNAMIC_HDR10PLUS], bits_of(packet->data, packet->size));
    if (!c->own[DYNAMIC_HDR10PLUS].is_there)
        read_side_data(&c->own[DYNAMIC_HDR10PLUS], packet);
}

/* An SEI has the message's type and size before it. */
static uint8_t *write_unit(uint8_t *to, enum NalType type, int temporal_layer, Bytes payload)
{
    BitWriter body = {0};

    if (!payload.data)
        return to;
    if (type == NAL_PREFIX_SEI) {
        bits_write(&body, 8, SEI_T35);
        for (size_t i = 0; i < payload.size / 255; i++)
            bits_write(&body, 8, 255);
        bits_write(&body, 8, payload.size % 255);
    }
    bits_append(&body, payload.data, 8 * payload.size);
    if (type == NAL_PREFIX_SEI)
        bits_write(&body, 8, STOP_BYTE);
    return nal_write(to, type, temporal_layer, &body.written);
}

/* Some encoders write metadata of their own. */
static int is_replaced(NalUnit unit, const Bytes payloads[DYNAMIC_KINDS])
{
    Carried found = {0};

    if (unit.type == NAL_PREFIX_SEI && payloads[DYNAMIC_HDR10PLUS].data)
        read_sei(&found, unit);
    return found.is_there || (unit.type == NAL_RPU && payloads[DYNAMIC_DOLBY].data);
}

Bytes payload_stored(const Payload *payload, Bytes last)
{
    if (last.data && last.size == payload->size && !memcmp(last.data, payload->data, last.size))
        return last;
    return (Bytes){memcpy(pool_allocate(payload->size), payload->data, payload->size), payload->size};
}

int carriage_add(AVPacket *packet, const AVCodecParameters *video, const Bytes payloads[DYNAMIC_KINDS])
{
    NalReader units = nal_reader(video, packet);
    AVPacket *made  = must_have(av_packet_alloc());
    int has_picture = 0;

    if (units.length_size != 4 || packet->size > INT_MAX / 2 ||
        av_new_packet(made, packet->size + 2 * MOST_WRITTEN_NAL) < 0 || av_packet_copy_props(made, packet) < 0) {
        av_packet_free(&made);
        return -1;
    }

    uint8_t *at = made->data;
    for (NalUnit unit; nal_next(&units, &unit);) {
        /* H.265 7.4.2.2: an SEI is in no lower a temporal layer than its picture. */
        if (unit.type < NAL_FIRST_OTHER && !has_picture++)
            at = write_unit(at, NAL_PREFIX_SEI, unit.temporal_layer, payloads[DYNAMIC_HDR10PLUS]);
        if (!is_replaced(unit, payloads))
            at = (uint8_t *)memcpy(at, unit.start, units.at - unit.start) + (units.at - unit.start);
    }
    at = write_unit(at, NAL_RPU, 0, payloads[DYNAMIC_DOLBY]);
    av_shrink_packet(made, (int)(at - made->data));
    av_packet_unref(packet);
    av_packet_move_ref(packet, made);
    av_packet_free(&made);
    return has_picture ? 0 : -1;
}
