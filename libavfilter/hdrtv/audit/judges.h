/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The judges of an audit. Each is shown every picture, and then the end of the programme. */
#ifndef HDRTV_JUDGES_H
#define HDRTV_JUDGES_H

#include "audit/findings.h"
#include "audit/probe.h"
#include "measure/bars_reading.h"

/* All that is known of a picture. */
typedef struct Evidence {
    const HdrtvAuditSetup *setup;
    const HdrtvAuditPicture *picture;
    const HdrtvFormat *format;
    const HdrtvOptions *options;
    HdrtvLabel label; /* the bitstream's, or else the container's */
    HdrtvMeasurement measurement;
    double top_light;     /* the 99.98th percentile, if any pixel is above hdrtv__tolerated_light(); else 0 */
    const Probed *probed; /* of this picture, or of a recent one that is like it */
    int is_probed;        /* it is this picture's own */
} Evidence;

/* claims.c: expect and tags. */

typedef struct ClaimsJudge {
    int has_picture;
    HdrtvFormat first_format;
    int first_width, first_height;
} ClaimsJudge;

void hdrtv__judge_claims(ClaimsJudge *judge, const Evidence *evidence, Findings *findings);
void hdrtv__finish_claims(const HdrtvAuditSetup *setup, const HdrtvAuditResult *result, Findings *findings);

/* The higher of the mastering peak and MaxCLL, or 0. */
double hdrtv__stated_peak(const HdrtvLabel *label);

/* Whether the label describes a display or a programme that is brighter than SDR. */
int hdrtv__is_hdr_label(const HdrtvLabel *label);

/* light_levels.c: max_cll. */

typedef struct LightJudge {
    int64_t brightest_frame, fullest_frame; /* that have the MaxCLL and the MaxFALL */
    double max_light, max_mean_light;
    double top_light; /* the 99th percentile, in the picture where that is highest */
} LightJudge;

/* The light that a pixel may have, under this label, without a closer look. */
double hdrtv__tolerated_light(const HdrtvFormat *format, const HdrtvLabel *label);

void hdrtv__judge_light(LightJudge *judge, const Evidence *evidence, Findings *findings);
void hdrtv__finish_light(const LightJudge *judge, const HdrtvAuditResult *result, Findings *findings);

/* transfer.c */

/* Counts of the pictures that were probed. A lit one is bright and varied enough to say something. */
typedef struct TransferJudge {
    int64_t lit, flat, nearly_flat, without_white;
    int64_t lit_example;
    int has_pq_metadata;

    int64_t cuts, steady_frames;
    double last_light;

    int64_t pictures, above_white;
    double outside_bt709; /* the sum of the pictures' shares */
    double top_signal;    /* of any picture, over that of reference white */
    int64_t top_frame;
} TransferJudge;

void hdrtv__judge_transfer(TransferJudge *judge, const Evidence *evidence, Findings *findings);
void hdrtv__finish_transfer(const TransferJudge *judge, const HdrtvAuditResult *result, Findings *findings);

/* codes.c: r103, range and depth. */

typedef struct CodesJudge {
    int64_t pictures, beyond_narrow; /* at full range: all, and those that have codes outside the narrow range */
    double comb;                     /* of the latest picture that was probed */
} CodesJudge;

void hdrtv__judge_codes(CodesJudge *judge, const Evidence *evidence, Findings *findings);
void hdrtv__finish_codes(const CodesJudge *judge, Findings *findings);

/* letterbox.c */

#define THICKEST_BORDER 4096

typedef struct LetterboxJudge {
    int width, height; /* of the first picture; others are not counted */
    uint32_t votes[SIDES][THICKEST_BORDER];
    uint32_t voters;
    int64_t example;
    double example_light;
} LetterboxJudge;

void hdrtv__judge_letterbox(LetterboxJudge *judge, const Evidence *evidence);
HdrtvBorders hdrtv__finish_letterbox(const LetterboxJudge *judge, Findings *findings);

/* dynamic.c */

/* Frames in a row whose metadata states one peak. */
typedef struct StatedShot {
    int is_declared; /* some frame has had this kind of metadata */
    Record frames;   /* its value is the stated peak, and its limit the brightest pixel so far */
} StatedShot;

typedef struct DynamicJudge {
    StatedShot shots[2];
} DynamicJudge;

void hdrtv__judge_dynamic(DynamicJudge *judge, const Evidence *evidence, Findings *findings);
void hdrtv__finish_dynamic(DynamicJudge *judge, const HdrtvAuditSetup *setup, Findings *findings);

/* bars.c */

/* A run of pictures of the bars. */
typedef struct BarsJudge {
    View view;
    HdrtvChecker *checkers[2]; /* for the format's own bars and the other HDR system's, once they are needed */
    int64_t first, last, frames;
    int verdicts, verdicts_with[HDRTV_MOST_FAULTS];
    HdrtvVerdict verdict, sentences; /* the latest; and the first sentence of each fault */
} BarsJudge;

/* For each new format. It ends any run. */
int hdrtv__bars_judge_init(BarsJudge *judge, const HdrtvFormat *format, const HdrtvOptions *options, Findings *findings,
                           HdrtvError *error);
void hdrtv__bars_judge_free(BarsJudge *judge);

/* Returns whether the picture is the bars, or a negative HdrtvStatus. */
int hdrtv__judge_bars(BarsJudge *judge, const Evidence *evidence, Findings *findings, HdrtvError *error);
void hdrtv__finish_bars(BarsJudge *judge, Findings *findings);

#endif
