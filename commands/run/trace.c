/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "trace.h"

#include "base/av.h"
#include "base/system.h"

#define TIME_KEY   "lavfi.hdr_convert.time"
#define CHANGE_KEY "lavfi.hdr_convert.change"
#define FRAME_KEY  "lavfi.hdr_convert.frame"

/* In seconds. No difference of two such times overflows. */
#define MOST_TIME 1e12

static const char *printer(const char *key)
{
    return text("metadata=print:key=%s:direct=1:file='pipe\\:%d'", key, system_report_descriptor());
}

const char *trace_conversion(const char *conversion)
{
    return text("%s:mark_frames=1,%s,%s", conversion, printer(TIME_KEY), printer(CHANGE_KEY));
}

const char *trace_last_filter(void)
{
    return printer(FRAME_KEY);
}

void trace_take(Trace *t, const char *line)
{
    const char *value;

    /* Before each key, the filter prints a line with its own count of frames. */
    if (av_strstart(line, "frame:", &value))
        t->is_first_frame = value[0] == '0';
    if (av_strstart(line, TIME_KEY "=", &value)) {
        const double time = strtod(value, NULL);

        t->graph_start = t->is_first_frame ? t->decoded.count : t->graph_start;
        times_add(&t->decoded, fabs(time) < MOST_TIME ? llrint(time * AV_TIME_BASE) : 0);
    }
    if (av_strstart(line, CHANGE_KEY "=", &value))
        t->changes_light |= is_among(value, "primaries,light");
    if (av_strstart(line, FRAME_KEY "=", &value))
        times_add(&t->encoded, t->graph_start + av_clip64(strtoll(value, NULL, 10), 0, INT_MAX));
}
