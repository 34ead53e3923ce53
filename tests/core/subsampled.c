/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The subsampled engine, against the fast one. Figures are 8-bit codes. */
#include "model.h"

static const int transfers[] = {HDRTV_PQ, HDRTV_HLG};

/* For sdr, and for web; without dither. */
static HdrtvOptions options_for(int is_web, int engine)
{
    HdrtvOptions o = is_web ? web_options(engine) : default_options();

    o.engine = engine;
    o.dither = HDRTV_DITHER_NONE;
    return o;
}

static Picture to_sdr(const Picture *in, int is_web, int engine)
{
    return converted_alone(in, format_of(HDRTV_SDR, HDRTV_420, 8), options_for(is_web, engine));
}

/* Frees both. */
static double difference_of(Picture a, Picture b)
{
    const double largest = largest_difference(&a, &b);

    picture_free(&a);
    picture_free(&b);
    return largest;
}

static double against_fast(const Picture *in, int is_web)
{
    return difference_of(to_sdr(in, is_web, HDRTV_ENGINE_SUBSAMPLED), to_sdr(in, is_web, HDRTV_ENGINE_FAST));
}

START_TEST(a_grey_ramp_is_within_a_code_and_never_falls)
{
    Picture in = picture_new(format_of(transfers[_i % 2], HDRTV_420, 10), 2 * 877, 4);

    picture_fill(&in, 0, 512, 512);
    for (int i = 0; i < 4 * in.image.width; i++)
        picture_set(&in, 0, i / 4, i % 4, 64 + (i >> 3));
    ck_assert_double_le(against_fast(&in, _i / 2), 1);

    /* Local contrast lets each step of a staircase sag a little, in any engine. */
    HdrtvOptions o = options_for(_i / 2, HDRTV_ENGINE_SUBSAMPLED);
    o.local        = 0;

    Picture out = converted_alone(&in, format_of(HDRTV_SDR, HDRTV_420, 8), o);
    for (int x = 1; x < in.image.width; x++) {
        ck_assert_double_ge(picture_get(&out, 0, x, 1), picture_get(&out, 0, x - 1, 1));
        ck_assert(picture_get(&out, 1, x / 2, 0) == 128 && picture_get(&out, 2, x / 2, 0) == 128);
    }
    ck_assert(picture_get(&out, 0, 0, 0) == 16 && picture_get(&out, 0, in.image.width - 1, 0) >= 225);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

START_TEST(flat_colours_are_within_a_code)
{
    Picture in = picture_new(format_of(transfers[_i % 2], HDRTV_420, 10), 6, 4);
    Dice dice  = {.state = _i};

    for (int i = 0; i < 100; i++) {
        Triple t;

        for (int c = 0; c < 3; c++)
            t.v[c] = dice_between(&dice, 0, i % 4 ? 1 : 0.3);
        t = model_encode(in.format.transfer, t);
        picture_fill(&in, round(t.v[0]), round(t.v[1]), round(t.v[2]));
        ck_assert_double_le(against_fast(&in, _i / 2), 1);
    }
    picture_free(&in);
}
END_TEST

/* Waves of colour, under a finer texture. */
static Picture waves(HdrtvFormat format, int width, int height)
{
    Picture p = picture_new(format, width, height);

    for (int c = 0; c < 3; c++)
        for (int y = 0; y < picture_height(&p, c); y++)
            for (int x = 0; x < picture_width(&p, c); x++)
                picture_set(&p, c, x, y,
                            round(c ? 512 + 30 * sin(0.09 * c * x + 0.2 * y)
                                    : 440 + 180 * sin(0.02 * x + 0.05 * y) + 25 * sin(1.9 * x + 2.3 * y)));
    return p;
}

static double psnr_of(const Picture *a, const Picture *b, int c)
{
    double sum = 0;

    for (int y = 0; y < picture_height(a, c); y++)
        for (int x = 0; x < picture_width(a, c); x++)
            sum += pow(picture_get(a, c, x, y) - picture_get(b, c, x, y), 2);
    return 10 * log10(255.0 * 255 * picture_width(a, c) * picture_height(a, c) / sum);
}

/* From each siting to each, at sizes that end anywhere in a piece or a tile, planar and not. */
START_TEST(any_size_and_siting_is_near_the_fast_engine)
{
    static const int widths[] = {31, 130, 771, 4099, 8258}, heights[] = {7, 2, 12, 5};
    HdrtvFormat from = format_of(HDRTV_PQ, HDRTV_420, 10), to = format_of(HDRTV_SDR, HDRTV_420, 8);

    from.siting = 1 + _i % 6;
    to.siting   = 1 + _i / 6;
    from.layout = _i % 2 ? HDRTV_SEMI_PLANAR : HDRTV_PLANAR;
    from.shift  = _i % 2 ? 6 : 0;
    to.layout   = _i % 4 < 2 ? HDRTV_SEMI_PLANAR : HDRTV_PLANAR;

    Picture in   = waves(from, widths[_i % 5], heights[_i % 4]);
    Picture ours = converted_alone(&in, to, options_for(1, HDRTV_ENGINE_SUBSAMPLED)),
            fast = converted_alone(&in, to, options_for(1, HDRTV_ENGINE_FAST));
    for (int c = 0; c < 3; c++)
        ck_assert_double_ge(psnr_of(&ours, &fast, c), 40);
    ck_assert_double_le(difference_of(ours, fast), 12);
    picture_free(&in);
}
END_TEST

static uint64_t hash_by(const Picture *in, int engine)
{
    Picture out         = to_sdr(in, 1, engine);
    const uint64_t hash = picture_hash(&out, HASH_START);

    picture_free(&out);
    return hash;
}

START_TEST(auto_subsamples_large_progressive_pictures)
{
    Picture in = waves(format_of(HDRTV_HLG, _i == 1 ? HDRTV_422 : HDRTV_420, 10), _i == 2 ? 320 : 640, 360);

    in.image.interlaced = _i == 3;
    ck_assert_int_eq(hash_by(&in, HDRTV_ENGINE_AUTO) == hash_by(&in, HDRTV_ENGINE_FAST), _i != 0);
    if (!_i)
        ck_assert_uint_eq(hash_by(&in, HDRTV_ENGINE_AUTO), hash_by(&in, HDRTV_ENGINE_SUBSAMPLED));
    picture_free(&in);
}
END_TEST

START_TEST(what_it_cannot_do_is_refused)
{
    static const char *const causes[] = {"4:2:0 input", "8-bit 4:2:0 SDR", "8-bit 4:2:0 SDR", "limit=none"};
    const HdrtvFormat from            = format_of(HDRTV_PQ, _i == 0 ? HDRTV_422 : HDRTV_420, 10),
                      to              = format_of(_i == 1 ? HDRTV_HLG : HDRTV_SDR, HDRTV_420, _i == 2 ? 10 : 8);
    HdrtvOptions o                    = options_for(0, HDRTV_ENGINE_SUBSAMPLED);
    HdrtvError error;
    HdrtvPlan *plan;

    o.limit = _i == 3 ? HDRTV_LIMIT_R103 : o.limit;
    assert_refused(hdrtv_plan_create(&plan, &from, &to, &o, &error), &error, causes[_i]);
}
END_TEST

SUITE(subsampled, {a_grey_ramp_is_within_a_code_and_never_falls, 4}, {flat_colours_are_within_a_code, 4},
      {any_size_and_siting_is_near_the_fast_engine, 36}, {auto_subsamples_large_progressive_pictures, 4},
      {what_it_cannot_do_is_refused, 4})
