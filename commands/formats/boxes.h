/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finding the boxes of an ISO media file, for the few that libavformat does not let us read or write. */
#ifndef COMMANDS_BOXES_H
#define COMMANDS_BOXES_H

#include "base/av.h"

/* The contents of a box, as offsets in the file. One that was not found is all zeros. */
typedef struct Box {
    int64_t start, end;
    uint32_t type;
} Box;

#define BOX_TYPE(name) MKTAG((name)[0], (name)[1], (name)[2], (name)[3])

/* Opens a file to be read, whatever its name. Returns NULL on failure. Close it with avio_closep(). */
AVIOContext *open_for_reading(const char *path);

/* Likewise, to overwrite some of its bytes. The second function returns 0, or -1 if any could not be written. */
AVIOContext *open_for_editing(const char *path);
int close_edited(AVIOContext **file);

Box box_whole_file(AVIOContext *file);

/* A child of this type, or of any for NULL; index counts from 0. It leaves the file at the child's contents. */
Box box_child(AVIOContext *file, Box parent, const char *type, int index);

#endif
