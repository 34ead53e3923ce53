/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any bytes, as each kind of packet and payload. Whatever is accepted must come through writing and reading again. */
#include <libavutil/crc.h>
#include <libavutil/intreadwrite.h>

#include "bitstream/carriage.h"
#include "bitstream/hdr10plus.h"
#include "bitstream/rpu.h"
#include "metadata_fuzz.h"

static void require(int is_true)
{
    if (!is_true)
        abort();
}

static int is_same(const Payload *a, const Payload *b)
{
    return a->size == b->size && !memcmp(a->data, b->data, a->size);
}

static AVPacket *packet_of(const uint8_t *data, size_t size)
{
    AVPacket *packet = must_have(av_packet_alloc());

    require(av_new_packet(packet, (int)size) >= 0);
    if (size)
        memcpy(packet->data, data, size);
    return packet;
}

static void carry(enum DynamicKind kind, const Payload *payload)
{
    static const uint8_t slice[] = {0, 0, 0, 3, 2, 1, 0x80};
    uint8_t record[23]           = {1, [21] = 3};
    const AVCodecParameters hevc = {
        .codec_id = AV_CODEC_ID_HEVC, .extradata = record, .extradata_size = sizeof(record)};
    AVPacket *packet              = packet_of(slice, sizeof(slice));
    Bytes payloads[DYNAMIC_KINDS] = {{0}};
    PacketContents contents;

    payloads[kind] = (Bytes){(uint8_t *)payload->data, payload->size};
    require(!carriage_add(packet, &hevc, payloads));
    carriage_read(&contents, &hevc, packet);
    require(contents.has_picture && !contents.own[kind].fault && is_same(&contents.own[kind].payload, payload));
    av_packet_free(&packet);
}

static int try_rpu(const Payload *payload)
{
    Payload written, again;
    Rpu rpu;

    if (rpu_read(&rpu, payload))
        return 0;
    require(!rpu_write(&written, &rpu) && !rpu_read(&rpu, &written) && !rpu_write(&again, &rpu));
    require(is_same(&written, &again));
    carry(DYNAMIC_DOLBY, &written);
    rpu_make_profile_8_1(&rpu);
    if (!rpu_set_borders(&rpu, (Borders){1, 2, 3, 4}) && !rpu_write(&written, &rpu))
        require(!rpu_read(&rpu, &written) && rpu.profile == 8 && rpu_borders(&rpu).bottom == 4);
    return 1;
}

/* The bytes get a true checksum, or none would get past it. */
static int try_rpu_body(const uint8_t *data, size_t size)
{
    Payload payload = {size + 6, {0x19}};

    if (payload.size > MOST_PAYLOAD)
        return 0;
    memcpy(payload.data + 1, data, size);
    AV_WL32(payload.data + 1 + size, av_crc(av_crc_get_table(AV_CRC_32_IEEE), UINT32_MAX, data, size));
    payload.data[size + 5] = 0x80;
    return try_rpu(&payload);
}

static int try_hdr10plus_body(const uint8_t *data, size_t size)
{
    Payload payload = {HDR10PLUS_IDENTIFIER_SIZE + size, {HDR10PLUS_IDENTIFIER}};

    if (payload.size > MOST_PAYLOAD)
        return 0;
    memcpy(payload.data + HDR10PLUS_IDENTIFIER_SIZE, data, size);
    if (hdr10plus_check(&payload))
        return 0;
    carry(DYNAMIC_HDR10PLUS, &payload);
    return 1;
}

/* It is read in place, so that a sanitizer sees any access past its end. */
static int try_packet(const uint8_t *data, size_t size, enum AVCodecID codec, int length_size)
{
    uint8_t record[23]            = {1, [21] = (uint8_t)(length_size - 1)};
    const AVCodecParameters video = {.codec_id = codec, .extradata = record, .extradata_size = length_size ? 23 : 0};
    AVPacket *packet              = packet_of(data, size);
    PacketContents contents;
    int accepted = 0;

    carriage_read(&contents, &video, &(AVPacket){.data = (uint8_t *)data, .size = (int)size});
    for (int kind = 0; kind < DYNAMIC_KINDS; kind++) {
        if (contents.own[kind].is_there && !contents.own[kind].fault) {
            carry(kind, &contents.own[kind].payload);
            accepted++;
        }
    }
    carriage_add(packet, &video, (Bytes[]){{record, 5}, {record, 3}});
    av_packet_free(&packet);
    return accepted;
}

int try_metadata(const uint8_t *data, size_t size)
{
    int accepted =
        try_rpu_body(data, size) + try_hdr10plus_body(data, size) + try_packet(data, size, AV_CODEC_ID_AV1, 0);

    for (int length_size = 0; length_size <= 4; length_size++)
        accepted += try_packet(data, size, AV_CODEC_ID_HEVC, length_size);
    return accepted;
}

#ifdef FUZZER
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_metadata(data, size);
    return 0;
}
#endif
