/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Adaptive tone mapping: the curve for one picture. Each bin of brightness gets a slope in PQ, of 1 at most, and the
 * slopes add up to the output's peak. So nothing is made brighter, a picture that fits is left alone, and contrast is
 * given up where few pixels are. Levels that are given below as shares are shares of the peak's PQ signal.
 */
#include "methods/adaptive.h"

#include <stdlib.h>

#include "colour/transfer.h"

/* Detail that keeps under a third of its contrast looks flat. This gives way only if the range cannot hold it. */
#define LEAST_SLOPE 0.37

/* In PQ, about half a stop: the curve does not bend for anything narrower. */
#define BLUR 0.03

/* A bin's weight in the sharing of contrast, beside its pixels' density: any level's, and at most that of shadows, up
 * to their end. */
#define BASE_WEIGHT   0.6
#define SHADOW_WEIGHT 7
#define SHADOWS_END   0.78

/* A level above the peak gets its whole slope if this share of the picture is just above it: if all else is dark,
 * which room for it costs nothing; and if all else is bright. */
#define FEWEST_WHEN_DARK   0.002
#define FEWEST_WHEN_BRIGHT 0.04

/* In PQ: how far "just above" reaches, as a decay. */
#define REACH 0.1

/* The shoulder beyond the brightest pixels, against their height above the peak, if all else is dark. */
#define SHOULDER 0.25

/* One flat level has no gradations to keep, so it counts fully only from this share of the picture. */
#define FLAT_SHARE 0.06

/* Where the exposure holds, levels up to an 18% grey keep this slope. */
#define HELD_SLOPE 0.98

/* Above the grey, that slope gives way over this share of the peak's PQ signal, which is nearly two stops. */
#define HELD_TAPER 0.2

/* The grey's light in cd/m², by BT.2408; and the most of a low peak that it may take. */
#define GREY_LIGHT   26
#define HIGHEST_GREY 0.25

typedef struct Bins {
    double centre[BINS], width[BINS]; /* in PQ */
    double share[BINS], weight[BINS], max_slope[BINS], held_slope[BINS];
    double white; /* the peak, in PQ */
} Bins;

void hdrtv__levels_init(Levels *levels, double peak)
{
    levels->peak = peak;
    for (int i = 0; i <= BINS; i++) {
        levels->light[i]  = hdrtv__spline_knot(peak, i, BIN_BITS);
        levels->signal[i] = hdrtv__pq_inverse_eotf(levels->light[i]);
    }
}

double hdrtv__curve_at(const PictureCurve *curve, const Levels *levels, double light)
{
    return hdrtv__curve_at_place(curve, levels, hdrtv__place_of(levels, light));
}

/* The mean density of the bins near one, leaving out its own peak and the highest of the rest, which may be another. */
static double density_around(const Bins *b, int bin)
{
    double sum = 0, highest = 0;

    for (int i = hdrtv__clamp_int(bin - 6, 0, BINS); i <= bin + 6 && i < BINS; i++) {
        const double density = abs(i - bin) > 2 ? b->share[i] / b->width[i] : 0;

        sum += density;
        highest = hdrtv__max(highest, density);
    }
    return (sum - highest) / 7;
}

/* Subtitles, logos and clipped lamps are spikes in the histogram. Without them, they do not move the picture. */
static void discount_flat_levels(Bins *b)
{
    double spike[BINS], discount[BINS], total = 0;

    /* The margins are for a peak's own shape, and for one stray sample. */
    for (int i = 0; i < BINS; i++)
        spike[i] =
            b->centre[i] > b->white ? hdrtv__max(b->share[i] - 1.25 * density_around(b, i) * b->width[i] - 1e-4, 0) : 0;
    for (int i = 0; i < BINS; i++) {
        double size = 0;

        for (int k = hdrtv__clamp_int(i - 2, 0, BINS); k <= i + 2 && k < BINS; k++)
            size += spike[k] / FLAT_SHARE;
        total += discount[i] = spike[i] * hdrtv__max(1 - size * size * size, 0);
    }
    /* Many small spikes are a chart, or coarse samples, and are the picture itself. */
    for (int i = 0; i < BINS; i++)
        b->share[i] -= discount[i] * hdrtv__clamp(2 - total / (2 * FLAT_SHARE), 0, 1);
}

static void find_weights(Bins *b)
{
    /* A decay each way, twice, is near to a Gaussian. */
    const double decay = BLUR / 2;

    for (int i = 0; i < BINS; i++)
        b->weight[i] = b->share[i] / b->width[i];
    for (int pass = 0; pass < 4; pass++) {
        double value = 0;

        for (int n = 0; n < BINS; n++) {
            const int i = pass % 2 ? BINS - 1 - n : n;

            b->weight[i] = value += (b->weight[i] - value) * b->width[i] / (b->width[i] + decay);
        }
    }
    for (int i = 0; i < BINS; i++) {
        const double depth = hdrtv__max(1 - b->centre[i] / (SHADOWS_END * b->white), 0);

        b->weight[i] = b->weight[i] * b->white + BASE_WEIGHT + SHADOW_WEIGHT * depth * depth;
    }
}

/* From 0 to 1: how much of the picture is light enough to be dimmed by making room above it. */
static double exposure_of(const Bins *b)
{
    double exposure = 0;

    for (int i = 0; i < BINS; i++)
        exposure += b->share[i] * hdrtv__clamp(2 * b->centre[i] / b->white - 1, 0, 1);
    return hdrtv__min(exposure, 1);
}

/* Up to the peak, any level may have a slope of 1. Beyond it, that grows with the area, so nothing small moves much. */
static void find_max_slopes(Bins *b, double exposure)
{
    const double fewest = FEWEST_WHEN_DARK + FEWEST_WHEN_BRIGHT * exposure;
    double above = 0, before = 0;

    for (int i = BINS - 1; i >= 0; i--) {
        above           = above * REACH / (REACH + b->width[i]) + b->share[i];
        b->max_slope[i] = b->centre[i] < b->white ? 1 : hdrtv__min(above / fewest, 1);
    }
    /* A shoulder under which a bright picture dimmed as its light rose would brighten in a fade. */
    for (int i = 0; i < BINS; i++) {
        const double decay = SHOULDER * (1 - exposure) * (b->centre[i] - b->white);

        if (decay > 0)
            before = b->max_slope[i] = hdrtv__max(b->max_slope[i], before * decay / (decay + b->width[i]));
    }
}

static void hold_exposure(Bins *b, double peak)
{
    const double grey = hdrtv__pq_inverse_eotf(hdrtv__min(GREY_LIGHT, HIGHEST_GREY * peak));

    for (int i = 0; i < BINS; i++)
        b->held_slope[i] = HELD_SLOPE * hdrtv__clamp(1 - (b->centre[i] - grey) / (HELD_TAPER * b->white), 0, 1);
}

/* This minimises the weighted squares of the lost slopes. multiplier is the Lagrange multiplier of their sum. */
static double slope_at(const Bins *b, int i, double multiplier, double least)
{
    return b->max_slope[i] * hdrtv__max(1 - multiplier / b->weight[i], hdrtv__max(least, b->held_slope[i]));
}

static double least_slope(double multiplier)
{
    return LEAST_SLOPE * 3 / hdrtv__max(multiplier, 3);
}

static double range_at(const Bins *b, double multiplier)
{
    const double least = least_slope(multiplier);
    double range       = 0;

    for (int i = 0; i < BINS; i++)
        range += slope_at(b, i, multiplier, least) * b->width[i];
    return range;
}

/* Never too high, so that the curve always reaches the peak. */
static double solve_multiplier(const Bins *b, double range)
{
    double low = 0, high = 64;

    for (int i = 0; i < 24; i++) {
        const double multiplier = (low + high) / 2;

        if (range_at(b, multiplier) > range)
            low = multiplier;
        else
            high = multiplier;
    }
    return low;
}

static void integrate(PictureCurve *curve, const Levels *levels, const Bins *b, double multiplier)
{
    /* What is nearer to the peak than this has reached it. */
    const double reached = 0.999 * levels->peak, least = least_slope(multiplier);
    double signal = levels->signal[0];

    curve->light[0] = 0;
    curve->top      = INFINITY;
    for (int i = 0; i < BINS; i++) {
        const double from = curve->light[i];

        signal += slope_at(b, i, multiplier, least) * (levels->signal[i + 1] - levels->signal[i]);
        curve->light[i + 1] = (float)(from < reached ? hdrtv__pq_eotf(signal) : hdrtv__max(from, levels->peak));
        if (from < reached && curve->light[i + 1] >= reached)
            curve->top = levels->light[i] + (levels->light[i + 1] - levels->light[i]) *
                                                hdrtv__min((levels->peak - from) / (curve->light[i + 1] - from), 1);
    }
}

void hdrtv__choose_curve(PictureCurve *curve, const Levels *levels, const Histogram *histogram)
{
    Bins b       = {.white = hdrtv__pq_inverse_eotf(levels->peak)};
    double total = 0;

    for (int i = 0; i < BINS; i++)
        total += histogram->count[i];
    for (int i = 0; i < BINS; i++) {
        b.width[i]  = levels->signal[i + 1] - levels->signal[i];
        b.centre[i] = levels->signal[i] + b.width[i] / 2;
        b.share[i]  = histogram->count[i] / hdrtv__max(total, 1);
    }

    const double exposure = exposure_of(&b);
    discount_flat_levels(&b);
    find_weights(&b);
    find_max_slopes(&b, exposure);
    if (levels->holds_exposure)
        hold_exposure(&b, levels->peak);

    /* Where the slopes end within a bin, only the part in use takes range, or a fade would climb from bin to bin. */
    for (int i = 0; i < BINS - 1; i++) {
        const double in_use = (histogram->most[i] - levels->light[i]) / (levels->light[i + 1] - levels->light[i]);

        if (b.centre[i] > b.white && histogram->count[i] && b.max_slope[i] > 0)
            b.width[i] *= hdrtv__clamp(hdrtv__max(in_use, b.max_slope[i + 1] / b.max_slope[i]), 0, 1);
    }
    integrate(curve, levels, &b, solve_multiplier(&b, b.white - levels->signal[0]));
}
