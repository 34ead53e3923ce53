/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_hazards.h"

#include "hdr_neighbours.h"

enum Hazard { CLIPS_LIGHT = 1, CODES_BT601 = 2, RELABELS_RGB = 4, UNKNOWN_MATRIX = 8, CUTS_DEPTH = 16 };

typedef struct Survey {
    AVFilterContext *ctx;
    const HdrOutput *output;
    unsigned said;
} Survey;

#define WARN(s, hazard, ...) HDR_WARN_ONCE((s)->ctx, (s)->said, hazard, __VA_ARGS__)

static int is_ycbcr(enum AVPixelFormat pix_fmt)
{
    return !ff_hdr_is_rgb(pix_fmt) && av_pix_fmt_desc_get(pix_fmt)->nb_components >= 3;
}

/* Links say so from FFmpeg 7.0; before, only the scaler's option does. */
static int knows_its_matrix(const AVFilterLink *link)
{
    uint8_t *name = NULL;

    if (HDR_MATRICES(&link->incfg))
        return ff_hdr_is_ycbcr_matrix(HDR_LINK_MATRIX(link));

    const int is_set = av_opt_get(link->src->priv, "out_color_matrix", 0, &name) >= 0 && name[0];
    av_free(name);
    return is_set;
}

static void check_scaler(Survey *s, const AVFilterLink *in, const AVFilterLink *out)
{
    const HdrOutput *output = s->output;
    const int matrix        = output->tags.matrix;

    if (output->transfer == HDRTV_LINEAR)
        WARN(s, CLIPS_LIGHT,
             "A scaler follows, which clips light at 1.0. Scale with zscale, or keep a float format, or set unit to "
             "the peak.\n");
    else if (ff_hdr_is_rgb(in->format) && is_ycbcr(out->format) && !output->is_picture && !knows_its_matrix(out))
        WARN(s, CODES_BT601,
             "A scaler that follows will code this RGB with BT.601's matrix, and not tag it. End the chain with "
             "hdr_convert=%s:format=%s.\n",
             hdrtv_transfer_name(output->transfer), av_get_pix_fmt_name(out->format));
    if (ff_hdr_is_rgb(in->format) && output->tags.range == HDRTV_RANGE_NARROW)
        WARN(s, RELABELS_RGB,
             "A scaler that follows will take this narrow-range RGB for full range. Put hdr_convert=%s:range=pc before "
             "it.\n",
             hdrtv_transfer_name(output->transfer));
    if (is_ycbcr(in->format) && ff_hdr_is_rgb(out->format) &&
        (matrix == HDRTV_MATRIX_YCGCO || matrix > HDRTV_MATRIX_BT2020))
        WARN(s, UNKNOWN_MATRIX, "A scaler that follows does not know matrix=%s. Leave the option out.\n",
             av_color_space_name(matrix));
}

static int check_link(void *arg, const AVFilterLink *link)
{
    Survey *s = arg;

    if (av_pix_fmt_desc_get(link->format)->flags & AV_PIX_FMT_FLAG_HWACCEL)
        return 0;
    if (ff_hdr_is_scaler(link->src))
        check_scaler(s, link->src->inputs[0], link);
    if (ff_hdr_is_hdr(s->output->transfer) && av_pix_fmt_desc_get(link->format)->comp[0].depth <= 8 &&
        (int)s->output->format != link->format)
        WARN(s, CUTS_DEPTH,
             "This HDR is cut to 8 bits (%s) for %s, which shows bands. overlay needs format=yuv420p10; for JPEG "
             "and the like, use hdr_convert=still.\n",
             av_get_pix_fmt_name(link->format), link->dst->name);
    return 0;
}

void ff_hdr_warn_of_hazards(AVFilterContext *ctx, const HdrOutput *output)
{
    const int matrix = output->tags.matrix;

    ff_hdr_visit_later_links(ctx, check_link, &(Survey){ctx, output, 0});
    if (output->is_picture && matrix > HDRTV_MATRIX_RGB && matrix != HDRTV_MATRIX_BT601_625 &&
        matrix != HDRTV_MATRIX_BT601_525)
        av_log(ctx, AV_LOG_WARNING,
               "JPEG, WebP and TIFF are shown with BT.601's matrix, not matrix=%s. For those, leave the option out.\n",
               av_color_space_name(matrix));
}
