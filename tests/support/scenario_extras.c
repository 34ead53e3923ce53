/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What scenarios have beyond release 1.0's. */
#include <math.h>

#include "scenario.h"

static void vary_format(Dice *dice, HdrtvFormat *f, int is_source)
{
    static const int primaries[] = {4, 8, 11, 22}, matrices[] = {4, 7, 8, 10, 13};

    if (f->matrix != HDRTV_MATRIX_ICTCP && dice_below(dice, 8) == 7)
        f->primaries = DICE_PICK(dice, primaries);
    if (f->matrix != HDRTV_MATRIX_RGB && dice_below(dice, 6) == 5)
        f->matrix = DICE_PICK(dice, matrices);
    if (f->transfer == HDRTV_SDR && dice_below(dice, 4) == 3)
        f->transfer = HDRTV_SRGB;
    if (f->matrix == HDRTV_MATRIX_RGB && dice_below(dice, 2))
        f->layout = dice_below(dice, 3) == 2              ? HDRTV_GREY
                    : f->has_alpha || dice_below(dice, 2) ? HDRTV_PACKED
                                                          : HDRTV_PACKED_3;
    if (is_source && f->layout == HDRTV_PACKED)
        f->order = dice_below(dice, 4);
    f->byte_swapped  = is_source && f->subsampling == HDRTV_444 && dice_below(dice, 4) == 3;
    f->premultiplied = f->has_alpha && dice_below(dice, 3) == 2;
}

static double perhaps_absurd(Dice *dice, double usual)
{
    static const double absurd[] = {NAN, INFINITY, -1e300, 1e6, -16, 0};

    return dice_below(dice, 600) == 599 ? DICE_PICK(dice, absurd) : usual;
}

static int perhaps_wrong(Dice *dice, int usual)
{
    return dice_below(dice, 150) == 149 ? dice_below(dice, 2200) - 1100 : usual;
}

static void random_dolby(Dice *dice, HdrtvDolby *d)
{
    d->depth = perhaps_wrong(dice, 10);
    for (int c = 0; c < 3; c++) {
        HdrtvDolbyCurve *curve = &d->curve[c];
        const int pieces       = dice_below(dice, 2) ? 1 + dice_below(dice, 8) : 1;

        curve->pieces = perhaps_wrong(dice, pieces);
        for (int i = 0; i <= pieces; i++)
            curve->pivots[i] = perhaps_wrong(dice, i * 960 / pieces + dice_below(dice, 64));
        for (HdrtvDolbyPiece *piece = curve->piece; piece < curve->piece + pieces; piece++) {
            piece->is_mmr = dice_below(dice, 4) == 3;
            piece->order  = perhaps_wrong(dice, 1 + dice_below(dice, 2 + piece->is_mmr));
            for (int k = 0; k < 22; k++)
                piece->coefficients[k] = perhaps_absurd(dice, (k == 1) + dice_between(dice, -0.2, 0.2));
        }
        d->ycc_offset[c] = perhaps_absurd(dice, c ? 0.5 : 0);
    }
    for (int i = 0; i < 9; i++) {
        d->ycc_to_rgb[i] = perhaps_absurd(dice, i % 3 ? dice_between(dice, -0.7, 0.7) : 1);
        d->rgb_to_lms[i] = perhaps_absurd(dice, i % 4 ? -0.02 : 1.04);
    }
}

static void random_hdr10plus(Dice *dice, HdrtvHdr10Plus *m)
{
    m->target_peak  = perhaps_absurd(dice, dice_between(dice, 0, 1500));
    m->scene_peak   = perhaps_absurd(dice, dice_between(dice, 0, 10000));
    m->knee_x       = dice_below(dice, 4) ? dice_between(dice, 0, 1) : 0;
    m->knee_y       = m->knee_x > 0 ? dice_between(dice, 0, 1) : 0;
    m->anchor_count = perhaps_wrong(dice, dice_below(dice, 16));
    for (int k = 0; k < 15; k++) {
        const double last = k ? m->anchors[k - 1] : 0;

        m->anchors[k] = perhaps_absurd(dice, last + (1 - last) * dice_between(dice, 0, 0.5));
    }
}

static void as_subsampled(Dice *dice, HdrtvFormat *f, int subsampling, int depth)
{
    const HdrtvFormat was = *f;

    *f        = format_of(f->transfer, subsampling, depth);
    f->range  = was.range;
    f->siting = was.siting;
    f->layout = dice_below(dice, 2) ? HDRTV_SEMI_PLANAR : HDRTV_PLANAR;
    f->shift  = f->layout == HDRTV_SEMI_PLANAR && depth > 8 ? 16 - depth : 0;
}

static void subsample(Dice *dice, Scenario *s)
{
    static const int depths[] = {10, 10, 8, 12, 16};
    const int is_8_bit = dice_below(dice, 2), from_420 = dice_below(dice, 2), to_420 = is_8_bit || dice_below(dice, 2);

    s->target.transfer = is_8_bit ? HDRTV_SDR : s->target.transfer;
    as_subsampled(dice, &s->source, from_420 ? HDRTV_420 : HDRTV_422, DICE_PICK(dice, depths));
    as_subsampled(dice, &s->target, to_420 ? HDRTV_420 : HDRTV_422, is_8_bit ? 8 : 10);
    s->target.siting  = dice_below(dice, 2) ? s->source.siting : s->target.siting;
    s->options.engine = HDRTV_ENGINE_SUBSAMPLED;
    s->options.limit  = HDRTV_LIMIT_NONE;
    s->interlaced &= s->source.subsampling == HDRTV_422 && s->target.subsampling == HDRTV_422;
    s->width *= 1 + 2 * dice_below(dice, 2);
}

static void from_a_camera(Dice *dice, Scenario *s)
{
    s->source.transfer    = HDRTV_LOG_APPLE + dice_below(dice, HDRTV_LOG_BMD_FILM5 - HDRTV_BEFORE_LOGS);
    s->source.primaries   = hdrtv_log_gamut(s->source.transfer);
    s->options.log_levels = dice_below(dice, 3);
    s->options.exposure   = dice_below(dice, 2) ? 0 : dice_between(dice, -6, 6);
}

Scenario scenario_random(Dice *dice)
{
    Scenario s      = scenario_basic(dice);
    HdrtvOptions *o = &s.options;

    vary_format(dice, &s.source, 1);
    vary_format(dice, &s.target, 0);
    if (!s.is_tf && dice_below(dice, 4) == 3)
        subsample(dice, &s);
    if (!s.is_tf && dice_below(dice, 6) == 5)
        from_a_camera(dice, &s);
    o->gamut = dice_below(dice, 2) ? HDRTV_GAMUT_SOFT : o->gamut;
    if (o->tonemap == HDRTV_TONEMAP_AUTO && dice_below(dice, 3)) {
        o->tonemap      = dice_below(dice, 3) ? HDRTV_TONEMAP_ADAPTIVE : HDRTV_TONEMAP_ST2094_40;
        o->tonemap_mode = HDRTV_MODE_MAXRGB;
        o->target_black = 0;
        o->local        = o->tonemap == HDRTV_TONEMAP_ADAPTIVE ? dice_below(dice, 3) / 2.0 : 0;
        random_hdr10plus(dice, &s.hdr10plus);
    }
    if (o->tonemap == HDRTV_TONEMAP_BT2446A && dice_below(dice, 2)) {
        const HdrtvOptions usual = default_options();

        o->tonemap   = HDRTV_TONEMAP_NBCU;
        o->hlg_peak  = usual.hlg_peak;
        o->hlg_black = usual.hlg_black;
        o->hlg_gamma = usual.hlg_gamma;
    }
    if (s.source.matrix != HDRTV_MATRIX_RGB && dice_below(dice, 5) == 4) {
        s.source.matrix    = HDRTV_MATRIX_DOLBY_VISION;
        s.source.transfer  = HDRTV_PQ;
        s.source.primaries = HDRTV_PRIMARIES_BT2020;
        random_dolby(dice, &s.dolby);
    }
    return s;
}
