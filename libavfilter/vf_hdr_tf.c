/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_tf: applies one transfer function. */
#include <float.h>

#include "hdr_glue/frame.h"
#include "hdr_glue/output.h"
#include "hdr_glue/side_data.h"

typedef struct HdrTfContext {
    const AVClass *class;
    HdrtvTf tf;
    HdrInput input;
    HdrOutput output;
    HdrtvOptions options;

    HdrtvPlan *plan;
} HdrTfContext;

#define OFFSET(member)                      offsetof(HdrTfContext, member)
#define PARAMETER(key, text, member, usual) HDR_NUMBER(key, text, tf.parametric.member, usual, -10000, 10000, HDR_FLAGS)

#define LOG_CURVE(...) HDR_LOG_VALUES("curve", __VA_ARGS__)

/* clang-format off */
static const AVOption hdr_tf_options[] = {
    HDR_CHOICE("curve", "the system", tf.curve, HDRTV_CURVE_AUTO, HDRTV_CURVE_AUTO, INT_MAX, "curve"),
    HDR_VALUE("curve", "auto", HDRTV_CURVE_AUTO, "from the signal's tag"),
    HDR_VALUE("curve", "pq", HDRTV_CURVE_PQ, NULL),
    HDR_VALUE("curve", "hlg", HDRTV_CURVE_HLG, NULL),
    HDR_VALUE("curve", "bt709", HDRTV_CURVE_BT709, "BT.709's OETF and BT.1886's EOTF"),
    HDR_VALUE("curve", "bt1886", HDRTV_CURVE_BT1886, "same as bt709"),
    HDR_VALUE("curve", "bt1886_crt", HDRTV_CURVE_BT1886_CRT, "with the CRT EOTF of BT.1886 Appendix 1"),
    HDR_VALUE("curve", "parametric", HDRTV_CURVE_PARAMETRIC, "BT.2100-1 Annex 2"),
    HDR_VALUE("curve", "smpte2084", HDRTV_CURVE_PQ, "same as pq"),
    HDR_VALUE("curve", "arib-std-b67", HDRTV_CURVE_HLG, "same as hlg"),
    HDR_VALUE("curve", "sdr", HDRTV_CURVE_BT709, "same as bt709"),
    HDRTV_LOGS(LOG_CURVE)
    HDR_CHOICE("func", "the function", tf.function, HDRTV_EOTF, HDRTV_EOTF, HDRTV_INVERSE_OOTF, "func"),
    HDR_VALUE("func", "eotf", HDRTV_EOTF, "signal to display light"),
    HDR_VALUE("func", "oetf", HDRTV_OETF, "scene light to signal"),
    HDR_VALUE("func", "ootf", HDRTV_OOTF, "scene light to display light"),
    HDR_VALUE("func", "inverse_eotf", HDRTV_INVERSE_EOTF, "display light to signal"),
    HDR_VALUE("func", "inverse_oetf", HDRTV_INVERSE_OETF, "signal to scene light"),
    HDR_VALUE("func", "inverse_ootf", HDRTV_INVERSE_OOTF, "display light to scene light"),
    HDR_NUMBER("peak", "the display's peak, in cd/m2", tf.peak, 0, 0, 10000, HDR_FLAGS),
    HDR_VALUE("peak", "auto", 0, "1000 for HLG, 100 for SDR, 1 for parametric"),
    HDR_NUMBER("black", "the display's black, in cd/m2", tf.black, 0, 0, 10000, HDR_FLAGS),
    HDR_NUMBER("gamma", "the display's exponent", tf.gamma, 0, 0, 4, HDR_FLAGS),
    HDR_VALUE("gamma", "auto", 0, "from the peak for HLG, 2.4 for SDR"),
    HDR_NUMBER("unit", "the display light that 1.0 stands for, in cd/m2", tf.unit, 1, HDRTV_UNIT_WHITE, FLT_MAX,
               HDR_FLAGS),
    HDR_VALUE("unit", "white", HDRTV_UNIT_WHITE, "reference white"),
    HDR_NUMBER("scene_unit", "the scene light that 1.0 stands for", tf.scene_unit, 1, HDRTV_UNIT_WHITE, FLT_MAX,
               HDR_FLAGS),
    HDR_VALUE("scene_unit", "white", HDRTV_UNIT_WHITE, "diffuse white"),
    PARAMETER("s", "parametric curve: s", s, HDRTV_PARAMETRIC_S),
    PARAMETER("t", "parametric curve: t", t, HDRTV_PARAMETRIC_T),
    PARAMETER("c", "parametric curve: c", c, HDRTV_PARAMETRIC_C),
    PARAMETER("n", "parametric curve: n", n, HDRTV_PARAMETRIC_N),
    PARAMETER("m", "parametric curve: m", m, HDRTV_PARAMETRIC_M),
    PARAMETER("k", "parametric curve: V becomes (V - p)/k + offset", k, 1),
    PARAMETER("p", "parametric curve: see k", p, 0),
    PARAMETER("offset", "parametric curve: see k", offset, 0),
    PARAMETER("a", "parametric curve: L becomes (L - b)/a", a, 1),
    PARAMETER("b", "parametric curve: see a", b, 0),
    HDR_INPUT_OPTIONS,
    HDR_OUTPUT_OPTIONS,
    HDR_ENGINE_OPTIONS,
    HDR_DOLBY_OPTION,
    HDR_BITEXACT_OPTION,
    HDR_LOG_LEVELS_OPTION,
    {0},
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(hdr_tf);

static int check_light_output(AVFilterContext *ctx, const HdrOutput *output)
{
    if (output->format != AV_PIX_FMT_NONE && !ff_hdr_describe(output->format).is_float)
        return HDR_REFUSE(ctx, "format=%s cannot hold light: use float RGB, such as gbrpf32\n",
                          av_get_pix_fmt_name(output->format));
    if (output->tags.matrix > HDRTV_MATRIX_RGB || output->tags.range == HDRTV_RANGE_NARROW)
        return HDR_REFUSE(ctx, "matrix and range describe the output, which is light. For the input signal, use "
                               "in_matrix and in_range\n");
    return 0;
}

static av_cold int init(AVFilterContext *ctx)
{
    HdrTfContext *s    = ctx->priv;
    const int transfer = s->tf.curve == HDRTV_CURVE_AUTO ? HDR_AUTO : hdrtv_tf_transfer(s->tf.curve);
    HdrtvError error;

    /* Light that is to be coded as a log has primaries of its own. */
    const int is_unusual =
        transfer == HDRTV_OTHER || (hdrtv_log_gamut(transfer) && !hdrtv_tf_takes_signal(s->tf.function));

    s->input.from                   = is_unusual ? HDRTV_SDR : transfer;
    s->input.assume                 = HDR_AUTO;
    s->input.only_hlg_has_primaries = 1;
    s->input.advice                 = "curve=pq, hlg or bt709";
    s->output.transfer              = hdrtv_tf_gives_signal(s->tf.function) ? transfer : HDRTV_LINEAR;
    s->output.tags.primaries        = HDR_AUTO;
    s->output.formats               = hdrtv_tf_gives_signal(s->tf.function) ? HDR_ANY_FORMAT : HDR_LIGHT_FORMATS;
    s->output.preferred             = AV_PIX_FMT_NONE;
    s->options.isa                  = ff_hdr_isa();

    if (s->tf.curve == HDRTV_CURVE_AUTO && !hdrtv_tf_takes_signal(s->tf.function))
        return HDR_REFUSE(ctx, "This func takes light, which has no tag to read the curve from: set %s\n",
                          s->input.advice);
    if (ff_hdr_input_check(ctx, &s->input) < 0 || ff_hdr_output_check(ctx, &s->output) < 0 ||
        (s->output.transfer == HDRTV_LINEAR && check_light_output(ctx, &s->output) < 0))
        return AVERROR(EINVAL);
    return ff_hdr_report(ctx, hdrtv_tf_check(&s->tf, s->options.edition, &error), &error);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrTfContext *s = ctx->priv;

    hdrtv_plan_free(s->plan);
}

static int query_formats(AVFilterContext *ctx)
{
    HdrTfContext *s = ctx->priv;

    return ff_hdr_negotiate(ctx, hdrtv_tf_takes_signal(s->tf.function) ? HDR_ANY_FORMAT : HDR_LIGHT_FORMATS,
                            &s->output);
}

/* Whatever is done to the light in between is unknown, so none of the source's HDR side data can be vouched for. */
static int config_output(AVFilterLink *link)
{
    HdrTfContext *s = link->src->priv;

    if (!hdrtv_tf_takes_signal(s->tf.function) && ff_hdr_look_upstream(link->src->inputs[0]).clips_light)
        av_log(link->src, AV_LOG_WARNING,
               "The scaler before has clipped this light at 1.0. Scale with zscale, or after this filter.\n");
    ff_hdr_output_config(&s->output, link);
    return ff_hdr_update_link(link, HDR_FORGET_LIGHT, 0);
}

static int apply(AVFilterContext *ctx, AVFrame **frame)
{
    HdrTfContext *s           = ctx->priv;
    const HdrtvFormat *source = &s->input.source.format;
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_read_frame(ctx->inputs[0], &s->input, *frame, &s->options)) < 0)
        return ret;
    if (!s->plan && !hdrtv_tf_takes_signal(s->tf.function) && ff_hdr_is_hdr((*frame)->color_trc))
        av_log(ctx, AV_LOG_WARNING, "This func takes light, but the input is tagged as a %s signal.\n",
               hdrtv_transfer_name((*frame)->color_trc));

    /* Primaries that were only taken for granted are not written. */
    const int primaries = s->input.tags.primaries != HDR_AUTO || s->options.dolby || hdrtv_log_gamut(source->transfer)
                              ? ff_hdr_primaries_tag(source->primaries)
                              : (int)(*frame)->color_primaries;
    HdrtvFormat target  = ff_hdr_output_resolve(&s->output, ctx->outputs[0], source);

    target.primaries = source->primaries;
    if (s->input.source.has_changed || !s->plan) {
        hdrtv_plan_free(s->plan);
        if ((ret = hdrtv_tf_plan_create(&s->plan, source, &target, &s->tf, &s->options, &error)) < 0)
            return ff_hdr_report(ctx, ret, &error);
    }
    if ((ret = ff_hdr_process(ctx, s->plan, frame)) < 0)
        return ret;
    (*frame)->color_primaries = primaries;
    return ff_hdr_update_frame(*frame, HDR_FORGET_LIGHT);
}

static int filter_frame(AVFilterLink *inlink, AVFrame *frame)
{
    return ff_hdr_forward(inlink->dst, apply(inlink->dst, &frame), &frame);
}

static const AVFilterPad inputs[]  = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame}};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output}};

const HdrFilter ff_vf_hdr_tf = {
    HDR_PUBLIC(name)        = "hdr_tf",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Apply a transfer function of BT.2100, BT.1886 or BT.709."),
    HDR_PUBLIC(priv_class)  = &hdr_tf_class,
    HDR_PUBLIC(flags)       = AVFILTER_FLAG_SLICE_THREADS,
    .priv_size              = sizeof(HdrTfContext),
    .init                   = init,
    .uninit                 = uninit,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(query_formats),
};
