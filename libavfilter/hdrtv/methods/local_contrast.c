/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Local contrast. A pixel gets the gain that suits the level around it, rather than its own, so detail is not
 * compressed with the picture. That level is the mean of the points that are near it in place and in level, so it stops
 * at edges and makes no halos. The grid is in shares of the picture, and so gives the same look at any size.
 */
#include "methods/adaptive.h"

/* Along the longer side. Two passes of blur then reach about one cell each way. */
#define CELLS (BASE_NODES - 1)

/* Dimmer detail is harder to see, so it is deepened: by this share for an octave, times the share of light that it
 * lost. */
#define DETAIL_BOOST 0.25f

/* Of a place: levels that fill less than this are lines and glints, unless they are flat. They have no surroundings. */
#define SPARSE_SHARE 0.25f

/* In octaves squared: points that vary less are one flat level. */
#define FLAT_VARIANCE 0.01f

/* In points. It keeps a node that has none at its own level. */
#define PRIOR_WEIGHT 0.03f

static float octave_of(float light, float per_unit)
{
    const float level = LOWEST_LEVEL + light * per_unit;

    return hdrtv__octave_of(level < HIGHEST_LEVEL ? level : HIGHEST_LEVEL);
}

/* Of the node that is nearest to a point. */
static int column_of(const BaseLayer *base, int n)
{
    return (int)(((uint64_t)hdrtv__point_across(n) * (base->columns - 1) + (1U << 31)) >> 32);
}

static int row_of(const BaseLayer *base, int n)
{
    return (n * (base->rows - 1) + POINTS / 2) / POINTS;
}

/* Each of count runs of size values, which are stride apart, is blurred with its neighbours by (1 2 1) / 4. */
static void blur_runs(float *values, int count, int stride, int size)
{
    float before[BASE_NODES * BASE_LEVELS * MOMENTS];

    memset(before, 0, size * sizeof(*before));
    for (int k = 0; k < count; k++, values += stride) {
        for (int i = 0; i < size; i++) {
            const float own = values[i];

            values[i] = 0.5f * own + 0.25f * (before[i] + (k + 1 < count ? values[i + stride] : 0));
            before[i] = own;
        }
    }
}

/* The level that each node of a place stands for. points is how many a place has. */
static void find_levels(float octave[BASE_LEVELS], const float (*sums)[MOMENTS], float points)
{
    for (int i = 0; i < BASE_LEVELS; i++) {
        const float *own = sums[i], per_point = 1 / (own[0] + PRIOR_WEIGHT);
        const float variance = (own[2] - own[1] * own[1] / (own[0] + 1e-6f)) * per_point;
        const float spread   = variance > 0 ? variance / (variance + FLAT_VARIANCE) : 0;
        const float filled =
            (own[0] + (i ? sums[i - 1][0] : 0) + (i + 1 < BASE_LEVELS ? sums[i + 1][0] : 0)) / (SPARSE_SHARE * points);
        const float sparse = 1 / (1 + filled * filled * filled * filled);

        octave[i] = (float)i + (own[1] - (float)i * own[0]) * per_point * (1 - spread * sparse);
    }
}

void hdrtv__find_base(BaseLayer *restrict base, const SparsePicture *picture, double peak)
{
    const double longer  = hdrtv__max(picture->width, picture->height);
    const float per_unit = (float)(1 / hdrtv__level_unit(peak));
    const int node       = BASE_LEVELS * MOMENTS;

    base->columns = 1 + hdrtv__clamp_int((int)(CELLS * picture->width / longer + 0.5), 1, CELLS);
    base->rows    = 1 + hdrtv__clamp_int((int)(CELLS * picture->height / longer + 0.5), 1, CELLS);
    memset(base->sums, 0, base->rows * sizeof(*base->sums));
    for (int n = 0; n < POINTS; n++)
        base->point_octave[n] = octave_of(picture->light[n], per_unit);
    for (int n = 0; n < POINTS; n++) {
        const float octave = base->point_octave[n], weight = picture->light[n] > BLACK;
        const int below   = (int)octave;
        const float upper = weight * (octave - (float)below), powers[MOMENTS] = {1, octave, octave * octave};
        float(*sums)[MOMENTS] = base->sums[row_of(base, n)][column_of(base, n)] + below;

        FOR_UNROLLED (int m = 0; m < MOMENTS; m++) {
            sums[0][m] += (weight - upper) * powers[m];
            sums[1][m] += upper * powers[m];
        }
    }
    for (int pass = 0; pass < 2; pass++) {
        blur_runs(base->sums[0][0][0], base->rows, BASE_NODES * node, base->columns * node);
        for (int y = 0; y < base->rows; y++)
            blur_runs(base->sums[y][0][0], base->columns, node, node);
    }
    for (int y = 0; y < base->rows; y++)
        for (int x = 0; x < base->columns; x++)
            find_levels(base->octave[y][x], (const float(*)[MOMENTS])base->sums[y][x],
                        (float)POINTS / (float)((base->rows - 1) * (base->columns - 1)));
}

/* For a pixel and its surroundings, in octaves. */
static float divisor_at(const LevelTable *flat, float own, float around)
{
    const float divisor = hdrtv__level_table_at(flat, around);

    return divisor - DETAIL_BOOST * (divisor - 1) * (own - around);
}

static LevelTable inverse_of(const LevelTable *gains)
{
    LevelTable divisors;

    for (int i = 0; i <= FLAT_STEPS; i++)
        divisors.at[i] = 1 / gains->at[i];
    return divisors;
}

void hdrtv__apply_gains(float result[restrict POINTS], const BaseLayer *base, const LevelTable *gains,
                        const SparsePicture *picture)
{
    const LevelTable flat = inverse_of(gains);

    /* The level around each point, then its divisor: as one loop, the steps would wait on each other. */
    for (int n = 0; n < POINTS; n++) {
        const float octave = base->point_octave[n];
        const int below    = (int)octave;
        const float *node  = base->octave[row_of(base, n)][column_of(base, n)] + below;

        result[n] = node[0] + (octave - (float)below) * (node[1] - node[0]);
    }
    for (int n = 0; n < POINTS; n++)
        result[n] = divisor_at(&flat, base->point_octave[n], result[n]);
    for (int n = 0; n < POINTS; n++)
        result[n] = picture->light[n] / result[n];
}

/* The divisors at a cell's edge, as lines by octave. place is in the base layer's columns. */
static void fill_edge(LocalCell *cell, const float (*nodes)[BASE_LEVELS], int columns, double place,
                      const LevelTable *flat)
{
    const int left    = hdrtv__clamp_int((int)place, 0, columns - 2);
    const float along = (float)hdrtv__min(place - left, 1);
    float divisor[BASE_LEVELS];

    for (int i = 0; i < BASE_LEVELS; i++)
        divisor[i] = divisor_at(flat, (float)i, nodes[left][i] + along * (nodes[left + 1][i] - nodes[left][i]));
    for (int i = 0; i < LOCAL_OCTAVES; i++) {
        cell->slope[i]      = (divisor[i + 1] - divisor[i]) / (LOWEST_LEVEL * (float)(1 << i));
        cell->base[i]       = 2 * divisor[i] - divisor[i + 1];
        cell->slope_step[i] = cell->base_step[i] = 0;
    }
}

void hdrtv__fill_grid(LocalGrid *grid, const BaseLayer *base, const LevelTable *gains, int width, int height)
{
    grid->width  = width;
    grid->height = height;
    grid->rows   = base->rows;
    grid->cell_width =
        CELL_PIXELS * hdrtv__clamp_int(((width > height ? width : height) / (16 * CELL_PIXELS) + 1) / 2, 1, 1 << 21);
    grid->columns = (width - 1) / grid->cell_width + 1;
    grid->flat    = inverse_of(gains);

    const float per_pixel = 1 / (float)grid->cell_width;
    for (int y = 0; y < grid->rows; y++) {
        LocalCell *row = grid->cell[y];

        for (int x = 0; x <= grid->columns; x++)
            fill_edge(&row[x], base->octave[y], base->columns,
                      (double)x * grid->cell_width / width * (base->columns - 1), &grid->flat);
        for (int x = 0; x < grid->columns; x++) {
            for (int i = 0; i < LOCAL_OCTAVES; i++) {
                row[x].base_step[i]  = (row[x + 1].base[i] - row[x].base[i]) * per_pixel;
                row[x].slope_step[i] = (row[x + 1].slope[i] - row[x].slope[i]) * per_pixel;
            }
        }
    }
}
