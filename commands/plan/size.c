/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the video's size. */
#include "video.h"

/* FFmpeg's scaler may change the range, does not know every matrix, and mixes fields. */
static int may_scale_first(const VideoPlanner *v)
{
    const ColourTags tags = v->picture.colour.tags;
    const Target *target  = &v->video->target;

    return !v->video->result.fields && !v->decisions->is_dolby_5 && tags.range == AVCOL_RANGE_MPEG &&
           is_among(av_color_space_name(tags.matrix), "bt709,bt470bg,smpte170m,bt2020nc") && !target->has_in_range &&
           !target->has_in_chroma_loc && !v->source->scan.variation.changes_shape;
}

int nearest_multiple(double value, int step)
{
    return step * FFMAX((int)lrint(value / step), 1);
}

static void choose_size(VideoPlanner *v)
{
    Picture *result      = &v->video->result;
    const int is_picture = v->video->profile.traits & PROFILE_PICTURE, limit = v->request->choices.size;

    /* Viewers of pictures take their pixels to be square. */
    if (is_picture) {
        result->width        = nearest_multiple(result->width * av_q2d(result->pixel_aspect), 1);
        result->pixel_aspect = av_make_q(1, 1);
    }
    if (!limit || FFMIN(result->width, result->height) <= limit)
        return;

    /* Each field of 4:2:0 needs an even height of its own. */
    const int step = is_picture ? 1 : 2, row_step = result->fields ? 4 : step;
    const int is_wide = result->height <= result->width, shorter_step = is_wide ? row_step : step;
    const int shorter = FFMAX(limit / shorter_step, 1) * shorter_step;
    const int longer =
        nearest_multiple((double)FFMAX(result->width, result->height) * shorter / FFMIN(result->width, result->height),
                         is_wide ? step : row_step);
    result->width  = is_wide ? longer : shorter;
    result->height = is_wide ? shorter : longer;
}

void plan_scale(VideoPlanner *v, const char *size, int may_come_first)
{
    const Picture *result = &v->video->result;
    const ColourTags tags = result->colour.tags;
    const int is_first    = may_come_first && may_scale_first(v);
    const int is_full     = tags.range == AVCOL_RANGE_JPEG && tags.matrix != AVCOL_SPC_RGB;

    v->is_scaled_after |= !is_first;
    ADD(is_first ? &v->video->before : &v->video->after,
        text("scale=%s%s%s", size, result->fields ? ":interl=1" : "", !is_first && is_full ? ":out_range=pc" : ""),
        text("setsar=%d/%d:65535", result->pixel_aspect.num, result->pixel_aspect.den));
}

void plan_size(VideoPlanner *v)
{
    const Picture *result = &v->video->result;
    const int must_fit    = v->source->scan.variation.changes_shape;

    choose_size(v);
    if (result->width == v->picture.width && result->height == v->picture.height && !must_fit)
        return;

    const int width = result->width, height = result->height;
    const AVRational aspect = result->pixel_aspect;
    /* The filters are started again at each change of size, and then these are worked out for the new shape. */
    const char *size = must_fit ? text("'min(%d,2*round(%d*dar*%d/%d/2))':'min(%d,2*round(%d/dar*%d/%d/2))'", width,
                                       height, aspect.den, aspect.num, height, width, aspect.num, aspect.den)
                                : text("%d:%d", width, height);
    plan_scale(v, size, 1);
    if (must_fit) {
        ADD(&v->video->after, text("pad=%d:%d:-1:-1", FFALIGN(width, 2), FFALIGN(height, 2)),
            text("crop=%d:%d:0:0:exact=1", width, height));
        plan_lose(v->plan, v->stream, ABOUT(TOPIC_CHANGE), NULL,
                  text("the video changes its shape, so its later parts are fitted within %dx%d, with black bars",
                       width, height));
    }
}
