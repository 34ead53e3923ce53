/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "audit/probe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "colour/camera_log.h"
#include "colour/error.h"
#include "colour/format.h"
#include "colour/portable_math.h"
#include "colour/transfer.h"
#include "planner/coding.h"

/* Points that are picked at once. It is a whole number of the kernels' groups. */
#define BATCH 64

/* A border is no brighter than a camera log's black. Coding noise may take a few of its points this far from it. */
#define BRIGHTEST_BORDER 128
#define BORDER_NOISE     6
#define NOISY_SHARE      0.125

/* The share of a picture that must be brighter than any border, for its borders to be told from it. */
#define LEAST_LIT 0.01

/* In lines: how fast the search for a border's end goes at first. */
#define SEARCH_STEP 8

/* A fraction of the picture's size, by which two opposite borders may differ. */
#define BORDER_SLACK 0.01

/* In pixels: further than a codec's ringing stays on one side of a level. */
#define NEIGHBOUR 2

/* In cd/m²: below this, noise gives any colour. The margin is that of the meter's test for BT.709. */
#define DARKEST_COLOUR 5
#define GAMUT_MARGIN   0.02f

int hdrtv__probe_init(Probe *probe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error)
{
    const Matrix to_p3 = hdrtv__primaries_matrix(hdrtv__light_primaries(format), HDRTV_PRIMARIES_P3_D65);

    hdrtv__planes_init(&probe->planes, format, options->edition, 0, hdrtv__kernels(options));
    probe->code_scale = format->is_float ? CODES - 1 : ldexp(1, 10 - format->depth);
    for (int c = 0; c < 3; c++)
        probe->zero[c] = hdrtv__quantiser(format, c, options->edition).zero;
    for (int i = 0; i < 9; i++)
        probe->to_p3[i / 3][i % 3] = (float)to_p3.m[i / 3][i % 3];
    if (probe->pq_light[CODES - 1] == 0)
        for (int code = 0; code < CODES; code++)
            probe->pq_light[code] = (float)hdrtv__pq_eotf(code / (CODES - 1.0));
    probe->to_signal.count = 0;
    return hdrtv__add_decoding(&probe->to_signal, format, options, error);
}

/* Y', or for RGB G'. */
static int luma_component(const Probe *probe)
{
    return probe->planes.format.matrix == HDRTV_MATRIX_RGB;
}

static int luma_code(const Probe *probe, float picked)
{
    return (int)hdrtv__clamp((picked + probe->zero[luma_component(probe)]) * probe->code_scale, 0, CODES - 1);
}

static void pick_pixels(const Probe *probe, const HdrtvImage *image, const Point points[BATCH], float picked[3][BATCH])
{
    for (int c = 0; c < 3; c++)
        hdrtv__planes_pick(&probe->planes, image, c, points, BATCH, picked[c]);
}

/* The row or column that is so far in from a side. */
static void line_points(const HdrtvImage *image, enum Side side, int distance, Point points[BATCH])
{
    for (int i = 0; i < BATCH; i++) {
        const int x = (int)((2 * i + 1) * (int64_t)image->width / (2 * BATCH));
        const int y = (int)((2 * i + 1) * (int64_t)image->height / (2 * BATCH));

        points[i] = side == SIDE_LEFT    ? (Point){distance, y}
                    : side == SIDE_RIGHT ? (Point){image->width - 1 - distance, y}
                    : side == SIDE_TOP   ? (Point){x, distance}
                                         : (Point){x, image->height - 1 - distance};
    }
}

/* The share of a line's points that are further from the code than the noise. */
static double stray_share(const Probe *probe, const HdrtvImage *image, enum Side side, int distance, int code,
                          int noise)
{
    Point points[BATCH];
    float luma[BATCH];
    int strays = 0;

    line_points(image, side, distance, points);
    hdrtv__planes_pick(&probe->planes, image, luma_component(probe), points, BATCH, luma);
    for (int i = 0; i < BATCH; i++)
        strays += abs(luma_code(probe, luma[i]) - code) > noise;
    return (double)strays / BATCH;
}

static int compare_codes(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* The luma of a side's outermost line, if that is flat, grey and dark; else -1. */
static int edge_code(const Probe *probe, const HdrtvImage *image, enum Side side)
{
    const int luma = luma_component(probe);
    Point points[BATCH];
    float picked[3][BATCH];
    int codes[BATCH];
    double colour = 0;

    line_points(image, side, 0, points);
    pick_pixels(probe, image, points, picked);
    for (int i = 0; i < BATCH; i++) {
        const float grey = luma ? picked[1][i] : 0;

        codes[i] = luma_code(probe, picked[luma][i]);
        colour += (fabsf(picked[!luma][i] - grey) + fabsf(picked[2][i] - grey)) * probe->code_scale / BATCH;
    }
    qsort(codes, BATCH, sizeof(*codes), compare_codes);

    const int median = codes[BATCH / 2];
    /* Chroma that is shared with the picture's first line may colour a thin border. */
    return median <= BRIGHTEST_BORDER && colour < 8 * BORDER_NOISE &&
                   stray_share(probe, image, side, 0, median, 2 * BORDER_NOISE) <= NOISY_SHARE
               ? median
               : -1;
}

/* At most the given size. The picture rings into the nearest lines, which count while most of their points are black.
 */
static int border_size(const Probe *probe, const HdrtvImage *image, enum Side side, int code, int most)
{
    int size = 1;

    while (size + SEARCH_STEP <= most &&
           stray_share(probe, image, side, size + SEARCH_STEP - 1, code, BORDER_NOISE) <= NOISY_SHARE)
        size += SEARCH_STEP;
    for (int i = 0;
         i < 2 * SEARCH_STEP && size < most && stray_share(probe, image, side, size, code, 3 * BORDER_NOISE) < 0.5; i++)
        size++;
    return size;
}

static void find_borders(const Probe *probe, const HdrtvImage *image, enum Side first, int length, Probed *result)
{
    const enum Side second = first + 1;
    const int code = edge_code(probe, image, first), other = code < 0 ? -1 : edge_code(probe, image, second);

    if (other < 0 || abs(code - other) > BORDER_NOISE)
        return;

    const int a            = border_size(probe, image, first, code, length / 2);
    const int b            = border_size(probe, image, second, code, length / 2);
    result->has_flat_edges = 1;
    result->edge_code      = code;
    result->is_blank |= a + b >= length - 1;
    /* What is dark on one side only is a part of the picture, so the thinner border holds for both. */
    if (a + b < length - 1) {
        const int is_centred = abs(a - b) <= 1 + BORDER_SLACK * length;

        result->borders[first]  = is_centred || a < b ? a : b;
        result->borders[second] = is_centred || b < a ? b : a;
    }
}

static int signal_step(double signal)
{
    return (int)hdrtv__clamp(signal * SIGNAL_STEPS, 0, SIGNAL_STEPS - 1);
}

static int is_outside_p3(const Probe *probe, const double signal[3])
{
    float light[3], most = 0;
    int is_outside = 0;

    for (int c = 0; c < 3; c++) {
        light[c] = probe->pq_light[(int)hdrtv__clamp(signal[c] * (CODES - 1) + 0.5, 0, CODES - 1)];
        most     = light[c] > most ? light[c] : most;
    }
    for (int c = 0; c < 3; c++) {
        const float *row = probe->to_p3[c];

        is_outside |= row[0] * light[0] + row[1] * light[1] + row[2] * light[2] < -GAMUT_MARGIN * most;
    }
    return is_outside && most > DARKEST_COLOUR;
}

static void count_colour(const Probe *probe, double signal[3], Probed *result)
{
    hdrtv__recipe_apply(&probe->to_signal, signal);

    const double largest  = hdrtv__max(hdrtv__max(signal[0], signal[1]), signal[2]);
    const double smallest = hdrtv__min(hdrtv__min(signal[0], signal[1]), signal[2]);
    result->largest[signal_step(largest)]++;
    result->smallest[signal_step(smallest)]++;
    result->colourfulness[signal_step(largest - smallest)]++;
    result->outside_p3 += probe->planes.format.transfer == HDRTV_PQ && is_outside_p3(probe, signal);
}

/* The steps are the reciprocals of the plastic number and its square, which spread any run of points evenly. */
static void spread_points(Probe *probe, const HdrtvImage *image, const int borders[SIDES], Point points[3][BATCH])
{
    const int left = borders[SIDE_LEFT], right = image->width - 1 - borders[SIDE_RIGHT];
    const int top = borders[SIDE_TOP], bottom = image->height - 1 - borders[SIDE_BOTTOM];

    for (int i = 0; i < BATCH; i++) {
        const uint64_t n = probe->next_point++;
        const int x      = left + (int)((uint32_t)(n * 0xc13fa9a9) * (uint64_t)(right - left + 1) >> 32);
        const int y      = top + (int)((uint32_t)(n * 0x91e10da5) * (uint64_t)(bottom - top + 1) >> 32);

        points[0][i] = (Point){x, y};
        points[1][i] = (Point){hdrtv__clamp_int(x + NEIGHBOUR, left, right), hdrtv__clamp_int(y + 1, top, bottom)};
        points[2][i] = (Point){hdrtv__clamp_int(x - 1, left, right), hdrtv__clamp_int(y + NEIGHBOUR, top, bottom)};
    }
}

static void read_batch(Probe *probe, const HdrtvImage *image, Probed *result)
{
    const int luma = luma_component(probe);
    Point points[3][BATCH];
    float picked[3][BATCH], neighbours[2][BATCH];

    spread_points(probe, image, result->borders, points);
    pick_pixels(probe, image, points[0], picked);
    for (int n = 0; n < 2; n++)
        hdrtv__planes_pick(&probe->planes, image, luma, points[1 + n], BATCH, neighbours[n]);
    for (int i = 0; i < BATCH; i++) {
        const float own = picked[luma][i];

        result->luma[luma_code(probe, own)]++;
        result->dark_areas[luma_code(probe, (float)hdrtv__max(own, hdrtv__max(neighbours[0][i], neighbours[1][i])))]++;
        result
            ->bright_areas[luma_code(probe, (float)hdrtv__min(own, hdrtv__min(neighbours[0][i], neighbours[1][i])))]++;
        count_colour(probe, (double[3]){picked[0][i], picked[1][i], picked[2][i]}, result);
    }
    result->points += BATCH;
}

void hdrtv__probe_read(Probe *probe, const HdrtvImage *image, int points, Probed *result)
{
    memset(result, 0, sizeof(*result));
    find_borders(probe, image, SIDE_LEFT, image->width, result);
    find_borders(probe, image, SIDE_TOP, image->height, result);
    while (result->points < points)
        read_batch(probe, image, result);
    result->is_blank |= hdrtv__share_between(result, result->luma, BRIGHTEST_BORDER, CODES) < LEAST_LIT;
}

double hdrtv__share_between(const Probed *probed, const uint32_t *counts, int low, int high)
{
    uint32_t sum = 0;

    for (int i = low; i < high; i++)
        sum += counts[i];
    return (double)sum / probed->points;
}

static int percentile_step(const Probed *probed, const uint32_t *counts, int steps, double share)
{
    int step = 0;

    for (uint32_t sum = counts[0]; step < steps - 1 && sum < share * probed->points;)
        sum += counts[++step];
    return step;
}

double hdrtv__signal_percentile(const Probed *probed, const uint32_t counts[SIGNAL_STEPS], double share)
{
    return (percentile_step(probed, counts, SIGNAL_STEPS, share) + 0.5) / SIGNAL_STEPS;
}

double hdrtv__bright_area_percentile(const Probed *probed, int range, double share)
{
    const double code = percentile_step(probed, probed->bright_areas, CODES, share);

    return range == HDRTV_RANGE_NARROW ? (code - NARROW_BLACK) / (NARROW_WHITE - NARROW_BLACK) : code / (CODES - 1);
}

double hdrtv__share_above_light(const Probed *probed, double light)
{
    const int step = signal_step(hdrtv__pq_inverse_eotf(hdrtv__min(light, PQ_PEAK)));

    return hdrtv__share_between(probed, probed->largest, step + 1, SIGNAL_STEPS);
}
