/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Both engines against the model, on random colours in 10-bit 4:4:4. */
#include <stdlib.h>

#include "engine/fast/fast.h"
#include "engine/plan.h"
#include "model.h"

typedef struct Case {
    int from, to;
    int tonemap, mode, gamut;
    double peak, target_peak, target_black, crosstalk, hlg_peak, white;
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
    {.from = HDRTV_HLG, .to = HDRTV_SDR, .tonemap = HDRTV_TONEMAP_NBCU},
    {PQ_TO_SDR, .tonemap = HDRTV_TONEMAP_NBCU},
    {.from = HDRTV_SDR, .to = HDRTV_HLG, .tonemap = HDRTV_TONEMAP_NBCU},
    {.from = HDRTV_SDR, .to = HDRTV_PQ, .tonemap = HDRTV_TONEMAP_NBCU},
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
    o.hlg_peak     = c->hlg_peak != 0 ? c->hlg_peak : o.hlg_peak;
    o.white        = c->white != 0 ? c->white : o.white;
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

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Of what the fast engine's stages leave in a block, which is 8-bit output before dither and rounding. */
static Triple unrounded(const HdrtvPlan *plan, Triple codes)
{
    static Block block;
    const Program *program = &((const Fast *)plan->state)->program;
    const float(*first)[4] = program->first_matrix, (*last)[4] = program->last_matrix;
    Triple out;

    for (int c = 0; c < 3; c++)
        for (int i = 0; i < CHUNK; i++)
            block.channel[c][i] = (float)(first[c][0] * (codes.v[0] - 64) + first[c][1] * (codes.v[1] - 512) +
                                          first[c][2] * (codes.v[2] - 512) + first[c][3]);
    hdrtv__program_run(program, &block, CHUNK);
    for (int c = 0; c < 3; c++)
        out.v[c] = last[c][0] * block.channel[0][0] + last[c][1] * block.channel[1][0] +
                   last[c][2] * block.channel[2][0] + last[c][3] + (c ? 128 : 16);
    return out;
}

/* Between two triples of 10-bit codes. The plan is from their R'G'B' to ICtCp. */
static double delta_e(const HdrtvPlan *plan, Triple a, Triple b)
{
    const int transfer = plan->choices.source.transfer;
    Triple sides[2]    = {model_decode(transfer, a), model_decode(transfer, b)};

    for (int i = 0; i < 2; i++) {
        for (int c = 0; c < 3; c++)
            sides[i].v[c] = fmax(sides[i].v[c], 0);
        hdrtv__recipe_apply(&plan->conversion.recipe, sides[i].v);
    }
    return 720 *
           sqrt(pow((sides[0].v[0] - sides[1].v[0]) / 876, 2) + pow((sides[0].v[1] - sides[1].v[1]) / 896 / 2, 2) +
                pow((sides[0].v[2] - sides[1].v[2]) / 896, 2));
}

#define HLG_TO_SDR .from = HDRTV_HLG, .to = HDRTV_SDR
#define WEB        .tonemap = HDRTV_TONEMAP_ADAPTIVE, .gamut = HDRTV_GAMUT_SOFT

/* The model lacks web and these levels, so their formulas are the reference engine. */
static const Case unmodelled[] = {
    {HLG_TO_SDR, WEB},
    {HLG_TO_SDR, WEB, .hlg_peak = 400},
    {HLG_TO_SDR, WEB, .hlg_peak = 4000},
    {HLG_TO_SDR, WEB, .peak = 250},
    {HLG_TO_SDR, WEB, .peak = 600, .white = 500},
    {PQ_TO_SDR, WEB},
    {PQ_TO_SDR, WEB, .peak = 250},
    {PQ_TO_SDR, WEB, .peak = 120, .white = 100},
    {PQ_TO_SDR, WEB, .peak = 600, .white = 500},
    {HLG_TO_SDR, .hlg_peak = 400},
    {HLG_TO_SDR, .hlg_peak = 4000},
    {HLG_TO_SDR, .white = 100},
    {HLG_TO_SDR, .white = 500},
    {PQ_TO_SDR, .white = 100},
    {PQ_TO_SDR, .white = 500},
};

START_TEST(eight_bits_are_within_their_budget)
{
    enum { GREYS = 877, COLOURS = 40000 };
    const int is_modelled = _i < COUNT(cases);
    const Case *test      = is_modelled ? &cases[_i] : &unmodelled[_i - COUNT(cases)];
    const HdrtvOptions o  = options_of(test);
    Picture in            = random_colours(test->from, COLOURS);
    HdrtvPlan *plan       = plan_of(in.format, format_of(test->to, HDRTV_444, 8), o);
    static double errors[GREYS + COLOURS];
    double greys = 0, seen = 0;
    HdrtvFormat ictcp = format_of(HDRTV_PQ, HDRTV_444, 10);

    ictcp.matrix        = HDRTV_MATRIX_ICTCP;
    HdrtvPlan *to_ictcp = plan_of(rgb_of(test->to, 32), ictcp, default_options());

    for (int i = 0; i < GREYS + COLOURS; i++) {
        const int x = i - GREYS;
        const Triple codes =
            x < 0 ? TRIPLE(64 + i, 512, 512)
                  : TRIPLE(picture_get(&in, 0, x, 0), picture_get(&in, 1, x, 0), picture_get(&in, 2, x, 0));
        Triple fast = unrounded(plan, codes), exact = TRIPLE(codes.v[0] - 64, codes.v[1] - 512, codes.v[2] - 512);

        if (!is_modelled)
            hdrtv__recipe_apply(&plan->conversion.recipe, exact.v);
        else
            exact = model_encode(test->to, model_convert(test->from, test->to, &o, model_decode(test->from, codes)));
        errors[i] = 0;
        for (int c = 0; c < 3; c++) {
            exact.v[c] = fmin(fmax(!is_modelled ? 4 * exact.v[c] + (c ? 512 : 64) : exact.v[c], 4), 1016);
            fast.v[c]  = fmin(fmax(4 * fast.v[c], 4), 1016);
            errors[i]  = fmax(errors[i], fabs(fast.v[c] - exact.v[c]) / 4);
        }
        greys = x < 0 ? fmax(greys, errors[i]) : greys;
        seen  = fmax(seen, delta_e(to_ictcp, fast, exact));
    }
    qsort(errors + GREYS, COLOURS, sizeof(*errors), by_value);
    printf("case %d in 8 bits: greys %.3f code, 99%% of colours %.3f, Delta E ITP %.2f\n", _i, greys,
           errors[GREYS + COLOURS * 99 / 100], seen);
    fflush(stdout);
    ck_assert_double_le(greys, 0.35);
    ck_assert_double_le(errors[GREYS + COLOURS * 99 / 100], 0.6);
    ck_assert_double_le(seen, 1.5);
    hdrtv_plan_free(plan);
    hdrtv_plan_free(to_ictcp);
    picture_free(&in);
}
END_TEST

SUITE(accuracy, {reference_engine_is_the_formulas, COUNT(cases)}, {fast_engine_is_within_bounds, COUNT(cases)},
      {deeper_output_gets_finer_tables, 8}, {eight_bits_are_within_their_budget, COUNT(cases) + COUNT(unmodelled)})
