/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pictures in the caller's memory. */
#ifndef HDRTV_IMAGE_H
#define HDRTV_IMAGE_H

#include "hdrtv.h"

int hdrtv__image_check(const HdrtvFormat *format, const HdrtvImage *image, HdrtvError *error);
int hdrtv__slice_check(int slice, int slices, HdrtvError *error);

/* Of images that passed the check. Those that only share a buffer, as two fields do, have no byte in common. */
int hdrtv__images_overlap(const HdrtvFormat *a_format, const HdrtvImage *a, const HdrtvFormat *b_format,
                          const HdrtvImage *b);

#endif
