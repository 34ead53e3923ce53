/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A programme's shots as JSON, in the units of HDR10+ and of Dolby Vision. */
#include <inttypes.h>

#include "colour/portable_math.h"
#include "colour/transfer.h"
#include "text/writer.h"

/* HDR10+ counts light in tenths of a cd/m². */
static int tenths(double light)
{
    return (int)(10 * hdrtv__clamp(light, 0, PQ_PEAK) + 0.5);
}

/* Dolby Vision counts it in 12-bit codes of PQ, at full range. */
static int code_of_signal(double signal)
{
    return (int)(4095 * hdrtv__clamp(signal, 0, 1) + 0.5);
}

static void write_max_rgb(HdrtvWriter writer, const HdrtvShot *s)
{
    hdrtv__print(writer, "[%d,%d,%d]", tenths(s->max_rgb[0]), tenths(s->max_rgb[1]), tenths(s->max_rgb[2]));
}

/* The entries that are labelled 5, 10 and 99 are not those percentiles: see docs/dynamic-metadata.md. */
static void write_distribution(HdrtvWriter writer, const HdrtvShot *s)
{
    hdrtv__print(writer, "[%d,%d,%d", tenths(s->percentiles[0]), tenths(s->top_luminance),
                 (int)(100 * s->share_to_100 + 0.5));
    for (int i = 1; i < HT_COUNT(s->percentiles); i++)
        hdrtv__print(writer, ",%d", tenths(s->percentiles[i]));
    hdrtv__print(writer, ",%d]", tenths(s->top_light));
}

static void write_frame(HdrtvWriter writer, const HdrtvShot *s, int64_t shot, int64_t frame)
{
    hdrtv__print(writer,
                 "%s\n{\"NumberOfWindows\":1,\"TargetedSystemDisplayMaximumLuminance\":0,"
                 "\"LuminanceParameters\":{\"AverageRGB\":%d,\"MaxScl\":",
                 shot || frame ? "," : "", tenths(s->mean_light));
    write_max_rgb(writer, s);
    hdrtv__print(writer, ",\"LuminanceDistributions\":{\"DistributionIndex\":[1,5,10,25,50,75,90,95,99],"
                         "\"DistributionValues\":");
    write_distribution(writer, s);
    hdrtv__print(writer,
                 "}},\"SceneId\":%" PRId64 ",\"SceneFrameIndex\":%" PRId64 ",\"SequenceFrameIndex\":%" PRId64 "}", shot,
                 frame, s->first_frame + frame);
}

void hdrtv_analyser_write_hdr10plus(const HdrtvAnalyser *analyser, HdrtvWriter writer)
{
    const HdrtvShot *s;

    hdrtv__print(writer, "{\"JSONInfo\":{\"HDR10plusProfile\":\"A\",\"Version\":\"1.0\"},\n\"SceneInfo\":[");
    for (int64_t i = 0; (s = hdrtv_analyser_shot(analyser, i)); i++)
        for (int64_t frame = 0; frame < s->frames; frame++)
            write_frame(writer, s, i, frame);
    hdrtv__print(writer, "],\n\"SceneInfoSummary\":{\"SceneFirstFrameIndex\":[");
    for (int64_t i = 0; (s = hdrtv_analyser_shot(analyser, i)); i++)
        hdrtv__print(writer, "%s%" PRId64, i ? "," : "", s->first_frame);
    hdrtv__print(writer, "],\"SceneFrameNumbers\":[");
    for (int64_t i = 0; (s = hdrtv_analyser_shot(analyser, i)); i++)
        hdrtv__print(writer, "%s%" PRId64, i ? "," : "", s->frames);
    hdrtv__print(writer, "]},\n\"ToolInfo\":{\"Tool\":\"hdrtv\",\"Version\":\"1\"}}\n");
}

void hdrtv_analyser_write_shots(const HdrtvAnalyser *analyser, HdrtvWriter writer)
{
    const HdrtvBorders *b = hdrtv_analyser_borders(analyser);
    const HdrtvShot *s;

    for (int64_t i = 0; (s = hdrtv_analyser_shot(analyser, i)); i++) {
        hdrtv__print(writer, "{\"first_frame\":%" PRId64 ",\"frames\":%" PRId64 ",\"maxscl\":", s->first_frame,
                     s->frames);
        write_max_rgb(writer, s);
        hdrtv__print(writer, ",\"average\":%d,\"distribution\":", tenths(s->mean_light));
        write_distribution(writer, s);
        hdrtv__print(writer, ",\"min_pq\":%d,\"max_pq\":%d,\"avg_pq\":%d",
                     code_of_signal(hdrtv__pq_inverse_eotf(s->min_light)),
                     code_of_signal(hdrtv__pq_inverse_eotf(s->max_smooth_light)), code_of_signal(s->max_mean_signal));
        hdrtv__print(writer, ",\"size\":[%d,%d],\"borders\":[%d,%d,%d,%d]}\n", b->width, b->height, b->left, b->right,
                     b->top, b->bottom);
    }
}
