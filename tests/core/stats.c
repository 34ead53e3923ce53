/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The meter, against direct sums. */
#include "model.h"

static HdrtvMeasurement measured(const Picture *p, int slices, int isa)
{
    HdrtvOptions o         = default_options();
    HdrtvMeasurement total = {0}, part;
    HdrtvMeter *meter;

    o.isa = isa;
    ck_assert_int_eq(hdrtv_meter_create(&meter, &p->format, &o, NULL), HDRTV_OK);
    for (int slice = 0; slice < slices; slice++) {
        ck_assert_int_eq(hdrtv_meter_run(meter, &p->image, slice, slices, &part, NULL), HDRTV_OK);
        hdrtv_measurement_add(&total, &part);
    }
    hdrtv_meter_free(meter);
    ck_assert_int_eq(total.pixels, (int64_t)p->image.width * p->image.height);
    return total;
}

static HdrtvMeasurement of_flat(HdrtvFormat format, Triple codes)
{
    Picture p = picture_new(format, 9, 5);

    picture_fill(&p, codes.v[0], codes.v[1], codes.v[2]);
    const HdrtvMeasurement m = measured(&p, 1, HDRTV_ISA_AUTO);
    picture_free(&p);
    return m;
}

START_TEST(known_lights)
{
    const HdrtvMeasurement peak = of_flat(rgb_of(HDRTV_HLG, 10), grey(940)),
                           red  = of_flat(rgb_of(HDRTV_HLG, 10), TRIPLE(721, 64, 64));

    ck_assert_int_eq(hdrtv_light_level(peak.max_light), 1000);
    ck_assert_int_eq(hdrtv_light_level(hdrtv_mean_light(&peak)), 1000);
    ck_assert_int_eq(peak.above_white, peak.pixels);
    assert_near(red.max_light, 155.49, 0.005);
    ck_assert_int_eq(red.outside_bt709, red.pixels);
    ck_assert_int_eq(hdrtv_light_level(of_flat(rgb_of(HDRTV_PQ, 10), grey(1019)).max_light), 10000);
    ck_assert_int_eq(of_flat(rgb_of(HDRTV_PQ, 10), grey(573)).above_white, 0);
    ck_assert_int_eq(of_flat(rgb_of(HDRTV_PQ, 10), grey(574)).above_white, 45);
    ck_assert_int_eq(hdrtv_light_level(of_flat(rgb_of(HDRTV_PQ, 10), grey(64)).max_light), 0);
}
END_TEST

/* The six colours of rows 1 and 2 are outside BT.709. The BT.709-equivalent bars are not. */
START_TEST(only_wide_bars_are_outside_bt709)
{
    Picture p = picture_new(format_of(_i ? HDRTV_PQ : HDRTV_HLG, HDRTV_444, 10), 1920, 1080);

    ck_assert_int_eq(hdrtv_bars_draw(&(HdrtvBars){0}, &p.format, &p.image, NULL), HDRTV_OK);
    ck_assert_int_eq(measured(&p, 1, HDRTV_ISA_AUTO).outside_bt709, (int64_t)(5 * 206 + 204) * (90 + 540));
    picture_free(&p);
}
END_TEST

START_TEST(r103_limits_are_inclusive)
{
    static const int limits[][3] = {{8, 5, 246}, {10, 20, 984}, {12, 80, 3936}};
    const HdrtvFormat f          = rgb_of(HDRTV_HLG, limits[_i][0]);
    const double low = limits[_i][1], high = limits[_i][2];

    ck_assert_int_eq(of_flat(f, TRIPLE(low, high, low)).outside_r103, 0);
    ck_assert_int_eq(of_flat(f, TRIPLE(low - 1, high, low)).outside_r103, 45);
    ck_assert_int_eq(of_flat(f, TRIPLE(low, high + 1, low)).outside_r103, 45);
    ck_assert(hdrtv_passes_r103(&(HdrtvMeasurement){.pixels = 1000, .outside_r103 = 10}));
    ck_assert(!hdrtv_passes_r103(&(HdrtvMeasurement){.pixels = 1000, .outside_r103 = 11}));
}
END_TEST

static int outside_r103(const Picture *p, int x, int y)
{
    const int step = 1 + p->image.interlaced;
    int outside    = 0;

    for (int c = 0; c < 3; c++) {
        double sum = 0;

        for (int dy = -1; dy <= 1; dy++) {
            const int row = y + dy * step >= 0 && y + dy * step < p->image.height ? y + dy * step : y;
            for (int dx = -3; dx <= 3; dx++)
                sum += (2 - fabs((double)dy)) * (4 - fabs((double)dx)) *
                       picture_get(p, c, (int)fmin(fmax(x + dx, 0), p->image.width - 1), row);
        }
        outside |= sum / 64 < 19.5 || sum / 64 > 984.5;
    }
    return outside;
}

START_TEST(figures_are_the_direct_sums)
{
    static const int widths[] = {1, 7, 951, 952, 953, 2001};
    Picture p                 = picture_new(rgb_of(HDRTV_PQ, 10), widths[_i / 2], 9);
    const int pixels          = p.image.width * p.image.height;
    double max = 0, sum = 0;
    int outside = 0;
    Dice dice   = {.state = _i};

    p.image.interlaced = _i % 2;
    /* Steps of 64 keep the filtered values off the half codes, where rounding would decide. */
    for (int i = 0; i < pixels; i++) {
        const int code = 1000 - 64 * (dice_below(&dice, 4) == 0);

        picture_set(&p, 0, i / 9, i % 9, 500);
        picture_set(&p, 1, i / 9, i % 9, i % 9 < 5 ? code : 500);
        picture_set(&p, 2, i / 9, i % 9, i % 9 < 5 ? 500 : 1004 - code);
        const double light = fmin(model_pq_light(signal_of(i % 9 < 5 ? code : 500)), 10000);
        max                = fmax(max, light);
        sum += light;
    }
    for (int i = 0; i < pixels; i++)
        outside += outside_r103(&p, i / 9, i % 9);

    const HdrtvMeasurement m = measured(&p, 1, HDRTV_ISA_AUTO), other = measured(&p, 4, _i % 3 + 1);
    assert_near(m.max_light, max, 1e-5 * max);
    assert_near(hdrtv_mean_light(&m), sum / pixels, 1e-5 * max);
    ck_assert_int_eq(m.outside_r103, outside);
    ck_assert_mem_eq(&m, &other, sizeof(m));
    picture_free(&p);
}
END_TEST

/* The meter filters only near pixels that are outside. These blots lie across its strips, bands and slices. */
START_TEST(lone_blots_are_found)
{
    static const int places[][2] = {{0, 0}, {950, 62}, {958, 63}, {1903, 34}, {1919, 67}, {1998, 137}};
    Picture p                    = picture_new(rgb_of(HDRTV_PQ, 10), 2001, 140);
    const int *at                = places[_i / 2];
    int outside                  = 0;

    p.image.interlaced = _i % 2;
    picture_fill(&p, 500, 981, 500);
    for (int i = 0; i < 9; i++)
        picture_set(&p, 1, at[0] + i % 3, at[1] + i / 3, 1018);
    for (int y = (int)fmax(at[1] - 4, 0); y < at[1] + 7 && y < 140; y++)
        for (int x = (int)fmax(at[0] - 4, 0); x < at[0] + 7 && x < 2001; x++)
            outside += outside_r103(&p, x, y);
    ck_assert_int_gt(outside, 9);
    ck_assert_int_eq(measured(&p, 1, HDRTV_ISA_AUTO).outside_r103, outside);
    ck_assert_int_eq(measured(&p, 4, HDRTV_ISA_AUTO).outside_r103, outside);
    picture_free(&p);
}
END_TEST

START_TEST(legalised_colours_pass)
{
    HdrtvOptions o = default_options();
    Dice dice      = {.state = 3};

    o.limit = HDRTV_LIMIT_R103;
    for (int i = 0; i < 200; i++) {
        const HdrtvFormat f = format_of(HDRTV_HLG, HDRTV_444, 10);
        Triple codes;

        for (int c = 0; c < 3; c++)
            codes.v[c] = dice_below(&dice, 1024);
        ck_assert_int_eq(of_flat(f, run_pixel(plan_of(f, f, o), codes)).outside_r103, 0);
    }
}
END_TEST

SUITE(stats, {known_lights, 1}, {only_wide_bars_are_outside_bt709, 2}, {r103_limits_are_inclusive, 3},
      {figures_are_the_direct_sums, 12}, {lone_blots_are_found, 12}, {legalised_colours_pass, 1})
