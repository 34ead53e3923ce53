/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_diff: compares two inputs as display light, by Delta E ITP, and passes the first on. */
#include "hdr_file.h"
#include "hdr_input.h"
#include "hdr_process.h"
#include "hdr_resume.h"

typedef struct Programme {
    HdrtvDifference difference;
    int64_t frames;
    double last_time; /* in seconds */
} Programme;

typedef struct HdrDiffContext {
    const AVClass *class;
    FFFrameSync sync;
    HdrFile file;
    HdrInput input, ref;
    HdrtvOptions options;

    HdrtvComparer *comparer;
    HdrSource compared[2];
    HdrtvImage images[2];
    HdrtvDifference *slices; /* HDR_MAX_SLICES of them */
    Programme programme;
} HdrDiffContext;

#define OFFSET(member) offsetof(HdrDiffContext, member)

static const AVOption hdr_diff_options[] = {
    HDR_FILE_OPTION("stats_file", "write each frame's figures to this file; - is the standard output", file),
    HDR_FILE_OPTION("f", "same as stats_file", file),
    HDR_MEASURING_OPTIONS,
    HDR_TRANSFER_OPTIONS_OF("ref_", ref),
    HDR_TAG_OPTIONS_OF("ref_", ref),
    HDR_DOLBY_OPTION_OF("ref_", ref),
    {0},
};

FRAMESYNC_DEFINE_CLASS(hdr_diff, HdrDiffContext, sync);

static av_cold int init(AVFilterContext *ctx)
{
    HdrDiffContext *s = ctx->priv;
    int ret;

    if ((ret = ff_hdr_measuring_init(ctx, &s->input, &s->options)) < 0 ||
        (ret = ff_hdr_measuring_init(ctx, &s->ref, &s->options)) < 0)
        return ret;
    return (s->slices = av_malloc_array(HDR_MAX_SLICES, sizeof(*s->slices))) ? 0 : AVERROR(ENOMEM);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrDiffContext *s = ctx->priv;
    Programme *p      = &s->programme;

    if (p->frames) {
        av_log(ctx, AV_LOG_INFO, "DeltaE_ITP mean=%.3f p99=%.3f max=%.3f\n", hdrtv_difference_mean(&p->difference),
               hdrtv_difference_percentile(&p->difference, 0.99), p->difference.max);
        if (s->file.stream)
            ff_hdr_leave_totals(s->file.path, p, sizeof(*p), p->last_time);
        ff_hdr_file_close(ctx, &s->file);
    }
    ff_hdr_file_discard(&s->file);
    ff_framesync_uninit(&s->sync);
    hdrtv_comparer_free(s->comparer);
    av_freep(&s->slices);
}

/* The second input keeps its own format, matrix and range: a scaler that matched them would be what is measured. */
static int query_formats(AVFilterContext *ctx)
{
    AVFilterFormatsConfig *ref = &ctx->inputs[1]->outcfg;
    int ret                    = ff_formats_ref(ff_make_format_list((const int *)ff_hdr_formats()), &ref->formats);

    if (ret < 0 || (ret = hdr_accept_the_rest(ref)) < 0)
        return ret;
    return ff_hdr_pass_formats(ctx);
}

static int compare_slice(void *arg, int slice, int slices, HdrtvError *error)
{
    HdrDiffContext *s = arg;

    return hdrtv_comparer_run(s->comparer, &s->images[0], &s->images[1], slice, slices, &s->slices[slice], error);
}

static int prepare(AVFilterContext *ctx, AVFrame *frame, AVFrame *ref)
{
    HdrDiffContext *s       = ctx->priv;
    HdrtvOptions options[2] = {s->options, s->options};
    const unsigned warned   = s->ref.warned;
    HdrtvFormat formats[2];
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_input_resolve(ctx, 0, &s->input, frame, &formats[0], &options[0])) < 0)
        return ret;
    ret = ff_hdr_input_resolve(ctx, 1, &s->ref, ref, &formats[1], &options[1]);
    if (ret < 0 || s->ref.warned != warned)
        av_log(ctx, ret < 0 ? AV_LOG_ERROR : AV_LOG_WARNING,
               "That is about the second input, whose options begin with ref_, as in ref_from.\n");
    if (ret < 0)
        return ret;

    s->images[0] = ff_hdr_image(frame);
    s->images[1] = ff_hdr_image(ref);
    if (ff_hdr_source_has_changed(&s->compared[0], &formats[0], &options[0]) +
                ff_hdr_source_has_changed(&s->compared[1], &formats[1], &options[1]) ==
            0 &&
        s->comparer)
        return 0;
    hdrtv_comparer_free(s->comparer);
    ret = hdrtv_comparer_create(&s->comparer, &formats[0], &options[0], &formats[1], &options[1], &error);
    return ff_hdr_report(ctx, ret, &error);
}

static int publish(AVFilterContext *ctx, AVFrame *frame, const HdrtvDifference *d)
{
    static const char *const names[] = {"mean", "p99", "max", "above_1"};
    const double values[]            = {hdrtv_difference_mean(d), hdrtv_difference_percentile(d, 0.99), d->max,
                                        (double)d->above_1 / (double)d->pixels};
    HdrDiffContext *s                = ctx->priv;
    Programme *p                     = &s->programme;
    const double time                = ff_hdr_time_of(frame, ctx->outputs[0]);
    int ret                          = 0;

    if (s->file.stream && !p->frames && ff_hdr_resume_totals(ctx, s->file.path, p, sizeof(*p), time))
        ff_hdr_file_continue(&s->file);
    hdrtv_difference_add(&p->difference, d);
    p->last_time = time;
    p->frames++;

    if (s->file.stream)
        fprintf(s->file.stream, "n:%" PRId64 " mean:%.3f p99:%.3f max:%.3f above_1:%.6f\n", p->frames, values[0],
                values[1], values[2], values[3]);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(names) && ret >= 0; i++) {
        char key[32];

        snprintf(key, sizeof(key), "lavfi.hdr_diff.%s", names[i]);
        ret = ff_hdr_set_figure(frame, key, values[i]);
    }
    return ret;
}

static int compare(AVFilterContext *ctx, AVFrame *frame, AVFrame *ref)
{
    HdrDiffContext *s = ctx->priv;
    int ret           = prepare(ctx, frame, ref);

    if (ret < 0 || (ret = ff_hdr_run_slices(ctx, frame->height, compare_slice, s)) < 0)
        return ret;
    for (int i = 1; i < ret; i++)
        hdrtv_difference_add(&s->slices[0], &s->slices[i]);
    return publish(ctx, frame, &s->slices[0]);
}

static int on_pair(FFFrameSync *sync)
{
    AVFilterContext *ctx = sync->parent;
    AVFrame *frame, *ref;
    const int ret = ff_framesync_dualinput_get(sync, &frame, &ref);

    return ret < 0 ? ret : ff_hdr_forward(ctx, ref ? compare(ctx, frame, ref) : 0, &frame);
}

static int config_output(AVFilterLink *link)
{
    AVFilterContext *ctx      = link->src;
    HdrDiffContext *s         = ctx->priv;
    const AVFilterLink *first = ctx->inputs[0], *ref = ctx->inputs[1];
    int ret;

    if (first->w != ref->w || first->h != ref->h)
        return HDR_REFUSE(ctx, "The inputs are %dx%d and %dx%d: scale one to the size of the other\n", first->w,
                          first->h, ref->w, ref->h);
    if ((ret = ff_framesync_init_dualinput(&s->sync, ctx)) < 0 || (ret = ff_framesync_configure(&s->sync)) < 0)
        return ret;
    s->sync.on_event = on_pair;
    link->time_base  = s->sync.time_base;

    /* Timestamps that were rounded in two ways pair some frames with their neighbours. */
    if (av_cmp_q(first->time_base, ref->time_base))
        av_log(ctx, AV_LOG_WARNING,
               "The inputs' time bases differ, so frames may be paired wrongly. To pair them in order, put "
               "settb=1/25,setpts=N on both.\n");
    return ff_hdr_file_open(ctx, &s->file, "stats_file");
}

static int activate(AVFilterContext *ctx)
{
    HdrDiffContext *s = ctx->priv;

    return ff_framesync_activate(&s->sync);
}

static const AVFilterPad inputs[]  = {{.name = "main", .type = AVMEDIA_TYPE_VIDEO},
                                      {.name = "reference", .type = AVMEDIA_TYPE_VIDEO}};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output}};

const HdrFilter ff_vf_hdr_diff = {
    HDR_PUBLIC(name)        = "hdr_diff",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Compare two inputs as display light, by Delta E ITP."),
    HDR_PUBLIC(priv_class)  = &hdr_diff_class,
    HDR_PUBLIC(flags)       = AVFILTER_FLAG_SLICE_THREADS | AVFILTER_FLAG_SUPPORT_TIMELINE_INTERNAL,
    .priv_size              = sizeof(HdrDiffContext),
    .preinit                = hdr_diff_framesync_preinit,
    .init                   = init,
    .uninit                 = uninit,
    .activate               = activate,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(query_formats),
};
