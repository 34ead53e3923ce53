/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "side_data.h"

/* The steps of ST 2086 metadata in HEVC. */
#define CHROMATICITY_STEPS 50000
#define LUMINANCE_STEPS    10000

static AVRational in_steps(double value, int steps)
{
    return av_make_q((int)lrint(av_clipd(value * steps, 0, INT_MAX)), steps);
}

/* Rounded down, so that SDR's peak does not come back as just above white. */
static AVRational peak_in_steps(double peak)
{
    return av_make_q((int)(peak * LUMINANCE_STEPS + 1e-6), LUMINANCE_STEPS);
}

static int add_label(AVFrame *frame, const HdrtvLabel *label)
{
    if (label->has_light_level) {
        AVContentLightMetadata *level = av_content_light_metadata_create_side_data(frame);

        if (!level)
            return AVERROR(ENOMEM);
        *level = (AVContentLightMetadata){label->max_cll, label->max_fall};
    }
    if (label->has_luminance) {
        AVMasteringDisplayMetadata *display = av_mastering_display_metadata_create_side_data(frame);

        if (!display)
            return AVERROR(ENOMEM);
        display->has_primaries = display->has_luminance = 1;
        display->min_luminance                          = in_steps(label->black, LUMINANCE_STEPS);
        display->max_luminance                          = peak_in_steps(label->peak);
        for (int i = 0; i < 8; i++)
            (i < 6 ? display->display_primaries[i / 2] : display->white_point)[i % 2] =
                in_steps(label->xy[i / 2][i % 2], CHROMATICITY_STEPS);
    }
    if (label->content_peak == 0)
        return 0;
    return av_dict_set(&frame->metadata, HDR_CONTENT_PEAK_KEY,
                       ff_hdr_number("%.4f", av_q2d(peak_in_steps(label->content_peak))).text, 0);
}

static int is_untrue(enum AVFrameSideDataType type, const HdrtvLabelUpdate *update, int keeps_ambient)
{
    if (type == AV_FRAME_DATA_MASTERING_DISPLAY_METADATA)
        return update->drops_display;
    if (type == AV_FRAME_DATA_CONTENT_LIGHT_LEVEL)
        return update->drops_light_level;
    if (type == AV_FRAME_DATA_DOVI_RPU_BUFFER || type == AV_FRAME_DATA_DOVI_METADATA)
        return update->change >= HDRTV_NEW_CODES;
    return update->change >= HDRTV_NEW_PRIMARIES &&
           ((int)type == HDR_AMBIENT_SIDE_DATA ? !keeps_ambient : hdr_depends_on_colour(type));
}

static int update_side_data(AVFrame *frame, const HdrtvLabelUpdate *update, int keeps_ambient)
{
    /* Removing one moves others, so the search starts again. */
    for (int i = 0; i < frame->nb_side_data; i++) {
        if (is_untrue(frame->side_data[i]->type, update, keeps_ambient)) {
            av_frame_remove_side_data(frame, frame->side_data[i]->type);
            i = -1;
        }
    }
    if (update->drops_light_level && frame->metadata)
        av_dict_set(&frame->metadata, HDR_CONTENT_PEAK_KEY, NULL, 0);
    return add_label(frame, &update->added);
}

int ff_hdr_update_frame(AVFrame *frame, const HdrtvLabelUpdate *update)
{
    return update_side_data(frame, update, 0);
}

HdrtvLabel ff_hdr_link_label(AVFilterLink *link)
{
    HdrtvLabel label = {0};
    AVFrame holder   = {0};

    hdr_swap_side_data(link, &holder);
    ff_hdr_read_label(&label, &holder);
    hdr_swap_side_data(link, &holder);
    return label;
}

int ff_hdr_update_link(AVFilterLink *link, const HdrtvLabelUpdate *update, int keeps_ambient)
{
    AVFrame *holder = av_frame_alloc();

    if (!holder)
        return AVERROR(ENOMEM);
    hdr_swap_side_data(link, holder);

    const int ret = update_side_data(holder, update, keeps_ambient);
    hdr_swap_side_data(link, holder);
    av_frame_free(&holder);
    return ret;
}
