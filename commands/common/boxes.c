/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "boxes.h"

#include "av.h"

/* The contents of a box, as offsets. One that was not found is empty. */
typedef struct Box {
    int64_t start, end;
    uint32_t type;
} Box;

#define TYPE(name) MKTAG((name)[0], (name)[1], (name)[2], (name)[3])

/* Of this type, or of any for NULL; index counts from 0. It leaves the file at the contents. */
static Box child(AVIOContext *file, Box parent, const char *type, int index)
{
    for (int64_t at = parent.start; parent.end - at >= 8 && avio_seek(file, at, SEEK_SET) >= 0;) {
        uint64_t size        = avio_rb32(file);
        const uint32_t found = avio_rl32(file);

        size = size == 1 ? avio_rb64(file) : size ? size : (uint64_t)(parent.end - at);
        if (size < 8 || size > (uint64_t)(parent.end - at))
            break;
        at += (int64_t)size;
        if ((!type || found == TYPE(type)) && !index--)
            return (Box){avio_tell(file), at, found};
    }
    return (Box){0};
}

static void read_property(AVIOContext *file, Box property, HeifItem *item)
{
    static const char *const anticlockwise[] = {NULL, "transpose=cclock", "hflip,vflip", "transpose=clock"};

    if (property.type == TYPE("irot")) {
        const int quarters = avio_r8(file) & 3;

        ADD(&item->turns, anticlockwise[quarters]);
        item->is_on_side ^= quarters & 1;
    } else if (property.type == TYPE("imir")) {
        ADD(&item->turns, avio_r8(file) & 1 ? "hflip" : "vflip");
    } else if (property.type == TYPE("colr") && avio_rl32(file) == TYPE("nclx")) {
        item->has_colour    = 1;
        item->primaries     = avio_rb16(file);
        item->transfer      = avio_rb16(file);
        item->matrix        = avio_rb16(file);
        item->is_full_range = avio_r8(file) >> 7;
    }
}

/* ISO/IEC 23008-12, 9.3: each item lists its properties by their places, from 1, in the order that they act. */
static void read_properties(AVIOContext *file, Box meta, unsigned id, HeifItem *item)
{
    const Box group = child(file, meta, "iprp", 0), properties = child(file, group, "ipco", 0);
    const Box lists   = child(file, group, "ipma", 0);
    const int version = avio_r8(file), is_wide = avio_rb24(file) & 1;

    for (unsigned items = avio_rb32(file); items && avio_tell(file) < lists.end && !avio_feof(file); items--) {
        const int is_ours = (version ? avio_rb32(file) : avio_rb16(file)) == id, count = avio_r8(file);
        int places[255];

        for (int i = 0; i < count; i++)
            places[i] = is_wide ? avio_rb16(file) & 0x7fff : avio_r8(file) & 0x7f;
        for (int i = 0; i < count && is_ours; i++)
            read_property(file, child(file, properties, NULL, places[i] - 1), item);
        if (is_ours)
            return;
    }
}

/* ISO/IEC 14496-12, 8.11.6. Entries have a type from version 2, and a longer number from version 3. */
static int lists_exif(AVIOContext *file, Box meta)
{
    Box items = child(file, meta, "iinf", 0), entry;

    for (items.start += avio_r8(file) ? 8 : 6; (entry = child(file, items, "infe", 0)).end; items.start = entry.end) {
        avio_skip(file, avio_r8(file) > 2 ? 9 : 7);
        if (avio_rl32(file) == TYPE("Exif"))
            return 1;
    }
    return 0;
}

HeifItem heif_primary_item(const char *path)
{
    HeifItem item = {0};
    AVIOContext *file;

    if (avio_open(&file, text("file:%s", path), AVIO_FLAG_READ) < 0)
        return item;

    const Box whole = {.end = avio_size(file)};
    Box meta        = child(file, whole, "meta", 0);
    meta.start += 4; /* its version and flags */
    if (!child(file, whole, "moov", 0).end && child(file, meta, "pitm", 0).end) {
        item.is_present = 1;
        read_properties(file, meta, avio_rb32(file) >> 24 ? avio_rb32(file) : avio_rb16(file), &item);
        item.has_exif = lists_exif(file, meta);
    }
    avio_closep(&file);
    return item;
}

/* The header of the first track of subtitles. A track of chapters, which is text too, comes after any of those. */
static Box subtitles_header(AVIOContext *file)
{
    const Box movie = child(file, (Box){.end = avio_size(file)}, "moov", 0);
    Box track;

    for (int i = 0; (track = child(file, movie, "trak", i)).end; i++) {
        if (!child(file, child(file, track, "mdia", 0), "hdlr", 0).end)
            continue;
        avio_skip(file, 8);

        const uint32_t handler = avio_rl32(file);
        if (handler == TYPE("sbtl") || handler == TYPE("text") || handler == TYPE("subp") || handler == TYPE("subt"))
            return child(file, track, "tkhd", 0);
    }
    return (Box){0};
}

int mp4_disable_subtitles(const char *path)
{
    const char *url     = text("file:%s", path);
    AVDictionary *reuse = NULL;
    AVIOContext *file;

    if (avio_open(&file, url, AVIO_FLAG_READ) < 0)
        return -1;

    const Box header = subtitles_header(file);
    const int flags  = (int)(avio_rb32(file) & 0xff);
    avio_closep(&file);
    if (!header.end)
        return 0;

    av_dict_set(&reuse, "truncate", "0", 0);
    const int ret = avio_open2(&file, url, AVIO_FLAG_WRITE, NULL, &reuse);
    av_dict_free(&reuse);
    if (ret < 0)
        return -1;
    avio_seek(file, header.start + 3, SEEK_SET);
    avio_w8(file, flags & ~1);
    return avio_closep(&file) < 0 ? -1 : 0;
}
