/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* tonemap=nbcu, against values of NBCUniversal's LUTs 3 and 5, and on a round trip. Signals are in per cent. */
#include "model.h"

static HdrtvOptions nbcu(int engine)
{
    HdrtvOptions o = default_options();

    o.tonemap = HDRTV_TONEMAP_NBCU;
    o.engine  = engine;
    return o;
}

static Triple mapped(int from, int to, HdrtvOptions o, Triple t)
{
    t = run_pixel(plan_of(rgb_of(from, 32), rgb_of(to, 32), o), TRIPLE(t.v[0] / 100, t.v[1] / 100, t.v[2] / 100));
    return TRIPLE(100 * t.v[0], 100 * t.v[1], 100 * t.v[2]);
}

/* The values have two decimals. */
#define PRINTED 0.0051

START_TEST(check_values)
{
    static const double hlg[][2]     = {{38, 42.62},  {50, 56.08},   {67.5, 82.94}, {75, 94.33},
                                        {90, 104.85}, {100, 106.72}, {109, 107.59}};
    static const double pq[][2]      = {{58, 94.33}, {75, 106.75}, {100, 108.78}};
    static const double up[][2]      = {{80, 66.00}, {90, 71.70}, {95, 75.58}, {100, 80.63}, {105, 90.55}};
    static const Triple colours[][2] = {{{{80, 70, 60}}, {{101.72, 71.74, 58.49}}},
                                        {{{95, 84, 73}}, {{107.03, 86.45, 66.81}}},
                                        {{{75, 0, 0}}, {{98.44, -6.85, -6.85}}},
                                        {{{50, 70, 95}}, {{-6.85, 68.52, 104.75}}}};
    const HdrtvOptions o             = nbcu(_i);

    for (int i = 0; i < COUNT(hlg); i++)
        assert_triple(mapped(HDRTV_HLG, HDRTV_SDR, o, grey(hlg[i][0])), grey(hlg[i][1]), PRINTED);
    for (int i = 0; i < COUNT(colours); i++)
        assert_triple(mapped(HDRTV_HLG, HDRTV_SDR, o, colours[i][0]), colours[i][1], PRINTED);
    for (int i = 0; i < COUNT(pq); i++)
        assert_triple(mapped(HDRTV_PQ, HDRTV_SDR, o, grey(pq[i][0])), grey(pq[i][1]), PRINTED);
    for (int i = 0; i < COUNT(up); i++)
        assert_triple(mapped(HDRTV_SDR, HDRTV_HLG, o, grey(up[i][0])), grey(up[i][1]), PRINTED);
    assert_triple(mapped(HDRTV_SDR, HDRTV_PQ, o, grey(94.33)), grey(58), PRINTED);
    assert_triple(mapped(HDRTV_SDR, HDRTV_HLG, o, grey(109)), grey(109), PRINTED);
}
END_TEST

START_TEST(a_white_that_is_set_holds_and_the_peak_plays_no_part)
{
    HdrtvOptions o = nbcu(HDRTV_ENGINE_REFERENCE);

    o.peak = 4000;
    assert_triple(mapped(HDRTV_PQ, HDRTV_SDR, o, grey(75)), grey(106.75), PRINTED);
    o.white = 100;
    assert_triple(mapped(HDRTV_PQ, HDRTV_SDR, o, grey(100 * model_pq(100))), grey(94.33), PRINTED);
}
END_TEST

START_TEST(a_log_goes_by_way_of_its_hlg)
{
    HdrtvFormat log = rgb_of(HDRTV_LOG_SLOG3, 32);
    Dice dice       = {.state = 3};

    log.primaries = hdrtv_log_gamut(HDRTV_LOG_SLOG3);
    for (int i = 0; i < 20; i++) {
        const Triple in  = TRIPLE(dice_between(&dice, 0, 1), dice_between(&dice, 0, 1), dice_between(&dice, 0, 1));
        const Triple hlg = exact_pixel(plan_of(log, rgb_of(HDRTV_HLG, 32), default_options()), in);

        assert_triple(exact_pixel(plan_of(log, rgb_of(HDRTV_SDR, 32), nbcu(HDRTV_ENGINE_REFERENCE)), in),
                      exact_signal(HDRTV_HLG, HDRTV_SDR, nbcu(HDRTV_ENGINE_REFERENCE), hlg), 1e-6);
    }
}
END_TEST

static Picture random_picture(HdrtvFormat format, int count, double low, double high)
{
    Picture p = picture_new(format, count, 1);
    Dice dice = {.state = 5};

    for (int i = 0; i < 3 * count; i++)
        picture_set(&p, i % 3, i / 3, 0, dice_between(&dice, low, high));
    return p;
}

/* Any codes of the video data range, as R'G'B' and as Y'CbCr. */
START_TEST(fast_engine_is_within_a_code)
{
    enum { PIXELS = 100000 };
    static const int sources[] = {HDRTV_HLG, HDRTV_PQ, HDRTV_LOG_SLOG3};
    const int from = sources[_i / 2], is_rgb = _i % 2;
    const HdrtvFormat sdr = is_rgb ? rgb_of(HDRTV_SDR, 10) : format_of(HDRTV_SDR, HDRTV_444, 10);
    Picture in            = random_picture(is_rgb ? rgb_of(from, 10) : format_of(from, HDRTV_444, 10), PIXELS, 4, 1019);
    Picture fast          = converted(&in, sdr, nbcu(HDRTV_ENGINE_FAST)),
            exact         = converted(&in, sdr, nbcu(HDRTV_ENGINE_REFERENCE));
    int beyond = 0, super_whites = 0;

    for (int x = 0; x < PIXELS; x++) {
        double error = 0;

        for (int c = 0; c < 3; c++)
            error = fmax(error, fabs(picture_get(&fast, c, x, 0) - picture_get(&exact, c, x, 0)));
        beyond += error > 1;
        super_whites += picture_get(&fast, 0, x, 0) > 940;
    }
    printf("nbcu from %s: %.3f%% beyond 1 code\n", hdrtv_transfer_name(from), 100.0 * beyond / PIXELS);
    fflush(stdout);
    ck_assert_int_le(beyond, PIXELS / 1000);
    ck_assert_int_gt(super_whites, 0);
    picture_free(&in);
    picture_free(&fast);
    picture_free(&exact);
}
END_TEST

/* By each engine, through HLG and through PQ, in floats. The cube's corners come first. */
START_TEST(a_round_trip_returns_every_colour)
{
    const HdrtvOptions o = nbcu(_i % 2);
    Picture in           = random_picture(rgb_of(HDRTV_SDR, 32), 50000, 0.15, 1);

    for (int i = 0; i < 3 * 8; i++)
        picture_set(&in, i % 3, i / 3, 0, i / 3 >> i % 3 & 1 ? 1 : 0.15);

    Picture hdr = converted(&in, rgb_of(_i / 2 ? HDRTV_PQ : HDRTV_HLG, 32), o), back = converted(&hdr, in.format, o);
    ck_assert_double_gt(largest_difference(&in, &hdr), 0.1);
    ck_assert_double_le(876 * largest_difference(&in, &back), 0.1);
    picture_free(&in);
    picture_free(&hdr);
    picture_free(&back);
}
END_TEST

/* Flat colours, and then greys. HLG's rounding shows most in the weakest component of a strong colour. */
START_TEST(a_round_trip_through_10_bit_422)
{
    enum { COLOURS = 20000 };
    const HdrtvOptions o = nbcu(HDRTV_ENGINE_FAST);
    const int rows       = _i ? 877 : COLOURS;
    Picture in           = picture_new(format_of(HDRTV_SDR, HDRTV_422, 10), 2, rows);
    Dice dice            = {.state = 7};
    int within_one       = 0;

    for (int y = 0; y < rows; y++) {
        const Triple rgb =
            TRIPLE(dice_between(&dice, 0.15, 1), dice_between(&dice, 0.15, 1), dice_between(&dice, 0.15, 1));
        const Triple codes = model_encode(HDRTV_SDR, _i ? grey(y / 876.0) : rgb);

        for (int c = 0; c < 3; c++)
            picture_set(&in, c, 0, y, codes.v[c]);
        picture_set(&in, 0, 1, y, codes.v[0]);
    }

    Picture hlg = converted(&in, format_of(HDRTV_HLG, HDRTV_422, 10), o), back = converted(&hlg, in.format, o);
    for (int y = 0; y < rows; y++) {
        double error = 0;

        for (int c = 0; c < 3; c++)
            error = fmax(error, fabs(picture_get(&back, c, 0, y) - picture_get(&in, c, 0, y)));
        within_one += error <= 1;
    }
    printf("nbcu through 10-bit 4:2:2: %.1f%% of %s within 1 code, and all within %g\n", 100.0 * within_one / rows,
           _i ? "greys" : "colours", largest_difference(&in, &back));
    fflush(stdout);
    ck_assert_double_gt(largest_difference(&in, &hlg), 100);
    ck_assert_double_le(largest_difference(&in, &back), _i ? 1 : 12);
    picture_free(&in);
    picture_free(&hlg);
    picture_free(&back);
}
END_TEST

/* Premultiplied floats can come to any size. */
START_TEST(huge_signals_reach_the_asymptote)
{
    HdrtvFormat hlg = rgb_of(HDRTV_HLG, 32), sdr = rgb_of(HDRTV_SDR, 32);

    sdr.has_alpha = hlg.has_alpha = hlg.premultiplied = 1;
    Picture in                                        = picture_new(hlg, 3, 1);
    for (int x = 0; x < 3; x++)
        for (int c = 0; c < 4; c++)
            picture_set(&in, c, x, 0, c == 3 ? 1e-7 : c <= x ? 1e30 : 0.9e-7);

    Picture fast  = converted(&in, sdr, nbcu(HDRTV_ENGINE_FAST)),
            exact = converted(&in, sdr, nbcu(HDRTV_ENGINE_REFERENCE));
    for (int i = 0; i < 9; i++)
        assert_near(picture_get(&fast, i % 3, i / 3, 0), picture_get(&exact, i % 3, i / 3, 0), 1e-4);
    ck_assert_double_gt(picture_get(&fast, 0, 2, 0), 1.08);
    picture_free(&in);
    picture_free(&fast);
    picture_free(&exact);
}
END_TEST

SUITE(nbcu, {check_values, 2}, {a_white_that_is_set_holds_and_the_peak_plays_no_part, 1},
      {a_log_goes_by_way_of_its_hlg, 1}, {fast_engine_is_within_a_code, 6}, {a_round_trip_returns_every_colour, 4},
      {a_round_trip_through_10_bit_422, 2}, {huge_signals_reach_the_asymptote, 1})
