/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The report: one HTML file, which needs no network and runs no script. */
#include "deliver/deliver.h"
#include "html.h"

/* For all files together. With these, a report of one programme stays under 3 MB however many findings that has. */
#define MOST_PICTURES 24
#define PICTURE_BYTES 2000000
#define MOST_PLACES   20000

/* Of one kind: how many findings are spelt out, and how many time codes are in plain view. */
#define MOST_SPELT 12
#define MOST_SHOWN 60

typedef struct Section {
    AVBPrint *html;
    CheckedFile *file;
    int number; /* of the file, from 1 */
    Illustrations illustrations;
    int64_t places_left;
} Section;

/* Controls, and the marks that turn the direction of the text around them. */
static int cannot_be_shown(int32_t code)
{
    return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0x202a && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

const char *html_text(const char *value)
{
    const uint8_t *rest = (const uint8_t *)value, *end = rest + strlen(value);
    char *escaped = pool_allocate(strlen("&#65533;") * strlen(value)), *out = escaped;

    while (rest < end) {
        const uint8_t *start = rest;
        int32_t code;

        if (av_utf8_decode(&code, &rest, end, 0) < 0) {
            code = 0;
            rest = start + 1;
        }
        if (cannot_be_shown(code) || (code < 0x80 && strchr("<>&\"'", code)))
            out += sprintf(out, "&#%d;", cannot_be_shown(code) ? 0xfffd : (int)code);
        else
            out += sprintf(out, "%.*s", (int)(rest - start), start);
    }
    return escaped;
}

static const char *badge(const char *level)
{
    return text("<span class=\"badge %s\">%c%s</span>", level, av_toupper(level[0]), level + 1);
}

static const char *counted(int64_t count, const char *one, const char *many)
{
    return text("%" PRId64 " %s", count, count == 1 ? one : many);
}

static int groups_at(const CheckedFile *file, int level)
{
    int count = 0;

    for (int i = 0; i < file->group_count; i++)
        count += file->groups[i].level == level;
    return count;
}

static const char *verdict_explained(const CheckedFile *file)
{
    if (file->failure)
        return text("It could not be checked: %s.", html_text(file->failure));

    const int fails = groups_at(file, HDRTV_FAIL), suspects = groups_at(file, HDRTV_SUSPECT);
    const char *doubts = text("The pictures suggest %s, which someone should look at.",
                              fails ? counted(suspects, "more", "more") : counted(suspects, "fault", "faults"));
    if (fails)
        return text("It has %s. %s", counted(fails, "kind of fault", "kinds of fault"), suspects ? doubts : "");
    return suspects ? doubts : "No fault was found in its tags, its metadata or its pictures.";
}

/* Empty if that is the whole programme. */
static const char *where_found(const CheckedFile *file, const FindingGroup *group)
{
    const HdrtvFinding *finding = hdrtv_audit_finding(file->audit, group->first);
    const char *place           = finding_place(file, finding);

    if (!place || (finding->first == 0 && finding->last == file->clock.next - 1))
        return "";
    return group->count == 1 ? text("At <time>%s</time>.", place)
                             : text("In %" PRId64 " places, from <time>%s</time> on.", group->count,
                                    time_code_at(file, finding->first));
}

/* NULL for a note. */
static const char *request_of(const CheckedFile *file, int group)
{
    const HdrtvFinding *finding = hdrtv_audit_finding(file->audit, file->groups[group].first);

    return finding->level != HDRTV_NOTE && finding->request ? text("%s", finding->request) : NULL;
}

/* Each request is made once, with all the findings that lead to it. */
static void write_requests(const Section *s)
{
    const CheckedFile *file = s->file;
    Words requests          = {0};

    for (int i = 0; i < file->group_count; i++)
        if (!words_have(requests, request_of(file, i)))
            ADD(&requests, request_of(file, i));
    if (!requests.count)
        return;
    av_bprintf(s->html, "<h2>What to ask of the supplier</h2>\n<ul>\n");
    for (int k = 0; k < requests.count; k++) {
        av_bprintf(s->html, "<li><b>%s</b>", html_text(requests.word[k]));
        for (int i = 0; i < file->group_count; i++) {
            const FindingGroup *group = &file->groups[i];
            const char *request       = request_of(file, i);

            if (request && !strcmp(request, requests.word[k]))
                av_bprintf(s->html, "<p>%s <a href=\"#finding-%d-%d\">%s</a>. %s</p>", badge(level_name(group->level)),
                           s->number, i + 1, html_text(group->title), where_found(file, group));
        }
        av_bprintf(s->html, "</li>\n");
    }
    av_bprintf(s->html, "</ul>\n");
}

static const Illustration *illustration_of(const Section *s, int64_t finding)
{
    for (int i = 0; i < s->illustrations.count; i++)
        if (s->illustrations.items[i].finding == finding)
            return &s->illustrations.items[i];
    return NULL;
}

static void write_finding(const Section *s, int64_t index)
{
    const HdrtvFinding *finding = hdrtv_audit_finding(s->file->audit, index);
    const Illustration *shown   = illustration_of(s, index);
    const char *place           = finding_place(s->file, finding);

    av_bprintf(s->html, "%s<p>%s%s</p>\n", shown ? "<figure>" : "", place ? text("<time><b>%s</b></time> ", place) : "",
               html_text(finding->seen));
    if (shown)
        av_bprintf(
            s->html,
            "<div><img src=\"%s\" alt=\"The frame\"><img src=\"%s\" alt=\"Its light in false colour\"></div>\n"
            "<figcaption>The frame at <time>%s</time>, adapted to an ordinary screen; and its light in false colour."
            "</figcaption></figure>\n",
            shown->still, shown->false_colour, time_code_at(s->file, shown->place));
}

static void write_places(Section *s, int64_t first, int64_t count)
{
    av_bprintf(s->html, "<ul class=\"places\">");
    for (int64_t i = first; i < first + count; i++) {
        const size_t mark = pool_mark();
        const char *place = finding_place(s->file, hdrtv_audit_finding(s->file->audit, i));

        av_bprintf(s->html, "<li>%s", place ? place : "Somewhere");
        pool_release(mark);
    }
    av_bprintf(s->html, "</ul>\n");
}

/* Where there are many, the worst are shown, and the rest are time codes alone. */
static void write_many(Section *s, const FindingGroup *group)
{
    const int64_t shown = FFMIN(group->count, MOST_SHOWN), folded = FFMIN(group->count - shown, s->places_left);
    int worst = 0;

    for (const Illustration *item = s->illustrations.items; item < s->illustrations.items + s->illustrations.count;
         item++) {
        if (!group_holds(group, item->finding))
            continue;
        if (!worst++)
            av_bprintf(s->html, "<h4>Some of the worst of the %" PRId64 " places</h4>\n", group->count);
        write_finding(s, item->finding);
    }
    if (!worst)
        write_finding(s, group->first);
    av_bprintf(s->html, "<h4>%s %" PRId64 " places</h4>\n", shown < group->count ? "The first" : "All", shown);
    write_places(s, group->first, shown);
    if (folded) {
        av_bprintf(s->html, "<details><summary>The next %" PRId64 "</summary>", folded);
        write_places(s, group->first + shown, folded);
        av_bprintf(s->html, "</details>\n");
        s->places_left -= folded;
    }
    if (shown < group->count)
        av_bprintf(s->html,
                   "<p><small>There are %" PRId64 " in all. <i>hdr-check --json</i> lists every one.</small></p>\n",
                   group->count);
}

static void write_advice(const Section *s, const FindingGroup *group)
{
    const HdrtvFinding *finding = hdrtv_audit_finding(s->file->audit, group->first);

    av_bprintf(s->html, "<p><b>What it means:</b> %s</p>\n", html_text(finding->meaning));
    if (finding->request)
        av_bprintf(s->html, "<p><b>For the supplier:</b> %s</p>\n", html_text(finding->request));
    for (const HdrtvMend *mend = finding->mends; mend < finding->mends + finding->mend_count; mend++) {
        /* A line may then break between words only, and not at a hyphen. */
        const char *command = html_text(mend_command(s->file, finding, mend));

        av_bprintf(s->html, "<p>%s:<code><span>", html_text(mend->condition));
        for (const char *letter = command; *letter; letter++)
            av_bprintf(s->html, *letter == ' ' ? "</span>%c<span>" : "%c", *letter);
        av_bprintf(s->html, "</span></code></p>\n");
    }
}

/* The advice follows one finding, but comes before a list of them. */
static void write_group(Section *s, int index)
{
    const FindingGroup *group = &s->file->groups[index];
    const char *level         = level_name(group->level);

    av_bprintf(s->html, "<section class=\"finding %s%s\" id=\"finding-%d-%d\"><h3>%d. %s %s</h3>\n", level,
               group->count == 1 ? " single" : "", s->number, index + 1, index + 1, html_text(group->title),
               badge(level));
    if (group->count == 1)
        write_finding(s, group->first);
    write_advice(s, group);
    if (group->count > MOST_SPELT)
        write_many(s, group);
    else if (group->count > 1)
        for (int64_t i = 0; i < group->count; i++)
            write_finding(s, group->first + i);
    av_bprintf(s->html, "</section>\n");
}

/* Does nothing without a value. */
static void write_fact(const Section *s, const char *name, const char *value)
{
    if (value)
        av_bprintf(s->html, "<dt>%s</dt><dd>%s</dd>\n", name, html_text(value));
}

static void write_facts(const Section *s)
{
    const CheckedFile *file   = s->file;
    const HdrtvAuditResult *r = file->result;
    const HdrtvLabel *label   = &r->label;
    const char *title = tag_in(file->media.file->metadata, "title"), *overrides = file->reader.overrides;
    const int expected = file->options->expected;

    av_bprintf(s->html, "<h2>The file</h2>\n<dl>\n");
    write_fact(s, "Title", title ? text("%.300s", title) : NULL);
    write_fact(s, "Pictures", format_described(file));
    write_fact(s, "Codec", avcodec_get_name(file->media.video->codecpar->codec_id));
    write_fact(s, "Length",
               text("%s, from %s to %s", counted(r->frames, "frame", "frames"), time_code_at(file, 0),
                    time_code_at(file, file->clock.next - 1)));
    write_fact(s, "Expected", !expected ? NULL : expected == HDRTV_HDR10 ? "hdr10" : hdrtv_transfer_name(expected));
    write_fact(s, "Read with", overrides[0] ? overrides + 1 : NULL);
    write_fact(s, "Mastering display", label->has_luminance ? text("%g to %g cd/m²", label->black, label->peak) : NULL);
    write_fact(s, "Stated light",
               label->has_light_level ? text("MaxCLL %d and MaxFALL %d cd/m²", label->max_cll, label->max_fall) : NULL);
    if (r->summary.frames)
        write_fact(s, "Measured light",
                   text("MaxCLL %d and MaxFALL %d cd/m²", hdrtv_light_level(r->summary.max_light),
                        hdrtv_light_level(r->summary.max_mean_light)));
    av_bprintf(s->html, "</dl>\n");
}

static void write_section(Section *s, int files)
{
    const CheckedFile *file = s->file;
    const char *verdict     = verdict_name(file);

    av_bprintf(s->html, "<article id=\"file-%d\"><h1>%s</h1>\n<p class=\"verdict %s\"><b>%c%s</b> %s</p>\n", s->number,
               html_text(files > 1 ? file->path : last_part_of(file->path)), verdict, av_toupper(verdict[0]),
               verdict + 1, verdict_explained(file));
    if (!file->failure) {
        s->illustrations = illustrations_make(s->file, FFMAX(MOST_PICTURES / files, 2),
                                              FFMAX(PICTURE_BYTES / files, PICTURE_BYTES / 8));
        write_requests(s);
        if (file->result->frames > 1)
            html_chart(s->html, file, s->number);
        av_bprintf(s->html, "%s", file->group_count ? "<h2>Findings</h2>\n" : "");
        for (int i = 0; i < file->group_count; i++)
            write_group(s, i);
        write_facts(s);
    }
    av_bprintf(s->html, "</article>\n");
}

void html_report_begin(HtmlReport *report, int files)
{
    *report = (HtmlReport){.files = files};
    av_bprint_init(&report->rows, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprint_init(&report->sections, 0, AV_BPRINT_SIZE_UNLIMITED);
}

void html_report_add(HtmlReport *report, CheckedFile *file)
{
    const char *verdict = verdict_name(file);
    const int number    = ++report->files_added;
    Words titles        = {0};

    if (number == 1)
        av_strlcpy(report->title, last_part_of(file->path), sizeof(report->title));
    report->failed += !strcmp(verdict, "fail");
    report->suspect += !strcmp(verdict, "suspect");
    for (int i = 0; !file->failure && i < file->group_count && file->groups[i].level != HDRTV_NOTE; i++)
        ADD(&titles, html_text(file->groups[i].title));
    av_bprintf(&report->rows, "<tr><td>%s<td><a href=\"#file-%d\">%s</a><td>%s\n", badge(verdict), number,
               html_text(file->path), file->failure ? "It could not be checked" : words_joined(titles, "<br>"));
    write_section(&(Section){&report->sections, file, number, .places_left = MOST_PLACES / report->files},
                  report->files);
}

static void write_page(AVBPrint *html, const HtmlReport *report)
{
    av_bprintf(html,
               "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
               "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
               "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src "
               "'unsafe-inline'\">\n<title>hdr-check: %s</title>\n<style>\n%s</style></head><body>\n",
               report->files > 1 ? text("%d files", report->files) : html_text(report->title), html_style);
    if (report->files > 1)
        av_bprintf(html,
                   "<h1>%d files</h1>\n<p class=\"verdict %s\">%d failed, %d suspect and %d passed.</p>\n"
                   "<table><tr><th>Verdict<th>File<th>Faults\n%s</table>\n",
                   report->files,
                   report->failed    ? "fail"
                   : report->suspect ? "suspect"
                                     : "pass",
                   report->failed, report->suspect, report->files - report->failed - report->suspect, report->rows.str);
    av_bprint_append_data(html, report->sections.str, (unsigned)strlen(report->sections.str));
    av_bprintf(
        html,
        "<footer><p>A <b>fail</b> is a fact about the file. A <b>suspect</b> is inferred from the pictures, and may be "
        "intended. A <b>note</b> needs no action. Time codes are the file's own, and name the first and the last "
        "frame. "
        "MaxCLL is the light of the brightest pixel, and MaxFALL the mean light of the brightest frame. Sound was not "
        "checked.</p>\n<p>Made by hdr-check, of hdrtv %d.%d.%d. The commands use its hdr-convert.</p></footer>\n"
        "</body></html>\n",
        HDRTV_VERSION >> 16, HDRTV_VERSION >> 8 & 255, HDRTV_VERSION & 255);
}

const char *html_report_end(HtmlReport *report, const char *path)
{
    const char *wrong = NULL;
    AVBPrint html;

    av_bprint_init(&html, 0, AV_BPRINT_SIZE_UNLIMITED);
    write_page(&html, report);
    if (!av_bprint_is_complete(&html) || !av_bprint_is_complete(&report->rows) ||
        !av_bprint_is_complete(&report->sections))
        wrong = "there is not enough memory for the report";
    else if (path)
        wrong = write_whole_file(path, html.str, html.len);
    av_bprint_finalize(&html, NULL);
    av_bprint_finalize(&report->rows, NULL);
    av_bprint_finalize(&report->sections, NULL);
    return wrong;
}
