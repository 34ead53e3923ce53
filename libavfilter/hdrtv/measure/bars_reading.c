/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/bars_reading.h"

#include <stdlib.h>

#include "colour/error.h"
#include "colour/format.h"
#include "planner/coding.h"

enum {
    PATCH_POINTS = 128,
    PATCH_ROWS   = 8,
    MOST_POINTS  = 320,
    RAMP_POINTS  = 3 * MOST_POINTS,
    RAMP_ROWS    = 3,
    RAMP_PARTS   = 16
};

/* In 2K pixels, to each side of an edge: more than any soft edge, and less than any patch. */
#define EDGE_REACH 30

#define TURN 6.283185307179586

int hdrtv__view_init(View *view, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error)
{
    const int is_plain = format->matrix < HDRTV_MATRIX_ICTCP && !hdrtv__is_constant_luminance(format->matrix);

    view->format = *format;
    hdrtv__bars_patches(view->patches);
    hdrtv__planes_init(&view->planes, format, options->edition, 0, hdrtv__kernels(options));
    if (!is_plain) {
        view->format.matrix = HDRTV_MATRIX_RGB;
        return hdrtv__add_decoding(&view->to_components, format, options, error);
    }
    hdrtv__add_matrix(&view->to_components,
                      hdrtv__matrix_diagonal(1 / hdrtv__quantiser(format, 0, options->edition).scale,
                                             1 / hdrtv__quantiser(format, 1, options->edition).scale));
    return HDRTV_OK;
}

int hdrtv__find_patch(const View *view, enum Level level, enum Hue hue)
{
    int i = 0;

    while (i < PATCHES - 1 && (view->patches[i].level != level || view->patches[i].hue != hue))
        i++;
    return i;
}

/* points has room for whole groups of pairs. */
static void read_points(const View *view, const HdrtvImage *image, Point *points, int count, float (*values)[3])
{
    const int whole = (count + 2 * GROUP - 1) & -(2 * GROUP);
    float picked[3][MOST_POINTS];

    for (int i = count; i < whole; i++)
        points[i] = (Point){0, 0};
    for (int c = 0; c < 3; c++)
        hdrtv__planes_pick(&view->planes, image, c, points, whole, picked[c]);
    for (int i = 0; i < count; i++) {
        const int at = i % 2 * (whole / 2) + i / 2;
        double v[3]  = {picked[0][at], picked[1][at], picked[2][at]};

        hdrtv__recipe_apply(&view->to_components, v);
        for (int c = 0; c < 3; c++)
            values[i][c] = (float)v[c];
    }
}

/* x and y are shares of the box. */
static Point point_in(const HdrtvImage *image, Box box, double x, double y)
{
    return (Point){(int)((box.x + x * box.width) * image->width / BARS_WIDTH),
                   (int)((box.y + y * box.height) * image->height / BARS_HEIGHT)};
}

/* Reads so many points. Returns the standard deviation of their luma. */
static double read_patch(const View *view, const HdrtvImage *image, Box box, int count, double mean[3])
{
    const int luma = hdrtv__luma_component(view);
    Point points[PATCH_POINTS];
    float values[PATCH_POINTS][3];
    double squares = 0;

    /* No two points share a column, so a dither's pattern averages out. */
    for (int i = 0; i < count; i++)
        points[i] = point_in(image, box, 0.27 + 0.46 * i / count, 0.27 + 0.46 * (i % PATCH_ROWS + 0.5) / PATCH_ROWS);
    read_points(view, image, points, count, values);
    for (int c = 0; c < 3; c++) {
        mean[c] = 0;
        for (int i = 0; i < count; i++)
            mean[c] += values[i][c] / (double)count;
    }
    for (int i = 0; i < count; i++)
        squares += (values[i][luma] - mean[luma]) * (values[i][luma] - mean[luma]);
    return sqrt(squares / count);
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The part of the ramp that no fault of range or clipping flattens. */
typedef struct Ramp {
    int count;
    float x[RAMP_ROWS * RAMP_POINTS], luma[RAMP_ROWS * RAMP_POINTS]; /* x in 2K pixels */
} Ramp;

static void sample_ramp(const View *view, const HdrtvImage *image, const Reading *reading, Ramp *ramp)
{
    const int c       = hdrtv__luma_component(view);
    const Box box     = view->patches[hdrtv__find_patch(view, RAMP, GREY)].box;
    const double low  = reading->patch[hdrtv__find_patch(view, STEP_10, GREY)][c];
    const double high = hdrtv__min(reading->patch[hdrtv__find_patch(view, STEP_90, GREY)][c],
                                   reading->patch[hdrtv__find_patch(view, STEP_100, GREY)][c] - 0.02);
    Point points[MOST_POINTS];
    float values[MOST_POINTS][3];

    ramp->count = 0;
    for (int done = 0; done < RAMP_ROWS * RAMP_POINTS; done += MOST_POINTS) {
        const int row = done / RAMP_POINTS, first = done % RAMP_POINTS;

        for (int i = 0; i < MOST_POINTS; i++)
            points[i] = point_in(image, box, 0.01 + 0.98 * (first + i + (double)row / RAMP_ROWS) / RAMP_POINTS,
                                 0.4 + 0.1 * row);
        read_points(view, image, points, MOST_POINTS, values);
        for (int i = 0; i < MOST_POINTS; i++) {
            ramp->x[ramp->count]    = (float)((points[i].x + 0.5) * BARS_WIDTH / image->width);
            ramp->luma[ramp->count] = values[i][c];
            ramp->count += values[i][c] > low && values[i][c] < high;
        }
    }
}

static void fit_ramp(const Ramp *ramp, Reading *reading)
{
    double x = 0, y = 0, xx = 0, xy = 0, residual[RAMP_PARTS] = {0};
    int counts[RAMP_PARTS] = {0};

    for (int i = 0; i < ramp->count; i++) {
        x += ramp->x[i] / (double)ramp->count;
        y += ramp->luma[i] / (double)ramp->count;
    }
    for (int i = 0; i < ramp->count; i++) {
        xx += (ramp->x[i] - x) * (ramp->x[i] - x);
        xy += (ramp->x[i] - x) * (ramp->luma[i] - y);
    }
    reading->ramp_slope = xx > 0 ? xy / xx : 0;
    for (int i = 0; i < ramp->count; i++) {
        const int part = (int)ramp->x[i] * RAMP_PARTS / BARS_WIDTH;

        residual[part] += ramp->luma[i] - y - reading->ramp_slope * (ramp->x[i] - x);
        counts[part]++;
    }
    for (int part = 0; part < RAMP_PARTS; part++)
        if (counts[part] > 30)
            reading->ramp_bend = hdrtv__max(reading->ramp_bend, fabs(residual[part]) / counts[part]);
}

/*
 * After 8 bits, dithered or not, the ramp's values lie on a lattice. A later conversion bends that, but leaves them
 * as few. A small picture has a lattice of its own, with a point for each pixel.
 */
static double coarse_step(const View *view, const HdrtvImage *image, const Ramp *ramp, double slope)
{
    /* In 10-bit codes: 8 bits by a shift, by each scaling of full range, and across a change of range either way. */
    static const double steps[] = {4, 1023.0 / 255, 257.0 / 64, 876.0 / 255, 1023.0 / 219, 1020.0 / 219};
    const double codes          = view->format.range == HDRTV_RANGE_FULL ? 1023 : STEPS;
    const double own            = slope * codes * BARS_WIDTH / image->width;
    const double scale =
        view->format.is_float ? codes : ldexp(hdrtv__quantiser(&view->format, 0, 2).scale, 10 - view->format.depth);
    uint8_t seen[1024] = {0};
    int distinct = 0, least = 1023, most = 0;

    for (int k = 0; k < HT_COUNT(steps) && ramp->count; k++) {
        double across = 0, up = 0;

        for (int i = 0; i < ramp->count; i++) {
            across += cos(TURN * ramp->luma[i] * scale / steps[k]);
            up += sin(TURN * ramp->luma[i] * scale / steps[k]);
        }
        if (hypot(across, up) > 0.6 * ramp->count && fabs(own / steps[k] - 1) > 0.03)
            return steps[k];
    }
    for (int i = 0; i < ramp->count; i++) {
        const int code = (int)hdrtv__clamp(ramp->luma[i] * codes + 0.5, 0, 1023);

        distinct += !seen[code];
        seen[code] = 1;
        least      = code < least ? code : least;
        most       = code > most ? code : most;
    }

    const double step = distinct > 1 ? (double)(most - least) / (distinct - 1) : 0;
    return step > 2.2 * hdrtv__max(own, 1) ? step : 0;
}

/* Sums over edges, each weighed by the squares of its heights: for luma, Cb and Cr. */
typedef struct Edges {
    double offset[3], weight[3], softness, count;
} Edges;

/* An edge lies where a sharp one would have the same area under it. from is before it, and down says which way. */
static void read_edge(const View *view, const HdrtvImage *image, Point from, int down, int length, Edges *edges)
{
    const Matrix to_ycbcr = hdrtv__ycbcr_matrix(HDRTV_MATRIX_BT2020, HDRTV_PRIMARIES_BT2020);
    const int ends        = length / 5;
    double before[3] = {0}, after[3] = {0}, sum[3] = {0}, place[3], height[3], luma[MOST_POINTS];
    Point points[MOST_POINTS];
    float values[MOST_POINTS][3];

    for (int i = 0; i < length; i++)
        points[i] = (Point){from.x + (down ? 0 : i), from.y + (down ? i : 0)};
    read_points(view, image, points, length, values);
    for (int i = 0; i < length; i++) {
        double v[3] = {values[i][0], values[i][1], values[i][2]};

        if (view->format.matrix == HDRTV_MATRIX_RGB)
            hdrtv__matrix_apply(&to_ycbcr, v);
        luma[i] = v[0];
        for (int c = 0; c < 3; c++) {
            sum[c] += v[c];
            before[c] += i < ends ? v[c] / ends : 0;
            after[c] += i >= length - ends ? v[c] / ends : 0;
        }
    }
    for (int c = 0; c < 3; c++) {
        height[c] = before[c] - after[c];
        place[c]  = fabs(height[c]) > 0.01 ? (sum[c] - length * after[c]) / height[c] : NAN;
    }
    for (int c = 1; c < 3 && !isnan(place[0]); c++) {
        const double weight = 1 / (1 / (height[c] * height[c] + 1e-9) + 1 / (height[0] * height[0]));

        edges->offset[c] += isnan(place[c]) ? 0 : (place[c] - place[0]) * weight;
        edges->weight[c] += isnan(place[c]) ? 0 : weight;
    }
    for (int i = 0; i < length && fabs(height[0]) > 0.1; i++)
        edges->softness += fabs((luma[i] - after[0]) / height[0] - 0.5) < 0.46;
    edges->count += fabs(height[0]) > 0.1;
}

/* How far a chroma sample lies from the middle of the two pixels that it was read for. */
static double siting_offset(const HdrtvFormat *f, int down)
{
    if (f->subsampling < (down ? HDRTV_420 : HDRTV_422))
        return 0;
    if (down)
        return f->siting >= HDRTV_SITING_BOTTOM_LEFT ? 0.5 : f->siting >= HDRTV_SITING_TOP_LEFT ? -0.5 : 0;
    return f->siting % 2 ? -0.5 : 0;
}

/* At the sides of the main bars, or at their feet. */
static void read_shift(const View *view, const HdrtvImage *image, int down, Reading *reading)
{
    const double scale = down ? (double)image->height / BARS_HEIGHT : (double)image->width / BARS_WIDTH;
    const int reach    = hdrtv__clamp_int((int)(EDGE_REACH * scale), 1, MOST_POINTS / 2);
    Edges edges        = {0};

    for (const PlacedPatch *p = view->patches; p < view->patches + PATCHES; p++) {
        for (int i = 0; i < 4 && p->level == MAIN && p->hue != GREY; i++) {
            /* Clear of the edge between the two steps that lie under each bar. */
            static const double along[] = {0.2, 0.3, 0.7, 0.8};
            Point from                  = point_in(image, p->box, down ? along[i] : 1, down ? 1 : along[i]);

            *(down ? &from.y : &from.x) -= reach;
            read_edge(view, image, from, down, 2 * reach, &edges);
        }
    }
    for (int c = 1; c < 3; c++) {
        const double shift =
            edges.weight[c] > 0 ? edges.offset[c] / edges.weight[c] + siting_offset(&view->planes.format, down) : 0;

        if (fabs(shift + 0.25) > fabs(reading->shift[down] + 0.25) || c == 1)
            reading->shift[down] = shift;
    }
    /* A generator that keeps its edges sharp puts chroma's half a pixel early, and enlarging magnifies that. */
    reading->leeway[down] = 0.5 * (edges.softness > 0.5 * edges.count ? hdrtv__max(scale, 1) : 1);
}

static void read_patches(const View *view, const HdrtvImage *image, int points, Reading *reading)
{
    double deviations[PATCHES];

    *reading = (Reading){0};
    for (int i = 0; i < PATCHES; i++)
        deviations[i] = read_patch(view, image, view->patches[i].box, points, reading->patch[i]);
    qsort(deviations, PATCHES, sizeof(*deviations), by_value);
    reading->roughness = deviations[PATCHES / 2];
}

void hdrtv__read_bars(const View *view, const HdrtvImage *image, Reading *reading)
{
    Ramp ramp;

    read_patches(view, image, PATCH_POINTS, reading);
    sample_ramp(view, image, reading, &ramp);
    fit_ramp(&ramp, reading);
    reading->ramp_step = coarse_step(view, image, &ramp, reading->ramp_slope);
    for (int down = 0; down < 2; down++)
        read_shift(view, image, down, reading);
}

/* They have flat patches, a stair that rises, and white between blacks in the last row. */
int hdrtv__are_bars(const View *view, const Reading *reading)
{
    const int c = hdrtv__luma_component(view), stair = hdrtv__find_patch(view, STEP_0, GREY);
    const double black = reading->patch[stair][c], white = reading->patch[hdrtv__find_patch(view, MAIN, GREY)][c];
    const double rise = white - black;
    int are_bars      = rise > 0.1 && reading->roughness < 0.15 * rise;

    for (int i = stair; i < stair + STEP_100; i++)
        are_bars &= reading->patch[i + 1][c] > reading->patch[i][c] - 0.02;
    are_bars &= reading->patch[stair + STEP_60][c] - black > 0.3 * rise;
    for (int i = 0; i < PATCHES; i++) {
        const PlacedPatch *p = &view->patches[i];

        if (p->hue == GREY && (p->level == STEP_0 || p->level == MAIN))
            are_bars &= fabs(reading->patch[i][c] - (p->level == MAIN ? white : black)) < 0.25 * rise;
    }
    return are_bars;
}

int hdrtv__shows_bars(const View *view, const HdrtvImage *image)
{
    Reading reading;

    read_patches(view, image, PATCH_ROWS, &reading);
    return hdrtv__are_bars(view, &reading);
}
