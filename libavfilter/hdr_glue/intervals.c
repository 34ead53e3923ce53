/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "intervals.h"

/* In seconds: for a stream without a frame rate. */
#define USUAL_STEP 0.04

/* In microseconds. A time that is meant to be on a boundary may be a rounding short of it. */
#define TIME_SLACK 0.5

static HdrNumber decimal(double value)
{
    return ff_hdr_number("%.6f", value);
}

int ff_hdr_intervals_flush(void *log, HdrIntervals *v, const HdrFile *file)
{
    const HdrtvSummary *s = &v->summary;

    if (!file->stream || !s->frames)
        return 0;
    fprintf(file->stream,
            "{\"first_time\": %s, \"last_time\": %s, \"frames\": %" PRId64
            ", \"width\": %d, \"height\": %d, \"MaxCLL\": %d, "
            "\"MaxFALL\": %d, \"max_above_white\": %s, \"max_outside_bt709\": %s, \"max_r103_share\": %s, "
            "\"r103_failed_frames\": %" PRId64 "}\n",
            decimal(v->first_time).text, decimal(s->last_time).text, s->frames, v->width, v->height,
            hdrtv_light_level(s->max_light), hdrtv_light_level(s->max_mean_light), decimal(s->max_above_white).text,
            decimal(s->max_outside_bt709).text, decimal(s->max_r103_share).text, s->r103_failed_frames);
    v->summary = (HdrtvSummary){0};
    return ff_hdr_file_flush(log, file);
}

int ff_hdr_intervals_add(void *log, HdrIntervals *v, const HdrFile *file, const HdrSource *source,
                         const HdrtvMeasurement *m, AVRational rate)
{
    const double time       = isfinite(source->time) ? source->time : v->next_time;
    const double number     = floor((time * AV_TIME_BASE + TIME_SLACK) / (double)v->length);
    const HdrtvImage *image = &source->image;
    int ret;

    if (!file->stream)
        return 0;
    /* A new size starts a line here too, as it does where ffmpeg builds the graph again. */
    if ((number != v->number || image->width != v->width || image->height != v->height) &&
        (ret = ff_hdr_intervals_flush(log, v, file)) < 0)
        return ret;
    if (!v->summary.frames)
        v->first_time = time;
    v->number    = number;
    v->width     = image->width;
    v->height    = image->height;
    v->next_time = time + (rate.num > 0 && rate.den > 0 ? av_q2d(av_inv_q(rate)) : USUAL_STEP);
    hdrtv_summary_add(&v->summary, m, time);
    return 0;
}
