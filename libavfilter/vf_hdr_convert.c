/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_convert: converts between PQ, HLG and SDR. */
#include "hdr_convert.h"
#include "hdr_hazards.h"
#include "hdr_negotiate.h"
#include "hdr_process.h"

#define TONEMAP_VALUE(id, name, text) HDR_VALUE("tonemap", name, HDRTV_TONEMAP_##id, text),
#define GAMUT_VALUE(id, name, text)   HDR_VALUE("gamut", name, HDRTV_GAMUT_##id, text),
#define OFFSET(member)                offsetof(HdrConvertContext, member)

/* clang-format off */
static const AVOption hdr_convert_options[] = {
    HDR_CHOICE("to", "a delivery, or the output's transfer", to, HDRTV_SDR, HDRTV_SDR, HDR_HDR10, "to"),
    HDR_VALUE("to", "web", HDR_WEB, "the best-looking SDR video, for browsers and phones"),
    HDR_VALUE("to", "still", HDR_STILL, "the same as RGB, for PNG, JPEG, WebP, TIFF and GIF"),
    HDR_VALUE("to", "hdr10", HDR_HDR10, "10-bit 4:2:0 PQ with mastering metadata, for televisions"),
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
    HDR_NUMBER("peak", "peak of a PQ source, 100 to 10000 cd/m2", options.peak, 0, HDR_PEAK_SCENE, 10000, HDR_RUNTIME),
    HDR_VALUE("peak", "auto", 0, "MaxCLL, else the mastering display's, else 1000"),
    HDR_VALUE("peak", "scene", HDR_PEAK_SCENE, "the shot's, from Dolby Vision, HDR10+ or HDR Vivid; else as auto"),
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
    HDR_CHOICE("gamut", "colours outside the output's primaries", options.gamut, HDR_AUTO, HDR_AUTO, INT_MAX, "gamut"),
    HDR_VALUE("gamut", "auto", HDR_AUTO, "soft for web and still, else clip"),
    HDRTV_GAMUTS(GAMUT_VALUE)
    HDR_CHOICE("coeffs", "the matrix between primaries", options.coeffs, 0, 0, HDRTV_COEFFS_ROUNDED, "coeffs"),
    HDR_VALUE("coeffs", "exact", HDRTV_COEFFS_EXACT, "derived from the chromaticities"),
    HDR_VALUE("coeffs", "rounded", HDRTV_COEFFS_ROUNDED, "the four decimals of BT.2087 and BT.2407"),
    HDR_CHOICE("limit", "legaliser on R'G'B'", options.limit, 0, 0, HDRTV_LIMIT_R103, "limit"),
    HDR_VALUE("limit", "none", HDRTV_LIMIT_NONE, "the video data range"),
    HDR_VALUE("limit", "nominal", HDRTV_LIMIT_NOMINAL, "0 to 100%"),
    HDR_VALUE("limit", "r103", HDRTV_LIMIT_R103, "EBU R 103: -5 to 105%"),
    HDR_ENGINE_OPTIONS,
    HDR_DOLBY_OPTION,
    HDR_NUMBER("mastering_peak", "the mastering peak that PQ output declares, in cd/m2", label.mastering_peak, HDR_AUTO,
               HDR_AUTO, 10000, HDR_FLAGS),
    HDR_VALUE("mastering_peak", "auto", HDR_AUTO, "the input's if the light is unchanged; else the new peak, or 1000"),
    HDR_VALUE("mastering_peak", "none", 0, NULL),
    HDR_TAG_OPTION("max_cll", "the MaxCLL that PQ output declares", label.max_cll, 10000),
    HDR_TAG_OPTION("max_fall", "the MaxFALL that PQ output declares", label.max_fall, 10000),
    HDR_FILE_OPTION("lut_file", "also write the conversion of R'G'B' to this .cube file", lut.file),
    HDR_CHOICE("lut_size", "points along each of its edges", lut.size, 65, 2, HDR_LUT_MOST_NODES, NULL),
    HDR_CHOICE("lut_range", "pc: its 0 to 1 is the nominal range; tv: that is all the codes", lut.range,
               HDRTV_RANGE_FULL, HDRTV_RANGE_NARROW, HDRTV_RANGE_FULL, "lut_range"),
    HDR_RANGE_VALUES("lut_range"),
    {0},
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(hdr_convert);

static av_cold int init(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;
    HdrtvError error;
    const int ret = ff_hdr_convert_init_options(ctx);

    s->last_pts = AV_NOPTS_VALUE;
    return ret < 0 ? ret : ff_hdr_report(ctx, hdrtv_stream_create(&s->stream, &error), &error);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    hdrtv_stream_free(s->stream);
    ff_hdr_file_discard(&s->lut.file);
}

static int query_formats(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    return ff_hdr_negotiate(ctx, HDR_ANY_FORMAT, &s->output);
}

static int config_output(AVFilterLink *link)
{
    HdrConvertContext *s           = link->src->priv;
    const HdrEdit edit             = ff_hdr_convert_link_edit(s, link->src->inputs[0]);
    const int ret                  = ff_hdr_edit_link(link, &edit);
    const HdrStaticMetadata stated = ff_hdr_link_metadata(link);

    s->link_peak = ff_hdr_mastering_peak(&stated.mastering);
    ff_hdr_warn_of_hazards(link->src, &s->output);
    return ret < 0 ? ret : ff_hdr_file_open(link->src, &s->lut.file, "lut_file");
}

/* From the difference alone, so that it does not depend on where a run began. 0 if it is unknown. */
static double seconds_since_last(HdrConvertContext *s, AVFilterLink *link, int64_t pts)
{
    const AVRational rate = HDR_FRAME_RATE(link);
    const int64_t last    = s->last_pts;

    s->last_pts = pts;
    if (pts != AV_NOPTS_VALUE && last != AV_NOPTS_VALUE && pts > last)
        return (double)((uint64_t)pts - (uint64_t)last) * av_q2d(link->time_base);
    return rate.num > 0 && rate.den > 0 ? av_q2d(av_inv_q(rate)) : 0;
}

static HdrEdit edit_for(const HdrConvertContext *s, const HdrSettings *settings, int transfer_tag)
{
    HdrtvChoices choices = *hdrtv_plan_choices(hdrtv_stream_plan(s->stream));

    /* A label is for the whole programme, so it must not follow the shots. */
    if (settings->is_of_scene || settings->options.hdr10plus) {
        const char *origin;
        const double peak = ff_hdr_known_peak(&s->known, &origin);

        choices.source_peak = choices.target_peak < HDRTV_HIGHEST_PEAK ? HDRTV_HIGHEST_PEAK : peak;
        choices.result_peak = FFMIN(choices.target_peak, choices.source_peak);
    }

    HdrEdit edit = ff_hdr_edit_for(&choices, &s->known, &s->label);
    /* What came with a wrong HDR tag is wrong too. */
    if (ff_hdr_is_hdr(transfer_tag) && transfer_tag != choices.source.transfer)
        edit.change = HDR_NEW_LIGHT;
    return edit;
}

static int convert(AVFilterContext *ctx, AVFrame **frame)
{
    HdrConvertContext *s = ctx->priv;
    HdrSettings settings;
    HdrtvFormat source;
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_input_resolve(ctx, 0, &s->input, *frame, &source, &s->options)) < 0)
        return ret;
    ff_hdr_remember(&s->known, *frame, source.transfer);
    s->known.dolby_peak = s->options.dolby ? s->input.dolby.peak : 0;
    ff_hdr_convert_settle(s, &s->known, source.transfer, *frame, &settings);

    const HdrtvFormat target = ff_hdr_output_resolve(&s->output, ctx->outputs[0], &source);
    const HdrtvImage image   = ff_hdr_image(*frame);
    if ((ret = hdrtv_stream_configure(s->stream, &source, &target, &settings.options, &error)) < 0 ||
        (ret = hdrtv_stream_advance(s->stream, &image, seconds_since_last(s, ctx->inputs[0], (*frame)->pts), &error)) <
            0)
        return ff_hdr_report(ctx, ret, &error);

    const HdrtvPlan *plan = hdrtv_stream_plan(s->stream);
    const HdrEdit edit    = edit_for(s, &settings, (*frame)->color_trc);
    ff_hdr_convert_report(ctx, &settings, &edit, *frame);
    if ((ret = ff_hdr_lut_update(ctx, &s->lut, hdrtv_plan_choices(plan), &settings.options)) < 0 ||
        (ret = ff_hdr_process(ctx, plan, frame)) < 0)
        return ret;
    /* Viewers show the same values alike in a video and in an sRGB picture; another tag would have them converted. */
    if (s->to == HDR_STILL)
        (*frame)->color_trc = AVCOL_TRC_IEC61966_2_1;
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
        ret = ff_hdr_convert_check_options(ctx);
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
