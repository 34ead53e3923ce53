/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "planner/convert.h"

#include "colour/error.h"
#include "colour/format.h"
#include "colour/transfer.h"
#include "engine/plan.h"
#include "methods/methods.h"
#include "planner/coding.h"
#include "planner/options.h"
#include "planner/systems.h"

int ht_signal_check(const HdrtvFormat *format, const char *side, HdrtvError *error)
{
    if (format && !ht_is_sdr(format->transfer) && format->transfer != HDRTV_PQ && format->transfer != HDRTV_HLG)
        return HT_INVALID(error, "Unknown %s transfer %d: use a value of enum HdrtvTransfer", side, format->transfer);
    return ht_format_check(format, side, error);
}

static Display hlg_display(const HdrtvOptions *o)
{
    return ht_hlg_display(o->hlg_peak, o->hlg_black, o->hlg_gamma, o->edition);
}

/* Where scene light and display light meet for PQ, as in BT.2408. */
static Display reference_display(void)
{
    return ht_hlg_display(HLG_REFERENCE_PEAK, 0, 0, 2);
}

static double scene_light_of_grey(Display display, double light)
{
    return ht_pow(light / display.peak, 1 / display.gamma);
}

/* Scene light is worked on in units that put diffuse white at options->white, as display light has it. */
static double scene_unit(const HdrtvOptions *o)
{
    return o->white / scene_light_of_grey(reference_display(), o->white);
}

void ht_add_display_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *o)
{
    if (format->transfer == HDRTV_PQ) {
        ht_add_curve(recipe, ht_pq_curve());
    } else if (format->transfer == HDRTV_HLG) {
        ht_add_hlg_eotf(recipe, hlg_display(o), format->primaries, o->edition);
    } else {
        ht_add_curve(recipe, format->transfer == HDRTV_SRGB ? ht_srgb_curve() : ht_power_curve(BT1886_GAMMA));
        if (o->sdr_gamma_adjust != 1)
            ht_add_on_luminance(recipe, OP_GAIN, format->primaries, ht_luminance_gain_curve(o->sdr_gamma_adjust));
        ht_add_scale(recipe, o->white);
    }
}

static void add_scene_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *o)
{
    if (format->transfer == HDRTV_PQ) {
        Recipe ootf = {0};
        ht_add_hlg_ootf(&ootf, reference_display(), format->primaries, 2);
        ht_add_curve(recipe, ht_pq_curve());
        ht_add_inverse(recipe, &ootf);
    } else if (format->transfer == HDRTV_HLG) {
        ht_add_curve(recipe, ht_hlg_curve());
    } else if (format->transfer == HDRTV_SRGB) {
        ht_add_curve(recipe, ht_srgb_curve());
    } else {
        ht_add_curve(recipe, o->sdr_oetf == HDRTV_SDR_OETF_SQUARE ? ht_power_curve(2) : ht_bt709_curve());
    }
    ht_add_scale(recipe, ht_is_sdr(format->transfer) ? o->white : scene_unit(o));
}

/* A grey's display light, as the light that is worked on. */
static double working_light(double light, int transfer, const HdrtvChoices *choices, const HdrtvOptions *o)
{
    if (!choices->scene_light || ht_is_sdr(transfer))
        return light;
    return scene_unit(o) * scene_light_of_grey(transfer == HDRTV_HLG ? hlg_display(o) : reference_display(), light);
}

static int add_primaries(Recipe *recipe, int from, int to, const HdrtvOptions *o, HdrtvError *error)
{
    const Matrix *printed = ht_printed_primaries_matrix(from, to);

    if (from == to)
        return HDRTV_OK;
    if (o->coeffs == HDRTV_COEFFS_ROUNDED && !printed)
        return HT_INVALID(error, "coeffs=rounded is defined only between BT.709 and BT.2020 primaries: "
                                 "use coeffs=exact");

    const int fits = ht_gamut_contains(to, from);
    if (!fits)
        ht_mark_sensitive(recipe);
    ht_add_matrix(recipe, o->coeffs == HDRTV_COEFFS_ROUNDED ? *printed : ht_primaries_matrix(from, to));
    if (fits)
        return HDRTV_OK;

    if (ht_gamut_area(to) > ht_gamut_area(from)) /* only a sliver is outside, such as P3's red of BT.2020 */
        ht_add_clamp(recipe, OP_CLAMP_COLOURS, 0, INFINITY);
    else
        ht_gamut_method(o->gamut)->add(recipe, from, to);
    return HDRTV_OK;
}

/* Tone mapping comes after the change of primaries, which would otherwise push saturated highlights past the peak. */
static int add_colour_volume(Recipe *recipe, const HdrtvFormat *source, const HdrtvFormat *target,
                             const HdrtvChoices *choices, const HdrtvOptions *o, HdrtvError *error)
{
    const ToneMethod *method = ht_tone_method(choices->tonemap);
    const ToneTask task      = {
             .source_peak  = working_light(choices->source_peak, source->transfer, choices, o),
             .source_black = choices->scene_light ? 0 : choices->source_black,
             .target_peak  = working_light(choices->target_peak, target->transfer, choices, o),
             .target_black =
            choices->scene_light ? working_light(o->target_black, target->transfer, choices, o) : choices->target_black,
             .primaries = method->upward_peak != 0 ? HDRTV_PRIMARIES_BT2020 : target->primaries,
             .upward    = ht_is_sdr(source->transfer),
             .options   = o,
    };

    if (method->upward_peak != 0 && !ht_is_sdr(source->transfer) && !ht_is_sdr(target->transfer))
        return HT_INVALID(error, "tonemap=%s maps between SDR and HDR, not from %s to %s: use tonemap=bt2390",
                          hdrtv_tonemap_name(choices->tonemap), hdrtv_transfer_name(source->transfer),
                          hdrtv_transfer_name(target->transfer));
    if (add_primaries(recipe, source->primaries, task.primaries, o, error) < 0 ||
        (method->add && method->add(recipe, &task, error) < 0))
        return HDRTV_INVALID;
    return add_primaries(recipe, task.primaries, target->primaries, o, error);
}

static void add_legaliser(Recipe *recipe, const HdrtvFormat *target, const HdrtvOptions *o)
{
    if (o->limit == HDRTV_LIMIT_NOMINAL)
        ht_add_clamp(recipe, OP_CLAMP, 0, 1);
    if (o->limit != HDRTV_LIMIT_R103)
        return;

    ht_add_clamp(recipe, OP_CLAMP, R103_LOW, R103_HIGH);
    if (target->matrix != HDRTV_MATRIX_RGB) {
        /* Rounding Cb and Cr moves R'G'B' by up to a code, so colours stay that far inside. */
        const double code = 1 / ht_quantiser(target, 0, o->edition).scale;
        ht_add_clamp(recipe, OP_CLAMP_COLOURS, R103_LOW + code, R103_HIGH - code);
    }
}

int hdrtv_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target,
                      const HdrtvOptions *options, HdrtvError *error)
{
    Recipe recipe = {0}, target_to_light = {0};
    const HdrtvOptions o = ht_options_or_defaults(options);

    if (!plan)
        return HT_NULL(error, "place for the plan");
    *plan = NULL;
    if (ht_signal_check(source, "input", error) < 0 || ht_signal_check(target, "output", error) < 0 ||
        hdrtv_options_check(&o, target->transfer, error) < 0)
        return HDRTV_INVALID;

    const HdrtvChoices choices = ht_choose(&o, source, target);
    void (*const add_light)(Recipe *, const HdrtvFormat *, const HdrtvOptions *) =
        choices.scene_light ? add_scene_light : ht_add_display_light;

    if ((choices.result_primaries != source->primaries ? ht_add_open_decoding : ht_add_decoding)(&recipe, source, &o,
                                                                                                 error) < 0)
        return HDRTV_INVALID;
    add_light(&recipe, source, &o);
    if (add_colour_volume(&recipe, source, target, &choices, &o, error) < 0)
        return HDRTV_INVALID;
    add_light(&target_to_light, target, &o);
    ht_add_inverse(&recipe, &target_to_light);
    add_legaliser(&recipe, target, &o);
    ht_add_encoding(&recipe, target, o.edition);

    return ht_plan_create(plan, &recipe, &choices, &o, error);
}
