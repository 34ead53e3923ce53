/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/system.h"
#include "edits.h"
#include "formats/boxes.h"
#include "inspect/media.h"

/* SMPTE ST 2019-1: in a frame's header, byte 4 is its version, and two bits of byte 0x2c are its colour volume. */
#define VERSION_BYTE    4
#define DNXHR_VERSION   3
#define COLOUR_BYTE     0x2c
#define BT2020_NCL_BITS 0x02
#define HEADER_BYTES    (COLOUR_BYTE + 1)

/* In bytes. A packet's position may be that of the container's own header for it, which is shorter than this. */
#define LONGEST_WRAPPER 64

/* Where the packet's bytes are in the file, or -1. */
static int64_t offset_of(AVIOContext *file, const AVPacket *packet)
{
    uint8_t nearby[LONGEST_WRAPPER + HEADER_BYTES];

    if (packet->pos < 0 || avio_seek(file, packet->pos, SEEK_SET) < 0 ||
        avio_read(file, nearby, sizeof(nearby)) != sizeof(nearby))
        return -1;
    for (int at = 0; at <= LONGEST_WRAPPER; at++)
        if (!memcmp(nearby + at, packet->data, HEADER_BYTES))
            return packet->pos + at;
    return -1;
}

int dnxhr_label_bt2020(const char *path)
{
    AVFormatContext *file = media_reopen(&(Media){.path = path, .url = url_of_path(path)});
    AVIOContext *bytes = open_for_reading(path), *edited = open_for_editing(path);
    AVPacket *packet = must_have(av_packet_alloc());

    for (; file && bytes && edited && !system_is_stopping() && av_read_frame(file, packet) >= 0;
         av_packet_unref(packet)) {
        if (packet->stream_index || packet->size < HEADER_BYTES || packet->data[VERSION_BYTE] != DNXHR_VERSION)
            continue;

        const int64_t offset = offset_of(bytes, packet);
        if (offset >= 0 && avio_seek(edited, offset + COLOUR_BYTE, SEEK_SET) >= 0)
            avio_w8(edited, packet->data[COLOUR_BYTE] | BT2020_NCL_BITS);
    }
    av_packet_free(&packet);
    avio_closep(&bytes);
    avformat_close_input(&file);
    return edited ? close_edited(&edited) : -1;
}
