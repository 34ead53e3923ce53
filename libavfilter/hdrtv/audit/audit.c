/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An audit: it gathers the evidence of each picture, and shows that to the judges. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "audit/judges.h"
#include "audit/measuring.h"
#include "audit/wording.h"
#include "colour/image.h"
#include "colour/portable_math.h"
#include "planner/options.h"

/* Points for a probe. The first picture gets more, since it may be the only one. */
#define PIXELS_PER_POINT 64
#define LEAST_POINTS     1024
#define MOST_POINTS      4096
#define FIRST_POINTS     32768
#define DOLBY_POINTS     256

#define DAMAGE_REQUEST "Send the file again. If that has the same damage, make it again from the master."

static const Rule damaged_frames = {
    HDRTV_CHECK_DAMAGE,
    HDRTV_FAIL,
    EACH_RUN,
    "Frames are damaged",
    "The decoder met errors that may show in {frames}.",
    "The file was corrupted in recording, storage or transfer. These frames count for no other check.",
    DAMAGE_REQUEST,
    {{NULL, NULL, NULL}},
};

static const Rule damaged_file = {
    HDRTV_CHECK_DAMAGE,
    HDRTV_FAIL,
    .title   = "Parts of the file are lost",
    .seen    = "{text}",
    .meaning = "The file was corrupted or cut short in recording, storage or transfer.",
    .request = DAMAGE_REQUEST,
};

struct HdrtvAudit {
    HdrtvAuditSetup setup;
    HdrtvAuditResult result;
    int is_finished;

    HdrtvFormat format;
    HeldOptions options;
    Measuring measuring;
    Probe probe;
    Probed probed;
    Look probing;

    ClaimsJudge claims;
    LightJudge light;
    TransferJudge transfer;
    CodesJudge codes;
    LetterboxJudge letterbox;
    DynamicJudge dynamic;
    BarsJudge bars;

    Findings findings;
    WordedFinding worded;
};

static const HdrtvTags no_tags = {HDRTV_UNSTATED, HDRTV_UNSTATED, HDRTV_UNSTATED, HDRTV_UNSTATED};

void hdrtv_audit_setup_init(HdrtvAuditSetup *setup)
{
    *setup = (HdrtvAuditSetup){sizeof(*setup), .container_tags = no_tags};
}

void hdrtv_audit_picture_init(HdrtvAuditPicture *picture)
{
    *picture = (HdrtvAuditPicture){sizeof(*picture), .tags = no_tags};
}

int hdrtv_audit_create(HdrtvAudit **audit, const HdrtvAuditSetup *setup, HdrtvError *error)
{
    if (!audit)
        return HT_NULL(error, "place for the audit");
    *audit = NULL;
    if (!setup || setup->size != sizeof(*setup))
        return HT_INVALID(error,
                          "The HdrtvAuditSetup is NULL or has the wrong size: start it with hdrtv_audit_setup_init()");
    if (setup->expected && setup->expected != HDRTV_SDR && setup->expected != HDRTV_HLG &&
        setup->expected != HDRTV_PQ && setup->expected != HDRTV_HDR10)
        return HT_INVALID(error, "expected=%d is no system: give SDR, HLG, PQ or HDR10, or 0 for any", setup->expected);

    HdrtvAudit *a = calloc(1, sizeof(*a));
    if (!a || hdrtv__measuring_init(&a->measuring, setup->threads) < 0) {
        hdrtv_audit_free(a);
        return HT_NO_MEMORY(error);
    }
    a->setup = *setup;
    *audit   = a;
    return HDRTV_OK;
}

void hdrtv_audit_free(HdrtvAudit *a)
{
    if (a) {
        hdrtv__measuring_free(&a->measuring);
        hdrtv__bars_judge_free(&a->bars);
        hdrtv__findings_free(&a->findings);
    }
    free(a);
}

static int check_open(const HdrtvAudit *a, HdrtvError *error)
{
    return a && !a->is_finished ? HDRTV_OK : HT_INVALID(error, "The audit is NULL or has finished: create another");
}

static int status_of(const HdrtvAudit *a, HdrtvError *error)
{
    return a->findings.lacks_memory ? HT_NO_MEMORY(error) : HDRTV_OK;
}

static int configure(HdrtvAudit *a, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error)
{
    const int has_format = a->measuring.meter && !memcmp(&a->format, format, sizeof(*format));
    HdrtvMeter *meter;
    int status;

    if (has_format && hdrtv__holds_options(&a->options, options))
        return HDRTV_OK;
    if ((status = hdrtv_meter_create(&meter, format, options, error)) < 0)
        return status;
    hdrtv_meter_free(a->measuring.meter);
    a->measuring.meter = meter;
    a->format          = *format;
    hdrtv__hold_options(&a->options, options);
    if (!has_format)
        a->probing = (Look){0};
    if ((status = hdrtv__probe_init(&a->probe, format, options, error)) < 0)
        return status;
    return hdrtv__bars_judge_init(&a->bars, format, options, &a->findings, error);
}

/* Each part is the bitstream's if that has it. */
static HdrtvLabel declared_label(const HdrtvLabel *own, const HdrtvLabel *container)
{
    const HdrtvLabel *levels = own->has_light_level ? own : container;
    HdrtvLabel label         = own->has_luminance || own->has_primaries ? *own : *container;

    label.has_light_level = levels->has_light_level;
    label.max_cll         = levels->max_cll;
    label.max_fall        = levels->max_fall;
    return label;
}

static int probe_points(const HdrtvAudit *a, const HdrtvImage *image)
{
    /* Profile 5's colours are slow to decode, and the checks that need many points do not apply to it. */
    if (a->format.matrix == HDRTV_MATRIX_DOLBY_VISION)
        return DOLBY_POINTS;
    if (!a->probed.points)
        return FIRST_POINTS;
    return (int)hdrtv__clamp((double)image->width * image->height / PIXELS_PER_POINT, LEAST_POINTS, MOST_POINTS);
}

static int judge_pixels(HdrtvAudit *a, Evidence *e, HdrtvError *error)
{
    e->probed    = &a->probed;
    e->is_probed = !hdrtv__still_describes(&a->probing, hdrtv_mean_light(&e->measurement));
    if (e->is_probed)
        hdrtv__probe_read(&a->probe, e->picture->image, probe_points(a, e->picture->image), &a->probed);

    const int are_bars = hdrtv__judge_bars(&a->bars, e, &a->findings, error);
    if (are_bars) {
        a->result.bars_frames++;
        return are_bars < 0 ? are_bars : HDRTV_OK;
    }
    hdrtv_summary_add(&a->result.summary, &e->measurement, NAN);
    hdrtv__judge_light(&a->light, e, &a->findings);
    hdrtv__judge_transfer(&a->transfer, e, &a->findings);
    hdrtv__judge_codes(&a->codes, e, &a->findings);
    hdrtv__judge_letterbox(&a->letterbox, e);
    hdrtv__judge_dynamic(&a->dynamic, e, &a->findings);
    return HDRTV_OK;
}

int hdrtv_audit_add(HdrtvAudit *a, const HdrtvAuditPicture *picture, HdrtvMeasurement *result, HdrtvError *error)
{
    int status;

    if (check_open(a, error) < 0)
        return HDRTV_INVALID;
    if (!picture || picture->size != sizeof(*picture))
        return HT_INVALID(
            error, "The HdrtvAuditPicture is NULL or has the wrong size: start it with hdrtv_audit_picture_init()");
    if (!picture->format)
        return HT_NULL(error, "picture's format");
    if (picture->frame < 0 || (a->result.frames && picture->frame <= a->findings.frame))
        return HT_INVALID(error, "The picture's frame must be later than the last one's, and at least 0");

    const HdrtvOptions options = hdrtv__options_or_defaults(picture->options);
    if ((status = configure(a, picture->format, &options, error)) < 0 ||
        (status = hdrtv__image_check(&a->format, picture->image, error)) < 0)
        return status;

    Evidence e  = {&a->setup, picture, &a->format, &options,
                   .label = declared_label(&picture->label, &a->setup.container_label)};
    e.top_light = hdrtv__measure_picture(&a->measuring, picture->image, hdrtv__tolerated_light(e.format, &e.label),
                                         &e.measurement);
    if (result)
        *result = e.measurement;
    if (!a->result.frames++)
        a->result.format = a->format;
    /* Static metadata may come late, and its parts one at a time. */
    a->result.label = declared_label(&a->result.label, &e.label);

    hdrtv__findings_next_picture(&a->findings, picture->frame);
    hdrtv__judge_claims(&a->claims, &e, &a->findings);
    if (picture->is_damaged) {
        a->result.damaged_frames++;
        a->probing = a->measuring.survey = (Look){0};
        hdrtv__observe(&a->findings, &damaged_frames, 0, 0);
    } else if ((status = judge_pixels(a, &e, error)) < 0) {
        return status;
    }
    return status_of(a, error);
}

int hdrtv_audit_add_damage(HdrtvAudit *a, const char *sentence, int64_t first, int64_t last, HdrtvError *error)
{
    if (check_open(a, error) < 0)
        return HDRTV_INVALID;
    if (!sentence)
        return HT_NULL(error, "sentence");
    if (first > last || first < HDRTV_NO_FRAME || (first == HDRTV_NO_FRAME && last != first))
        return HT_INVALID(error,
                          "The damage's frames are out of order: give its first and last, or HDRTV_NO_FRAME twice");
    hdrtv__record(&a->findings, (Record){&damaged_file, first, last, .example = HDRTV_NO_FRAME}, sentence);
    return status_of(a, error);
}

int hdrtv_audit_finish(HdrtvAudit *a, HdrtvError *error)
{
    if (!a)
        return HT_NULL(error, "audit");
    if (a->is_finished)
        return status_of(a, error);
    if (!a->result.frames)
        return HT_INVALID(error, "The audit has had no picture: add one first");

    HdrtvAuditResult *result = &a->result;
    Findings *findings       = &a->findings;
    hdrtv__finish_bars(&a->bars, findings);
    hdrtv__finish_claims(&a->setup, result, findings);
    hdrtv__finish_light(&a->light, result, findings);
    hdrtv__finish_transfer(&a->transfer, result, findings);
    hdrtv__finish_codes(&a->codes, findings);
    hdrtv__finish_dynamic(&a->dynamic, &a->setup, findings);
    result->borders = hdrtv__finish_letterbox(&a->letterbox, findings);
    hdrtv__findings_finish(findings, result->summary.frames);
    result->findings = findings->count;
    result->level    = findings->count ? findings->records[0].rule->level : HDRTV_NOTE;
    a->is_finished   = 1;
    return status_of(a, error);
}

const HdrtvAuditResult *hdrtv_audit_result(const HdrtvAudit *a)
{
    return a && a->is_finished ? &a->result : NULL;
}

const HdrtvFinding *hdrtv_audit_finding(HdrtvAudit *a, int64_t index)
{
    if (!a || !a->is_finished || index < 0 || index >= a->findings.count)
        return NULL;
    hdrtv__word_finding(&a->worded, &a->findings.records[index], &a->result);
    return &a->worded.finding;
}
