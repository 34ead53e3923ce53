/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The report's chart. Its lines stretch to the page's width, and its labels are HTML, so they stay legible on a phone.
 */
#include "html.h"

/* The drawing's own units. */
#define WIDTH  1000
#define HEIGHT 250

/* The axis of light, in cd/m², is logarithmic. */
#define DARKEST 0.1
#define DECADES 5

/* The narrowest mark, so that a single frame of a long programme can be seen. */
#define MARK_WIDTH 4

#define TIME_LABELS 5

#define SVG_START "<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\" role=\"img\" aria-label=\"%s\">"

static int y_of(double light)
{
    return (int)lrint(HEIGHT * (1 - av_clipd(log10(FFMAX(light, DARKEST) / DARKEST) / DECADES, 0, 1)));
}

static int x_of(int64_t place, int64_t length)
{
    return (int)av_rescale(FFMIN(place, length), WIDTH, length);
}

/* A span without frames leaves a gap, unless it is only the first after one that has some, as at a varying rate. */
static void draw_levels(AVBPrint *html, const Timeline *t, const float *levels, const char *name, int64_t length)
{
    av_bprintf(html, "<path class=\"%s\" d=\"", name);
    for (int i = 0, last = -TIMELINE_SPANS; i < TIMELINE_SPANS; i++) {
        if (!t->has_frames[i])
            continue;
        av_bprintf(html, i - last > 2 ? "M%d %d" : "H%dV%d", x_of(i * t->span_frames, length), y_of(levels[i]));
        av_bprintf(html, "H%d", x_of((i + 1) * t->span_frames, length));
        last = i;
    }
    av_bprintf(html, "\"/>");
}

static void draw_light(AVBPrint *html, const CheckedFile *file, int64_t length)
{
    const HdrtvLabel *label = &file->result->label;
    const int has_max_cll   = label->has_light_level && label->max_cll > 0;

    av_bprintf(
        html,
        "<p class=\"key\"><span class=\"peak\">Brightest pixel</span> <span class=\"mean\">Mean of the frame</span> "
        "<span class=\"white\">Reference white, %.0f</span> %s</p>\n<div class=\"light\">",
        file->reader.options.white,
        has_max_cll ? text("<span class=\"stated\">Stated MaxCLL, %d</span>", label->max_cll) : "");
    av_bprintf(html, SVG_START, WIDTH, HEIGHT, "The light over time");
    for (int i = 0; i <= DECADES; i++)
        av_bprintf(html, "<path class=\"grid\" d=\"M0 %dH%d\"/>", HEIGHT * i / DECADES, WIDTH);
    for (int i = 0; i < TIME_LABELS; i++)
        av_bprintf(html, "<path class=\"grid\" d=\"M%d 0V%d\"/>", WIDTH * i / (TIME_LABELS - 1), HEIGHT);
    av_bprintf(html, "<path class=\"white\" d=\"M0 %dH%d\"/>", y_of(file->reader.options.white), WIDTH);
    if (has_max_cll)
        av_bprintf(html, "<path class=\"stated\" d=\"M0 %dH%d\"/>", y_of(label->max_cll), WIDTH);
    draw_levels(html, &file->timeline, file->timeline.mean, "mean", length);
    draw_levels(html, &file->timeline, file->timeline.peak, "peak", length);
    av_bprintf(html, "</svg>");
    for (int i = 0; i <= DECADES; i++)
        av_bprintf(html, "<span style=\"top:%d%%\">%g</span>", 100 - 100 * i / DECADES, DARKEST * pow(10, i));
    av_bprintf(html, "</div>\n<div class=\"times\">");
    for (int i = 0; i < TIME_LABELS; i++)
        av_bprintf(html, "<span>%s</span>", time_code_at(file, FFMIN(length * i / (TIME_LABELS - 1), length - 1)));
    av_bprintf(html, "</div>\n");
}

/* Marks that touch become one, so a lane has a few hundred at most. */
static void draw_lane(AVBPrint *html, const CheckedFile *file, const FindingGroup *group, int64_t length)
{
    char is_marked[WIDTH + 1] = {0};

    for (int64_t i = group->first; i < group->first + group->count; i++) {
        const HdrtvFinding *finding = hdrtv_audit_finding(file->audit, i);
        const int is_whole          = finding->first == HDRTV_NO_FRAME;
        const int left              = is_whole ? 0 : FFMIN(x_of(finding->first, length), WIDTH - MARK_WIDTH);
        const int right             = is_whole ? WIDTH : FFMAX(x_of(finding->last + 1, length), left + MARK_WIDTH);

        memset(is_marked + left, 1, right - left);
    }
    av_bprintf(html, SVG_START "<path d=\"", WIDTH, 1, "Where it was found");
    for (int x = 0; x < WIDTH; x++) {
        const int width = (int)strlen(is_marked + x);

        if (width)
            av_bprintf(html, "M%d 0h%dv1h-%dz", x, width, width);
        x += width;
    }
    av_bprintf(html, "\"/></svg>");
}

/* Frames that are lost from the end belong to the programme too. */
static int64_t length_of(const CheckedFile *file)
{
    int64_t length = file->clock.next;

    for (const FindingGroup *group = file->groups; group < file->groups + file->group_count; group++)
        length = FFMAX(length, hdrtv_audit_finding(file->audit, group->first + group->count - 1)->last + 1);
    return length;
}

void html_chart(AVBPrint *html, const CheckedFile *file, int file_number)
{
    const int64_t length = length_of(file);

    av_bprintf(html, "<section class=\"chart\"><h2>Light over time, in cd/m²</h2>\n");
    draw_light(html, file, length);
    for (int i = 0; i < file->group_count; i++) {
        const FindingGroup *group = &file->groups[i];

        av_bprintf(html, "<div class=\"lane %s\"><a href=\"#finding-%d-%d\">%d. %s</a>", level_name(group->level),
                   file_number, i + 1, i + 1, html_text(group->title));
        draw_lane(html, file, group, length);
        av_bprintf(html, "</div>\n");
    }
    av_bprintf(html, "</section>\n");
}
