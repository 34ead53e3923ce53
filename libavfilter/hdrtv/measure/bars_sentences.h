/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Saying what is wrong with the bars. */
#ifndef HDRTV_BARS_SENTENCES_H
#define HDRTV_BARS_SENTENCES_H

#include "measure/bars_stories.h"

typedef struct Finding {
    const View *view;
    Reading reading;
    const Story *story; /* that explains the reading best */
    const Story *sound; /* the nearest to it that has no fault */
    int worst_patch;    /* against the story */
} Finding;

/* Writes the sentence of each of the verdict's faults. */
void ht_write_sentences(HdrtvVerdict *verdict, const Finding *finding);

#endif
