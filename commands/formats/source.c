/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "source.h"

#include <libavutil/intreadwrite.h>

#include "boxes.h"

#define LIVE_PROTOCOLS "udp,udplite,rtp,srtp,srt,rist,tcp,tls,sctp,unix,zmq,rtsp,rtsps,rtmp,rtmps"

/* In bytes: its header, 255 lengths, and as many segments of 255. */
#define LONGEST_OGG_PAGE (27 + 255 + 255 * 255)

/* RFC 3533, section 6: a whole file ends with a page that has the flag for the end of a stream. */
static int ogg_lacks_its_end(AVIOContext *file)
{
    uint8_t *tail = pool_allocate(LONGEST_OGG_PAGE);

    avio_seek(file, FFMAX(avio_size(file) - LONGEST_OGG_PAGE, 0), SEEK_SET);

    const int size = avio_read(file, tail, LONGEST_OGG_PAGE);
    for (int at = size - 27; at >= 0; at--) {
        int end = at + 27 + tail[at + 26];

        if (memcmp(tail + at, "OggS", 4) != 0 || end > size)
            continue;
        for (int i = 0; i < tail[at + 26]; i++)
            end += tail[at + 27 + i];
        return end > size || !(tail[at + 5] & 4);
    }
    return 1;
}

/* The ASF specification, 3.2: the File Properties Object has the file's size, unless the file is a broadcast. */
static int asf_lacks_its_end(AVIOContext *file)
{
    const uint32_t file_properties = 0x8cabdca1; /* the start of its GUID */
    uint8_t object[92];

    for (int64_t at = 30, i = 0; i < 64 && avio_seek(file, at, SEEK_SET) >= 0; i++) {
        if (avio_read(file, object, sizeof(object)) != sizeof(object))
            break;
        if (AV_RL32(object) == file_properties)
            return !(object[88] & 1) && AV_RL64(object + 40) > (uint64_t)avio_size(file);
        at += AV_RL32(object + 16);
    }
    return 0;
}

typedef struct SourceKind {
    const char *demuxers;
    unsigned traits;
    int (*lacks_its_end)(AVIOContext *file);
} SourceKind;

static const SourceKind kinds[] = {
    {"mpeg,mpegts", .traits = SOURCE_RECORDING},    {"mov", .traits = SOURCE_SIGNALS_END | SOURCE_INDEXED},
    {"matroska", .traits = SOURCE_SIGNALS_END},     {"mxf", .traits = SOURCE_FIXED_RATE},
    {"image2", .traits = SOURCE_SEQUENCE},          {"ogg", SOURCE_SIGNALS_END, ogg_lacks_its_end},
    {"asf", SOURCE_SIGNALS_END, asf_lacks_its_end},
};

static SourceKind kind_of(const AVFormatContext *file)
{
    for (size_t i = 0; file->iformat && i < FF_ARRAY_ELEMS(kinds); i++)
        if (av_match_list(file->iformat->name, kinds[i].demuxers, ',') > 0)
            return kinds[i];
    return (SourceKind){0};
}

int source_has(const AVFormatContext *file, unsigned trait)
{
    return !!(kind_of(file).traits & trait);
}

int source_lacks_its_end(const AVFormatContext *file, const char *path)
{
    const SourceKind kind = kind_of(file);
    AVIOContext *bytes    = kind.lacks_its_end ? open_for_reading(path) : NULL;
    const int lacks       = bytes && kind.lacks_its_end(bytes);

    avio_closep(&bytes);
    return lacks;
}

/* FFmpeg 5.1 does not recognise an IMF playlist by itself. */
const char *source_demuxer(const char *path)
{
    AVIOContext *file = open_for_reading(path);
    char head[1024]   = "";

    if (file)
        avio_read(file, (uint8_t *)head, sizeof(head) - 1);
    avio_closep(&file);
    return strstr(head, "CompositionPlaylist") && av_find_input_format("imf") ? "imf" : NULL;
}

int source_is_live(const char *url)
{
    return strchr(url, ':') && av_match_name(text("%.*s", (int)strcspn(url, ":"), url), LIVE_PROTOCOLS);
}
