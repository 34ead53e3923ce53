/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The single transfer functions, against published values and the printed formulas. */
#include "colour/transfer.h"
#include "model.h"

static HdrtvTf tf_of(int curve, int function)
{
    HdrtvTf tf;

    hdrtv_tf_init(&tf);
    tf.curve    = curve;
    tf.function = function;
    return tf;
}

static HdrtvPlan *float_plan(HdrtvTf tf, int edition)
{
    HdrtvOptions options = default_options();

    options.edition = edition;
    return tf_plan_of(rgb_of(HDRTV_PQ, 32), rgb_of(HDRTV_PQ, 32), tf, options);
}

/* Checks both engines. */
static void assert_grey(HdrtvTf tf, int edition, double in, double expected, double tolerance)
{
    assert_triple(exact_pixel(float_plan(tf, edition), grey(in)), grey(expected), tolerance);
    assert_triple(run_pixel(float_plan(tf, edition), grey(in)), grey(expected), tolerance + 1e-4 * expected);
}

START_TEST(portable_math_agrees_with_libm)
{
    Dice dice    = {.state = 1};
    double worst = 0;

    for (int i = 0; i < 20000; i++) {
        const double x = exp(dice_between(&dice, -30, 12)), y = dice_between(&dice, -3, 7);
        worst = fmax(worst, fabs(hdrtv__pow(x, y) / pow(x, y) - 1));
    }
    ck_assert_double_lt(worst, 1e-13);
}
END_TEST

/* colour-science */
START_TEST(pq_published_values)
{
    assert_grey(tf_of(HDRTV_CURVE_PQ, HDRTV_INVERSE_EOTF), 2, 100, 0.508078421517399, 1e-12);
    assert_grey(tf_of(HDRTV_CURVE_PQ, HDRTV_INVERSE_EOTF), 2, 400, 0.652578597563067, 1e-12);
    assert_grey(tf_of(HDRTV_CURVE_PQ, HDRTV_INVERSE_EOTF), 2, 0, 7.30955903e-7, 1e-15);
    assert_grey(tf_of(HDRTV_CURVE_PQ, HDRTV_OOTF), 2, 0.1, 779.9883608341158, 1e-9);
    assert_grey(tf_of(HDRTV_CURVE_PQ, HDRTV_OETF), 2, 0.1, 0.724769816665726, 1e-12);
    assert_grey(tf_of(HDRTV_CURVE_PQ, HDRTV_EOTF), 2, 0, 0, 0);
}
END_TEST

/* colour-science, and hlg-tools for the last. */
START_TEST(hlg_published_values)
{
    HdrtvTf tf = tf_of(HDRTV_CURVE_HLG, HDRTV_EOTF);

    assert_grey(tf, 2, 0.212132034355964, 6.476039825649814, 1e-9);
    tf.black = 0.01;
    assert_grey(tf, 2, 0.212132034355964, 7.3321975, 1e-7);
    assert_grey(tf, 1, 0.212132034355964, 6.4859750, 1e-7);
    assert_grey(tf, 0, 0.212132034355964, 6.4859750, 1e-7);

    tf      = tf_of(HDRTV_CURVE_HLG, HDRTV_INVERSE_OOTF);
    tf.unit = 1000;
    assert_triple(exact_pixel(float_plan(tf, 2), TRIPLE(0.33, 0.2, 0.111)),
                  TRIPLE(0.42193746045, 0.255719673, 0.141924418515), 1e-9);
}
END_TEST

/* EBU R 167: peak, gamma, and the light of 75%. */
static const double r167[][3] = {{500, 1.07, 120}, {2000, 1.33, 343}, {4000, 1.48, 559}, {10000, 1.70, 1043}};

START_TEST(hlg_gamma_follows_the_peak)
{
    HdrtvTf tf = tf_of(HDRTV_CURVE_HLG, HDRTV_EOTF);

    tf.peak = r167[_i][0];
    assert_near(hdrtv__hlg_gamma(tf.peak, 2), r167[_i][1], 0.005);
    assert_near(hdrtv__hlg_gamma(tf.peak, 1), 1.2 + 0.42 * log10(tf.peak / 1000), 1e-12);
    assert_grey(tf, 2, 0.75, r167[_i][2], 0.5);
}
END_TEST

/* colour-science. The colour is cd/m² for PQ, and scene light for HLG. */
START_TEST(ictcp_published_values)
{
    static const Triple expected[] = {{{0.07351364, 0.00475253, 0.09351596}},
                                      {{0.62567899, -0.03622422, 0.67786522}},
                                      {{0.62567899, -0.01984490, 0.35911259}}};
    const HdrtvTf tf     = _i ? tf_of(HDRTV_CURVE_HLG, HDRTV_OETF) : tf_of(HDRTV_CURVE_PQ, HDRTV_INVERSE_EOTF);
    HdrtvFormat coded    = format_of(hdrtv_tf_transfer(tf.curve), HDRTV_444, 10);
    HdrtvOptions options = default_options();
    const double *e      = expected[_i].v;

    coded.matrix    = HDRTV_MATRIX_ICTCP;
    options.edition = _i;
    assert_triple(
        exact_pixel(tf_plan_of(rgb_of(HDRTV_PQ, 32), coded, tf, options), TRIPLE(0.45620519, 0.03081071, 0.04091952)),
        TRIPLE(64 + 876 * e[0], 512 + 896 * e[1], 512 + 896 * e[2]), 1e-5);
}
END_TEST

START_TEST(bt1886_meets_its_black_and_white)
{
    HdrtvTf tf     = tf_of(_i ? HDRTV_CURVE_BT1886_CRT : HDRTV_CURVE_BT1886, HDRTV_EOTF);
    const double a = pow(pow(120, 1 / 2.4) - pow(0.1, 1 / 2.4), 2.4), b = pow(0.1 / a, 1 / 2.4);

    tf.peak  = 120;
    tf.black = 0.1;
    assert_grey(tf, 2, 0, 0.1, 1e-10);
    assert_grey(tf, 2, 1, 120, 1e-10);
    if (tf.curve == HDRTV_CURVE_BT1886)
        assert_grey(tf, 2, 0.4, a * pow(0.4 + b, 2.4), 1e-10);
}
END_TEST

START_TEST(units_normalise_the_light)
{
    HdrtvTf tf = tf_of(HDRTV_CURVE_HLG, HDRTV_INVERSE_OETF);

    tf.scene_unit = 1.0 / 12; /* BT.2100-0 Table 5 */
    assert_grey(tf, 0, 0.5, 1, 1e-12);
    tf.scene_unit = HDRTV_UNIT_WHITE;
    assert_grey(tf, 2, 0.75, 1, 1e-12);
    tf      = tf_of(HDRTV_CURVE_PQ, HDRTV_EOTF);
    tf.unit = HDRTV_UNIT_WHITE;
    assert_grey(tf, 2, model_pq(203.1521459375454), 1, 1e-9);
}
END_TEST

START_TEST(parametric_curve_is_normalised)
{
    HdrtvTf tf         = tf_of(HDRTV_CURVE_PARAMETRIC, HDRTV_OETF);
    HdrtvParametric *p = &tf.parametric;

    p->k      = 0.9;
    p->p      = 0.05;
    p->offset = 0.02;
    p->a      = 2;
    p->b      = 0.1;
    assert_grey(tf, 2, 0.7, (model_function(HDRTV_CURVE_PARAMETRIC, HDRTV_OETF, (0.7 - 0.1) / 2) - 0.02) * 0.9 + 0.05,
                1e-12);
}
END_TEST

static const int curves[] = {HDRTV_CURVE_PQ, HDRTV_CURVE_HLG, HDRTV_CURVE_BT709, HDRTV_CURVE_BT1886_CRT,
                             HDRTV_CURVE_PARAMETRIC};

/* Within 1e-4 relative, or 1e-7 of the nominal range near zero. */
START_TEST(fast_engine_follows_the_formulas)
{
    enum { POINTS = 4000 };
    const int curve = curves[_i / 6], function = _i % 3, inverse = _i % 6 >= 3;
    const double floor = 1e-7 * (inverse || function == HDRTV_OETF ? 1 : fmin(model_function(curve, function, 1), 100));
    Picture in         = picture_new(rgb_of(HDRTV_PQ, 32), POINTS, 1);
    double expected[POINTS], worst = 0;

    for (int i = 0; i < POINTS; i++) {
        const double x = (float)pow((i + 1.0) / POINTS, function == HDRTV_EOTF ? 1 : 3),
                     y = model_function(curve, function, x);

        for (int c = 0; c < 3; c++)
            picture_set(&in, c, i, 0, inverse ? y : x);
        expected[i] = inverse ? x : y;
    }
    Picture out = run_plan(float_plan(tf_of(curve, _i % 6), 2), &in);
    for (int i = 0; i < POINTS; i++)
        worst = fmax(worst, fabs(picture_get(&out, 1, i, 0) - expected[i]) / fmax(1e-4 * fabs(expected[i]), floor));
    ck_assert_double_le(worst, 1);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

START_TEST(every_code_round_trips)
{
    const int curve = curves[_i / 16], oetf = _i & 1, depth = _i & 2 ? 12 : 10;
    HdrtvFormat coded    = rgb_of(HDRTV_PQ, depth);
    HdrtvOptions options = default_options();

    coded.range     = _i & 4 ? HDRTV_RANGE_FULL : HDRTV_RANGE_NARROW;
    options.engine  = !!(_i & 8);
    const int first = _i & 4 ? 0 : 1 << (depth - 8), count = (1 << depth) - 2 * first;
    Picture in = picture_new(coded, count, 1);

    for (int i = 0; i < 3 * count; i++)
        picture_set(&in, i % 3, i / 3, 0, first + (int)(i / 3));

    const HdrtvFormat linear = rgb_of(HDRTV_PQ, 32);
    Picture light =
        run_plan(tf_plan_of(coded, linear, tf_of(curve, oetf ? HDRTV_INVERSE_OETF : HDRTV_EOTF), options), &in);
    Picture back =
        run_plan(tf_plan_of(linear, coded, tf_of(curve, oetf ? HDRTV_OETF : HDRTV_INVERSE_EOTF), options), &light);
    int wrong = 0;

    for (int i = 0; i < count; i++) {
        /* BT.709's branches do not meet, so no light has the signals between them. */
        const double signal = fabs(_i & 4 ? i / (count - 1.0) : signal_of(ldexp(first + i, 10 - depth)));
        const double gamma  = curve == HDRTV_CURVE_PQ ? pow(model_pq_light(signal) / 100, 1 / 2.4) : signal;
        const int in_gap =
            oetf && curve != HDRTV_CURVE_HLG && curve != HDRTV_CURVE_PARAMETRIC && gamma > 0.08099 && gamma < 0.08125;

        wrong += !in_gap && picture_get(&back, 0, i, 0) != first + i;
    }
    ck_assert_int_eq(wrong, 0);
    picture_free(&in);
    picture_free(&light);
    picture_free(&back);
}
END_TEST

SUITE(functions, {portable_math_agrees_with_libm, 1}, {pq_published_values, 1}, {hlg_published_values, 1},
      {hlg_gamma_follows_the_peak, COUNT(r167)}, {ictcp_published_values, 3}, {bt1886_meets_its_black_and_white, 2},
      {units_normalise_the_light, 1}, {parametric_curve_is_normalised, 1},
      {fast_engine_follows_the_formulas, 6 * COUNT(curves)}, {every_code_round_trips, 16 * COUNT(curves)})
