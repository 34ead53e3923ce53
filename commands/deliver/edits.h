/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Small changes to a file that ffmpeg has written, for what it cannot write itself. */
#ifndef COMMANDS_EDITS_H
#define COMMANDS_EDITS_H

#include "base/paths.h"

/* All of these return 0, or -1 if the file cannot be written. */

/* Clears the flag that makes players show the first subtitles. */
int mp4_disable_subtitles(const char *path);

/* Moves a phone's tags from the box udta, where FFmpeg puts them, to where phones put them. */
int mp4_move_phone_tags(const char *path);

/* Adds a box that readers pass over, with this text in it. */
int mp4_add_note(const char *path, const char *note);

/* FFmpeg's encoder labels every frame of DNxHR as BT.709, and its decoder believes that rather than the container. */
int dnxhr_label_bt2020(const char *path);

/* The picture has been turned upright and has this size, so the tags are corrected for that. */
int jpeg_add_exif(const char *path, Bytes exif, int width, int height);
int jpeg_add_note(const char *path, const char *note);

#endif
