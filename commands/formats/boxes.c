/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "boxes.h"

AVIOContext *open_for_reading(const char *path)
{
    AVIOContext *file;

    return avio_open(&file, text("file:%s", path), AVIO_FLAG_READ) < 0 ? NULL : file;
}

AVIOContext *open_for_editing(const char *path)
{
    AVDictionary *reuse = NULL;
    AVIOContext *file;

    av_dict_set(&reuse, "truncate", "0", 0);

    const int ret = avio_open2(&file, text("file:%s", path), AVIO_FLAG_WRITE, NULL, &reuse);
    av_dict_free(&reuse);
    return ret < 0 ? NULL : file;
}

int close_edited(AVIOContext **file)
{
    avio_flush(*file);

    const int error = (*file)->error;
    return avio_closep(file) < 0 || error ? -1 : 0;
}

Box box_whole_file(AVIOContext *file)
{
    return (Box){.end = avio_size(file)};
}

Box box_child(AVIOContext *file, Box parent, const char *type, int index)
{
    for (int64_t at = parent.start; parent.end - at >= 8 && avio_seek(file, at, SEEK_SET) >= 0;) {
        uint64_t size        = avio_rb32(file);
        const uint32_t found = avio_rl32(file);

        size = size == 1 ? avio_rb64(file) : size ? size : (uint64_t)(parent.end - at);
        if (size < 8 || size > (uint64_t)(parent.end - at))
            break;
        at += (int64_t)size;
        if ((!type || found == BOX_TYPE(type)) && !index--)
            return (Box){avio_tell(file), at, found};
    }
    return (Box){0};
}
