/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "helpers.h"

#include <stdlib.h>
#include <string.h>

#include "engine/plan.h"

HdrtvPlan *plan_of(HdrtvFormat source, HdrtvFormat target, HdrtvOptions options)
{
    HdrtvError error = {""};
    HdrtvPlan *plan;
    const int status = hdrtv_plan_create(&plan, &source, &target, &options, &error);

    ck_assert_msg(status == HDRTV_OK, "%s", error.message);
    return plan;
}

HdrtvPlan *tf_plan_of(HdrtvFormat source, HdrtvFormat target, HdrtvTf tf, HdrtvOptions options)
{
    HdrtvError error = {""};
    HdrtvPlan *plan;
    const int status = hdrtv_tf_plan_create(&plan, &source, &target, &tf, &options, &error);

    ck_assert_msg(status == HDRTV_OK, "%s", error.message);
    return plan;
}

Picture run_plan(HdrtvPlan *plan, const Picture *source)
{
    Picture out = picture_new(plan->conversion.target.format, source->image.width, source->image.height);

    out.image.interlaced = source->image.interlaced;
    ck_assert_int_eq(hdrtv_plan_run(plan, &source->image, &out.image, 0, 1, NULL), HDRTV_OK);
    hdrtv_plan_free(plan);
    return out;
}

Triple run_pixel(HdrtvPlan *plan, Triple samples)
{
    Picture in = picture_new(plan->conversion.source.format, 1, 1);

    picture_fill(&in, samples.v[0], samples.v[1], samples.v[2]);
    Picture out = run_plan(plan, &in);
    for (int c = 0; c < 3; c++)
        samples.v[c] = picture_get(&out, c, 0, 0);
    picture_free(&in);
    picture_free(&out);
    return samples;
}

Triple by_recipe(const HdrtvPlan *plan, Triple samples)
{
    for (int c = 0; c < 3; c++)
        samples.v[c] -= plan->conversion.source.component[c].codes.zero;
    hdrtv__recipe_apply(&plan->conversion.recipe, samples.v);
    for (int c = 0; c < 3; c++)
        samples.v[c] += plan->conversion.target.component[c].codes.zero;
    return samples;
}

Triple exact_pixel(HdrtvPlan *plan, Triple samples)
{
    const Triple exact = by_recipe(plan, samples);

    hdrtv_plan_free(plan);
    return exact;
}

Picture converted(const Picture *source, HdrtvFormat target, HdrtvOptions options)
{
    return run_plan(plan_of(source->format, target, options), source);
}

Picture converted_alone(const Picture *source, HdrtvFormat target, HdrtvOptions options)
{
    Picture out      = picture_new(target, source->image.width, source->image.height);
    HdrtvError error = {""};
    HdrtvStream *stream;

    ck_assert_int_eq(hdrtv_stream_create(&stream, NULL), HDRTV_OK);
    const int status = hdrtv_stream_configure(stream, &source->format, &target, &options, &error);
    ck_assert_msg(status == HDRTV_OK, "%s", error.message);
    ck_assert_int_eq(hdrtv_stream_advance(stream, &source->image, 0, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_plan_run(hdrtv_stream_plan(stream), &source->image, &out.image, 0, 1, NULL), HDRTV_OK);
    hdrtv_stream_free(stream);
    return out;
}

HdrtvOptions web_options(int engine)
{
    HdrtvDelivery web;

    ck_assert_int_eq(hdrtv_delivery_init(&web, HDRTV_WEB, NULL), HDRTV_OK);
    web.options.engine = engine;
    return web.options;
}

Triple exact_signal(int from, int to, HdrtvOptions options, Triple signal)
{
    options.engine = HDRTV_ENGINE_REFERENCE;
    return exact_pixel(plan_of(rgb_of(from, 32), rgb_of(to, 32), options), signal);
}

void assert_triple(Triple value, Triple expected, double tolerance)
{
    for (int c = 0; c < 3; c++)
        ck_assert_msg(fabs(value.v[c] - expected.v[c]) <= tolerance,
                      "(%.12g, %.12g, %.12g) is not (%.12g, %.12g, %.12g)", value.v[0], value.v[1], value.v[2],
                      expected.v[0], expected.v[1], expected.v[2]);
}

double largest_difference(const Picture *a, const Picture *b)
{
    double largest = 0;

    for (int c = 0; c < 3; c++)
        for (int y = 0; y < picture_height(a, c); y++)
            for (int x = 0; x < picture_width(a, c); x++)
                largest = fmax(largest, fabs(picture_get(a, c, x, y) - picture_get(b, c, x, y)));
    return largest;
}

FILE *open_table(const char *name)
{
    char line[1024];

    snprintf(line, sizeof(line), "%s/%s", TEST_DATA, name);
    FILE *table = fopen(line, "r");
    ck_assert_msg(table && fgets(line, sizeof(line), table), "cannot read %s", name);
    return table;
}

int read_row(FILE *table, int name_columns, char names[64], int *numbers, int count)
{
    char line[256], *at = line;

    if (!fgets(line, sizeof(line), table))
        return 0;
    for (int i = 0; i < name_columns; i++)
        at += strcspn(at, ",") + 1;
    snprintf(names, 64, "%.*s", (int)(at - line - 1), line);
    for (int i = 0; i < count; i++, at++)
        numbers[i] = (int)strtol(at, &at, 10);
    return 1;
}

void assert_refused(int status, const HdrtvError *error, const char *cause)
{
    ck_assert_int_eq(status, HDRTV_INVALID);
    ck_assert_msg(strstr(error->message, cause), "\"%s\" does not name %s", error->message, cause);
}

const HdrtvDolby *plain_dolby(void)
{
#define IDENTITY         \
    {                    \
        1, {0, 1023},    \
        {                \
            {            \
                0, 1,    \
                {        \
                    0, 1 \
                }        \
            }            \
        }                \
    }
    static const HdrtvDolby dolby = {
        .curve      = {IDENTITY, IDENTITY, IDENTITY},
        .ycc_to_rgb = {9574. / 8192, 0, 13802. / 8192, 9574. / 8192, -1540. / 8192, -5348. / 8192, 9574. / 8192,
                       17610. / 8192, 0},
        .ycc_offset = {1. / 16, 0.5, 0.5},
        .rgb_to_lms = {7222. / 16384, 8771. / 16384, 390. / 16384, 2654. / 16384, 12430. / 16384, 1300. / 16384, 0,
                       422. / 16384, 15962. / 16384},
        .depth      = 10,
    };

    return &dolby;
}
