/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The fast engine between PQ and HLG, against the model, beyond the nominal range and on other HLG displays. */
#include "model.h"

typedef struct Range {
    double low, high; /* of each of R', G' and B' */
} Range;

/* Super-whites; the first few codes; sub-blacks alone; and sub-blacks among dark colours, and among all. */
static const Range ranges[]     = {{0.9, 1.09}, {0, 1.09}, {0, 0.006}, {-0.07, 0}, {-0.07, 0.1}, {-0.07, 1.09}};
static const double hlg_peaks[] = {1000, 400, 2000};

static HdrtvOptions unmapped(double hlg_peak)
{
    HdrtvOptions o = default_options();

    o.tonemap  = HDRTV_TONEMAP_NONE;
    o.hlg_peak = hlg_peak;
    return o;
}

/* The OOTF's gain is infinitely steep at zero luminance, which a sub-black component can all but cancel to. */
static int nearly_cancels(int transfer, Triple signal)
{
    static const double weights[] = {0.2627, 0.6780, 0.0593};
    double sum = 0, size = 0;

    for (int c = 0; c < 3; c++) {
        const double light = transfer == HDRTV_PQ ? model_pq_light(signal.v[c]) : model_hlg_light(signal.v[c]);

        sum += weights[c] * light;
        size += weights[c] * fabs(light);
    }
    return fabs(sum) < size / 10;
}

static Picture colours_in(Range range, int transfer, int count)
{
    Picture p = picture_new(format_of(transfer, HDRTV_444, 10), count, 1);
    Dice dice = {.state = transfer};

    for (int x = 0; x < count; x++) {
        Triple t;

        for (int c = 0; c < 3; c++)
            t.v[c] = dice_between(&dice, range.low, range.high);
        t = model_encode(transfer, x % 8 ? t : grey(t.v[0]));
        for (int c = 0; c < 3; c++)
            picture_set(&p, c, x, 0, fmin(fmax(round(t.v[c]), 4), 1019));
    }
    return p;
}

START_TEST(sub_blacks_and_super_whites_are_as_accurate)
{
    enum { COLOURS = 30000 };
    const int from = _i % 2 ? HDRTV_PQ : HDRTV_HLG, to = _i % 2 ? HDRTV_HLG : HDRTV_PQ;
    const HdrtvOptions o = unmapped(hlg_peaks[_i / 2 % 3]);
    Picture in = colours_in(ranges[_i / 6], from, COLOURS), out = converted(&in, format_of(to, HDRTV_444, 10), o);
    HdrtvPlan *plan = plan_of(in.format, out.format, o);
    double largest  = 0;
    int compared    = 0;

    for (int x = 0; x < COLOURS; x++) {
        const Triple codes  = TRIPLE(picture_get(&in, 0, x, 0), picture_get(&in, 1, x, 0), picture_get(&in, 2, x, 0));
        const Triple signal = model_decode(from, codes);
        /* The model has only the usual display, so the others' formulas are the reference engine's. */
        const Triple exact =
            o.hlg_peak == 1000 ? model_encode(to, model_convert(from, to, &o, signal)) : by_recipe(plan, codes);

        if (nearly_cancels(from, signal))
            continue;
        compared++;
        for (int c = 0; c < 3; c++)
            largest = fmax(largest, fabs(picture_get(&out, c, x, 0) - fmin(fmax(exact.v[c], 4), 1019)));
    }
    printf("range %d from %s at %g: largest error %.3f code\n", _i / 6, hdrtv_transfer_name(from), o.hlg_peak, largest);
    fflush(stdout);
    ck_assert_int_gt(compared, COLOURS * 9 / 10);
    ck_assert_double_le(largest, 0.75);
    hdrtv_plan_free(plan);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

/* The kernel skips signs and limits where a run of pixels needs none. */
START_TEST(a_pixel_does_not_depend_on_its_neighbours)
{
    enum { COLOURS = 4096 };
    const int from = _i % 2 ? HDRTV_PQ : HDRTV_HLG, to = _i % 2 ? HDRTV_HLG : HDRTV_PQ;
    const HdrtvOptions o = unmapped((const double[]){1000, 100, 10000}[_i / 2]);
    Picture in           = colours_in((Range){0.01, 1.09}, from, COLOURS),
            alone        = converted(&in, format_of(to, HDRTV_444, 10), o);

    for (int x = 0; x < COLOURS; x += 16)
        picture_set(&in, 0, x, 0, 4);

    Picture among = converted(&in, alone.format, o);
    for (int x = 0; x < COLOURS; x++)
        for (int c = 0; c < 3 && x % 16; c++)
            ck_assert_double_eq(picture_get(&among, c, x, 0), picture_get(&alone, c, x, 0));
    ck_assert_double_gt(largest_difference(&alone, &among), 100);
    picture_free(&in);
    picture_free(&alone);
    picture_free(&among);
}
END_TEST

/* Codes that no camera makes give signals beyond the curves' limits. */
START_TEST(the_limits_are_the_reference_engines)
{
    const int from = _i % 2 ? HDRTV_PQ : HDRTV_HLG, to = _i % 2 ? HDRTV_HLG : HDRTV_PQ;
    const HdrtvFormat source = format_of(from, HDRTV_444, 10), target = format_of(to, HDRTV_444, 10);
    const HdrtvOptions o = unmapped((const double[]){1000, 100, 10000}[_i / 2]);

    for (int i = 0; i < 8; i++) {
        const Triple codes = TRIPLE(i & 1 ? 1019 : 700, i & 2 ? 1019 : 512, i & 4 ? 1019 : 512);
        Triple exact       = exact_pixel(plan_of(source, target, o), codes);

        for (int c = 0; c < 3; c++)
            exact.v[c] = fmin(fmax(exact.v[c], 4), 1019);
        assert_triple(run_pixel(plan_of(source, target, o), codes), exact, 1);
    }
}
END_TEST

START_TEST(greys_stay_grey_and_never_fall)
{
    const int from = _i ? HDRTV_PQ : HDRTV_HLG, to = _i ? HDRTV_HLG : HDRTV_PQ;
    Picture in = picture_new(format_of(from, HDRTV_444, 16), 65536, 1);

    picture_fill(&in, 0, 32768, 32768);
    for (int x = 0; x < 65536; x++)
        picture_set(&in, 0, x, 0, x & -16);

    Picture out = converted(&in, format_of(to, HDRTV_444, 10), unmapped(1000));
    for (int x = 16; x < 65536; x += 16) {
        ck_assert_double_ge(picture_get(&out, 0, x, 0), picture_get(&out, 0, x - 16, 0));
        ck_assert(picture_get(&out, 1, x, 0) == 512 && picture_get(&out, 2, x, 0) == 512);
    }
    ck_assert_double_eq(picture_get(&out, 0, 4096, 0), 64);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

SUITE(pq_hlg, {sub_blacks_and_super_whites_are_as_accurate, 6 * COUNT(ranges)},
      {a_pixel_does_not_depend_on_its_neighbours, 6}, {the_limits_are_the_reference_engines, 6},
      {greys_stay_grey_and_never_fall, 2})
