/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "photo.h"

#include <libavutil/intreadwrite.h>

#include "formats/boxes.h"

/* In bytes. A length beyond it is damage. */
#define LARGEST_METADATA (4 << 20)

Bytes photo_bytes(AVIOContext *file, int64_t size)
{
    uint8_t *data = size > 0 && size <= LARGEST_METADATA ? pool_allocate(size) : NULL;

    return data && avio_read(file, data, (int)size) == size ? (Bytes){data, size} : (Bytes){0};
}

void photo_add_extra(Photo *photo, const char *name)
{
    if (!words_have(photo->extras, name))
        ADD(&photo->extras, name);
}

static int starts_with(Bytes bytes, const char *prefix)
{
    return bytes.data && bytes.size >= strlen(prefix) && !memcmp(bytes.data, prefix, strlen(prefix));
}

static Bytes without_exif_prefix(Bytes bytes)
{
    return starts_with(bytes, "Exif") && bytes.size > 6 ? (Bytes){bytes.data + 6, bytes.size - 6} : bytes;
}

/* T.81 B.2.4.6: each application segment starts with a name, and they come before the picture. */
static void read_jpeg(AVIOContext *file, Photo *photo)
{
    static const char *const extras[][2] = {
        {"http://ns.adobe.com/x", "XMP tags"},
        {"Photoshop 3.0", "IPTC tags"},
        {"MPF", "second picture (a gain map, a depth map or a preview)"},
    };
    const int start_of_scan = 0xda;

    avio_seek(file, 2, SEEK_SET);
    while (avio_r8(file) == 0xff && avio_r8(file) != start_of_scan) {
        const Bytes segment = photo_bytes(file, (int)avio_rb16(file) - 2);

        if (starts_with(segment, "Exif") && !photo->exif.data)
            photo->exif = without_exif_prefix(segment);
        for (size_t i = 0; i < FF_ARRAY_ELEMS(extras); i++)
            if (starts_with(segment, extras[i][0]))
                photo_add_extra(photo, extras[i][1]);
    }
}

/* Both are lists of chunks. PNG has the length first and a checksum last; WebP pads each to an even length. */
static void read_chunks(AVIOContext *file, Photo *photo, int is_png)
{
    for (int64_t at = is_png ? 8 : 12; at + 8 <= avio_size(file) && avio_seek(file, at, SEEK_SET) >= 0;) {
        const uint32_t first = avio_rl32(file), second = avio_rl32(file);
        const uint32_t type = is_png ? second : first, size = is_png ? av_bswap32(first) : second;

        if (!type)
            break;
        if (type == BOX_TYPE("eXIf") || type == BOX_TYPE("EXIF"))
            photo->exif = without_exif_prefix(photo_bytes(file, size));
        if (type == BOX_TYPE("XMP ") ||
            (type == BOX_TYPE("iTXt") && starts_with(photo_bytes(file, size), "XML:com.adobe.xmp")))
            photo_add_extra(photo, "XMP tags");
        at += 8 + (int64_t)size + (is_png ? 4 : size & 1);
    }
}

Photo photo_read(const char *path)
{
    Photo photo       = {.tags = NO_COLOUR_TAGS};
    AVIOContext *file = open_for_reading(path);

    if (!file)
        return photo;

    const Bytes head = photo_bytes(file, 12);
    if (starts_with(head, "\xff\xd8\xff"))
        read_jpeg(file, &photo);
    else if (starts_with(head, "\x89PNG") || (starts_with(head, "RIFF") && !memcmp(head.data + 8, "WEBP", 4)))
        read_chunks(file, &photo, head.data[0] != 'R');
    else
        heif_read(file, &photo);
    avio_closep(&file);
    return photo;
}

/* ICC.1, 7.3 and 10.31: a table of tags follows the header, and a colorant is three fixed-point numbers. */
static int has_colorant(Bytes profile, const char *name, const double xyz[3])
{
    for (size_t i = 0, at = 132; at + 12 <= profile.size && i < AV_RB32(profile.data + 128); i++, at += 12) {
        const size_t offset = AV_RB32(profile.data + at + 4);
        int is_near         = !memcmp(profile.data + at, name, 4) && offset <= profile.size - 20;

        for (int k = 0; k < 3 && is_near; k++)
            is_near = fabs((int32_t)AV_RB32(profile.data + offset + 8 + 4 * k) / 65536.0 - xyz[k]) < 0.005;
        if (is_near)
            return 1;
    }
    return 0;
}

int icc_primaries(Bytes profile)
{
    /* Red and green, adapted to D50 as profiles state them. White then fixes blue. */
    static const struct {
        int primaries;
        double red[3], green[3];
    } known[] = {
        {AVCOL_PRI_BT709, {0.4361, 0.2225, 0.0139}, {0.3851, 0.7169, 0.0971}},
        {AVCOL_PRI_SMPTE432, {0.5151, 0.2412, -0.0011}, {0.2920, 0.6922, 0.0419}},
        {AVCOL_PRI_BT2020, {0.6735, 0.2790, -0.0019}, {0.1657, 0.6753, 0.0300}},
    };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(known); i++)
        if (has_colorant(profile, "rXYZ", known[i].red) && has_colorant(profile, "gXYZ", known[i].green))
            return known[i].primaries;
    return AVCOL_PRI_UNSPECIFIED;
}
