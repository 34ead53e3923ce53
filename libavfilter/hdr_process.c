/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_process.h"

#include "hdr_tag_note.h"

/* Several slices for each thread, so that a thread that is held up does not keep the others waiting. */
#define SLICES_PER_THREAD 4
#define ROWS_PER_SLICE    16

typedef struct Job {
    HdrSliceFunction *function;
    void *arg;
    int status;
    HdrtvError error;
} Job;

static int run_slice(av_unused AVFilterContext *ctx, void *arg, int slice, int slices)
{
    Job *job = arg;

    if (slice)
        return job->function(job->arg, slice, slices, NULL);
    return job->status = job->function(job->arg, slice, slices, &job->error);
}

int ff_hdr_run_slices(AVFilterContext *ctx, int height, HdrSliceFunction *function, void *arg)
{
    const int threads = ff_filter_get_nb_threads(ctx);
    const int slices =
        threads > 1 ? av_clip(height / ROWS_PER_SLICE, 1, FFMIN(threads * SLICES_PER_THREAD, HDR_MAX_SLICES)) : 1;
    Job job = {.function = function, .arg = arg};

    ff_filter_execute(ctx, run_slice, &job, NULL, slices);
    return job.status < 0 ? ff_hdr_report(ctx, job.status, &job.error) : slices;
}

int ff_hdr_source_has_changed(HdrSource *last, const HdrtvFormat *format, const HdrtvOptions *options)
{
    const int changed =
        memcmp(&last->format, format, sizeof(*format)) != 0 ||
        (options->dolby && memcmp((const char *)&last->dolby, (const char *)options->dolby, sizeof(last->dolby)) != 0);

    last->format = *format;
    if (options->dolby)
        last->dolby = *options->dolby;
    return changed;
}

AVFrame *ff_hdr_frame_like(AVFilterLink *link, const AVFrame *in, int width, int height)
{
    AVFrame *out = ff_get_video_buffer(link, width, height);

    if (out) {
        /* A pool that has room for a new size may still label its frames with the old. */
        out->width  = width;
        out->height = height;
    }
    if (out && av_frame_copy_props(out, in) < 0)
        av_frame_free(&out);
    return out;
}

typedef struct Conversion {
    const HdrtvPlan *plan;
    HdrtvImage source, target;
} Conversion;

static int convert_slice(void *arg, int slice, int slices, HdrtvError *error)
{
    const Conversion *c = arg;

    return hdrtv_plan_run(c->plan, &c->source, &c->target, slice, slices, error);
}

int ff_hdr_process(AVFilterContext *ctx, const HdrtvPlan *plan, AVFrame **frame)
{
    const HdrtvChoices *choices = hdrtv_plan_choices(plan);
    AVFilterLink *link          = ctx->outputs[0];
    AVFrame *in                 = *frame;
    int ret                     = 0;

    if (choices->is_identity) {
        in->format = link->format; /* yuvj and full-range yuv differ in name alone */
    } else {
        AVFrame *out = ff_hdr_frame_like(link, in, in->width, in->height);
        if (!out)
            return AVERROR(ENOMEM);
        ret =
            ff_hdr_run_slices(ctx, in->height, convert_slice, &(Conversion){plan, ff_hdr_image(in), ff_hdr_image(out)});
        av_frame_free(frame);
        *frame = out;
    }
    ff_hdr_tag_frame(*frame, &choices->target);
    HDR_COPY_ALPHA_MODE(*frame, link);
    return ret;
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

int ff_hdr_set_figure(AVFrame *frame, const char *key, double value)
{
    char text[32];

    snprintf(text, sizeof(text), "%.6f", value);
    return av_dict_set(&frame->metadata, key, text, 0);
}

int ff_hdr_pass_formats(AVFilterContext *ctx)
{
    return ff_set_common_formats_from_list(ctx, (const int *)ff_hdr_formats());
}
