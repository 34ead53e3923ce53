/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/bars_hypotheses.h"

#include <stdlib.h>

#include "colour/error.h"
#include "colour/format.h"
#include "colour/transfer.h"
#include "engine/plan.h"
#include "planner/convert.h"
#include "planner/systems.h"

/* More at once could explain anything. */
#define MOST_AT_ONCE 3

/* In cd/m². Converters may tone-map what is brighter. */
#define UNMAPPED_LIGHT 300

static const int matrices[] = {HDRTV_MATRIX_BT2020, HDRTV_MATRIX_BT709, HDRTV_MATRIX_BT601_625};

typedef struct Enumerator {
    Hypotheses *hypotheses;
    const View *view;
    HdrtvOptions options;
    int status;
    Recipe recipe, distorted; /* for working in */
} Enumerator;

static unsigned faults_of(CodeDistortion m)
{
    return (m.range ? FAULT(RANGE) : 0) | (m.coded_as != m.read_as ? FAULT(MATRIX) : 0) |
           (m.swaps ? FAULT(CHROMA_SWAP) : 0);
}

static Matrix range_matrix(int range, int is_rgb)
{
    Matrix compress = hdrtv__matrix_affine(STEPS / 1023.0, 64 / 1023.0);

    for (int c = 1; c < 3 && !is_rgb; c++) {
        compress.m[c][c] = 896 / 1023.0;
        compress.m[c][3] = 0;
    }
    return !range ? hdrtv__matrix_affine(1, 0) : range < 0 ? compress : hdrtv__matrix_invert(compress);
}

/* From R'G'B' to what it then is; before any clipping. */
static Matrix distortion_matrix(CodeDistortion m, int primaries)
{
    const Matrix swap = {{{1, 0, 0}, {0, !m.swaps, m.swaps}, {0, m.swaps, !m.swaps}}};
    Matrix matrix     = hdrtv__matrix_then(hdrtv__ycbcr_matrix(m.coded_as, primaries), swap);

    matrix = hdrtv__matrix_then(matrix, range_matrix(m.in_rgb ? 0 : m.range, 0));
    matrix = hdrtv__matrix_then(matrix, hdrtv__matrix_invert(hdrtv__ycbcr_matrix(m.read_as, primaries)));
    return hdrtv__matrix_then(matrix, range_matrix(m.in_rgb ? m.range : 0, 1));
}

/* The one in which the codes travelled. */
static int own_matrix(const HdrtvFormat *f)
{
    if (f->matrix != HDRTV_MATRIX_RGB)
        return f->matrix;
    return hdrtv__is_sdr(f->transfer) ? HDRTV_MATRIX_BT709 : HDRTV_MATRIX_BT2020;
}

/* Fills a hypothesis's patches from R'G'B'. */
static void encode(FaultHypothesis *hypothesis, const View *view, CodeDistortion m, double rgb[PATCHES][3])
{
    const HdrtvFormat *f    = &view->format;
    const Matrix distortion = distortion_matrix(m, f->primaries), coding = hdrtv__ycbcr_matrix(f->matrix, f->primaries);
    const Quantiser quantisers[2] = {hdrtv__quantiser(f, 0, 2), hdrtv__quantiser(f, 1, 2)};

    for (int i = 0; i < PATCHES; i++) {
        double v[3] = {rgb[i][0], rgb[i][1], rgb[i][2]};

        hdrtv__matrix_apply(&distortion, v);
        for (int c = 0; c < 3 && m.clips; c++)
            v[c] = hdrtv__clamp(v[c], 0, 1);
        hdrtv__matrix_apply(&coding, v);
        for (int c = 0; c < 3; c++) {
            const Quantiser q = quantisers[c > 0];

            hypothesis->patch[i][c] = (float)hdrtv__clamp(v[c], (q.min - q.zero) / q.scale, (q.max - q.zero) / q.scale);
        }
    }
}

static void add_hypothesis(Enumerator *t, const FaultHypothesis *base, CodeDistortion m, double rgb[PATCHES][3])
{
    Hypotheses *s = t->hypotheses;

    if (__builtin_popcount(base->faults | faults_of(m)) > MOST_AT_ONCE || t->status < 0)
        return;
    if (s->count == s->room) {
        FaultHypothesis *larger = realloc(s->hypothesis, sizeof(*larger) * (s->room += 512));

        t->status = larger ? HDRTV_OK : HDRTV_NO_MEMORY;
        if (!larger)
            return;
        s->hypothesis = larger;
    }

    FaultHypothesis *hypothesis = &s->hypothesis[s->count++];
    *hypothesis                 = *base;
    hypothesis->faults |= faults_of(m);
    if (faults_of(m))
        hypothesis->distortion = m;
    encode(hypothesis, t->view, m, rgb);
}

/* The side bars may carry a label. What lies beyond black and white is judged apart. */
static int is_judged(const PlacedPatch *p, const FaultHypothesis *base, const double signal[3])
{
    const double most = hdrtv__max(hdrtv__max(signal[0], signal[1]), signal[2]);

    if ((p->box.width == SIDE_WIDTH && p->level == STEP_40) || p->level == RAMP || p->level == STEP_109 ||
        p->level == MINUS_7 || p->level == MINUS_2)
        return 0;
    if (base->system == base->source || base->system == HDRTV_PQ)
        return 1;
    return most <= (base->source == HDRTV_PQ ? hdrtv__pq_inverse_eotf(UNMAPPED_LIGHT) : HLG_WHITE_SIGNAL + 0.01);
}

/* The bars' R'G'B' after a recipe. Also gives the base its slack. */
static void convert_bars(const View *view, const Recipe *recipe, FaultHypothesis *base, double rgb[PATCHES][3])
{
    const HdrtvFormat bars = {.transfer = base->source, .range = HDRTV_RANGE_NARROW, .depth = 10};

    for (int i = 0; i < PATCHES; i++) {
        const PlacedPatch *p = &view->patches[i];
        const Colour colour  = hdrtv__bars_colour(&bars, p->level == RAMP ? STEP_0 : p->level, p->hue);
        double signal[3], slack = 0;

        for (int c = 0; c < 3; c++)
            rgb[i][c] = signal[c] = (colour.rgb[c] - 64.0) / STEPS;
        hdrtv__recipe_apply(recipe, rgb[i]);
        for (int k = 0; k < 6 && p->hue != GREY; k++) {
            double v[3] = {signal[0], signal[1], signal[2]};

            v[k / 2] += (k % 2 ? 2.0 : -2.0) / STEPS;
            hdrtv__recipe_apply(recipe, v);
            for (int c = 0; c < 3; c++)
                slack = hdrtv__max(slack, fabs(v[c] - rgb[i][c]) - 3.0 / STEPS);
        }
        /* Rounding ICtCp or constant luminance shows most in a component that is near zero. */
        if (p->hue != GREY && view->format.matrix != view->planes.format.matrix)
            slack += p->level == BT709 ? 0.01 : 0.1;
        base->slack[i] = is_judged(p, base, signal) ? (float)slack : INFINITY;
    }
}

/* A recipe with each distortion after it. */
static void add_late_distortions(Enumerator *t, FaultHypothesis base, const Recipe *recipe)
{
    const int own = own_matrix(&t->view->format);
    double rgb[PATCHES][3];

    convert_bars(t->view, recipe, &base, rgb);
    for (int pair = 0; pair < 10; pair++) {
        const int coded_as = pair ? matrices[(pair - 1) / 3] : own, read_as = pair ? matrices[(pair - 1) % 3] : own;

        for (int k = 0; k < 18 && (!pair || coded_as != read_as); k++) {
            const CodeDistortion m = {(k % 3 + 1) % 3 - 1, k / 3 % 3 > 0, k / 3 % 3 > 1, coded_as, read_as, k / 9};

            if (m.range || !m.in_rgb || m.clips)
                add_hypothesis(t, &base, m, rgb);
        }
    }
}

/* A conversion with each single distortion before it. */
static void add_early_distortions(Enumerator *t, FaultHypothesis base, const Recipe *recipe)
{
    enum { WIDE = HDRTV_MATRIX_BT2020, HD = HDRTV_MATRIX_BT709, SD = HDRTV_MATRIX_BT601_625 };
    static const CodeDistortion distortions[] = {
        {1, 0, 0, WIDE, WIDE, 0}, {-1, 0, 0, WIDE, WIDE, 0}, {0, 0, 0, WIDE, WIDE, 1}, {0, 0, 0, HD, WIDE, 0},
        {0, 0, 0, SD, WIDE, 0},   {0, 0, 0, WIDE, HD, 0},    {0, 0, 0, WIDE, SD, 0}};
    const int own         = own_matrix(&t->view->format);
    const unsigned faults = base.faults;
    double rgb[PATCHES][3];

    for (int i = 0; i < HT_COUNT(distortions); i++) {
        t->distorted.count = 0;
        hdrtv__add_matrix(&t->distorted, distortion_matrix(distortions[i], HDRTV_PRIMARIES_BT2020));
        for (int k = 0; k < recipe->count; k++)
            hdrtv__add(&t->distorted, recipe->ops[k]);
        base.distortion = distortions[i];
        base.faults     = faults | faults_of(distortions[i]);
        convert_bars(t->view, &t->distorted, &base, rgb);
        add_hypothesis(t, &base, (CodeDistortion){.coded_as = own, .read_as = own}, rgb);
    }
}

/* What a converter may take a signal's light to be. */
typedef enum LightModel { TRUE_LIGHT, GAMMA_ON_EACH, SDR_CAMERA, SIGNAL_ITSELF, LIGHT_MODELS } LightModel;

static void add_light(Enumerator *t, int system, LightModel model)
{
    const HdrtvOptions *o    = &t->options;
    const HdrtvFormat format = {.transfer = system, .primaries = HDRTV_PRIMARIES_BT2020};
    Recipe *recipe           = &t->recipe;

    if (model == GAMMA_ON_EACH && system == HDRTV_HLG) {
        hdrtv__add_curve(recipe, hdrtv__hlg_curve());
        hdrtv__add_curve(recipe,
                         hdrtv__power_curve(hdrtv__hlg_display(o->hlg_peak, 0, o->hlg_gamma, o->edition).gamma));
        hdrtv__add_scale(recipe, o->hlg_peak);
    } else if (model == SDR_CAMERA) {
        hdrtv__add_curve(recipe, hdrtv__bt709_curve());
    } else if (model != SIGNAL_ITSELF) {
        hdrtv__add_display_light(recipe, &format, o);
    }
}

static const Recipe *between(Enumerator *t, const FaultHypothesis *base, LightModel decoding, LightModel encoding)
{
    t->recipe.count = 0;
    add_light(t, base->source, decoding);
    if (base->from != base->to) {
        hdrtv__add_matrix(&t->recipe, hdrtv__primaries_matrix(base->from, base->to));
        hdrtv__add_clamp(&t->recipe, OP_CLAMP, 0, INFINITY);
    }

    const int begun = hdrtv__begin_inverse(&t->recipe);
    add_light(t, base->system, encoding);
    hdrtv__end_inverse(&t->recipe, begun);
    return &t->recipe;
}

static void add_hdr_hypotheses(Enumerator *t, FaultHypothesis base)
{
    static const int changes[][2] = {{HDRTV_PRIMARIES_BT2020, HDRTV_PRIMARIES_BT709},
                                     {HDRTV_PRIMARIES_BT709, HDRTV_PRIMARIES_BT2020},
                                     {HDRTV_PRIMARIES_BT2020, HDRTV_PRIMARIES_P3_D65},
                                     {HDRTV_PRIMARIES_P3_D65, HDRTV_PRIMARIES_BT2020}};
    const int converts            = base.source != base.system;
    const Recipe *recipe          = between(t, &base, TRUE_LIGHT, TRUE_LIGHT);

    add_late_distortions(t, base, recipe);
    if (converts)
        add_early_distortions(t, base, recipe);
    for (int on_encoding = 0; on_encoding < 2; on_encoding++) {
        FaultHypothesis wrong = base;

        wrong.faults |= FAULT(OOTF);
        recipe = between(t, &base, on_encoding ? TRUE_LIGHT : GAMMA_ON_EACH, on_encoding ? GAMMA_ON_EACH : TRUE_LIGHT);
        if ((on_encoding ? base.system : base.source) == HDRTV_HLG)
            add_late_distortions(t, wrong, recipe);
    }
    for (int i = 0; i < HT_COUNT(changes) * LIGHT_MODELS; i++) {
        const LightModel model = i % LIGHT_MODELS;
        FaultHypothesis wrong  = base;

        wrong.faults |= FAULT(PRIMARIES) | (converts && model == GAMMA_ON_EACH ? FAULT(OOTF) : 0);
        wrong.from = changes[i / LIGHT_MODELS][0];
        wrong.to   = changes[i / LIGHT_MODELS][1];
        recipe     = between(t, &wrong, model, model);
        if ((!converts || model <= GAMMA_ON_EACH) && (model != GAMMA_ON_EACH || converts || base.source == HDRTV_HLG))
            add_late_distortions(t, wrong, recipe);
    }
}

/* The ways to SDR that are known. NBCUniversal's goes below black, so a legaliser changes its bars. */
static const struct {
    int mapping, light, tonemap, limit;
} ways_down[] = {
    {HDRTV_MAPPING_DISPLAY, HDRTV_LIGHT_DISPLAY, HDRTV_TONEMAP_CLIP, HDRTV_LIMIT_NONE},
    {HDRTV_MAPPING_SCENE, HDRTV_LIGHT_SCENE, HDRTV_TONEMAP_CLIP, HDRTV_LIMIT_NONE},
    {HDRTV_MAPPING_OTHER, HDRTV_LIGHT_DISPLAY, HDRTV_TONEMAP_AUTO, HDRTV_LIMIT_NONE},
    {HDRTV_MAPPING_NBCU, HDRTV_LIGHT_DISPLAY, HDRTV_TONEMAP_NBCU, HDRTV_LIMIT_NONE},
    {HDRTV_MAPPING_NBCU, HDRTV_LIGHT_DISPLAY, HDRTV_TONEMAP_NBCU, HDRTV_LIMIT_R103},
    {HDRTV_MAPPING_NBCU, HDRTV_LIGHT_DISPLAY, HDRTV_TONEMAP_NBCU, HDRTV_LIMIT_NOMINAL},
};

/* Each of those, with and without the change of primaries. */
static void add_sdr_hypotheses(Enumerator *t, FaultHypothesis base)
{
    const HdrtvFormat *tags = &t->view->format;

    for (int i = 0; i < 2 * HT_COUNT(ways_down) && t->status >= 0; i++) {
        HdrtvFormat source         = {.transfer  = base.source,
                                      .primaries = HDRTV_PRIMARIES_BT2020,
                                      .range     = HDRTV_RANGE_FULL,
                                      .siting    = HDRTV_SITING_LEFT,
                                      .depth     = 32,
                                      .is_float  = 1};
        HdrtvFormat target         = source;
        HdrtvOptions o             = t->options;
        FaultHypothesis hypothesis = base;
        HdrtvPlan *plan;

        hypothesis.mapping = ways_down[i / 2].mapping;
        target.transfer    = tags->transfer;
        target.primaries   = i % 2 == 0                                  ? tags->primaries
                             : tags->primaries == HDRTV_PRIMARIES_BT2020 ? HDRTV_PRIMARIES_BT709
                                                                         : HDRTV_PRIMARIES_BT2020;
        o.light            = ways_down[i / 2].light;
        o.tonemap          = ways_down[i / 2].tonemap;
        o.limit            = ways_down[i / 2].limit;
        hypothesis.faults |= i % 2 ? FAULT(PRIMARIES) : 0;
        hypothesis.from = tags->primaries;
        hypothesis.to   = target.primaries;

        const int status = hdrtv_plan_create(&plan, &source, &target, &o, NULL);
        if (status == HDRTV_NO_MEMORY)
            t->status = status;
        if (plan)
            add_late_distortions(t, hypothesis, &plan->conversion.recipe);
        if (plan && !hypothesis.faults)
            add_early_distortions(t, hypothesis, &plan->conversion.recipe);
        hdrtv_plan_free(plan);
    }
}

int hdrtv__list_hypotheses(Hypotheses *hypotheses, const View *view, int source, const HdrtvOptions *options)
{
    const int tag = view->format.transfer;
    Enumerator *t = calloc(1, sizeof(*t));

    if (!t)
        return HDRTV_NO_MEMORY;
    t->hypotheses = hypotheses;
    t->view       = view;
    hdrtv_options_init(&t->options);
    t->options.white     = options->white;
    t->options.hlg_peak  = options->hlg_peak;
    t->options.hlg_black = options->hlg_black;
    t->options.hlg_gamma = options->hlg_gamma;
    t->options.edition   = options->edition;
    t->options.engine    = HDRTV_ENGINE_REFERENCE;

    for (int i = 0; i < 4; i++) {
        FaultHypothesis base = {.source = i / 2 ? HDRTV_PQ : HDRTV_HLG, .system = i % 2 ? HDRTV_PQ : HDRTV_HLG};
        const int converts   = base.source != base.system;

        /* Where the user has named the wrong bars, they are not what went in. */
        base.faults       = base.system != tag || (source && base.source != source) ? FAULT(TRANSFER) : 0;
        base.lacks_source = converts && !source && !base.faults;
        base.faults |= base.lacks_source ? FAULT(LEVELS) : 0;
        if (!converts || !source || base.source == source)
            add_hdr_hypotheses(t, base);
        if (hdrtv__is_sdr(tag) && !converts && (!source || base.source == source))
            add_sdr_hypotheses(t, (FaultHypothesis){.source = base.source, .system = tag});
    }

    const int status = t->status;
    free(t);
    return status;
}

/* Moves a BT.709 bar to the nearest colour of its hue, with its unlit components at most this share of the lit. */
static void keep_hue(double v[3], enum Hue hue, double most_unlit)
{
    double lit = 0;

    for (int c = 0; c < 3; c++)
        lit += hue & RED >> c ? v[c] / __builtin_popcount(hue) : 0;
    lit = hdrtv__max(lit, 0.2);
    for (int c = 0; c < 3; c++)
        v[c] = hue & RED >> c ? hdrtv__clamp(v[c], 0.9 * lit, 1.1 * lit)
                              : hdrtv__clamp(v[c], -most_unlit * lit, most_unlit * lit);
}

void hdrtv__fit_open_hypothesis(FaultHypothesis *hypothesis, int index, const View *view, const Reading *reading)
{
    const HdrtvFormat *f   = &view->format;
    const int is_pale      = index / 6;
    const CodeDistortion m = {
        .range = (index % 3 + 1) % 3 - 1, .coded_as = own_matrix(f), .read_as = own_matrix(f), .swaps = index / 3 % 2};
    const Matrix to_rgb = hdrtv__matrix_invert(
        hdrtv__matrix_then(distortion_matrix(m, f->primaries), hdrtv__ycbcr_matrix(f->matrix, f->primaries)));
    double rgb[PATCHES][3];

    *hypothesis = (FaultHypothesis){
        .faults     = faults_of(m) | (is_pale && f->primaries != HDRTV_PRIMARIES_BT2020 ? FAULT(PRIMARIES) : 0),
        .distortion = m,
        .system     = f->transfer,
        .from       = f->primaries,
        .to         = HDRTV_PRIMARIES_BT2020,
        .mapping    = HDRTV_MAPPING_OTHER};
    for (int i = 0; i < PATCHES; i++) {
        const PlacedPatch *p = &view->patches[i];
        double *v            = rgb[i];

        for (int c = 0; c < 3; c++)
            v[c] = reading->patch[i][c];
        hdrtv__matrix_apply(&to_rgb, v);
        if (p->level == BT709)
            keep_hue(v, p->hue, is_pale ? 0.85 : 0.45);
        else
            v[0] = v[1] = v[2] = hdrtv__clamp(v[1], 0, p->level == STEP_0 ? 0.05 : 1.1);
        hypothesis->slack[i] =
            p->level == BT709 || (p->hue == GREY && p->level <= STEP_50 && p->box.width != SIDE_WIDTH) ? 0 : INFINITY;
    }
    encode(hypothesis, view, m, rgb);
}
