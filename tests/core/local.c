/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Local contrast, on greys, in each engine. Figures are 8-bit codes of luma. */
#include "model.h"

static const int engines[] = {HDRTV_ENGINE_FAST, HDRTV_ENGINE_SUBSAMPLED, HDRTV_ENGINE_REFERENCE};

/* Light, at a place from 0 to 1 each way. */
typedef double Scene(double u, double v, const double *levels);

static Picture source_of(Scene *scene, const double *levels, int width)
{
    const int height = width * 9 / 16;
    Picture in       = picture_new(format_of(HDRTV_PQ, HDRTV_420, 12), width, height);

    picture_fill(&in, 0, 2048, 2048);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            picture_set(&in, 0, x, y,
                        round(256 + 3504 * model_pq(scene((x + 0.5) / width, (y + 0.5) / height, levels))));
    return in;
}

static HdrtvOptions options_of(int engine, double local)
{
    HdrtvOptions o = web_options(engine);

    o.local  = local;
    o.dither = HDRTV_DITHER_NONE;
    return o;
}

static Picture web_of(Scene *scene, const double *levels, int width, int engine, double local)
{
    Picture in  = source_of(scene, levels, width);
    Picture out = converted_alone(&in, format_of(HDRTV_SDR, HDRTV_420, 8), options_of(engine, local));

    picture_free(&in);
    return out;
}

static double edge(double u, double v, const double *levels)
{
    return levels[(levels[2] != 0 ? v : u) > 0.47];
}

START_TEST(a_hard_edge_has_no_halo)
{
    static const double pairs[][2] = {{5, 1000}, {100, 1000}, {200, 600}, {50, 4000}};
    const int is_level             = _i / 4 % 2;
    const double levels[]          = {pairs[_i % 4][0], pairs[_i % 4][1], is_level};
    Picture out                    = web_of(edge, levels, 320, engines[_i / 8], 1);
    const int length               = is_level ? 180 : 320;

    for (int i = 0; i < length; i++) {
        const int far = (i + 0.5) / length > 0.47 ? length - 1 : 0;
        /* This edge runs through a row of chroma, which then stands for neither side. */
        const int is_shared = engines[_i / 8] == HDRTV_ENGINE_SUBSAMPLED && is_level && i >= 83 && i <= 86;

        assert_near(picture_get(&out, 0, is_level ? 9 : i, is_level ? i : 9),
                    picture_get(&out, 0, is_level ? 9 : far, is_level ? far : 9), is_shared ? 4 : 2);
    }
    picture_free(&out);
}
END_TEST

static double ramp(double u, double v, const double *levels)
{
    (void)v;
    return model_pq_light(u * model_pq(levels[0]));
}

START_TEST(a_ramp_never_falls)
{
    Picture out = web_of(ramp, &(double){_i % 2 ? 10000 : 1000}, 480, engines[_i / 2], 1);

    for (int x = 1; x < 480; x++)
        ck_assert_double_ge(picture_get(&out, 0, x, 99), picture_get(&out, 0, x - 1, 99));
    picture_free(&out);
}
END_TEST

/* A room, and a window onto bright clouds. Both have the same texture. */
static double window(double u, double v, const double *levels)
{
    (void)levels;
    return (u > 0.6 ? 900 + 1200 * v : 10 + 150 * u) * (1 + 0.2 * sin(200 * u) * sin(110 * v));
}

/* The mean step between pixels, in the window. */
static double texture_of(Picture out)
{
    double sum = 0;

    for (int y = 0; y < 180; y++)
        for (int x = 200; x < 320; x++)
            sum += fabs(picture_get(&out, 0, x, y) - picture_get(&out, 0, x - 1, y));
    picture_free(&out);
    return sum / (180 * 120);
}

START_TEST(highlights_keep_more_texture)
{
    ck_assert_double_gt(texture_of(web_of(window, NULL, 320, engines[_i], 1)),
                        1.1 * texture_of(web_of(window, NULL, 320, engines[_i], 0)));
}
END_TEST

/* BT.1886 gives the signal that would show the same light. */
START_TEST(nothing_is_made_brighter)
{
    Picture out = web_of(window, NULL, 320, engines[_i], 1);

    for (int i = 0; i < 320 * 180; i++) {
        const int x = i % 320, y = i / 320;
        const double light = window((x + 0.5) / 320, (y + 0.5) / 180, NULL);

        ck_assert(picture_get(&out, 0, x, y) <= 17 + 219 * pow(light / HDRTV_REFERENCE_WHITE, 1 / 2.4));
    }
    picture_free(&out);
}
END_TEST

START_TEST(the_engines_agree)
{
    Picture ours  = web_of(window, NULL, 640, engines[_i], 1),
            exact = web_of(window, NULL, 640, HDRTV_ENGINE_REFERENCE, 1);

    ck_assert_double_le(largest_difference(&ours, &exact), engines[_i] == HDRTV_ENGINE_FAST ? 1 : 4);
    picture_free(&ours);
    picture_free(&exact);
}
END_TEST

/* In the means of 40 by 40 pixels of HD. */
START_TEST(the_look_is_the_same_at_any_size)
{
    Picture hd = web_of(window, NULL, 1920, engines[1], 1), uhd = web_of(window, NULL, 3840, engines[1], 1);

    for (int block = 0; block < 48 * 27; block++) {
        double difference = 0;

        for (int i = 0; i < 80 * 80; i++) {
            const int x = block % 48 * 80 + i % 80, y = block / 48 * 80 + i / 80;

            difference += (picture_get(&uhd, 0, x, y) - picture_get(&hd, 0, x / 2, y / 2)) / (80 * 80);
        }
        assert_near(difference, 0, 1);
    }
    picture_free(&hd);
    picture_free(&uhd);
}
END_TEST

/* levels is where a lamp is. Under it lie subtitles, when it is on the right. */
static double lamp(double u, double v, const double *levels)
{
    return hypot(u - levels[0], (v - 0.5) * 9 / 16) < 0.012              ? 4000
           : levels[0] > 0.3 && v > 0.88 && v < 0.93 && sin(300 * u) > 0 ? HDRTV_REFERENCE_WHITE
                                                                         : window(u, v, NULL);
}

START_TEST(a_moving_lamp_makes_no_shimmer)
{
    const HdrtvFormat pq = format_of(HDRTV_PQ, HDRTV_420, 12), sdr = format_of(HDRTV_SDR, HDRTV_420, 8);
    const HdrtvOptions o = options_of(engines[_i], 1);
    Picture out[2]       = {picture_new(sdr, 320, 180), picture_new(sdr, 320, 180)};
    HdrtvStream *stream;

    ck_assert_int_eq(hdrtv_stream_create(&stream, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_stream_configure(stream, &pq, &sdr, &o, NULL), HDRTV_OK);
    for (int n = 0; n < 16; n++) {
        const double place = 0.22 + 0.007 * n;
        Picture in         = source_of(lamp, &place, 320);
        double largest     = 0;

        ck_assert_int_eq(hdrtv_stream_advance(stream, &in.image, 0.04, NULL), HDRTV_OK);
        ck_assert_int_eq(hdrtv_plan_run(hdrtv_stream_plan(stream), &in.image, &out[n % 2].image, 0, 1, NULL), HDRTV_OK);
        for (int y = 0; y < 155 && n; y++)
            for (int x = 0; x < 320; x++)
                if (hypot(x - 320 * place, y - 90) > 10)
                    largest = fmax(largest, fabs(picture_get(out, 0, x, y) - picture_get(out + 1, 0, x, y)));
        /* Subtitles make one small step, beside themselves, as they come. */
        ck_assert_double_le(largest, n == 12 ? 3 : 1);
        picture_free(&in);
    }
    hdrtv_stream_free(stream);
    picture_free(out);
    picture_free(out + 1);
}
END_TEST

SUITE(local, {a_hard_edge_has_no_halo, 24}, {a_ramp_never_falls, 6}, {highlights_keep_more_texture, 3},
      {nothing_is_made_brighter, 3}, {the_engines_agree, 2}, {the_look_is_the_same_at_any_size, 1},
      {a_moving_lamp_makes_no_shimmer, 2})
