/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* bt2111src: the colour bars of BT.2111, and PLUGE. */
#include "hdr_glue/output.h"

typedef struct Bt2111Context {
    const AVClass *class;
    HdrOutput output;
    HdrtvBars bars;
    int width, height; /* in this order, for the size option */
    AVRational rate;
    int64_t duration; /* microseconds; negative for endless */

    AVFrame *picture;
    int64_t pts;
} Bt2111Context;

#define OFFSET(member) offsetof(Bt2111Context, member)

/* clang-format off */
#define SIZE_OPTION(key) \
    HDR_OPTION(key, "1920x1080, 3840x2160 or 7680x4320", width, IMAGE_SIZE, 0, 0, HDR_FLAGS, NULL, .str = "1920x1080")
#define RATE_OPTION(key)     HDR_OPTION(key, "frame rate", rate, VIDEO_RATE, 0, INT_MAX, HDR_FLAGS, NULL, .str = "25")
#define DURATION_OPTION(key) \
    HDR_OPTION(key, "duration", duration, DURATION, -1, (double)INT64_MAX, HDR_FLAGS, NULL, .i64 = -1)

static const AVOption bt2111src_options[] = {
    HDR_CHOICE("system", "the transfer", output.transfer, HDRTV_HLG, HDRTV_PQ, HDRTV_HLG, "system"),
    HDR_VALUE("system", "hlg", HDRTV_HLG, NULL),
    HDR_VALUE("system", "pq", HDRTV_PQ, NULL),
    HDR_VALUE("system", "arib-std-b67", HDRTV_HLG, "same as hlg"),
    HDR_VALUE("system", "smpte2084", HDRTV_PQ, "same as pq"),
    HDR_CHOICE("range", "the range; pc is for PQ only", output.tags.range, HDRTV_RANGE_NARROW, HDRTV_RANGE_NARROW,
               HDRTV_RANGE_FULL, "range"),
    HDR_RANGE_VALUES("range"),
    SIZE_OPTION("size"), SIZE_OPTION("s"),
    RATE_OPTION("rate"), RATE_OPTION("r"),
    DURATION_OPTION("duration"), DURATION_OPTION("d"),
    HDR_FORMAT_OPTION,
    HDR_CHOICE("pattern", "the picture", bars.pattern, HDRTV_PATTERN_BARS, HDRTV_PATTERN_BARS, HDRTV_PATTERN_PLUGE, "pattern"),
    HDR_VALUE("pattern", "bars", HDRTV_PATTERN_BARS, "the colour bars of ITU-R " HDRTV_BARS_EDITION),
    HDR_VALUE("pattern", "pluge", HDRTV_PATTERN_PLUGE, "the PLUGE of ITU-R BT.814-4"),
    HDR_OPTION("label", "write the format and edition in the grey bars", bars.label, BOOL, 0, 1, HDR_FLAGS, NULL,
               .i64 = 0),
    {0},
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(bt2111src);

static HdrtvFormat format_of(const Bt2111Context *s, enum AVPixelFormat pix_fmt)
{
    HdrtvFormat format = ff_hdr_describe(pix_fmt);

    format.transfer = s->output.transfer;
    format.range    = s->output.tags.range;
    format.siting   = format.subsampling == HDRTV_420 ? HDRTV_SITING_TOP_LEFT : HDRTV_SITING_LEFT; /* BT.2100 Table 8 */
    return format;
}

static av_cold int init(AVFilterContext *ctx)
{
    Bt2111Context *s = ctx->priv;
    HdrtvError error;

    s->output.tags      = (HdrTags){HDR_AUTO, HDR_AUTO, s->output.tags.range, HDR_AUTO};
    s->output.formats   = HDR_BARS_FORMATS;
    s->output.preferred = AV_PIX_FMT_YUV422P10;
    if (s->output.format != AV_PIX_FMT_NONE && !ff_hdr_supports(s->output.format))
        return HDR_REFUSE(ctx,
                          "The bars are not drawn in format=%s: use 10 or 12 bit planar, such as yuv422p10 or "
                          "gbrp12, and convert afterwards\n",
                          av_get_pix_fmt_name(s->output.format));

    const HdrtvFormat format =
        format_of(s, s->output.format != AV_PIX_FMT_NONE ? s->output.format : AV_PIX_FMT_YUV422P10);
    return ff_hdr_report(ctx, hdrtv_bars_check(&s->bars, &format, s->width, s->height, &error), &error);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    Bt2111Context *s = ctx->priv;

    av_frame_free(&s->picture);
}

static int query_formats(AVFilterContext *ctx)
{
    Bt2111Context *s = ctx->priv;

    return ff_hdr_negotiate(ctx, HDR_ANY_FORMAT, &s->output);
}

static int config_output(AVFilterLink *link)
{
    Bt2111Context *s = link->src->priv;

    link->w                   = s->width;
    link->h                   = s->height;
    link->sample_aspect_ratio = av_make_q(1, 1);
    link->time_base           = av_inv_q(s->rate);
    HDR_FRAME_RATE(link)      = s->rate;
    ff_hdr_output_config(&s->output, link);
    return 0;
}

static int draw(AVFilterContext *ctx)
{
    Bt2111Context *s         = ctx->priv;
    const HdrtvFormat format = format_of(s, ctx->outputs[0]->format);
    HdrtvError error;

    /* Not from the next filter, which might count on writing to it. */
    if (!(s->picture = ff_default_get_video_buffer(ctx->outputs[0], s->width, s->height)))
        return AVERROR(ENOMEM);
    s->picture->sample_aspect_ratio = av_make_q(1, 1);
    ff_hdr_tag_frame(s->picture, &format);
    hdr_mark_generated(s->picture);

    const HdrtvImage image = ff_hdr_image(s->picture);
    const int ret          = ff_hdr_report(ctx, hdrtv_bars_draw(&s->bars, &format, &image, &error), &error);
    return ret < 0 ? ret : ff_hdr_note_tags(s->picture);
}

static int activate(AVFilterContext *ctx)
{
    Bt2111Context *s   = ctx->priv;
    AVFilterLink *link = ctx->outputs[0];
    int ret;

    if (!ff_outlink_frame_wanted(link))
        return FFERROR_NOT_READY;
    if (s->duration >= 0 && av_rescale_q(s->pts, link->time_base, AV_TIME_BASE_Q) >= s->duration) {
        ff_outlink_set_status(link, AVERROR_EOF, s->pts);
        return 0;
    }
    if (!s->picture && (ret = draw(ctx)) < 0) {
        av_frame_free(&s->picture);
        return ret;
    }

    AVFrame *frame = av_frame_clone(s->picture);
    if (!frame)
        return AVERROR(ENOMEM);
    frame->pts = s->pts++;
    return ff_filter_frame(link, frame);
}

static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output}};

const HdrFilter ff_vsrc_bt2111src = {
    HDR_PUBLIC(name) = "bt2111src",
    HDR_PUBLIC(description) =
        NULL_IF_CONFIG_SMALL("Generate the HDR colour bars of ITU-R " HDRTV_BARS_EDITION ", or PLUGE."),
    HDR_PUBLIC(priv_class) = &bt2111src_class,
    .priv_size             = sizeof(Bt2111Context),
    .init                  = init,
    .uninit                = uninit,
    .activate              = activate,
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(query_formats),
};
