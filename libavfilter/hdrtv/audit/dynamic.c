/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Judges HDR10+ and Dolby Vision: whether every frame has them, and whether they describe these pictures. */
#include <math.h>

#include "audit/judges.h"

/*
 * Generators measure a smoothed or reduced picture, and colourists adjust the result. So a stated peak is too low only
 * if an area is this many times as bright, and too high only if no pixel of its shot comes within the second factor.
 */
#define TOO_LOW  2
#define AREA     0.01
#define TOO_HIGH 4

typedef struct DynamicRules {
    Rule missing, unreadable, too_low, too_high;
} DynamicRules;

#define MEASURE_ANEW(word)                         \
    {                                              \
        {"To measure it anew", "{target}", word},  \
        {                                          \
            "To do without it", "{target}", "none" \
        }                                          \
    }
#define DROP_FIRST                                 \
    {                                              \
        {                                          \
            "To do without it", "{target}", "none" \
        }                                          \
    }

/* clang-format off */
#define RULES_FOR(name, word) {                                                                                    \
    {HDRTV_CHECK_DYNAMIC, HDRTV_FAIL, EACH_RUN, name " is missing on some frames",                                 \
     "The programme has " name ", but it is missing on {frames} here.",                                            \
     "It was lost in an edit or a remux. A television may change its brightness or its mode there.",               \
     "Send it with " name " on every frame.", MEASURE_ANEW(word)},                                                 \
    {HDRTV_CHECK_DYNAMIC, HDRTV_FAIL, EACH_RUN, name " cannot be read on some frames",                             \
     "The " name " of {frames} is cut short, or has impossible values.",                                           \
     "It was damaged, or written wrongly. A television may change its brightness or its mode there.",              \
     "Generate the " name " again.", MEASURE_ANEW(word)},                                                          \
    {HDRTV_CHECK_DYNAMIC, HDRTV_SUSPECT, EACH_RUN, name " states less light than the pictures have",               \
     "In {frames}, it states a peak of {limit} cd/m², but whole areas are over twice as bright.",                  \
     "It belongs to another version, or is out of step with the pictures. A television will clip the highlights.", \
     "Analyse this version again for " name ".", DROP_FIRST},                                                      \
    {HDRTV_CHECK_DYNAMIC, HDRTV_SUSPECT, EACH_RUN, name " states far more light than the pictures have",           \
     "In {frames}, it states a peak of {value} cd/m², but no pixel of the shot passes {limit}.",                   \
     "It is a placeholder, or belongs to another version. A television will make the pictures too dark.",          \
     "Analyse this version again for " name ".", DROP_FIRST}}
/* clang-format on */

enum { HDR10PLUS, DOLBY, KINDS };

static const DynamicRules rules[KINDS] = {RULES_FOR("HDR10+", "hdr10plus"), RULES_FOR("Dolby Vision", "dolby")};

/* A television treats every peak below SDR's alike, and generators state none lower. */
static double at_least_sdr(double light)
{
    return fmax(light, HDRTV_LOWEST_PEAK);
}

static void end_shot(Record *shot, Findings *findings)
{
    if (shot->frames && shot->value > TOO_HIGH * at_least_sdr(shot->limit))
        hdrtv__observe_stretch(findings, *shot);
    shot->frames = 0;
}

static void judge_peak(Record *shot, const DynamicRules *own, double peak, const Evidence *e, Findings *findings)
{
    const int64_t frame = e->picture->frame;
    const double light  = e->measurement.max_light;

    if (shot->value != peak)
        end_shot(shot, findings);
    if (peak <= 0)
        return;
    if (!shot->frames)
        *shot = (Record){&own->too_high, .first = frame, .example = frame, .value = peak};
    shot->last = frame;
    shot->frames++;
    if (light > shot->limit) {
        shot->limit   = light;
        shot->example = frame;
    }
    if (light > TOO_LOW * at_least_sdr(peak) &&
        hdrtv__share_above_light(e->probed, TOO_LOW * at_least_sdr(peak)) > AREA)
        hdrtv__observe(findings, &own->too_low, light / peak, peak);
}

void hdrtv__judge_dynamic(DynamicJudge *j, const Evidence *e, Findings *findings)
{
    const HdrtvShotClaim claims[KINDS] = {e->picture->hdr10plus, e->picture->dolby};

    for (int kind = 0; kind < KINDS; kind++) {
        const HdrtvShotClaim *claim = &claims[kind];
        const int is_comparable     = claim->presence == HDRTV_PRESENT && e->format->transfer == HDRTV_PQ;

        j->shots[kind].is_declared |= claim->presence != HDRTV_ABSENT;
        if (claim->presence != HDRTV_PRESENT)
            hdrtv__observe(findings, claim->presence == HDRTV_ABSENT ? &rules[kind].missing : &rules[kind].unreadable,
                           0, 0);
        judge_peak(&j->shots[kind].frames, &rules[kind], is_comparable ? claim->peak : 0, e, findings);
    }
}

void hdrtv__finish_dynamic(DynamicJudge *j, const HdrtvAuditSetup *setup, Findings *findings)
{
    j->shots[DOLBY].is_declared |= setup->declares_dolby;
    for (int kind = 0; kind < KINDS; kind++) {
        end_shot(&j->shots[kind].frames, findings);
        if (!j->shots[kind].is_declared)
            hdrtv__withdraw(findings, &rules[kind].missing);
    }
}
