/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Judges which code values the pictures use: EBU R 103, their range and their depth. */
#include <math.h>
#include <stdlib.h>

#include "audit/judges.h"
#include "colour/camera_log.h"
#include "colour/format.h"

/* In codes: how far a flat area may be from its level after lossy coding. */
#define NOISE 12

/* The shares of a picture that make an area, and a trace of one. */
#define AREA  0.005
#define TRACE 0.001

/* What comb_of() gives if about one point in six is at an 8-bit code for no other reason. */
#define LEAST_COMB 0.02

static const Rule outside_r103 = {
    HDRTV_CHECK_R103,
    HDRTV_FAIL,
    EACH_RUN,
    "Levels are outside EBU R 103",
    "In {frames}, up to {value}% of the picture is outside the range from -5% to 105%. At most 1% may be.",
    "Highlights, blacks or saturated colours were not limited. Later equipment may clip them, or shift their hue.",
    "Bring these frames within EBU R 103, with a legaliser or in the grade.",
    {{"To limit them", "{target}:limit=r103", NULL}},
};

#define FULL_AS_NARROW                                                                                            \
    "Full-range pictures were probably tagged as narrow range. Shadows will be crushed, and highlights clipped.", \
        "Export it at narrow (video) range, or tag it as full range.",                                            \
    {                                                                                                             \
        {                                                                                                         \
            "If it is all full range", "{target}:in_range=pc:range=tv", NULL                                      \
        }                                                                                                         \
    }

#define NARROW_AS_FULL                                                                                       \
    "Narrow-range pictures were probably tagged as full range. Blacks will look grey, and highlights dull.", \
        "Tag it as narrow (video) range.",                                                                   \
    {                                                                                                        \
        {                                                                                                    \
            "If it is all narrow range", "{target}:in_range=tv:range=tv", NULL                               \
        }                                                                                                    \
    }

static const Rule borders_below_black = {
    HDRTV_CHECK_RANGE,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "The black borders are at full range's black",
    "In {frames}, the borders are at code {limit} of 1023. It is tagged as narrow range, whose black is 64.",
    FULL_AS_NARROW};

static const Rule beyond_narrow = {
    HDRTV_CHECK_RANGE,
    HDRTV_SUSPECT,
    IF_PERSISTENT,
    "It is tagged as narrow range, but looks like full range",
    "In {frames}, up to {value}% of the picture is below narrow range's black or above its white.",
    FULL_AS_NARROW};

static const Rule borders_above_black = {HDRTV_CHECK_RANGE,
                                         HDRTV_FAIL,
                                         IF_PERSISTENT,
                                         "The black borders are at narrow range's black",
                                         "In {frames}, the borders are at code {limit} of 1023, and nothing is darker. "
                                         "It is tagged as full range, whose black is 0.",
                                         NARROW_AS_FULL};

static const Rule stops_at_narrow = {
    HDRTV_CHECK_RANGE,
    HDRTV_SUSPECT,
    IF_PERSISTENT,
    "It is tagged as full range, but looks like narrow range",
    "In {frames}, up to {value}% of the picture is piled up at narrow range's black or white, and nothing passes them.",
    NARROW_AS_FULL};

static const Rule eight_bits = {
    HDRTV_CHECK_DEPTH,
    HDRTV_SUSPECT,
    IF_PERSISTENT,
    "The pictures have only 8 bits",
    "In {frames}, luma favours every fourth 10-bit code.",
    "It passed through 8 bits somewhere, so skies and gradients may show bands. No conversion brings the lost bits "
    "back.",
    "Send it again from the master, with at least 10 bits at every step.",
    {{NULL, NULL, NULL}},
};

static const Rule stored_in_eight_bits = {
    HDRTV_CHECK_DEPTH,
    HDRTV_NOTE,
    ALL_AS_ONE,
    "It is HDR in 8 bits",
    "It is {system}, and is stored with 8 bits in {frames}. BT.2100 has 10 or 12.",
    "Skies and gradients may show bands, and some players will not take it for HDR.",
    .mends = {{NULL, NULL, NULL}},
};

/* The share of areas below black, but for the one level of a test pattern's patch, such as PLUGE's. */
static double share_below_black(const Probed *p)
{
    /* Full range's own black is no such patch. Some codecs keep it to the codes from 4 up. */
    const int lowest_patch = 8, end = NARROW_BLACK - NOISE;
    const double all = hdrtv__share_between(p, p->dark_areas, 0, end);

    for (int code = lowest_patch; code + 8 <= end; code += 4)
        if (hdrtv__share_between(p, p->dark_areas, code, code + 8) > 0.9 * all)
            return 0;
    return all;
}

static double share_above_white(const Probed *p)
{
    return hdrtv__share_between(p, p->bright_areas, NARROW_WHITE + 2 * NOISE, CODES);
}

/* Cameras may use the codes above white in SDR and HLG, but in PQ those have no meaning. */
static void judge_narrow_range(const Evidence *e, Findings *findings)
{
    const Probed *p    = e->probed;
    const double below = share_below_black(p), above = share_above_white(p);

    /* A picture that is all black proves nothing about the rest. R 103 still holds for it. */
    if (hdrtv__share_between(p, p->luma, NARROW_BLACK, CODES) < AREA)
        return;
    if (p->has_flat_edges && p->edge_code < NARROW_BLACK / 2)
        hdrtv__observe(findings, &borders_below_black, hdrtv_mean_light(&e->measurement), p->edge_code);
    else if (below > AREA || (above > AREA && (below > TRACE || e->format->transfer == HDRTV_PQ)))
        hdrtv__observe(findings, &beyond_narrow, 100 * (below + above), 0);
}

/* A picture's levels thin out gradually, unless they were clipped. A pile at narrow range's end shows such a clip. */
static void judge_full_range(CodesJudge *j, const Evidence *e, Findings *findings)
{
    const Probed *p       = e->probed;
    const double darker   = hdrtv__share_between(p, p->dark_areas, 0, NARROW_BLACK - NOISE);
    const double at_black = hdrtv__share_between(p, p->luma, NARROW_BLACK - 4, NARROW_BLACK + 4);
    const double at_white = hdrtv__share_between(p, p->luma, NARROW_WHITE - 4, NARROW_WHITE + 4);
    const double below    = hdrtv__share_between(p, p->luma, 0, NARROW_BLACK - 4);
    const double above    = hdrtv__share_between(p, p->luma, NARROW_WHITE + 4, CODES);
    const double piled    = (at_black > 4 * below ? at_black : 0) + (at_white > 4 * above ? at_white : 0);
    const int has_borders = p->borders[SIDE_TOP] > 1 || p->borders[SIDE_LEFT] > 1;

    j->pictures++;
    /* Narrow range may have super-whites, so only darker areas speak against the borders. */
    if (has_borders && abs(p->edge_code - NARROW_BLACK) <= 2 && darker <= TRACE)
        hdrtv__observe(findings, &borders_above_black, hdrtv_mean_light(&e->measurement), p->edge_code);
    else if (darker + share_above_white(p) > TRACE)
        j->beyond_narrow++;
    else if (piled > AREA)
        hdrtv__observe(findings, &stops_at_narrow, 100 * piled, 0);
}

/*
 * Takes two points from neighbouring groups of four codes. With 10 bits, the chance that they have the same place in
 * their groups is a quarter. With 8 bits it is 1, which lossy coding brings back toward a quarter. The result is the
 * excess over a quarter, or 0 if luck could explain that, as it may among the few levels of graphics.
 */
static double comb_of(const Probed *p)
{
    const int least_points = 3, least_pairs = 16, standard_errors = 5;
    double sum = 0, squares = 0;
    int pairs = 0;

    for (const uint32_t *a = p->luma, *b = a + 4; b < p->luma + CODES; a += 4, b += 4) {
        const double in_a = a[0] + a[1] + a[2] + a[3], in_b = b[0] + b[1] + b[2] + b[3];
        double excess = -0.25;

        if (in_a < least_points || in_b < least_points)
            continue;
        for (int i = 0; i < 4; i++)
            excess += a[i] / in_a * b[i] / in_b;
        sum += excess;
        squares += excess * excess;
        pairs++;
    }
    if (pairs < least_pairs)
        return 0;

    const double mean = sum / pairs, variance = fmax(squares / pairs - mean * mean, 0);
    return mean > standard_errors * sqrt(variance / pairs) ? mean : 0;
}

void hdrtv__judge_codes(CodesJudge *j, const Evidence *e, Findings *findings)
{
    const HdrtvFormat *f      = e->format;
    const HdrtvMeasurement *m = &e->measurement;

    /* These are not broadcast signals, and have levels of their own. */
    if (hdrtv__is_log(f->transfer) || f->matrix == HDRTV_MATRIX_DOLBY_VISION || f->is_float)
        return;
    if (!hdrtv_passes_r103(m))
        hdrtv__observe(findings, &outside_r103, ceil(1000.0 * (double)m->outside_r103 / (double)m->pixels) / 10, 0);
    if (f->range == HDRTV_RANGE_NARROW)
        judge_narrow_range(e, findings);
    else
        judge_full_range(j, e, findings);
    if (e->is_probed)
        j->comb = comb_of(e->probed);
    if (f->depth >= 10 && j->comb > LEAST_COMB)
        hdrtv__observe(findings, &eight_bits, j->comb, 0);
    if (f->depth == 8 && !hdrtv__is_sdr(f->transfer))
        hdrtv__observe(findings, &stored_in_eight_bits, 0, 0);
}

void hdrtv__finish_codes(const CodesJudge *j, Findings *findings)
{
    /* The borders are the proof, so the inference adds nothing. */
    if (hdrtv__observed(findings, &borders_below_black))
        hdrtv__withdraw(findings, &beyond_narrow);
    /* Where other pictures use the full range, a pile is only a colourist's choice. */
    if (hdrtv__observed(findings, &borders_above_black) || 20 * j->beyond_narrow > j->pictures)
        hdrtv__withdraw(findings, &stops_at_narrow);
}
