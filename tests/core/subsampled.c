/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The subsampled engine, against the fast one. Figures are the output's codes. */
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
    HdrtvFormat from = format_of(HDRTV_PQ, _i < 36 ? HDRTV_420 : HDRTV_422, 10),
                to   = format_of(HDRTV_SDR, HDRTV_420, 8);

    from.siting = 1 + _i % 6;
    to.siting   = 1 + _i / 6 % 6;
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

static const int conversions[6][2] = {{HDRTV_HLG, HDRTV_PQ},  {HDRTV_PQ, HDRTV_HLG}, {HDRTV_SDR, HDRTV_PQ},
                                      {HDRTV_SDR, HDRTV_HLG}, {HDRTV_PQ, HDRTV_SDR}, {HDRTV_HLG, HDRTV_SDR}};

/* The target is the same, at 10 bits. */
static const struct {
    int subsampling, depth, is_semi_planar, range;
} storages[] = {{HDRTV_420, 10, 0, HDRTV_RANGE_NARROW}, {HDRTV_420, 10, 1, HDRTV_RANGE_NARROW},
                {HDRTV_422, 10, 0, HDRTV_RANGE_NARROW}, {HDRTV_422, 10, 1, HDRTV_RANGE_NARROW},
                {HDRTV_420, 8, 1, HDRTV_RANGE_NARROW},  {HDRTV_422, 12, 0, HDRTV_RANGE_FULL}};

/* side is 0 for the source, and 1 for the target. */
static HdrtvFormat format_for(int test, int side)
{
    HdrtvFormat f =
        format_of(conversions[test % 6][side], storages[test / 6].subsampling, side ? 10 : storages[test / 6].depth);

    f.range  = storages[test / 6].range;
    f.layout = storages[test / 6].is_semi_planar ? HDRTV_SEMI_PLANAR : HDRTV_PLANAR;
    f.shift  = f.layout == HDRTV_SEMI_PLANAR && f.depth > 8 ? 16 - f.depth : 0;
    return f;
}

static double fixed_against_fast(const Picture *in, HdrtvFormat target)
{
    return difference_of(converted(in, target, options_for(0, HDRTV_ENGINE_SUBSAMPLED)),
                         converted(in, target, options_for(0, HDRTV_ENGINE_FAST)));
}

/* Every code, sub-blacks and super-whites too, and each beside any other. */
START_TEST(any_grey_is_the_fast_engines_at_10_bits)
{
    Picture in      = picture_new(format_for(_i, 0), 4099, 5);
    const int codes = 1 << in.format.depth;
    Dice dice       = {.state = _i};

    picture_fill(&in, 0, codes >> 1, codes >> 1);
    for (int y = 0; y < in.image.height; y++)
        for (int x = 0; x < in.image.width; x++)
            picture_set(&in, 0, x, y, y ? dice_below(&dice, codes) : x % codes);
    ck_assert_double_le(fixed_against_fast(&in, format_for(_i, 1)), 1);
    picture_free(&in);
}
END_TEST

START_TEST(flat_colours_are_the_fast_engines_at_10_bits)
{
    Picture in = picture_new(format_for(_i, 0), 6, 4);
    Dice dice  = {.state = _i};

    for (int i = 0; i < 40; i++) {
        Triple t;

        for (int c = 0; c < 3; c++)
            t.v[c] = i < 8 ? i >> c & 1 : dice_between(&dice, -0.05, i % 4 ? 1.05 : 0.3);
        t = model_encode(in.format.transfer, t);
        for (int c = 0; c < 3; c++)
            t.v[c] = round(ldexp(t.v[c], in.format.depth - 10));
        picture_fill(&in, t.v[0], t.v[1], t.v[2]);
        ck_assert_double_le(fixed_against_fast(&in, format_for(_i, 1)), 1);
    }
    picture_free(&in);
}
END_TEST

/* From each grid to each. */
START_TEST(any_size_and_siting_is_near_at_10_bits)
{
    static const int widths[] = {31, 130, 771, 4099, 8258}, heights[] = {7, 2, 12, 5};
    HdrtvFormat from = format_of(HDRTV_HLG, _i / 36 % 2 ? HDRTV_422 : HDRTV_420, 10),
                to   = format_of(HDRTV_PQ, _i / 72 ? HDRTV_422 : HDRTV_420, 10);

    from.siting = 1 + _i % 6;
    to.siting   = 1 + _i / 6 % 6;

    Picture in   = waves(from, widths[_i % 5], heights[_i % 4]);
    Picture ours = converted(&in, to, options_for(0, HDRTV_ENGINE_SUBSAMPLED)),
            fast = converted(&in, to, options_for(0, HDRTV_ENGINE_FAST));
    for (int c = 0; c < 3; c++)
        ck_assert_double_ge(psnr_of(&ours, &fast, c), 50); /* 0.8 code, as a root mean square */
    ck_assert_double_le(difference_of(ours, fast), 3);
    picture_free(&in);
}
END_TEST

START_TEST(fields_of_422_do_not_mix)
{
    const Triple colours[] = {model_encode(HDRTV_HLG, TRIPLE(0.75, 0, 0)), model_encode(HDRTV_HLG, TRIPLE(0, 0, 0.75))};
    Picture in             = picture_new(format_of(HDRTV_HLG, HDRTV_422, 10), 64, 8);

    in.image.interlaced = 1;
    for (int c = 0; c < 3; c++)
        for (int y = 0; y < in.image.height; y++)
            for (int x = 0; x < picture_width(&in, c); x++)
                picture_set(&in, c, x, y, round(colours[y % 2].v[c]));
    ck_assert_double_le(fixed_against_fast(&in, format_of(HDRTV_PQ, HDRTV_422, 10)), 1);
    picture_free(&in);
}
END_TEST

static uint64_t hash_by(const Picture *in, HdrtvFormat target, int engine)
{
    Picture out         = converted_alone(in, target, options_for(target.depth == 8, engine));
    const uint64_t hash = picture_hash(&out, HASH_START);

    picture_free(&out);
    return hash;
}

/* Web from 4:2:0 and 4:2:2; but not from small or interlaced pictures, and not a fixed mapping to 10 bits. */
START_TEST(auto_subsamples_large_progressive_pictures)
{
    const HdrtvFormat target = _i == 5 ? format_of(HDRTV_PQ, HDRTV_420, 10) : format_of(HDRTV_SDR, HDRTV_420, 8);
    Picture in = waves(format_of(HDRTV_HLG, _i == 1 || _i == 4 ? HDRTV_422 : HDRTV_420, 10), _i == 2 ? 320 : 640, 360);

    in.image.interlaced = _i == 3 || _i == 4;
    ck_assert_int_eq(hash_by(&in, target, HDRTV_ENGINE_AUTO) == hash_by(&in, target, HDRTV_ENGINE_FAST), _i > 1);
    if (!in.image.interlaced)
        ck_assert_int_eq(hash_by(&in, target, HDRTV_ENGINE_AUTO) == hash_by(&in, target, HDRTV_ENGINE_SUBSAMPLED),
                         _i <= 1);
    picture_free(&in);
}
END_TEST

START_TEST(what_it_cannot_do_is_refused)
{
    static const struct {
        int from, from_depth, transfer, to, to_depth, limit, is_web;
        const char *cause;
    } cases[] = {
        {HDRTV_444, 10, HDRTV_HLG, HDRTV_420, 10, .cause = "4:2:0 or 4:2:2 input"},
        {HDRTV_420, 10, HDRTV_HLG, HDRTV_420, 8, .cause = "output in 10-bit"},
        {HDRTV_422, 10, HDRTV_SDR, HDRTV_422, 8, .cause = "output in 10-bit"},
        {HDRTV_420, 10, HDRTV_HLG, HDRTV_444, 10, .cause = "output in 10-bit"},
        {HDRTV_420, 16, HDRTV_HLG, HDRTV_420, 10, .cause = "at most 12 bits"},
        {HDRTV_420, 10, HDRTV_SDR, HDRTV_420, 8, HDRTV_LIMIT_R103, .cause = "limit=none"},
        {HDRTV_420, 10, HDRTV_SDR, HDRTV_420, 10, .is_web = 1, .cause = "8-bit 4:2:0 SDR output for web"},
    };
    const HdrtvFormat from = format_of(HDRTV_PQ, cases[_i].from, cases[_i].from_depth),
                      to   = format_of(cases[_i].transfer, cases[_i].to, cases[_i].to_depth);
    HdrtvOptions o         = options_for(cases[_i].is_web, HDRTV_ENGINE_SUBSAMPLED);
    HdrtvError error;
    HdrtvPlan *plan;

    o.limit = cases[_i].limit;
    assert_refused(hdrtv_plan_create(&plan, &from, &to, &o, &error), &error, cases[_i].cause);
}
END_TEST

START_TEST(interlaced_420_is_refused)
{
    Picture in      = picture_new(format_of(HDRTV_HLG, _i ? HDRTV_422 : HDRTV_420, 10), 8, 8),
            out     = picture_new(format_of(HDRTV_PQ, _i ? HDRTV_420 : HDRTV_422, 10), 8, 8);
    HdrtvPlan *plan = plan_of(in.format, out.format, options_for(0, HDRTV_ENGINE_SUBSAMPLED));
    HdrtvError error;

    in.image.interlaced = 1;
    assert_refused(hdrtv_plan_run(plan, &in.image, &out.image, 0, 1, &error), &error, "interlaced");
    hdrtv_plan_free(plan);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

SUITE(subsampled, {a_grey_ramp_is_within_a_code_and_never_falls, 4}, {flat_colours_are_within_a_code, 4},
      {any_size_and_siting_is_near_the_fast_engine, 72}, {any_grey_is_the_fast_engines_at_10_bits, 6 * COUNT(storages)},
      {flat_colours_are_the_fast_engines_at_10_bits, 6 * COUNT(storages)},
      {any_size_and_siting_is_near_at_10_bits, 4 * 36}, {fields_of_422_do_not_mix, 1},
      {auto_subsamples_large_progressive_pictures, 6}, {what_it_cannot_do_is_refused, 7},
      {interlaced_420_is_refused, 2})
