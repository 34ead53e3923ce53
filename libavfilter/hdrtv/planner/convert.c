/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "planner/convert.h"

#include <stdlib.h>
#include <string.h>

#include "colour/camera_log.h"
#include "colour/error.h"
#include "colour/format.h"
#include "colour/transfer.h"
#include "engine/plan.h"
#include "methods/methods.h"
#include "planner/coding.h"
#include "planner/options.h"
#include "planner/systems.h"

int hdrtv__signal_check(const HdrtvFormat *format, const char *side, HdrtvError *error)
{
    if (format && hdrtv__is_log(format->transfer))
        return strcmp(side, "input") ? HT_INVALID(error, "A camera log is only an input: code one with hdr_tf")
                                     : hdrtv__format_check(format, side, error);
    if (format && format->primaries > HDRTV_BEFORE_CAMERA_GAMUTS)
        return HT_INVALID(
            error, "A camera's gamut goes only with a log, which the %s is not: name the log, or other primaries",
            side);
    if (format && !hdrtv__is_sdr(format->transfer) && format->transfer != HDRTV_PQ && format->transfer != HDRTV_HLG)
        return HT_INVALID(error, "Unknown %s transfer %d: use a value of enum HdrtvTransfer", side, format->transfer);
    return hdrtv__format_check(format, side, error);
}

static Display hlg_display(const HdrtvOptions *o)
{
    return hdrtv__hlg_display(o->hlg_peak, o->hlg_black, o->hlg_gamma, o->edition);
}

/* Where scene light and display light meet for PQ, as in BT.2408. */
static Display reference_display(void)
{
    return hdrtv__hlg_display(HLG_REFERENCE_PEAK, 0, 0, 2);
}

static double scene_light_of_grey(Display display, double light)
{
    return hdrtv__pow(light / display.peak, 1 / display.gamma);
}

/* Scene light is worked on in units that put diffuse white at options->white, as display light has it. */
static double scene_unit(const HdrtvOptions *o)
{
    return o->white / scene_light_of_grey(reference_display(), o->white);
}

/* To HLG's scene light. Unless peak is 0, highlights roll off so that the display's light ends there. */
static void add_log_scene_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *o, double peak)
{
    const double top     = hdrtv__log_top(format->transfer) * hdrtv__log_gain(o),
                 ceiling = scene_light_of_grey(hlg_display(o), peak);

    hdrtv__add_log_light(recipe, format, o->log_levels);
    hdrtv__add_matrix(recipe, hdrtv__primaries_matrix(format->primaries, HDRTV_PRIMARIES_BT2020));
    hdrtv__add_scale(recipe, hdrtv__log_gain(o));
    /* Noise below black, and colours that no eye could see, would have a luminance that means nothing. */
    hdrtv__add_clamp(recipe, OP_CLAMP, 0, INFINITY);
    if (peak != 0 && top > ceiling * (1 + 1e-6))
        hdrtv__add(recipe, (Op){OP_MAP_MAX, .map = {hdrtv__shoulder_curve(top, ceiling), .ceiling = ceiling}});
}

static void add_log_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *o, double peak, int is_scene)
{
    add_log_scene_light(recipe, format, o, peak);
    if (is_scene)
        hdrtv__add_scale(recipe, scene_unit(o));
    else
        hdrtv__add_hlg_ootf(recipe, hlg_display(o), HDRTV_PRIMARIES_BT2020, o->edition);
}

void hdrtv__add_display_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *o)
{
    if (hdrtv__is_log(format->transfer)) {
        add_log_light(recipe, format, o, 0, 0);
    } else if (format->transfer == HDRTV_PQ) {
        hdrtv__add_curve(recipe, hdrtv__pq_curve());
    } else if (format->transfer == HDRTV_HLG) {
        hdrtv__add_hlg_eotf(recipe, hlg_display(o), format->primaries, o->edition);
    } else {
        hdrtv__add_curve(recipe,
                         format->transfer == HDRTV_SRGB ? hdrtv__srgb_curve() : hdrtv__power_curve(BT1886_GAMMA));
        if (o->sdr_gamma_adjust != 1)
            hdrtv__add_on_luminance(recipe, OP_GAIN, format->primaries,
                                    hdrtv__luminance_gain_curve(o->sdr_gamma_adjust));
        hdrtv__add_scale(recipe, o->white);
    }
}

static void add_scene_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *o)
{
    if (format->transfer == HDRTV_PQ) {
        hdrtv__add_curve(recipe, hdrtv__pq_curve());

        const int begun = hdrtv__begin_inverse(recipe);
        hdrtv__add_hlg_ootf(recipe, reference_display(), format->primaries, 2);
        hdrtv__end_inverse(recipe, begun);
    } else if (format->transfer == HDRTV_HLG) {
        hdrtv__add_curve(recipe, hdrtv__hlg_curve());
    } else if (format->transfer == HDRTV_SRGB) {
        hdrtv__add_curve(recipe, hdrtv__srgb_curve());
    } else {
        hdrtv__add_curve(recipe, o->sdr_oetf == HDRTV_SDR_OETF_SQUARE ? hdrtv__power_curve(2) : hdrtv__bt709_curve());
    }
    hdrtv__add_scale(recipe, hdrtv__is_sdr(format->transfer) ? o->white : scene_unit(o));
}

/* A grey's display light, as the light that is worked on. */
static double working_light(double light, int transfer, const HdrtvChoices *choices, const HdrtvOptions *o)
{
    if (!choices->scene_light || hdrtv__is_sdr(transfer))
        return light;
    return scene_unit(o) * scene_light_of_grey(transfer == HDRTV_PQ ? reference_display() : hlg_display(o), light);
}

static int add_primaries(Recipe *recipe, int from, int to, int keeps_negatives, const HdrtvOptions *o,
                         HdrtvError *error)
{
    const Matrix *printed = hdrtv__printed_primaries_matrix(from, to);

    if (from == to)
        return HDRTV_OK;
    if (o->coeffs == HDRTV_COEFFS_ROUNDED && !printed)
        return HT_INVALID(error, "coeffs=rounded is defined only between BT.709 and BT.2020 primaries: "
                                 "use coeffs=exact");

    const int fits      = hdrtv__gamut_contains(to, from);
    const Matrix matrix = o->coeffs == HDRTV_COEFFS_ROUNDED ? *printed : hdrtv__primaries_matrix(from, to);

    hdrtv__add(recipe, (Op){OP_MATRIX, fits ? 0 : MAGNIFIES_ALL, .matrix = matrix});
    if (fits || keeps_negatives)
        return HDRTV_OK;

    if (hdrtv__gamut_area(to) > hdrtv__gamut_area(from)) /* only a sliver is outside, such as P3's red of BT.2020 */
        hdrtv__add_clamp(recipe, OP_CLAMP_COLOURS, 0, INFINITY);
    else
        hdrtv__gamut_method(o->gamut)->add(recipe, from, to);
    return HDRTV_OK;
}

/* Tone mapping comes after the change of primaries, which would otherwise push saturated highlights past the peak. */
static int add_colour_volume(Recipe *recipe, const HdrtvFormat *source, const HdrtvFormat *target,
                             const HdrtvChoices *choices, const HdrtvOptions *o, HdrtvError *error)
{
    const ToneMethod *method = hdrtv__tone_method(choices->tonemap);
    const ToneTask task      = {
             .source_peak  = working_light(choices->source_peak, source->transfer, choices, o),
             .source_black = choices->scene_light ? 0 : choices->source_black,
             .target_peak  = working_light(choices->target_peak, target->transfer, choices, o),
             .target_black =
            choices->scene_light ? working_light(o->target_black, target->transfer, choices, o) : choices->target_black,
             .primaries    = method->upward_peak != 0 ? HDRTV_PRIMARIES_BT2020 : target->primaries,
             .upward       = hdrtv__is_sdr(source->transfer),
             .hdr_transfer = hdrtv__is_sdr(source->transfer) ? target->transfer : source->transfer,
             .options      = o,
    };

    if (method->upward_peak != 0 && !hdrtv__is_sdr(source->transfer) && !hdrtv__is_sdr(target->transfer))
        return HT_INVALID(error, "tonemap=%s maps between SDR and HDR, not from %s to %s: use tonemap=bt2390",
                          hdrtv_tonemap_name(choices->tonemap), hdrtv_transfer_name(source->transfer),
                          hdrtv_transfer_name(target->transfer));
    if (method->add_in_sdr && task.upward)
        method->add_in_sdr(recipe, &task);

    const int ends_in_sdr = method->add_in_sdr && !task.upward;
    if (add_primaries(recipe, hdrtv__light_primaries(source), task.primaries, 0, o, error) < 0 ||
        (method->add && method->add(recipe, &task, error) < 0) ||
        add_primaries(recipe, task.primaries, target->primaries, ends_in_sdr && o->gamut == HDRTV_GAMUT_CLIP, o,
                      error) < 0)
        return HDRTV_INVALID;
    if (ends_in_sdr)
        method->add_in_sdr(recipe, &task);
    return HDRTV_OK;
}

static void add_legaliser(Recipe *recipe, const HdrtvFormat *target, const HdrtvOptions *o)
{
    if (o->limit == HDRTV_LIMIT_NOMINAL)
        hdrtv__add_clamp(recipe, OP_CLAMP, 0, 1);
    if (o->limit != HDRTV_LIMIT_R103)
        return;

    hdrtv__add_clamp(recipe, OP_CLAMP, R103_LOW, R103_HIGH);
    if (target->matrix != HDRTV_MATRIX_RGB) {
        /* Rounding Cb and Cr moves R'G'B' by up to a code, so colours stay that far inside. */
        const double code = 1 / hdrtv__quantiser(target, 0, o->edition).scale;
        hdrtv__add_clamp(recipe, OP_CLAMP_COLOURS, R103_LOW + code, R103_HIGH - code);
    }
}

static int write_recipe(Recipe *recipe, const HdrtvChoices *choices, const HdrtvOptions *o, HdrtvError *error)
{
    const HdrtvFormat *source = &choices->source, *target = &choices->target;
    const int narrows = choices->result_primaries != hdrtv__light_primaries(source);
    void (*const add_light)(Recipe *, const HdrtvFormat *, const HdrtvOptions *) =
        choices->scene_light ? add_scene_light : hdrtv__add_display_light;

    if ((narrows ? hdrtv__add_open_decoding : hdrtv__add_decoding)(recipe, source, o, error) < 0)
        return HDRTV_INVALID;
    if (hdrtv__is_log(source->transfer))
        add_log_light(recipe, source, o, o->tonemap == HDRTV_TONEMAP_NONE ? 0 : choices->source_peak,
                      choices->scene_light);
    else
        add_light(recipe, source, o);
    if (add_colour_volume(recipe, source, target, choices, o, error) < 0)
        return HDRTV_INVALID;

    const int begun = hdrtv__begin_inverse(recipe);
    add_light(recipe, target, o);
    hdrtv__end_inverse(recipe, begun);
    add_legaliser(recipe, target, o);
    hdrtv__add_encoding(recipe, target, o->edition);
    return HDRTV_OK;
}

int hdrtv_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target,
                      const HdrtvOptions *options, HdrtvError *error)
{
    const HdrtvOptions o = hdrtv__options_or_defaults(options);

    if (!plan)
        return HT_NULL(error, "place for the plan");
    *plan = NULL;
    if (hdrtv__signal_check(source, "input", error) < 0 || hdrtv__signal_check(target, "output", error) < 0 ||
        hdrtv_options_check(&o, target->transfer, error) < 0)
        return HDRTV_INVALID;
    if (!(*plan = calloc(1, sizeof(**plan))))
        return HT_NO_MEMORY(error);

    HdrtvChoices choices   = hdrtv__choose(&o, source, target);
    Conversion *conversion = &(*plan)->conversion;
    int status             = write_recipe(&conversion->recipe, &choices, &o, error);

    if (status >= 0)
        status = hdrtv__add_open_decoding(&conversion->decoding, source, &o, error);
    choices.engine = o.engine;
    return hdrtv__plan_finish(plan, status, &choices, &o, error);
}
