/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading the farm's work folder. */
#include "farm/work.h"
#include "helpers.h"
#include "support/dice.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REST "\nfilter=hdr_convert=web\ncontainer=mov\n"

/* The first five are as bash's printf %q gives them, which versions 1 and 2 used. */
static const char *const values[][2] = {
    {"/a\\ b\\&c.mp4", "/a b&c.mp4"},
    {"$'/caf\\303\\251'", "/caf\xc3\xa9"},
    {"$'/a\\nb\\'c\\\\'", "/a\nb'c\\"},
    {"/caf\xc3\xa9", "/caf\xc3\xa9"},
    {"/\\$\\(ls\\)", "/$(ls)"},
    {"'/it'\\''s $HOME'", "/it's $HOME"},
    {"\"/a b\\\"\\n\"", "/a b\"\\n"},
    {"/a\r", "/a"},
    {"$(ls)", NULL},
    {"\"$HOME\"", NULL},
    {"`ls`", NULL},
    {"a;ls", NULL},
    {"a b", NULL},
    {"'open", NULL},
    {"$'a\\0b'", NULL},
};

START_TEST(values_are_unquoted_and_never_expanded)
{
    Work work;
    const char *wrong =
        work_parse_settings(&work, text("\xef\xbb\xbf# a note\nversion=2\ninput=%s" REST, values[_i][0]));

    ck_assert_pstr_eq(wrong ? NULL : work.input, values[_i][1]);
}

static const char *const damaged[][4] = {
    {"version=5\n", "", "", "later hdr-farm"},
    {"version=3\ninput=a\nfilter=movie=a\ncontainer=mov", "", "", "starts with hdr_convert="},
    {"version=3\ninput=a" REST "container=../a", "", "", "container"},
    {"version=4\ninput=a" REST "encoding=\"-vf 'a\"", "", "", "quote that is not closed"},
    {"version=4\nstep=0\ninput=a" REST, "", "", "step is neither"},
    {"version=3\ninput=a" REST, "", "", "chunks is empty"},
    {"version=3\ninput=a" REST, "0 2 - 1 0\n0 1 - 1 0", "", "line 2 of its chunks"},
    {"version=3\ninput=a" REST, "0 2 -y 1 0", "", "line 1 of its chunks"},
    {"version=3\ninput=a" REST, "0 2 - 1 0", "0\n0", "line 2 of its frames"},
    {"version=3\ninput=a" REST, "0 2 - 1 0", "0", "does not fit chunk 1"},
};

START_TEST(damage_is_named)
{
    Work work         = {0};
    const char *wrong = work_parse_settings(&work, damaged[_i][0]);

    wrong = wrong ? wrong : work_parse_chunks(&work, damaged[_i][1]);
    wrong = wrong ? wrong : work_parse_frames(&work, damaged[_i][2]);
    ck_assert_ptr_nonnull(wrong);
    assert_has(wrong, damaged[_i][3]);
}

START_TEST(any_name_survives_the_settings)
{
    Dice dice     = {.state = _i};
    char name[24] = "";
    Work work;

    for (size_t i = 0; i < sizeof(name) - 1; i++)
        name[i] = (char)(1 + dice_below(&dice, i % 2 ? 255 : 63));
    ck_assert_pstr_eq(work_parse_settings(&work, text("version=3\ninput=%s" REST, shell_word(name))), NULL);
    ck_assert_str_eq(work.input, name);
}

START_TEST(damaged_folders_are_refused_or_safe)
{
    static const char whole[] =
        "version=3\ninput=$'/caf\\303\\251'" REST "\f0 2 - 0.08 0\n1024 1 0.04 0 512\n\f0\n512\n1024\n";
    Dice dice    = {.state = 1};
    int accepted = 0;

    for (int i = 0; i < 20000; i++) {
        uint8_t data[sizeof(whole)];

        memcpy(data, whole, sizeof(data));
        for (int changes = dice_below(&dice, 3); changes >= 0; changes--)
            data[dice_below(&dice, sizeof(data))] = whole[dice_below(&dice, sizeof(data))];
        accepted += !LLVMFuzzerTestOneInput(data, sizeof(data));
    }
    ck_assert(accepted > 1000 && accepted < 19000);
}

SUITE(work, {values_are_unquoted_and_never_expanded, COUNT(values)}, {damage_is_named, COUNT(damaged)},
      {any_name_survives_the_settings, 50}, {damaged_folders_are_refused_or_safe, 1})
