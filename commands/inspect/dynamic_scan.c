/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dynamic_scan.h"

static void count(DynamicScan *scan, enum DynamicKind kind, const Carried *found, double time)
{
    MetadataCount *counted = &scan->of[kind];

    if (found->fault && !counted->faults++) {
        counted->first_fault      = found->fault;
        counted->first_fault_time = FFMAX(time, 0);
    }
    if (!found->is_there || found->fault)
        return;
    counted->frames++;
    counted->covered++;
    if (kind == DYNAMIC_DOLBY) {
        scan->dolby_profiles |= 1U << found->dolby_profile;
        scan->has_residual |= found->has_residual;
    }
}

void dynamic_scan_take(DynamicScan *scan, const PacketContents *contents, double time, int is_counted)
{
    if (!inherits_hdr10plus(contents))
        scan->hdr10plus_holds = contents->own[DYNAMIC_HDR10PLUS].is_there;
    if (!is_counted)
        return;
    count(scan, DYNAMIC_DOLBY, &contents->late_rpu, time);
    if (!contents->has_picture)
        return;
    scan->pictures++;
    scan->of[DYNAMIC_HDR10PLUS].covered += inherits_hdr10plus(contents) && scan->hdr10plus_holds;
    for (int kind = 0; kind < DYNAMIC_KINDS; kind++)
        count(scan, kind, &contents->own[kind], time);
}
