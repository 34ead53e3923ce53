/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The planner of single transfer functions. */
#include <stdlib.h>

#include "colour/camera_log.h"
#include "colour/error.h"
#include "colour/format.h"
#include "colour/transfer.h"
#include "engine/plan.h"
#include "planner/coding.h"
#include "planner/options.h"
#include "planner/systems.h"

typedef enum Domain { SCENE, SIGNAL, DISPLAY } Domain;

static const struct {
    Domain from, to;
} functions[] = {
    [HDRTV_EOTF] = {SIGNAL, DISPLAY},       [HDRTV_OETF] = {SCENE, SIGNAL},
    [HDRTV_OOTF] = {SCENE, DISPLAY},        [HDRTV_INVERSE_EOTF] = {DISPLAY, SIGNAL},
    [HDRTV_INVERSE_OETF] = {SIGNAL, SCENE}, [HDRTV_INVERSE_OOTF] = {DISPLAY, SCENE},
};

typedef struct System {
    const HdrtvTf *options;
    Display display;
    int primaries, edition;
} System;

void hdrtv_tf_init(HdrtvTf *options)
{
    *options = (HdrtvTf){
        .unit       = 1,
        .scene_unit = 1,
        .parametric = {HDRTV_PARAMETRIC_S, HDRTV_PARAMETRIC_T, HDRTV_PARAMETRIC_C, HDRTV_PARAMETRIC_N,
                       HDRTV_PARAMETRIC_M, .k = 1, .a = 1},
    };
}

int hdrtv_tf_takes_signal(int function)
{
    return function >= 0 && function < HT_COUNT(functions) && functions[function].from == SIGNAL;
}

int hdrtv_tf_gives_signal(int function)
{
    return function >= 0 && function < HT_COUNT(functions) && functions[function].to == SIGNAL;
}

int hdrtv_tf_transfer(int curve)
{
    return hdrtv__is_log(curve)              ? curve
           : curve == HDRTV_CURVE_PQ         ? HDRTV_PQ
           : curve == HDRTV_CURVE_HLG        ? HDRTV_HLG
           : curve == HDRTV_CURVE_PARAMETRIC ? HDRTV_OTHER
                                             : HDRTV_SDR;
}

static Display display_of(const HdrtvTf *o, int edition)
{
    if (o->curve == HDRTV_CURVE_HLG)
        return hdrtv__hlg_display(o->peak != 0 ? o->peak : HLG_REFERENCE_PEAK, o->black, o->gamma, edition);

    const double usual_peak = o->curve == HDRTV_CURVE_PARAMETRIC ? 1 : SDR_PEAK;
    return (Display){o->peak != 0 ? o->peak : usual_peak, o->black, o->gamma != 0 ? o->gamma : BT1886_GAMMA};
}

static int check_parametric(const HdrtvParametric *p, HdrtvError *error)
{
    const Bounded bounds[] = {
        {"s", p->s, 1e-3, 1e3}, {"t", p->t, 1e-3, 1e3}, {"c", p->c, -1e3, 1e3},           {"n", p->n, 0.1, 4},
        {"m", p->m, -1e3, 1e3}, {"k", p->k, 1e-3, 1e3}, {"offset", p->offset, -1e3, 1e3}, {"p", p->p, -1e3, 1e3},
        {"a", p->a, 1e-3, 1e4}, {"b", p->b, -1e4, 1e4},
    };

    if (hdrtv__check_bounds(bounds, HT_COUNT(bounds), error) < 0)
        return HDRTV_INVALID;
    if (p->c > 0.999 * p->s * p->s * p->t)
        return HT_INVALID(error, "With c=%g the parametric curve does not rise: c must be below s*s*t = %g", p->c,
                          p->s * p->s * p->t);
    return HDRTV_OK;
}

int hdrtv_tf_check(const HdrtvTf *o, int edition, HdrtvError *error)
{
    if (!o)
        return HT_NULL(error, "HdrtvTf");

    const Display display  = display_of(o, edition);
    const Bounded bounds[] = {
        {"curve", hdrtv__is_log(o->curve) ? HDRTV_CURVE_AUTO : o->curve, HDRTV_CURVE_AUTO, HDRTV_CURVE_PARAMETRIC},
        {"func", o->function, HDRTV_EOTF, HDRTV_INVERSE_OOTF},
        {"unit", o->unit == HDRTV_UNIT_WHITE ? 1 : o->unit, 1e-4, 1e6},
        {"scene_unit", o->scene_unit == HDRTV_UNIT_WHITE ? 1 : o->scene_unit, 1e-4, 1e6},
    };
    const Bounded sdr_display[] = {
        {"peak", display.peak, 1, PQ_PEAK},
        {"black", display.black, 0, display.peak / 10},
        {"gamma", display.gamma, 1, 4},
    };

    if (HT_CHECK_RESERVED(o, "HdrtvTf", error) < 0 || hdrtv__check_bounds(bounds, HT_COUNT(bounds), error) < 0 ||
        check_parametric(&o->parametric, error) < 0)
        return HDRTV_INVALID;
    if (o->curve == HDRTV_CURVE_AUTO) /* the display is checked once the system is known */
        return HDRTV_OK;
    if (hdrtv__is_log(o->curve) && o->function != HDRTV_OETF && o->function != HDRTV_INVERSE_OETF)
        return HT_INVALID(error, "A camera log has no display: use func=inverse_oetf or oetf. For display light, "
                                 "convert it with hdr_convert");
    if (hdrtv__is_log(o->curve) && (o->peak != 0 || o->black != 0 || o->gamma != 0))
        return HT_INVALID(error, "A camera log has no peak, black or gamma: leave them out");
    if (o->curve == HDRTV_CURVE_HLG)
        return hdrtv__hlg_display_check(display, "", error);
    if (o->curve == HDRTV_CURVE_PQ && (o->peak != 0 || o->black != 0 || o->gamma != 0))
        return HT_INVALID(error, "PQ is absolute, and has no peak, black or gamma: leave them out. To fit PQ to a "
                                 "display, use hdr_convert=pq:target_peak=N");
    if (o->curve == HDRTV_CURVE_BT1886_CRT && o->gamma != 0)
        return HT_INVALID(error, "curve=bt1886_crt has fixed exponents: leave gamma out, or use curve=bt1886");
    if (o->curve == HDRTV_CURVE_PARAMETRIC && (o->black != 0 || o->gamma != 0))
        return HT_INVALID(error, "curve=parametric has no black or gamma: use b and n instead");
    return hdrtv__check_bounds(sdr_display, HT_COUNT(sdr_display), error);
}

/* BT.2100-1 Annex 2: equation 3, equation 1, then equation 4 solved for L. */
static void add_parametric(Recipe *recipe, const HdrtvParametric *p)
{
    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(1 / p->k, p->offset - p->p / p->k - hdrtv__parametric_black(p)));
    hdrtv__add_curve(recipe, hdrtv__parametric_curve(p));
    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(p->a, p->b));
}

static void add_eotf(Recipe *recipe, const System *system)
{
    switch (system->options->curve) {
    case HDRTV_CURVE_PQ:
        hdrtv__add_curve(recipe, hdrtv__pq_curve());
        break;
    case HDRTV_CURVE_HLG:
        hdrtv__add_hlg_eotf(recipe, system->display, system->primaries, system->edition);
        break;
    case HDRTV_CURVE_BT1886_CRT:
        hdrtv__add_crt_eotf(recipe, system->display);
        break;
    case HDRTV_CURVE_PARAMETRIC:
        add_parametric(recipe, &system->options->parametric);
        hdrtv__add_scale(recipe, system->display.peak);
        break;
    default:
        hdrtv__add_bt1886_eotf(recipe, system->display);
    }
}

static void add_inverse_oetf(Recipe *recipe, const System *system)
{
    switch (system->options->curve) {
    case HDRTV_CURVE_PQ:
        hdrtv__add_curve(recipe, hdrtv__pq_camera_curve());
        break;
    case HDRTV_CURVE_HLG:
        hdrtv__add_curve(recipe, hdrtv__hlg_curve());
        break;
    case HDRTV_CURVE_PARAMETRIC:
        add_parametric(recipe, &system->options->parametric);
        break;
    default:
        hdrtv__add_curve(recipe, hdrtv__bt709_curve());
    }
}

static void add_from_signal(Recipe *recipe, const System *system, Domain to)
{
    if (to == DISPLAY)
        add_eotf(recipe, system);
    else if (to == SCENE)
        add_inverse_oetf(recipe, system);
}

/* BT.2100 Annex 1: any two of the three functions give the third. */
static void add_by_way_of_signal(Recipe *recipe, const System *system, Domain from, Domain to)
{
    const int begun = hdrtv__begin_inverse(recipe);

    add_from_signal(recipe, system, from);
    hdrtv__end_inverse(recipe, begun);
    add_from_signal(recipe, system, to);
}

static void add_ootf(Recipe *recipe, const System *system)
{
    if (system->options->curve == HDRTV_CURVE_HLG) {
        hdrtv__add_hlg_ootf(recipe, system->display, system->primaries, system->edition);
    } else if (system->options->curve == HDRTV_CURVE_PQ) { /* BT.2100 Table 4: G1886[G709[E]] */
        hdrtv__add_curve(recipe, hdrtv__curve_invert(hdrtv__pq_scene_curve()));
        hdrtv__add_curve(recipe, hdrtv__pq_display_curve());
        hdrtv__add_scale(recipe, SDR_PEAK);
    } else {
        add_by_way_of_signal(recipe, system, SCENE, DISPLAY);
    }
}

static void add_function(Recipe *recipe, const System *system, Domain from, Domain to)
{
    if (from == SIGNAL || to == SIGNAL) {
        add_by_way_of_signal(recipe, system, from, to);
    } else if (from == SCENE) {
        add_ootf(recipe, system);
    } else {
        const int begun = hdrtv__begin_inverse(recipe);

        add_ootf(recipe, system);
        hdrtv__end_inverse(recipe, begun);
    }
}

/* It works in the recipe, which must be empty, and is left so. */
static double unit_of(Recipe *recipe, const System *system, Domain domain)
{
    const HdrtvTf *o   = system->options;
    const double unit  = domain == SIGNAL ? 1 : domain == SCENE ? o->scene_unit : o->unit;
    const double white = o->curve == HDRTV_CURVE_PQ    ? hdrtv__pq_inverse_eotf(HDRTV_REFERENCE_WHITE)
                         : o->curve == HDRTV_CURVE_HLG ? HLG_WHITE_SIGNAL
                                                       : 1;
    double grey[3]     = {white, white, white};

    if (unit != HDRTV_UNIT_WHITE)
        return unit;
    if (hdrtv__is_log(o->curve))
        return 1;
    add_from_signal(recipe, system, domain);
    hdrtv__recipe_apply(recipe, grey);
    recipe->count = 0;
    return grey[1];
}

static int resolve_curve(HdrtvTf *tf, int transfer, int edition, HdrtvError *error)
{
    if (tf->curve != HDRTV_CURVE_AUTO)
        return HDRTV_OK;
    if (hdrtv__is_log(transfer)) {
        tf->curve = transfer;
        return hdrtv_tf_check(tf, edition, error);
    }
    for (int curve = HDRTV_CURVE_PQ; curve <= HDRTV_CURVE_BT709 && hdrtv_tf_takes_signal(tf->function); curve++) {
        tf->curve = curve;
        if (hdrtv_tf_transfer(curve) == transfer)
            return hdrtv_tf_check(tf, edition, error);
    }
    return HT_INVALID(error, "curve=auto needs a PQ, HLG or SDR signal to read the curve from: name the curve");
}

static int write_recipe(Recipe *recipe, const HdrtvFormat *source, const HdrtvFormat *target, const HdrtvTf *tf,
                        const HdrtvOptions *o, HdrtvError *error)
{
    const System system = {tf, display_of(tf, o->edition), source->primaries, o->edition};
    const Domain from = functions[tf->function].from, to = functions[tf->function].to;
    const double from_unit = unit_of(recipe, &system, from), to_unit = unit_of(recipe, &system, to);
    if ((from != SIGNAL && !source->is_float) || (to != SIGNAL && !target->is_float))
        return HT_INVALID(error, "Light is float RGB: use a format such as gbrpf32");
    if (!(from_unit >= 1e-4 && to_unit >= 1e-4))
        return HT_INVALID(error, "This curve gives white no light: give unit and scene_unit as numbers");

    if (hdrtv__add_decoding(recipe, source, o, error) < 0)
        return HDRTV_INVALID;
    hdrtv__add_scale(recipe, from_unit);
    if (hdrtv__is_log(tf->curve)) {
        HdrtvFormat log = from == SIGNAL ? *source : *target;

        log.transfer = tf->curve;
        (from == SIGNAL ? hdrtv__add_log_light : hdrtv__add_log_signal)(recipe, &log, o->log_levels);
    } else {
        add_function(recipe, &system, from, to);
    }
    hdrtv__add_scale(recipe, 1 / to_unit);
    hdrtv__add_encoding(recipe, target, o->edition);
    return HDRTV_OK;
}

int hdrtv_tf_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target, const HdrtvTf *given,
                         const HdrtvOptions *options, HdrtvError *error)
{
    const HdrtvOptions o = hdrtv__options_or_defaults(options);

    if (!plan)
        return HT_NULL(error, "place for the plan");
    *plan = NULL;
    if (hdrtv__engine_options_check(&o, error) < 0 || hdrtv_tf_check(given, o.edition, error) < 0 ||
        hdrtv__format_check(source, "input", error) < 0 || hdrtv__format_check(target, "output", error) < 0)
        return HDRTV_INVALID;

    HdrtvTf tf = *given;
    if (resolve_curve(&tf, source->transfer, o.edition, error) < 0)
        return HDRTV_INVALID;

    if (!(*plan = calloc(1, sizeof(**plan))))
        return HT_NO_MEMORY(error);

    const HdrtvChoices choices = {.source = *source, .target = *target, .engine = o.engine};
    return hdrtv__plan_finish(plan, write_recipe(&(*plan)->conversion.recipe, source, target, &tf, &o, error), &choices,
                              &o, error);
}
