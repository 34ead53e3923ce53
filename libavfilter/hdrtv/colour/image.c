/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/image.h"

#include "colour/error.h"
#include "colour/format.h"

#define MAX_SIZE (1 << 24)

/* A plane's bytes, from its lowest row up. */
typedef struct Extent {
    uintptr_t start, step, row_bytes, rows;
} Extent;

static int plane_count(const HdrtvFormat *format)
{
    return format->layout == HDRTV_PLANAR ? 3 + !!format->has_alpha : 1 + (format->layout == HDRTV_SEMI_PLANAR);
}

static Extent extent_of(const HdrtvFormat *format, const HdrtvImage *image, int plane)
{
    const int halved       = format->subsampling != HDRTV_444 && (plane == 1 || plane == 2);
    const ptrdiff_t stride = image->stride[plane];
    Extent e               = {
                      .start     = (uintptr_t)image->data[plane],
                      .step      = stride < 0 ? -(uintptr_t)stride : (uintptr_t)stride,
                      .row_bytes = (uintptr_t)((image->width + halved) >> halved) * hdrtv__samples_in_plane(format, plane) *
                                   hdrtv__sample_bytes(format),
                      .rows = halved && format->subsampling == HDRTV_420 ? (image->height + 1) / 2 : image->height,
    };

    if (stride < 0)
        e.start -= e.step * (e.rows - 1);
    if (e.rows == 1)
        e.step = e.row_bytes;
    return e;
}

int hdrtv__image_check(const HdrtvFormat *format, const HdrtvImage *image, HdrtvError *error)
{
    if (!image)
        return HT_NULL(error, "image");

    const Bounded size[] = {{"width", image->width, 1, MAX_SIZE}, {"height", image->height, 1, MAX_SIZE}};
    const int planes = plane_count(format), bytes = hdrtv__sample_bytes(format);

    if (hdrtv__check_bounds(size, HT_COUNT(size), error) < 0)
        return HDRTV_INVALID;

    for (int plane = 0; plane < planes; plane++) {
        const Extent e = extent_of(format, image, plane);

        if (!image->data[plane])
            return HT_INVALID(error, "Plane %d is NULL, but the format has %d planes", plane, planes);
        if (e.step < e.row_bytes)
            return HT_INVALID(error, "Plane %d has a stride of %td bytes, but a row takes %zu", plane,
                              image->stride[plane], (size_t)e.row_bytes);
        if ((uintptr_t)image->data[plane] % bytes || image->stride[plane] % bytes)
            return HT_INVALID(error, "Plane %d and its stride must be aligned to %d bytes", plane, bytes);
    }
    return HDRTV_OK;
}

int hdrtv__slice_check(int slice, int slices, HdrtvError *error)
{
    if (slice < 0 || slice >= slices)
        return HT_INVALID(error, "There is no slice %d of %d: slices count from 0", slice, slices);
    return HDRTV_OK;
}

static uintptr_t end_of(Extent e)
{
    return e.start + e.step * (e.rows - 1) + e.row_bytes;
}

static int extents_overlap(Extent a, Extent b)
{
    if (end_of(a) <= b.start || end_of(b) <= a.start)
        return 0;
    while (a.rows && b.rows) {
        Extent *lower = a.start < b.start ? &a : &b;

        if (a.start < b.start + b.row_bytes && b.start < a.start + a.row_bytes)
            return 1;
        lower->start += lower->step;
        lower->rows--;
    }
    return 0;
}

int hdrtv__images_overlap(const HdrtvFormat *a_format, const HdrtvImage *a, const HdrtvFormat *b_format,
                          const HdrtvImage *b)
{
    for (int i = 0; i < plane_count(a_format); i++)
        for (int j = 0; j < plane_count(b_format); j++)
            if (extents_overlap(extent_of(a_format, a, i), extent_of(b_format, b, j)))
                return 1;
    return 0;
}
