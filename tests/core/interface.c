/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdrtv.h promises of its arguments and queries. */
#include "helpers.h"

START_TEST(bad_arguments_are_named)
{
    const HdrtvFormat good = format_of(HDRTV_PQ, HDRTV_420, 10);
    HdrtvFormat bad        = good;
    HdrtvOptions o         = default_options();
    Picture p              = picture_new(good, 8, 4);
    HdrtvImage image       = p.image;
    HdrtvError error;
    HdrtvPlan *plan;

    bad.depth = 7;
    assert_refused(hdrtv_plan_create(&plan, &bad, &good, NULL, &error), &error, "depth");
    bad = (HdrtvFormat){0};
    assert_refused(hdrtv_plan_create(&plan, &good, &bad, NULL, &error), &error, "output transfer");
    o.white = NAN;
    assert_refused(hdrtv_plan_create(&plan, &good, &good, &o, &error), &error, "white");

    plan = plan_of(good, good, default_options());
    assert_refused(hdrtv_plan_run(plan, &p.image, &image, 2, 2, &error), &error, "slice");
    image.width = 6;
    assert_refused(hdrtv_plan_run(plan, &p.image, &image, 0, 1, &error), &error, "size");
    image.stride[0] = 10;
    assert_refused(hdrtv_plan_run(plan, &p.image, &image, 0, 1, &error), &error, "stride");
    image.data[0] = NULL;
    assert_refused(hdrtv_plan_run(plan, &p.image, &image, 0, 1, &error), &error, "NULL");
    hdrtv_plan_free(plan);
    picture_free(&p);
}
END_TEST

START_TEST(null_is_refused)
{
    const HdrtvFormat f = format_of(HDRTV_PQ, HDRTV_420, 10);
    Picture p           = picture_new(f, 8, 4);
    HdrtvPlan *plan     = plan_of(f, f, default_options()), *other;
    HdrtvMeasurement m;
    HdrtvMeter *meter;
    HdrtvError error;

    assert_refused(hdrtv_plan_run(NULL, &p.image, &p.image, 0, 1, &error), &error, "plan is NULL");
    assert_refused(hdrtv_plan_run(plan, &p.image, NULL, 0, 1, &error), &error, "image is NULL");
    assert_refused(hdrtv_plan_create(NULL, &f, &f, NULL, &error), &error, "NULL");
    assert_refused(hdrtv_plan_create(&other, &f, NULL, NULL, &error), &error, "output format is NULL");
    assert_refused(hdrtv_tf_plan_create(&other, &f, &f, NULL, NULL, &error), &error, "HdrtvTf is NULL");
    assert_refused(hdrtv_meter_create(&meter, NULL, NULL, &error), &error, "format is NULL");
    assert_refused(hdrtv_meter_run(NULL, &p.image, 0, 1, &m, &error), &error, "meter is NULL");
    assert_refused(hdrtv_bars_draw(NULL, &f, NULL, &error), &error, "image is NULL");
    ck_assert_ptr_null(hdrtv_plan_choices(NULL));
    hdrtv_plan_free(plan);
    picture_free(&p);
}
END_TEST

START_TEST(rubbish_in_reserved_is_refused)
{
    const HdrtvFormat good = format_of(HDRTV_PQ, HDRTV_420, 10);
    HdrtvFormat bad        = good;
    HdrtvOptions o         = default_options();
    HdrtvError error;
    HdrtvPlan *plan;
    HdrtvTf tf;

    hdrtv_tf_init(&tf);
    bad.reserved[COUNT(bad.reserved) - 1] = o.reserved[COUNT(o.reserved) - 1] = tf.reserved[0] = 1;
    assert_refused(hdrtv_plan_create(&plan, &good, &bad, NULL, &error), &error, "HdrtvFormat.reserved");
    assert_refused(hdrtv_plan_create(&plan, &good, &good, &o, &error), &error, "HdrtvOptions.reserved");
    assert_refused(hdrtv_tf_check(&tf, 2, &error), &error, "HdrtvTf.reserved");
    assert_refused(hdrtv_bars_check(&(HdrtvBars){.reserved = {1}}, &good, 1920, 1080, &error), &error,
                   "HdrtvBars.reserved");
}
END_TEST

START_TEST(images_may_share_a_buffer_but_no_byte)
{
    const HdrtvFormat hlg = format_of(HDRTV_HLG, HDRTV_444, 10);
    HdrtvPlan *plan       = plan_of(hlg, format_of(HDRTV_PQ, HDRTV_444, 10), default_options());
    Picture p             = picture_new_padded(hlg, 16, 4, _i ? -1 : 0);
    HdrtvImage left = p.image, right = p.image;
    HdrtvError error;

    picture_fill(&p, 721, 512, 512);
    assert_refused(hdrtv_plan_run(plan, &p.image, &p.image, 0, 1, &error), &error, "overlap");
    for (int c = 0; c < 3; c++)
        right.data[c] = (uint16_t *)right.data[c] + 7;
    left.width = right.width = 8;
    assert_refused(hdrtv_plan_run(plan, &left, &right, 0, 1, &error), &error, "overlap");
    left.width = right.width = 7;
    ck_assert_int_eq(hdrtv_plan_run(plan, &left, &right, 0, 1, NULL), HDRTV_OK);
    assert_near(picture_get(&p, 0, 7, 3), 573, 0);
    hdrtv_plan_free(plan);
    picture_free(&p);
}
END_TEST

START_TEST(a_plan_says_what_it_chose)
{
    const HdrtvFormat pq = format_of(HDRTV_PQ, HDRTV_420, 10), sdr = format_of(HDRTV_SDR, HDRTV_420, 8);
    HdrtvPlan *plan       = plan_of(pq, _i ? sdr : pq, default_options());
    const HdrtvChoices *c = hdrtv_plan_choices(plan);

    ck_assert_int_eq(c->is_identity, !_i);
    ck_assert_str_eq(hdrtv_tonemap_name(c->tonemap), _i ? "bt2390" : "none");
    ck_assert_int_eq(c->isa, hdrtv_isa_info(0)->isa);
    assert_near(c->source_peak, 1000, 0);
    assert_near(c->result_peak, _i ? HDRTV_REFERENCE_WHITE : 1000, 0);
    ck_assert_int_eq(hdrtv_version(), HDRTV_VERSION);
    hdrtv_plan_free(plan);
}
END_TEST

/* Reference white, 75% of HLG and 58.07% of PQ, under an alpha of 0.4; each side straight or premultiplied. */
START_TEST(premultiplied_colour_is_converted_straight)
{
    HdrtvFormat hlg = format_of(HDRTV_HLG, HDRTV_420, 10), pq = format_of(HDRTV_PQ, HDRTV_444, 10);
    HdrtvOptions o = default_options();

    hlg.has_alpha = pq.has_alpha = 1;
    hlg.premultiplied            = _i & 1;
    pq.premultiplied             = _i >> 1 & 1;
    o.engine                     = _i >> 2;

    Picture in = picture_new(hlg, 1, 1);
    picture_fill(&in, 64 + 876 * 0.75 * (hlg.premultiplied ? 0.4 : 1), 512, 512);
    picture_set(&in, 3, 0, 0, 0.4 * 1023);

    Picture out = converted(&in, pq, o);
    assert_near(picture_get(&out, 0, 0, 0), 64 + 876 * 0.5807 * (pq.premultiplied ? 0.4 : 1), 1);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

/* Beyond 1 it is opaque, and 75% of HLG is 58% of PQ (BT.2408). Below 0 it is clear. */
START_TEST(float_alpha_counts_from_0_to_1)
{
    HdrtvFormat hlg = format_of(HDRTV_HLG, HDRTV_444, 32);

    hlg.matrix   = HDRTV_MATRIX_RGB;
    hlg.range    = HDRTV_RANGE_FULL;
    hlg.is_float = hlg.has_alpha = hlg.premultiplied = 1;

    Picture in = picture_new(hlg, 1, 1);
    picture_fill(&in, 0.75, 0.75, 0.75);
    picture_set(&in, 3, 0, 0, _i ? 4 : -1);

    Picture out = converted(&in, format_of(HDRTV_PQ, HDRTV_444, 10), default_options());
    assert_near(picture_get(&out, 0, 0, 0), 64 + 876 * 0.5807 * _i, 1);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

SUITE(interface, {bad_arguments_are_named, 1}, {null_is_refused, 1}, {rubbish_in_reserved_is_refused, 1},
      {images_may_share_a_buffer_but_no_byte, 2}, {a_plan_says_what_it_chose, 2},
      {premultiplied_colour_is_converted_straight, 8}, {float_alpha_counts_from_0_to_1, 2})
