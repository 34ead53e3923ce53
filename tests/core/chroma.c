/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chroma siting, fields and generations. */
#include "helpers.h"

/* 4:4:4, then 4:2:2 and 4:2:0 in each siting. */
#define GRIDS 13

static HdrtvFormat on_grid(int transfer, int grid, int depth)
{
    HdrtvFormat f = format_of(transfer, grid == 0 ? HDRTV_444 : grid <= 6 ? HDRTV_422 : HDRTV_420, depth);

    f.siting = 1 + grid % 6;
    return f;
}

/* Planes that slope by position, with samples placed as in Figure 1 of H.273's section 8.7. */
static Picture slopes(HdrtvFormat f, int interlaced)
{
    static const double offsets[][2] = {{0, 0.5}, {0.5, 0.5}, {0, 0}, {0.5, 0}, {0, 1}, {0.5, 1}};
    Picture p                        = picture_new(f, 1000, 24);

    p.image.interlaced = interlaced;
    picture_fill(&p, 30000, 0, 0);
    for (int y = 0; y < picture_height(&p, 1); y++) {
        for (int x = 0; x < picture_width(&p, 1); x++) {
            const double across = f.subsampling == HDRTV_444 ? x : 2 * x + offsets[f.siting - 1][0];
            const double down   = f.subsampling != HDRTV_420 ? y : 2 * y + offsets[f.siting - 1][1];

            picture_set(&p, 1, x, y, 10000 + 40 * across);
            picture_set(&p, 2, x, y, 20000 + 400 * down + (interlaced ? 5000 * (y % 2) : 0));
        }
    }
    return p;
}

/* A slope that comes through unchanged has not moved. When interlaced, each field has a colour of its own. */
START_TEST(resampling_shifts_nothing)
{
    Picture in = slopes(on_grid(HDRTV_PQ, _i / 2, 16), _i % 2);

    for (int grid = 0; grid < GRIDS; grid++) {
        Picture expected = slopes(on_grid(HDRTV_PQ, grid, 16), _i % 2),
                out      = converted(&in, expected.format, default_options());
        const int margin = expected.format.subsampling == HDRTV_420 ? 4 : 8;
        int wrong        = 0;

        for (int y = margin; y < picture_height(&out, 1) - margin; y++)
            for (int x = 4; x < picture_width(&out, 1) - 4; x++)
                for (int c = 0; c < 3; c++)
                    wrong += picture_get(&out, c, x, y) != picture_get(&expected, c, x, y);
        ck_assert_msg(wrong == 0, "%d samples are wrong on grid %d", wrong, grid);
        picture_free(&expected);
        picture_free(&out);
    }
    picture_free(&in);
}
END_TEST

START_TEST(a_shared_grid_does_not_blur)
{
    Picture in = picture_new(on_grid(HDRTV_HLG, _i / 2, 10), 1001, 11);
    Dice dice  = {.state = _i};

    in.image.interlaced = _i % 2;
    for (int c = 0; c < 3; c++)
        for (int y = 0; y < picture_height(&in, c); y++)
            for (int x = 0; x < picture_width(&in, c); x++)
                picture_set(&in, c, x, y, 4 + dice_below(&dice, 1016));

    HdrtvFormat other = on_grid(HDRTV_HLG, _i / 2, 12);
    other.layout      = other.subsampling == HDRTV_444 ? HDRTV_PLANAR : HDRTV_SEMI_PLANAR;
    other.shift       = 4;
    Picture between   = converted(&in, other, default_options()),
            back      = converted(&between, in.format, default_options());
    ck_assert_double_eq(largest_difference(&in, &back), 0);
    picture_free(&in);
    picture_free(&between);
    picture_free(&back);
}
END_TEST

START_TEST(red_and_blue_fields_keep_their_colours)
{
    static const Triple fields[2] = {{{237, 418, 848}}, {{103, 848, 485}}};
    const HdrtvFormat hlg = format_of(HDRTV_HLG, HDRTV_420, 10), pq = format_of(HDRTV_PQ, HDRTV_420, 10);
    Picture in = picture_new(hlg, 6, 3 + _i), expected = picture_new(pq, 6, 3 + _i);

    in.image.interlaced = 1;
    for (int y = 0; y < in.image.height; y++) {
        const Triple alone = run_pixel(plan_of(hlg, pq, default_options()), fields[y % 2]);

        for (int c = 0; c < 3; c++) {
            for (int x = 0; x < picture_width(&in, c) && y < picture_height(&in, c); x++) {
                picture_set(&in, c, x, y, fields[y % 2].v[c]);
                picture_set(&expected, c, x, y, alone.v[c]);
            }
        }
    }
    Picture out = converted(&in, pq, default_options());
    ck_assert_double_eq(largest_difference(&out, &expected), 0);
    picture_free(&in);
    picture_free(&out);
    picture_free(&expected);
}
END_TEST

SUITE(chroma, {resampling_shifts_nothing, 2 * GRIDS}, {a_shared_grid_does_not_blur, 2 * GRIDS},
      {red_and_blue_fields_keep_their_colours, 8})
