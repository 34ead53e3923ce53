/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "audit/findings.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * An odd shot can look like a fault, but a fault in the tags shows in much of the programme. One in a clip that was cut
 * in shows in that clip's frames, which last about two seconds at least.
 */
#define PERSISTENT_SHARE 0.2
#define PERSISTENT_RUN   50

void hdrtv__findings_free(Findings *f)
{
    for (int64_t i = 0; i < f->count; i++)
        free(f->records[i].text);
    free(f->records);
}

void hdrtv__findings_next_picture(Findings *f, int64_t frame)
{
    f->pictures++;
    f->frame = frame;
}

static void set_text(Findings *f, Record *record, const char *text)
{
    const size_t size = strlen(text) + 1;

    if ((record->text = calloc(size, 1)))
        memcpy(record->text, text, size);
    else
        f->lacks_memory = 1;
}

/* NULL for want of memory. */
static Record *append(Findings *f, Record record)
{
    if (f->count == f->room) {
        const int64_t room = 16 + f->room + f->room / 2;
        Record *more       = (uint64_t)room <= SIZE_MAX / sizeof(*more) ? calloc((size_t)room, sizeof(*more)) : NULL;

        if (!more) {
            f->lacks_memory = 1;
            return NULL;
        }
        if (f->count)
            memcpy(more, f->records, (size_t)f->count * sizeof(*more));
        free(f->records);
        f->records = more;
        f->room    = room;
    }
    f->records[f->count] = record;
    return &f->records[f->count++];
}

void hdrtv__record(Findings *f, Record record, const char *text)
{
    Record *added = append(f, record);

    if (added && text)
        set_text(f, added, text);
}

/* The rule's own, or else an empty one. */
static OpenRecord *open_record_of(Findings *f, const Rule *rule)
{
    OpenRecord *open = f->open;

    while (open < f->open + MOST_RULES - 1 && open->rule && open->rule != rule)
        open++;
    return open;
}

Record *hdrtv__observed(Findings *f, const Rule *rule)
{
    const OpenRecord *open = open_record_of(f, rule);

    return open->rule == rule && f->records[open->index].rule ? &f->records[open->index] : NULL;
}

/* Returns the record that it has become or joined; NULL for want of memory. */
static Record *extend(Findings *f, Record stretch, int follows)
{
    OpenRecord *open = open_record_of(f, stretch.rule);
    Record *record   = hdrtv__observed(f, stretch.rule);

    if (record && (follows || stretch.rule->grouping != EACH_RUN)) {
        record->last = stretch.last;
        record->frames += stretch.frames;
        if (stretch.value > record->value) {
            record->value   = stretch.value;
            record->limit   = stretch.limit;
            record->example = stretch.example;
        }
    } else if ((record = append(f, stretch))) {
        *open = (OpenRecord){stretch.rule, .index = f->count - 1};
    } else {
        return NULL;
    }
    open->picture = f->pictures;
    open->run     = stretch.frames + (follows ? open->run : 0);
    if (open->run > open->longest_run)
        open->longest_run = open->run;
    return record;
}

static Record *observe_picture(Findings *f, const Rule *rule, double value, double limit)
{
    const Record picture = {rule, f->frame, f->frame, f->frame, 1, value, limit, NULL};

    return extend(f, picture, open_record_of(f, rule)->picture == f->pictures - 1);
}

void hdrtv__observe(Findings *f, const Rule *rule, double value, double limit)
{
    observe_picture(f, rule, value, limit);
}

void hdrtv__observe_text(Findings *f, const Rule *rule, const char *format, ...)
{
    Record *record = observe_picture(f, rule, 0, 0);
    char text[256];
    va_list arguments;

    if (!record || record->text)
        return;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    set_text(f, record, text);
}

void hdrtv__observe_stretch(Findings *f, Record stretch)
{
    const Record *latest = hdrtv__observed(f, stretch.rule);

    extend(f, stretch, latest && latest->last + 1 == stretch.first);
}

/* A record that has been withdrawn keeps its place until the end, without a rule. */
void hdrtv__withdraw(Findings *f, const Rule *rule)
{
    for (int64_t i = 0; i < f->count; i++)
        if (f->records[i].rule == rule)
            f->records[i].rule = NULL;
}

static int compare_records(const void *first, const void *second)
{
    const Record *a = first, *b = second;

    if (a->rule->level != b->rule->level)
        return b->rule->level - a->rule->level;
    if (a->rule->check != b->rule->check)
        return a->rule->check - b->rule->check;
    if (a->rule != b->rule)
        return strcmp(a->rule->title, b->rule->title);
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return strcmp(a->text ? a->text : "", b->text ? b->text : "");
}

void hdrtv__findings_finish(Findings *f, int64_t pictures)
{
    int64_t kept = 0;

    for (const OpenRecord *open = f->open; open < f->open + MOST_RULES && open->rule; open++)
        if (open->rule->grouping == IF_PERSISTENT && open->longest_run < PERSISTENT_RUN &&
            (double)f->records[open->index].frames < PERSISTENT_SHARE * (double)pictures)
            hdrtv__withdraw(f, open->rule);
    for (int64_t i = 0; i < f->count; i++) {
        if (f->records[i].rule)
            f->records[kept++] = f->records[i];
        else
            free(f->records[i].text);
    }
    f->count = kept;
    if (kept)
        qsort(f->records, (size_t)kept, sizeof(*f->records), compare_records);
}
