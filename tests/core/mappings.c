/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Conversions against published values, and what must survive them. */
#include "model.h"

static Triple scaled(Triple t, double factor)
{
    return TRIPLE(t.v[0] * factor, t.v[1] * factor, t.v[2] * factor);
}

/* BT.2111-3 Tables 2 and 3. On each channel alone, the OOTF would give red 203 cd/m². */
START_TEST(hlg_ootf_acts_on_luminance)
{
    const HdrtvOptions o = default_options();

    assert_triple(run_pixel(plan_of(format_of(HDRTV_HLG, HDRTV_420, 10), format_of(HDRTV_PQ, HDRTV_420, 10), o),
                            TRIPLE(721, 512, 512)),
                  TRIPLE(573, 512, 512), 0);
    assert_near(model_pq_light(exact_signal(HDRTV_HLG, HDRTV_PQ, o, TRIPLE(0.75, 0, 0)).v[0]), 155.49, 0.005);
    assert_near(model_pq_light(exact_signal(HDRTV_HLG, HDRTV_PQ, o, grey(signal_of(1019))).v[0]), 1810.9, 0.05);
    assert_near(exact_signal(HDRTV_PQ, HDRTV_HLG, o, TRIPLE(0, 0, model_pq(1000))).v[2], 1.0858, 5e-5);
}
END_TEST

START_TEST(bt2111_table_7)
{
    FILE *table    = open_table("bt2111-table7.csv");
    HdrtvOptions o = default_options();
    int row[9], rows = 0;
    char name[64];

    o.tonemap = HDRTV_TONEMAP_CLIP;
    o.coeffs  = HDRTV_COEFFS_ROUNDED;
    o.light   = _i & 1;
    o.engine  = _i >> 1;
    for (; read_row(table, 1, name, row, 9); rows++) {
        const int *expected = row + (o.light == HDRTV_LIGHT_SCENE ? 3 : 6);
        assert_triple(
            run_pixel(plan_of(rgb_of(HDRTV_HLG, 10), rgb_of(HDRTV_SDR, 10), o), TRIPLE(row[0], row[1], row[2])),
            TRIPLE(expected[0], expected[1], expected[2]), o.engine == HDRTV_ENGINE_FAST);
    }
    ck_assert_int_eq(rows, 13);
    fclose(table);
}
END_TEST

/* Tables 2 and 3 of BT.2111-3 have BT.709's red by scene light in HLG, and by display light in PQ. */
START_TEST(bt709_bars_come_from_sdr)
{
    HdrtvOptions o = default_options();

    o.engine = HDRTV_ENGINE_REFERENCE;
    assert_triple(run_pixel(plan_of(rgb_of(HDRTV_SDR, 10), rgb_of(HDRTV_PQ, 10), o), TRIPLE(940, 64, 64)),
                  TRIPLE(531, 351, 257), 0);
    o.light  = HDRTV_LIGHT_SCENE;
    o.coeffs = HDRTV_COEFFS_ROUNDED;
    assert_triple(run_pixel(plan_of(rgb_of(HDRTV_SDR, 10), rgb_of(HDRTV_HLG, 10), o), TRIPLE(940, 64, 64)),
                  TRIPLE(639, 269, 164), 0);
}
END_TEST

START_TEST(opencolorio_pair)
{
    const Triple pq = {{0.464008302, 0.398157119, 0.384828371}}, hlg = {{0.5649694, 0.4038837, 0.3751478}};

    assert_triple(exact_signal(HDRTV_PQ, HDRTV_HLG, default_options(), pq), hlg, 2e-6);
    assert_triple(exact_signal(HDRTV_HLG, HDRTV_PQ, default_options(), hlg), pq, 2e-6);
}
END_TEST

static Triple lut_node(int from, int to, HdrtvOptions o, Triple codes)
{
    return exact_pixel(plan_of(rgb_of(from, 10), rgb_of(to, 10), o), codes);
}

START_TEST(nbcuniversal_and_movielabs_luts)
{
    const Triple node = {{767.25, 255.75, 127.875}};
    HdrtvOptions o    = default_options();

    assert_triple(lut_node(HDRTV_SDR, HDRTV_HLG, o, node), TRIPLE(604.855, 297.621, 171.193), 0.05);
    assert_triple(lut_node(HDRTV_HLG, HDRTV_PQ, o, node), TRIPLE(580.252, 327.383, 200.617), 0.05);
    o.light    = HDRTV_LIGHT_SCENE;
    o.sdr_oetf = HDRTV_SDR_OETF_SQUARE;
    assert_triple(lut_node(HDRTV_SDR, HDRTV_HLG, o, node), TRIPLE(562.406, 296.541, 173.182), 0.05);

    o      = default_options();
    o.peak = 4000;
    assert_triple(lut_node(HDRTV_PQ, HDRTV_HLG, o, TRIPLE(831.1875, 447.5625, 191.8125)), TRIPLE(974.45, 275.14, 93.09),
                  0.35);
}
END_TEST

START_TEST(ebu_tech_3373_greys)
{
    HdrtvOptions o = default_options();

    o.sdr_gamma_adjust = 1.15;
    assert_triple(lut_node(HDRTV_SDR, HDRTV_HLG, o, grey(721)), grey(602), 0.5);
    o          = default_options();
    o.light    = HDRTV_LIGHT_SCENE;
    o.sdr_oetf = HDRTV_SDR_OETF_SQUARE;
    assert_triple(lut_node(HDRTV_SDR, HDRTV_HLG, o, grey(721)), grey(618), 0.5);
}
END_TEST

/* hlg-tools: source peak, light, result. Every mode treats greys alike. */
START_TEST(eetf_published_values)
{
    static const double values[][3] = {
        {4000, 800, 725.237577607}, {4000, 2000, 974.937173873}, {10000, 1000, 713.332140595}};
    HdrtvOptions o = default_options();

    o.target_peak  = 1000;
    o.tonemap_mode = _i;
    for (int i = 0; i < COUNT(values); i++) {
        o.peak = values[i][0];
        assert_near(model_pq_light(exact_signal(HDRTV_PQ, HDRTV_PQ, o, grey(model_pq(values[i][1]))).v[1]),
                    values[i][2], 2e-3);
    }
    o.target_black = 0.1;
    assert_triple(exact_signal(HDRTV_PQ, HDRTV_PQ, o, grey(0)), grey(model_pq(0.1)), 1e-5);
    assert_triple(run_pixel(plan_of(rgb_of(HDRTV_PQ, 10), rgb_of(HDRTV_PQ, 10), o), grey(64)),
                  grey(64 + 876 * model_pq(0.1)), 0.75);
}
END_TEST

static double to_sdr(int tonemap, int from, double signal)
{
    HdrtvOptions o = default_options();

    o.tonemap = tonemap;
    return exact_signal(from, HDRTV_SDR, o, grey(signal)).v[1];
}

START_TEST(default_tone_curve)
{
    assert_near(to_sdr(HDRTV_TONEMAP_AUTO, HDRTV_PQ, model_pq(26)), 0.425, 5e-4);
    assert_near(to_sdr(HDRTV_TONEMAP_AUTO, HDRTV_PQ, model_pq(100)), 0.742, 5e-4);
    assert_near(to_sdr(HDRTV_TONEMAP_AUTO, HDRTV_PQ, model_pq(203)), 0.903, 5e-4);
    assert_near(to_sdr(HDRTV_TONEMAP_AUTO, HDRTV_PQ, model_pq(1000)), 1, 1e-9);
}
END_TEST

/* Method C's first two are the Report's. Method A's were worked out from its formulas apart from this code. */
START_TEST(bt2446_values)
{
    HdrtvOptions o = default_options();

    assert_near(to_sdr(HDRTV_TONEMAP_BT2446C, HDRTV_HLG, 0.5), 0.70, 0.005);
    assert_near(to_sdr(HDRTV_TONEMAP_BT2446C, HDRTV_HLG, 0.75), 0.96, 0.005);
    assert_near(to_sdr(HDRTV_TONEMAP_BT2446C, HDRTV_HLG, 1), 1.073, 5e-4);
    assert_near(to_sdr(HDRTV_TONEMAP_BT2446A, HDRTV_PQ, model_pq(10)), 0.236163, 1e-6);
    assert_near(to_sdr(HDRTV_TONEMAP_BT2446A, HDRTV_PQ, model_pq(203)), 0.686855, 1e-6);
    assert_near(to_sdr(HDRTV_TONEMAP_BT2446A, HDRTV_PQ, model_pq(500)), 0.877851, 1e-6);
    o.tonemap = HDRTV_TONEMAP_BT2446A;
    assert_near(model_pq_light(exact_signal(HDRTV_SDR, HDRTV_PQ, o, grey(0.25)).v[0]), 11.6340, 1e-4);
    assert_near(model_pq_light(exact_signal(HDRTV_SDR, HDRTV_PQ, o, grey(0.75)).v[0]), 278.9767, 1e-4);
}
END_TEST

/* At 1000 cd/m², SDR 75% gives 278.9767. BT.2100 Note 5e gives the system gamma for each peak. */
START_TEST(bt2446a_expands_to_the_target_peak)
{
    static const double peaks[] = {400, 600, 1000, 2000};
    const double peak = peaks[_i], gamma = 1.2 + 0.42 * log10(peak / 1000);
    HdrtvOptions o = default_options();

    o.tonemap     = HDRTV_TONEMAP_BT2446A;
    o.target_peak = peak;
    assert_near(model_pq_light(exact_signal(HDRTV_SDR, HDRTV_PQ, o, grey(1)).v[0]), peak, 0.001 * peak);
    assert_near(model_pq_light(exact_signal(HDRTV_SDR, HDRTV_PQ, o, grey(0.75)).v[0]),
                peak * pow(0.2789767, gamma / 1.2), 1e-3);
    /* In a mixed channel, brighter PQ is brought down to the same peak. */
    o.peak = 4000;
    assert_near(model_pq_light(exact_signal(HDRTV_PQ, HDRTV_PQ, o, grey(model_pq(4000))).v[0]), peak, 1e-3);
}
END_TEST

START_TEST(upward_mappings_invert)
{
    const int hdr   = _i & 1 ? HDRTV_PQ : HDRTV_HLG;
    const Triple in = {{0.8, 0.5, 0.2}};
    HdrtvOptions o  = default_options();

    o.tonemap          = _i / 2 == 3 ? HDRTV_TONEMAP_BT2446C : HDRTV_TONEMAP_NONE;
    o.crosstalk        = _i / 2 == 3 ? 0.1 : 0;
    o.sdr_gamma_adjust = _i / 2 == 1 ? 1.15 : 1;
    o.light            = _i / 2 == 2;
    o.white            = 180;
    assert_triple(exact_signal(hdr, HDRTV_SDR, o, exact_signal(HDRTV_SDR, hdr, o, in)), in, 1e-9);
}
END_TEST

START_TEST(scene_light_for_pq_goes_through_hlg)
{
    const Triple in = {{0.9, 0.4, 0.1}};
    HdrtvOptions o  = default_options();

    o.light = HDRTV_LIGHT_SCENE;
    assert_triple(exact_signal(HDRTV_SDR, HDRTV_PQ, o, in),
                  exact_signal(HDRTV_HLG, HDRTV_PQ, o, exact_signal(HDRTV_SDR, HDRTV_HLG, o, in)), 1e-9);
    ck_assert_double_gt(exact_signal(HDRTV_HLG, HDRTV_SDR, o, grey(1)).v[0], 1.5);
    o.tonemap = HDRTV_TONEMAP_BT2390;
    assert_triple(exact_signal(HDRTV_HLG, HDRTV_SDR, o, grey(1)), grey(1), 1e-7);
}
END_TEST

static Picture grey_ramp(int transfer, int subsampling, int first, int last)
{
    Picture ramp = picture_new(format_of(transfer, subsampling, 10), last - first + 1, 1);

    picture_fill(&ramp, 0, 512, 512);
    for (int code = first; code <= last; code++)
        picture_set(&ramp, 0, code - first, 0, code);
    return ramp;
}

static double round_trip_error(Picture *in, int through)
{
    HdrtvOptions o = default_options();

    o.tonemap          = HDRTV_TONEMAP_NONE;
    Picture between    = converted(in, format_of(through, in->format.subsampling, 12), o);
    Picture back       = converted(&between, in->format, o);
    const double error = largest_difference(in, &back);

    picture_free(in);
    picture_free(&between);
    picture_free(&back);
    return error;
}

/* From -3%, which takes in PLUGE's -2%, or from black; to 109%. */
START_TEST(sub_blacks_and_super_whites_survive)
{
    Picture hlg = grey_ramp(HDRTV_HLG, _i, 38, 1019), sdr = grey_ramp(HDRTV_SDR, _i, 64, 1019);

    ck_assert_double_le(round_trip_error(&hlg, HDRTV_PQ), 1);
    ck_assert_double_le(round_trip_error(&sdr, HDRTV_HLG), 1);
}
END_TEST

/* A component near zero beside a bright one comes back from a subtraction, which magnifies HLG's rounding. */
START_TEST(sdr_colours_through_hlg)
{
    Picture in = picture_new(format_of(HDRTV_SDR, HDRTV_444, 10), 100000, 1);
    Dice dice  = {.state = 5};

    for (int x = 0; x < in.image.width; x++) {
        Triple rgb;
        for (int c = 0; c < 3; c++)
            rgb.v[c] = dice_between(&dice, _i ? 0.2 : 0, 1);
        rgb = model_encode(HDRTV_SDR, rgb);
        for (int c = 0; c < 3; c++)
            picture_set(&in, c, x, 0, rgb.v[c]);
    }
    const double error = round_trip_error(&in, HDRTV_HLG);
    printf("SDR -> HLG -> SDR, components from %d%%: at most %g codes\n", 20 * _i, error);
    ck_assert_double_le(error, _i ? 2 : 32);
}
END_TEST

/* Up to ten times the declared peak. */
START_TEST(brighter_than_declared_stays_in_order)
{
    static const Triple hues[] = {{{1, 1, 1}}, {{1, 0.5, 0.2}}, {{0.2, 0.5, 1}}};
    const Triple hue           = hues[_i % 3];
    HdrtvOptions o             = default_options();
    Picture in                 = picture_new(rgb_of(HDRTV_PQ, 32), 1000, 1);
    int faults                 = 0;

    o.tonemap      = _i / 3 < 5 ? HDRTV_TONEMAP_BT2390 : HDRTV_TONEMAP_BT2446A + _i / 3 - 5;
    o.tonemap_mode = _i / 3 < 5 ? _i / 3 : 0;
    for (int i = 0; i < 3000; i++)
        picture_set(&in, i % 3, i / 3, 0, model_pq(scaled(hue, model_pq_light((int)(i / 3) / 999.0)).v[i % 3]));

    Picture out      = converted(&in, rgb_of(HDRTV_SDR, 10), o);
    double brightest = 0;
    for (int x = 0; x < 1000; x++) {
        const double r = picture_get(&out, 0, x, 0), g = picture_get(&out, 1, x, 0), b = picture_get(&out, 2, x, 0);

        /* The modes that fade to white may lower a component as they do, but not the luma. */
        const double luma = model_encode(HDRTV_SDR, TRIPLE(signal_of(r), signal_of(g), signal_of(b))).v[0];
        faults += luma < brightest - 1 || (hue.v[0] > hue.v[2] ? r + 1 < g || g + 1 < b : r > g + 1 || g > b + 1);
        brightest = fmax(brightest, luma);
    }
    ck_assert_int_eq(faults, 0);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

START_TEST(desaturation_keeps_luminance)
{
    const Triple green = {{0, model_pq(50), 0}}, inside = {{0.4, 0.38, 0.36}};
    HdrtvOptions o = default_options();

    o.tonemap            = HDRTV_TONEMAP_NONE;
    const Triple clipped = exact_signal(HDRTV_PQ, HDRTV_SDR, o, inside);
    o.gamut              = HDRTV_GAMUT_DESATURATE;
    const Triple out     = exact_signal(HDRTV_PQ, HDRTV_SDR, o, green);

    assert_triple(exact_signal(HDRTV_PQ, HDRTV_SDR, o, inside), clipped, 0);
    assert_near(out.v[0], 0, 1e-6);
    assert_near(o.white * (0.7152 * pow(out.v[1], 2.4) + 0.0722 * pow(out.v[2], 2.4)), 0.6780 * 50, 0.01);
}
END_TEST

/* The first column of the P3-D65 to BT.2020 matrix is 0.753833, 0.045744, -0.001210 (colour-science). */
START_TEST(p3_enters_bt2020)
{
    HdrtvFormat p3 = rgb_of(HDRTV_PQ, 32);

    p3.primaries = HDRTV_PRIMARIES_P3_D65;
    assert_triple(exact_pixel(plan_of(p3, rgb_of(HDRTV_PQ, 32), default_options()), TRIPLE(model_pq(100), 0, 0)),
                  TRIPLE(model_pq(75.3833), model_pq(4.5744), 0), 2e-6);
    assert_triple(run_pixel(plan_of(p3, rgb_of(HDRTV_PQ, 32), default_options()), grey(-0.02)), grey(-0.02), 1e-6);
}
END_TEST

START_TEST(legaliser_bounds_rgb)
{
    const HdrtvFormat f = rgb_of(HDRTV_HLG, 10), ycbcr = format_of(HDRTV_HLG, HDRTV_444, 10);
    HdrtvOptions o = default_options();

    o.engine = _i;
    assert_triple(run_pixel(plan_of(f, f, o), TRIPLE(0, 500, 1023)), TRIPLE(4, 500, 1019), 0);
    o.limit = HDRTV_LIMIT_NOMINAL;
    assert_triple(run_pixel(plan_of(f, f, o), TRIPLE(4, 500, 1019)), TRIPLE(64, 500, 940), 0);
    o.limit = HDRTV_LIMIT_R103;
    assert_triple(run_pixel(plan_of(f, f, o), TRIPLE(4, 500, 1019)), TRIPLE(20, 500, 984), 0);
    assert_triple(run_pixel(plan_of(f, ycbcr, o), grey(1019)), TRIPLE(984, 512, 512), 0);
    assert_triple(run_pixel(plan_of(f, ycbcr, o), grey(4)), TRIPLE(20, 512, 512), 0);
}
END_TEST

SUITE(mappings, {hlg_ootf_acts_on_luminance, 1}, {bt2111_table_7, 4}, {bt709_bars_come_from_sdr, 1},
      {opencolorio_pair, 1}, {nbcuniversal_and_movielabs_luts, 1}, {ebu_tech_3373_greys, 1}, {eetf_published_values, 5},
      {default_tone_curve, 1}, {bt2446_values, 1}, {bt2446a_expands_to_the_target_peak, 4}, {upward_mappings_invert, 8},
      {scene_light_for_pq_goes_through_hlg, 1}, {sub_blacks_and_super_whites_survive, 3}, {sdr_colours_through_hlg, 2},
      {brighter_than_declared_stays_in_order, 21}, {desaturation_keeps_luminance, 1}, {p3_enters_bt2020, 1},
      {legaliser_bounds_rgb, 2})
