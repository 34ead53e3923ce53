/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * When a stream changes size or format, the ffmpeg program builds a new graph, whose filters would overwrite the old
 * ones' files. So a filter leaves its totals here, under its file's path, and the next takes them up if its
 * timestamps run on from them.
 */
#ifndef AVFILTER_HDR_RESUME_H
#define AVFILTER_HDR_RESUME_H

#include "hdr_compat.h"

/* Times are in seconds, or NAN. A failure to allocate loses only the chance to resume. */
void ff_hdr_leave_totals(const char *path, const void *totals, size_t size, double last_time);

/* Returns whether it has filled totals. If there were some and they are dropped, it warns. */
int ff_hdr_resume_totals(void *log, const char *path, void *totals, size_t size, double first_time);

#endif
