/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_convert: converts between PQ, HLG and SDR. */
#include "hdr_glue/file.h"
#include "hdr_glue/output.h"
#include "hdr_glue/report.h"
#include "hdr_glue/side_data.h"

#define PEAK_OF_SHOT (-1)

typedef struct HdrConvertContext {
    const AVClass *class;
    int to;
    HdrInput input;
    HdrOutput output;
    HdrtvOptions options; /* as given, with the delivery's defaults */
    HdrtvLabelOptions label;
    double usual_local; /* which local=auto stands for */
    int is_still;
    int marks_frames;
    int64_t frames;

    HdrFile lut_file;
    HdrtvCube cube;
    char lut_title[160]; /* that was written; empty until then, and again once a change has been warned of */

    HdrtvStream *stream;
    int64_t last_pts;
    HdrReport report;
} HdrConvertContext;

#define TONEMAP_VALUE(id, name, text) HDR_VALUE("tonemap", name, HDRTV_TONEMAP_##id, text),
#define GAMUT_VALUE(id, name, text)   HDR_VALUE("gamut", name, HDRTV_GAMUT_##id, text),
#define OFFSET(member)                offsetof(HdrConvertContext, member)

/* clang-format off */
static const AVOption hdr_convert_options[] = {
    HDR_CHOICE("to", "a delivery, or the output's transfer", to, HDRTV_SDR, HDRTV_SDR, HDRTV_HDR10, "to"),
    HDR_VALUE("to", "web", HDRTV_WEB, "the best-looking SDR video, for browsers and phones"),
    HDR_VALUE("to", "still", HDRTV_STILL, "the same as RGB, for PNG, JPEG, WebP, TIFF and GIF"),
    HDR_VALUE("to", "hdr10", HDRTV_HDR10, "10-bit 4:2:0 PQ with mastering metadata, for televisions"),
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
    HDR_NUMBER("peak", "peak of a PQ source, 100 to 10000 cd/m2", options.peak, 0, PEAK_OF_SHOT, 10000, HDR_RUNTIME),
    HDR_VALUE("peak", "auto", 0, "MaxCLL, else the mastering display's, else 1000"),
    HDR_VALUE("peak", "scene", PEAK_OF_SHOT, "the shot's, from Dolby Vision, HDR10+ or HDR Vivid; else as auto"),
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
    HDR_FILE_OPTION("lut_file", "also write the conversion of R'G'B' to this .cube file", lut_file),
    HDR_CHOICE("lut_size", "points along each of its edges", cube.size, 65, 2, HDRTV_LARGEST_CUBE, NULL),
    HDR_CHOICE("lut_range", "pc: its 0 to 1 is the nominal range; tv: that is all the codes", cube.range,
               HDRTV_RANGE_FULL, HDRTV_RANGE_NARROW, HDRTV_RANGE_FULL, "lut_range"),
    HDR_RANGE_VALUES("lut_range"),
    HDR_BITEXACT_OPTION,
    HDR_NUMBER("local", "the local contrast that tonemap=adaptive keeps, 0 to 1", options.local, HDR_AUTO, HDR_AUTO, 1,
               HDR_RUNTIME),
    HDR_VALUE("local", "auto", HDR_AUTO, "1 for web and still, else 0"),
    HDR_LOG_OPTIONS(HDR_RUNTIME),
    HDR_OPTION("mark_frames", "put each frame's number and time into its metadata", marks_frames, BOOL, 0,
               1, HDR_FLAGS, NULL, .i64 = 0),
    {0},
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(hdr_convert);

/* What the options come to for a source in this system. shot is NULL before any frame. */
static HdrConversion resolve_options(const HdrConvertContext *s, int transfer, const HdrtvLabel *label,
                                     const HdrShot *shot)
{
    HdrConversion c = {s->options,
                       ff_hdr_is_sdr(transfer)     ? "white"
                       : transfer == HDRTV_HLG     ? "hlg_peak"
                       : hdrtv_log_gamut(transfer) ? "the log"
                                                   : "peak option",
                       s->label,
                       NULL,
                       {0}};

    if (s->options.local == HDR_AUTO)
        c.options.local = s->options.tonemap == HDRTV_TONEMAP_ADAPTIVE ? s->usual_local : 0;
    if (s->options.peak == PEAK_OF_SHOT)
        c.options.peak = 0;
    if (transfer != HDRTV_PQ)
        return c;
    if (shot && shot->peak != 0 && s->options.peak == PEAK_OF_SHOT) {
        c.options.peak        = shot->peak;
        c.peak_origin         = shot->origin;
        c.label.follows_shots = 1;
    }
    if (c.options.peak == 0)
        c.options.peak = hdrtv_label_peak(label, &c.peak_origin);
    if (shot && shot->has_curve && c.options.tonemap == HDRTV_TONEMAP_ST2094_40) {
        c.options.hdr10plus   = &shot->curve;
        c.label.follows_shots = 1;
    }
    return c;
}

/* What would be made of a source in this system, with this label. Returns an HdrtvStatus. */
static int trial_plan(const HdrConvertContext *s, int transfer, const HdrtvLabel *label, HdrtvChoices *choices,
                      HdrtvError *error)
{
    HdrtvOptions options = resolve_options(s, transfer, label, NULL).options;
    HdrtvFormat source, target;
    HdrtvPlan *plan;

    options.engine = HDRTV_ENGINE_REFERENCE; /* which fits no tables */
    hdrtv_format_init(&source, transfer);
    hdrtv_format_init(&target, s->output.transfer);
    target.primaries = ff_hdr_output_primaries(&s->output);
    /* The source's are not known yet, and are the target's at most. */
    source.primaries = s->input.tags.primaries != HDR_AUTO ? s->input.tags.primaries : target.primaries;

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
    const HdrSource *last      = &s->input.source;
    const int transfer         = last->format.transfer ? last->format.transfer : s->input.from;
    const HdrtvOptions options = resolve_options(s, HDRTV_SDR, NULL, NULL).options;
    HdrtvChoices choices       = {0};
    HdrtvError error;
    int ret;

    if (s->lut_file.path && s->options.peak == PEAK_OF_SHOT)
        return HDR_REFUSE(
            ctx, "A LUT needs one fixed function, and peak=scene is none: give peak a number, or leave lut_file out\n");
    if ((s->lut_file.path && (ret = hdrtv_cube_check(&options, &error)) < 0) ||
        (ret = hdrtv_options_check(&options, s->output.transfer, &error)) < 0 ||
        (ret = hdrtv_label_options_check(&s->label, s->output.transfer, &error)) < 0 ||
        (transfer != HDR_AUTO && (ret = trial_plan(s, transfer, &last->label, &choices, &error)) < 0))
        return ff_hdr_report(ctx, ret, &error);
    if (choices.already_mapped && s->input.from != HDR_AUTO)
        return HDR_REFUSE(ctx, "tonemap=%s maps between SDR and HDR, but from and to are both %s: use tonemap=bt2390\n",
                          hdrtv_tonemap_name(s->options.tonemap), hdrtv_transfer_name(s->input.from));
    return 0;
}

/* The delivery fills in what the user left open. */
static void take_defaults(HdrConvertContext *s, const HdrtvDelivery *delivery)
{
    HdrOutput *output = &s->output;

    s->report.is_plain_sdr = s->to == HDRTV_SDR && s->options.tonemap == HDRTV_TONEMAP_AUTO;
    s->usual_local         = delivery->options.local;
    s->label.is_required   = delivery->label.is_required;
    s->is_still = output->is_picture = delivery->is_picture;
    output->transfer                 = delivery->target.transfer;
    output->preferred                = delivery->fixes_storage ? ff_hdr_pix_fmt_of(&delivery->target) : AV_PIX_FMT_NONE;
    if (delivery->target.matrix == HDRTV_MATRIX_RGB && output->tags.matrix == HDR_AUTO)
        output->formats = HDR_RGB_FORMATS;
    output->is_subsampled = s->options.engine == HDRTV_ENGINE_SUBSAMPLED;
    if (delivery->fixes_siting && output->tags.siting == HDR_AUTO)
        output->tags.siting = delivery->target.siting;
    if (s->options.gamut == HDR_AUTO)
        s->options.gamut = delivery->options.gamut;
    if (s->options.tonemap == HDRTV_TONEMAP_AUTO)
        s->options.tonemap = delivery->options.tonemap;
    if (s->options.engine == HDRTV_ENGINE_AUTO)
        s->options.engine = delivery->options.engine;
}

static av_cold int init(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;
    HdrtvDelivery delivery;
    HdrtvError error;
    int ret;

    if ((ret = hdrtv_delivery_init(&delivery, s->to, &error)) < 0 ||
        (ret = hdrtv_stream_create(&s->stream, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);
    take_defaults(s, &delivery);
    s->input.advice = HDR_FROM_OR_ASSUME;
    s->options.isa  = ff_hdr_isa();
    s->last_pts     = AV_NOPTS_VALUE;

    if (ff_hdr_input_check(ctx, &s->input) < 0 || ff_hdr_output_check(ctx, &s->output) < 0)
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

    hdrtv_stream_free(s->stream);
    ff_hdr_file_close(ctx, &s->lut_file, HDR_DISCARDED);
}

static int query_formats(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    return ff_hdr_negotiate(ctx, HDR_ANY_FORMAT, &s->output);
}

/* Whether a link can be that of SDR or HLG. These matrices are those of P3 masters and of Dolby Vision. */
static int may_be_sdr_or_hlg(const HdrConvertContext *s, const AVFilterLink *link)
{
    const int matrix = HDR_LINK_MATRIX(link);

    if (matrix == AVCOL_SPC_UNSPECIFIED)
        return s->input.assume != HDR_AUTO || av_pix_fmt_desc_get(link->format)->comp[0].depth == 8;
    return matrix != HDRTV_MATRIX_DERIVED && matrix != HDRTV_MATRIX_DOLBY_VISION;
}

/*
 * Links do not carry the transfer, so a link gets only what holds for the sources that the options leave open. New PQ
 * needs its label there, or encoders would write none: it gets the one that serves both SDR and HLG.
 */
static HdrtvLabelUpdate link_update(const HdrConvertContext *s, AVFilterLink *inlink)
{
    const HdrtvLabel stated = ff_hdr_link_label(inlink);
    const int from = s->input.from == HDR_AUTO && hdrtv_log_gamut(s->input.assume) ? s->input.assume : s->input.from,
              to   = s->output.transfer;
    const int looks_pq =
        stated.max_cll || stated.has_luminance || s->options.peak != 0 || !may_be_sdr_or_hlg(s, inlink);
    const int sources[] = {from != HDR_AUTO ? from
                           : looks_pq       ? HDRTV_PQ
                                            : HDRTV_SDR,
                           from == HDR_AUTO && !looks_pq ? HDRTV_HLG : HDR_AUTO};
    HdrtvLabelUpdate update = *HDR_FORGET_LIGHT, other;
    HdrtvChoices choices;

    for (int i = 0; i < 2 && (to == HDRTV_PQ || to == from); i++)
        if (sources[i] != HDR_AUTO && trial_plan(s, sources[i], &stated, &choices, NULL) >= 0 &&
            hdrtv_label_update(&other, &choices, &stated, &s->label, NULL) >= 0 &&
            other.added.peak >= update.added.peak)
            update = other;
    update.change = FFMAX(update.change, HDRTV_NEW_PRIMARIES);
    return update;
}

static int config_output(AVFilterLink *link)
{
    HdrConvertContext *s          = link->src->priv;
    const HdrtvLabelUpdate update = link_update(s, link->src->inputs[0]);
    const int stays_hlg = s->output.transfer == HDRTV_HLG && (s->input.from == HDR_AUTO || s->input.from == HDRTV_HLG);
    const int ret       = ff_hdr_update_link(link, &update, stays_hlg);

    s->report.link_peak = ff_hdr_link_label(link).peak;
    ff_hdr_output_config(&s->output, link);
    return ret < 0 ? ret : ff_hdr_file_open(link->src, &s->lut_file, "lut_file");
}

/* The first frame's conversion is the one that is written. */
static int update_lut(AVFilterContext *ctx, const HdrConversion *conversion)
{
    HdrConvertContext *s  = ctx->priv;
    const HdrtvChoices *c = conversion->choices;
    char title[sizeof(s->lut_title)];
    HdrtvError error;
    int ret;

    if (!s->lut_file.stream && !s->lut_title[0])
        return 0;
    if ((ret = hdrtv_cube_check(&conversion->options, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);
    snprintf(title, sizeof(title), "%s %s, peak %.0f, to %s %s, peak %.0f, tonemap %s",
             hdrtv_transfer_name(c->source.transfer), ff_hdr_primaries_name(c->source.primaries), c->source_peak,
             hdrtv_transfer_name(c->target.transfer), ff_hdr_primaries_name(c->target.primaries), c->result_peak,
             hdrtv_tonemap_name(c->tonemap));
    if (s->lut_file.stream) {
        s->cube.title = memcpy(s->lut_title, title, sizeof(title));
        ret = hdrtv_cube_write(&s->cube, &c->source, &c->target, &conversion->options, ff_hdr_file_writer(&s->lut_file),
                               &error);
        return ret < 0 ? ff_hdr_report(ctx, ret, &error) : ff_hdr_file_close(ctx, &s->lut_file, HDR_FINISHED);
    }
    if (strcmp(title, s->lut_title) != 0) {
        av_log(ctx, AV_LOG_WARNING, "The conversion has changed, but lut_file holds the first frame's: %s.\n",
               s->lut_title);
        s->lut_title[0] = 0;
    }
    return 0;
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

static int convert(AVFilterContext *ctx, AVFrame **frame)
{
    HdrConvertContext *s    = ctx->priv;
    const HdrSource *source = &s->input.source;
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_read_frame(ctx->inputs[0], &s->input, *frame, &s->options)) < 0)
        return ret;

    const HdrtvFormat target = ff_hdr_output_resolve(&s->output, ctx->outputs[0], &source->format);
    const double seconds     = seconds_since_last(s, ctx->inputs[0], (*frame)->pts);
    HdrConversion c          = resolve_options(s, source->format.transfer, &source->label, &source->shot);
    if ((ret = hdrtv_stream_configure(s->stream, &source->format, &target, &c.options, &error)) < 0 ||
        (ret = hdrtv_stream_advance(s->stream, &source->image, seconds, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);

    const HdrtvPlan *plan = hdrtv_stream_plan(s->stream);
    c.choices             = hdrtv_plan_choices(plan);
    if ((ret = hdrtv_label_update(&c.update, c.choices, &source->label, &c.label, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);
    /* What came with a wrong HDR tag is wrong too. */
    if (ff_hdr_is_hdr((*frame)->color_trc) && (int)(*frame)->color_trc != source->format.transfer)
        c.update = (HdrtvLabelUpdate){HDRTV_NEW_LIGHT, 1, 1, .added = c.update.added};

    if ((ret = ff_hdr_report_conversion(ctx, &s->report, source, &c, *frame)) < 0 || (ret = update_lut(ctx, &c)) < 0 ||
        (ret = ff_hdr_process(ctx, plan, frame)) < 0)
        return ret;
    if (s->marks_frames && (ret = ff_hdr_mark_frame(*frame, s->frames++, source->time)) < 0)
        return ret;
    /* Viewers show the same values alike in a video and in an sRGB picture; another tag would have them converted. */
    if (s->is_still)
        (*frame)->color_trc = AVCOL_TRC_IEC61966_2_1;
    return ff_hdr_update_frame(*frame, &c.update);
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
        ret = check_options(ctx);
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
