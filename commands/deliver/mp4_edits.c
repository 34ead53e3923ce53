/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <libavutil/intreadwrite.h>

#include "edits.h"
#include "formats/boxes.h"

#define BOX_HEADER 8

static int overwrite(const char *path, int64_t offset, const uint8_t *bytes, int size)
{
    AVIOContext *file = open_for_editing(path);

    if (!file)
        return -1;
    avio_seek(file, offset, SEEK_SET);
    avio_write(file, bytes, size);
    return close_edited(&file);
}

/* The header of the first track of subtitles. A track of chapters, which is text too, comes after any of those. */
static Box subtitles_header(AVIOContext *file)
{
    const Box movie = box_child(file, box_whole_file(file), "moov", 0);
    Box track;

    for (int i = 0; (track = box_child(file, movie, "trak", i)).end; i++) {
        if (!box_child(file, box_child(file, track, "mdia", 0), "hdlr", 0).end)
            continue;
        avio_skip(file, 8);

        const uint32_t handler = avio_rl32(file);
        if (handler == BOX_TYPE("sbtl") || handler == BOX_TYPE("text") || handler == BOX_TYPE("subp") ||
            handler == BOX_TYPE("subt"))
            return box_child(file, track, "tkhd", 0);
    }
    return (Box){0};
}

int mp4_disable_subtitles(const char *path)
{
    AVIOContext *file = open_for_reading(path);

    if (!file)
        return -1;

    const Box header    = subtitles_header(file);
    const uint8_t flags = avio_rb32(file) & 0xfe;
    avio_closep(&file);
    return header.end ? overwrite(path, header.start + 3, &flags, 1) : 0;
}

/*
 * QuickTime's box meta is a child of moov, and has no version and flags. The handler's name takes up those four bytes,
 * so that nothing after udta moves.
 */
int mp4_move_phone_tags(const char *path)
{
    AVIOContext *file = open_for_reading(path);

    if (!file)
        return -1;

    const Box user_data = box_child(file, box_child(file, box_whole_file(file), "moov", 0), "udta", 0);
    const Box meta = box_child(file, user_data, "meta", 0), inside = {meta.start + 4, meta.end, 0};
    const Box handler = box_child(file, inside, "hdlr", 0), keys = box_child(file, inside, "keys", 0);
    const int64_t size = user_data.end - user_data.start;
    const int is_ours  = keys.end && meta.start == user_data.start + BOX_HEADER &&
                        handler.start == inside.start + BOX_HEADER && size < INT_MAX / 2;
    uint8_t *old = pool_allocate(is_ours ? size : 0), *moved = pool_allocate(is_ours ? size + BOX_HEADER : 0);
    const int is_read =
        is_ours && avio_seek(file, user_data.start, SEEK_SET) >= 0 && avio_read(file, old, (int)size) == size;
    avio_closep(&file);
    if (!is_read)
        return 0;

    const int64_t handler_size = handler.end - inside.start, meta_size = meta.end - user_data.start;
    const int64_t after_handler = handler.end - user_data.start;
    memcpy(moved, old, BOX_HEADER);
    memcpy(moved + BOX_HEADER, old + BOX_HEADER + 4, handler_size);
    AV_WB32(moved + BOX_HEADER, handler_size + 4);
    memcpy(moved + after_handler, old + after_handler, meta_size - after_handler);
    AV_WB32(moved + meta_size, BOX_HEADER + size - meta_size);
    AV_WL32(moved + meta_size + 4, BOX_TYPE("udta"));
    memcpy(moved + meta_size + BOX_HEADER, old + meta_size, size - meta_size);
    return overwrite(path, user_data.start - BOX_HEADER, moved, (int)size + BOX_HEADER);
}

int mp4_add_note(const char *path, const char *note)
{
    AVIOContext *file = open_for_reading(path);
    const int size    = BOX_HEADER + (int)strlen(note);
    uint8_t *box      = pool_allocate(size + 1);

    if (!file)
        return -1;

    /* A fragmented file's index must stay at its very end. */
    const Box whole         = box_whole_file(file);
    const int is_fragmented = box_child(file, whole, "moof", 0).end != 0;
    avio_closep(&file);
    AV_WB32(box, size);
    snprintf((char *)box + 4, size - 3, "free%s", note);
    return is_fragmented ? 0 : overwrite(path, whole.end, box, size);
}
