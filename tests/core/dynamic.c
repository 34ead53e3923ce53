/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dolby Vision's reshaping, and the curve of HDR10+. */
#include "model.h"

#define FIXED(n) ((n) / 8388608.0)
#define LINE(a, b)             \
    {                          \
        0, 1,                  \
        {                      \
            FIXED(a), FIXED(b) \
        }                      \
    }
#define SQUARE(a, b, c)                  \
    {                                    \
        0, 2,                            \
        {                                \
            FIXED(a), FIXED(b), FIXED(c) \
        }                                \
    }

/* The first shot's RPU in Sparks (Netflix Open Content, CC BY 4.0). */
static const HdrtvDolby sparks = {
    .curve      = {{8,
                    {0, 2, 17, 173, 387, 643, 899, 1018, 1022},
                    {LINE(0, 122440912), SQUARE(107306, 13877326, -178193952), SQUARE(100498, 11281984, -10164909),
                     SQUARE(263876, 9287647, -3819371), SQUARE(524245, 7816468, -1718740), SQUARE(762548, 7012949, -1039299),
                     SQUARE(4015700, -207190, 2968138), SQUARE(103281552, -201647472, 105159112)}},
                   {1, {0, 1023}, {LINE(-2302149, 13671818)}},
                   {1, {0, 1023}, {LINE(-2562244, 13660295)}}},
    .ycc_to_rgb = {1, 799. / 8192, 1681. / 8192, 1, -933. / 8192, 1091. / 8192, 1, 267. / 8192, -5545. / 8192},
    .ycc_offset = {0, 0.5, 0.5},
    .rgb_to_lms = {17081. / 16384, -349. / 16384, -349. / 16384, -349. / 16384, 17081. / 16384, -349. / 16384,
                   -349. / 16384, -349. / 16384, 17081. / 16384},
    .depth      = 10,
};

/* The curves of an iPhone 14's profile 8.4 RPU, whose chroma is MMR. */
static HdrtvDolby iphone(void)
{
    static const HdrtvDolbyCurve luma = {
        8,
        {63, 132, 362, 618, 874, 911, 927, 935, 942},
        {SQUARE(-409680, 16721463, -20276640), SQUARE(-119056, 13575212, -12867889), SQUARE(1317527, 5338528, -948122),
         SQUARE(2119979, 2065496, 2288524), SQUARE(7982780, -11367226, 9973944), SQUARE(53792084, -114243184, 67724328),
         SQUARE(112973872, -244837568, 139764480), SQUARE(236828416, -518849056, 291306944)}};
    static const int mmr[2][22] = {
        {9538791, -8301253,  -10548230, -41300540, 17800512,  48512552,  80625688,  -96346000,
         -88703,  -2568677,  27489948,  -1115062,  -40380556, -96983816, 157352304, -215627,
         3261951, -10807161, 927142,    20303056,  63830604,  -153146704},
        {-10511104, 33747536, 5369128,   44496156,  -8767568,  -64336844, -5266155,  11350189,
         -26784644, -5823003, -42467152, 13165896,  101312912, 7036536,   -31888026, 8794873,
         2901521,   19457440, -8242268,  -66100812, -4021798,  38635284},
    };
    HdrtvDolby dolby = *plain_dolby();

    dolby.curve[0] = luma;
    for (int c = 1; c < 3; c++) {
        dolby.curve[c].piece[0] = (HdrtvDolbyPiece){.is_mmr = 1, .order = 3};
        for (int k = 0; k < 22; k++)
            dolby.curve[c].piece[0].coefficients[k] = FIXED(mmr[c - 1][k]);
    }
    return dolby;
}

static HdrtvFormat dolby_format(int subsampling, int depth)
{
    HdrtvFormat format = format_of(HDRTV_PQ, subsampling, depth);

    format.matrix = HDRTV_MATRIX_DOLBY_VISION;
    format.range  = HDRTV_RANGE_FULL;
    return format;
}

static Triple light_of(const HdrtvDolby *dolby, HdrtvFormat format, int engine, Triple codes)
{
    HdrtvOptions o = default_options();
    HdrtvTf tf;

    hdrtv_tf_init(&tf);
    o.dolby  = dolby;
    o.engine = engine;
    return run_pixel(tf_plan_of(format, rgb_of(HDRTV_LINEAR, 32), tf, o), codes);
}

/* Worked from the formulas of DoViBaker and libplacebo, apart from this code. For each engine, P010 and narrowed. */
START_TEST(profile_5_check_values)
{
    static const Triple cases[][2] = {
        {{{200, 512, 512}}, {{5.41496, 3.31291, 3.61738}}},
        {{{500, 486, 506}}, {{66.5870, 67.1806, 67.4849}}},
        {{{700, 400, 650}}, {{220.865, 478.234, 27.6719}}},
        {{{900, 600, 450}}, {{1354.85, 316.158, 1579.99}}},
    };
    const int way      = _i / 4;
    HdrtvFormat format = dolby_format(HDRTV_420, way == 3 ? 16 : 10);
    Triple codes       = cases[_i % 4][0];

    if (way == 2) {
        format.layout = HDRTV_SEMI_PLANAR;
        format.shift  = 6;
    } else if (way == 3) {
        format.range = HDRTV_RANGE_NARROW;
        for (int c = 0; c < 3; c++)
            codes.v[c] =
                c ? 32768 + round((codes.v[c] - 512) * 64 * 224 / 255) : 4096 + round(codes.v[c] * 64 * 219 / 255);
    }

    const Triple light = light_of(&sparks, format, way == 1, codes), expected = cases[_i % 4][1];
    assert_triple(light, expected, (way == 3 ? 5e-4 : 2e-5) * fmax(expected.v[0], expected.v[1]));
}
END_TEST

START_TEST(mmr_check_values)
{
    static const double cases[][4] = {{397, 26.00, 25.55, 26.14}, {721, 204.2, 206.8, 231.8}, {940, 1106, 1136, 1159}};
    const double *expected         = cases[_i / 2];
    const HdrtvDolby dolby         = iphone();

    assert_triple(light_of(&dolby, dolby_format(HDRTV_444, 10), _i % 2, TRIPLE(expected[0], 512, 512)),
                  TRIPLE(expected[1], expected[2], expected[3]), 5e-4 * expected[1]);
}
END_TEST

START_TEST(both_engines_reshape_alike)
{
    static const int targets[] = {HDRTV_PQ, HDRTV_HLG, HDRTV_SDR};
    const HdrtvDolby mmr       = iphone();
    Picture in                 = picture_new(dolby_format(HDRTV_444, 10), 20000, 1);
    HdrtvOptions o             = default_options();
    Dice dice                  = {.state = 5};

    /* Real colours, which are well inside the codes' range. */
    for (int i = 0; i < 3 * in.image.width; i++)
        picture_set(&in, i % 3, i / 3, 0, i % 3 ? 480 + dice_below(&dice, 30) : 200 + dice_below(&dice, 824));
    o.dolby = _i % 2 ? &mmr : &sparks;

    Picture fast = converted(&in, format_of(targets[_i / 2], HDRTV_444, 10), o);
    o.engine     = HDRTV_ENGINE_REFERENCE;
    Picture slow = converted(&in, fast.format, o);
    ck_assert_double_le(largest_difference(&fast, &slow), 1);
    picture_free(&in);
    picture_free(&fast);
    picture_free(&slow);
}
END_TEST

START_TEST(damaged_metadata_is_named)
{
    static const char *const causes[] = {"pivots",
                                         "pivots",
                                         "order",
                                         "MMR order",
                                         "coefficient",
                                         "ycc_to_rgb",
                                         "rgb_to_lms matrix is singular",
                                         "depth",
                                         "HdrtvOptions.dolby"};
    const HdrtvFormat source = dolby_format(HDRTV_420, 10), target = format_of(HDRTV_PQ, HDRTV_420, 10);
    HdrtvOptions o = default_options();
    HdrtvDolby d   = _i == 3 ? iphone() : sparks;
    HdrtvError error;
    HdrtvPlan *plan;

    d.curve[0].pivots[3] += _i == 0 ? 500 : 0;
    d.curve[1].pieces += _i == 1 ? 8 : 0;
    d.curve[2].piece[0].order += _i == 2 || _i == 3 ? 2 : 0;
    d.curve[0].piece[7].coefficients[2] *= _i == 4 ? NAN : 1;
    d.ycc_to_rgb[4] *= _i == 5 ? INFINITY : 1;
    d.rgb_to_lms[0] *= _i == 6 ? 0 : 1;
    d.depth += _i == 7 ? 22 : 0;
    o.dolby = _i == 8 ? NULL : &d;
    assert_refused(hdrtv_plan_create(&plan, &source, &target, &o, &error), &error, causes[_i]);
}
END_TEST

/* For 400 cd/m², from 1000: a gain of 1 up to 100, and then a quadratic. */
static const HdrtvHdr10Plus quadratic = {400, 1000, 0.1, 0.25, {0.9}, 1, {0}};

static double mapped(const HdrtvHdr10Plus *curve, int tonemap, double display, double light)
{
    HdrtvOptions o = default_options();

    o.tonemap     = tonemap;
    o.hdr10plus   = curve;
    o.target_peak = display;
    return model_pq_light(
        run_pixel(plan_of(rgb_of(HDRTV_PQ, 32), rgb_of(HDRTV_PQ, 32), o), grey(model_pq(light))).v[0]);
}

/* By hand. Halfway along the quadratic is (2 P1 + 1) / 4. For 200: the knee is at (0.05, 0.110119), and P1 = 0.95. */
START_TEST(hdr10plus_curve_values)
{
    static const double cases[][3] = {
        {400, 50, 50},      {400, 550, 400 * (0.25 + 0.75 * 0.7)},
        {400, 1000, 400},   {400, 4000, 400},
        {200, 25, 11.0119}, {200, 525, 200 * (0.110119 + 0.889881 * 0.725)},
        {200, 1000, 200},   {700, 50, 50},
        {700, 1000, 700},   {1000, 800, 800},
    };

    assert_near(mapped(&quadratic, HDRTV_TONEMAP_ST2094_40, cases[_i][0], cases[_i][1]), cases[_i][2],
                1e-4 * cases[_i][2]);
}
END_TEST

START_TEST(without_a_usable_curve_bt2390_stands_in)
{
    HdrtvHdr10Plus bad = quadratic;

    bad.target_peak *= _i != 1;
    bad.anchor_count = _i == 2 ? 0 : _i == 3 ? 2 : _i == 4 ? 16 : 1;
    bad.knee_x       = _i == 5 ? 1 : _i == 6 ? NAN : bad.knee_x;
    assert_near(mapped(_i ? &bad : NULL, HDRTV_TONEMAP_ST2094_40, 400, 550),
                mapped(NULL, HDRTV_TONEMAP_BT2390, 400, 550), 0);
}
END_TEST

SUITE(dynamic, {profile_5_check_values, 16}, {mmr_check_values, 6}, {both_engines_reshape_alike, 6},
      {damaged_metadata_is_named, 9}, {hdr10plus_curve_values, 10}, {without_a_usable_curve_bt2390_stands_in, 7})
