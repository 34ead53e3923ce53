/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Judges what a programme says of itself: against what was expected, and the container against the bitstream. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "audit/judges.h"
#include "audit/wording.h"
#include "colour/camera_log.h"
#include "colour/format.h"
#include "colour/transfer.h"

/* Containers round luminances in steps of their own. */
#define LABEL_TOLERANCE 0.01

#define NOT_AS_EXPECTED(system, target)                                                                     \
    {                                                                                                       \
        HDRTV_CHECK_EXPECT, HDRTV_FAIL, ALL_AS_ONE, "It is not the " system " that was expected", "{text}", \
            "The wrong version was sent, or it was exported with the wrong settings.",                      \
            "Send the " system " version, made from the master.",                                           \
        {                                                                                                   \
            {                                                                                               \
                "To convert this one", target, NULL                                                         \
            }                                                                                               \
        }                                                                                                   \
    }

static const Rule not_sdr = NOT_AS_EXPECTED("SDR", "sdr"), not_hlg = NOT_AS_EXPECTED("HLG", "hlg:primaries=bt2020"),
                  not_pq = NOT_AS_EXPECTED("PQ", "pq:primaries=bt2020"), not_hdr10 = NOT_AS_EXPECTED("HDR10", "hdr10");

static const Rule lacks_static_metadata = {
    HDRTV_CHECK_EXPECT,
    HDRTV_FAIL,
    .title   = "HDR10's static metadata is missing",
    .seen    = "It does not state {text}.",
    .meaning = "A television must then guess how bright the pictures are, and may dim or clip them.",
    .request = "Encode it again with the mastering display, MaxCLL and MaxFALL.",
    .mends   = {{"To measure and add them", "hdr10", NULL}},
};

#define TAG_REQUEST "Tag the transfer, the primaries and the matrix, alike in the container and in the video stream."

static const Rule lacks_transfer = {
    HDRTV_CHECK_TAGS,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "The transfer is not tagged",
    "It has no tag for its {text}. It was checked as {system}.",
    "Nothing says whether it is SDR, HLG or PQ. Most players will take it for SDR.",
    TAG_REQUEST,
    {{"If it is {system}", "{target}:assume={target}", NULL}},
};

static const Rule lacks_tags = {
    HDRTV_CHECK_TAGS,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "Colour tags are missing",
    "It has no tag for its {text}.",
    "Players must guess, and may show the wrong colours.",
    TAG_REQUEST,
    {{"To add the usual ones", "{target}", NULL}},
};

static const Rule tags_differ = {
    HDRTV_CHECK_TAGS,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "The container's tags contradict the video stream's",
    "{text}.",
    "It was probably rewrapped with other tags. Some players believe the container, and others the stream.",
    TAG_REQUEST,
    {{"If the video stream is right", "{target}", NULL}},
};

static const Rule labels_differ = {
    HDRTV_CHECK_TAGS,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "The container's light levels contradict the video stream's",
    "{text}.",
    "One of them was copied from another version. Players may believe either.",
    "State the same static metadata in the container and in the video stream.",
    {{"If the video stream is right", "{target}", NULL}},
};

static const Rule dolby_base_differs = {
    HDRTV_CHECK_TAGS,
    HDRTV_FAIL,
    ALL_AS_ONE,
    "The container misdescribes Dolby Vision's base layer",
    "Its Dolby Vision record declares a base layer in {text}, but the video stream is {system}.",
    "A player without Dolby Vision may show it wrongly, or refuse it.",
    "Wrap it again with the Dolby Vision profile that fits the stream: 8.1 for PQ, and 8.4 for HLG.",
    {{"If the video stream is right", "{target}", NULL}},
};

static const Rule stale_label = {
    HDRTV_CHECK_TAGS,
    HDRTV_NOTE,
    ALL_AS_ONE,
    "SDR has HDR's static metadata",
    "It is SDR, but states a peak of {value} cd/m².",
    "That was probably left over from an HDR master. A few players take it as a sign of HDR.",
    .mends = {{NULL, NULL, NULL}},
};

static const Rule format_changes = {
    HDRTV_CHECK_TAGS,
    HDRTV_NOTE,
    EACH_RUN,
    "The format changes",
    "These frames are {text}.",
    "Programmes or clips were joined without converting them. Some players stall or go black at the join.",
    .mends = {{NULL, NULL, NULL}},
};

/* Phrases, with commas or semicolons between them. */
typedef struct List {
    char text[240];
} List;

static void add_phrase(List *list, const char *separator, const char *phrase)
{
    const size_t used = strlen(list->text);

    snprintf(list->text + used, sizeof(list->text) - used, "%s%s", used ? separator : "", phrase);
}

static void judge_expected(const Evidence *e, Findings *findings)
{
    const HdrtvFormat *f = e->format;
    const int expected = e->setup->expected, system = expected == HDRTV_HDR10 ? HDRTV_PQ : expected;
    const Rule *rule = expected == HDRTV_HDR10 ? &not_hdr10
                       : expected == HDRTV_PQ  ? &not_pq
                       : expected == HDRTV_HLG ? &not_hlg
                                               : &not_sdr;

    if (f->matrix == HDRTV_MATRIX_DOLBY_VISION)
        hdrtv__observe_text(findings, rule, "It is Dolby Vision profile 5, which only a Dolby Vision player can show.");
    else if (system == HDRTV_SDR ? !hdrtv__is_sdr(f->transfer) : f->transfer != system)
        hdrtv__observe_text(findings, rule, "It is %s.", hdrtv__system_name(f->transfer));
    else if (system != HDRTV_SDR && f->depth < 10)
        hdrtv__observe_text(findings, rule, "It has %d bits, and HDR needs at least 10.", f->depth);
    /* A PQ master may be in P3, as it is converted again before anyone watches it. */
    else if (system != HDRTV_SDR && f->primaries != HDRTV_PRIMARIES_BT2020 &&
             !(expected == HDRTV_PQ && f->primaries == HDRTV_PRIMARIES_P3_D65))
        hdrtv__observe_text(findings, rule, "Its primaries are not BT.2020's.");
    else if (expected == HDRTV_HDR10 && (f->range != HDRTV_RANGE_NARROW || f->matrix != HDRTV_MATRIX_BT2020))
        hdrtv__observe_text(findings, rule, "It is not narrow-range Y'CbCr with BT.2020's matrix.");
}

static int either(int first, int second)
{
    return first != HDRTV_UNSTATED ? first : second;
}

/* A range that is not tagged is narrow, in every standard. Profile 5 and camera logs have no codes to be tagged with.
 */
static void judge_missing_tags(const Evidence *e, Findings *findings)
{
    const HdrtvTags *own = &e->picture->tags, *outer = &e->setup->container_tags;
    const int has_transfer = either(own->transfer, outer->transfer) != HDRTV_UNSTATED;
    List missing           = {""};

    if (e->setup->needs_no_tags || e->format->matrix == HDRTV_MATRIX_DOLBY_VISION || hdrtv__is_log(e->format->transfer))
        return;
    if (!has_transfer)
        add_phrase(&missing, " or ", "transfer");
    if (either(own->primaries, outer->primaries) == HDRTV_UNSTATED)
        add_phrase(&missing, " or ", "primaries");
    if (either(own->matrix, outer->matrix) == HDRTV_UNSTATED && e->format->matrix != HDRTV_MATRIX_RGB)
        add_phrase(&missing, " or ", "matrix");
    if (missing.text[0])
        hdrtv__observe_text(findings, has_transfer ? &lacks_tags : &lacks_transfer, "%s", missing.text);
}

/* Code points of H.273 that have the same name here mean the same, or nearly. Each list ends with a NULL name. */
typedef struct TagName {
    int code;
    const char *name;
} TagName;

static const TagName transfers[] = {{1, "SDR"},  {4, "SDR"},  {5, "SDR"},    {6, "SDR"},  {7, "SDR"},
                                    {11, "SDR"}, {12, "SDR"}, {13, "SDR"},   {14, "SDR"}, {15, "SDR"},
                                    {16, "PQ"},  {18, "HLG"}, {8, "linear"}, {0, NULL}};
static const TagName primaries[] = {{1, "BT.709"},
                                    {5, "BT.601 for 625 lines"},
                                    {6, "BT.601 for 525 lines"},
                                    {7, "BT.601 for 525 lines"},
                                    {9, "BT.2020"},
                                    {11, "P3-DCI"},
                                    {12, "P3-D65"},
                                    {0, NULL}};
static const TagName matrices[]  = {{0, "RGB"},     {1, "BT.709"}, {5, "BT.601"}, {6, "BT.601"},
                                    {9, "BT.2020"}, {14, "ICtCp"}, {0, NULL}};
static const TagName ranges[]    = {{HDRTV_RANGE_NARROW, "narrow"}, {HDRTV_RANGE_FULL, "full"}, {0, NULL}};

static List tag_named(const TagName *names, int code)
{
    List name;

    while (names->name && names->code != code)
        names++;
    if (names->name)
        snprintf(name.text, sizeof(name.text), "%s", names->name);
    else
        snprintf(name.text, sizeof(name.text), "number %d of ITU-T H.273", code);
    return name;
}

static void compare_tag(List *differences, const char *what, const TagName *names, int outer, int own)
{
    char phrase[160];

    if (outer == HDRTV_UNSTATED || own == HDRTV_UNSTATED || outer == own)
        return;

    const List outer_name = tag_named(names, outer), own_name = tag_named(names, own);
    snprintf(phrase, sizeof(phrase), "For the %s, the container says %.32s and the stream %.32s", what, outer_name.text,
             own_name.text);
    if (strcmp(outer_name.text, own_name.text) != 0)
        add_phrase(differences, ". ", phrase);
}

static void compare_light(List *differences, const char *what, double outer, double own)
{
    char phrase[160];

    if (outer <= 0 || own <= 0 || fabs(outer - own) <= LABEL_TOLERANCE * own)
        return;
    snprintf(phrase, sizeof(phrase), "For %s, the container says %.0f cd/m² and the stream %.0f", what, outer, own);
    add_phrase(differences, ". ", phrase);
}

static void judge_container(const Evidence *e, Findings *findings)
{
    const HdrtvTags *own = &e->picture->tags, *outer = &e->setup->container_tags;
    const HdrtvLabel *label = &e->picture->label, *outer_label = &e->setup->container_label;
    const int base = e->setup->dolby_base;
    List tags = {""}, lights = {""};

    compare_tag(&tags, "transfer", transfers, outer->transfer, own->transfer);
    compare_tag(&tags, "primaries", primaries, outer->primaries, own->primaries);
    compare_tag(&tags, "matrix", matrices, outer->matrix, own->matrix);
    compare_tag(&tags, "range", ranges, outer->range, own->range);
    if (tags.text[0])
        hdrtv__observe_text(findings, &tags_differ, "%s", tags.text);

    if (label->has_luminance && outer_label->has_luminance)
        compare_light(&lights, "the mastering peak", outer_label->peak, label->peak);
    if (label->has_light_level && outer_label->has_light_level) {
        compare_light(&lights, "MaxCLL", outer_label->max_cll, label->max_cll);
        compare_light(&lights, "MaxFALL", outer_label->max_fall, label->max_fall);
    }
    if (lights.text[0])
        hdrtv__observe_text(findings, &labels_differ, "%s", lights.text);
    if (base && base != e->format->transfer)
        hdrtv__observe_text(findings, &dolby_base_differs, "%s", hdrtv__system_name(base));
}

double hdrtv__stated_peak(const HdrtvLabel *label)
{
    return fmax(label->has_luminance ? label->peak : 0, label->has_light_level ? label->max_cll : 0);
}

int hdrtv__is_hdr_label(const HdrtvLabel *label)
{
    /* No HDR display has less than twice reference white. */
    return hdrtv__stated_peak(label) >= 400;
}

static void judge_change(ClaimsJudge *j, const Evidence *e, Findings *findings)
{
    const HdrtvFormat *f = e->format, *first = &j->first_format;
    const HdrtvImage *image = e->picture->image;

    if (!j->has_picture)
        *j = (ClaimsJudge){1, *f, image->width, image->height};
    if (f->transfer != first->transfer || f->depth != first->depth || image->width != j->first_width ||
        image->height != j->first_height)
        hdrtv__observe_text(findings, &format_changes, "%d-bit %s at %dx%d, but it begins as %d-bit %s at %dx%d",
                            f->depth, hdrtv__system_name(f->transfer), image->width, image->height, first->depth,
                            hdrtv__system_name(first->transfer), j->first_width, j->first_height);
}

void hdrtv__judge_claims(ClaimsJudge *j, const Evidence *e, Findings *findings)
{
    if (e->setup->expected)
        judge_expected(e, findings);
    judge_missing_tags(e, findings);
    judge_container(e, findings);
    judge_change(j, e, findings);
    if (hdrtv__is_sdr(e->format->transfer) && hdrtv__is_hdr_label(&e->label))
        hdrtv__observe(findings, &stale_label, hdrtv__stated_peak(&e->label), 0);
}

void hdrtv__finish_claims(const HdrtvAuditSetup *setup, const HdrtvAuditResult *result, Findings *findings)
{
    const HdrtvLabel *label = &result->label;
    List missing            = {""};

    if (setup->expected != HDRTV_HDR10 || result->format.transfer != HDRTV_PQ)
        return;
    if (!label->has_luminance || !label->has_primaries)
        add_phrase(&missing, ", or ", "its mastering display");
    /* Zeros mean that the levels are unknown, unless every picture is black. */
    if (!label->has_light_level || (!label->max_cll && result->summary.max_light >= 1))
        add_phrase(&missing, ", or ", "MaxCLL and MaxFALL");
    if (missing.text[0])
        hdrtv__record(findings, hdrtv__of_programme(&lacks_static_metadata, HDRTV_NO_FRAME, 0, 0), missing.text);
}
