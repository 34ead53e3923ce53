/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The shot analyser: its statistics against direct sums, and its cuts. */
#include <stdlib.h>
#include <string.h>

#include "helpers.h"
#include "model.h"

static HdrtvAnalyser *new_analyser(void)
{
    HdrtvAnalyser *a;

    ck_assert_int_eq(hdrtv_analyser_create(&a, NULL), HDRTV_OK);
    return a;
}

static HdrtvMeter *meter_for(const Picture *p, int isa)
{
    HdrtvOptions o = default_options();
    HdrtvMeter *meter;

    o.isa      = isa;
    o.bitexact = 1;
    ck_assert_int_eq(hdrtv_meter_create(&meter, &p->format, &o, NULL), HDRTV_OK);
    return meter;
}

static void analyse(HdrtvAnalyser *a, const HdrtvMeter *meter, const Picture *p, int slices)
{
    HdrtvMeasurement total;

    ck_assert_int_eq(hdrtv_analyser_begin_picture(a, slices, NULL), HDRTV_OK);
    for (int slice = slices - 1; slice >= 0; slice--)
        ck_assert_int_eq(hdrtv_analyser_run(a, meter, &p->image, slice, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_analyser_end_picture(a, &total, NULL), HDRTV_OK);
    ck_assert_int_eq(total.pixels, (int64_t)p->image.width * p->image.height);
}

/* Light over many stops, with a few sparks. */
static void fill_with_noise(Picture *p, Dice *dice)
{
    for (int y = 0; y < p->image.height; y++) {
        for (int x = 0; x < p->image.width; x++) {
            const double level = dice_between(dice, 0.15, dice_below(dice, 1500) ? 0.62 : 0.9);

            for (int c = 0; c < 3; c++)
                picture_set(p, c, x, y, level + dice_between(dice, 0, 0.04 * (c + 1)));
        }
    }
}

static int descending(const void *a, const void *b)
{
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* Adds one of so many pictures to the shot. */
static void add_directly(HdrtvShot *shot, const Picture *p, int pictures)
{
    static const int percentages[] = {1, 25, 50, 75, 90, 95};
    const int count                = p->image.width * p->image.height;
    double *light = calloc(count, sizeof(double)), *luminance = calloc(count, sizeof(double)), signal = 0;

    for (int i = 0; i < count; i++) {
        for (int c = 0; c < 3; c++) {
            const double own = hdrtv_pq_light(picture_get(p, c, i % p->image.width, i / p->image.width));

            shot->max_rgb[c] = fmax(shot->max_rgb[c], own);
            light[i]         = fmax(light[i], own);
            luminance[i] += TRIPLE(0.2627, 0.6780, 0.0593).v[c] * own;
        }
        shot->mean_light += light[i] / count / pictures;
        shot->share_to_100 += (light[i] <= 100 ? 1.0 : 0.0) / count / pictures;
        signal += model_pq(light[i]) / count;
    }
    qsort(light, count, sizeof(double), descending);
    qsort(luminance, count, sizeof(double), descending);
    for (int i = 0; i < COUNT(percentages); i++)
        shot->percentiles[i] += light[count * (100 - percentages[i]) / 100] / pictures;
    shot->min_light       = fmin(shot->min_light, light[count - 1]);
    shot->top_light       = fmax(shot->top_light, light[count / 5000]);
    shot->top_luminance   = fmax(shot->top_luminance, luminance[count / 10000]);
    shot->max_mean_signal = fmax(shot->max_mean_signal, signal);
    free(light);
    free(luminance);
}

#define assert_within_1_percent(member) assert_near(found->member, direct.member, 0.01 * direct.member)

START_TEST(statistics_are_those_of_direct_sums)
{
    static const int sizes[][2] = {{331, 187}, {1925, 41}, {33, 1}};
    Picture p                   = picture_new(rgb_of(HDRTV_PQ, 32), sizes[_i][0], sizes[_i][1]);
    HdrtvMeter *meter = meter_for(&p, HDRTV_ISA_AUTO), *plain = meter_for(&p, HDRTV_ISA_C);
    HdrtvAnalyser *a = new_analyser(), *sliced = new_analyser();
    const int pictures = p.image.height > 1 ? 4 : 1;
    HdrtvShot direct   = {.min_light = INFINITY};
    Dice dice          = {.state = _i};

    for (int i = 0; i < pictures; i++) {
        fill_with_noise(&p, &dice);
        add_directly(&direct, &p, pictures);
        analyse(a, meter, &p, 1);
        analyse(sliced, plain, &p, 7);
    }
    hdrtv_analyser_finish(a, NULL);
    hdrtv_analyser_finish(sliced, NULL);

    const HdrtvShot *found = hdrtv_analyser_shot(a, 0);
    ck_assert_int_eq(found->frames, pictures);
    for (int i = 0; i < 6; i++)
        assert_within_1_percent(percentiles[i]);
    for (int c = 0; c < 3; c++)
        assert_within_1_percent(max_rgb[c]);
    assert_within_1_percent(mean_light);
    assert_within_1_percent(share_to_100);
    assert_within_1_percent(min_light);
    assert_within_1_percent(top_light);
    assert_within_1_percent(top_luminance);
    assert_within_1_percent(max_mean_signal);
    ck_assert_double_lt(found->max_smooth_light, found->max_rgb[2] / 2);
    ck_assert_mem_eq(found, hdrtv_analyser_shot(sliced, 0), sizeof(*found));
    hdrtv_analyser_free(a);
    hdrtv_analyser_free(sliced);
    hdrtv_meter_free(meter);
    hdrtv_meter_free(plain);
    picture_free(&p);
}
END_TEST

/* Each letter is a picture of waves, moved on from the letter before. A capital is that picture in a flash of light. */
static const struct {
    const char *pictures, *first_frames;
} programmes[] = {
    {"a", "0"},
    {"aaaaaakkkkkk", "0 6"},
    {"akkkkkkkka", "0 1 9"},
    {"aaaaaAaaaaa", "0 5 6"},
    {"aaaaabcdefghijkkkkk", "0"},
    {"aabbccddeeffgghh", "0"},
    {"abcdefopqrst", "0 6"},
};

START_TEST(cuts_stand_out_from_pans)
{
    Picture p         = picture_new(rgb_of(HDRTV_PQ, 32), 96, 54);
    HdrtvMeter *meter = meter_for(&p, HDRTV_ISA_AUTO);
    HdrtvAnalyser *a  = new_analyser();
    char found[64]    = "";
    int64_t frames    = 0;
    const HdrtvShot *shot;

    for (const char *letter = programmes[_i].pictures; *letter; letter++) {
        for (int i = 0; i < 3 * 96 * 54; i++)
            picture_set(&p, i % 3, i / 3 % 96, i / 3 / 96,
                        (*letter < 'a' ? 0.7 : 0.4) + 0.2 * sin(0.1 * (i / 3 % 96) + 0.3 * (*letter | 32)));
        analyse(a, meter, &p, 2);
    }
    ck_assert_ptr_null(hdrtv_analyser_shot(a, 0));
    hdrtv_analyser_finish(a, NULL);
    for (int i = 0; (shot = hdrtv_analyser_shot(a, i)); i++, frames += shot->frames)
        snprintf(found + strlen(found), sizeof(found) - strlen(found), "%s%d", i ? " " : "", (int)shot->first_frame);
    ck_assert_str_eq(found, programmes[_i].first_frames);
    ck_assert_int_eq(frames, strlen(programmes[_i].pictures));
    hdrtv_analyser_free(a);
    hdrtv_meter_free(meter);
    picture_free(&p);
}
END_TEST

/* The borders of each picture, as left, right, top and bottom. The second is all black. */
START_TEST(borders_are_black_in_every_picture_and_centred)
{
    static const int sides[][4] = {{301, 300, 9, 20}, {2000, 0, 0, 0}, {1001, 299, 9, 20}};
    Picture p                   = picture_new(rgb_of(HDRTV_PQ, 32), 2000, 40);
    HdrtvMeter *meter           = meter_for(&p, HDRTV_ISA_AUTO);
    HdrtvAnalyser *a            = new_analyser();

    for (int i = 0; i < COUNT(sides); i++) {
        picture_fill(&p, 0, 0, 0);
        for (int y = sides[i][2]; y < 40 - sides[i][3]; y++)
            for (int x = sides[i][0]; x < 2000 - sides[i][1]; x++)
                picture_set(&p, 2, x, y, 0.5);
        analyse(a, meter, &p, 3);
    }
    hdrtv_analyser_finish(a, NULL);
    ck_assert_mem_eq(hdrtv_analyser_borders(a), (&(HdrtvBorders){2000, 40, 301, 299, 0, 0}), sizeof(HdrtvBorders));
    assert_near(hdrtv_analyser_shot(a, 0)->max_mean_signal, 0.5 * 11 / 40, 0.001);
    hdrtv_analyser_free(a);
    hdrtv_meter_free(meter);
    picture_free(&p);
}
END_TEST

START_TEST(calls_out_of_turn_are_refused)
{
    Picture p         = picture_new(rgb_of(HDRTV_PQ, 10), 8, 8);
    HdrtvMeter *meter = meter_for(&p, HDRTV_ISA_AUTO);
    HdrtvAnalyser *a  = new_analyser();
    HdrtvError error;

    assert_refused(hdrtv_analyser_run(a, meter, &p.image, 0, &error), &error, "begin_picture");
    analyse(a, meter, &p, 2);
    ck_assert_int_eq(hdrtv_analyser_begin_picture(a, 0, NULL), HDRTV_INVALID);
    ck_assert_int_eq(hdrtv_analyser_begin_picture(a, 2, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_analyser_run(a, meter, &p.image, 2, NULL), HDRTV_INVALID);
    ck_assert_int_eq(hdrtv_analyser_run(a, meter, &p.image, 0, NULL), HDRTV_OK);
    assert_refused(hdrtv_analyser_end_picture(a, NULL, &error), &error, "Slice 1");
    ck_assert_int_eq(hdrtv_analyser_finish(a, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_analyser_shot(a, 0)->frames, 1);
    assert_refused(hdrtv_analyser_begin_picture(a, 1, &error), &error, "has finished");
    hdrtv_analyser_free(a);
    hdrtv_meter_free(meter);
    picture_free(&p);
}
END_TEST

SUITE(shots, {statistics_are_those_of_direct_sums, 3}, {cuts_stand_out_from_pans, COUNT(programmes)},
      {borders_are_black_in_every_picture_and_centred, 1}, {calls_out_of_turn_are_refused, 1})
