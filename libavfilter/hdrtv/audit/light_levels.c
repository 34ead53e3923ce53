/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Judges PQ's static metadata against the light of its pictures. */
#include <math.h>
#include <stdio.h>

#include "audit/judges.h"
#include "colour/transfer.h"

/*
 * MaxCLL is measured on the master. Subsampled chroma and lossy coding then push the edges of bright colours far above
 * it, so single pixels prove nothing, and even the 99.98th percentile gets this margin. A mean hardly moves.
 */
#define PEAK_MARGIN 1.3
#define MEAN_MARGIN 1.1

/* How many times too high a level must be to matter. MaxFALL leaves out a letterbox, which the meter does not. */
#define PEAK_EXCESS 2
#define MEAN_EXCESS 4

/* The range of ST 2086 starts here. */
#define LOWEST_MASTERING_PEAK 5

#define MEASURE_AGAIN "Measure MaxCLL and MaxFALL on this programme, and state those."
#define STATE_MEASURED                                                                       \
    {                                                                                        \
        {                                                                                    \
            "To state the measured levels", "pq:max_cll={max_cll}:max_fall={max_fall}", NULL \
        }                                                                                    \
    }

static const Rule low_max_cll = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "MaxCLL is lower than the pictures",
    "MaxCLL is stated as {limit} cd/m², but highlights in {frames} pass that, and reach {value}.",
    "It is a default, or belongs to another version. A television that trusts it will clip those highlights.",
    MEASURE_AGAIN,
    STATE_MEASURED,
};

static const Rule low_max_fall = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "MaxFALL is lower than the pictures",
    "MaxFALL is stated as {limit} cd/m², but the mean light of {frames} passes that, and reaches {value}.",
    "It is a default, or belongs to another version. A television that trusts it may dim suddenly in bright scenes.",
    MEASURE_AGAIN,
    STATE_MEASURED,
};

#define TOO_HIGH                                                                                                      \
    "It is a default, or this is an excerpt of a brighter programme. A television that trusts it will make room for " \
    "light that never comes."

static const Rule high_max_cll = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_SUSPECT,
    .title   = "MaxCLL is far higher than the pictures",
    .seen    = "MaxCLL is stated as {limit} cd/m², but no pixel passes {max_cll}.",
    .meaning = TOO_HIGH,
    .request = MEASURE_AGAIN,
    .mends   = STATE_MEASURED,
};

static const Rule high_max_fall = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_SUSPECT,
    .title   = "MaxFALL is far higher than the pictures",
    .seen    = "MaxFALL is stated as {limit} cd/m², but no frame's mean light passes {max_fall}.",
    .meaning = TOO_HIGH,
    .request = MEASURE_AGAIN,
    .mends   = STATE_MEASURED,
};

static const Rule placeholder = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_SUSPECT,
    .title   = "MaxCLL and MaxFALL look like placeholders",
    .seen    = "They are stated as {value} and {limit} cd/m², and measure {max_cll} and {max_fall}.",
    .meaning = "These are an encoder's example values. They were probably never measured.",
    .request = MEASURE_AGAIN,
    .mends   = STATE_MEASURED,
};

static const Rule unknown_levels = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_NOTE,
    .title   = "MaxCLL and MaxFALL are placeholders",
    .seen    = "Both are stated as 0, and they measure {max_cll} and {max_fall} cd/m².",
    .meaning = "Zero stands for unknown, which is allowed. A television will go by the mastering display instead.",
    .mends   = STATE_MEASURED,
};

static const Rule impossible_levels = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_FAIL,
    .title   = "MaxCLL and MaxFALL are impossible",
    .seen    = "They are stated as {value} and {limit} cd/m². No mean can pass its peak, and PQ ends at 10000.",
    .meaning = "They were exchanged, or are placeholders.",
    .request = MEASURE_AGAIN,
    .mends   = STATE_MEASURED,
};

static const Rule impossible_display = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_FAIL,
    .title = "The mastering display is impossible",
    .seen  = "Its peak is stated as {value} cd/m², and its black as {limit}.",
    .meaning =
        "They were given in the wrong unit, exchanged, or left as placeholders. HEVC counts them in 0.0001 cd/m².",
    .request = "State the peak and the black of the display that the programme was graded on.",
    .mends   = {{"If that had 1000 cd/m²", "pq:mastering_peak=1000", NULL}},
};

static const Rule above_display = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_FAIL,
    .title   = "MaxCLL is above the mastering display's peak",
    .seen    = "MaxCLL is stated as {value} cd/m², and the mastering display's peak as {limit}.",
    .meaning = "One of them is wrong, or the pictures hold light that the colourist could not see.",
    .request = "Limit the pictures to the mastering display's peak, or correct the metadata.",
    .mends   = {{"To hold the pictures to that peak", "hdr10:tonemap=clip:target_peak={limit}", NULL}},
};

static const Rule strays_above_display = {
    HDRTV_CHECK_MAX_CLL,
    HDRTV_NOTE,
    .title   = "MaxCLL is above the mastering display's peak",
    .seen    = "MaxCLL is stated as {value} cd/m², and the mastering display's peak as {limit}. Only small highlights "
               "pass that.",
    .meaning = "MaxCLL is true. A conversion from HLG or from 4:2:0 often leaves such pixels, but some recipients "
               "refuse them.",
    .mends   = {{"To hold the pictures to that peak", "hdr10:tonemap=clip:target_peak={limit}", NULL}},
};

static int states_levels(const HdrtvFormat *format, const HdrtvLabel *label)
{
    return format->transfer == HDRTV_PQ && label->has_light_level;
}

double hdrtv__tolerated_light(const HdrtvFormat *format, const HdrtvLabel *label)
{
    return states_levels(format, label) && label->max_cll > 0 ? PEAK_MARGIN * label->max_cll + 1 : INFINITY;
}

void hdrtv__judge_light(LightJudge *j, const Evidence *e, Findings *findings)
{
    const double mean = hdrtv_mean_light(&e->measurement);

    if (e->measurement.max_light >= j->max_light) {
        j->max_light       = e->measurement.max_light;
        j->brightest_frame = e->picture->frame;
    }
    if (mean >= j->max_mean_light) {
        j->max_mean_light = mean;
        j->fullest_frame  = e->picture->frame;
    }
    if (!states_levels(e->format, &e->label))
        return;
    if (e->is_probed)
        j->top_light =
            fmax(j->top_light, hdrtv__pq_eotf(hdrtv__signal_percentile(e->probed, e->probed->largest, 0.99)));
    if (e->top_light > hdrtv__tolerated_light(e->format, &e->label))
        hdrtv__observe(findings, &low_max_cll, e->top_light, e->label.max_cll);
    if (e->label.max_fall > 0 && mean > MEAN_MARGIN * e->label.max_fall + 1)
        hdrtv__observe(findings, &low_max_fall, mean, e->label.max_fall);
}

/* The pairs that encoders' manuals and presets give as examples. */
static int is_example(const HdrtvLabel *label)
{
    static const int pairs[][2] = {{1000, 400}, {1000, 1000}, {4000, 1000}, {4000, 400}, {10000, 10000}};

    for (int i = 0; i < HT_COUNT(pairs); i++)
        if (label->max_cll == pairs[i][0] && label->max_fall == pairs[i][1])
            return 1;
    return 0;
}

/* The first rule that the stated levels break as a pair, or no rule. */
static Record judge_pair(const LightJudge *j, const HdrtvLabel *l, int has_pictures)
{
    if (l->max_cll > PQ_PEAK || l->max_fall > (l->max_cll ? l->max_cll : PQ_PEAK))
        return hdrtv__of_programme(&impossible_levels, HDRTV_NO_FRAME, l->max_cll, l->max_fall);
    if (!has_pictures)
        return (Record){0};
    if (!l->max_cll && !l->max_fall)
        return hdrtv__of_programme(&unknown_levels, j->brightest_frame, 0, 0);
    if (is_example(l) && fabs(j->max_mean_light - l->max_fall) > (MEAN_MARGIN - 1) * l->max_fall)
        return hdrtv__of_programme(&placeholder, j->brightest_frame, l->max_cll, l->max_fall);
    if (l->max_cll > PEAK_EXCESS * j->max_light + 1)
        return hdrtv__of_programme(&high_max_cll, j->brightest_frame, 0, l->max_cll);
    if (l->max_fall > MEAN_EXCESS * j->max_mean_light + 1)
        return hdrtv__of_programme(&high_max_fall, j->fullest_frame, 0, l->max_fall);
    return (Record){0};
}

void hdrtv__finish_light(const LightJudge *j, const HdrtvAuditResult *result, Findings *findings)
{
    const HdrtvLabel *l   = &result->label;
    const int has_display = result->format.transfer == HDRTV_PQ && l->has_luminance;
    const int is_possible =
        l->peak >= LOWEST_MASTERING_PEAK && l->peak <= PQ_PEAK && l->black < LOWEST_MASTERING_PEAK * 1.01;

    if (has_display && !is_possible)
        hdrtv__record(findings, hdrtv__of_programme(&impossible_display, HDRTV_NO_FRAME, l->peak, l->black), NULL);
    if (!states_levels(&result->format, l))
        return;

    const Record pair = judge_pair(j, l, result->summary.frames > 0);
    if (pair.rule)
        hdrtv__record(findings, pair, NULL);
    if (has_display && is_possible && l->max_cll > ceil(l->peak) && pair.rule != &impossible_levels) {
        const int is_stray    = l->max_cll <= PEAK_MARGIN * j->max_light && j->top_light <= PEAK_MARGIN * l->peak;
        const int64_t example = result->summary.frames ? j->brightest_frame : HDRTV_NO_FRAME;

        hdrtv__record(
            findings,
            hdrtv__of_programme(is_stray ? &strays_above_display : &above_display, example, l->max_cll, l->peak), NULL);
    }
}
