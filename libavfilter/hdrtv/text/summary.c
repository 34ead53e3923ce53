/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A programme's figures, and their JSON. */
#include <inttypes.h>
#include <math.h>

#include "colour/portable_math.h"
#include "text/plot.h"
#include "text/writer.h"

void hdrtv_summary_add(HdrtvSummary *s, const HdrtvMeasurement *m, double time)
{
    const double pixels = hdrtv__max((double)m->pixels, 1);

    s->frames++;
    s->r103_failed_frames += !hdrtv_passes_r103(m);
    s->max_light         = hdrtv__max(s->max_light, m->max_light);
    s->max_mean_light    = hdrtv__max(s->max_mean_light, hdrtv_mean_light(m));
    s->max_above_white   = hdrtv__max(s->max_above_white, (double)m->above_white / pixels);
    s->max_outside_bt709 = hdrtv__max(s->max_outside_bt709, (double)m->outside_bt709 / pixels);
    s->max_r103_share    = hdrtv__max(s->max_r103_share, (double)m->outside_r103 / pixels);
    hdrtv__plot_add(&s->plot, time - s->last_time, m);
    s->last_time = time;
}

void hdrtv_summary_write_json(const HdrtvSummary *s, HdrtvWriter writer)
{
    hdrtv__print(writer, "{\n  \"frames\": %" PRId64 ",\n  \"MaxCLL\": %d,\n  \"MaxFALL\": %d,\n", s->frames,
                 hdrtv_light_level(s->max_light), hdrtv_light_level(s->max_mean_light));
    hdrtv__print(writer, "  \"max_above_white\": %s,\n  \"max_outside_bt709\": %s,\n  \"max_r103_share\": %s,\n",
                 hdrtv__decimal(s->max_above_white).text, hdrtv__decimal(s->max_outside_bt709).text,
                 hdrtv__decimal(s->max_r103_share).text);
    hdrtv__print(writer, "  \"r103_failed_frames\": %" PRId64 ",\n  \"last_time\": %s\n}\n", s->r103_failed_frames,
                 s->frames && isfinite(s->last_time) ? hdrtv__decimal(s->last_time).text : "null");
}
