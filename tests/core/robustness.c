/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Seeded properties, failed allocations and threads. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "helpers.h"
#include "support/scenario.h"

/* The linker sends the core's allocations here. NOLINTBEGIN(bugprone-reserved-identifier) */
static _Thread_local int allocations_left = -1;

void *__real_calloc(size_t count, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return allocations_left >= 0 && allocations_left-- == 0 ? NULL : __real_calloc(count, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static uint64_t hash_of(const Scenario *s, const HdrtvPlan *plan, int padding, int slices)
{
    Picture out         = scenario_run(s, plan, padding, slices);
    const uint64_t hash = picture_is_sound(&out) ? picture_hash(&out, HASH_START) : 0;

    picture_free(&out);
    return hash;
}

START_TEST(output_is_sound_whatever_the_strides_and_slices)
{
    Dice dice = {.state = _i};
    int ran   = 0;

    for (int i = 0; i < 150; i++) {
        const Scenario s = scenario_random(&dice);
        HdrtvError error = {""};
        HdrtvPlan *plan;

        if (scenario_plan(&s, &plan, &error) < 0) {
            ck_assert(!plan && strchr(error.message, ':'));
            continue;
        }
        const uint64_t hash = hash_of(&s, plan, 0, 1);
        ck_assert_msg(hash != 0, "scenario %d is not sound", i);
        ck_assert_msg(hash == hash_of(&s, plan, 3, 2) && hash == hash_of(&s, plan, -1, 7), "scenario %d differs", i);
        ck_assert_msg(s.is_tf || scenario_stream_hash(&s, 1, 2), "scenario %d is not sound in a stream", i);
        hdrtv_plan_free(plan);
        ran++;
    }
    ck_assert_int_gt(ran, 80);
}
END_TEST

START_TEST(padding_is_not_written)
{
    Dice dice = {.state = 77};

    for (int i = 0; i < 200; i++) {
        Scenario s = scenario_random(&dice);
        HdrtvPlan *plan;

        s.height = 3;
        if (scenario_plan(&s, &plan, NULL) < 0)
            continue;
        Picture out = scenario_run(&s, plan, -40, 1);
        for (int plane = 0; plane < 4 && out.memory[plane]; plane++) {
            static const char zeros[40 * sizeof(float)];
            const ptrdiff_t gap = (ptrdiff_t)40 * ((s.target.depth + 7) / 8);
            ck_assert_mem_eq((char *)out.image.data[plane] + out.image.stride[plane] - gap, zeros, gap);
        }
        picture_free(&out);
        hdrtv_plan_free(plan);
    }
}
END_TEST

START_TEST(failed_allocations_are_reported)
{
    const HdrtvFormat hlg = format_of(HDRTV_HLG, HDRTV_420, 10), sdr = format_of(HDRTV_SDR, HDRTV_420, 16);
    const HdrtvOptions o = default_options();
    int status = HDRTV_NO_MEMORY, allowed = 0;

    for (; status != HDRTV_OK; allowed++) {
        HdrtvError error  = {""};
        HdrtvPlan *plan   = NULL;
        HdrtvMeter *meter = NULL;

        allocations_left = allowed;
        status = _i ? hdrtv_meter_create(&meter, &hlg, &o, &error) : hdrtv_plan_create(&plan, &hlg, &sdr, &o, &error);
        const int failed = allocations_left < 0;
        allocations_left = -1;
        ck_assert_int_eq(status, failed ? HDRTV_NO_MEMORY : HDRTV_OK);
        ck_assert(failed ? !plan && !meter && error.message[0] : plan || meter);
        hdrtv_plan_free(plan);
        hdrtv_meter_free(meter);
    }
    ck_assert_int_gt(allowed, 5);
}
END_TEST

/* A finding that is lost for want of memory must not leave a pass. */
START_TEST(an_audit_reports_failed_allocations)
{
    Picture p  = picture_new(format_of(HDRTV_HLG, HDRTV_420, 10), 16, 8);
    int status = HDRTV_NO_MEMORY, allowed = 0;
    HdrtvAuditPicture picture;
    HdrtvAuditSetup setup;

    hdrtv_audit_setup_init(&setup);
    hdrtv_audit_picture_init(&picture);
    picture.format = &p.format;
    picture.image  = &p.image;
    for (; status == HDRTV_NO_MEMORY; allowed++) {
        HdrtvAudit *audit;

        allocations_left = allowed;
        if ((status = hdrtv_audit_create(&audit, &setup, NULL)) == HDRTV_OK &&
            (status = hdrtv_audit_add(audit, &picture, NULL, NULL)) == HDRTV_OK)
            status = hdrtv_audit_finish(audit, NULL);

        const int failed = allocations_left < 0;
        allocations_left = -1;
        ck_assert_int_eq(status, failed ? HDRTV_NO_MEMORY : HDRTV_OK);
        ck_assert(failed || hdrtv_audit_result(audit)->level == HDRTV_FAIL);
        hdrtv_audit_free(audit);
    }
    ck_assert_int_gt(allowed, 5);
    picture_free(&p);
}
END_TEST

START_TEST(running_allocates_nothing)
{
    Picture in     = picture_new(format_of(HDRTV_PQ, HDRTV_420, 10), 64, 4),
            out    = picture_new(format_of(HDRTV_SDR, HDRTV_420, 8), 64, 4);
    HdrtvOptions o = default_options();
    HdrtvStream *stream;

    o.tonemap = _i ? HDRTV_TONEMAP_ADAPTIVE : HDRTV_TONEMAP_AUTO;
    ck_assert_int_eq(hdrtv_stream_create(&stream, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_stream_configure(stream, &in.format, &out.format, &o, NULL), HDRTV_OK);
    for (int frame = 0; frame < 3; frame++) {
        picture_fill(&in, 700 + 50 * frame, 512, 512);
        allocations_left = 0;
        const int status = hdrtv_stream_configure(stream, &in.format, &out.format, &o, NULL) |
                           hdrtv_stream_advance(stream, &in.image, 0, NULL) |
                           hdrtv_plan_run(hdrtv_stream_plan(stream), &in.image, &out.image, 0, 1, NULL);
        const int left   = allocations_left;
        allocations_left = -1;
        ck_assert(status == HDRTV_OK && left == 0);
    }
    hdrtv_stream_free(stream);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

START_TEST(a_stream_survives_failed_allocations)
{
    HdrtvFormat dolby     = format_of(HDRTV_PQ, HDRTV_420, 10);
    const HdrtvFormat sdr = format_of(HDRTV_SDR, HDRTV_420, 8);
    HdrtvOptions o        = default_options();
    int status = HDRTV_NO_MEMORY, allowed = 0;
    HdrtvStream *stream;

    dolby.matrix = HDRTV_MATRIX_DOLBY_VISION;
    o.dolby      = plain_dolby();
    o.tonemap    = HDRTV_TONEMAP_ADAPTIVE;
    ck_assert_int_eq(hdrtv_stream_create(&stream, NULL), HDRTV_OK);
    for (; status == HDRTV_NO_MEMORY; allowed++) {
        ck_assert_ptr_null(hdrtv_stream_plan(stream));
        allocations_left = allowed;
        status           = hdrtv_stream_configure(stream, &dolby, &sdr, &o, NULL);
        allocations_left = -1;
    }
    ck_assert(status == HDRTV_OK && allowed > 10);
    hdrtv_stream_free(stream);
}
END_TEST

enum { THREADS = 4 };

typedef struct Work {
    const Scenario *scenario;
    const HdrtvPlan *shared;
    const Picture *in, *out;
    int slice;
    uint64_t own_hash;
} Work;

/* Runs a slice of the shared plan, and all of one of its own. */
static void *work(void *arg)
{
    Work *w = arg;
    HdrtvPlan *own;

    if (hdrtv_plan_run(w->shared, &w->in->image, &w->out->image, w->slice, THREADS, NULL) == HDRTV_OK &&
        scenario_plan(w->scenario, &own, NULL) == HDRTV_OK) {
        w->own_hash = hash_of(w->scenario, own, 0, 1);
        hdrtv_plan_free(own);
    }
    return NULL;
}

START_TEST(threads_share_a_plan)
{
    Scenario s = {.source     = format_of(HDRTV_HLG, HDRTV_444, 10),
                  .target     = format_of(HDRTV_SDR, HDRTV_420, 8),
                  .options    = default_options(),
                  .width      = 333,
                  .height     = 101,
                  .interlaced = _i};

    s.target.siting = HDRTV_SITING_TOP_LEFT;
    HdrtvPlan *plan = plan_of(s.source, s.target, s.options);
    Picture in = scenario_source(&s, 0), out = picture_new(s.target, s.width, s.height);
    pthread_t threads[THREADS];
    Work works[THREADS];

    for (int i = 0; i < THREADS; i++) {
        works[i] = (Work){&s, plan, &in, &out, i, 0};
        ck_assert_int_eq(pthread_create(&threads[i], NULL, work, &works[i]), 0);
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < THREADS; i++)
        ck_assert_uint_eq(works[i].own_hash, picture_hash(&out, HASH_START));
    hdrtv_plan_free(plan);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

SUITE(robustness, {output_is_sound_whatever_the_strides_and_slices, 10}, {padding_is_not_written, 1},
      {failed_allocations_are_reported, 2}, {an_audit_reports_failed_allocations, 1}, {running_allocates_nothing, 2},
      {a_stream_survives_failed_allocations, 1}, {threads_share_a_plan, 2})
