/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Camera logs. The check values are worked out from the makers' formulas, and agree with the tables that they print. */
#include "model.h"

static const struct {
    int log;
    double grey;               /* the signal of 18% */
    double full[3], narrow[3]; /* the codes of 0%, 18% and 90%; in a narrow-range file, by the maker's rule */
    double top;                /* the reflectance at a signal of 1 */
} logs[] = {
    {HDRTV_LOG_APPLE, 0.488272, {153.9, 499.5, 697.4}, {195.8, 491.7, 661.2}, 12.00},
    {HDRTV_LOG_APPLE2, 0.488272, {153.9, 499.5, 697.4}, {195.8, 491.7, 661.2}, 12.00},
    {HDRTV_LOG_SAMSUNG, 0.527859, {128.0, 540.0, 725.0}, {173.6, 526.4, 684.8}, 12.00},
    {HDRTV_LOG_SLOG3, 0.410557, {95.0, 420.0, 597.9}, {95.0, 420.0, 597.9}, 38.42},
    {HDRTV_LOG_SLOG3_CINE, 0.410557, {95.0, 420.0, 597.9}, {95.0, 420.0, 597.9}, 38.42},
    {HDRTV_LOG_VLOG, 0.423311, {127.9, 433.0, 601.7}, {127.9, 433.0, 601.7}, 46.09},
    {HDRTV_LOG_CLOG2, 0.398255, {95.0, 407.4, 575.2}, {95.0, 407.4, 575.2}, 59.23},
    {HDRTV_LOG_CLOG3, 0.343389, {128.0, 351.3, 577.5}, {128.0, 351.3, 577.5}, 14.67},
    {HDRTV_LOG_LOGC3, 0.391007, {94.9, 400.0, 572.3}, {145.3, 406.5, 554.1}, 55.08},
    {HDRTV_LOG_LOGC4, 0.278396, {95.0, 284.8, 427.6}, {145.3, 307.9, 430.1}, 469.80},
    {HDRTV_LOG_FLOG, 0.459318, {95.0, 469.9, 705.4}, {95.0, 469.9, 705.4}, 7.28},
    {HDRTV_LOG_FLOG2, 0.391007, {95.0, 400.0, 569.9}, {95.0, 400.0, 569.9}, 58.25},
    {HDRTV_LOG_NLOG, 0.363668, {127.2, 372.0, 603.2}, {127.2, 372.0, 603.2}, 14.78},
    {HDRTV_LOG_DLOG, 0.398765, {95.0, 407.9, 586.1}, {95.0, 407.9, 586.1}, 42.00},
    {HDRTV_LOG_LOG3G10, 0.333333, {93.7, 341.0, 494.5}, {144.2, 356.0, 487.4}, 184.32},
    {HDRTV_LOG_BMD_FILM5, 0.383562, {94.6, 392.4, 533.4}, {145.0, 400.0, 520.7}, 222.86},
};

enum { LOGS = COUNT(logs) };

static const double reflectances[] = {0, 0.18, 0.9};

static HdrtvOptions by_engine(int engine)
{
    HdrtvOptions o = default_options();

    o.engine = engine;
    return o;
}

static double through(int log, int function, int engine, double value)
{
    const HdrtvFormat signal = rgb_of(log, 32), light = rgb_of(HDRTV_LINEAR, 32);
    HdrtvTf tf;

    hdrtv_tf_init(&tf);
    tf.curve    = log;
    tf.function = function;
    return run_pixel(function == HDRTV_OETF ? tf_plan_of(light, signal, tf, by_engine(engine))
                                            : tf_plan_of(signal, light, tf, by_engine(engine)),
                     grey(value))
        .v[1];
}

/* Each test runs for every log in both engines. */
#define LOG    logs[_i % LOGS]
#define ENGINE (_i / LOGS)

START_TEST(curves_have_their_check_values)
{
    for (int i = 0; i < 3; i++) {
        const double signal = through(LOG.log, HDRTV_OETF, ENGINE, reflectances[i]);

        assert_near(1023 * signal, LOG.full[i], 0.06);
        assert_near(through(LOG.log, HDRTV_INVERSE_OETF, ENGINE, signal), reflectances[i], 1e-5);
    }
    assert_near(through(LOG.log, HDRTV_INVERSE_OETF, ENGINE, LOG.grey), 0.18, 3e-6);
    assert_near(through(LOG.log, HDRTV_INVERSE_OETF, ENGINE, 1), LOG.top, 0.006);
}
END_TEST

/* A code with a fraction, of 10-bit 4:4:4, to the luma of that. */
static double luma_of(int log, int range, double code, int to, HdrtvOptions o)
{
    HdrtvFormat from = format_of(log, HDRTV_444, 16);

    from.range = range;
    return run_pixel(plan_of(from, format_of(to, HDRTV_444, 12), o),
                     TRIPLE(round(code * (range == HDRTV_RANGE_FULL ? 65535.0 / 1023 : 64)), 32768, 32768))
               .v[0] /
           4;
}

/* Table 1 of BT.2408, as narrow-range codes. */
START_TEST(greys_land_on_their_levels)
{
    static const double hlg[] = {64, 395.4, 702.8}, pq[] = {64, 396.8, 561.2};

    for (int i = 1; i < 3; i++) {
        for (int tonemap = 0; tonemap < 2; tonemap++) {
            HdrtvOptions o = by_engine(ENGINE);

            o.tonemap = tonemap ? HDRTV_TONEMAP_NONE : HDRTV_TONEMAP_AUTO;
            assert_near(luma_of(LOG.log, HDRTV_RANGE_FULL, LOG.full[i], HDRTV_HLG, o), hlg[i], 0.5);
            assert_near(luma_of(LOG.log, HDRTV_RANGE_NARROW, LOG.narrow[i], HDRTV_HLG, o), hlg[i], 0.5);
            assert_near(luma_of(LOG.log, HDRTV_RANGE_NARROW, LOG.narrow[i], HDRTV_PQ, o), pq[i], 0.5);
        }
    }
    assert_near(luma_of(LOG.log, HDRTV_RANGE_NARROW, LOG.narrow[0] - 0.1, HDRTV_HLG, by_engine(ENGINE)), hlg[0], 0.5);
}
END_TEST

START_TEST(levels_and_exposure_are_obeyed)
{
    HdrtvOptions o = by_engine(ENGINE);

    o.log_levels = HDRTV_LOG_LEVELS_CODE;
    assert_near(luma_of(LOG.log, HDRTV_RANGE_NARROW, LOG.full[2], HDRTV_HLG, o), 702.8, 0.5);
    o.log_levels = HDRTV_LOG_LEVELS_SIGNAL;
    assert_near(luma_of(LOG.log, HDRTV_RANGE_NARROW, 64 + LOG.full[2] * 876 / 1023, HDRTV_HLG, o), 702.8, 0.5);
    o.exposure = -log2(5);
    assert_near(luma_of(LOG.log, HDRTV_RANGE_FULL, LOG.full[2], HDRTV_HLG, o), 395.4, 0.5);
}
END_TEST

/* Scene light in BT.2020, as reflectance, by way of HLG's square root. */
START_TEST(gamuts_have_their_matrices)
{
    static const struct {
        int log;
        double m[3][3];
    } gamuts[] = {
        {HDRTV_LOG_APPLE2,
         {{1.028101, 0.098979, -0.127080}, {0.002520, 1.170850, -0.173370}, {-0.022088, -0.064050, 1.086138}}},
        {HDRTV_LOG_SLOG3_CINE,
         {{0.960046, 0.119533, -0.079579}, {-0.052239, 1.264306, -0.212066}, {-0.028841, -0.059521, 1.088361}}},
        {HDRTV_LOG_VLOG,
         {{1.076353, -0.013145, -0.063208}, {-0.031862, 1.151053, -0.119191}, {-0.007932, -0.034803, 1.042735}}},
        {HDRTV_LOG_CLOG3,
         {{1.138736, -0.026769, -0.111968}, {-0.055208, 1.315573, -0.260366}, {-0.007659, -0.257698, 1.265357}}},
    };
    const int log = gamuts[_i / 3].log, column = _i % 3;
    Triple signal;

    for (int c = 0; c < 3; c++)
        signal.v[c] = through(log, HDRTV_OETF, HDRTV_ENGINE_REFERENCE, c == column ? 0.2 : 0.1);
    signal = exact_signal(log, HDRTV_HLG, default_options(), signal);
    for (int c = 0; c < 3; c++)
        assert_near(pow(signal.v[c], 2) / 3 / 0.26496256 / 0.1 - 1, gamuts[_i / 3].m[c][column], 1e-5);
}
END_TEST

/* A third are noise about black. Many of the rest are outside BT.2020. */
static Picture random_colours(int log, double black, int count)
{
    Picture p = picture_new(rgb_of(log, 10), count, 1);
    Dice dice = {.state = log};

    for (int i = 0; i < 3 * count; i++)
        picture_set(&p, i % 3, i / 3, 0,
                    round(i / 3 % 3 ? dice_between(&dice, 64, 940) : black + dice_between(&dice, -30, 12)));
    return p;
}

START_TEST(fast_engine_is_within_bounds)
{
    static const int targets[] = {HDRTV_HLG, HDRTV_PQ, HDRTV_SDR};
    const int to = targets[_i / LOGS], count = 6000;
    Picture in     = random_colours(LOG.log, LOG.narrow[0], count);
    Picture fast   = converted(&in, format_of(to, HDRTV_444, 10), by_engine(HDRTV_ENGINE_FAST));
    Picture exact  = converted(&in, format_of(to, HDRTV_444, 16), by_engine(HDRTV_ENGINE_REFERENCE));
    double largest = 0, brightest_noise = 0;
    int beyond = 0;

    for (int i = 0; i < 3 * count; i++) {
        const double code = picture_get(&fast, i % 3, i / 3, 0);

        const double error = fabs(code - fmin(picture_get(&exact, i % 3, i / 3, 0) / 64, 1019));

        beyond += error > (to == HDRTV_SDR ? 1 : 0.75);
        largest         = fmax(largest, error);
        brightest_noise = i % 9 ? brightest_noise : fmax(brightest_noise, code);
    }
    /* At the edge of the target's gamut, a component is the difference of large numbers. */
    ck_assert_double_le(largest, to == HDRTV_SDR || in.format.primaries != HDRTV_PRIMARIES_BT2020 ? 1.5 : 0.75);
    ck_assert_int_le(beyond, count / 1000);
    /* No speckle: 12 codes above black is under 1% of reflectance. */
    ck_assert_double_le(brightest_noise, 175);
    picture_free(&in);
    picture_free(&fast);
    picture_free(&exact);
}
END_TEST

START_TEST(highlights_roll_off_and_keep_rising)
{
    static const int targets[] = {HDRTV_HLG, HDRTV_PQ, HDRTV_SDR};
    double last = 0, last_step = 1;

    for (int i = 0; i <= 20; i++) {
        const double from = LOG.full[2] / 1023 + 0.03;
        const double signal =
            exact_signal(LOG.log, targets[_i / LOGS], default_options(), grey(from + (1 - from) * i / 20)).v[1];

        ck_assert_double_gt(signal, last);
        ck_assert_double_le(signal, 1 + 1e-6);
        ck_assert_double_le(signal - last, 1.2 * last_step);
        last_step = signal - last;
        last      = signal;
    }
    ck_assert_double_gt(last, targets[_i / LOGS] == HDRTV_PQ ? 0.83 : 0.999);
}
END_TEST

START_TEST(a_log_is_no_target)
{
    const HdrtvFormat hlg = format_of(HDRTV_HLG, HDRTV_420, 10), log = format_of(HDRTV_LOG_VLOG, HDRTV_420, 10);
    const HdrtvOptions o = default_options();
    HdrtvError error;
    HdrtvPlan *plan;

    assert_refused(hdrtv_plan_create(&plan, &hlg, &log, &o, &error), &error, "hdr_tf");
}
END_TEST

SUITE(logs, {curves_have_their_check_values, 2 * LOGS}, {greys_land_on_their_levels, 2 * LOGS},
      {levels_and_exposure_are_obeyed, 2 * LOGS}, {gamuts_have_their_matrices, 12},
      {fast_engine_is_within_bounds, 3 * LOGS}, {highlights_roll_off_and_keep_rising, 3 * LOGS},
      {a_log_is_no_target, 1})
