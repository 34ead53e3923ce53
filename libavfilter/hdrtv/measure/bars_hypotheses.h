/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each thing that a chain may have done to the bars, alone or with others, and the patches that it would leave. */
#ifndef HDRTV_BARS_HYPOTHESES_H
#define HDRTV_BARS_HYPOTHESES_H

#include "measure/bars_reading.h"

#define FAULT(name) (1U << HDRTV_FAULT_##name)

/* What befell the codes. */
typedef struct CodeDistortion {
    int range;             /* 1 if the levels were expanded, -1 if compressed */
    int in_rgb, clips;     /* that was done to R'G'B'; which was clipped to 0..1 */
    int coded_as, read_as; /* two enum HdrtvMatrix */
    int swaps;
} CodeDistortion;

typedef struct FaultHypothesis {
    unsigned faults;
    CodeDistortion distortion;
    int source, system; /* of the bars that went in, and of the signal that came out */
    int from, to;       /* a change of primaries that the tags do not tell of */
    int mapping;        /* enum HdrtvMapping */
    int lacks_source;   /* it would be sound, had the user said which bars went in */
    float patch[PATCHES][3];
    float slack[PATCHES]; /* what rounding before the chain can make of it; INFINITY where anything goes */
} FaultHypothesis;

typedef struct Hypotheses {
    FaultHypothesis *hypothesis;
    int count, room;
} Hypotheses;

/* source is as in hdrtv_checker_create(). Returns an HdrtvStatus; free the array in any case. */
int hdrtv__list_hypotheses(Hypotheses *hypotheses, const View *view, int source, const HdrtvOptions *options);

/* For SDR by a tone map that no hypothesis knows: the nearest patches to those read that any sound one could give. */
#define OPEN_HYPOTHESES 12
void hdrtv__fit_open_hypothesis(FaultHypothesis *hypothesis, int index, const View *view, const Reading *reading);

#endif
