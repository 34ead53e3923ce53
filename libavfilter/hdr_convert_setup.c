/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_convert: what its options come to, before and for each frame. */
#include "hdr_convert.h"
#include "hdr_scene.h"

void ff_hdr_convert_settle(const HdrConvertContext *s, const HdrStaticMetadata *known, int transfer,
                           const AVFrame *frame, HdrSettings *settings)
{
    HdrtvOptions *o     = &settings->options;
    const int per_scene = s->options.peak == HDR_PEAK_SCENE;

    *settings = (HdrSettings){.options = s->options,
                              .origin  = ff_hdr_is_sdr(transfer) ? "white"
                                         : transfer == HDRTV_HLG ? "hlg_peak"
                                                                 : "peak option"};
    if (per_scene)
        o->peak = 0;
    if (transfer != HDRTV_PQ)
        return;

    if (frame && per_scene)
        o->peak = ff_hdr_scene_peak(frame, &s->input.dolby, ff_hdr_is_believable(known->max_cll) ? known->max_cll : 0,
                                    &settings->origin);
    settings->is_of_scene = per_scene && o->peak != 0;
    if (o->peak == 0)
        o->peak = ff_hdr_known_peak(known, &settings->origin);
    if (frame && o->tonemap == HDRTV_TONEMAP_ST2094_40 && ff_hdr_scene_curve(frame, &settings->curve))
        o->hdr10plus = &settings->curve;
}

/* What the options would make of a source in this system, with this metadata. Returns an HdrtvStatus. */
static int foresee(const HdrConvertContext *s, int transfer, const HdrStaticMetadata *known, HdrtvChoices *choices,
                   HdrtvError *error)
{
    HdrtvFormat source, target;
    HdrSettings settings;
    HdrtvPlan *plan;

    ff_hdr_convert_settle(s, known, transfer, NULL, &settings);
    settings.options.engine = HDRTV_ENGINE_REFERENCE; /* which fits no tables */
    hdrtv_format_init(&source, transfer);
    hdrtv_format_init(&target, s->output.transfer);
    target.primaries = ff_hdr_output_primaries(&s->output);
    /* The source's are not known yet, and are the target's at most. */
    source.primaries = s->input.tags.primaries != HDR_AUTO ? s->input.tags.primaries : target.primaries;

    const int ret = hdrtv_plan_create(&plan, &source, &target, &settings.options, error);
    if (ret >= 0)
        *choices = *hdrtv_plan_choices(plan);
    hdrtv_plan_free(plan);
    return ret;
}

/* Whatever can be refused is refused before any frame. */
int ff_hdr_convert_check_options(AVFilterContext *ctx)
{
    const HdrConvertContext *s = ctx->priv;
    const int source           = s->known.transfer ? s->known.transfer : s->input.from;
    HdrtvChoices choices       = {0};
    HdrSettings settings;
    HdrtvError error;

    if (ff_hdr_lut_check(ctx, &s->lut, &s->options, s->options.peak == HDR_PEAK_SCENE) < 0)
        return AVERROR(EINVAL);
    ff_hdr_convert_settle(s, &s->known, HDRTV_SDR, NULL, &settings);
    int ret = hdrtv_options_check(&settings.options, s->output.transfer, &error);
    if (ret >= 0 && source != HDR_AUTO)
        ret = foresee(s, source, &s->known, &choices, &error);
    if (choices.already_mapped && s->input.from != HDR_AUTO)
        return HDR_REFUSE(ctx, "tonemap=%s maps between SDR and HDR, but from and to are both %s: use tonemap=bt2390\n",
                          hdrtv_tonemap_name(s->options.tonemap), hdrtv_transfer_name(s->input.from));
    return ff_hdr_report(ctx, ret, &error);
}

/* A delivery is only a set of defaults. */
static void take_defaults(HdrConvertContext *s)
{
    const int for_screens = s->to == HDR_WEB || s->to == HDR_STILL;
    HdrOutput *output     = &s->output;

    output->transfer  = for_screens ? HDRTV_SDR : s->to == HDR_HDR10 ? HDRTV_PQ : s->to;
    output->preferred = s->to == HDR_WEB     ? AV_PIX_FMT_YUV420P
                        : s->to == HDR_STILL ? AV_PIX_FMT_RGB24
                        : s->to == HDR_HDR10 ? AV_PIX_FMT_YUV420P10
                                             : AV_PIX_FMT_NONE;
    if (s->options.gamut == HDR_AUTO)
        s->options.gamut = for_screens ? HDRTV_GAMUT_SOFT : HDRTV_GAMUT_CLIP;
    if (for_screens && s->options.tonemap == HDRTV_TONEMAP_AUTO)
        s->options.tonemap = HDRTV_TONEMAP_ADAPTIVE;
    if (s->to == HDR_STILL) {
        output->is_picture = 1;
        output->formats    = output->tags.matrix == HDR_AUTO ? HDR_RGB_FORMATS : HDR_ANY_FORMAT;
    }
    if (s->to == HDR_HDR10) {
        s->label.is_required = 1;
        if (output->tags.siting == HDR_AUTO)
            output->tags.siting = HDRTV_SITING_TOP_LEFT;
    }
}

static int check_label(void *log, const HdrLabel *label, int transfer)
{
    if (transfer != HDRTV_PQ &&
        (label->mastering_peak > 0 || label->max_cll != HDR_AUTO || label->max_fall != HDR_AUTO))
        return HDR_REFUSE(
            log, "mastering_peak, max_cll and max_fall are what PQ declares: use to=pq or hdr10, or leave them out\n");
    /* The range of ST 2086. */
    if (label->mastering_peak != HDR_AUTO && label->mastering_peak != 0 && !(label->mastering_peak >= 5))
        return HDR_REFUSE(log, "mastering_peak=%g is out of range: give 5 to 10000, auto or none\n",
                          label->mastering_peak);
    if (label->max_cll > 0 && label->max_fall > label->max_cll)
        return HDR_REFUSE(log, "max_fall=%d is above max_cll=%d, which no picture can be: exchange them?\n",
                          label->max_fall, label->max_cll);
    return 0;
}

int ff_hdr_convert_init_options(AVFilterContext *ctx)
{
    HdrConvertContext *s = ctx->priv;

    take_defaults(s);
    s->input.advice = HDR_FROM_OR_ASSUME;
    s->options.isa  = ff_hdr_isa();
    if (ff_hdr_check_transfer(ctx, s->output.transfer, "to") < 0 || ff_hdr_input_check(ctx, &s->input) < 0 ||
        ff_hdr_output_check(ctx, &s->output) < 0 || check_label(ctx, &s->label, s->output.transfer) < 0)
        return AVERROR(EINVAL);
    if (s->options.limit == HDRTV_LIMIT_R103 && s->output.tags.range == HDRTV_RANGE_FULL)
        return HDR_REFUSE(ctx, "limit=r103 is for narrow range, not for range=pc: use limit=nominal\n");
    if (s->options.peak != 0 && s->input.from != HDR_AUTO && s->input.from != HDRTV_PQ)
        av_log(ctx, AV_LOG_WARNING, "peak acts on PQ input only; HLG has hlg_peak, and SDR has white.\n");
    return ff_hdr_convert_check_options(ctx);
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
HdrEdit ff_hdr_convert_link_edit(const HdrConvertContext *s, AVFilterLink *inlink)
{
    const HdrStaticMetadata stated = ff_hdr_link_metadata(inlink);
    const int from = s->input.from, to = s->output.transfer;
    const int looks_pq =
        stated.max_cll || stated.mastering.has_luminance || s->options.peak != 0 || !may_be_sdr_or_hlg(s, inlink);
    const int sources[] = {from != HDR_AUTO ? from
                           : looks_pq       ? HDRTV_PQ
                                            : HDRTV_SDR,
                           from == HDR_AUTO && !looks_pq ? HDRTV_HLG : HDR_AUTO};
    HdrEdit edit = {.change = HDR_NEW_LIGHT};
    HdrtvChoices choices;

    for (int i = 0; i < 2 && (to == HDRTV_PQ || to == from); i++) {
        if (sources[i] == HDR_AUTO || foresee(s, sources[i], &stated, &choices, NULL) < 0)
            continue;

        const HdrEdit other = ff_hdr_edit_for(&choices, &stated, &s->label);
        if (ff_hdr_mastering_peak(&other.mastering) >= ff_hdr_mastering_peak(&edit.mastering))
            edit = other;
    }
    edit.change = FFMAX(edit.change, HDR_NEW_PRIMARIES);
    /* It describes the room that HLG is to be shown for. */
    edit.keeps_ambient = to == HDRTV_HLG && (from == HDR_AUTO || from == to);
    return edit;
}
