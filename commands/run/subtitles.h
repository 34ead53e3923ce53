/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Preparing subtitles for MP4, which ffmpeg spoils if they overlap or are far apart. */
#ifndef COMMANDS_SUBTITLES_H
#define COMMANDS_SUBTITLES_H

#include "inspect/media.h"

/* Writes subtitles as an MP4 whose samples each hold all the text shown at their time. Returns why not, or NULL. */
const char *subtitles_prepare(const Media *source, const AVStream *stream, const char *path);

#endif
