/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "planner/options.h"

#include <string.h>

#include "colour/camera_log.h"
#include "colour/error.h"
#include "colour/format.h"
#include "colour/transfer.h"
#include "engine/isa.h"
#include "methods/methods.h"
#include "planner/systems.h"

void hdrtv_options_init(HdrtvOptions *options)
{
    *options = (HdrtvOptions){
        .white            = HDRTV_REFERENCE_WHITE,
        .hlg_peak         = HLG_REFERENCE_PEAK,
        .sdr_gamma_adjust = 1,
        .edition          = 2,
    };
}

HdrtvOptions hdrtv__options_or_defaults(const HdrtvOptions *options)
{
    HdrtvOptions defaults;

    hdrtv_options_init(&defaults);
    return options ? *options : defaults;
}

void hdrtv__hold_options(HeldOptions *held, const HdrtvOptions *options)
{
    *held                   = (HeldOptions){.options = *options};
    held->options.dolby     = NULL;
    held->options.hdr10plus = NULL;
    if (options->dolby)
        held->dolby = *options->dolby;
    if (options->hdr10plus)
        held->hdr10plus = *options->hdr10plus;
}

int hdrtv__holds_options(const HeldOptions *held, const HdrtvOptions *options)
{
    HeldOptions other;

    hdrtv__hold_options(&other, options);
    /* They have no padding, and a zero of the other sign costs only a new plan. */
    return !memcmp((const char *)held, (const char *)&other, sizeof(other));
}

static double nominal_peak(const HdrtvOptions *o, int transfer, double pq_peak)
{
    return hdrtv__is_sdr(transfer) ? o->white : transfer == HDRTV_HLG ? o->hlg_peak : pq_peak;
}

static double target_peak(const HdrtvOptions *o, int transfer)
{
    return o->target_peak != 0 ? o->target_peak : nominal_peak(o, transfer, PQ_PEAK);
}

int hdrtv__engine_options_check(const HdrtvOptions *o, HdrtvError *error)
{
    const Bounded bounds[] = {
        {"dither", o->dither, 0, HDRTV_DITHER_ORDERED},
        {"engine", o->engine, 0, HDRTV_ENGINE_AUTO},
        {"edition", o->edition, 0, 2},
        {"bitexact", o->bitexact, 0, 1},
        {"log_levels", o->log_levels, 0, HDRTV_LOG_LEVELS_SIGNAL},
    };

    if (HT_CHECK_RESERVED(o, "HdrtvOptions", error) < 0)
        return HDRTV_INVALID;
    if (hdrtv__best_isa(o) < 0)
        return HT_INVALID(error, "isa=%d is unknown: use a value of enum HdrtvIsa", o->isa);
    return hdrtv__check_bounds(bounds, HT_COUNT(bounds), error);
}

static int check_ranges(const HdrtvOptions *o, HdrtvError *error)
{
    const Bounded bounds[] = {
        {"peak", o->peak == 0 ? HDRTV_DEFAULT_PEAK : o->peak, HDRTV_LOWEST_PEAK, PQ_PEAK},
        {"target_peak", o->target_peak == 0 ? PQ_PEAK : o->target_peak, 10, PQ_PEAK},
        {"target_black", o->target_black, 0, PQ_PEAK},
        {"white", o->white, 10, PQ_PEAK},
        {"sdr_gamma_adjust", o->sdr_gamma_adjust, 0.5, 2},
        {"crosstalk", o->crosstalk, 0, 0.33},
        {"local", o->local, 0, 1},
        {"exposure", o->exposure, -6, 6},
        {"light", o->light, 0, HDRTV_LIGHT_SCENE},
        {"tonemap_mode", o->tonemap_mode, 0, HDRTV_MODE_YCBCR},
        {"sdr_oetf", o->sdr_oetf, 0, HDRTV_SDR_OETF_SQUARE},

        {"coeffs", o->coeffs, 0, HDRTV_COEFFS_ROUNDED},
        {"limit", o->limit, 0, HDRTV_LIMIT_R103},
    };

    if (hdrtv__engine_options_check(o, error) < 0 || hdrtv__check_bounds(bounds, HT_COUNT(bounds), error) < 0)
        return HDRTV_INVALID;
    if (o->hdr10plus && HT_CHECK_RESERVED(o->hdr10plus, "HdrtvHdr10Plus", error) < 0)
        return HDRTV_INVALID;
    if (!hdrtv__gamut_method(o->gamut))
        return HT_INVALID(error, "gamut=%d is unknown: use a value of enum HdrtvGamut", o->gamut);
    if (!hdrtv__tone_method(o->tonemap))
        return HT_INVALID(error, "tonemap=%d is unknown: use a value of enum HdrtvTonemap", o->tonemap);
    return hdrtv__hlg_display_check(hdrtv__hlg_display(o->hlg_peak, o->hlg_black, o->hlg_gamma, o->edition), "hlg_",
                                    error);
}

static int check_agreement(const HdrtvOptions *o, int target_transfer, HdrtvError *error)
{
    const ToneMethod *method = hdrtv__tone_method(o->tonemap);
    const int scene = o->light == HDRTV_LIGHT_SCENE, whole_mapping = method->upward_peak != 0;
    const struct {
        int clashes;
        const char *option;
    } against_method[] = {
        {o->tonemap_mode != HDRTV_MODE_MAXRGB && !(method->takes & TAKES_MODE), "tonemap_mode"},
        {o->target_black != 0 && !(method->takes & TAKES_TARGET_BLACK), "target_black"},
        {o->target_peak != 0 && !(method->takes & TAKES_TARGET_PEAK), "target_peak"},
        {o->target_peak != 0 && whole_mapping && hdrtv__is_sdr(target_transfer), "target_peak for SDR"},
        {o->hlg_peak != HLG_REFERENCE_PEAK && method->maps_hlg_signal, "hlg_peak"},
        {o->hlg_black != 0 && method->maps_hlg_signal, "hlg_black"},
        {o->hlg_gamma != 0 && method->maps_hlg_signal, "hlg_gamma"},
        {scene && (whole_mapping || method->own_peak), "light=scene"},
        {o->sdr_gamma_adjust != 1 && whole_mapping, "sdr_gamma_adjust"},
    };

    for (int i = 0; i < HT_COUNT(against_method); i++)
        if (against_method[i].clashes)
            return HT_INVALID(error, "%s does not go with tonemap=%s: leave it out, or use tonemap=bt2390",
                              against_method[i].option, hdrtv_tonemap_name(o->tonemap));
    if (o->crosstalk != 0 && !(method->takes & TAKES_CROSSTALK))
        return HT_INVALID(error, "crosstalk belongs to tonemap=bt2446c: set that, or leave it out");
    if (o->local != 0 && o->tonemap != HDRTV_TONEMAP_ADAPTIVE)
        return HT_INVALID(error, "local belongs to tonemap=adaptive: set that, or leave it out");
    if (scene && o->sdr_gamma_adjust != 1)
        return HT_INVALID(error, "sdr_gamma_adjust acts on display light: leave out either it or light=scene");
    if (!scene && o->sdr_oetf != HDRTV_SDR_OETF_BT709)
        return HT_INVALID(error, "sdr_oetf acts on scene light: add light=scene, or leave it out");
    return HDRTV_OK;
}

int hdrtv_options_check(const HdrtvOptions *o, int target_transfer, HdrtvError *error)
{
    if (!o)
        return HDRTV_OK;
    if (check_ranges(o, error) < 0 || check_agreement(o, target_transfer, error) < 0)
        return HDRTV_INVALID;

    /* Half of the PQ span: the EETF's black lift would leave no shadows beyond that. */
    const double peak          = target_peak(o, target_transfer),
                 highest_black = hdrtv__pq_eotf(hdrtv__pq_inverse_eotf(peak) / 2);
    if (o->target_black > highest_black)
        return HT_INVALID(error, "target_black=%g is too high for a target_peak of %g: give at most %.3g",
                          o->target_black, peak, 0.99 * highest_black);
    return HDRTV_OK;
}

double hdrtv__log_gain(const HdrtvOptions *o)
{
    return LOG_WHITE * hdrtv__pow(2, o->exposure);
}

/* A log's own shoulder takes it down to this. Left to itself, that does all the mapping to HLG and PQ. */
static double log_peak(const HdrtvOptions *o, int from, int to)
{
    const Display display = hdrtv__hlg_display(o->hlg_peak, o->hlg_black, o->hlg_gamma, o->edition);
    const int does_all    = o->tonemap == HDRTV_TONEMAP_AUTO && !hdrtv__is_sdr(to) &&
                         o->tonemap_mode == HDRTV_MODE_MAXRGB && o->target_black == 0;
    const double most = does_all                                          ? target_peak(o, to)
                        : hdrtv__tone_method(o->tonemap)->maps_hlg_signal ? display.peak
                                                                          : PQ_PEAK;

    return hdrtv__min(display.peak * hdrtv__pow(hdrtv__log_top(from) * hdrtv__log_gain(o), display.gamma), most);
}

HdrtvChoices hdrtv__choose(const HdrtvOptions *o, const HdrtvFormat *source, const HdrtvFormat *target)
{
    const int from = source->transfer, to = target->transfer, crosses = (hdrtv__is_sdr(from)) != (hdrtv__is_sdr(to));
    const int primaries = hdrtv__light_primaries(source),
              narrows   = hdrtv__gamut_area(target->primaries) < hdrtv__gamut_area(primaries);
    HdrtvChoices c      = {
             .source  = *source,
             .target  = *target,
             .tonemap = o->tonemap,
             /* In a mixed stream, what is already in the target's system needs no mapping to it. */
             .already_mapped = hdrtv__tone_method(o->tonemap)->upward_peak != 0 &&
                               (from == to || (hdrtv__is_sdr(from) && hdrtv__is_sdr(to))),
             .scene_light      = crosses && o->light == HDRTV_LIGHT_SCENE,
             .result_primaries = narrows ? target->primaries : primaries,
             .source_peak      = hdrtv__is_log(from) ? log_peak(o, from, to)
                                                     : nominal_peak(o, from, o->peak != 0 ? o->peak : HDRTV_DEFAULT_PEAK),
             .source_black     = from == HDRTV_HLG ? o->hlg_black : 0,
             .target_peak      = target_peak(o, to),
             .target_black     = hdrtv__max(o->target_black, to == HDRTV_HLG ? o->hlg_black : 0),
    };
    const ToneMethod *asked = hdrtv__tone_method(o->tonemap);

    if (asked->own_peak && from == HDRTV_PQ && asked->own_peak(o) > 0)
        c.source_peak = asked->own_peak(o);
    else if (asked->own_peak)
        c.tonemap = HDRTV_TONEMAP_BT2390;

    const int exceeds = c.source_peak > c.target_peak;

    if (c.tonemap == HDRTV_TONEMAP_AUTO)
        c.tonemap = c.scene_light ? HDRTV_TONEMAP_NONE : HDRTV_TONEMAP_BT2390;
    if (c.already_mapped)
        c.tonemap = o->target_peak != 0 ? HDRTV_TONEMAP_BT2390 : HDRTV_TONEMAP_NONE;
    const int may_exceed =
        exceeds || (hdrtv__tone_method(c.tonemap)->ignores_label && from == HDRTV_PQ && c.target_peak < PQ_PEAK);
    if (hdrtv__tone_method(c.tonemap)->only_compresses && !may_exceed)
        /* PQ may be brighter than its label, and SDR has no room for that. */
        c.tonemap = c.tonemap == HDRTV_TONEMAP_BT2390 && from == HDRTV_PQ && hdrtv__is_sdr(to) ? HDRTV_TONEMAP_CLIP
                                                                                               : HDRTV_TONEMAP_NONE;

    const ToneMethod *method = hdrtv__tone_method(c.tonemap);
    c.result_peak            = method->takes & TAKES_TARGET_PEAK && may_exceed ? c.target_peak : c.source_peak;
    c.result_black           = method->takes & TAKES_TARGET_BLACK ? c.target_black : c.source_black;
    if (method->upward_peak != 0)
        c.result_peak = hdrtv__is_sdr(to) ? o->white : o->target_peak != 0 ? o->target_peak : method->upward_peak;
    return c;
}
