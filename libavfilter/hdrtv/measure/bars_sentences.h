/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Saying what is wrong with the bars. */
#ifndef HDRTV_BARS_SENTENCES_H
#define HDRTV_BARS_SENTENCES_H

#include "measure/bars_hypotheses.h"

typedef struct Finding {
    const View *view;
    Reading reading;
    const FaultHypothesis *hypothesis; /* that explains the reading best */
    const FaultHypothesis *sound;      /* the nearest to it that has no fault */
    int worst_patch;                   /* against the hypothesis */
} Finding;

/* Writes the sentence of each of the verdict's faults. */
void hdrtv__write_sentences(HdrtvVerdict *verdict, const Finding *finding);

#endif
