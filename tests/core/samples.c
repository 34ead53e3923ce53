/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Code values, matrices and storage. */
#include "helpers.h"

static Triple coded(HdrtvFormat target, int edition, Triple signal)
{
    HdrtvOptions o     = default_options();
    HdrtvFormat source = rgb_of(target.transfer, 32);

    source.primaries = target.primaries;
    o.edition        = edition;
    o.dither         = HDRTV_DITHER_NONE;
    o.engine         = HDRTV_ENGINE_REFERENCE;
    return run_pixel(plan_of(source, target, o), signal);
}

/* Table 9 of BT.2100-1 and of BT.2100-0. Yellow's Cb is -0.5, and blue's +0.5. */
static const struct {
    int depth, range, edition;
    double black, white, lowest_chroma, highest_chroma, min, max;
} table_9[] = {
    {10, HDRTV_RANGE_NARROW, 2, 64, 940, 64, 960, 4, 1019}, {12, HDRTV_RANGE_NARROW, 2, 256, 3760, 256, 3840, 16, 4079},
    {10, HDRTV_RANGE_FULL, 2, 0, 1023, 1, 1023, 0, 1023},   {12, HDRTV_RANGE_FULL, 1, 0, 4095, 1, 4095, 0, 4095},
    {10, HDRTV_RANGE_FULL, 0, 0, 1023, 0, 1023, 0, 1023},   {12, HDRTV_RANGE_FULL, 0, 0, 4092, 0, 4092, 0, 4092},
    {8, HDRTV_RANGE_NARROW, 2, 16, 235, 16, 240, 1, 254}, /* BT.709 */
};

START_TEST(quantisation_levels)
{
    HdrtvFormat f       = format_of(HDRTV_PQ, HDRTV_444, table_9[_i].depth);
    const int edition   = table_9[_i].edition;
    const double middle = 1 << (f.depth - 1);

    f.range = table_9[_i].range;
    assert_triple(coded(f, edition, grey(0)), TRIPLE(table_9[_i].black, middle, middle), 0);
    assert_triple(coded(f, edition, grey(1)), TRIPLE(table_9[_i].white, middle, middle), 0);
    assert_near(coded(f, edition, TRIPLE(1, 1, 0)).v[1], table_9[_i].lowest_chroma, 0);
    assert_near(coded(f, edition, TRIPLE(0, 0, 1)).v[1], table_9[_i].highest_chroma, 0);
    assert_near(coded(f, edition, grey(-1)).v[0], table_9[_i].min, 0);
    assert_near(coded(f, edition, grey(2)).v[0], table_9[_i].max, 0);
    if (f.range == HDRTV_RANGE_FULL)
        assert_near(coded(f, edition, grey(0.75)).v[0], floor(0.75 * (2 * middle - !!edition) + 0.5), 0);
}
END_TEST

/* 100% red of the usual colour bars; P3's luminance weight is 0.2289746 (SMPTE EG 432-1). */
START_TEST(matrices_code_red)
{
    HdrtvFormat f = format_of(HDRTV_SDR, HDRTV_444, 10);

    assert_triple(coded(f, 2, TRIPLE(1, 0, 0)), TRIPLE(250, 409, 960), 0);
    f.matrix = HDRTV_MATRIX_BT601_625;
    assert_triple(coded(f, 2, TRIPLE(1, 0, 0)), TRIPLE(326, 361, 960), 0);
    f.matrix = HDRTV_MATRIX_BT2020;
    assert_triple(coded(f, 2, TRIPLE(1, 0, 0)), TRIPLE(294, 387, 960), 0);
    f.matrix    = HDRTV_MATRIX_DERIVED;
    f.primaries = HDRTV_PRIMARIES_P3_D65;
    assert_near(coded(f, 2, TRIPLE(1, 0, 0)).v[0], 64 + 876 * 0.2289746, 0.5);
}
END_TEST

START_TEST(ictcp_decodes_to_what_was_coded)
{
    const Triple colour = {{0.6, 0.45, 0.3}};
    HdrtvFormat f       = format_of(_i & 1 ? HDRTV_PQ : HDRTV_HLG, HDRTV_444, 16);
    HdrtvOptions o      = default_options();

    f.matrix  = HDRTV_MATRIX_ICTCP;
    f.range   = _i & 2 ? HDRTV_RANGE_FULL : HDRTV_RANGE_NARROW;
    o.edition = _i / 4;
    assert_triple(run_pixel(plan_of(f, rgb_of(f.transfer, 32), o), coded(f, o.edition, colour)), colour, 1e-4);
}
END_TEST

START_TEST(stray_high_bits_saturate)
{
    const HdrtvFormat hlg = format_of(HDRTV_HLG, _i, 10), pq = format_of(HDRTV_PQ, _i, 10);

    assert_triple(run_pixel(plan_of(hlg, pq, default_options()), TRIPLE(1024, 0x8200, 0xffff)),
                  run_pixel(plan_of(hlg, pq, default_options()), grey(1023)), 0);
}
END_TEST

START_TEST(nan_is_black_and_infinity_is_bright)
{
    const HdrtvFormat pq = rgb_of(HDRTV_PQ, 32);
    HdrtvOptions o       = default_options();

    o.engine = _i;
    assert_triple(run_pixel(plan_of(pq, rgb_of(HDRTV_PQ, 10), o), TRIPLE(NAN, INFINITY, -INFINITY)),
                  TRIPLE(64, 1019, 4), 0);
    assert_triple(run_pixel(plan_of(pq, rgb_of(HDRTV_SDR, 10), o), grey(INFINITY)), grey(940), 0);
}
END_TEST

START_TEST(half_floats_convert_exactly)
{
    HdrtvFormat half = rgb_of(HDRTV_PQ, 32);
    int wrong        = 0;

    half.depth = 16;
    Picture in = picture_new(half, 0x7c00, 1);
    for (int bits = 0; bits < 0x7c00; bits++) {
        picture_set(&in, 0, bits, 0, bits);
        picture_set(&in, 1, bits, 0, bits | 0x8000);
    }
    Picture single = converted(&in, rgb_of(HDRTV_PQ, 32), default_options());
    ck_assert_double_eq(largest_difference(&in, &single), 0);

    /* Halfway between two halves goes to the even one. */
    for (int bits = 0; bits < 0x7bff; bits++)
        picture_set(&single, 2, bits, 0, (picture_get(&in, 0, bits, 0) + picture_get(&in, 0, bits + 1, 0)) / 2);
    Picture back = converted(&single, half, default_options());
    for (int bits = 0; bits < 0x7bff; bits++)
        wrong += picture_get(&back, 1, bits, 0) != picture_get(&in, 1, bits, 0) ||
                 picture_get(&back, 2, bits, 0) != picture_get(&in, 0, (bits + 1) & ~1, 0);
    ck_assert_int_eq(wrong, 0);
    picture_free(&in);
    picture_free(&single);
    picture_free(&back);
}
END_TEST

START_TEST(alpha_is_carried)
{
    HdrtvFormat source = format_of(HDRTV_SDR, HDRTV_420, 8), target = format_of(HDRTV_PQ, HDRTV_444, _i == 1 ? 8 : 16);
    int wrong = 0;

    source.has_alpha = _i < 2;
    target.has_alpha = 1;
    Picture in       = picture_new(source, 256, 3);
    for (int i = 0; i < 3 * 256 && source.has_alpha; i++)
        picture_set(&in, 3, i % 256, i / 256, i % 256);

    Picture out = converted(&in, target, default_options());
    for (int i = 0; i < 3 * 256; i++)
        wrong += picture_get(&out, 3, i % 256, i / 256) != (_i == 2 ? 255 : i % 256) * (_i == 1 ? 1 : 257);
    ck_assert_int_eq(wrong, 0);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

/* 10-bit 401 is 100.25 at 8 bits. */
START_TEST(dither_keeps_the_mean)
{
    Picture in     = picture_new(format_of(HDRTV_SDR, HDRTV_420, 10), 32, 16);
    HdrtvOptions o = default_options();

    o.dither = _i % 3;
    o.engine = _i / 3;
    picture_fill(&in, 401, 514, 512);
    Picture out = converted(&in, format_of(HDRTV_SDR, HDRTV_420, 8), o);
    for (int c = 0; c < 3; c++) {
        const double exact = picture_get(&in, c, 0, 0) / 4;
        double mean        = 0;

        for (int i = 0; i < 64; i++) {
            mean += picture_get(&out, c, i % 8, i / 8) / 64;
            ck_assert_double_lt(fabs(picture_get(&out, c, i % 8, i / 8) - exact), 1);
            ck_assert_double_eq(picture_get(&out, c, i % 8, i / 8), picture_get(&out, c, i % 8 + 8, i / 8));
        }
        assert_near(mean, o.dither == HDRTV_DITHER_NONE ? floor(exact + 0.5) : exact, 0);
    }
    picture_free(&in);
    picture_free(&out);
}
END_TEST

START_TEST(dither_leaves_black_and_white_clean)
{
    Picture in       = picture_new(format_of(_i & 2 ? HDRTV_PQ : HDRTV_HLG, HDRTV_420, 10), 16, 16);
    Picture expected = picture_new(format_of(HDRTV_SDR, HDRTV_420, 8), 16, 16);

    picture_fill(&in, _i & 1 ? 940 : 64, 512, 512);
    picture_fill(&expected, _i & 1 ? 235 : 16, 128, 128);
    Picture out = converted(&in, expected.format, default_options());
    ck_assert_double_eq(largest_difference(&out, &expected), 0);
    picture_free(&in);
    picture_free(&out);
    picture_free(&expected);
}
END_TEST

SUITE(samples, {quantisation_levels, COUNT(table_9)}, {matrices_code_red, 1}, {ictcp_decodes_to_what_was_coded, 12},
      {stray_high_bits_saturate, 3}, {nan_is_black_and_infinity_is_bright, 2}, {half_floats_convert_exactly, 1},
      {alpha_is_carried, 3}, {dither_keeps_the_mean, 6}, {dither_leaves_black_and_white_clean, 4})
