/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Deliveries, labels and text, as an embedder gets them; and the stack that any call may use. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier) */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "helpers.h"
#include "support/scenario.h"

static HdrtvDelivery delivery_of(int to)
{
    HdrtvDelivery d;

    ck_assert_int_eq(hdrtv_delivery_init(&d, to, NULL), HDRTV_OK);
    return d;
}

START_TEST(deliveries_are_what_the_manual_says)
{
    const HdrtvDelivery web = delivery_of(HDRTV_WEB), still = delivery_of(HDRTV_STILL), tv = delivery_of(HDRTV_HDR10);
    HdrtvDelivery other;
    HdrtvError error;

    ck_assert(web.target.transfer == HDRTV_SDR && web.target.depth == 8 && web.target.subsampling == HDRTV_420);
    ck_assert(web.options.tonemap == HDRTV_TONEMAP_ADAPTIVE && web.options.gamut == HDRTV_GAMUT_SOFT);
    ck_assert(still.is_picture && still.target.layout == HDRTV_PACKED_3 && still.target.range == HDRTV_RANGE_FULL);
    ck_assert(tv.target.transfer == HDRTV_PQ && tv.target.siting == HDRTV_SITING_TOP_LEFT && tv.label.is_required);
    ck_assert_int_eq(delivery_of(HDRTV_SDR).options.tonemap, HDRTV_TONEMAP_AUTO);
    hdrtv_plan_free(plan_of(tv.target, still.target, still.options));
    assert_refused(hdrtv_delivery_init(&other, HDRTV_LINEAR, &error), &error, "to=8");
}
END_TEST

static HdrtvLabelUpdate update_for(int from, HdrtvDelivery d, HdrtvLabel source)
{
    HdrtvLabelUpdate update;

    d.options.peak  = hdrtv_label_peak(&source, NULL);
    HdrtvPlan *plan = plan_of(format_of(from, HDRTV_420, 10), d.target, d.options);
    ck_assert_int_eq(hdrtv_label_update(&update, hdrtv_plan_choices(plan), &source, &d.label, NULL), HDRTV_OK);
    hdrtv_plan_free(plan);
    return update;
}

START_TEST(pq_declares_what_is_true)
{
    const HdrtvLabel master = {.has_luminance = 1, .peak = 4000, .has_light_level = 1, .max_cll = 2500};
    HdrtvDelivery pq        = delivery_of(HDRTV_PQ);
    HdrtvLabelUpdate u      = update_for(HDRTV_HLG, pq, (HdrtvLabel){0});
    const char *origin;

    ck_assert(u.change == HDRTV_NEW_LIGHT && u.added.peak == 1000 && u.added.xy[0][0] == 0.708);
    u = update_for(HDRTV_SDR, pq, (HdrtvLabel){0});
    ck_assert(u.added.peak == 1000 && u.added.content_peak == HDRTV_REFERENCE_WHITE);
    u = update_for(HDRTV_PQ, pq, master);
    ck_assert(!u.drops_display && !u.drops_light_level && !u.added.has_luminance);
    pq.options.target_peak = 600;
    u                      = update_for(HDRTV_PQ, pq, master);
    ck_assert(u.drops_light_level && u.added.peak == 600);
    ck_assert(hdrtv_label_peak(&master, &origin) == 2500 && !strcmp(origin, "MaxCLL"));
}
END_TEST

static void append(void *text, const char *more)
{
    strncat(text, more, 1023 - strlen(text));
}

/* Black and white stay put from SDR to SDR, and red changes fastest. */
START_TEST(a_cube_is_written_to_a_callback)
{
    const HdrtvDelivery sdr = delivery_of(HDRTV_SDR), web = delivery_of(HDRTV_WEB);
    const HdrtvCube cube = {"Same", 2, HDRTV_RANGE_FULL, {0}};
    char text[1024]      = "";
    HdrtvError error;

    ck_assert_int_eq(hdrtv_cube_write(&cube, &sdr.target, &sdr.target, NULL, (HdrtvWriter){append, text}, NULL),
                     HDRTV_OK);
    ck_assert_ptr_nonnull(strstr(text, "LUT_3D_SIZE 2\n0.000000 0.000000 0.000000\n1.000000 0.000000 0.000000\n"));
    assert_refused(hdrtv_cube_write(&cube, &sdr.target, &web.target, &web.options, (HdrtvWriter){append, text}, &error),
                   &error, "fixed function");
}
END_TEST

START_TEST(a_plots_title_is_valid_xml)
{
    static const HdrtvSummary nothing;
    char text[1024] = "";

    hdrtv_summary_write_svg(&nothing, "caf\xc3\xa9 \xe9 \x01 \xc0\xaf \xed\xa0\x80 <", 203,
                            (HdrtvWriter){append, text});
    ck_assert_ptr_nonnull(strstr(text, ">caf\xc3\xa9 ? ? ?? ?"
                                       "?? &lt;<"));
}
END_TEST

static void *call_everything(void *unused)
{
    static const HdrtvFormat bars_format = {HDRTV_HLG, HDRTV_PRIMARIES_BT2020, HDRTV_MATRIX_BT2020, HDRTV_RANGE_NARROW,
                                            HDRTV_420, HDRTV_SITING_LEFT,      .depth = 10};
    static HdrtvVerdict verdict;
    static HdrtvDifference difference;
    static Scenario s;
    const HdrtvFormat sdr = format_of(HDRTV_SDR, HDRTV_420, 8);
    Picture bars = picture_new(bars_format, 1920, 1080), drawn = picture_new(sdr, 1920, 1080);
    Dice dice = {.state = 3};
    HdrtvMeasurement m;
    HdrtvChecker *checker;
    HdrtvComparer *comparer;
    HdrtvMeter *meter;
    HdrtvScope *scope;
    HdrtvPlan *plan;

    hdrtv_bars_draw(NULL, &bars_format, &bars.image, NULL);
    for (int mode = 0; mode < 2; mode++) {
        hdrtv_checker_create(&checker, mode ? &sdr : &bars_format, HDRTV_HLG, NULL, NULL);
        ck_assert_int_eq(hdrtv_checker_run(checker, mode ? &drawn.image : &bars.image, &verdict, NULL), HDRTV_OK);
        hdrtv_checker_free(checker);
        hdrtv_scope_create(&scope, mode, &bars_format, &sdr, 1920, 1080, NULL, NULL);
        ck_assert_int_eq(hdrtv_scope_run(scope, &bars.image, &drawn.image, 0, 1, NULL), HDRTV_OK);
        hdrtv_scope_finish(scope, &drawn.image, NULL);
        hdrtv_scope_free(scope);
    }
    hdrtv_meter_create(&meter, &bars_format, NULL, NULL);
    ck_assert_int_eq(hdrtv_meter_run(meter, &bars.image, 0, 1, &m, NULL), HDRTV_OK);
    hdrtv_meter_free(meter);
    hdrtv_comparer_create(&comparer, &bars_format, NULL, &sdr, NULL, NULL);
    ck_assert_int_eq(hdrtv_comparer_run(comparer, &bars.image, &drawn.image, 0, 1, &difference, NULL), HDRTV_OK);
    hdrtv_comparer_free(comparer);
    picture_free(&bars);
    picture_free(&drawn);
    for (int i = 0; i < 200; i++) {
        s = scenario_random(&dice);
        scenario_plan(&s, &plan, NULL);
        hdrtv_plan_free(plan);
        scenario_stream_hash(&s, 0, 1);
    }
    return unused;
}

/* Sanitizers, and builds that are not optimised, take far more. */
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__ || !defined __OPTIMIZE__
#define MOST_STACK (1 << 20)
#else
#define MOST_STACK ((size_t)64 * 1024 + 3 * sizeof(Scenario)) /* with the test's own */
#endif

START_TEST(no_call_takes_64_kib_of_stack)
{
    static _Alignas(4096) uint8_t stack[2 << 20];
    pthread_attr_t attributes;
    pthread_t thread;
    size_t untouched = 0;

    memset(stack, 0xa5, sizeof(stack));
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack, sizeof(stack));
    ck_assert_int_eq(pthread_create(&thread, &attributes, call_everything, NULL), 0);
    pthread_join(thread, NULL);
    while (stack[untouched] == 0xa5)
        untouched++;
    printf("stack: %zu bytes\n", sizeof(stack) - untouched);
    ck_assert_uint_lt(sizeof(stack) - untouched, MOST_STACK);
}
END_TEST

START_TEST(bitexact_passes_over_sse41)
{
    const HdrtvFormat pq = format_of(HDRTV_PQ, HDRTV_420, 10);
    HdrtvOptions o       = default_options();

    o.isa           = HDRTV_ISA_SSE41;
    o.bitexact      = 1;
    HdrtvPlan *plan = plan_of(pq, pq, o);
    ck_assert_int_ne(hdrtv_plan_choices(plan)->isa, HDRTV_ISA_SSE41);
    hdrtv_plan_free(plan);
}
END_TEST

SUITE(policy, {deliveries_are_what_the_manual_says, 1}, {pq_declares_what_is_true, 1},
      {a_cube_is_written_to_a_callback, 1}, {a_plots_title_is_valid_xml, 1}, {no_call_takes_64_kib_of_stack, 1},
      {bitexact_passes_over_sse41, 1})
