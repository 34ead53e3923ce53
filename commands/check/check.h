/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-check: what it is asked, and what it knows of a file once that has been checked. */
#ifndef COMMANDS_CHECK_H
#define COMMANDS_CHECK_H

#include <libavutil/timecode.h>

#include "frames.h"
#include "reading.h"

typedef struct CheckOptions {
    int expected;          /* as in HdrtvAuditSetup */
    const char *overrides; /* each after a colon */
    Choices choices;
    const char *report_path; /* or NULL */
    int is_strict;
} CheckOptions;

#define TIMELINE_SPANS 512

/* The most light in each span of frames. The spans double whenever they run out. */
typedef struct Timeline {
    int64_t span_frames;
    float peak[TIMELINE_SPANS], mean[TIMELINE_SPANS];
    unsigned char has_frames[TIMELINE_SPANS];
} Timeline;

/* The findings of one kind, which follow each other in the audit. */
typedef struct FindingGroup {
    int64_t first, count;
    int check, level;
    const char *title;
} FindingGroup;

static inline int group_holds(const FindingGroup *group, int64_t finding)
{
    return finding >= group->first && finding < group->first + group->count;
}

typedef struct CheckedFile {
    const CheckOptions *options;
    const char *path;
    const char *failure; /* why it could not be checked, or NULL. The rest then mean nothing */

    Media media;
    FrameReader reader;
    FrameClock clock;
    AVTimecode start;
    Timeline timeline;

    HdrtvAudit *audit;
    const HdrtvAuditResult *result;
    FindingGroup *groups;
    int group_count;
} CheckedFile;

/* examine.c. what is the heading of its progress. Close the file afterwards, whatever has happened. */
void checked_file_examine(CheckedFile *file, const char *path, const CheckOptions *options, const char *what);
void checked_file_close(CheckedFile *file);

/* describe.c */

/* "pass", "suspect" or "fail". A file that could not be checked fails. */
const char *verdict_name(const CheckedFile *file);
const char *level_name(int level);

const char *time_code_at(const CheckedFile *file, int64_t place);

/* As in "10:00:00:00 to 10:00:01:04"; NULL for a finding about the whole programme. */
const char *finding_place(const CheckedFile *file, const HdrtvFinding *finding);

/* As in "HLG, 10-bit 4:2:2, 1920x1080, 25 frames a second". */
const char *format_described(const CheckedFile *file);

/* The hdr-convert command line for a mend. */
const char *mend_command(const CheckedFile *file, const HdrtvFinding *finding, const HdrtvMend *mend);

/* print.c. These write to the standard output. */
void print_for_reader(const CheckedFile *file);
void print_json(const CheckedFile *file);

#endif
