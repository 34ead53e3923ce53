/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading .cube files. Adobe's Cube LUT Specification 1.0 and DaVinci Resolve's notes give the forms. */
#include "inspect/cube.h"
#include "helpers.h"
#include "support/dice.h"

#define ROWS(end) "0 0 0" end "1 0 0" end "0 1 0" end "1 1 0" end "0 0 1" end "1 0 1" end "0 1 1" end "1 1 1"
#define SIZE      "LUT_3D_SIZE 2\n"
#define TABLE     ROWS("\n") "\n"

static const char *const sound[] = {
    SIZE TABLE,
    "\xef\xbb\xbfLUT_3D_SIZE 2\r\n" ROWS("\r\n") "\r\n\032",
    "LUT_3D_SIZE 2\r" ROWS("\r"),
    "# Made by a grader\nTITLE \"LUT_3D_SIZE 3 # \xe9\"\n\n" SIZE "# the table\n" ROWS("# a row\n\n"),
    "DOMAIN_MIN 0.0 0.0 0.0\nDOMAIN_MAX\t1.0\t1.0\t1.0\n  LUT_3D_SIZE\t02 \n" TABLE,
    SIZE "LUT_3D_INPUT_RANGE 0.0000000000 1.0000000000\n" TABLE "# the end\n",
};

START_TEST(each_form_gives_one_plain_copy)
{
    const char *plain = NULL;

    ck_assert_pstr_eq(cube_parse("a.cube", sound[_i], &plain), NULL);
    ck_assert_str_eq(plain, SIZE "DOMAIN_MAX 1 1 1\n" TABLE);
}

START_TEST(a_wider_domain_is_put_where_ffmpeg_reads_it)
{
    const char *plain = NULL;

    ck_assert_pstr_eq(cube_parse("a.cube", "DOMAIN_MAX 2 1.5 4\n" SIZE TABLE, &plain), NULL);
    assert_has(plain, SIZE "DOMAIN_MAX 2 1.5 4\n");
}

static const char *const unsound[][2] = {
    {"", "no line LUT_3D_SIZE"},
    {SIZE "DOMAIN_MIN 0 0.1 0\n" TABLE, "DOMAIN runs from 0.1 to 1"},
    {SIZE "DOMAIN_MAX 0.5 0.5 0.5\n" TABLE, "DOMAIN runs from 0 to 0.5"},
    {SIZE "LUT_3D_INPUT_RANGE -0.07 1.09\n" TABLE, "from -0.07 to 1.09"},
    {SIZE "DOMAIN_MAX 1\n" TABLE, "line 2|three numbers"},
    {"LUT_1D_SIZE 2\n" SIZE "0 0 0\n1 1 1\n" TABLE, "line 1|shaper"},
    {SIZE "LUT_IN_VIDEO_RANGE\n" TABLE, "--lut-range tv"},
    {SIZE "0 0 0\n", "1 rows|needs 8"},
    {SIZE TABLE "1 1 1\n", "9 rows"},
    {SIZE SIZE TABLE, "second size"},
    {TABLE SIZE, "starts before"},
    {"LUT_3D_SIZE 257\n", "from 2 to 256"},
    {"LUT_3D_SIZE 2.5\n", "whole number"},
    {SIZE "\r\n0,5 0,5 0,5\n", "line 3|no comma"},
    {SIZE "0 0 0 0\n", "not three numbers"},
    {SIZE "0 nan 0\n", "not three numbers"},
    {SIZE "0 1e99 0\n", "not three numbers"},
    {"<?xml version=\"1.0\"?>\n", "neither"},
};

START_TEST(what_ffmpeg_would_misread_is_named)
{
    const char *plain = NULL;

    assert_has(cube_parse("a.cube", unsound[_i][0], &plain), unsound[_i][1]);
}

START_TEST(damage_is_refused_or_gives_a_sound_copy)
{
    Dice dice    = {.state = 1};
    int accepted = 0;

    for (int i = 0; i < 20000; i++) {
        const size_t mark = pool_mark();
        char *damaged     = text("%s", sound[i % COUNT(sound)]);
        const int length  = (int)strlen(damaged);
        const char *plain, *again;

        for (int changes = dice_below(&dice, 3); changes >= 0; changes--)
            damaged[dice_below(&dice, length)] = damaged[dice_below(&dice, length)];
        if (!cube_parse("a.cube", damaged, &plain)) {
            accepted++;
            ck_assert_pstr_eq(cube_parse("a.cube", plain, &again), NULL);
            ck_assert_str_eq(again, plain);
        }
        pool_release(mark);
    }
    ck_assert(accepted > 1000 && accepted < 19000);
}

SUITE(cube, {each_form_gives_one_plain_copy, COUNT(sound)}, {a_wider_domain_is_put_where_ffmpeg_reads_it, 1},
      {what_ffmpeg_would_misread_is_named, COUNT(unsound)}, {damage_is_refused_or_gives_a_sound_copy, 1})
