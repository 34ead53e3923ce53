#include "hdr_side_data.h"

#include "hdrtv/colour.h"
#include "hdrtv/options.h"
#include "hdrtv/transfer.h"

/* The steps of ST 2086 metadata in HEVC. */
#define CHROMATICITY_STEPS 50000
#define LUMINANCE_STEPS    10000

static void *payload(const AVFrame *frame, enum AVFrameSideDataType type, size_t size)
{
    const AVFrameSideData *sd = av_frame_get_side_data(frame, type);
    return sd && sd->size >= size ? sd->data : NULL;
}

static AVMasteringDisplayMetadata *mastering_of(const AVFrame *frame)
{
    return payload(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(AVMasteringDisplayMetadata));
}

static AVContentLightMetadata *light_level_of(const AVFrame *frame)
{
    return payload(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(AVContentLightMetadata));
}

static double mastering_peak(const AVMasteringDisplayMetadata *mastering)
{
    return mastering->has_luminance && mastering->max_luminance.den ? av_q2d(mastering->max_luminance) : 0;
}

void ff_hdr_remember(HdrStaticMetadata *known, const AVFrame *frame, int transfer)
{
    const AVMasteringDisplayMetadata *mastering = mastering_of(frame);
    const AVContentLightMetadata *light_level   = light_level_of(frame);

    if (known->transfer && known->transfer != transfer)
        *known = (HdrStaticMetadata){0};
    known->transfer = transfer;

    if (mastering) {
        /* Another display means another programme, whose MaxCLL is not the last one's. */
        if (known->mastering.has_luminance && mastering_peak(mastering) != mastering_peak(&known->mastering))
            known->max_cll = 0;
        known->mastering = *mastering;
    }
    if (light_level)
        known->max_cll = light_level->MaxCLL;
}

static int believable(double peak)
{
    return peak >= LOWEST_PEAK && peak <= PQ_PEAK;
}

double ff_hdr_known_peak(const HdrStaticMetadata *known, const char **origin)
{
    if (believable(known->max_cll)) {
        *origin = "MaxCLL";
        return known->max_cll;
    }
    if (believable(mastering_peak(&known->mastering))) {
        *origin = "mastering display";
        return mastering_peak(&known->mastering);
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
    const Chromaticities *c              = ht_chromaticities(primaries);
    AVMasteringDisplayMetadata mastering = {
        .min_luminance = in_steps(black, LUMINANCE_STEPS),
        .max_luminance = in_steps(peak, LUMINANCE_STEPS),
        .has_primaries = 1,
        .has_luminance = 1,
    };

    for (int axis = 0; axis < 2; axis++) {
        for (int i = 0; i < 3; i++)
            mastering.display_primaries[i][axis] = in_steps(c->xy[i][axis], CHROMATICITY_STEPS);
        mastering.white_point[axis] = in_steps(c->xy[3][axis], CHROMATICITY_STEPS);
    }
    return mastering;
}

HdrEdit ff_hdr_edit_for(const HdrtvFormat *source, const HdrtvFormat *target, const HdrtvOptions *options,
                        const HdrStaticMetadata *known)
{
    const Choices choices = ht_choose(options, source->transfer, target->transfer);
    const int narrowed    = ht_gamut_area(target->primaries) < ht_gamut_area(source->primaries);
    HdrEdit edit          = {HDR_NEW_LIGHT, {.has_luminance = 0}};

    if (source->transfer == target->transfer && choices.result_peak == choices.source_peak) {
        edit.change = source->primaries != target->primaries                               ? HDR_NEW_PRIMARIES
                      : source->matrix != target->matrix || source->range != target->range ? HDR_NEW_CODES
                                                                                           : HDR_SAME_CODES;
    } else if (target->transfer == HDRTV_PQ) {
        edit.mastering = mastering_display(narrowed ? target->primaries : source->primaries, choices.result_black,
                                           choices.result_peak);
        /* A trim does not widen the colours beyond those of the display they were mastered on. */
        if (source->transfer == HDRTV_PQ && !narrowed && known->mastering.has_primaries) {
            memcpy(edit.mastering.display_primaries, known->mastering.display_primaries,
                   sizeof(edit.mastering.display_primaries));
            memcpy(edit.mastering.white_point, known->mastering.white_point, sizeof(edit.mastering.white_point));
        }
    }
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
    static const enum AVFrameSideDataType of_light[] = {AV_FRAME_DATA_MASTERING_DISPLAY_METADATA,
                                                        AV_FRAME_DATA_CONTENT_LIGHT_LEVEL};

    if (edit->change >= HDR_NEW_CODES)
        remove_types(frame, of_codes, FF_ARRAY_ELEMS(of_codes));
    if (edit->change >= HDR_NEW_PRIMARIES)
        remove_types(frame, of_colour, FF_ARRAY_ELEMS(of_colour));
    if (edit->change >= HDR_NEW_LIGHT)
        remove_types(frame, of_light, FF_ARRAY_ELEMS(of_light));

    if (edit->mastering.has_luminance) {
        AVMasteringDisplayMetadata *mastering = av_mastering_display_metadata_create_side_data(frame);
        if (!mastering)
            return AVERROR(ENOMEM);
        *mastering = edit->mastering;
    }
    return 0;
}

void ff_hdr_remember_link(HdrStaticMetadata *known, AVFilterLink *link)
{
    AVFrame holder = {0};

    hdr_swap_side_data(link, &holder);
    ff_hdr_remember(known, &holder, known->transfer);
    hdr_swap_side_data(link, &holder);
}

int ff_hdr_edit_link(AVFilterLink *link, const HdrEdit *edit)
{
    AVFrame *holder = av_frame_alloc();

    if (!holder)
        return AVERROR(ENOMEM);
    hdr_swap_side_data(link, holder);
    int ret = ff_hdr_edit_frame(holder, edit);

    /* What is left is shared with the input link, and may be settled later. */
    for (int i = 0; i < holder->nb_side_data && ret >= 0; i++) {
        AVFrameSideData *sd = holder->side_data[i];
        ret                 = av_buffer_make_writable(&sd->buf);
        sd->data            = sd->buf->data;
    }
    hdr_swap_side_data(link, holder);
    av_frame_free(&holder);
    return ret;
}

void ff_hdr_settle_link(AVFilterLink *link, const HdrEdit *guess, const HdrEdit *truth, const HdrStaticMetadata *known)
{
    AVFrame holder = {0};

    hdr_swap_side_data(link, &holder);
    AVMasteringDisplayMetadata *mastering = mastering_of(&holder);
    AVContentLightMetadata *light_level   = light_level_of(&holder);

    if (mastering && truth->mastering.has_luminance) {
        *mastering = truth->mastering;
    } else if (mastering && guess->mastering.has_luminance) {
        /* PQ that passes through keeps its own; zeros say that it has none. */
        const AVRational zero = {0, 1};
        *mastering            = known->mastering.has_luminance
                                    ? known->mastering
                                    : (AVMasteringDisplayMetadata){
                                          {{zero, zero}, {zero, zero}, {zero, zero}}, {zero, zero}, zero, zero, 0, 0};
    }
    if (light_level && truth->change == HDR_NEW_LIGHT)
        *light_level = (AVContentLightMetadata){0};
    hdr_swap_side_data(link, &holder);
}
