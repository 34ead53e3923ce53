/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scenario.h"

#include <math.h>
#include <stdlib.h>

static HdrtvFormat random_format(Dice *dice, int light)
{
    static const int transfers[] = {HDRTV_SDR, HDRTV_PQ, HDRTV_HLG}, depths[] = {10, 10, 8, 8, 9, 12, 14, 16};
    static const int primaries[] = {9, 9, 9, 1, 1, 5, 6, 12}, matrices[] = {9, 9, 1, 5, 6, 12, 14, 0, 0};
    HdrtvFormat f = {0};

    f.transfer    = DICE_PICK(dice, transfers);
    f.primaries   = DICE_PICK(dice, primaries);
    f.matrix      = light ? HDRTV_MATRIX_RGB : DICE_PICK(dice, matrices);
    f.range       = 1 + dice_below(dice, 2);
    f.siting      = 1 + dice_below(dice, 6);
    f.subsampling = f.matrix == HDRTV_MATRIX_RGB ? HDRTV_444 : dice_below(dice, 3);
    f.is_float    = light || (f.matrix == HDRTV_MATRIX_RGB && dice_below(dice, 2));
    f.depth       = f.is_float ? 32 >> dice_below(dice, 2) : DICE_PICK(dice, depths);
    f.has_alpha   = dice_below(dice, 4) == 3;
    if (dice_below(dice, 3) == 2 && (f.subsampling == HDRTV_444) == f.has_alpha) {
        f.layout = f.has_alpha ? HDRTV_PACKED : HDRTV_SEMI_PLANAR;
        f.shift  = f.is_float || f.depth == 8 ? 0 : 16 - f.depth;
    }
    if (f.matrix == HDRTV_MATRIX_ICTCP && f.transfer != HDRTV_SDR)
        f.primaries = HDRTV_PRIMARIES_BT2020;
    return f;
}

static double sometimes(Dice *dice, double usual, double low, double high)
{
    return dice_below(dice, 4) == 3 ? dice_between(dice, low, high) : usual;
}

static HdrtvOptions random_options(Dice *dice)
{
    HdrtvOptions o = default_options();

    o.tonemap = dice_below(dice, 2) ? HDRTV_TONEMAP_AUTO : dice_below(dice, 6);
    if (o.tonemap == HDRTV_TONEMAP_AUTO || o.tonemap == HDRTV_TONEMAP_BT2390) {
        o.tonemap_mode = dice_below(dice, 5);
        o.target_peak  = sometimes(dice, 0, 10, 2000);
        o.target_black = sometimes(dice, 0, 0, 0.2);
    }
    if (o.tonemap == HDRTV_TONEMAP_BT2446C)
        o.crosstalk = sometimes(dice, 0, 0, 0.33);
    if (o.tonemap < HDRTV_TONEMAP_BT2446A && dice_below(dice, 4) == 3) {
        o.light    = HDRTV_LIGHT_SCENE;
        o.sdr_oetf = dice_below(dice, 2);
    } else if (o.tonemap < HDRTV_TONEMAP_BT2446A) {
        o.sdr_gamma_adjust = sometimes(dice, 1, 0.5, 2);
    }
    o.peak      = sometimes(dice, 0, 100, 10000);
    o.white     = sometimes(dice, o.white, 10, 1000);
    o.hlg_peak  = sometimes(dice, o.hlg_peak, 100, 10000);
    o.hlg_black = sometimes(dice, 0, 0, 0.5);
    o.hlg_gamma = sometimes(dice, 0, 0.5, 3);
    o.gamut     = dice_below(dice, 2);
    o.coeffs    = dice_below(dice, 8) == 7;
    o.limit     = dice_below(dice, 2) ? 0 : dice_below(dice, 3);
    o.dither    = dice_below(dice, 3);
    o.edition   = 2 - dice_below(dice, 3);
    o.engine    = dice_below(dice, 8) == 7;
    return o;
}

static HdrtvTf random_tf(Dice *dice)
{
    HdrtvTf tf;

    hdrtv_tf_init(&tf);
    tf.curve      = HDRTV_CURVE_PQ + dice_below(dice, 6);
    tf.function   = dice_below(dice, 6);
    tf.unit       = dice_below(dice, 4) == 3 ? HDRTV_UNIT_WHITE : sometimes(dice, 1, 1e-4, 1e6);
    tf.scene_unit = dice_below(dice, 4) == 3 ? HDRTV_UNIT_WHITE : sometimes(dice, 1, 1e-4, 12);
    if (tf.curve == HDRTV_CURVE_PARAMETRIC) {
        tf.parametric.n = sometimes(dice, tf.parametric.n, 0.1, 4);
        tf.parametric.s = sometimes(dice, tf.parametric.s, 1e-3, 1e3);
        tf.parametric.t = sometimes(dice, tf.parametric.t, 1e-3, 1e3);
        tf.parametric.c = sometimes(dice, tf.parametric.c, -1e3, 1);
        tf.parametric.k = sometimes(dice, 1, 1e-3, 10);
        tf.parametric.b = sometimes(dice, 0, -1, 1);
    } else if (tf.curve != HDRTV_CURVE_PQ) {
        tf.peak  = sometimes(dice, 0, 100, 10000);
        tf.black = sometimes(dice, 0, 0, 1);
        tf.gamma = sometimes(dice, 0, 0.5, 4);
    }
    return tf;
}

Scenario scenario_basic(Dice *dice)
{
    Scenario s = {.is_tf = dice_below(dice, 4) == 3};

    s.options = random_options(dice);
    s.tf      = random_tf(dice);
    s.source  = random_format(dice, s.is_tf && !hdrtv_tf_takes_signal(s.tf.function));
    s.target  = random_format(dice, s.is_tf && !hdrtv_tf_gives_signal(s.tf.function));
    /* Now and then, wider than two strips. */
    s.width       = 1 + dice_below(dice, dice_below(dice, 8) == 7 ? 2100 : 80);
    s.height      = 1 + dice_below(dice, s.width > 80 ? 5 : 11);
    s.interlaced  = dice_below(dice, 3) == 2;
    s.sample_seed = dice_below(dice, 65536);
    return s;
}

HdrtvOptions scenario_options(const Scenario *s)
{
    HdrtvOptions o = s->options;

    o.dolby     = s->source.matrix == HDRTV_MATRIX_DOLBY_VISION ? &s->dolby : NULL;
    o.hdr10plus = s->hdr10plus.anchor_count ? &s->hdr10plus : NULL;
    return o;
}

int scenario_plan(const Scenario *s, HdrtvPlan **plan, HdrtvError *error)
{
    const HdrtvOptions o = scenario_options(s);

    return s->is_tf ? hdrtv_tf_plan_create(plan, &s->source, &s->target, &s->tf, &o, error)
                    : hdrtv_plan_create(plan, &s->source, &s->target, &o, error);
}

static double random_sample(Dice *dice, const HdrtvFormat *f, double last, int smooth)
{
    static const double strange[] = {NAN, INFINITY, -INFINITY, 0, -0.0, 1e38, -1e38, 1e-42, 1};
    const int top                 = (1 << (f->depth == 32 ? 16 : f->depth)) - 1;

    if (f->depth == 32 && dice_below(dice, smooth ? 200 : 10) == 0)
        return DICE_PICK(dice, strange);
    if (f->depth == 32)
        return smooth ? dice_between(dice, 0.3, 0.4) : dice_between(dice, -0.2, 1.5);
    if (smooth)
        return ((int)last + dice_below(dice, 3)) & top;
    if (f->depth > 8 && !f->shift && dice_below(dice, 20) == 0)
        return dice_below(dice, 65536);
    return dice_below(dice, 5) ? dice_below(dice, top + 1) : top * dice_below(dice, 2);
}

Picture scenario_source(const Scenario *s, int padding)
{
    Picture p = picture_new_padded(s->source, s->width, s->height, padding);
    Dice dice = {.state = s->sample_seed};

    /* Smooth pictures and rough ones take different ways through the table look-ups. */
    const int smooth   = dice_below(&dice, 2);
    p.image.interlaced = s->interlaced;
    for (int c = 0; c < picture_components(&p); c++) {
        double value = dice_below(&dice, 65536);

        for (int y = 0; y < picture_height(&p, c); y++) {
            for (int x = 0; x < picture_width(&p, c); x++) {
                value = random_sample(&dice, &p.format, value, smooth);
                picture_set(&p, c, x, y, value);
            }
        }
    }
    return p;
}

Picture scenario_run(const Scenario *s, const HdrtvPlan *plan, int padding, int slices)
{
    Picture in = scenario_source(s, padding), out = picture_new_padded(s->target, s->width, s->height, -padding);

    for (int slice = slices - 1; slice >= 0; slice--)
        if (hdrtv_plan_run(plan, &in.image, &out.image, slice, slices, NULL) < 0)
            abort();
    picture_free(&in);
    return out;
}

uint64_t scenario_stream_hash(const Scenario *scenario, int padding, int slices)
{
    const HdrtvOptions o = scenario_options(scenario);
    Scenario s           = *scenario;
    uint64_t hash        = HASH_START;
    HdrtvStream *stream;

    if (hdrtv_stream_create(&stream, NULL) < 0 || hdrtv_stream_configure(stream, &s.source, &s.target, &o, NULL) < 0)
        hash = 0;
    for (int i = 0; i < 3 && hash; i++, s.sample_seed++) {
        Picture in = scenario_source(&s, padding);

        if (hdrtv_stream_advance(stream, &in.image, 0.02 * i, NULL) < 0)
            abort();

        Picture out = scenario_run(&s, hdrtv_stream_plan(stream), padding, slices);
        hash        = picture_is_sound(&out) ? picture_hash(&out, hash) : 0;
        picture_free(&in);
        picture_free(&out);
    }
    hdrtv_stream_free(stream);
    return hash;
}

int picture_is_sound(const Picture *p)
{
    const HdrtvFormat *f = &p->format;

    for (int c = 0; c < picture_components(p); c++) {
        const int reserved = f->is_float || c == 3 || f->range == HDRTV_RANGE_FULL ? 0 : 1 << (f->depth - 8);

        for (int y = 0; y < picture_height(p, c); y++) {
            for (int x = 0; x < picture_width(p, c); x++) {
                const double value = picture_get(p, c, x, y);
                if (f->is_float ? !isfinite(value) : value < reserved || value >= (1 << f->depth) - reserved)
                    return 0;
            }
        }
    }
    return 1;
}
