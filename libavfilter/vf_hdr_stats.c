/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_stats: measures light levels, gamut and EBU R 103, and passes the frames on. */
#include "hdr_file.h"
#include "hdr_input.h"
#include "hdr_plot.h"
#include "hdr_process.h"
#include "hdr_resume.h"

typedef struct Programme {
    int64_t frames, r103_failures;
    double max_light, max_mean_light;
    double max_above_white, max_outside_bt709, max_outside_r103;
    double last_time; /* in seconds */
    HdrPlot plot;
} Programme;

typedef struct HdrStatsContext {
    const AVClass *class;
    HdrInput input;
    HdrtvOptions options;
    HdrFile file, plot_file;
    char *plot_title;

    HdrtvMeter *meter;
    HdrSource source;
    HdrtvImage image;
    HdrtvMeasurement slices[HDR_MAX_SLICES];
    Programme programme;
} HdrStatsContext;

#define OFFSET(member) offsetof(HdrStatsContext, member)

static const AVOption hdr_stats_options[] = {
    HDR_FILE_OPTION("stats_file", "write the summary to this JSON file; - is the standard output", file),
    HDR_MEASURING_OPTIONS,
    HDR_FILE_OPTION("plot_file", "draw the light over time in this SVG file", plot_file),
    HDR_OPTION("plot_title", "the plot's heading", plot_title, STRING, 0, 0, HDR_FLAGS, NULL, .str = "Light over time"),
    {0},
};

AVFILTER_DEFINE_CLASS(hdr_stats);

static av_cold int init(AVFilterContext *ctx)
{
    HdrStatsContext *s = ctx->priv;
    if (s->file.path && s->plot_file.path && !strcmp(s->file.path, s->plot_file.path))
        return HDR_REFUSE(ctx, "stats_file and plot_file are both %s: give each its own\n", s->file.path);
    return ff_hdr_measuring_init(ctx, &s->input, &s->options);
}

/* What the totals are left under for a rebuilt graph; NULL if no file is open. */
static const char *totals_path(const HdrStatsContext *s)
{
    return s->file.stream ? s->file.path : s->plot_file.stream ? s->plot_file.path : NULL;
}

static void write_summary(FILE *stream, const Programme *p)
{
    fprintf(stream,
            "{\n  \"frames\": %" PRId64 ",\n  \"MaxCLL\": %d,\n  \"MaxFALL\": %d,\n"
            "  \"max_above_white\": %.6f,\n  \"max_outside_bt709\": %.6f,\n"
            "  \"max_r103_share\": %.6f,\n  \"r103_failed_frames\": %" PRId64 "\n}\n",
            p->frames, hdrtv_light_level(p->max_light), hdrtv_light_level(p->max_mean_light), p->max_above_white,
            p->max_outside_bt709, p->max_outside_r103, p->r103_failures);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrStatsContext *s = ctx->priv;
    Programme *p       = &s->programme;

    if (p->frames)
        av_log(ctx, AV_LOG_INFO, "MaxCLL=%d MaxFALL=%d frames=%" PRId64 " r103_failed_frames=%" PRId64 "\n",
               hdrtv_light_level(p->max_light), hdrtv_light_level(p->max_mean_light), p->frames, p->r103_failures);
    /* A graph that is rebuilt may be left without a frame. */
    if (totals_path(s) && !p->frames)
        ff_hdr_resume_totals(ctx, totals_path(s), p, sizeof(*p), INFINITY);
    if (totals_path(s) && p->frames)
        ff_hdr_leave_totals(totals_path(s), p, sizeof(*p), p->last_time);
    if (s->file.stream)
        write_summary(s->file.stream, p);
    if (s->plot_file.stream)
        ff_hdr_plot_write(s->plot_file.stream, &p->plot, s->plot_title, s->options.white);
    ff_hdr_file_close(ctx, &s->file);
    ff_hdr_file_close(ctx, &s->plot_file);
    hdrtv_meter_free(s->meter);
}

static int config_input(AVFilterLink *link)
{
    HdrStatsContext *s = link->dst->priv;
    int ret            = ff_hdr_file_open(link->dst, &s->file, "stats_file");

    if (ret >= 0 && (ret = ff_hdr_file_open(link->dst, &s->plot_file, "plot_file")) < 0)
        ff_hdr_file_discard(&s->file);
    return ret;
}

static int measure_slice(void *arg, int slice, int slices, HdrtvError *error)
{
    HdrStatsContext *s = arg;

    return hdrtv_meter_run(s->meter, &s->image, slice, slices, &s->slices[slice], error);
}

static int publish(Programme *p, AVFrame *frame, const HdrtvMeasurement *m)
{
    const double pixels = (double)m->pixels;
    const struct {
        const char *key;
        double value, *greatest;
    } figures[] = {
        {"lavfi.hdr_stats.max", m->max_light, &p->max_light},
        {"lavfi.hdr_stats.mean", hdrtv_mean_light(m), &p->max_mean_light},
        {"lavfi.hdr_stats.above_white", (double)m->above_white / pixels, &p->max_above_white},
        {"lavfi.hdr_stats.outside_bt709", (double)m->outside_bt709 / pixels, &p->max_outside_bt709},
        {"lavfi.hdr_stats.r103_share", (double)m->outside_r103 / pixels, &p->max_outside_r103},
    };
    int ret = 0;

    p->frames++;
    p->r103_failures += !hdrtv_passes_r103(m);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(figures) && ret >= 0; i++) {
        *figures[i].greatest = FFMAX(*figures[i].greatest, figures[i].value);
        ret                  = ff_hdr_set_figure(frame, figures[i].key, figures[i].value);
    }
    return ret < 0 ? ret
                   : av_dict_set(&frame->metadata, "lavfi.hdr_stats.r103", hdrtv_passes_r103(m) ? "pass" : "fail", 0);
}

static int measure(AVFilterContext *ctx, AVFrame *frame)
{
    HdrStatsContext *s     = ctx->priv;
    const double time      = ff_hdr_time_of(frame, ctx->inputs[0]);
    HdrtvMeasurement total = {0};
    HdrtvFormat format;
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_input_resolve(ctx, 0, &s->input, frame, &format, &s->options)) < 0)
        return ret;
    if (ff_hdr_source_has_changed(&s->source, &format, &s->options) || !s->meter) {
        hdrtv_meter_free(s->meter);
        if ((ret = hdrtv_meter_create(&s->meter, &format, &s->options, &error)) < 0)
            return ff_hdr_report(ctx, ret, &error);
    }
    s->image = ff_hdr_image(frame);
    if ((ret = ff_hdr_run_slices(ctx, frame->height, measure_slice, s)) < 0)
        return ret;

    if (totals_path(s) && !s->programme.frames)
        ff_hdr_resume_totals(ctx, totals_path(s), &s->programme, sizeof(s->programme), time);
    for (int i = 0; i < ret; i++)
        hdrtv_measurement_add(&total, &s->slices[i]);
    ff_hdr_plot_add(&s->programme.plot, time - s->programme.last_time, &total);
    s->programme.last_time = time;
    return publish(&s->programme, frame, &total);
}

static int filter_frame(AVFilterLink *inlink, AVFrame *frame)
{
    return ff_hdr_forward(inlink->dst, measure(inlink->dst, frame), &frame);
}

static const AVFilterPad inputs[] = {
    {.name = "default", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame, .config_props = config_input},
};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO}};

const HdrFilter ff_vf_hdr_stats = {
    HDR_PUBLIC(name)        = "hdr_stats",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Measure MaxCLL, MaxFALL, gamut and EBU R 103."),
    HDR_PUBLIC(priv_class)  = &hdr_stats_class,
    HDR_PUBLIC(flags)       = AVFILTER_FLAG_SLICE_THREADS | AVFILTER_FLAG_SUPPORT_TIMELINE_GENERIC,
    .priv_size              = sizeof(HdrStatsContext),
    .init                   = init,
    .uninit                 = uninit,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(ff_hdr_pass_formats),
};
