/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the active picture, between any black borders. */
#include <stdio.h>

#include "audit/judges.h"
#include "colour/portable_math.h"

/* Dark shots make the borders seem thicker, and a slate or a logo may fill the frame. This share may be such. */
#define FILLING_SHARE 0.1

/* A line or two is a codec's padding, or an analogue source's blanking. */
#define THINNEST_BORDER 3

static const Rule letterbox = {
    HDRTV_CHECK_LETTERBOX,
    HDRTV_NOTE,
    .title   = "It has black borders",
    .seen    = "{text}",
    .meaning = "The picture has another shape than the frame. The borders count toward the measured MaxFALL.",
};

void hdrtv__judge_letterbox(LetterboxJudge *j, const Evidence *e)
{
    const HdrtvImage *image = e->picture->image;
    const Probed *p         = e->probed;
    const double light      = hdrtv_mean_light(&e->measurement);

    if (!j->width) {
        j->width  = image->width;
        j->height = image->height;
    }
    if (!e->is_probed || p->is_blank || image->width != j->width || image->height != j->height)
        return;
    j->voters++;
    for (int side = 0; side < SIDES; side++)
        j->votes[side][hdrtv__clamp_int(p->borders[side], 0, THICKEST_BORDER - 1)]++;
    if (p->has_flat_edges && light >= j->example_light) {
        j->example_light = light;
        j->example       = e->picture->frame;
    }
}

static int border_of(const LetterboxJudge *j, enum Side side)
{
    int size = 0;

    for (uint32_t sum = j->votes[side][0]; size < THICKEST_BORDER - 1 && sum <= FILLING_SHARE * j->voters;)
        sum += j->votes[side][++size];
    return j->voters && size >= THINNEST_BORDER ? size : 0;
}

HdrtvBorders hdrtv__finish_letterbox(const LetterboxJudge *j, Findings *findings)
{
    const HdrtvBorders b = {j->width,
                            j->height,
                            border_of(j, SIDE_LEFT),
                            border_of(j, SIDE_RIGHT),
                            border_of(j, SIDE_TOP),
                            border_of(j, SIDE_BOTTOM)};
    const int width = b.width - b.left - b.right, height = b.height - b.top - b.bottom;
    char text[200];

    if (width <= 0 || height <= 0 || (width == b.width && height == b.height))
        return (HdrtvBorders){b.width, .height = b.height};
    snprintf(text, sizeof(text),
             "The active picture is %dx%d in a frame of %dx%d. It starts at column %d and row %d, from 0.", width,
             height, b.width, b.height, b.left, b.top);
    hdrtv__record(findings, hdrtv__of_programme(&letterbox, j->example, 0, 0), text);
    return b;
}
