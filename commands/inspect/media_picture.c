/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A file's main video as it is shown, from its first frame and its container together. */
#include <libavutil/display.h>
#include <libavutil/intreadwrite.h>

#include "bitstream/rpu.h"
#include "media.h"

static void lend(AVFrame *frame, enum AVFrameSideDataType type, const AVStream *stream,
                 enum AVPacketSideDataType box_type, size_t size)
{
    const void *box = stream_side_data(stream, box_type, size);

    if (box && !av_frame_get_side_data(frame, type))
        memcpy(((AVFrameSideData *)must_have(av_frame_new_side_data(frame, type, size)))->data, box, size);
}

/* An encrypted output has no frame that can be decoded, so its container's word is taken. */
static AVFrame *frame_from_header(const AVCodecParameters *video)
{
    AVFrame *frame = must_have(av_frame_alloc());

    frame->width           = video->width;
    frame->height          = video->height;
    frame->format          = video->format;
    frame->color_primaries = video->color_primaries;
    frame->color_trc       = video->color_trc;
    frame->colorspace      = video->color_space;
    frame->color_range     = video->color_range;
    return frame;
}

void media_lend_metadata(const Media *media, AVFrame *frame)
{
    lend(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, media->video, AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
         sizeof(AVMasteringDisplayMetadata));
    lend(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, media->video, AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
         sizeof(AVContentLightMetadata));
}

AVFrame *media_frame_with_metadata(const Media *media)
{
    AVFrame *frame = media->frame ? must_have(av_frame_clone(media->frame)) : frame_from_header(media->video->codecpar);

    media_lend_metadata(media, frame);
    return frame;
}

Bytes media_icc_profile(const Media *media)
{
    const AVFrameSideData *own = media->frame ? av_frame_get_side_data(media->frame, AV_FRAME_DATA_ICC_PROFILE) : NULL;

    return own ? (Bytes){own->data, own->size} : media->photo.icc;
}

static int is_opaque(const AVFrame *frame)
{
    const AVPixFmtDescriptor *about = av_pix_fmt_desc_get(frame->format);
    const int has_palette = about->flags & AV_PIX_FMT_FLAG_PAL, alpha = about->nb_components - 1;
    const int depth = about->comp[alpha].depth;
    /* The first two are the bits of 1.0, in half and in single precision. */
    const uint32_t one =
        about->flags & AV_PIX_FMT_FLAG_FLOAT ? (depth == 16 ? 0x3c00 : 0x3f800000) : UINT32_MAX >> (32 - depth);
    uint32_t *row = must_have(av_malloc_array(frame->width, sizeof(*row)));
    int is_solid  = 1;

    for (int y = 0; y < frame->height && is_solid; y++) {
        av_read_image_line2(row, (const uint8_t **)frame->data, frame->linesize, about, 0, y, alpha, frame->width, 0,
                            sizeof(*row));
        for (int x = 0; x < frame->width && is_solid; x++)
            is_solid = has_palette ? AV_RN32(frame->data[1] + 4 * (size_t)row[x]) >> 24 == 255 : row[x] == one;
    }
    av_free(row);
    return is_solid;
}

/* Pictures and GIFs are often decoded with an alpha that hides nothing. A video's may begin to later. */
static int has_alpha(const Media *media, const AVFrame *frame)
{
    const char *in_webm = tag_in(media->video->metadata, "alpha_mode");
    const int is_single = !media->scan.streams || media->scan.streams[media->video->index].packets <= 1;

    if (in_webm && in_webm[0] == '1')
        return 1;
    if (!storage_of(frame->format).has_alpha || !frame->data[0])
        return 0;
    return (!is_single && media->video->codecpar->codec_id != AV_CODEC_ID_GIF && frame->format != AV_PIX_FMT_PAL8) ||
           !is_opaque(frame);
}

static enum Fields fields_of(const Media *media, enum Fields of_frame)
{
    const enum AVFieldOrder order = media->video->codecpar->field_order;
    const Variation *variation    = &media->scan.variation;

    if (variation->separate_fields)
        return variation->separate_fields;
    if (of_frame || variation->later_fields)
        return of_frame ? of_frame : variation->later_fields;
    if (order <= AV_FIELD_PROGRESSIVE)
        return FIELDS_NONE;
    return order == AV_FIELD_TT || order == AV_FIELD_TB ? FIELDS_TOP_FIRST : FIELDS_BOTTOM_FIRST;
}

/* From 7.1, ffmpeg crops as the container says: top, bottom, left and right. */
static Borders cropping_of(av_unused const Media *media, av_unused int width, av_unused int height)
{
#if LAVF_SINCE(61, 7)
    const uint8_t *edges = stream_side_data(media->video, AV_PKT_DATA_FRAME_CROPPING, 16);

    if (edges && (int64_t)AV_RL32(edges) + AV_RL32(edges + 4) < height &&
        (int64_t)AV_RL32(edges + 8) + AV_RL32(edges + 12) < width)
        return (Borders){(int)AV_RL32(edges + 8), (int)AV_RL32(edges + 12), (int)AV_RL32(edges),
                         (int)AV_RL32(edges + 4)};
#endif
    return (Borders){0};
}

/* NULL if there is none. */
static const int32_t *display_matrix(const Media *media, const AVFrame *frame)
{
    const size_t size     = 9 * sizeof(int32_t);
    const int32_t *matrix = frame_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, size);

    return matrix ? matrix : stream_side_data(media->video, AV_PKT_DATA_DISPLAYMATRIX, size);
}

static int is_on_side(const Media *media, const AVFrame *frame)
{
    const int32_t *matrix = display_matrix(media, frame);

    if (media->photo.is_heif)
        return media->photo.is_on_side;
    return matrix && fabs(fabs(av_display_rotation_get(matrix)) - 90) < 1;
}

Words media_shaping_filters(const Media *media)
{
    const AVFrame *frame  = media->frame;
    const Borders cropped = cropping_of(media, frame->width, frame->height);
    const int32_t *matrix = display_matrix(media, frame);
    const int swaps_axes  = is_on_side(media, frame);
    Words filters         = {0};

    /* Later frames of another size end up at the first one's. */
    ADD(&filters, text("scale=%d:%d", frame->width, frame->height),
        text("crop=iw-%d:ih-%d:%d:%d", cropped.left + cropped.right, cropped.top + cropped.bottom, cropped.left,
             cropped.top));
    /* The matrix takes x and y to m[0] x + m[3] y and m[1] x + m[4] y. */
    ADD(&filters, swaps_axes ? "transpose=cclock_flip" : NULL);
    ADD(&filters, matrix && matrix[swaps_axes ? 3 : 0] < 0 ? "hflip" : NULL);
    ADD(&filters, matrix && matrix[swaps_axes ? 1 : 4] < 0 ? "vflip" : NULL);
    return filters;
}

Picture media_picture(const Media *media)
{
    AVFrame *frame          = media_frame_with_metadata(media);
    const AVRational aspect = av_guess_sample_aspect_ratio(media->file, media->video, frame);
    Picture picture         = picture_of_frame(frame);

    picture.pixel_aspect      = aspect.num ? aspect : av_make_q(1, 1);
    picture.rate              = media_rate(media);
    picture.fields            = fields_of(media, picture.fields);
    picture.storage.has_alpha = has_alpha(media, frame);
    if (media->tiles.width) {
        picture.width  = media->tiles.width;
        picture.height = media->tiles.height;
    } else {
        const Borders cropped = cropping_of(media, picture.width, picture.height);

        picture.width -= cropped.left + cropped.right;
        picture.height -= cropped.top + cropped.bottom;
    }
    if (media->scan.variation.separate_fields) {
        picture.height *= 2;
        picture.rate = av_div_q(picture.rate, av_make_q(2, 1));
    }
    if (is_on_side(media, frame)) {
        FFSWAP(int, picture.width, picture.height);
        picture.pixel_aspect = av_inv_q(picture.pixel_aspect);
    }
    av_frame_free(&frame);
    return picture;
}
