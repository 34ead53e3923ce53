/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Counting the dynamic metadata in a video's packets. */
#ifndef COMMANDS_DYNAMIC_SCAN_H
#define COMMANDS_DYNAMIC_SCAN_H

#include "bitstream/carriage.h"

typedef struct MetadataCount {
    int64_t frames;  /* that have sound metadata of their own */
    int64_t covered; /* those, and the ones for which an earlier frame's HDR10+ still holds */
    int64_t faults;
    const char *first_fault; /* as in "is cut short" */
    double first_fault_time; /* in seconds */
} MetadataCount;

/* Starts as zeros. */
typedef struct DynamicScan {
    int64_t pictures;
    MetadataCount of[DYNAMIC_KINDS];
    unsigned dolby_profiles; /* 1 << each */
    int has_residual;
    int hdr10plus_holds;
} DynamicScan;

/* Give it every packet in turn. Those that are not counted may still have metadata that holds for later ones. */
void dynamic_scan_take(DynamicScan *scan, const PacketContents *contents, double time, int is_counted);

/* Some streams send HDR10+ only when it changes. It then holds until it is replaced, or a key frame lacks it. */
static inline int inherits_hdr10plus(const PacketContents *contents)
{
    return !contents->own[DYNAMIC_HDR10PLUS].is_there && !contents->is_key;
}

#endif
