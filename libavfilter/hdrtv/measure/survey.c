/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/survey.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "colour/error.h"
#include "colour/portable_math.h"
#include "colour/transfer.h"

/* The shares of a picture that HDR10+'s two highest statistics leave above them. */
#define ABOVE_TOP_LIGHT     0.0002
#define ABOVE_TOP_LUMINANCE 0.0001

/* In cd/m². Coding noise in a black border stays below this, even at a low bit rate, but for the nearest rows. */
#define BLACK 1.0f

/* In cd/m². It is added before a thumbnail's logarithm, so that noise in the shadows is no change. */
#define THUMBNAIL_FLARE 0.25f

/* Across and down each of a thumbnail's cells. */
#define SAMPLES_IN_CELL 6

/* A float's bits rise by this much with each stop, and nearly evenly within one. */
#define BITS_IN_STOP (1 << (FLT_MANT_DIG - 1))

static uint32_t bits_of(float value)
{
    uint32_t bits;

    memcpy(&bits, &value, sizeof(bits));
    return bits;
}

static uint32_t bin_of(float light)
{
    return (bits_of(light + LIGHT_BIAS) - bits_of(LIGHT_BIAS)) / (BITS_IN_STOP >> LIGHT_BIN_BITS);
}

/* The middle of a bin, which is within 0.8% of all that it holds. The first stands for black. */
static double light_of(uint32_t bin)
{
    const int steps = 1 << LIGHT_BIN_BITS;

    return bin ? LIGHT_BIAS * (ldexp(1 + (bin % steps + 0.5) / steps, (int)bin / steps) - 1) : 0;
}

void hdrtv__bin_signals(double signals[LIGHT_BINS])
{
    for (uint32_t bin = 0; bin < LIGHT_BINS; bin++)
        signals[bin] = bin ? hdrtv__pq_inverse_eotf(hdrtv__min(light_of(bin), PQ_PEAK)) : 0;
}

void hdrtv__survey_start(Survey *s, int width, int height)
{
    memset(s, 0, sizeof(*s));
    s->width  = width;
    s->height = height;
    s->lit    = (LitArea){width, -1, height, -1};
}

/* The lane of a block that has this column of its first row. */
static int lane_of(int column, int count)
{
    return (column & 1) * count + (column >> 1);
}

static void sample_thumbnail(Survey *s, const Block *block, int x, int y, int count, int columns)
{
    const int row_step   = hdrtv__clamp_int(s->height / (2 * SAMPLES_IN_CELL * THUMBNAIL_ROWS), 1, s->height);
    const int step       = hdrtv__clamp_int(s->width / (SAMPLES_IN_CELL * THUMBNAIL_COLUMNS), 1, s->width);
    const int64_t row    = (int64_t)y * THUMBNAIL_ROWS / s->height;
    const int cell_width = (s->width - 1) / THUMBNAIL_COLUMNS + 1;

    if (y / 2 % row_step)
        return;
    for (int column = (step - x % step) % step; column < columns; column += step) {
        const int64_t cell = row * THUMBNAIL_COLUMNS + (x + column) / cell_width;

        s->thumbnail.samples[cell]++;
        for (int c = 0; c < 3; c++) {
            const int32_t bits = (int32_t)bits_of(block->channel[c][lane_of(column, count)] + THUMBNAIL_FLARE);

            s->thumbnail.sum[cell][c] += hdrtv__clamp_int(bits, (int)bits_of(THUMBNAIL_FLARE), (int)bits_of(PQ_PEAK));
        }
    }
}

/* Of one row that is not all black. Only the columns outside those that are known to be lit are looked at. */
static void widen_lit_area(LitArea *lit, const float *bins, int x, int y, int count, int columns)
{
    const uint32_t black = bin_of(BLACK);

    lit->top    = y < lit->top ? y : lit->top;
    lit->bottom = y > lit->bottom ? y : lit->bottom;
    for (int column = 0; column < columns && x + column < lit->left; column++)
        if (bits_of(bins[lane_of(column, count)]) > black)
            lit->left = x + column;
    for (int column = columns - 1; column >= 0 && x + column > lit->right; column--)
        if (bits_of(bins[lane_of(column, count)]) > black)
            lit->right = x + column;
}

static void count_light(Survey *s, const float *even, const float *odd, int columns)
{
    for (int i = 0; i < columns / 2; i++) {
        s->light[0][bits_of(even[i])]++;
        s->light[1][bits_of(odd[i])]++;
    }
    if (columns % 2)
        s->light[0][bits_of(even[columns / 2])]++;
}

/* How many pixels a percentile leaves above it, and one more for itself. */
static int64_t rank_from_top(const Survey *s, double share_above)
{
    return (int64_t)((double)s->width * s->height * share_above) + 1;
}

/* Once enough pixels are known to be above a bin, the percentile cannot be below it, whatever other slices have. */
static void count_luminance(Survey *s, const float *bins, int lanes)
{
    const int64_t enough = rank_from_top(s, ABOVE_TOP_LUMINANCE);

    for (const float *group = bins; group < bins + lanes; group += GROUP) {
        const int32_t floor = (int32_t)s->luminance_floor;
        int32_t above       = 0;

        /* Compilers make vector code of this test, which most groups end with. */
        for (int i = 0; i < GROUP; i++)
            above += (int32_t)bits_of(group[i]) > floor;
        if (!above)
            continue;
        for (int i = 0; i < GROUP; i++)
            s->luminance[bits_of(group[i])] += (int32_t)bits_of(group[i]) > floor;
        for (s->above_floor += above; s->above_floor >= enough;)
            s->above_floor -= s->luminance[++s->luminance_floor];
    }
}

void hdrtv__survey_block(Survey *s, const MeasuringKernels *kernels, const float weights[3], Block *block, int x, int y,
                         int count)
{
    const int columns = hdrtv__clamp_int(s->width - x, 1, 2 * STRIP), rows = hdrtv__clamp_int(s->height - y, 1, 2);
    Peaks peaks;

    sample_thumbnail(s, block, x, y, count, columns);
    kernels->bin_light(&peaks, block, count, weights, PQ_PEAK);
    for (int c = 0; c < 3; c++)
        s->max_rgb[c] = (float)hdrtv__max(s->max_rgb[c], peaks.rgb[c]);
    if (peaks.smooth_bin > s->max_smooth_bin)
        s->max_smooth_bin = peaks.smooth_bin;
    if (peaks.luminance_bin > s->luminance_floor)
        count_luminance(s, block->channel[1], 4 * count);
    for (int row = 0; row < rows; row++) {
        const float *bins = block->channel[0] + (ptrdiff_t)2 * row * count;

        count_light(s, bins, bins + count, columns);
        if (peaks.row_bin[row] > bin_of(BLACK))
            widen_lit_area(&s->lit, bins, x, y + row, count, columns);
    }
}

void hdrtv__survey_add(Survey *total, const Survey *part)
{
    const LitArea a = total->lit, b = part->lit;

    total->lit = (LitArea){a.left < b.left ? a.left : b.left, a.right > b.right ? a.right : b.right,
                           a.top < b.top ? a.top : b.top, a.bottom > b.bottom ? a.bottom : b.bottom};
    if (part->max_smooth_bin > total->max_smooth_bin)
        total->max_smooth_bin = part->max_smooth_bin;
    for (int c = 0; c < 3; c++)
        total->max_rgb[c] = (float)hdrtv__max(total->max_rgb[c], part->max_rgb[c]);
    for (int bin = 0; bin < LIGHT_BINS; bin++) {
        total->light[0][bin] += part->light[0][bin];
        total->light[1][bin] += part->light[1][bin];
        total->luminance[bin] += part->luminance[bin];
    }
    for (int cell = 0; cell < THUMBNAIL_CELLS; cell++) {
        total->thumbnail.samples[cell] += part->thumbnail.samples[cell];
        for (int c = 0; c < 3; c++)
            total->thumbnail.sum[cell][c] += part->thumbnail.sum[cell][c];
    }
}

/* The light of the pixel that has this rank, from 1 for the brightest. */
static double light_at_rank(const uint32_t counts[LIGHT_BINS], int64_t rank, double most)
{
    uint32_t bin = LIGHT_BINS - 1;

    while (bin && rank > counts[bin])
        rank -= counts[bin--];
    return hdrtv__min(light_of(bin), most);
}

HdrtvShot hdrtv__survey_statistics(const Survey *s, const double signals[LIGHT_BINS])
{
    static const int percentages[] = {HDRTV_SHOT_PERCENTAGES};
    const int64_t pixels           = (int64_t)s->width * s->height;
    const double most              = hdrtv__max(hdrtv__max(s->max_rgb[0], s->max_rgb[1]), s->max_rgb[2]);
    HdrtvShot shot                 = {.frames = 1, .max_rgb = {s->max_rgb[0], s->max_rgb[1], s->max_rgb[2]}};
    uint32_t counts[LIGHT_BINS];

    for (uint32_t bin = 0; bin < LIGHT_BINS; bin++) {
        counts[bin] = s->light[0][bin] + s->light[1][bin];
        shot.max_mean_signal += counts[bin] * signals[bin] / (double)pixels;
        shot.share_to_100 += bin < bin_of(100) ? counts[bin] / (double)pixels : 0;
    }
    for (int i = 0; i < HT_COUNT(percentages); i++)
        shot.percentiles[i] = light_at_rank(counts, rank_from_top(s, (100 - percentages[i]) / 100.0), most);
    shot.min_light        = light_at_rank(counts, pixels, most);
    shot.top_light        = light_at_rank(counts, rank_from_top(s, ABOVE_TOP_LIGHT), most);
    shot.top_luminance    = light_at_rank(s->luminance, rank_from_top(s, ABOVE_TOP_LUMINANCE), most);
    shot.max_smooth_light = hdrtv__min(light_of(s->max_smooth_bin), most);
    return shot;
}

double hdrtv__thumbnail_change(const Thumbnail *a, const Thumbnail *b)
{
    double sum = 0;
    int count  = 0;

    for (int cell = 0; cell < THUMBNAIL_CELLS; cell++)
        for (int c = 0; c < 3 && a->samples[cell] && b->samples[cell]; c++, count++)
            sum += fabs((double)a->sum[cell][c] / a->samples[cell] - (double)b->sum[cell][c] / b->samples[cell]);
    return count ? sum / count / BITS_IN_STOP : 0;
}
