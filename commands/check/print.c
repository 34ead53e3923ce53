/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-check's answer on the standard output: for a person, or as JSON. */
#include <stdio.h>

#include "base/json.h"
#include "check.h"

#define JSON_VERSION 1

/* Of each kind, on a terminal. */
#define MOST_LISTED 10

static void print_group(const CheckedFile *file, const FindingGroup *group)
{
    const HdrtvFinding *finding = NULL;

    printf("\n  %s (%s): %s\n", level_name(group->level), hdrtv_check_name(group->check), group->title);
    for (int64_t i = 0; i < FFMIN(group->count, MOST_LISTED); i++) {
        const char *place = finding_place(file, finding = hdrtv_audit_finding(file->audit, group->first + i));

        printf("    %s%s%s\n", place ? place : "", place ? "  " : "", finding->seen);
    }
    if (group->count > MOST_LISTED)
        printf("    There are %" PRId64 " more, which --report and --json list.\n", group->count - MOST_LISTED);
    if (!finding)
        return;
    printf("    %s\n", finding->meaning);
    for (const HdrtvMend *mend = finding->mends; mend < finding->mends + finding->mend_count; mend++)
        printf("    %s: %s\n", mend->condition, mend_command(file, finding, mend));
}

void print_for_reader(const CheckedFile *file)
{
    const HdrtvAuditResult *r = file->result;

    printf("%s: %s\n  %s\n", file->path, verdict_name(file), format_described(file));
    printf("  %" PRId64 " frame%s from %s", r->frames, r->frames == 1 ? "" : "s", time_code_at(file, 0));
    if (r->summary.frames && !ff_hdr_is_sdr(r->format.transfer))
        printf(", which measure MaxCLL %d and MaxFALL %d", hdrtv_light_level(r->summary.max_light),
               hdrtv_light_level(r->summary.max_mean_light));
    putchar('\n');
    for (int i = 0; i < file->group_count; i++)
        print_group(file, &file->groups[i]);
}

static const char *json_of_finding(const CheckedFile *file, const HdrtvFinding *finding)
{
    Words members = {0}, sentences = {0}, commands = {0};

    ADD(&sentences, finding->seen, finding->meaning);
    for (const HdrtvMend *mend = finding->mends; mend < finding->mends + finding->mend_count; mend++) {
        ADD(&commands, mend_command(file, finding, mend));
        ADD(&sentences,
            text("%s%s: %s", mend == finding->mends ? "" : "\n", mend->condition, commands.word[commands.count - 1]));
    }
    json_add(&members, "check", json_string(hdrtv_check_name(finding->check)));
    json_add(&members, "level", json_string(level_name(finding->level)));
    if (finding->first != HDRTV_NO_FRAME) {
        json_add(&members, "from", json_string(time_code_at(file, finding->first)));
        json_add(&members, "to", json_string(time_code_at(file, finding->last)));
        json_add(&members, "first_frame", json_number((double)finding->first));
        json_add(&members, "last_frame", json_number((double)finding->last));
    }
    json_add(&members, "title", json_string(finding->title));
    json_add(&members, "text", json_string(words_joined(sentences, " ")));
    json_add(&members, "request", json_string(finding->request));
    json_add(&members, "commands", json_strings(commands));
    return json_object(members);
}

static const char *json_of_declared(const HdrtvLabel *label)
{
    Words members = {0};

    json_add(&members, "MaxCLL", json_number(label->has_light_level ? label->max_cll : NAN));
    json_add(&members, "MaxFALL", json_number(label->has_light_level ? label->max_fall : NAN));
    json_add(&members, "mastering_peak", json_number(label->has_luminance ? label->peak : NAN));
    json_add(&members, "mastering_black", json_number(label->has_luminance ? label->black : NAN));
    return json_object(members);
}

static const char *json_of_share(double share)
{
    return json_number(round(share * 1e6) / 1e6);
}

static void add_measurements(Words *members, const CheckedFile *file)
{
    const HdrtvAuditResult *r = file->result;
    const HdrtvSummary *s     = &r->summary;
    const HdrtvBorders *b     = &r->borders;
    const AVRational rate     = media_rate(&file->media);

    json_add(members, "transfer", json_string(hdrtv_transfer_name(r->format.transfer)));
    json_add(members, "range", json_string(av_color_range_name(r->format.range)));
    json_add(members, "depth", json_number(r->format.depth));
    json_add(members, "width", json_number(file->media.frame->width));
    json_add(members, "height", json_number(file->media.frame->height));
    json_add(members, "frame_rate", json_string(text("%d/%d", rate.num, rate.den)));
    json_add(members, "time_code", json_string(time_code_at(file, 0)));
    json_add(members, "frames", json_number((double)r->frames));
    json_add(members, "bars_frames", json_number((double)r->bars_frames));
    json_add(members, "damaged_frames", json_number((double)r->damaged_frames));
    json_add(members, "MaxCLL", json_number(hdrtv_light_level(s->max_light)));
    json_add(members, "MaxFALL", json_number(hdrtv_light_level(s->max_mean_light)));
    json_add(members, "max_above_white", json_of_share(s->max_above_white));
    json_add(members, "max_outside_bt709", json_of_share(s->max_outside_bt709));
    json_add(members, "max_r103_share", json_of_share(s->max_r103_share));
    json_add(members, "r103_failed_frames", json_number((double)s->r103_failed_frames));
    json_add(members, "borders", text("[%d, %d, %d, %d]", b->left, b->right, b->top, b->bottom));
    json_add(members, "declared", json_of_declared(&r->label));
}

/* The findings are written one at a time, so that their number takes no memory. */
void print_json(const CheckedFile *file)
{
    const HdrtvFinding *finding;
    Words members = {0};

    json_add(&members, "version", json_number(JSON_VERSION));
    json_add(&members, "input", json_string(file->path));
    json_add(&members, "verdict", json_string(verdict_name(file)));
    if (file->failure)
        json_add(&members, "error", json_string(file->failure));
    else
        add_measurements(&members, file);
    printf("{%s, \"findings\": [", words_joined(members, ", "));
    for (int64_t i = 0; !file->failure && (finding = hdrtv_audit_finding(file->audit, i)); i++) {
        const size_t mark = pool_mark();

        printf("%s%s", i ? ", " : "", json_of_finding(file, finding));
        pool_release(mark);
    }
    puts("]}");
}
