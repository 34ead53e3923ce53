/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Putting a record into words. */
#ifndef HDRTV_WORDING_H
#define HDRTV_WORDING_H

#include "audit/findings.h"

/* A finding, with the room for its texts. */
typedef struct WordedFinding {
    HdrtvFinding finding;
    char seen[640], meaning[400], request[300], conditions[2][64], targets[2][128];
} WordedFinding;

void hdrtv__word_finding(WordedFinding *worded, const Record *record, const HdrtvAuditResult *result);

/* As in "HLG". */
const char *hdrtv__system_name(int transfer);

#endif
