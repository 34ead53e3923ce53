/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_stats: measures light levels, gamut, EBU R 103 and shots, and passes the frames on. */
#include "hdr_glue/intervals.h"

/* A suspended plot ends with the whole summary, for the next graph of this process. */
#define PLOT_STATE "<!-- state "

enum { STATS_FILE, PLOT_FILE, HDR10PLUS_FILE, SHOTS_FILE, INTERVAL_FILE, FILE_COUNT };

static const char *const file_options[FILE_COUNT] = {"stats_file", "plot_file", "hdr10plus_file", "shots_file",
                                                     "interval_file"};

typedef struct HdrStatsContext {
    const AVClass *class;
    HdrInput input;
    HdrtvOptions options;
    HdrFile files[FILE_COUNT];
    char *plot_title;

    HdrtvMeter *meter;
    HdrtvAnalyser *analyser; /* if a file needs the shots */

    HdrtvMeasurement slices[HDR_MAX_SLICES];
    HdrtvSummary summary;
    HdrIntervals intervals;
} HdrStatsContext;

#define OFFSET(member) offsetof(HdrStatsContext, member)

static const AVOption hdr_stats_options[] = {
    HDR_FILE_OPTION("stats_file", "write the summary to this JSON file; - is the standard output", files[STATS_FILE]),
    HDR_MEASURING_OPTIONS,
    HDR_FILE_OPTION("plot_file", "draw the light over time in this SVG file", files[PLOT_FILE]),
    HDR_OPTION("plot_title", "the plot's heading", plot_title, STRING, 0, 0, HDR_FLAGS, NULL, .str = "Light over time"),
    HDR_BITEXACT_OPTION,
    HDR_LOG_OPTIONS(HDR_FLAGS),
    HDR_FILE_OPTION("hdr10plus_file", "write HDR10+ profile A to this JSON file", files[HDR10PLUS_FILE]),
    HDR_FILE_OPTION("shots_file", "write a line of JSON for each shot to this file", files[SHOTS_FILE]),
    HDR_FILE_OPTION("interval_file", "append a line of JSON for each interval to this file", files[INTERVAL_FILE]),
    HDR_OPTION("interval", "the length of those", intervals.length, DURATION, 1000, INT64_MAX, HDR_FLAGS, NULL,
               .i64 = AV_TIME_BASE),
    {0},
};

AVFILTER_DEFINE_CLASS(hdr_stats);

/* Only the summary and the shots can share the standard output, as a reader can tell their lines apart. */
static int files_clash(const HdrStatsContext *s, int first, int second)
{
    const char *a = s->files[first].path, *b = s->files[second].path;

    if (!a || !b || strcmp(a, b) != 0)
        return 0;
    return !(first == STATS_FILE && second == SHOTS_FILE && !strcmp(a, "-"));
}

static av_cold int init(AVFilterContext *ctx)
{
    HdrStatsContext *s = ctx->priv;
    HdrtvError error;
    int ret;

    s->files[INTERVAL_FILE].grows = 1;
    for (int i = 0; i < FILE_COUNT; i++)
        for (int k = 0; k < i; k++)
            if (files_clash(s, k, i))
                return HDR_REFUSE(ctx, "%s and %s are both %s: give each its own\n", file_options[k], file_options[i],
                                  s->files[i].path);
    if ((s->files[HDR10PLUS_FILE].path || s->files[SHOTS_FILE].path) &&
        (ret = hdrtv_analyser_create(&s->analyser, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);
    return ff_hdr_measuring_init(ctx, &s->input, &s->options);
}

/* Returns whether one of the files held the summary of a graph before. */
static int read_earlier(const HdrStatsContext *s, HdrtvSummary *summary)
{
    const char *stats = s->files[STATS_FILE].earlier, *plot = s->files[PLOT_FILE].earlier;
    const char *state = plot ? strstr(plot, PLOT_STATE) : NULL;

    if (state && av_base64_decode((uint8_t *)summary, state + strlen(PLOT_STATE), sizeof(*summary)) == sizeof(*summary))
        return 1;
    *summary = (HdrtvSummary){.last_time = NAN};
    return stats &&
           av_sscanf(stats,
                     "{ \"frames\": %" SCNd64
                     ", \"MaxCLL\": %lf, \"MaxFALL\": %lf, \"max_above_white\": %lf, \"max_outside_bt709\": %lf, "
                     "\"max_r103_share\": %lf, \"r103_failed_frames\": %" SCNd64 ", \"last_time\": %lf",
                     &summary->frames, &summary->max_light, &summary->max_mean_light, &summary->max_above_white,
                     &summary->max_outside_bt709, &summary->max_r103_share, &summary->r103_failed_frames,
                     &summary->last_time) >= 7;
}

/* Before the first frame is counted, whose time this is. */
static void resume(AVFilterContext *ctx, double time)
{
    HdrStatsContext *s = ctx->priv;

    if (!read_earlier(s, &s->summary) || time > s->summary.last_time || isinf(time))
        return;
    if (s->summary.frames)
        av_log(ctx, AV_LOG_WARNING, HDR_LOSES_FIGURES,
               s->files[s->files[STATS_FILE].earlier ? STATS_FILE : PLOT_FILE].path);
    s->summary = (HdrtvSummary){0};
}

/* Shots are not carried from one graph to the next. A graph that has had no frame leaves the last one's file alone. */
static void write_shots(AVFilterContext *ctx, HdrFile *file, void (*write)(const HdrtvAnalyser *, HdrtvWriter))
{
    HdrStatsContext *s = ctx->priv;

    if (!file->stream)
        return;
    hdrtv_analyser_finish(s->analyser, NULL);
    if (file->earlier && !hdrtv_analyser_shot(s->analyser, 0)) {
        ff_hdr_file_close(ctx, file, HDR_DISCARDED);
        return;
    }
    if (file->earlier)
        av_log(ctx, AV_LOG_WARNING,
               "The stream has changed size or format, so %s has only the frames since then. To have them all, put "
               "-reinit_filter 0 before the input.\n",
               file->path);
    write(s->analyser, ff_hdr_file_writer(file));
}

/* Returns the first error, if there is one. */
static int close_files(AVFilterContext *ctx, HdrEnding ending)
{
    HdrStatsContext *s = ctx->priv;
    int first          = 0;

    for (int i = 0; i < FILE_COUNT; i++) {
        const int ret = ff_hdr_file_close(ctx, &s->files[i], ending);

        first = first < 0 ? first : ret;
    }
    return first;
}

static int write_files(AVFilterContext *ctx, HdrEnding ending)
{
    HdrStatsContext *s   = ctx->priv;
    const HdrFile *stats = &s->files[STATS_FILE], *plot = &s->files[PLOT_FILE];
    char state[AV_BASE64_SIZE(sizeof(s->summary))];

    /* If this fails, so does closing the file. */
    ff_hdr_intervals_flush(ctx, &s->intervals, &s->files[INTERVAL_FILE]);
    /* A graph that is rebuilt may be left without a frame. */
    if (!s->summary.frames)
        resume(ctx, INFINITY);
    if (stats->stream)
        hdrtv_summary_write_json(&s->summary, ff_hdr_file_writer(stats));
    if (plot->stream)
        hdrtv_summary_write_svg(&s->summary, s->plot_title, s->options.white, ff_hdr_file_writer(plot));
    if (plot->partial && ending == HDR_SUSPENDED)
        fprintf(plot->stream, PLOT_STATE "%s= -->\n",
                av_base64_encode(state, sizeof(state), (const uint8_t *)&s->summary, sizeof(s->summary)));
    write_shots(ctx, &s->files[HDR10PLUS_FILE], hdrtv_analyser_write_hdr10plus);
    write_shots(ctx, &s->files[SHOTS_FILE], hdrtv_analyser_write_shots);
    return close_files(ctx, ending);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    HdrStatsContext *s        = ctx->priv;
    const HdrtvSummary *total = &s->summary;

    if (total->frames)
        av_log(ctx, AV_LOG_INFO, "MaxCLL=%d MaxFALL=%d frames=%" PRId64 " r103_failed_frames=%" PRId64 "\n",
               hdrtv_light_level(total->max_light), hdrtv_light_level(total->max_mean_light), total->frames,
               total->r103_failed_frames);
    write_files(ctx, HDR_SUSPENDED);
    hdrtv_meter_free(s->meter);
    hdrtv_analyser_free(s->analyser);
}

static int config_input(AVFilterLink *link)
{
    HdrStatsContext *s = link->dst->priv;
    int ret            = 0;

    for (int i = 0; i < FILE_COUNT && ret >= 0; i++)
        ret = ff_hdr_file_open(link->dst, &s->files[i], file_options[i]);
    if (ret < 0)
        close_files(link->dst, HDR_DISCARDED);
    return ret;
}

/* The files are written at the end of the stream, where a failure can still fail the run. */
static int request_frame(AVFilterLink *link)
{
    const int ret     = ff_request_frame(link->src->inputs[0]),
              written = ret == AVERROR_EOF ? write_files(link->src, HDR_FINISHED) : 0;

    return written < 0 ? written : ret;
}

static int measure_slice(void *arg, int slice, int slices, HdrtvError *error)
{
    HdrStatsContext *s = arg;

    if (s->analyser)
        return hdrtv_analyser_run(s->analyser, s->meter, &s->input.source.image, slice, error);
    return hdrtv_meter_run(s->meter, &s->input.source.image, slice, slices, &s->slices[slice], error);
}

static int measure_picture(AVFilterContext *ctx, HdrtvMeasurement *total)
{
    HdrStatsContext *s = ctx->priv;
    const int height = s->input.source.image.height, slices = ff_hdr_slice_count(ctx, height);
    HdrtvError error;
    int ret;

    if (s->analyser && (ret = hdrtv_analyser_begin_picture(s->analyser, slices, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);
    if ((ret = ff_hdr_run_slices(ctx, height, measure_slice, s)) < 0)
        return ret;
    if (s->analyser)
        return ff_hdr_report(ctx, hdrtv_analyser_end_picture(s->analyser, total, &error), &error);
    for (int i = 0; i < slices; i++)
        hdrtv_measurement_add(total, &s->slices[i]);
    return 0;
}

static int publish(AVFrame *frame, const HdrtvMeasurement *m)
{
    const double pixels = (double)m->pixels;
    const struct {
        const char *key;
        double value;
    } figures[] = {
        {"lavfi.hdr_stats.max", m->max_light},
        {"lavfi.hdr_stats.mean", hdrtv_mean_light(m)},
        {"lavfi.hdr_stats.above_white", (double)m->above_white / pixels},
        {"lavfi.hdr_stats.outside_bt709", (double)m->outside_bt709 / pixels},
        {"lavfi.hdr_stats.r103_share", (double)m->outside_r103 / pixels},
    };
    int ret = 0;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(figures) && ret >= 0; i++)
        ret = av_dict_set(&frame->metadata, figures[i].key, ff_hdr_number("%.6f", figures[i].value).text, 0);
    return ret < 0 ? ret
                   : av_dict_set(&frame->metadata, "lavfi.hdr_stats.r103", hdrtv_passes_r103(m) ? "pass" : "fail", 0);
}

static int measure(AVFilterContext *ctx, AVFrame *frame)
{
    HdrStatsContext *s      = ctx->priv;
    const HdrSource *source = &s->input.source;
    HdrtvMeasurement total  = {0};
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_read_frame(ctx->inputs[0], &s->input, frame, &s->options)) < 0)
        return ret;
    if (source->has_changed || !s->meter) {
        hdrtv_meter_free(s->meter);
        if ((ret = hdrtv_meter_create(&s->meter, &source->format, &s->options, &error)) < 0)
            return ff_hdr_report(ctx, ret, &error);
    }
    if ((ret = measure_picture(ctx, &total)) < 0)
        return ret;
    if (!s->summary.frames)
        resume(ctx, source->time);
    hdrtv_summary_add(&s->summary, &total, source->time);
    ret = ff_hdr_intervals_add(ctx, &s->intervals, &s->files[INTERVAL_FILE], source, &total,
                               HDR_FRAME_RATE(ctx->inputs[0]));
    return ret < 0 ? ret : publish(frame, &total);
}

static int filter_frame(AVFilterLink *inlink, AVFrame *frame)
{
    return ff_hdr_forward(inlink->dst, measure(inlink->dst, frame), &frame);
}

static const AVFilterPad inputs[] = {
    {.name = "default", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame, .config_props = config_input},
};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO, .request_frame = request_frame}};

const HdrFilter ff_vf_hdr_stats = {
    HDR_PUBLIC(name)        = "hdr_stats",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Measure MaxCLL, MaxFALL, gamut, EBU R 103 and HDR10+."),
    HDR_PUBLIC(priv_class)  = &hdr_stats_class,
    HDR_PUBLIC(flags) =
        AVFILTER_FLAG_METADATA_ONLY | AVFILTER_FLAG_SLICE_THREADS | AVFILTER_FLAG_SUPPORT_TIMELINE_GENERIC,
    .priv_size = sizeof(HdrStatsContext),
    .init      = init,
    .uninit    = uninit,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(ff_hdr_pass_formats),
};
