/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_input.h"

#include "hdr_tag_note.h"

enum Warning { WARN_UNTAGGED = 1, WARN_OTHER_GAMMA = 2, WARN_RGB_TAG = 4 };

static int first_time(HdrInput *input, enum Warning warning)
{
    const int first = !(input->warned & warning);

    input->warned |= warning;
    return first;
}

int ff_hdr_input_check(void *log, const HdrInput *input)
{
    if (ff_hdr_check_transfer(log, input->from, "from") < 0 ||
        ff_hdr_check_transfer(log, input->assume, "assume") < 0 || ff_hdr_check_tags(log, &input->tags, "in_") < 0)
        return AVERROR(EINVAL);
    if (input->tags.matrix == HDRTV_MATRIX_ICTCP && input->from == HDRTV_SDR)
        return HDR_REFUSE(log,
                          "in_matrix=ictcp is defined only for PQ and HLG input, not for SDR: change one of them\n");
    return 0;
}

/* The tag, or HDR_AUTO if it is unspecified, reserved or of no known meaning. name is FFmpeg's for it. */
static int stated(int tag, const char *name)
{
    return !name || !strcmp(name, "unknown") || !strcmp(name, "unspecified") || !strcmp(name, "reserved") ? HDR_AUTO
                                                                                                          : tag;
}

static int either(int first, int second)
{
    return first != HDR_AUTO ? first : second;
}

static HdrTags read_tags(void *log, HdrInput *input, const AVFrame *frame, const HdrtvFormat *storage)
{
    HdrTags tags = {
        .primaries = stated(frame->color_primaries, av_color_primaries_name(frame->color_primaries)),
        .matrix    = stated(frame->colorspace, av_color_space_name(frame->colorspace)),
        .range     = stated(frame->color_range, av_color_range_name(frame->color_range)),
        .siting    = stated(frame->chroma_location, av_chroma_location_name(frame->chroma_location)),
    };

    if (tags.primaries == AVCOL_PRI_SMPTE240M)
        tags.primaries = HDRTV_PRIMARIES_BT601_525;
    if (storage->range == HDRTV_RANGE_FULL)
        tags.range = HDRTV_RANGE_FULL;
    if (storage->matrix != HDRTV_MATRIX_RGB && tags.matrix == HDRTV_MATRIX_RGB) {
        if (input->tags.matrix == HDR_AUTO && first_time(input, WARN_RGB_TAG))
            av_log(log, AV_LOG_WARNING,
                   "The input is Y'CbCr but tagged RGB: taking the usual matrix. Set in_matrix to choose.\n");
        tags.matrix = HDR_AUTO;
    }
    return (HdrTags){
        .primaries = either(input->tags.primaries, tags.primaries),
        /* An RGB format needs no tag, and often carries a stale one. */
        .matrix = storage->matrix == HDRTV_MATRIX_RGB ? HDRTV_MATRIX_RGB : either(input->tags.matrix, tags.matrix),
        .range  = either(input->tags.range, tags.range),
        .siting = either(input->tags.siting, tags.siting),
    };
}

/* H.273 gives BT.709 and BT.601 the same numbers as primaries and as matrices. */
static int is_sdr_tag(int tag)
{
    return tag == HDRTV_MATRIX_BT709 || tag == HDRTV_MATRIX_BT601_625 || tag == HDRTV_MATRIX_BT601_525;
}

static int guess_transfer(void *log, HdrInput *input, const HdrTags *tags, int depth)
{
    const int wide = (tags->primaries != HDR_AUTO && !is_sdr_tag(tags->primaries)) ||
                     (tags->matrix > HDRTV_MATRIX_RGB && !is_sdr_tag(tags->matrix));

    if (input->assume != HDR_AUTO)
        return input->assume;
    if (depth > 8 && (wide || (!is_sdr_tag(tags->primaries) && !is_sdr_tag(tags->matrix))))
        return HDR_REFUSE(log, "The input has no transfer tag, and could be SDR, HLG or PQ. Say which with %s.\n",
                          input->advice);
    if (first_time(input, WARN_UNTAGGED))
        av_log(log, AV_LOG_WARNING, "The input has no transfer tag: taking it as SDR. To choose, set %s.\n",
               input->advice);
    return HDRTV_SDR;
}

/* Returns an enum HdrtvTransfer, or an error. */
static int read_transfer(void *log, HdrInput *input, const AVFrame *frame, const HdrTags *tags, int depth)
{
    const char *name = av_color_transfer_name(frame->color_trc);

    if (input->from != HDR_AUTO)
        return input->from;

    switch (stated(frame->color_trc, name)) {
    case HDR_AUTO:
        return guess_transfer(log, input, tags, depth);
    case AVCOL_TRC_SMPTE2084:
    case AVCOL_TRC_ARIB_STD_B67:
        return frame->color_trc;
    case AVCOL_TRC_GAMMA22:
    case AVCOL_TRC_GAMMA28:
    case AVCOL_TRC_IEC61966_2_1:
        if (first_time(input, WARN_OTHER_GAMMA))
            av_log(log, AV_LOG_WARNING, "Taking the input's transfer, %s, as SDR television (BT.1886).\n", name);
        return HDRTV_SDR;
    case AVCOL_TRC_BT709:
    case AVCOL_TRC_SMPTE170M:
    case AVCOL_TRC_SMPTE240M:
    case AVCOL_TRC_IEC61966_2_4:
    case AVCOL_TRC_BT1361_ECG:
    case AVCOL_TRC_BT2020_10:
    case AVCOL_TRC_BT2020_12:
        return HDRTV_SDR;
    case AVCOL_TRC_LINEAR:
        return HDR_REFUSE(log, "The input is linear light, not a signal. Encode it first, as with "
                               "hdr_tf=curve=pq:func=inverse_eotf.\n");
    default:
        return HDR_REFUSE(log, "The input's transfer, %s, is not SDR, HLG or PQ. If the tag is wrong, set %s.\n", name,
                          input->advice);
    }
}

static int is_dolby_vision_5(const AVFrame *frame)
{
    const AVFrameSideData *sd = av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_METADATA);

    if (sd && sd->size >= sizeof(AVDOVIMetadata)) {
        const AVDOVIMetadata *metadata = (const AVDOVIMetadata *)sd->data;

        if (metadata->header_offset <= sd->size - offsetof(AVDOVIRpuDataHeader, bl_bit_depth)) {
            const AVDOVIRpuDataHeader *header = av_dovi_get_header(metadata);
            if (header->vdr_rpu_profile == 0 && header->bl_video_full_range_flag)
                return 1;
        }
    }
    return (int)frame->colorspace == HDR_SPC_IPT_C2;
}

/* A missing tag takes the system's usual value, unless SDR's other tag says that it is not BT.709. */
static void fill_missing(HdrtvFormat *format, const HdrTags *tags)
{
    const int sdr = format->transfer == HDRTV_SDR, rgb = tags->matrix == HDRTV_MATRIX_RGB;

    format->primaries = either(tags->primaries, sdr && tags->matrix != HDRTV_MATRIX_BT2020 ? HDRTV_PRIMARIES_BT709
                                                                                           : HDRTV_PRIMARIES_BT2020);
    format->matrix    = either(tags->matrix, !sdr || format->primaries == HDRTV_PRIMARIES_BT2020 ? HDRTV_MATRIX_BT2020
                                             : is_sdr_tag(format->primaries)                     ? format->primaries
                                                                                                 : HDRTV_MATRIX_BT709);
    format->range =
        format->is_float ? HDRTV_RANGE_FULL : either(tags->range, rgb ? HDRTV_RANGE_FULL : HDRTV_RANGE_NARROW);
    format->siting = either(tags->siting, HDRTV_SITING_LEFT);
}

int ff_hdr_input_resolve(void *log, HdrInput *input, AVFrame *frame, HdrtvFormat *format)
{
    ff_hdr_restore_tags(frame, input->assume == HDR_AUTO);
    if (!ff_hdr_supports(frame->format))
        return HDR_REFUSE(log, "The input changed to %s, which needs a conversion first: configure the graph again.\n",
                          av_get_pix_fmt_name(frame->format));
    if (is_dolby_vision_5(frame))
        return HDR_REFUSE(log, "The input is Dolby Vision profile 5, which has no PQ, HLG or SDR base layer. Use a "
                               "profile 8 or HDR10 version, or decode it with the libplacebo filter first.\n");

    *format            = ff_hdr_describe(frame->format);
    const int rgb      = format->matrix == HDRTV_MATRIX_RGB;
    const HdrTags tags = read_tags(log, input, frame, format);
    const int transfer = read_transfer(log, input, frame, &tags, format->depth);

    if (transfer < 0)
        return transfer;
    format->transfer      = transfer;
    format->premultiplied = format->has_alpha && HDR_IS_PREMULTIPLIED(frame);
    fill_missing(format, &tags);

    if (input->tags.matrix != HDR_AUTO && format->layout != HDRTV_GREY &&
        rgb != (input->tags.matrix == HDRTV_MATRIX_RGB))
        return HDR_REFUSE(log, "in_matrix=%s does not fit the input's format, %s: leave it out.\n",
                          av_color_space_name(input->tags.matrix), av_get_pix_fmt_name(frame->format));
    if (hdrtv_chromaticities(format->primaries, (double[4][2]){{0}}) < 0)
        return HDR_REFUSE(log,
                          "The input's primaries, %s, are not supported. If the tag is wrong, set in_primaries; "
                          "if not, convert them first, as with zscale.\n",
                          av_color_primaries_name(format->primaries));
    if (format->matrix == HDRTV_MATRIX_ICTCP && (transfer == HDRTV_SDR || format->primaries != HDRTV_PRIMARIES_BT2020))
        return HDR_REFUSE(log,
                          "The input's matrix is ictcp, which is defined only for PQ and HLG with bt2020 primaries. "
                          "Correct the wrong tag with in_matrix, in_primaries or %s.\n",
                          input->advice);
    if (!rgb && format->matrix != HDRTV_MATRIX_ICTCP && !ff_hdr_is_ycbcr_matrix(format->matrix))
        return HDR_REFUSE(log,
                          "The input's matrix, %s, is not supported. If the tag is wrong, set in_matrix; if not, "
                          "convert it first, as with zscale.\n",
                          av_color_space_name(format->matrix));
    return 0;
}
