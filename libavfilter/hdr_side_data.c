/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_side_data.h"

#define OWN_PEAK_KEY "lavfi.hdr_convert.peak"

/* The steps of ST 2086 metadata in HEVC. */
#define CHROMATICITY_STEPS 50000
#define LUMINANCE_STEPS    10000

double ff_hdr_mastering_peak(const AVMasteringDisplayMetadata *mastering)
{
    return mastering->has_luminance && mastering->max_luminance.den ? av_q2d(mastering->max_luminance) : 0;
}

void ff_hdr_remember(HdrStaticMetadata *known, const AVFrame *frame, int transfer)
{
    const AVMasteringDisplayMetadata *mastering =
        ff_hdr_payload(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(*mastering));
    const AVContentLightMetadata *light_level =
        ff_hdr_payload(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(*light_level));
    const AVDictionaryEntry *own_peak = av_dict_get(frame->metadata, OWN_PEAK_KEY, NULL, 0);

    if (known->transfer && known->transfer != transfer)
        *known = (HdrStaticMetadata){0};
    known->transfer = transfer;
    known->own_peak = own_peak ? strtod(own_peak->value, NULL) : 0;

    if (mastering) {
        /* Another display means another programme, whose MaxCLL is not the last one's. */
        if (known->mastering.has_luminance &&
            ff_hdr_mastering_peak(mastering) != ff_hdr_mastering_peak(&known->mastering))
            known->max_cll = known->max_fall = 0;
        known->mastering = *mastering;
    }
    if (light_level) {
        known->max_cll  = light_level->MaxCLL;
        known->max_fall = light_level->MaxFALL;
    }
}

int ff_hdr_is_believable(double peak)
{
    return peak >= HDRTV_LOWEST_PEAK && peak <= HDRTV_HIGHEST_PEAK;
}

double ff_hdr_known_peak(const HdrStaticMetadata *known, const char **origin)
{
    if (ff_hdr_is_believable(known->own_peak)) {
        *origin = "the hdr_convert before";
        return known->own_peak;
    }
    if (known->dolby_peak != 0) {
        *origin = "Dolby Vision RPU";
        return known->dolby_peak;
    }
    if (ff_hdr_is_believable(known->max_cll)) {
        *origin = "MaxCLL";
        return known->max_cll;
    }
    if (ff_hdr_is_believable(ff_hdr_mastering_peak(&known->mastering))) {
        *origin = "mastering display";
        return ff_hdr_mastering_peak(&known->mastering);
    }
    *origin = "default";
    return 0;
}

static AVRational in_steps(double value, int steps)
{
    /* Rounded down, so that SDR's peak does not come back as just above white. */
    return av_make_q((int)(value * steps + 1e-6), steps);
}

static AVMasteringDisplayMetadata mastering_display(int primaries, double black, double peak)
{
    double xy[4][2];
    AVMasteringDisplayMetadata mastering = {
        .min_luminance = in_steps(black, LUMINANCE_STEPS),
        .max_luminance = in_steps(peak, LUMINANCE_STEPS),
        .has_primaries = 1,
        .has_luminance = 1,
    };

    hdrtv_chromaticities(primaries, xy);
    for (int axis = 0; axis < 2; axis++) {
        for (int i = 0; i < 3; i++)
            mastering.display_primaries[i][axis] = in_steps(xy[i][axis], CHROMATICITY_STEPS);
        mastering.white_point[axis] = in_steps(xy[3][axis], CHROMATICITY_STEPS);
    }
    return mastering;
}

static HdrChange change_of(const HdrtvChoices *choices)
{
    const HdrtvFormat *source = &choices->source, *target = &choices->target;

    if (source->transfer != target->transfer || choices->result_peak != choices->source_peak ||
        choices->tonemap == HDRTV_TONEMAP_ADAPTIVE)
        return HDR_NEW_LIGHT;
    if (source->primaries != target->primaries)
        return HDR_NEW_PRIMARIES;
    return source->matrix != target->matrix || source->range != target->range ? HDR_NEW_CODES : HDR_SAME_CODES;
}

/* The mastering peak to write, or 0 to write none. */
static double peak_to_declare(const HdrtvChoices *choices, const HdrStaticMetadata *known, const HdrLabel *label,
                              HdrChange change)
{
    const double known_peak = ff_hdr_mastering_peak(&known->mastering);

    if (label->mastering_peak != HDR_AUTO)
        return label->mastering_peak;
    if (change < HDR_NEW_LIGHT && !label->is_required && known->dolby_peak == 0)
        return 0;
    if (change < HDR_NEW_LIGHT && ff_hdr_is_believable(known_peak))
        return known_peak;
    /* An encoder labels a whole programme from its first frame, and HDR may follow an SDR opening. */
    return FFMAX(choices->result_peak, FFMIN(choices->target_peak, HDRTV_DEFAULT_PEAK));
}

HdrEdit ff_hdr_edit_for(const HdrtvChoices *choices, const HdrStaticMetadata *known, const HdrLabel *label)
{
    HdrEdit edit = {.change = change_of(choices)};

    if (choices->target.transfer != HDRTV_PQ)
        return edit;

    const int is_kept = edit.change < HDR_NEW_LIGHT;
    const double peak = peak_to_declare(choices, known, label, edit.change);
    if (peak != 0) {
        edit.mastering = mastering_display(choices->result_primaries, choices->result_black, peak);
        edit.own_peak =
            !is_kept && label->mastering_peak == HDR_AUTO && choices->result_peak < peak ? choices->result_peak : 0;
    }
    /* A trim does not widen the colours beyond those of the display they were mastered on. */
    if (choices->source.transfer == HDRTV_PQ && choices->result_primaries == choices->source.primaries &&
        known->mastering.has_primaries) {
        memcpy(edit.mastering.display_primaries, known->mastering.display_primaries,
               sizeof(edit.mastering.display_primaries));
        memcpy(edit.mastering.white_point, known->mastering.white_point, sizeof(edit.mastering.white_point));
    }
    if (is_kept && known->mastering.has_luminance && known->mastering.min_luminance.den)
        edit.mastering.min_luminance = known->mastering.min_luminance;

    edit.drops_mastering     = label->mastering_peak == 0;
    edit.sets_light_level    = label->max_cll != HDR_AUTO || label->max_fall != HDR_AUTO;
    edit.light_level.MaxCLL  = label->max_cll != HDR_AUTO ? (unsigned)label->max_cll : is_kept * known->max_cll;
    edit.light_level.MaxFALL = label->max_fall != HDR_AUTO ? (unsigned)label->max_fall : is_kept * known->max_fall;
    return edit;
}

static void remove_types(AVFrame *frame, const enum AVFrameSideDataType *types, size_t count)
{
    for (size_t i = 0; i < count; i++)
        av_frame_remove_side_data(frame, types[i]);
}

int ff_hdr_edit_frame(AVFrame *frame, const HdrEdit *edit)
{
    static const enum AVFrameSideDataType of_codes[]  = {AV_FRAME_DATA_DOVI_RPU_BUFFER, AV_FRAME_DATA_DOVI_METADATA};
    static const enum AVFrameSideDataType of_colour[] = {
        AV_FRAME_DATA_DYNAMIC_HDR_PLUS, AV_FRAME_DATA_DYNAMIC_HDR_VIVID, HDR_LATER_SIDE_DATA AV_FRAME_DATA_ICC_PROFILE};

    if (edit->change >= HDR_NEW_CODES)
        remove_types(frame, of_codes, FF_ARRAY_ELEMS(of_codes));
    if (edit->change >= HDR_NEW_PRIMARIES)
        remove_types(frame, of_colour, FF_ARRAY_ELEMS(of_colour));
    if (edit->change >= HDR_NEW_PRIMARIES && !edit->keeps_ambient)
        av_frame_remove_side_data(frame, HDR_AMBIENT_SIDE_DATA);
    if (edit->change >= HDR_NEW_LIGHT || edit->mastering.has_luminance || edit->drops_mastering)
        av_frame_remove_side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
    if (edit->change >= HDR_NEW_LIGHT || edit->sets_light_level)
        av_frame_remove_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    if ((edit->change >= HDR_NEW_LIGHT || edit->sets_light_level) && frame->metadata)
        av_dict_set(&frame->metadata, OWN_PEAK_KEY, NULL, 0);

    if (edit->sets_light_level) {
        AVContentLightMetadata *light_level = av_content_light_metadata_create_side_data(frame);
        if (!light_level)
            return AVERROR(ENOMEM);
        *light_level = edit->light_level;
    }
    if (edit->mastering.has_luminance) {
        AVMasteringDisplayMetadata *mastering = av_mastering_display_metadata_create_side_data(frame);
        if (!mastering)
            return AVERROR(ENOMEM);
        *mastering = edit->mastering;
    }
    if (edit->own_peak == 0 || edit->sets_light_level)
        return 0;

    char text[32];
    /* Rounded down, as the mastering peak is. */
    snprintf(text, sizeof(text), "%.4f", av_q2d(in_steps(edit->own_peak, LUMINANCE_STEPS)));
    return av_dict_set(&frame->metadata, OWN_PEAK_KEY, text, 0);
}

HdrStaticMetadata ff_hdr_link_metadata(AVFilterLink *link)
{
    HdrStaticMetadata stated = {0};
    AVFrame holder           = {0};

    hdr_swap_side_data(link, &holder);
    ff_hdr_remember(&stated, &holder, HDRTV_PQ);
    hdr_swap_side_data(link, &holder);
    return stated;
}

int ff_hdr_edit_link(AVFilterLink *link, const HdrEdit *edit)
{
    AVFrame *holder = av_frame_alloc();

    if (!holder)
        return AVERROR(ENOMEM);
    hdr_swap_side_data(link, holder);
    const int ret = ff_hdr_edit_frame(holder, edit);
    hdr_swap_side_data(link, holder);
    av_frame_free(&holder);
    return ret;
}
