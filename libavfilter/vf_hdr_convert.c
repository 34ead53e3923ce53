/* hdr_convert: converts between PQ, HLG and SDR. */
#include "hdr_input.h"
#include "hdr_negotiate.h"
#include "hdr_process.h"
#include "hdr_side_data.h"
#include "hdrtv/format.h"
#include "hdrtv/options.h"
#include "hdrtv/tonemap.h"

typedef struct HdrConvertContext {
    const AVClass *class;
    HdrInput input;
    HdrOutput output;
    HdrtvOptions options;

    int waited;
    HdrStaticMetadata known;
    HdrEdit link_edit;
    int link_settled;
    HdrPlan plan;
    double planned_peak;
    char announced[256];
} HdrConvertContext;

#define OFFSET(member) offsetof(HdrConvertContext, member)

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
    HDR_VALUE("tonemap", "auto", HDRTV_TONEMAP_AUTO, "bt2390 where the source's peak exceeds the target's"),
    HDR_VALUE("tonemap", "none", HDRTV_TONEMAP_NONE, NULL),
    HDR_VALUE("tonemap", "clip", HDRTV_TONEMAP_CLIP, "clip each component at the target's peak"),
    HDR_VALUE("tonemap", "bt2390", HDRTV_TONEMAP_BT2390, "the EETF of BT.2390 and BT.2408"),
    HDR_VALUE("tonemap", "bt2446a", HDRTV_TONEMAP_BT2446A, "BT.2446 method A, down or up"),
    HDR_VALUE("tonemap", "bt2446c", HDRTV_TONEMAP_BT2446C, "BT.2446 method C, down or up"),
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
    HDR_CHOICE("gamut", "colours outside the output's primaries", options.gamut, 0, 0, HDRTV_GAMUT_DESATURATE, "gamut"),
    HDR_VALUE("gamut", "clip", HDRTV_GAMUT_CLIP, "clip components at 0"),
    HDR_VALUE("gamut", "desaturate", HDRTV_GAMUT_DESATURATE, "move toward the grey of equal luminance"),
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
static HdrtvOptions options_for(const HdrConvertContext *s, int source_transfer, const char **origin)
{
    HdrtvOptions options = s->options;

    *origin = source_transfer == HDRTV_SDR ? "white" : source_transfer == HDRTV_HLG ? "hlg_peak" : "peak option";
    if (source_transfer == HDRTV_PQ && options.peak == 0)
        options.peak = ff_hdr_known_peak(&s->known, origin);
    options.isa = ff_hdr_isa();
    return options;
}

/* Tries the options on the source that they name, so that whatever can be refused is refused before any frame. */
static int check_options(AVFilterContext *ctx)
{
    const HdrConvertContext *s = ctx->priv;
    HdrtvOptions options       = s->options;
    HdrtvFormat source, target;
    HdrtvPlan *plan = NULL;
    HdrtvError error;
    int ret = ht_options_check(&options, s->output.transfer, &error);

    if (ret >= 0 && s->input.from != HDR_AUTO) {
        hdrtv_format_init(&source, s->input.from);
        hdrtv_format_init(&target, s->output.transfer);
        options.engine = HDRTV_ENGINE_REFERENCE;
        ret            = hdrtv_plan_create(&plan, &source, &target, &options, &error);
        hdrtv_plan_free(plan);
    }
    return ff_hdr_report(ctx, ret, &error);
}

static av_cold int init(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;
    const int whole_mapping =
        ht_tone_method(s->options.tonemap) && ht_tone_method(s->options.tonemap)->upward_peak != 0;

    s->input.advice = HDR_FROM_OR_ASSUME;
    if (ff_hdr_check_transfer(ctx, s->output.transfer, "to") < 0 || ff_hdr_input_check(ctx, &s->input) < 0 ||
        ff_hdr_output_check(ctx, &s->output) < 0)
        return AVERROR(EINVAL);
    if (whole_mapping && s->input.from == s->output.transfer)
        return HDR_REFUSE(ctx, "tonemap=%s maps between SDR and HDR, but from and to are both %s: use tonemap=bt2390\n",
                          ht_tone_method(s->options.tonemap)->name, ht_transfer_name(s->input.from));
    if (s->options.limit == HDRTV_LIMIT_R103 && s->output.tags.range == HDRTV_RANGE_FULL)
        return HDR_REFUSE(ctx, "limit=r103 is for narrow range, not for range=pc: use limit=nominal\n");
    if (s->options.peak != 0 && s->input.from != HDR_AUTO && s->input.from != HDRTV_PQ)
        av_log(ctx, AV_LOG_WARNING, "peak acts on PQ input only; HLG has hlg_peak, and SDR has white.\n");
    return check_options(ctx);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    hdrtv_plan_free(s->plan.plan);
}

static int query_formats(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    return ff_hdr_negotiate(ctx, &s->waited, HDR_ANY_FORMAT, HDR_ANY_FORMAT, &s->output);
}

/* Links do not carry the transfer. */
static int likely_transfer(const HdrConvertContext *s, const AVFilterLink *inlink)
{
    if (s->input.from != HDR_AUTO)
        return s->input.from;
    if (s->known.max_cll || s->known.mastering.has_luminance || s->known.mastering.has_primaries)
        return HDRTV_PQ;
    return HDR_LINK_MATRIX(inlink) == AVCOL_SPC_BT2020_NCL ? HDRTV_HLG : HDRTV_SDR;
}

static int config_output(AVFilterLink *link)
{
    HdrConvertContext *s = link->src->priv;
    HdrtvFormat source, target;
    const char *origin;

    ff_hdr_remember_link(&s->known, link);
    hdrtv_format_init(&source, likely_transfer(s, link->src->inputs[0]));
    hdrtv_format_init(&target, s->output.transfer);

    const HdrtvOptions options = options_for(s, source.transfer, &origin);
    s->link_edit               = ff_hdr_edit_for(&source, &target, &options, &s->known);
    /* What describes colours goes in any case: were the guess wrong, it could not be taken back. */
    s->link_edit.change = target.transfer == HDRTV_PQ ? FFMAX(s->link_edit.change, HDR_NEW_PRIMARIES) : HDR_NEW_LIGHT;
    return ff_hdr_edit_link(link, &s->link_edit);
}

static void announce(AVFilterContext *ctx, const HdrtvOptions *options, const char *origin)
{
    HdrConvertContext *s = ctx->priv;
    const HdrtvFormat *a = &s->plan.source, *b = &s->plan.target;
    const Choices choices = ht_choose(options, a->transfer, b->transfer);
    char line[sizeof(s->announced)];

    snprintf(line, sizeof(line), "%s (%s, %s, %s) -> %s (%s, %s, %s), %s light, tonemap %s, peak %.8g (%s) -> %g cd/m2",
             ht_transfer_name(a->transfer), av_color_primaries_name(a->primaries), av_color_space_name(a->matrix),
             av_color_range_name(a->range), ht_transfer_name(b->transfer), av_color_primaries_name(b->primaries),
             av_color_space_name(b->matrix), av_color_range_name(b->range), choices.scene_light ? "scene" : "display",
             ht_tone_method(choices.tonemap)->name, choices.source_peak, origin, choices.result_peak);
    if (strcmp(line, s->announced) != 0)
        av_log(ctx, AV_LOG_INFO, "%s\n", line);
    memcpy(s->announced, line, sizeof(line));
}

/* On failure the old plan stays. */
static int make_plan(AVFilterContext *ctx, HdrPlan wanted)
{
    HdrConvertContext *s = ctx->priv;
    const char *origin;
    const HdrtvOptions options = options_for(s, wanted.source.transfer, &origin);
    HdrtvError error;
    const int ret = hdrtv_plan_create(&wanted.plan, &wanted.source, &wanted.target, &options, &error);

    if (ret >= 0) {
        ff_hdr_plan_replace(&s->plan, wanted);
        s->planned_peak = options.peak;
        announce(ctx, &options, origin);
    }
    return ff_hdr_report(ctx, ret, &error);
}

static int convert(AVFilterContext *ctx, AVFrame **frame)
{
    HdrConvertContext *s = ctx->priv;
    const int tagged     = (*frame)->color_trc;
    HdrPlan wanted       = {0};
    const char *origin;
    int ret;

    if ((ret = ff_hdr_input_resolve(ctx, &s->input, *frame, &wanted.source)) < 0)
        return ret;
    wanted.target = ff_hdr_output_resolve(&s->output, ctx->outputs[0], &wanted.source);
    ff_hdr_remember(&s->known, *frame, wanted.source.transfer);

    const HdrtvOptions options = options_for(s, wanted.source.transfer, &origin);
    if ((!ff_hdr_plan_fits(&s->plan, &wanted.source, &wanted.target) || options.peak != s->planned_peak) &&
        (ret = make_plan(ctx, wanted)) < 0)
        return ret;
    if ((ret = ff_hdr_process(ctx, &s->plan, frame)) < 0)
        return ret;

    HdrEdit edit = ff_hdr_edit_for(&wanted.source, &wanted.target, &options, &s->known);
    /* What came with a wrong HDR tag is wrong too. */
    if ((tagged == HDRTV_PQ || tagged == HDRTV_HLG) && tagged != wanted.source.transfer)
        edit.change = HDR_NEW_LIGHT;
    if (!s->link_settled)
        ff_hdr_settle_link(ctx->outputs[0], &s->link_edit, &edit, &s->known);
    s->link_settled = 1;
    return ff_hdr_edit_frame(*frame, &edit);
}

static int filter_frame(AVFilterLink *inlink, AVFrame *frame)
{
    return ff_hdr_forward(inlink->dst, convert(inlink->dst, &frame), &frame);
}

static int process_command(AVFilterContext *ctx, const char *command, const char *arg, char *response, int size,
                           int flags)
{
    HdrConvertContext *s      = ctx->priv;
    const HdrtvOptions before = s->options;
    int ret                   = ff_filter_process_command(ctx, command, arg, response, size, flags);

    if (ret >= 0)
        ret = s->plan.plan ? make_plan(ctx, s->plan) : check_options(ctx);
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
