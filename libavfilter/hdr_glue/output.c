/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "output.h"

#include "graph.h"

static int check_format(void *log, const HdrOutput *output)
{
    const char *name = av_get_pix_fmt_name(output->format);

    if (!ff_hdr_supports(output->format))
        return HDR_REFUSE(log,
                          "format=%s is not one that this filter writes: leave the option out, and follow the "
                          "filter with format=%s\n",
                          name, name);

    const HdrtvFormat storage = ff_hdr_describe(output->format);
    if (output->tags.matrix != HDR_AUTO &&
        (output->tags.matrix == HDRTV_MATRIX_RGB) != (storage.matrix == HDRTV_MATRIX_RGB))
        return HDR_REFUSE(log, "matrix=%s does not fit format=%s: change one of them\n",
                          av_color_space_name(output->tags.matrix), name);
    if (output->tags.range == HDRTV_RANGE_NARROW && storage.range == HDRTV_RANGE_FULL)
        return HDR_REFUSE(log, "range=tv does not fit format=%s, which is full range: change one of them\n", name);
    return 0;
}

int ff_hdr_output_check(void *log, const HdrOutput *output)
{
    const int hdr = ff_hdr_is_hdr(output->transfer);

    if (output->tags.primaries > HDRTV_BEFORE_CAMERA_GAMUTS)
        return HDR_REFUSE(log, "primaries=%d is not supported: use one of the names that the filter's help lists\n",
                          output->tags.primaries);
    if (ff_hdr_check_tags(log, &output->tags, "") < 0)
        return AVERROR(EINVAL);
    if (output->tags.matrix == HDRTV_MATRIX_ICTCP &&
        (!hdr || (output->tags.primaries != HDR_AUTO && output->tags.primaries != HDRTV_PRIMARIES_BT2020)))
        return HDR_REFUSE(log, "matrix=ictcp is defined only for PQ and HLG output with primaries=bt2020: change the "
                               "matrix, or those\n");
    return output->format == AV_PIX_FMT_NONE ? 0 : check_format(log, output);
}

int ff_hdr_output_primaries(const HdrOutput *output)
{
    return output->tags.primaries != HDR_AUTO ? output->tags.primaries
           : ff_hdr_is_sdr(output->transfer)  ? HDRTV_PRIMARIES_BT709
                                              : HDRTV_PRIMARIES_BT2020;
}

int ff_hdr_usual_matrix(const HdrOutput *output)
{
    return output->tags.matrix != HDR_AUTO   ? output->tags.matrix
           : output->is_picture              ? HDRTV_MATRIX_BT601_625
           : ff_hdr_is_sdr(output->transfer) ? HDRTV_MATRIX_BT709
                                             : HDRTV_MATRIX_BT2020;
}

#define WARN_IF(condition, ...) ((condition) ? av_log(link->src, AV_LOG_WARNING, __VA_ARGS__) : (void)0)

void ff_hdr_output_config(HdrOutput *output, const AVFilterLink *link)
{
    const HdrDownstream later = ff_hdr_look_downstream(link);
    const char *transfer      = hdrtv_transfer_name(output->transfer);
    const int matrix = output->tags.matrix, is_light = output->transfer == HDRTV_LINEAR;

    output->is_scaled = !!later.scaled;
    WARN_IF(later.has_scaler && is_light,
            "A scaler follows, which clips light at 1.0. Scale with zscale, or keep a float format, or set unit to "
            "the peak.\n");
    WARN_IF(later.guesses_matrix && !is_light && !output->is_picture,
            "A scaler that follows will code this RGB with BT.601's matrix, and not tag it. End the chain with "
            "hdr_convert=%s:format=%s.\n",
            transfer, av_get_pix_fmt_name(later.guesses_matrix->format));
    WARN_IF(later.scales_rgb && output->tags.range == HDRTV_RANGE_NARROW,
            "A scaler that follows will take this narrow-range RGB for full range. Put hdr_convert=%s:range=pc before "
            "it.\n",
            transfer);
    WARN_IF(later.decodes_ycbcr && (matrix == HDRTV_MATRIX_YCGCO || matrix > HDRTV_MATRIX_BT2020),
            "A scaler that follows does not know matrix=%s. Leave the option out.\n", av_color_space_name(matrix));
    WARN_IF(later.shallow && ff_hdr_is_hdr(output->transfer) && (int)output->format != later.shallow->format,
            "This HDR is cut to 8 bits (%s) for %s, which shows bands. overlay needs format=yuv420p10; for JPEG "
            "and the like, use hdr_convert=still.\n",
            av_get_pix_fmt_name(later.shallow->format), later.shallow->dst->name);
    WARN_IF(output->is_picture && matrix > HDRTV_MATRIX_RGB && matrix != HDRTV_MATRIX_BT601_625 &&
                matrix != HDRTV_MATRIX_BT601_525,
            "JPEG, WebP and TIFF are shown with BT.601's matrix, not matrix=%s. For those, leave the option out.\n",
            av_color_space_name(matrix));
}

HdrtvFormat ff_hdr_output_resolve(HdrOutput *output, const AVFilterLink *link, const HdrtvFormat *source)
{
    HdrtvFormat format  = ff_hdr_describe(link->format);
    const HdrTags *tags = &output->tags;

    if (!output->first_siting) {
        output->first_siting = source->siting;
        /* Scalers and picture formats take RGB to be full range, whatever its tag says. */
        const int may_be_narrow = source->matrix == HDRTV_MATRIX_RGB && format.layout == HDRTV_PLANAR &&
                                  !output->is_picture && !output->is_scaled;

        output->first_rgb_range = may_be_narrow ? source->range : HDRTV_RANGE_FULL;
    }

    format.premultiplied = format.has_alpha && HDR_IS_PREMULTIPLIED(link);
    format.transfer      = output->transfer;
    format.primaries     = ff_hdr_output_primaries(output);
    format.siting        = tags->siting != HDR_AUTO ? tags->siting : output->first_siting;

    if (format.matrix == HDRTV_MATRIX_RGB) {
        format.range = format.is_float           ? HDRTV_RANGE_FULL
                       : tags->range != HDR_AUTO ? tags->range
                                                 : output->first_rgb_range;
        return format;
    }
    format.matrix = ff_hdr_is_ycbcr_matrix(HDR_LINK_MATRIX(link)) ? HDR_LINK_MATRIX(link) : ff_hdr_usual_matrix(output);
    if (tags->range == HDRTV_RANGE_FULL || HDR_LINK_RANGE(link) == AVCOL_RANGE_JPEG)
        format.range = HDRTV_RANGE_FULL;
    return format;
}
