/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bars against the tables of BT.2111-3. */
#include <string.h>

#include "model.h"

typedef struct Variant {
    const char *name; /* as in the table of levels */
    int transfer, range;
} Variant;

static const Variant variants[] = {
    {"hlg,tv", HDRTV_HLG, HDRTV_RANGE_NARROW},
    {"pq,tv", HDRTV_PQ, HDRTV_RANGE_NARROW},
    {"pq,pc", HDRTV_PQ, HDRTV_RANGE_FULL},
};

/* Table 1 */
enum { A, B, C, D, E, F, G, H, I, J, K };
static const int table_1[3][11] = {
    {1920, 1080, 240, 206, 204, 136, 70, 68, 238, 438, 282},
    {3840, 2160, 480, 412, 408, 272, 140, 136, 476, 876, 564},
    {7680, 4320, 960, 824, 816, 544, 280, 272, 952, 1752, 1128},
};

/* Tables 5 and 6, by size and then depth: widths B to F, and the first and last codes of the slope. */
static const int table_5[6][7] = {
    {559, 1014, 107, 59, 935, 5, 1018},    {559, 1015, 106, 59, 935, 20, 4076},
    {1118, 2028, 214, 118, 1870, 5, 1018}, {1117, 2031, 212, 119, 1871, 18, 4078},
    {2236, 4056, 428, 236, 3740, 5, 1018}, {2233, 4062, 425, 239, 3743, 17, 4078},
};
static const int table_6[6][7] = {
    {618, 1022, 40, 0, 0, 1, 1022},  {618, 1023, 39, 0, 0, 4, 4092},   {1236, 2044, 80, 0, 0, 1, 1022},
    {1236, 2047, 77, 0, 0, 2, 4094}, {2472, 4088, 160, 0, 0, 1, 1022}, {2472, 4094, 154, 0, 0, 1, 4094},
};

/* Walks along a row of patches. */
typedef struct Cursor {
    const Picture *picture;
    const Variant *variant;
    int x, y, height;
} Cursor;

static Picture drawn(HdrtvFormat format, int size, HdrtvBars options)
{
    Picture p = picture_new(format, table_1[size][A], table_1[size][B]);

    ck_assert_int_eq(hdrtv_bars_draw(&options, &format, &p.image, NULL), HDRTV_OK);
    return p;
}

static void expect_codes(Cursor *at, int width, const int rgb[3])
{
    const HdrtvImage *image = &at->picture->image;
    int wrong               = 0;

    for (int c = 0; c < 3; c++)
        for (int y = at->y; y < at->y + at->height; y++)
            for (int x = at->x; x < at->x + width; x++)
                wrong += ((const uint16_t *)image->data[c])[y * image->width + x] != rgb[c];
    if (wrong)
        ck_abort_msg("%d samples of the patch at %d, %d are wrong", wrong, at->x, at->y);
    at->x += width;
}

static void expect(Cursor *at, int width, const char *level, const char *patch)
{
    const int full = at->variant->range == HDRTV_RANGE_FULL;
    FILE *table    = open_table("bt2111-levels.csv");
    char wanted[64], name[64] = "";
    int codes[6] = {0};

    if (!strcmp(level, "main"))
        level = at->variant->transfer == HDRTV_HLG ? "75%" : "58%";
    snprintf(wanted, sizeof(wanted), "%s,%s %s", at->variant->name,
             full && level[0] == '-'          ? "0%"
             : full && !strcmp(level, "109%") ? "100%"
                                              : level,
             patch);
    while (strcmp(name, wanted) != 0 && read_row(table, 3, name, codes, 6))
        continue;
    fclose(table);
    ck_assert_str_eq(name, wanted);
    expect_codes(at, width, codes + (at->picture->format.depth == 12 ? 3 : 0));
}

static void next_row(Cursor *at, int height)
{
    ck_assert_int_eq(at->x, at->picture->image.width);
    *at = (Cursor){at->picture, at->variant, 0, at->y + at->height, height};
}

static void expect_bars(Cursor *at, const int *t, const char *level)
{
    static const char *const hues[] = {"white", "yellow", "cyan", "green", "magenta", "red", "blue"};

    expect(at, t[C], "40%", "grey");
    for (int i = 0; i < 7; i++)
        expect(at, t[i == 3 ? E : D], level, hues[i]);
    expect(at, t[C], "40%", "grey");
}

static void expect_stair(Cursor *at, const int *t)
{
    static const char *const steps[] = {"0%",  "10%", "20%", "30%", "40%",  "50%",
                                        "60%", "70%", "80%", "90%", "100%", "109%"};

    expect(at, t[C], "main", "white");
    expect(at, t[D], "-7%", "step");
    for (int i = 0; i < 12; i++)
        expect(at, t[i / 2 == 2 ? E : D] / 2, steps[i], "step");
    expect(at, t[C], "main", "white");
}

static void expect_grey(Cursor *at, int width, int code)
{
    expect_codes(at, width, (const int[3]){code, code, code});
}

static void expect_ramp(Cursor *at, const int *t, const int *ramp)
{
    const int shift = at->picture->format.depth - 10, narrow = at->variant->range == HDRTV_RANGE_NARROW;
    const int slope_width = ramp[1], first = ramp[5], last = ramp[6];
    const int repeat = slope_width > last - first ? slope_width / (last - first + 1) : 1;
    const int step   = (last - first) / (slope_width / repeat - 1);
    int below_black = 0, below_white = 0;

    expect(at, t[C], "0%", "black");
    expect_grey(at, ramp[0], narrow ? 4 << shift : 0);
    for (int code = first; code <= last; code += step) {
        expect_grey(at, repeat, code);
        below_black += code < 64 << shift ? repeat : 0;
        below_white += code < 940 << shift ? repeat : 0;
    }
    expect_grey(at, ramp[2], ((narrow ? 1020 : 1024) << shift) - 1);
    ck_assert(!narrow || (below_black == ramp[3] && below_white == ramp[4]));
}

static void expect_bottom(Cursor *at, const int *t)
{
    static const char *const hues[]   = {"bt709 yellow",  "bt709 cyan", "bt709 green",
                                         "bt709 magenta", "bt709 red",  "bt709 blue"};
    static const char *const blacks[] = {"0%", "-2%", "0%", "+2%", "0%", "+4%", "0%"};
    static const int widths[]         = {F, G, H, G, H, G, I};

    for (int i = 0; i < 3; i++)
        expect(at, t[C] / 3, "main", hues[i]);
    for (int i = 0; i < 7; i++)
        expect(at, t[widths[i]], blacks[i], "black");
    expect(at, t[J], "main", "white");
    expect(at, t[K], "0%", "black");
    for (int i = 3; i < 6; i++)
        expect(at, t[C] / 3, "main", hues[i]);
}

START_TEST(every_pixel_is_as_tabulated)
{
    const Variant *variant = &variants[_i / 6];
    const int *t           = table_1[_i % 6 / 2];
    HdrtvFormat format     = rgb_of(variant->transfer, _i % 2 ? 12 : 10);

    format.range = variant->range;
    Picture p    = drawn(format, _i % 6 / 2, (HdrtvBars){0});
    Cursor at    = {&p, variant, 0, 0, t[B] / 12};

    expect_bars(&at, t, "100%");
    next_row(&at, t[B] / 2);
    expect_bars(&at, t, "main");
    next_row(&at, t[B] / 12);
    expect_stair(&at, t);
    next_row(&at, t[B] / 12);
    expect_ramp(&at, t, (variant->range == HDRTV_RANGE_NARROW ? table_5 : table_6)[_i % 6]);
    next_row(&at, t[B] / 4);
    expect_bottom(&at, t);
    next_row(&at, 0);
    ck_assert_int_eq(at.y, t[B]);
    picture_free(&p);
}
END_TEST

START_TEST(ycbcr_is_rounded_once)
{
    Picture rgb  = drawn(rgb_of(HDRTV_HLG, 10), 0, (HdrtvBars){0});
    Picture p    = drawn(format_of(HDRTV_HLG, _i, 10), 0, (HdrtvBars){0});
    double worst = 0;

    for (int i = 0; i < 1920 * 1080; i += 7) {
        const int x = i % 1920, y = i / 1920;
        Triple t;

        for (int c = 0; c < 3; c++)
            t.v[c] = signal_of(picture_get(&rgb, c, x, y));
        t = model_encode(HDRTV_HLG, t);
        for (int c = 0; c < 3; c++)
            worst = fmax(worst, fabs(picture_get(&p, c, x >> (c && _i), y >> (c && _i == HDRTV_420)) - t.v[c]));
    }
    ck_assert_double_le(worst, 0.5 + 1e-9);
    picture_free(&rgb);
    picture_free(&p);
}
END_TEST

START_TEST(label_stays_in_the_grey_bars)
{
    Picture plain  = drawn(rgb_of(HDRTV_PQ, 12), 0, (HdrtvBars){0});
    Picture named  = drawn(rgb_of(HDRTV_PQ, 12), 0, (HdrtvBars){.label = 1});
    int changed[3] = {0};

    for (int y = 0; y < 1080; y++)
        for (int x = 0; x < 1920; x++)
            changed[y >= 630 ? 1 : (x >= 240) + (x >= 1680)] +=
                picture_get(&plain, 1, x, y) != picture_get(&named, 1, x, y);
    ck_assert(changed[0] > 1000 && changed[1] == 0 && changed[2] > 1000);
    picture_free(&plain);
    picture_free(&named);
}
END_TEST

START_TEST(pluge_has_its_patches)
{
    /* x, y and code: corners of each element, and the pixels just outside. */
    static const int points[][3] = {
        {888, 468, 399}, {1031, 611, 399}, {887, 468, 64},  {1032, 611, 64}, {1320, 324, 80}, {1607, 467, 80},
        {1607, 468, 64}, {1320, 612, 48},  {1607, 755, 48}, {1608, 755, 64}, {312, 345, 80},  {599, 354, 80},
        {312, 355, 64},  {312, 534, 80},   {312, 545, 48},  {599, 734, 48},  {599, 735, 64},  {0, 0, 64},
    };
    Picture p = drawn(rgb_of(HDRTV_HLG, _i ? 12 : 10), _i, (HdrtvBars){.pattern = HDRTV_PATTERN_PLUGE});

    for (int i = 0; i < COUNT(points); i++)
        ck_assert_double_eq(picture_get(&p, i % 3, points[i][0] << _i, points[i][1] << _i), points[i][2] << 2 * _i);
    picture_free(&p);
}
END_TEST

SUITE(bars, {every_pixel_is_as_tabulated, 18}, {ycbcr_is_rounded_once, 3}, {label_stays_in_the_grey_bars, 1},
      {pluge_has_its_patches, 2})
