/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The items of a HEIC or AVIF picture. */
#include <libavutil/intreadwrite.h>

#include "formats/boxes.h"
#include "photo.h"

static void read_colour(AVIOContext *file, Box property, Photo *photo)
{
    const uint32_t kind = avio_rl32(file);

    if (kind == BOX_TYPE("prof") || kind == BOX_TYPE("rICC"))
        photo->icc = photo_bytes(file, property.end - property.start - 4);
    if (kind != BOX_TYPE("nclx"))
        return;
    photo->tags.primaries = (int)avio_rb16(file);
    photo->tags.transfer  = (int)avio_rb16(file);
    photo->tags.matrix    = (int)avio_rb16(file);
    photo->tags.range     = avio_r8(file) >> 7 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
}

static void read_property(AVIOContext *file, Box property, Photo *photo)
{
    static const char *const anticlockwise[] = {NULL, "transpose=cclock", "hflip,vflip", "transpose=clock"};

    if (property.type == BOX_TYPE("irot")) {
        const int quarters = avio_r8(file) & 3;

        ADD(&photo->turns, anticlockwise[quarters]);
        photo->is_on_side ^= quarters & 1;
    } else if (property.type == BOX_TYPE("imir")) {
        ADD(&photo->turns, avio_r8(file) & 1 ? "hflip" : "vflip");
    } else if (property.type == BOX_TYPE("colr")) {
        read_colour(file, property, photo);
    }
}

/* ISO/IEC 23008-12, 9.3: each item lists its properties by their places, from 1, in the order that they act. */
static void read_properties(AVIOContext *file, Box meta, unsigned id, Photo *photo)
{
    const Box group = box_child(file, meta, "iprp", 0), properties = box_child(file, group, "ipco", 0);

    if (box_child(file, properties, "auxC", 0).end)
        photo_add_extra(photo, "auxiliary picture (a gain map, a depth map or alpha)");

    const Box lists   = box_child(file, group, "ipma", 0);
    const int version = avio_r8(file), is_wide = avio_rb24(file) & 1;
    for (unsigned items = avio_rb32(file); items && avio_tell(file) < lists.end && !avio_feof(file); items--) {
        const int is_ours = (version ? avio_rb32(file) : avio_rb16(file)) == id, count = avio_r8(file);
        int places[255];

        for (int i = 0; i < count; i++)
            places[i] = is_wide ? avio_rb16(file) & 0x7fff : avio_r8(file) & 0x7f;
        for (int i = 0; i < count && is_ours; i++)
            read_property(file, box_child(file, properties, NULL, places[i] - 1), photo);
        if (is_ours)
            return;
    }
}

static int64_t read_number(AVIOContext *file, int bytes)
{
    return bytes == 8 ? (int64_t)(avio_rb64(file) & INT64_MAX / 4) : bytes == 4 ? avio_rb32(file) : 0;
}

/* ISO/IEC 14496-12, 8.11.3. This reads an item of one extent, in the file or in the box idat. */
static Bytes item_contents(AVIOContext *file, Box meta, unsigned id)
{
    const Box inline_data = box_child(file, meta, "idat", 0), places = box_child(file, meta, "iloc", 0);
    const int version = (int)(avio_rb32(file) >> 24), sizes = (int)avio_rb16(file);

    for (unsigned items = version < 2 ? avio_rb16(file) : avio_rb32(file); items && avio_tell(file) < places.end;
         items--) {
        const int is_ours = (version < 2 ? avio_rb16(file) : avio_rb32(file)) == id;
        const int method  = version ? avio_rb16(file) & 15 : 0;

        avio_skip(file, 2);

        const int64_t base = read_number(file, sizes >> 4 & 15) + (method == 1 ? inline_data.start : 0);
        const int extents  = (int)avio_rb16(file);
        for (int i = 0; i < extents; i++) {
            read_number(file, version ? sizes & 15 : 0);

            const int64_t offset = read_number(file, sizes >> 12), length = read_number(file, sizes >> 8 & 15);
            if (is_ours && extents == 1 && avio_seek(file, base + offset, SEEK_SET) >= 0)
                return photo_bytes(file, length);
        }
    }
    return (Bytes){0};
}

/* ISO/IEC 23008-12, A.2.1: the item starts with the distance to its TIFF header. */
static void read_exif(AVIOContext *file, Box meta, unsigned id, Photo *photo)
{
    const Bytes item = item_contents(file, meta, id);

    if (item.size > 4 && AV_RB32(item.data) < item.size - 4)
        photo->exif = (Bytes){item.data + 4 + AV_RB32(item.data), item.size - 4 - AV_RB32(item.data)};
    else
        photo_add_extra(photo, "Exif tags");
}

/* ISO/IEC 14496-12, 8.11.6. Entries have a type from version 2, and a longer number from version 3. */
static void read_items(AVIOContext *file, Box meta, Photo *photo)
{
    Box items = box_child(file, meta, "iinf", 0), entry;

    items.start += avio_r8(file) ? 8 : 6;
    for (; (entry = box_child(file, items, "infe", 0)).end; items.start = entry.end) {
        const unsigned id = avio_rb32(file) >> 24 > 2 ? avio_rb32(file) : avio_rb16(file);

        avio_skip(file, 2);

        const uint32_t type = avio_rl32(file);
        if (type == BOX_TYPE("Exif"))
            read_exif(file, meta, id, photo);
        if (type == BOX_TYPE("tmap") || type == BOX_TYPE("mime"))
            photo_add_extra(photo, type == BOX_TYPE("tmap") ? "gain map" : "XMP tags");
    }
}

void heif_read(AVIOContext *file, Photo *photo)
{
    const Box whole = box_whole_file(file);
    Box meta        = box_child(file, whole, "meta", 0);

    meta.start += 4; /* its version and flags */
    if (box_child(file, whole, "moov", 0).end || !box_child(file, meta, "pitm", 0).end)
        return;
    photo->is_heif = 1;
    read_properties(file, meta, avio_rb32(file) >> 24 ? avio_rb32(file) : avio_rb16(file), photo);
    read_items(file, meta, photo);
}
