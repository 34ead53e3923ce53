/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds runs of the BT.2111 bars in a programme, and gives the checker's verdict on each. */
#include <string.h>

#include "audit/judges.h"
#include "colour/camera_log.h"
#include "colour/format.h"

/* The bars do not move, so one picture in this many is enough to judge. */
#define VERDICT_PERIOD 12

static const Rule sound_bars = {
    HDRTV_CHECK_BARS,
    HDRTV_NOTE,
    .title   = "The colour bars are sound",
    .seen    = "It has {frames} of BT.2111 bars, whose levels and colours are right.",
    .meaning = "Whatever the bars have passed through has not harmed them. They count for no other check.",
};

static const Rule small_bars = {
    HDRTV_CHECK_BARS,
    HDRTV_NOTE,
    .title   = "The colour bars were not judged",
    .seen    = "It has {frames} of BT.2111 bars, in a picture that is smaller than 640x360.",
    .meaning = "Their patches are too small to read. They count for no other check.",
};

static const Rule faulty_bars = {
    HDRTV_CHECK_BARS,
    HDRTV_FAIL,
    .title   = "The colour bars show a fault",
    .seen    = "{text}",
    .meaning = "The programme has probably passed through the same equipment, and has the same fault.",
    .request = "Find the step that changes the bars, correct it, and send the programme again.",
};

void hdrtv__bars_judge_free(BarsJudge *j)
{
    for (int i = 0; i < HT_COUNT(j->checkers); i++) {
        hdrtv_checker_free(j->checkers[i]);
        j->checkers[i] = NULL;
    }
}

int hdrtv__bars_judge_init(BarsJudge *j, const HdrtvFormat *format, const HdrtvOptions *options, Findings *findings,
                           HdrtvError *error)
{
    hdrtv__finish_bars(j, findings);
    hdrtv__bars_judge_free(j);
    j->view.to_components.count = 0;
    return hdrtv__view_init(&j->view, format, options, error);
}

static int run_checker(BarsJudge *j, int source, const Evidence *e, HdrtvVerdict *verdict, HdrtvError *error)
{
    HdrtvChecker **checker = &j->checkers[source != 0];
    const int status       = *checker ? HDRTV_OK : hdrtv_checker_create(checker, e->format, source, e->options, error);

    return status < 0 ? status : hdrtv_checker_run(*checker, e->picture->image, verdict, error);
}

static int take_verdict(BarsJudge *j, const Evidence *e, HdrtvError *error)
{
    const int transfer = e->format->transfer;
    int status         = run_checker(j, 0, e, &j->verdict, error);
    HdrtvVerdict converted;

    if (status < 0)
        return status;
    /* They may be the other HDR system's bars, which were converted with the programme. */
    if (j->verdict.faults && !hdrtv__is_sdr(transfer)) {
        if ((status = run_checker(j, transfer == HDRTV_PQ ? HDRTV_HLG : HDRTV_PQ, e, &converted, error)) < 0)
            return status;
        if (__builtin_popcount(converted.faults) < __builtin_popcount(j->verdict.faults))
            j->verdict = converted;
    }
    j->verdicts++;
    for (int fault = 0; fault < HDRTV_MOST_FAULTS; fault++)
        if (j->verdict.faults >> fault & 1 && !j->verdicts_with[fault]++)
            memcpy(j->sentences.sentence[fault], j->verdict.sentence[fault], sizeof(j->verdict.sentence[fault]));
    return HDRTV_OK;
}

int hdrtv__judge_bars(BarsJudge *j, const Evidence *e, Findings *findings, HdrtvError *error)
{
    const HdrtvImage *image = e->picture->image;
    /* A picture that was not probed is like the one before. If it fails R 103, as the bars do, it is looked at anyway.
     */
    const int may_be_bars = e->is_probed || j->frames || !hdrtv_passes_r103(&e->measurement);

    if (!may_be_bars || hdrtv__is_log(e->format->transfer) || e->format->matrix == HDRTV_MATRIX_DOLBY_VISION ||
        !hdrtv__shows_bars(&j->view, image)) {
        hdrtv__finish_bars(j, findings);
        return 0;
    }
    if (!j->frames)
        j->first = e->picture->frame;
    j->last = e->picture->frame;
    if (j->frames++ % VERDICT_PERIOD || image->width < LEAST_BARS_WIDTH || image->height < LEAST_BARS_HEIGHT)
        return 1;

    const int status = take_verdict(j, e, error);
    return status < 0 ? status : 1;
}

/* A fault must show in most verdicts, since the bars may fade in or out. */
void hdrtv__finish_bars(BarsJudge *j, Findings *findings)
{
    Record record = {&faulty_bars, j->first, j->last, j->first + (j->last - j->first) / 2, .frames = j->frames};
    int faults    = 0;

    if (!j->frames)
        return;
    for (int fault = 0; fault < HDRTV_MOST_FAULTS; fault++) {
        if (2 * j->verdicts_with[fault] > j->verdicts) {
            hdrtv__record(findings, record, j->sentences.sentence[fault]);
            faults++;
        }
    }
    record.rule = j->verdicts ? &sound_bars : &small_bars;
    if (!faults)
        hdrtv__record(findings, record, NULL);
    j->frames = j->verdicts = 0;
    memset(j->verdicts_with, 0, sizeof(j->verdicts_with));
}
