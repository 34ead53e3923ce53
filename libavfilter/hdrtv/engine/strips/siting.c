/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Between different grids, chroma is interpolated linearly and averaged over two pixels' width. Where source and
 * target share a grid, the two filters are a pair whose product is the identity, so generations do not blur.
 */
#include "engine/strips/siting.h"

#include <math.h>

#include "colour/portable_math.h"

/* As a position: the axis is not subsampled. */
#define FULL (-1.0)

static void add_tap(Taps *taps, int offset, double weight)
{
    if (weight != 0) {
        taps->offset[taps->count]   = offset;
        taps->weight[taps->count++] = (float)weight;
    }
}

static double triangle(double distance)
{
    return hdrtv__max(1 - fabs(distance), 0);
}

/* Positions are those of chroma sample 0, in pixels. */
static Axis axis(double source, double target)
{
    const int shared = source == target, between_pixels = source != floor(source);
    Axis a = {0};

    for (int pixel = -1; pixel <= 2; pixel++) {
        const double at = (pixel - source) / 2;

        for (int j = -1; j <= 1 && source != FULL; j++) {
            /* The sample's own value plus its central slope: the slope cancels in the average. */
            const double sloped    = j ? j * at / 2 : 1;
            a.up[pixel + 1][j + 1] = (float)(shared && between_pixels ? sloped : triangle(at - j));
        }
        if (target != FULL)
            add_tap(&a.down, pixel,
                    shared ? triangle(pixel - target) : hdrtv__clamp(1.5 - fabs(pixel - target), 0, 1) / 2);
    }
    return a;
}

double hdrtv__chroma_column(const HdrtvFormat *f)
{
    const int centred =
        f->siting == HDRTV_SITING_CENTER || f->siting == HDRTV_SITING_TOP || f->siting == HDRTV_SITING_BOTTOM;

    return f->subsampling == HDRTV_444 ? FULL : centred ? 0.5 : 0;
}

double hdrtv__chroma_row(const HdrtvFormat *f, Scan scan)
{
    const double in_frame = f->siting >= HDRTV_SITING_BOTTOM_LEFT ? 1 : f->siting >= HDRTV_SITING_TOP_LEFT ? 0 : 0.5;

    if (f->subsampling != HDRTV_420)
        return FULL;
    /* Chroma rows keep their places in the frame, and belong to the fields in turn. */
    return scan == PROGRESSIVE ? in_frame : (in_frame + (scan == BOTTOM_FIELD)) / 2;
}

void hdrtv__resampling_init(Resampling *resampling, const HdrtvFormat *source, const HdrtvFormat *target)
{
    resampling->across = axis(hdrtv__chroma_column(source), hdrtv__chroma_column(target));
    for (Scan scan = PROGRESSIVE; scan < SCANS; scan++)
        resampling->down[scan] = axis(hdrtv__chroma_row(source, scan), hdrtv__chroma_row(target, scan));
}

int hdrtv__same_chroma_grid(const HdrtvFormat *a, const HdrtvFormat *b)
{
    return hdrtv__chroma_column(a) == hdrtv__chroma_column(b) &&
           hdrtv__chroma_row(a, PROGRESSIVE) == hdrtv__chroma_row(b, PROGRESSIVE);
}
