/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Both engines against the model, on random colours in 10-bit 4:4:4. */
#include "model.h"

typedef struct Case {
    int from, to;
    int tonemap, mode, gamut;
    double peak, target_peak, target_black, crosstalk;
} Case;

#define PQ_TO_SDR .from = HDRTV_PQ, .to = HDRTV_SDR

enum { DEFAULT_CASES = 6 };

static const Case cases[] = {
    {.from = HDRTV_HLG, .to = HDRTV_PQ},
    {.from = HDRTV_PQ, .to = HDRTV_HLG},
    {.from = HDRTV_SDR, .to = HDRTV_PQ},
    {.from = HDRTV_SDR, .to = HDRTV_HLG},
    {PQ_TO_SDR},
    {.from = HDRTV_HLG, .to = HDRTV_SDR},
    {.from = HDRTV_PQ, .to = HDRTV_HLG, .peak = 4000},
    {.from = HDRTV_PQ, .to = HDRTV_PQ, .peak = 4000, .target_peak = 600, .target_black = 0.05},
    {.from = HDRTV_PQ, .to = HDRTV_PQ, .target_peak = 600, .target_black = 0.05, .mode = HDRTV_MODE_YCBCR},
    {PQ_TO_SDR, .peak = 10000},
    {PQ_TO_SDR, .tonemap = HDRTV_TONEMAP_CLIP},
    {PQ_TO_SDR, .gamut = HDRTV_GAMUT_DESATURATE},
    {PQ_TO_SDR, .mode = HDRTV_MODE_YRGB},
    {PQ_TO_SDR, .mode = HDRTV_MODE_RGB, .target_black = 0.1},
    {PQ_TO_SDR, .mode = HDRTV_MODE_ICTCP},
    {PQ_TO_SDR, .mode = HDRTV_MODE_ICTCP, .target_black = 0.1},
    {PQ_TO_SDR, .mode = HDRTV_MODE_YCBCR},
    {.from = HDRTV_HLG, .to = HDRTV_SDR, .tonemap = HDRTV_TONEMAP_BT2446A},
    {.from = HDRTV_HLG, .to = HDRTV_SDR, .tonemap = HDRTV_TONEMAP_BT2446C, .crosstalk = 0.1},
    {.from = HDRTV_SDR, .to = HDRTV_PQ, .tonemap = HDRTV_TONEMAP_BT2446A},
    {.from = HDRTV_SDR, .to = HDRTV_HLG, .tonemap = HDRTV_TONEMAP_BT2446C, .crosstalk = 0.1},
};

static HdrtvOptions options_of(const Case *c)
{
    HdrtvOptions o = default_options();

    o.tonemap      = c->tonemap;
    o.tonemap_mode = c->mode;
    o.gamut        = c->gamut;
    o.peak         = c->peak;
    o.target_peak  = c->target_peak;
    o.target_black = c->target_black;
    o.crosstalk    = c->crosstalk;
    return o;
}

/* A tenth of them are near black, where the tables are at their coarsest. */
static Picture random_colours(int transfer, int count)
{
    Picture p = picture_new(format_of(transfer, HDRTV_444, 10), count, 1);
    Dice dice = {.state = transfer};

    for (int x = 0; x < count; x++) {
        Triple t;
        for (int c = 0; c < 3; c++)
            t.v[c] = dice_between(&dice, 0, x % 10 ? 1 : 0.05);
        t = model_encode(transfer, t);
        for (int c = 0; c < 3; c++)
            picture_set(&p, c, x, 0, t.v[c]);
    }
    return p;
}

typedef struct Errors {
    double largest, share_beyond_one;
} Errors;

/* In codes of the output. */
static Errors errors_of(const Case *test, int engine, int depth, int count)
{
    HdrtvOptions o = options_of(test);
    Errors errors  = {0};

    o.engine   = engine;
    Picture in = random_colours(test->from, count), out = converted(&in, format_of(test->to, HDRTV_444, depth), o);
    for (int x = 0; x < count; x++) {
        const Triple codes = {{picture_get(&in, 0, x, 0), picture_get(&in, 1, x, 0), picture_get(&in, 2, x, 0)}};
        const Triple exact =
            model_encode(test->to, model_convert(test->from, test->to, &o, model_decode(test->from, codes)));
        const double step = 1 << (depth - 8);
        double error      = 0;

        for (int c = 0; c < 3; c++)
            error =
                fmax(error, fabs(picture_get(&out, c, x, 0) - fmin(fmax(exact.v[c] * step / 4, step), 255 * step - 1)));
        errors.largest = fmax(errors.largest, error);
        errors.share_beyond_one += (error > 1) / (double)count;
    }
    picture_free(&in);
    picture_free(&out);
    return errors;
}

/* Half a code is the rounding. SDR's infinite slope at zero turns the last bits of a double into the rest. */
START_TEST(reference_engine_is_the_formulas)
{
    ck_assert_double_le(errors_of(&cases[_i], HDRTV_ENGINE_REFERENCE, 10, 20000).largest,
                        cases[_i].to == HDRTV_SDR ? 0.505 : 0.500001);
}
END_TEST

START_TEST(fast_engine_is_within_bounds)
{
    const Errors errors = errors_of(&cases[_i], HDRTV_ENGINE_FAST, 10, _i < DEFAULT_CASES ? 500000 : 100000);

    printf("case %d: largest error %.3f code, %.4f%% beyond 1\n", _i, errors.largest, 100 * errors.share_beyond_one);
    fflush(stdout);
    ck_assert_double_le(errors.largest, cases[_i].to != HDRTV_SDR ? 0.75 : _i < DEFAULT_CASES ? 1.5 : 4);
    ck_assert_double_le(errors.share_beyond_one, 0.001);
}
END_TEST

START_TEST(deeper_output_gets_finer_tables)
{
    ck_assert_double_le(errors_of(&cases[_i % 4], HDRTV_ENGINE_FAST, _i < 4 ? 12 : 16, 50000).largest, 1);
}
END_TEST

SUITE(accuracy, {reference_engine_is_the_formulas, COUNT(cases)}, {fast_engine_is_within_bounds, COUNT(cases)},
      {deeper_output_gets_finer_tables, 8})
