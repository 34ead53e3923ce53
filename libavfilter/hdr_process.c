#include "hdr_process.h"

#include "hdr_tag_note.h"
#include "hdrtv/format.h"
#include "hdrtv/plan.h"

/* Several slices for each thread, so that a thread that is held up does not keep the others waiting. */
#define SLICES_PER_THREAD 4
#define ROWS_PER_SLICE    16

typedef struct Job {
    const HdrtvPlan *plan;
    HdrtvImage source, target;
} Job;

int ff_hdr_plan_fits(const HdrPlan *plan, const HdrtvFormat *source, const HdrtvFormat *target)
{
    return plan->plan && !memcmp(&plan->source, source, sizeof(*source)) &&
           !memcmp(&plan->target, target, sizeof(*target));
}

void ff_hdr_plan_replace(HdrPlan *plan, HdrPlan replacement)
{
    hdrtv_plan_free(plan->plan);
    *plan = replacement;
}

int ff_hdr_slices(AVFilterContext *ctx, const AVFrame *frame)
{
    const int threads = ff_filter_get_nb_threads(ctx);

    return threads > 1 ? av_clip(frame->height / ROWS_PER_SLICE, 1, threads * SLICES_PER_THREAD) : 1;
}

static int run_slice(av_unused AVFilterContext *ctx, void *arg, int slice, int slices)
{
    const Job *job = arg;

    return hdrtv_plan_run(job->plan, &job->source, &job->target, slice, slices, NULL);
}

static int convert(AVFilterContext *ctx, const HdrPlan *plan, const AVFrame *in, AVFrame *out)
{
    Job job = {plan->plan, ff_hdr_image(in), ff_hdr_image(out)};
    HdrtvError error;
    int ret;

    /* With these passed, no slice can fail. */
    if ((ret = ht_image_check(&plan->source, &job.source, &error)) < 0 ||
        (ret = ht_image_check(&plan->target, &job.target, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);
    if ((ret = av_frame_copy_props(out, in)) < 0)
        return ret;
    return ff_filter_execute(ctx, run_slice, &job, NULL, ff_hdr_slices(ctx, in));
}

int ff_hdr_process(AVFilterContext *ctx, const HdrPlan *plan, AVFrame **frame)
{
    AVFilterLink *link = ctx->outputs[0];

    link->w = (*frame)->width;
    link->h = (*frame)->height;
    if (ht_plan_is_identity(plan->plan)) {
        (*frame)->format = link->format; /* yuvj and full-range yuv differ in name alone */
    } else {
        AVFrame *out = ff_get_video_buffer(link, link->w, link->h);
        if (!out)
            return AVERROR(ENOMEM);
        /* A pool that has room for the new size may still label its frames with the old. */
        out->width  = link->w;
        out->height = link->h;

        const int ret = convert(ctx, plan, *frame, out);
        av_frame_free(frame);
        *frame = out;
        if (ret < 0)
            return ret;
    }
    ff_hdr_tag_frame(*frame, &plan->target);
    return 0;
}

int ff_hdr_forward(AVFilterContext *ctx, int status, AVFrame **frame)
{
    if (status >= 0)
        status = ff_hdr_renew_tag_note(*frame);
    if (status >= 0)
        return ff_filter_frame(ctx->outputs[0], *frame);
    av_frame_free(frame);
    return status;
}
