/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* EBU R 103: counting the pixels that are outside its range once they have been through its filter. */
#ifndef HDRTV_R103_H
#define HDRTV_R103_H

#include "measure/reader.h"

/* The filter reaches this many pairs of pixels to each side. */
#define HALO 2

/* Filtered at a time: with their halo, whole chunks. Fewer would cost more in calls, and more would filter in vain. */
#define R103_COLUMNS (3 * CHUNK - 4 * HALO)

Window hdrtv__r103_window(const HdrtvFormat *format, int edition);

/* Of the frame's rows from begin up to end, in the columns from the even x on. The reader gives R'G'B'. */
int64_t hdrtv__count_outside_r103(const Reader *reader, Window window, const HdrtvImage *image, int x, int columns,
                                  int begin, int end, Block *work);

#endif
