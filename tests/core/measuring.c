/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The comparer, the scope and the checker of the bars. */
#include <string.h>

#include "model.h"
#include "support/scenario.h"

static HdrtvDifference difference_of(const Picture *a, const Picture *b, int slices, int isa)
{
    HdrtvOptions o        = default_options();
    HdrtvDifference total = {0}, part;
    HdrtvComparer *comparer;

    o.isa = isa;
    ck_assert_int_eq(hdrtv_comparer_create(&comparer, &a->format, &o, &b->format, &o, NULL), HDRTV_OK);
    for (int slice = 0; slice < slices; slice++) {
        ck_assert_int_eq(hdrtv_comparer_run(comparer, &a->image, &b->image, slice, slices, &part, NULL), HDRTV_OK);
        hdrtv_difference_add(&total, &part);
    }
    hdrtv_comparer_free(comparer);
    ck_assert_int_eq(total.pixels, (int64_t)a->image.width * a->image.height);
    return total;
}

/* From colour-science. The pictures are float R'G'B', as no integer holds these. */
START_TEST(delta_e_published_value)
{
    static const Triple ictcp[2] = {{{0.4885468072, -0.04739350675, 0.07475401302}},
                                    {{0.4899203231, -0.04567508203, 0.07361341775}}};
    HdrtvFormat coded            = format_of(HDRTV_PQ, HDRTV_444, 10);
    Picture p[2];

    coded.matrix = HDRTV_MATRIX_ICTCP;
    for (int i = 0; i < 2; i++) {
        const double *v  = ictcp[i].v;
        const Triple rgb = exact_pixel(plan_of(coded, rgb_of(HDRTV_PQ, 32), default_options()),
                                       TRIPLE(64 + 876 * v[0], 512 + 896 * v[1], 512 + 896 * v[2]));

        p[i] = picture_new(rgb_of(HDRTV_PQ, 32), 5, 3);
        picture_fill(&p[i], rgb.v[0], rgb.v[1], rgb.v[2]);
    }

    const HdrtvDifference d = difference_of(&p[0], &p[1], 1, HDRTV_ISA_AUTO);
    assert_near(hdrtv_difference_mean(&d), 1.426572247, 0.002);
    assert_near(d.max, 1.426572247, 0.002);
    ck_assert_int_eq(d.above_1, d.pixels);
    picture_free(&p[0]);
    picture_free(&p[1]);
}
END_TEST

/* Between PQ greys it is 720 times the difference of their signals. */
START_TEST(differences_of_greys_add_up)
{
    Picture a         = picture_new(format_of(HDRTV_PQ, HDRTV_420, 10), 1001, 7),
            b         = picture_new(rgb_of(HDRTV_PQ, 10), 1001, 7);
    const double step = 720.0 / 876;
    double sum        = 0;

    a.image.interlaced = _i;
    picture_fill(&a, 400, 512, 512);
    for (int i = 0; i < 3 * 7007; i++) {
        picture_set(&b, i % 3, i / 3 % 1001, i / 3 / 1001, 400 + (i / 3 % 1001 >> 2));
        sum += (i / 3 % 1001 >> 2) * step / 3;
    }

    const HdrtvDifference d = difference_of(&a, &b, 1, HDRTV_ISA_AUTO), other = difference_of(&a, &b, 3, HDRTV_ISA_C);
    assert_near(hdrtv_difference_mean(&d), sum / 7007, 0.01);
    assert_near(d.max, 250 * step, 0.01);
    assert_near(hdrtv_difference_percentile(&d, 0.5), 125 * step * 1.008, 125 * step * 0.0081);
    ck_assert_int_eq(d.above_1, (int64_t)(1001 - 8) * 7);
    ck_assert_mem_eq(&d, &other, sizeof(d));
    picture_free(&a);
    picture_free(&b);
}
END_TEST

static Picture scoped(const Picture *in, int mode, int width, int height, int slices)
{
    HdrtvFormat target = rgb_of(HDRTV_SDR, 8);
    HdrtvScope *scope;

    target.range = HDRTV_RANGE_FULL;
    Picture out  = picture_new(target, width, height);
    ck_assert_int_eq(hdrtv_scope_create(&scope, mode, &in->format, &target, width, height, NULL, NULL), HDRTV_OK);
    for (int slice = 0; slice < slices; slice++)
        ck_assert_int_eq(hdrtv_scope_run(scope, &in->image, &out.image, slice, slices, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_scope_finish(scope, &out.image, NULL), HDRTV_OK);
    hdrtv_scope_free(scope);
    return out;
}

/* Each code has the colour that the legend shows for its light: 75% HLG is reference white, and 100% is 1000. */
START_TEST(false_colour_agrees_with_its_legend)
{
    static const int bands[][2] = {{64, 0}, {397, 4}, {721, 6}, {724, 7}, {940, 8}, {945, 9}};
    Picture in                  = picture_new(format_of(HDRTV_HLG, HDRTV_420, 10), 480, 101);

    picture_fill(&in, bands[_i][0], 512, 512);
    Picture out = scoped(&in, HDRTV_SCOPE_FALSE_COLOUR, 480, 101, 2);
    for (int band = 0; band < 12; band++) {
        int same = 1;

        for (int c = 0; c < 3; c++)
            same &= picture_get(&out, c, 0, 0) == picture_get(&out, c, 40 * band + 38, 85);
        ck_assert_int_eq(same, band == bands[_i][1]);
    }
    picture_free(&in);
    picture_free(&out);
}
END_TEST

/* At this size the plot is from row 21 to row 352, and is even in PQ. */
START_TEST(the_waveform_puts_light_at_its_height)
{
    static const int widths[] = {2, 333, 2500};
    Picture in                = picture_new(format_of(HDRTV_PQ, HDRTV_420, 10), widths[_i], 9);

    picture_fill(&in, 300, 512, 512);
    for (int i = 0; i < 9 * (widths[_i] / 2); i++)
        picture_set(&in, 0, i / 9, i % 9, 800);
    Picture out   = scoped(&in, HDRTV_SCOPE_WAVEFORM, 640, 360, 1),
            other = scoped(&in, HDRTV_SCOPE_WAVEFORM, 640, 360, 7);
    for (int y = 21; y < 353; y++) {
        ck_assert_int_eq(picture_get(&out, 1, 100, y) == 255, y == lrint(352 - 331 * signal_of(800)));
        ck_assert_int_eq(picture_get(&out, 1, 600, y) == 255, y == lrint(352 - 331 * signal_of(300)));
    }
    ck_assert_double_eq(largest_difference(&out, &other), 0);
    picture_free(&in);
    picture_free(&out);
    picture_free(&other);
}
END_TEST

static HdrtvVerdict verdict_of(const Picture *p, HdrtvFormat tags)
{
    HdrtvChecker *checker;
    HdrtvVerdict verdict;

    ck_assert_int_eq(hdrtv_checker_create(&checker, &tags, 0, NULL, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_checker_run(checker, &p->image, &verdict, NULL), HDRTV_OK);
    hdrtv_checker_free(checker);
    return verdict;
}

START_TEST(the_checker_names_a_wrong_tag)
{
    Picture p        = picture_new(format_of(HDRTV_HLG, HDRTV_422, 10), 1920, 1080);
    HdrtvFormat tags = p.format;

    ck_assert_uint_eq(verdict_of(&p, tags).faults, 1U << HDRTV_FAULT_NOT_BARS);
    ck_assert_int_eq(hdrtv_bars_draw(NULL, &p.format, &p.image, NULL), HDRTV_OK);
    ck_assert_uint_eq(verdict_of(&p, tags).faults, 0);
    tags.transfer              = HDRTV_PQ;
    const HdrtvVerdict verdict = verdict_of(&p, tags);
    ck_assert_uint_eq(verdict.faults, 1U << HDRTV_FAULT_TRANSFER);
    ck_assert_ptr_nonnull(strstr(verdict.sentence[HDRTV_FAULT_TRANSFER], "721 512 512, and should have 573 512 512"));
    picture_free(&p);
}
END_TEST

/* Any format and any samples. */
START_TEST(measuring_is_finite)
{
    Dice dice  = {.state = 2124 + _i};
    Scenario s = scenario_basic(&dice);
    HdrtvComparer *comparer;

    if (hdrtv_comparer_create(&comparer, &s.source, NULL, &s.source, NULL, NULL) < 0)
        return;
    hdrtv_comparer_free(comparer);
    if (_i % 10 == 0) {
        s.width  = 641;
        s.height = 361;
    }

    Picture a = scenario_source(&s, 0);
    s.sample_seed++;
    Picture b = scenario_source(&s, -3), waveform = scoped(&a, HDRTV_SCOPE_WAVEFORM, 320, 180, 3);
    Picture bands           = scoped(&b, HDRTV_SCOPE_FALSE_COLOUR, s.width, s.height, 3);
    const HdrtvDifference d = difference_of(&a, &b, 2, HDRTV_ISA_AUTO);

    ck_assert(d.max < 2000 && hdrtv_difference_mean(&d) <= d.max + 1e-3);
    ck_assert_double_eq(difference_of(&a, &a, 1, HDRTV_ISA_AUTO).max, 0);
    if (s.width == 641)
        ck_assert_uint_eq(verdict_of(&a, a.format).faults, 1U << HDRTV_FAULT_NOT_BARS);
    picture_free(&a);
    picture_free(&b);
    picture_free(&waveform);
    picture_free(&bands);
}
END_TEST

SUITE(measuring, {delta_e_published_value, 1}, {differences_of_greys_add_up, 2},
      {false_colour_agrees_with_its_legend, 6}, {the_waveform_puts_light_at_its_height, 3},
      {the_checker_names_a_wrong_tag, 1}, {measuring_is_finite, 60})
