/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/bars_stories.h"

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

typedef struct Teller {
    Stories *stories;
    const View *view;
    HdrtvOptions options;
    int status;
} Teller;

static unsigned faults_of(Mishap m)
{
    return (m.range ? FAULT(RANGE) : 0) | (m.coded_as != m.read_as ? FAULT(MATRIX) : 0) |
           (m.swaps ? FAULT(CHROMA_SWAP) : 0);
}

static Matrix range_matrix(int range, int is_rgb)
{
    Matrix compress = ht_matrix_affine(STEPS / 1023.0, 64 / 1023.0);

    for (int c = 1; c < 3 && !is_rgb; c++) {
        compress.m[c][c] = 896 / 1023.0;
        compress.m[c][3] = 0;
    }
    return !range ? ht_matrix_affine(1, 0) : range < 0 ? compress : ht_matrix_invert(compress);
}

/* From R'G'B' to what it then is; before any clipping. */
static Matrix mishap_matrix(Mishap m, int primaries)
{
    const Matrix swap = {{{1, 0, 0}, {0, !m.swaps, m.swaps}, {0, m.swaps, !m.swaps}}};
    Matrix matrix     = ht_matrix_then(ht_ycbcr_matrix(m.coded_as, primaries), swap);

    matrix = ht_matrix_then(matrix, range_matrix(m.in_rgb ? 0 : m.range, 0));
    matrix = ht_matrix_then(matrix, ht_matrix_invert(ht_ycbcr_matrix(m.read_as, primaries)));
    return ht_matrix_then(matrix, range_matrix(m.in_rgb ? m.range : 0, 1));
}

/* The one in which the codes travelled. */
static int own_matrix(const HdrtvFormat *f)
{
    if (f->matrix != HDRTV_MATRIX_RGB)
        return f->matrix;
    return ht_is_sdr(f->transfer) ? HDRTV_MATRIX_BT709 : HDRTV_MATRIX_BT2020;
}

/* Fills a story's patches from R'G'B'. */
static void encode(Story *story, const View *view, Mishap m, double rgb[PATCHES][3])
{
    const HdrtvFormat *f = &view->format;
    const Matrix mishap = mishap_matrix(m, f->primaries), coding = ht_ycbcr_matrix(f->matrix, f->primaries);
    const Quantiser quantisers[2] = {ht_quantiser(f, 0, 2), ht_quantiser(f, 1, 2)};

    for (int i = 0; i < PATCHES; i++) {
        double v[3] = {rgb[i][0], rgb[i][1], rgb[i][2]};

        ht_matrix_apply(&mishap, v);
        for (int c = 0; c < 3 && m.clips; c++)
            v[c] = ht_clamp(v[c], 0, 1);
        ht_matrix_apply(&coding, v);
        for (int c = 0; c < 3; c++) {
            const Quantiser q = quantisers[c > 0];

            story->patch[i][c] = (float)ht_clamp(v[c], (q.min - q.zero) / q.scale, (q.max - q.zero) / q.scale);
        }
    }
}

static void add_story(Teller *t, const Story *plot, Mishap m, double rgb[PATCHES][3])
{
    Stories *s = t->stories;

    if (__builtin_popcount(plot->faults | faults_of(m)) > MOST_AT_ONCE || t->status < 0)
        return;
    if (s->count == s->room) {
        Story *larger = realloc(s->story, sizeof(*larger) * (s->room += 512));

        t->status = larger ? HDRTV_OK : HDRTV_NO_MEMORY;
        if (!larger)
            return;
        s->story = larger;
    }

    Story *story = &s->story[s->count++];
    *story       = *plot;
    story->faults |= faults_of(m);
    if (faults_of(m))
        story->mishap = m;
    encode(story, t->view, m, rgb);
}

/* The side bars may carry a label. What lies beyond black and white is judged apart. */
static int is_judged(const PlacedPatch *p, const Story *plot, const double signal[3])
{
    const double most = ht_max(ht_max(signal[0], signal[1]), signal[2]);

    if ((p->box.width == SIDE_WIDTH && p->level == STEP_40) || p->level == RAMP || p->level == STEP_109 ||
        p->level == MINUS_7 || p->level == MINUS_2)
        return 0;
    if (plot->system == plot->source || plot->system == HDRTV_PQ)
        return 1;
    return most <= (plot->source == HDRTV_PQ ? ht_pq_inverse_eotf(UNMAPPED_LIGHT) : HLG_WHITE_SIGNAL + 0.01);
}

/* The bars' R'G'B' after a recipe. Also gives the plot its slack. */
static void convert_bars(const View *view, const Recipe *recipe, Story *plot, double rgb[PATCHES][3])
{
    const HdrtvFormat bars = {.transfer = plot->source, .range = HDRTV_RANGE_NARROW, .depth = 10};

    for (int i = 0; i < PATCHES; i++) {
        const PlacedPatch *p = &view->patches[i];
        const Colour colour  = ht_bars_colour(&bars, p->level == RAMP ? STEP_0 : p->level, p->hue);
        double signal[3], slack = 0;

        for (int c = 0; c < 3; c++)
            rgb[i][c] = signal[c] = (colour.rgb[c] - 64.0) / STEPS;
        ht_recipe_apply(recipe, rgb[i]);
        for (int k = 0; k < 6 && p->hue != GREY; k++) {
            double v[3] = {signal[0], signal[1], signal[2]};

            v[k / 2] += (k % 2 ? 2.0 : -2.0) / STEPS;
            ht_recipe_apply(recipe, v);
            for (int c = 0; c < 3; c++)
                slack = ht_max(slack, fabs(v[c] - rgb[i][c]) - 3.0 / STEPS);
        }
        /* Rounding ICtCp or constant luminance shows most in a component that is near zero. */
        if (p->hue != GREY && view->format.matrix != view->planes.format.matrix)
            slack += p->level == BT709 ? 0.01 : 0.1;
        plot->slack[i] = is_judged(p, plot, signal) ? (float)slack : INFINITY;
    }
}

/* A recipe with each mishap after it. */
static void tell(Teller *t, Story plot, const Recipe *recipe)
{
    const int own = own_matrix(&t->view->format);
    double rgb[PATCHES][3];

    convert_bars(t->view, recipe, &plot, rgb);
    for (int pair = 0; pair < 10; pair++) {
        const int coded_as = pair ? matrices[(pair - 1) / 3] : own, read_as = pair ? matrices[(pair - 1) % 3] : own;

        for (int k = 0; k < 18 && (!pair || coded_as != read_as); k++) {
            const Mishap m = {(k % 3 + 1) % 3 - 1, k / 3 % 3 > 0, k / 3 % 3 > 1, coded_as, read_as, k / 9};

            if (m.range || !m.in_rgb || m.clips)
                add_story(t, &plot, m, rgb);
        }
    }
}

/* A conversion with each single mishap before it. */
static void tell_of_early_mishaps(Teller *t, Story plot, const Recipe *recipe)
{
    enum { WIDE = HDRTV_MATRIX_BT2020, HD = HDRTV_MATRIX_BT709, SD = HDRTV_MATRIX_BT601_625 };
    static const Mishap mishaps[] = {{1, 0, 0, WIDE, WIDE, 0}, {-1, 0, 0, WIDE, WIDE, 0}, {0, 0, 0, WIDE, WIDE, 1},
                                     {0, 0, 0, HD, WIDE, 0},   {0, 0, 0, SD, WIDE, 0},    {0, 0, 0, WIDE, HD, 0},
                                     {0, 0, 0, WIDE, SD, 0}};
    const int own                 = own_matrix(&t->view->format);
    const unsigned faults         = plot.faults;
    double rgb[PATCHES][3];

    for (int i = 0; i < HT_COUNT(mishaps); i++) {
        Recipe whole = {0};

        ht_add_matrix(&whole, mishap_matrix(mishaps[i], HDRTV_PRIMARIES_BT2020));
        for (int k = 0; k < recipe->count; k++)
            ht_add(&whole, recipe->ops[k]);
        plot.mishap = mishaps[i];
        plot.faults = faults | faults_of(mishaps[i]);
        convert_bars(t->view, &whole, &plot, rgb);
        add_story(t, &plot, (Mishap){.coded_as = own, .read_as = own}, rgb);
    }
}

/* What a converter may take a signal's light to be. */
typedef enum Belief { TRUE_LIGHT, GAMMA_ON_EACH, SDR_CAMERA, SIGNAL_ITSELF, BELIEFS } Belief;

static Recipe light_by(const Teller *t, int system, Belief belief)
{
    const HdrtvOptions *o    = &t->options;
    const HdrtvFormat format = {.transfer = system, .primaries = HDRTV_PRIMARIES_BT2020};
    Recipe recipe            = {0};

    if (belief == GAMMA_ON_EACH && system == HDRTV_HLG) {
        ht_add_curve(&recipe, ht_hlg_curve());
        ht_add_curve(&recipe, ht_power_curve(ht_hlg_display(o->hlg_peak, 0, o->hlg_gamma, o->edition).gamma));
        ht_add_scale(&recipe, o->hlg_peak);
    } else if (belief == SDR_CAMERA) {
        ht_add_curve(&recipe, ht_bt709_curve());
    } else if (belief != SIGNAL_ITSELF) {
        ht_add_display_light(&recipe, &format, o);
    }
    return recipe;
}

static Recipe between(const Teller *t, const Story *plot, Belief decoding, Belief encoding)
{
    Recipe recipe     = light_by(t, plot->source, decoding);
    const Recipe back = light_by(t, plot->system, encoding);

    if (plot->from != plot->to) {
        ht_add_matrix(&recipe, ht_primaries_matrix(plot->from, plot->to));
        ht_add_clamp(&recipe, OP_CLAMP, 0, INFINITY);
    }
    ht_add_inverse(&recipe, &back);
    return recipe;
}

static void tell_of_hdr(Teller *t, Story plot)
{
    static const int changes[][2] = {{HDRTV_PRIMARIES_BT2020, HDRTV_PRIMARIES_BT709},
                                     {HDRTV_PRIMARIES_BT709, HDRTV_PRIMARIES_BT2020},
                                     {HDRTV_PRIMARIES_BT2020, HDRTV_PRIMARIES_P3_D65},
                                     {HDRTV_PRIMARIES_P3_D65, HDRTV_PRIMARIES_BT2020}};
    const int converts            = plot.source != plot.system;
    Recipe recipe                 = between(t, &plot, TRUE_LIGHT, TRUE_LIGHT);

    tell(t, plot, &recipe);
    if (converts)
        tell_of_early_mishaps(t, plot, &recipe);
    for (int on_encoding = 0; on_encoding < 2; on_encoding++) {
        Story wrong = plot;

        wrong.faults |= FAULT(OOTF);
        recipe = between(t, &plot, on_encoding ? TRUE_LIGHT : GAMMA_ON_EACH, on_encoding ? GAMMA_ON_EACH : TRUE_LIGHT);
        if ((on_encoding ? plot.system : plot.source) == HDRTV_HLG)
            tell(t, wrong, &recipe);
    }
    for (int i = 0; i < HT_COUNT(changes) * BELIEFS; i++) {
        const Belief belief = i % BELIEFS;
        Story wrong         = plot;

        wrong.faults |= FAULT(PRIMARIES) | (converts && belief == GAMMA_ON_EACH ? FAULT(OOTF) : 0);
        wrong.from = changes[i / BELIEFS][0];
        wrong.to   = changes[i / BELIEFS][1];
        recipe     = between(t, &wrong, belief, belief);
        if ((!converts || belief <= GAMMA_ON_EACH) && (belief != GAMMA_ON_EACH || converts || plot.source == HDRTV_HLG))
            tell(t, wrong, &recipe);
    }
}

/* Table 7's two mappings, and hdr_convert's own; each with and without the change of primaries. */
static void tell_of_sdr(Teller *t, Story plot)
{
    const HdrtvFormat *tags = &t->view->format;

    for (int i = 0; i < 6 && t->status >= 0; i++) {
        HdrtvFormat source = {.transfer  = plot.source,
                              .primaries = HDRTV_PRIMARIES_BT2020,
                              .range     = HDRTV_RANGE_FULL,
                              .siting    = HDRTV_SITING_LEFT,
                              .depth     = 32,
                              .is_float  = 1};
        HdrtvFormat target = source;
        HdrtvOptions o     = t->options;
        Story story        = plot;
        HdrtvPlan *plan;

        story.mapping    = HDRTV_MAPPING_DISPLAY + i / 2;
        target.transfer  = tags->transfer;
        target.primaries = i % 2 == 0                                  ? tags->primaries
                           : tags->primaries == HDRTV_PRIMARIES_BT2020 ? HDRTV_PRIMARIES_BT709
                                                                       : HDRTV_PRIMARIES_BT2020;
        o.light          = story.mapping == HDRTV_MAPPING_SCENE ? HDRTV_LIGHT_SCENE : HDRTV_LIGHT_DISPLAY;
        o.tonemap        = story.mapping == HDRTV_MAPPING_OTHER ? HDRTV_TONEMAP_AUTO : HDRTV_TONEMAP_CLIP;
        story.faults |= i % 2 ? FAULT(PRIMARIES) : 0;
        story.from = tags->primaries;
        story.to   = target.primaries;

        const int status = hdrtv_plan_create(&plan, &source, &target, &o, NULL);
        if (status == HDRTV_NO_MEMORY)
            t->status = status;
        if (plan)
            tell(t, story, &plan->recipe);
        if (plan && !story.faults)
            tell_of_early_mishaps(t, story, &plan->recipe);
        hdrtv_plan_free(plan);
    }
}

int ht_tell_stories(Stories *stories, const View *view, int source, const HdrtvOptions *options)
{
    const int tag = view->format.transfer;
    Teller t      = {.stories = stories, .view = view};

    hdrtv_options_init(&t.options);
    t.options.white     = options->white;
    t.options.hlg_peak  = options->hlg_peak;
    t.options.hlg_black = options->hlg_black;
    t.options.hlg_gamma = options->hlg_gamma;
    t.options.edition   = options->edition;
    t.options.engine    = HDRTV_ENGINE_REFERENCE;

    for (int i = 0; i < 4; i++) {
        Story plot         = {.source = i / 2 ? HDRTV_PQ : HDRTV_HLG, .system = i % 2 ? HDRTV_PQ : HDRTV_HLG};
        const int converts = plot.source != plot.system;

        /* Where the user has named the wrong bars, they are not what went in. */
        plot.faults       = plot.system != tag || (source && plot.source != source) ? FAULT(TRANSFER) : 0;
        plot.lacks_source = converts && !source && !plot.faults;
        plot.faults |= plot.lacks_source ? FAULT(LEVELS) : 0;
        if (!converts || !source || plot.source == source)
            tell_of_hdr(&t, plot);
        if (ht_is_sdr(tag) && !converts && (!source || plot.source == source))
            tell_of_sdr(&t, (Story){.source = plot.source, .system = tag});
    }
    return t.status;
}

/* Moves a BT.709 bar to the nearest colour of its hue, with its unlit components at most this share of the lit. */
static void keep_hue(double v[3], enum Hue hue, double most_unlit)
{
    double lit = 0;

    for (int c = 0; c < 3; c++)
        lit += hue & RED >> c ? v[c] / __builtin_popcount(hue) : 0;
    lit = ht_max(lit, 0.2);
    for (int c = 0; c < 3; c++)
        v[c] =
            hue & RED >> c ? ht_clamp(v[c], 0.9 * lit, 1.1 * lit) : ht_clamp(v[c], -most_unlit * lit, most_unlit * lit);
}

void ht_tell_open_story(Story *story, int index, const View *view, const Reading *reading)
{
    const HdrtvFormat *f = &view->format;
    const int is_pale    = index / 6;
    const Mishap m       = {
              .range = (index % 3 + 1) % 3 - 1, .coded_as = own_matrix(f), .read_as = own_matrix(f), .swaps = index / 3 % 2};
    const Matrix to_rgb =
        ht_matrix_invert(ht_matrix_then(mishap_matrix(m, f->primaries), ht_ycbcr_matrix(f->matrix, f->primaries)));
    double rgb[PATCHES][3];

    *story =
        (Story){.faults  = faults_of(m) | (is_pale && f->primaries != HDRTV_PRIMARIES_BT2020 ? FAULT(PRIMARIES) : 0),
                .mishap  = m,
                .system  = f->transfer,
                .from    = f->primaries,
                .to      = HDRTV_PRIMARIES_BT2020,
                .mapping = HDRTV_MAPPING_OTHER};
    for (int i = 0; i < PATCHES; i++) {
        const PlacedPatch *p = &view->patches[i];
        double *v            = rgb[i];

        for (int c = 0; c < 3; c++)
            v[c] = reading->patch[i][c];
        ht_matrix_apply(&to_rgb, v);
        if (p->level == BT709)
            keep_hue(v, p->hue, is_pale ? 0.85 : 0.45);
        else
            v[0] = v[1] = v[2] = ht_clamp(v[1], 0, p->level == STEP_0 ? 0.05 : 1.1);
        story->slack[i] =
            p->level == BT709 || (p->hue == GREY && p->level <= STEP_50 && p->box.width != SIDE_WIDTH) ? 0 : INFINITY;
    }
    encode(story, view, m, rgb);
}
