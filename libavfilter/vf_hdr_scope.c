/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_scope: draws a picture's light in SDR, as false colour or as a waveform. */
#include "hdr_glue/frame.h"
#include "hdr_glue/output.h"
#include "hdr_glue/side_data.h"

typedef struct HdrScopeContext {
    const AVClass *class;
    int mode, width, height;
    HdrInput input;
    HdrOutput output;
    HdrtvOptions options;

    HdrtvScope *scope;
    HdrtvImage target; /* of the last frame */
} HdrScopeContext;

#define OFFSET(member) offsetof(HdrScopeContext, member)

static const AVOption hdr_scope_options[] = {
    HDR_CHOICE("mode", "what to draw", mode, HDRTV_SCOPE_FALSE_COLOUR, 0, HDRTV_SCOPE_WAVEFORM, "mode"),
    HDR_VALUE("mode", "false_colour", HDRTV_SCOPE_FALSE_COLOUR, "bands of light, with a legend"),
    HDR_VALUE("mode", "false_color", HDRTV_SCOPE_FALSE_COLOUR, "same as false_colour"),
    HDR_VALUE("mode", "waveform", HDRTV_SCOPE_WAVEFORM, "light against position across the picture"),
    HDR_OPTION("size", "size of a waveform", width, IMAGE_SIZE, 0, 0, HDR_FLAGS, NULL, .str = "1280x720"),
    HDR_OPTION("s", "same as size", width, IMAGE_SIZE, 0, 0, HDR_FLAGS, NULL, .str = "1280x720"),
    HDR_FORMAT_OPTION,
    HDR_MEASURING_OPTIONS,
    HDR_BITEXACT_OPTION,
    HDR_LOG_OPTIONS(HDR_FLAGS),
    {0},
};

AVFILTER_DEFINE_CLASS(hdr_scope);

static av_cold int init(AVFilterContext *ctx)
{
    HdrScopeContext *s = ctx->priv;

    s->output.transfer  = HDRTV_SDR;
    s->output.tags      = (HdrTags){HDR_AUTO, HDR_AUTO, HDR_AUTO, HDRTV_SITING_LEFT};
    s->output.preferred = AV_PIX_FMT_YUV420P;
    return ff_hdr_output_check(ctx, &s->output) < 0 ? AVERROR(EINVAL)
                                                    : ff_hdr_measuring_init(ctx, &s->input, &s->options);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrScopeContext *s = ctx->priv;

    hdrtv_scope_free(s->scope);
}

static int query_formats(AVFilterContext *ctx)
{
    HdrScopeContext *s = ctx->priv;

    return ff_hdr_negotiate(ctx, HDR_ANY_FORMAT, &s->output);
}

static int config_output(AVFilterLink *link)
{
    HdrScopeContext *s = link->src->priv;

    if (s->mode == HDRTV_SCOPE_WAVEFORM) {
        link->w                   = s->width;
        link->h                   = s->height;
        link->sample_aspect_ratio = av_make_q(1, 1);
    }
    ff_hdr_output_config(&s->output, link);
    return ff_hdr_update_link(link, HDR_FORGET_LIGHT, 0);
}

static int draw_slice(void *arg, int slice, int slices, HdrtvError *error)
{
    HdrScopeContext *s = arg;

    return hdrtv_scope_run(s->scope, &s->input.source.image, &s->target, slice, slices, error);
}

static int draw(AVFilterContext *ctx, AVFrame *in, AVFrame **out)
{
    HdrScopeContext *s    = ctx->priv;
    AVFilterLink *link    = ctx->outputs[0];
    const int is_waveform = s->mode == HDRTV_SCOPE_WAVEFORM;
    const int width = is_waveform ? s->width : in->width, height = is_waveform ? s->height : in->height;
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_read_frame(ctx->inputs[0], &s->input, in, &s->options)) < 0)
        return ret;

    /* A drawing takes nothing from its source, not even the range of RGB. */
    const HdrtvFormat target =
        ff_hdr_output_resolve(&s->output, link, &(HdrtvFormat){.range = HDRTV_RANGE_FULL, .siting = HDRTV_SITING_LEFT});
    if (s->input.source.has_changed || !s->scope || s->target.width != width || s->target.height != height) {
        hdrtv_scope_free(s->scope);
        if ((ret = hdrtv_scope_create(&s->scope, s->mode, &s->input.source.format, &target, width, height, &s->options,
                                      &error)) < 0)
            return ff_hdr_report(ctx, ret, &error);
    }
    if (!(*out = ff_hdr_frame_like(link, in, width, height)))
        return AVERROR(ENOMEM);
    s->target = ff_hdr_image(*out);
    if ((ret = ff_hdr_run_slices(ctx, in->height, draw_slice, s)) < 0 ||
        (ret = ff_hdr_report(ctx, hdrtv_scope_finish(s->scope, &s->target, &error), &error)) < 0)
        return ret;

    if (is_waveform)
        (*out)->sample_aspect_ratio = link->sample_aspect_ratio;
    ff_hdr_tag_frame(*out, &target);
    HDR_COPY_ALPHA_MODE(*out, link);
    return ff_hdr_update_frame(*out, HDR_FORGET_LIGHT);
}

static int filter_frame(AVFilterLink *inlink, AVFrame *in)
{
    AVFrame *out  = NULL;
    const int ret = draw(inlink->dst, in, &out);

    av_frame_free(&in);
    return ff_hdr_forward(inlink->dst, ret, &out);
}

static const AVFilterPad inputs[]  = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame}};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output}};

const HdrFilter ff_vf_hdr_scope = {
    HDR_PUBLIC(name)        = "hdr_scope",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Draw a picture's light, as false colour or as a waveform."),
    HDR_PUBLIC(priv_class)  = &hdr_scope_class,
    HDR_PUBLIC(flags)       = AVFILTER_FLAG_SLICE_THREADS,
    .priv_size              = sizeof(HdrScopeContext),
    .init                   = init,
    .uninit                 = uninit,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(query_formats),
};
