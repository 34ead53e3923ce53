/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The planner of single transfer functions. */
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
    return curve == HDRTV_CURVE_PQ           ? HDRTV_PQ
           : curve == HDRTV_CURVE_HLG        ? HDRTV_HLG
           : curve == HDRTV_CURVE_PARAMETRIC ? HDRTV_OTHER
                                             : HDRTV_SDR;
}

static Display display_of(const HdrtvTf *o, int edition)
{
    if (o->curve == HDRTV_CURVE_HLG)
        return ht_hlg_display(o->peak != 0 ? o->peak : HLG_REFERENCE_PEAK, o->black, o->gamma, edition);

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

    if (ht_check_bounds(bounds, HT_COUNT(bounds), error) < 0)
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
        {"curve", o->curve, HDRTV_CURVE_AUTO, HDRTV_CURVE_PARAMETRIC},
        {"func", o->function, HDRTV_EOTF, HDRTV_INVERSE_OOTF},
        {"unit", o->unit == HDRTV_UNIT_WHITE ? 1 : o->unit, 1e-4, 1e6},
        {"scene_unit", o->scene_unit == HDRTV_UNIT_WHITE ? 1 : o->scene_unit, 1e-4, 1e6},
    };
    const Bounded sdr_display[] = {
        {"peak", display.peak, 1, PQ_PEAK},
        {"black", display.black, 0, display.peak / 10},
        {"gamma", display.gamma, 1, 4},
    };

    if (HT_CHECK_RESERVED(o, "HdrtvTf", error) < 0 || ht_check_bounds(bounds, HT_COUNT(bounds), error) < 0 ||
        check_parametric(&o->parametric, error) < 0)
        return HDRTV_INVALID;
    if (o->curve == HDRTV_CURVE_AUTO) /* the display is checked once the system is known */
        return HDRTV_OK;
    if (o->curve == HDRTV_CURVE_HLG)
        return ht_hlg_display_check(display, "", error);
    if (o->curve == HDRTV_CURVE_PQ && (o->peak != 0 || o->black != 0 || o->gamma != 0))
        return HT_INVALID(error, "PQ is absolute, and has no peak, black or gamma: leave them out. To fit PQ to a "
                                 "display, use hdr_convert=pq:target_peak=N");
    if (o->curve == HDRTV_CURVE_BT1886_CRT && o->gamma != 0)
        return HT_INVALID(error, "curve=bt1886_crt has fixed exponents: leave gamma out, or use curve=bt1886");
    if (o->curve == HDRTV_CURVE_PARAMETRIC && (o->black != 0 || o->gamma != 0))
        return HT_INVALID(error, "curve=parametric has no black or gamma: use b and n instead");
    return ht_check_bounds(sdr_display, HT_COUNT(sdr_display), error);
}

/* BT.2100-1 Annex 2: equation 3, equation 1, then equation 4 solved for L. */
static void add_parametric(Recipe *recipe, const HdrtvParametric *p)
{
    ht_add_matrix(recipe, ht_matrix_affine(1 / p->k, p->offset - p->p / p->k - ht_parametric_black(p)));
    ht_add_curve(recipe, ht_parametric_curve(p));
    ht_add_matrix(recipe, ht_matrix_affine(p->a, p->b));
}

static void add_eotf(Recipe *recipe, const System *system)
{
    switch (system->options->curve) {
    case HDRTV_CURVE_PQ:
        ht_add_curve(recipe, ht_pq_curve());
        break;
    case HDRTV_CURVE_HLG:
        ht_add_hlg_eotf(recipe, system->display, system->primaries, system->edition);
        break;
    case HDRTV_CURVE_BT1886_CRT:
        ht_add_crt_eotf(recipe, system->display);
        break;
    case HDRTV_CURVE_PARAMETRIC:
        add_parametric(recipe, &system->options->parametric);
        ht_add_scale(recipe, system->display.peak);
        break;
    default:
        ht_add_bt1886_eotf(recipe, system->display);
    }
}

static void add_inverse_oetf(Recipe *recipe, const System *system)
{
    switch (system->options->curve) {
    case HDRTV_CURVE_PQ:
        ht_add_curve(recipe, ht_pq_camera_curve());
        break;
    case HDRTV_CURVE_HLG:
        ht_add_curve(recipe, ht_hlg_curve());
        break;
    case HDRTV_CURVE_PARAMETRIC:
        add_parametric(recipe, &system->options->parametric);
        break;
    default:
        ht_add_curve(recipe, ht_bt709_curve());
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
    Recipe first = {0};

    add_from_signal(&first, system, from);
    ht_add_inverse(recipe, &first);
    add_from_signal(recipe, system, to);
}

static void add_ootf(Recipe *recipe, const System *system)
{
    if (system->options->curve == HDRTV_CURVE_HLG) {
        ht_add_hlg_ootf(recipe, system->display, system->primaries, system->edition);
    } else if (system->options->curve == HDRTV_CURVE_PQ) { /* BT.2100 Table 4: G1886[G709[E]] */
        ht_add_curve(recipe, ht_curve_invert(ht_pq_scene_curve()));
        ht_add_curve(recipe, ht_pq_display_curve());
        ht_add_scale(recipe, SDR_PEAK);
    } else {
        add_by_way_of_signal(recipe, system, SCENE, DISPLAY);
    }
}

static void add_function(Recipe *recipe, const System *system, Domain from, Domain to)
{
    Recipe ootf = {0};

    if (from == SIGNAL || to == SIGNAL) {
        add_by_way_of_signal(recipe, system, from, to);
    } else if (from == SCENE) {
        add_ootf(recipe, system);
    } else {
        add_ootf(&ootf, system);
        ht_add_inverse(recipe, &ootf);
    }
}

static double unit_of(const System *system, Domain domain)
{
    const HdrtvTf *o   = system->options;
    const double unit  = domain == SIGNAL ? 1 : domain == SCENE ? o->scene_unit : o->unit;
    const double white = o->curve == HDRTV_CURVE_PQ    ? ht_pq_inverse_eotf(HDRTV_REFERENCE_WHITE)
                         : o->curve == HDRTV_CURVE_HLG ? HLG_WHITE_SIGNAL
                                                       : 1;
    double grey[3]     = {white, white, white};
    Recipe to_light    = {0};

    if (unit != HDRTV_UNIT_WHITE)
        return unit;
    add_from_signal(&to_light, system, domain);
    ht_recipe_apply(&to_light, grey);
    return grey[1];
}

static int settle_curve(HdrtvTf *tf, int transfer, int edition, HdrtvError *error)
{
    if (tf->curve != HDRTV_CURVE_AUTO)
        return HDRTV_OK;
    for (int curve = HDRTV_CURVE_PQ; curve <= HDRTV_CURVE_BT709 && hdrtv_tf_takes_signal(tf->function); curve++) {
        tf->curve = curve;
        if (hdrtv_tf_transfer(curve) == transfer)
            return hdrtv_tf_check(tf, edition, error);
    }
    return HT_INVALID(error, "curve=auto needs a PQ, HLG or SDR signal to read the curve from: name the curve");
}

int hdrtv_tf_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target, const HdrtvTf *given,
                         const HdrtvOptions *options, HdrtvError *error)
{
    const HdrtvOptions o = ht_options_or_defaults(options);
    Recipe recipe        = {0};

    if (!plan)
        return HT_NULL(error, "place for the plan");
    *plan = NULL;
    if (ht_engine_options_check(&o, error) < 0 || hdrtv_tf_check(given, o.edition, error) < 0 ||
        ht_format_check(source, "input", error) < 0 || ht_format_check(target, "output", error) < 0)
        return HDRTV_INVALID;

    HdrtvTf tf = *given;
    if (settle_curve(&tf, source->transfer, o.edition, error) < 0)
        return HDRTV_INVALID;

    const System system = {&tf, display_of(&tf, o.edition), source->primaries, o.edition};
    const Domain from = functions[tf.function].from, to = functions[tf.function].to;
    const double from_unit = unit_of(&system, from), to_unit = unit_of(&system, to);
    if ((from != SIGNAL && !source->is_float) || (to != SIGNAL && !target->is_float))
        return HT_INVALID(error, "Light is float RGB: use a format such as gbrpf32");
    if (!(from_unit >= 1e-4 && to_unit >= 1e-4))
        return HT_INVALID(error, "This curve gives white no light: give unit and scene_unit as numbers");

    if (ht_add_decoding(&recipe, source, &o, error) < 0)
        return HDRTV_INVALID;
    ht_add_scale(&recipe, from_unit);
    add_function(&recipe, &system, from, to);
    ht_add_scale(&recipe, 1 / to_unit);
    ht_add_encoding(&recipe, target, o.edition);
    return ht_plan_create(plan, &recipe, &(HdrtvChoices){.source = *source, .target = *target}, &o, error);
}
