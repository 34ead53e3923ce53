/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "picture.h"

Picture picture_of_frame(const AVFrame *frame)
{
    const AVMasteringDisplayMetadata *mastering =
        frame_side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(*mastering));
    const AVContentLightMetadata *level = frame_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(*level));
    Picture picture                     = {
                            .width        = frame->width,
                            .height       = frame->height,
                            .pixel_aspect = frame->sample_aspect_ratio.num ? frame->sample_aspect_ratio : av_make_q(1, 1),
                            .rate         = {0, 1},
                            .format       = frame->format,
                            .storage      = storage_of(frame->format),
                            .colour.tags  = {frame->color_primaries, frame->color_trc, frame->colorspace, frame->color_range},
    };

    if (IS_INTERLACED(frame))
        picture.fields = IS_TOP_FIELD_FIRST(frame) ? FIELDS_TOP_FIRST : FIELDS_BOTTOM_FIRST;
    if (mastering)
        picture.colour.mastering = *mastering;
    if (level)
        picture.colour.light_level = *level;
    return picture;
}

int colour_is_hdr(const Colour *colour)
{
    return colour->tags.transfer == AVCOL_TRC_SMPTE2084 || colour->tags.transfer == AVCOL_TRC_ARIB_STD_B67;
}

double picture_shape(const Picture *picture)
{
    return picture->width * av_q2d(picture->pixel_aspect) / picture->height;
}
