/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The report's parts, which write HTML into a buffer. */
#ifndef COMMANDS_CHECK_HTML_H
#define COMMANDS_CHECK_HTML_H

#include <libavutil/bprint.h>

#include "check.h"

/* report.c */

/* It gathers a section for each file, since the table of their verdicts comes before those. */
typedef struct HtmlReport {
    AVBPrint rows, sections;
    int files, files_added, failed, suspect;
    char title[256]; /* the first file's name */
} HtmlReport;

void html_report_begin(HtmlReport *report, int files);
void html_report_add(HtmlReport *report, CheckedFile *file);

/* Writes it, unless the path is NULL, and frees it. Returns why it cannot be written, or NULL. */
const char *html_report_end(HtmlReport *report, const char *path);

/* As text that can stand in an element or an attribute. What is not UTF-8, or cannot be shown, becomes U+FFFD. */
const char *html_text(const char *value);

/* chart.c: the light over time, with a lane for each kind of finding. */
void html_chart(AVBPrint *html, const CheckedFile *file, int file_number);

/* pictures.c */

/* A frame that shows a finding. Its pictures are data URLs, or NULL if they could not be made. */
typedef struct Illustration {
    int64_t finding, place;
    const char *still, *false_colour;
} Illustration;

typedef struct Illustrations {
    Illustration *items; /* every kind's worst finding comes first, then every kind's second worst, and so on */
    int count;
} Illustrations;

/* At most so many, whose pictures together have at most so many bytes. */
Illustrations illustrations_make(CheckedFile *file, int most, size_t bytes);

/* style.c */
extern const char html_style[];

#endif
