/* Sending a frame through a plan, in slices. */
#ifndef AVFILTER_HDR_PROCESS_H
#define AVFILTER_HDR_PROCESS_H

#include "hdr_frame.h"

/* A plan, and the formats it was made for. */
typedef struct HdrPlan {
    HdrtvPlan *plan;
    HdrtvFormat source, target;
} HdrPlan;

int ff_hdr_plan_fits(const HdrPlan *plan, const HdrtvFormat *source, const HdrtvFormat *target);
void ff_hdr_plan_replace(HdrPlan *plan, HdrPlan replacement);

int ff_hdr_slices(AVFilterContext *ctx, const AVFrame *frame);

/* Replaces *frame with the converted and tagged one; on failure it is still the caller's to free. */
int ff_hdr_process(AVFilterContext *ctx, const HdrPlan *plan, AVFrame **frame);

/* Sends *frame on if status is no error, and else frees it. */
int ff_hdr_forward(AVFilterContext *ctx, int status, AVFrame **frame);

#endif
