/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_diff: compares two inputs as display light, by Delta E ITP, and passes the first on. */
#include "hdr_glue/file.h"
#include "hdr_glue/frame.h"

typedef struct HdrDiffContext {
    const AVClass *class;
    FFFrameSync sync;
    HdrFile file;
    HdrInput input, ref;
    HdrtvOptions options;

    HdrtvComparer *comparer;

    HdrtvDifference *slices; /* HDR_MAX_SLICES of them */
    HdrtvDifference total;
    int64_t frames;
    int64_t lines; /* of the file, which may be from a graph before too */
} HdrDiffContext;

#define OFFSET(member) offsetof(HdrDiffContext, member)

static const AVOption hdr_diff_options[] = {
    HDR_FILE_OPTION("stats_file", "write each frame's figures to this file; - is the standard output", file),
    HDR_FILE_OPTION("f", "same as stats_file", file),
    HDR_MEASURING_OPTIONS,
    HDR_TRANSFER_OPTIONS_OF(ref_, ref),
    HDR_TAG_OPTIONS_OF(ref_, ref),
    HDR_DOLBY_OPTION_OF(ref_, ref),
    HDR_BITEXACT_OPTION,
    HDR_LOG_OPTIONS(HDR_FLAGS),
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

static int close_file(AVFilterContext *ctx, HdrEnding ending)
{
    HdrDiffContext *s = ctx->priv;

    return ff_hdr_file_close(ctx, &s->file, s->frames ? ending : HDR_DISCARDED);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrDiffContext *s = ctx->priv;

    if (s->frames)
        av_log(ctx, AV_LOG_INFO, "DeltaE_ITP mean=%s p99=%s max=%s\n",
               ff_hdr_number("%.3f", hdrtv_difference_mean(&s->total)).text,
               ff_hdr_number("%.3f", hdrtv_difference_percentile(&s->total, 0.99)).text,
               ff_hdr_number("%.3f", s->total.max).text);
    close_file(ctx, HDR_SUSPENDED);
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

    return hdrtv_comparer_run(s->comparer, &s->input.source.image, &s->ref.source.image, slice, slices,
                              &s->slices[slice], error);
}

static int prepare(AVFilterContext *ctx, AVFrame *frame, AVFrame *ref)
{
    HdrDiffContext *s       = ctx->priv;
    HdrtvOptions options[2] = {s->options, s->options};
    const unsigned warned   = s->ref.warned;
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_read_frame(ctx->inputs[0], &s->input, frame, &options[0])) < 0)
        return ret;
    ret = ff_hdr_read_frame(ctx->inputs[1], &s->ref, ref, &options[1]);
    if (ret < 0 || s->ref.warned != warned)
        av_log(ctx, ret < 0 ? AV_LOG_ERROR : AV_LOG_WARNING,
               "That is about the second input, whose options begin with ref_, as in ref_from.\n");
    if (ret < 0 || (s->comparer && !s->input.source.has_changed && !s->ref.source.has_changed))
        return ret;
    hdrtv_comparer_free(s->comparer);
    ret = hdrtv_comparer_create(&s->comparer, &s->input.source.format, &options[0], &s->ref.source.format, &options[1],
                                &error);
    return ff_hdr_report(ctx, ret, &error);
}

/* For the first frame. A stream that starts at zero is another programme. */
static void resume_file(AVFilterContext *ctx)
{
    HdrDiffContext *s = ctx->priv;

    if (!(s->input.source.time > 0)) {
        av_log(ctx, AV_LOG_WARNING, HDR_LOSES_FIGURES, s->file.path);
        return;
    }
    fputs(s->file.earlier, s->file.stream);
    for (const char *c = s->file.earlier; *c; c++)
        s->lines += *c == '\n';
}

static int publish(AVFilterContext *ctx, AVFrame *frame, const HdrtvDifference *d)
{
    static const char *const keys[] = {"lavfi.hdr_diff.mean", "lavfi.hdr_diff.p99", "lavfi.hdr_diff.max",
                                       "lavfi.hdr_diff.above_1"};
    const double values[]           = {hdrtv_difference_mean(d), hdrtv_difference_percentile(d, 0.99), d->max,
                                       (double)d->above_1 / (double)d->pixels};
    HdrDiffContext *s               = ctx->priv;
    int ret                         = 0;

    if (!s->frames++ && s->file.earlier)
        resume_file(ctx);
    hdrtv_difference_add(&s->total, d);
    if (s->file.stream)
        fprintf(s->file.stream, "n:%" PRId64 " mean:%s p99:%s max:%s above_1:%s\n", ++s->lines,
                ff_hdr_number("%.3f", values[0]).text, ff_hdr_number("%.3f", values[1]).text,
                ff_hdr_number("%.3f", values[2]).text, ff_hdr_number("%.6f", values[3]).text);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(keys) && ret >= 0; i++)
        ret = av_dict_set(&frame->metadata, keys[i], ff_hdr_number("%.6f", values[i]).text, 0);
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

    const int ret = ff_framesync_activate(&s->sync);

    return ret >= 0 && s->sync.eof ? close_file(ctx, HDR_FINISHED) : ret;
}

static const AVFilterPad inputs[]  = {{.name = "main", .type = AVMEDIA_TYPE_VIDEO},
                                      {.name = "reference", .type = AVMEDIA_TYPE_VIDEO}};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output}};

const HdrFilter ff_vf_hdr_diff = {
    HDR_PUBLIC(name)        = "hdr_diff",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Compare two inputs as display light, by Delta E ITP."),
    HDR_PUBLIC(priv_class)  = &hdr_diff_class,
    HDR_PUBLIC(flags) =
        AVFILTER_FLAG_METADATA_ONLY | AVFILTER_FLAG_SLICE_THREADS | AVFILTER_FLAG_SUPPORT_TIMELINE_INTERNAL,
    .priv_size = sizeof(HdrDiffContext),
    .preinit   = hdr_diff_framesync_preinit,
    .init      = init,
    .uninit    = uninit,
    .activate  = activate,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(query_formats),
};
