/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_convert: converts between PQ, HLG and SDR. */
#include "hdr_input.h"
#include "hdr_negotiate.h"
#include "hdr_process.h"
#include "hdr_side_data.h"
typedef struct HdrConvertContext {
    const AVClass *class;
    HdrInput input;
    HdrOutput output;
    HdrtvOptions options;

    HdrStaticMetadata known;
    double link_peak; /* the mastering peak on the output link, until the first frame has been held against it */
    HdrtvPlan *plan;
    double planned_peak;
    char announced[256];
} HdrConvertContext;

#define TONEMAP_VALUE(id, name, text) HDR_VALUE("tonemap", name, HDRTV_TONEMAP_##id, text),
#define GAMUT_VALUE(id, name, text)   HDR_VALUE("gamut", name, HDRTV_GAMUT_##id, text),
#define OFFSET(member)                offsetof(HdrConvertContext, member)

/* clang-format off */
static const AVOption hdr_convert_options[] = {
    HDR_CHOICE("to", "the output's transfer", output.transfer, HDRTV_SDR, HDRTV_SDR, HDRTV_HLG, "to"),
    HDR_TRANSFER_VALUES("to"),
    HDR_SOURCE_TRANSFER_OPTIONS,
    HDR_INPUT_OPTIONS,
    HDR_PRIMARIES_OPTION("primaries", "output primaries", output.tags.primaries),
    HDR_OUTPUT_OPTIONS,
    HDR_CHOICE("light", "what is preserved between SDR and HDR", options.light, 0, 0, HDRTV_LIGHT_SCENE, "light"),
    HDR_VALUE("light", "display", HDRTV_LIGHT_DISPLAY, "the look on a display"),
    HDR_VALUE("light", "scene", HDRTV_LIGHT_SCENE, "the light at the camera"),
    HDR_CHOICE("tonemap", "tone mapping", options.tonemap, 0, 0, INT_MAX, "tonemap"),
    HDRTV_TONEMAPS(TONEMAP_VALUE)
    HDR_CHOICE("tonemap_mode", "what bt2390 acts on", options.tonemap_mode, 0, 0, HDRTV_MODE_YCBCR, "mode"),
    HDR_VALUE("mode", "maxrgb", HDRTV_MODE_MAXRGB, "the largest component; keeps hue and saturation"),
    HDR_VALUE("mode", "yrgb", HDRTV_MODE_YRGB, "luminance"),
    HDR_VALUE("mode", "rgb", HDRTV_MODE_RGB, "each component; highlights fade to white"),
    HDR_VALUE("mode", "ictcp", HDRTV_MODE_ICTCP, "the I of ICtCp"),
    HDR_VALUE("mode", "ycbcr", HDRTV_MODE_YCBCR, "PQ luma"),
    HDR_NUMBER("peak", "peak of a PQ source, 100 to 10000 cd/m2", options.peak, 0, 0, 10000, HDR_RUNTIME),
    HDR_VALUE("peak", "auto", 0, "MaxCLL, else the mastering display's, else 1000"),
    HDR_NUMBER("target_peak", "peak of the output, in cd/m2", options.target_peak, 0, 0, 10000, HDR_RUNTIME),
    HDR_VALUE("target_peak", "auto", 0, "white for SDR, hlg_peak for HLG, 10000 for PQ"),
    HDR_NUMBER("target_black", "black of bt2390's output, in cd/m2", options.target_black, 0, 0, 10000, HDR_RUNTIME),
    HDR_LIGHT_OPTIONS(HDR_RUNTIME),
    HDR_NUMBER("sdr_gamma_adjust", "exponent on luminance from SDR to HDR", options.sdr_gamma_adjust, 1, 0.5, 2,
               HDR_RUNTIME),
    HDR_NUMBER("crosstalk", "crosstalk of bt2446c", options.crosstalk, 0, 0, 0.33, HDR_RUNTIME),
    HDR_CHOICE("sdr_oetf", "the SDR camera's curve, for scene light", options.sdr_oetf, 0, 0, HDRTV_SDR_OETF_SQUARE,
               "oetf"),
    HDR_VALUE("oetf", "bt709", HDRTV_SDR_OETF_BT709, NULL),
    HDR_VALUE("oetf", "square", HDRTV_SDR_OETF_SQUARE, "a square root"),
    HDR_CHOICE("gamut", "colours outside the output's primaries", options.gamut, 0, 0, INT_MAX, "gamut"),
    HDRTV_GAMUTS(GAMUT_VALUE)
    HDR_CHOICE("coeffs", "the matrix between primaries", options.coeffs, 0, 0, HDRTV_COEFFS_ROUNDED, "coeffs"),
    HDR_VALUE("coeffs", "exact", HDRTV_COEFFS_EXACT, "derived from the chromaticities"),
    HDR_VALUE("coeffs", "rounded", HDRTV_COEFFS_ROUNDED, "the four decimals of BT.2087 and BT.2407"),
    HDR_CHOICE("limit", "legaliser on R'G'B'", options.limit, 0, 0, HDRTV_LIMIT_R103, "limit"),
    HDR_VALUE("limit", "none", HDRTV_LIMIT_NONE, "the video data range"),
    HDR_VALUE("limit", "nominal", HDRTV_LIMIT_NOMINAL, "0 to 100%"),
    HDR_VALUE("limit", "r103", HDRTV_LIMIT_R103, "EBU R 103: -5 to 105%"),
    HDR_ENGINE_OPTIONS,
    {0},
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(hdr_convert);

/* The options with the peak filled in; origin says from where. */
static HdrtvOptions options_for(const HdrConvertContext *s, const HdrStaticMetadata *known, int transfer,
                                const char **origin)
{
    HdrtvOptions options = s->options;

    *origin = transfer == HDRTV_SDR ? "white" : transfer == HDRTV_HLG ? "hlg_peak" : "peak option";
    if (transfer == HDRTV_PQ && options.peak == 0)
        options.peak = ff_hdr_known_peak(known, origin);
    return options;
}

/* What the options would make of a source in this system, with this metadata. Returns an HdrtvStatus. */
static int foresee(const HdrConvertContext *s, int transfer, const HdrStaticMetadata *known, HdrtvChoices *choices,
                   HdrtvError *error)
{
    const char *origin;
    HdrtvOptions options = options_for(s, known, transfer, &origin);
    HdrtvFormat source, target;
    HdrtvPlan *plan;

    hdrtv_format_init(&source, transfer);
    hdrtv_format_init(&target, s->output.transfer);
    target.primaries = ff_hdr_output_primaries(&s->output);
    /* The source's are not known yet, and are the target's at most. */
    source.primaries = s->input.tags.primaries != HDR_AUTO ? s->input.tags.primaries : target.primaries;
    options.engine   = HDRTV_ENGINE_REFERENCE; /* which fits no tables */

    const int ret = hdrtv_plan_create(&plan, &source, &target, &options, error);
    if (ret >= 0)
        *choices = *hdrtv_plan_choices(plan);
    hdrtv_plan_free(plan);
    return ret;
}

/* Whatever can be refused is refused before any frame. */
static int check_options(AVFilterContext *ctx)
{
    const HdrConvertContext *s = ctx->priv;
    HdrtvChoices choices       = {0};
    HdrtvError error;
    int ret = hdrtv_options_check(&s->options, s->output.transfer, &error);

    if (ret >= 0 && s->input.from != HDR_AUTO)
        ret = foresee(s, s->input.from, &s->known, &choices, &error);
    if (choices.already_mapped)
        return HDR_REFUSE(ctx, "tonemap=%s maps between SDR and HDR, but from and to are both %s: use tonemap=bt2390\n",
                          hdrtv_tonemap_name(s->options.tonemap), hdrtv_transfer_name(s->input.from));
    return ff_hdr_report(ctx, ret, &error);
}

static av_cold int init(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    s->input.advice     = HDR_FROM_OR_ASSUME;
    s->output.preferred = AV_PIX_FMT_NONE;
    s->options.isa      = ff_hdr_isa();
    if (ff_hdr_check_transfer(ctx, s->output.transfer, "to") < 0 || ff_hdr_input_check(ctx, &s->input) < 0 ||
        ff_hdr_output_check(ctx, &s->output) < 0)
        return AVERROR(EINVAL);
    if (s->options.limit == HDRTV_LIMIT_R103 && s->output.tags.range == HDRTV_RANGE_FULL)
        return HDR_REFUSE(ctx, "limit=r103 is for narrow range, not for range=pc: use limit=nominal\n");
    if (s->options.peak != 0 && s->input.from != HDR_AUTO && s->input.from != HDRTV_PQ)
        av_log(ctx, AV_LOG_WARNING, "peak acts on PQ input only; HLG has hlg_peak, and SDR has white.\n");
    return check_options(ctx);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    hdrtv_plan_free(s->plan);
}

static int query_formats(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    return ff_hdr_negotiate(ctx, HDR_ANY_FORMAT, &s->output);
}

/*
 * Links do not carry the transfer, so a link gets only what holds for every source that the options leave open. New PQ
 * needs its label there, or encoders would write none: it gets the one that serves both SDR and HLG.
 */
static HdrEdit link_edit(const HdrConvertContext *s, AVFilterLink *inlink)
{
    const HdrStaticMetadata stated = ff_hdr_link_metadata(inlink);
    const int from = s->input.from, to = s->output.transfer;
    const int is_pq = from == HDRTV_PQ ||
                      (from == HDR_AUTO && (stated.max_cll || stated.mastering.has_luminance || s->options.peak != 0));
    /* BT.2100 does not allow HLG this matrix, which is that of PQ masters in P3. */
    const int may_be_new = from != HDR_AUTO || HDR_LINK_MATRIX(inlink) != AVCOL_SPC_CHROMA_DERIVED_NCL;
    const int sources[]  = {is_pq              ? HDRTV_PQ
                            : from != HDR_AUTO ? from
                                               : HDRTV_SDR,
                           from == HDR_AUTO && !is_pq ? HDRTV_HLG : HDR_AUTO};
    HdrEdit edit = {.change = HDR_NEW_LIGHT};
    HdrtvChoices choices;

    for (int i = 0; i < 2 && (to == HDRTV_PQ ? is_pq || may_be_new : to == from); i++) {
        if (sources[i] == HDR_AUTO || foresee(s, sources[i], &stated, &choices, NULL) < 0)
            continue;

        const HdrEdit other = ff_hdr_edit_for(&choices, &stated);
        if (ff_hdr_mastering_peak(&other.mastering) >= ff_hdr_mastering_peak(&edit.mastering))
            edit = other;
    }
    edit.change = FFMAX(edit.change, HDR_NEW_PRIMARIES);
    /* It describes the room that HLG is to be shown for. */
    edit.keeps_ambient = to == HDRTV_HLG && (from == HDR_AUTO || from == to);
    return edit;
}

static int config_output(AVFilterLink *link)
{
    HdrConvertContext *s           = link->src->priv;
    const HdrEdit edit             = link_edit(s, link->src->inputs[0]);
    const int ret                  = ff_hdr_edit_link(link, &edit);
    const HdrStaticMetadata stated = ff_hdr_link_metadata(link);

    s->link_peak = ff_hdr_mastering_peak(&stated.mastering);
    return ret;
}

static void check_link_peak(AVFilterContext *ctx, const HdrEdit *edit)
{
    HdrConvertContext *s = ctx->priv;
    const double peak = ff_hdr_mastering_peak(edit->change == HDR_NEW_LIGHT ? &edit->mastering : &s->known.mastering);

    if (s->link_peak != 0 && s->link_peak != peak && s->output.transfer == HDRTV_PQ)
        av_log(ctx, AV_LOG_WARNING,
               "This FFmpeg needed a mastering peak before the first frame, and was told %g cd/m2, which "
               "that frame does not bear out. Add from=%s.\n",
               s->link_peak, hdrtv_transfer_name(s->known.transfer));
    s->link_peak = 0;
}

static void announce(AVFilterContext *ctx, const char *origin)
{
    HdrConvertContext *s  = ctx->priv;
    const HdrtvChoices *c = hdrtv_plan_choices(s->plan);
    const HdrtvFormat *a = &c->source, *b = &c->target;
    char line[sizeof(s->announced)];

    snprintf(line, sizeof(line), "%s (%s, %s, %s) -> %s (%s, %s, %s), %s light, tonemap %s, peak %.8g (%s) -> %g cd/m2",
             hdrtv_transfer_name(a->transfer), av_color_primaries_name(a->primaries), av_color_space_name(a->matrix),
             av_color_range_name(a->range), hdrtv_transfer_name(b->transfer), av_color_primaries_name(b->primaries),
             av_color_space_name(b->matrix), av_color_range_name(b->range), c->scene_light ? "scene" : "display",
             hdrtv_tonemap_name(c->tonemap), c->source_peak, origin, c->result_peak);
    if (strcmp(line, s->announced) != 0)
        av_log(ctx, AV_LOG_INFO, "%s\n", line);
    memcpy(s->announced, line, sizeof(line));
}

/* On failure the old plan stays. */
static int make_plan(AVFilterContext *ctx, const HdrtvFormat *source, const HdrtvFormat *target)
{
    HdrConvertContext *s = ctx->priv;
    const char *origin;
    const HdrtvOptions options = options_for(s, &s->known, source->transfer, &origin);
    HdrtvError error;
    HdrtvPlan *plan;
    const int ret = hdrtv_plan_create(&plan, source, target, &options, &error);

    if (ret >= 0) {
        hdrtv_plan_free(s->plan);
        s->plan         = plan;
        s->planned_peak = options.peak;
        announce(ctx, origin);
    }
    return ff_hdr_report(ctx, ret, &error);
}

static int convert(AVFilterContext *ctx, AVFrame **frame)
{
    HdrConvertContext *s = ctx->priv;
    const int tagged     = (*frame)->color_trc;
    HdrtvFormat source;
    const char *origin;
    int ret;

    if ((ret = ff_hdr_input_resolve(ctx, &s->input, *frame, &source)) < 0)
        return ret;
    ff_hdr_remember(&s->known, *frame, source.transfer);

    const HdrtvFormat target   = ff_hdr_output_resolve(&s->output, ctx->outputs[0], &source);
    const HdrtvOptions options = options_for(s, &s->known, source.transfer, &origin);
    if ((!ff_hdr_plan_fits(s->plan, &source, &target) || options.peak != s->planned_peak) &&
        (ret = make_plan(ctx, &source, &target)) < 0)
        return ret;
    if ((ret = ff_hdr_process(ctx, s->plan, frame)) < 0)
        return ret;

    HdrEdit edit = ff_hdr_edit_for(hdrtv_plan_choices(s->plan), &s->known);
    /* What came with a wrong HDR tag is wrong too. */
    if ((tagged == HDRTV_PQ || tagged == HDRTV_HLG) && tagged != source.transfer)
        edit.change = HDR_NEW_LIGHT;
    check_link_peak(ctx, &edit);
    return ff_hdr_edit_frame(*frame, &edit);
}

static int filter_frame(AVFilterLink *inlink, AVFrame *frame)
{
    return ff_hdr_forward(inlink->dst, convert(inlink->dst, &frame), &frame);
}

static int process_command(AVFilterContext *ctx, const char *command, const char *arg, char *response, int size,
                           int flags)
{
    HdrConvertContext *s        = ctx->priv;
    const HdrtvOptions before   = s->options;
    const HdrtvChoices *planned = hdrtv_plan_choices(s->plan);
    int ret                     = ff_filter_process_command(ctx, command, arg, response, size, flags);

    if (ret >= 0)
        ret = planned ? make_plan(ctx, &planned->source, &planned->target) : check_options(ctx);
    if (ret < 0)
        s->options = before;
    return ret;
}

static const AVFilterPad inputs[]  = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame}};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output}};

const HdrFilter ff_vf_hdr_convert = {
    HDR_PUBLIC(name)        = "hdr_convert",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Convert between PQ, HLG and SDR."),
    HDR_PUBLIC(priv_class)  = &hdr_convert_class,
    HDR_PUBLIC(flags)       = AVFILTER_FLAG_SLICE_THREADS,
    .priv_size              = sizeof(HdrConvertContext),
    .init                   = init,
    .uninit                 = uninit,
    .process_command        = process_command,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(query_formats),
};
