/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_scene.h"

/* A maxscl further above the 99.98th percentile is a stray pixel, or a placeholder. */
#define MOST_ABOVE_PERCENTILE 4

static const AVDynamicHDRPlus *hdr10plus_of(const AVFrame *frame)
{
    const AVDynamicHDRPlus *m = ff_hdr_payload(frame, AV_FRAME_DATA_DYNAMIC_HDR_PLUS, sizeof(*m));

    return m && m->application_version <= 1 && m->num_windows >= 1 ? m : NULL;
}

/* 0 for what no PQ signal can hold, and for a zero denominator. */
static double light_of(AVRational share)
{
    const double light = HDRTV_HIGHEST_PEAK * av_q2d(share);

    return light > 0 && light <= HDRTV_HIGHEST_PEAK ? light : 0;
}

/* The entry labelled 99 is the 99.98th percentile. Those labelled 5 and 10 are not percentiles at all. */
static double top_percentile(const AVHDRPlusColorTransformParams *p)
{
    double light = 0;

    for (size_t i = 0; i < FFMIN(p->num_distribution_maxrgb_percentiles, FF_ARRAY_ELEMS(p->distribution_maxrgb)); i++)
        if (p->distribution_maxrgb[i].percentage >= 99)
            light = FFMAX(light, light_of(p->distribution_maxrgb[i].percentile));
    return light;
}

static double hdr10plus_peak(const AVFrame *frame, double max_cll)
{
    const AVDynamicHDRPlus *m = hdr10plus_of(frame);

    if (!m)
        return 0;

    const AVRational *maxscl = m->params[0].maxscl;
    const double percentile  = top_percentile(&m->params[0]);
    double peak              = FFMAX3(light_of(maxscl[0]), light_of(maxscl[1]), light_of(maxscl[2]));

    if (peak < percentile || (percentile > 0 && peak > MOST_ABOVE_PERCENTILE * percentile))
        peak = percentile;
    return max_cll != 0 ? FFMIN(peak, max_cll) : peak;
}

static double vivid_peak(const AVFrame *frame)
{
    const AVDynamicHDRVivid *m = ff_hdr_payload(frame, AV_FRAME_DATA_DYNAMIC_HDR_VIVID, sizeof(*m));
    const double signal        = m && m->num_windows >= 1 ? av_q2d(m->params[0].maximum_maxrgb) : 0;

    /* It is a PQ signal. The very top is a placeholder. */
    return signal > 0 && signal < 1 ? hdrtv_pq_light(signal) : 0;
}

double ff_hdr_scene_peak(const AVFrame *frame, const HdrDolby *dolby, double max_cll, const char **origin)
{
    static const char *const origins[] = {"Dolby Vision L1", "HDR10+", "HDR Vivid"};
    const double peaks[] = {ff_hdr_dolby_shot_peak(dolby, frame), hdr10plus_peak(frame, max_cll), vivid_peak(frame)};

    for (size_t i = 0; i < FF_ARRAY_ELEMS(peaks); i++) {
        /* Less is a field that was left empty, or filled with a small number for its own sake. */
        if (peaks[i] >= 1) {
            *origin = origins[i];
            return FFMAX(peaks[i], HDRTV_LOWEST_PEAK);
        }
    }
    return 0;
}

int ff_hdr_scene_curve(const AVFrame *frame, HdrtvHdr10Plus *curve)
{
    const AVDynamicHDRPlus *m = hdr10plus_of(frame);

    if (!m || !m->params[0].tone_mapping_flag)
        return 0;

    const AVHDRPlusColorTransformParams *p = &m->params[0];
    *curve                                 = (HdrtvHdr10Plus){
                                        .target_peak  = av_q2d(m->targeted_system_display_maximum_luminance),
                                        .scene_peak   = top_percentile(p),
                                        .knee_x       = av_q2d(p->knee_point_x),
                                        .knee_y       = av_q2d(p->knee_point_y),
                                        .anchor_count = p->num_bezier_curve_anchors,
    };
    for (size_t i = 0; i < FFMIN(p->num_bezier_curve_anchors, FF_ARRAY_ELEMS(curve->anchors)); i++)
        curve->anchors[i] = av_q2d(p->bezier_curve_anchors[i]);
    return 1;
}
