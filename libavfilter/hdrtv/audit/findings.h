/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An audit's findings. Each kind is a rule, and the judges only say which rules the present picture breaks. */
#ifndef HDRTV_FINDINGS_H
#define HDRTV_FINDINGS_H

#include "colour/error.h"

/* How the pictures that break a rule become findings. */
enum Grouping {
    EACH_RUN,     /* each run of them is a finding */
    ALL_AS_ONE,   /* they have one cause, so one finding reaches from the first to the last */
    IF_PERSISTENT /* likewise, but a few prove nothing: see hdrtv__findings_finish() */
};

/*
 * The texts may hold these names, in braces:
 *   value, limit       the numbers of the worst picture
 *   frames             as in "12 frames"
 *   text               what the judge has said
 *   system, target     of the programme, as in "HLG" and "hlg"
 *   max_cll, max_fall  as measured
 */
typedef struct Rule {
    int check, level;
    enum Grouping grouping;
    const char *title, *seen, *meaning, *request;
    HdrtvMend mends[2];
} Rule;

/* A finding before it is put into words. */
typedef struct Record {
    const Rule *rule;
    int64_t first, last, example, frames;
    double value, limit;
    char *text; /* NULL, or its own */
} Record;

#define MOST_RULES 64

/* How a rule's latest record stands. */
typedef struct OpenRecord {
    const Rule *rule;
    int64_t index;            /* among the records */
    int64_t picture;          /* the last that broke the rule, in the order of their arrival */
    int64_t run, longest_run; /* of such pictures */
} OpenRecord;

/* Starts as zeros. */
typedef struct Findings {
    Record *records;
    int64_t count, room;
    int lacks_memory; /* so a finding has been lost */

    int64_t pictures, frame; /* how many have come, and the present one's place */
    OpenRecord open[MOST_RULES];
} Findings;

void hdrtv__findings_free(Findings *findings);
void hdrtv__findings_next_picture(Findings *findings, int64_t frame);

/* The present picture breaks the rule. Of a finding's pictures, the one with the largest value is its example. */
void hdrtv__observe(Findings *findings, const Rule *rule, double value, double limit);

/* The same with a text, which is kept from the finding's first picture. */
void hdrtv__observe_text(Findings *findings, const Rule *rule, const char *format, ...) HT_PRINTF(3, 4);

/* The same for a stretch of earlier frames, which joins the last if it follows that directly. */
void hdrtv__observe_stretch(Findings *findings, Record stretch);

/* Adds a finding as it is, with a copy of the text. That may be NULL. */
void hdrtv__record(Findings *findings, Record record, const char *text);

/* A finding about the whole programme. */
static inline Record hdrtv__of_programme(const Rule *rule, int64_t example, double value, double limit)
{
    return (Record){rule, HDRTV_NO_FRAME, HDRTV_NO_FRAME, example, .value = value, .limit = limit};
}

/* The latest record of a rule that has been observed, or NULL. */
Record *hdrtv__observed(Findings *findings, const Rule *rule);

/* Takes back all that has been found by a rule. */
void hdrtv__withdraw(Findings *findings, const Rule *rule);

/* Drops what has not persisted among so many pictures, and sorts the rest. */
void hdrtv__findings_finish(Findings *findings, int64_t pictures);

#endif
