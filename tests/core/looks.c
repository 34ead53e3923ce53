/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Soft gamut mapping, sRGB, and the rarer primaries and matrices. */
#include "model.h"

static HdrtvOptions soft(int tonemap)
{
    HdrtvOptions o = default_options();

    o.gamut   = HDRTV_GAMUT_SOFT;
    o.tonemap = tonemap;
    return o;
}

/* BT.2020 light to BT.709 light, both in cd/m². */
static Triple mapped(Triple light, int gamut)
{
    HdrtvOptions o = soft(HDRTV_TONEMAP_NONE);

    o.gamut = gamut;
    for (int c = 0; c < 3; c++)
        light.v[c] = model_pq(light.v[c]);
    light = exact_signal(HDRTV_PQ, HDRTV_SDR, o, light);
    for (int c = 0; c < 3; c++)
        light.v[c] = HDRTV_REFERENCE_WHITE * pow(light.v[c], 2.4);
    return light;
}

static double distance(Triple a, Triple b)
{
    return hypot(hypot(a.v[0] - b.v[0], a.v[1] - b.v[1]), a.v[2] - b.v[2]);
}

/* From grey to BT.2020's edge at one luminance, every 10 degrees. */
START_TEST(ramps_keep_their_gradations)
{
    enum { STEPS = 60 };
    const double hue = _i / 6.0;
    Triple edge, last = grey(20);
    double last_step = 0, first_step = 0, last_purity = 0;

    for (int c = 0; c < 3; c++)
        edge.v[c] = fmin(fmax(fabs(fmod(hue + 6 - 2 * c, 6) - 3) - 1, 0), 1);
    const double scale = 20 / (0.2627 * edge.v[0] + 0.6780 * edge.v[1] + 0.0593 * edge.v[2]);

    for (int i = 1; i <= STEPS; i++) {
        Triple light;

        for (int c = 0; c < 3; c++)
            light.v[c] = 20 + (scale * edge.v[c] - 20) * i / STEPS;

        const Triple out    = mapped(light, HDRTV_GAMUT_SOFT);
        const double step   = distance(out, last),
                     purity = 1 - fmin(fmin(out.v[0], out.v[1]), out.v[2]) / fmax(fmax(out.v[0], out.v[1]), out.v[2]);

        first_step = i == 1 ? step : first_step;
        assert_near(0.2126 * out.v[0] + 0.7152 * out.v[1] + 0.0722 * out.v[2], 20, 0.01);
        ck_assert_double_gt(step, first_step / 100);
        /* Keeping the hue of the purest greens gives them a little blue. */
        ck_assert_double_gt(purity, last_purity - 0.005);
        ck_assert(i == 1 || fabs(step - last_step) < 0.6 * first_step);
        last        = out;
        last_step   = step;
        last_purity = purity;
    }
}
END_TEST

/* The sRGB values that X-Rite publishes for the ColorChecker: all its colours but cyan, which is outside BT.709. */
START_TEST(everyday_colours_stay_put)
{
    static const Triple patches[] = {
        {{115, 82, 68}},  {{194, 150, 130}}, {{98, 122, 157}}, {{87, 108, 67}},  {{133, 128, 177}}, {{103, 189, 170}},
        {{214, 126, 44}}, {{80, 91, 166}},   {{193, 90, 99}},  {{94, 60, 108}},  {{157, 188, 64}},  {{224, 163, 46}},
        {{56, 61, 150}},  {{70, 148, 73}},   {{175, 54, 60}},  {{231, 199, 31}}, {{187, 86, 149}},
    };

    for (int i = 0; i < COUNT(patches); i++) {
        const Triple signal = {{patches[i].v[0] / 255, patches[i].v[1] / 255, patches[i].v[2] / 255}};
        const Triple pq     = exact_signal(HDRTV_SRGB, HDRTV_PQ, default_options(), signal);

        assert_triple(exact_signal(HDRTV_PQ, HDRTV_SRGB, soft(HDRTV_TONEMAP_NONE), pq), signal, 1.5 / 255);
    }
}
END_TEST

/* Clipping leaves BT.2020's green with no blue, which is too yellow. */
START_TEST(greens_keep_more_of_their_hue)
{
    const Triple green = TRIPLE(0, 50, 4);

    ck_assert_double_eq(mapped(green, HDRTV_GAMUT_CLIP).v[2], 0);
    ck_assert_double_gt(mapped(green, HDRTV_GAMUT_SOFT).v[2], 3);
}
END_TEST

/* On random colours, to SDR, to HLG and to a PQ trim. */
START_TEST(both_engines_agree)
{
    static const int targets[] = {HDRTV_SDR, HDRTV_HLG, HDRTV_PQ};
    HdrtvOptions o             = soft(HDRTV_TONEMAP_ADAPTIVE);
    Picture in                 = picture_new(rgb_of(HDRTV_PQ, 10), 20000, 1);
    Dice dice                  = {.state = 5};

    for (int i = 0; i < 3 * in.image.width; i++)
        picture_set(&in, i % 3, i / 3, 0, 64 + dice_below(&dice, 877));
    o.peak        = 4000;
    o.target_peak = targets[_i] == HDRTV_PQ ? 600 : 0;

    Picture fast = converted(&in, format_of(targets[_i], HDRTV_444, 10), o);
    o.engine     = HDRTV_ENGINE_REFERENCE;
    Picture slow = converted(&in, fast.format, o);
    ck_assert_double_le(largest_difference(&fast, &slow), 1);
    picture_free(&in);
    picture_free(&fast);
    picture_free(&slow);
}
END_TEST

/* IEC 61966-2-1: 50% is 21.404% of the light, and 2% is on the straight part. */
START_TEST(srgb_has_its_own_curve)
{
    const Triple pq = exact_signal(HDRTV_SRGB, HDRTV_PQ, default_options(), grey(_i ? 0.02 : 0.5));

    assert_near(model_pq_light(pq.v[1]) / HDRTV_REFERENCE_WHITE, _i ? 0.02 / 12.92 : 0.214041, 1e-6);
}
END_TEST

/* Linear R, G, B of the first primary, from published matrices with Bradford adaptation; white stays white. */
START_TEST(other_white_points_are_adapted)
{
    static const struct {
        int primaries;
        Triple red;
    } cases[]          = {{HDRTV_PRIMARIES_P3_DCI, {{1.1575, -0.0415, -0.0181}}},
                          {HDRTV_PRIMARIES_BT470M, {{1.4862, -0.0251, -0.0272}}}};
    HdrtvFormat source = rgb_of(HDRTV_SDR, 32);
    Triple signal;

    source.primaries = cases[_i].primaries;
    signal           = exact_pixel(plan_of(source, rgb_of(HDRTV_SDR, 32), default_options()),
                                   TRIPLE(1, pow(0.5, 1 / 2.4), pow(0.5, 1 / 2.4)));
    for (int c = 0; c < 3; c++)
        assert_near(pow(signal.v[c], 2.4), 0.5 + 0.5 * cases[_i].red.v[c], 2e-4);
    assert_triple(exact_pixel(plan_of(source, rgb_of(HDRTV_SDR, 32), default_options()), grey(1)), grey(1), 1e-9);
}
END_TEST

/* Red, from each matrix's printed weights. For constant luminance, BT.2020 Table 4: 1.099 * 0.2627^0.45 - 0.099. */
START_TEST(rarer_matrices_code_red)
{
    static const struct {
        int matrix;
        Triple red;
    } cases[] = {
        {HDRTV_MATRIX_FCC, {{0.30, -0.30 / 1.78, 0.5}}},
        {HDRTV_MATRIX_SMPTE240M, {{0.212, -0.212 / 1.826, 0.5}}},
        {HDRTV_MATRIX_YCGCO, {{0.25, -0.25, 0.5}}},
        {HDRTV_MATRIX_BT2020_CL, {{0.50322, -0.50322 / 1.9404, 0.5}}},
    };
    HdrtvFormat rgb = rgb_of(HDRTV_SDR, 32), coded = format_of(HDRTV_SDR, HDRTV_444, 16);
    const double *red  = cases[_i].red.v;
    const Triple codes = {{4096 + 56064 * red[0], 32768 + 57344 * red[1], 32768 + 57344 * red[2]}};

    rgb.primaries = coded.primaries = HDRTV_PRIMARIES_BT2020;
    coded.matrix                    = cases[_i].matrix;
    assert_triple(run_pixel(plan_of(rgb, coded, default_options()), TRIPLE(1, 0, 0)), codes, 2);
    assert_triple(run_pixel(plan_of(coded, rgb, default_options()), codes), TRIPLE(1, 0, 0), 2e-4);
}
END_TEST

START_TEST(pq_beyond_its_label_levels_off_at_white)
{
    HdrtvOptions o = default_options();

    o.peak = 203;
    assert_triple(exact_signal(HDRTV_PQ, HDRTV_SDR, o, grey(model_pq(2000))), grey(1), 1e-9);
}
END_TEST

SUITE(looks, {ramps_keep_their_gradations, 36}, {everyday_colours_stay_put, 1}, {greens_keep_more_of_their_hue, 1},
      {both_engines_agree, 3}, {srgb_has_its_own_curve, 2}, {other_white_points_are_adapted, 2},
      {rarer_matrices_code_red, 4}, {pq_beyond_its_label_levels_off_at_white, 1})
