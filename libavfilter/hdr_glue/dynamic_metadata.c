/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dynamic_metadata.h"

/* Any other signal_eotf is profile 4's, or a default that the decoder has put in for a missing colour section. */
#define EOTF_PQ 65535

#define PQ_12BIT 4095.0

#define DAMAGED(log, what)                                        \
    HDR_REFUSE(log, "The Dolby Vision metadata is damaged: " what \
                    ". If the file has a base layer, use dolby_vision=base\n")

/* A part of the metadata; NULL if it is misaligned, or not wholly within the buffer. */
static const void *part(const AVFrameSideData *sd, size_t offset, size_t size, size_t alignment)
{
    return offset <= sd->size && size <= sd->size - offset && offset % alignment == 0 ? sd->data + offset : NULL;
}

#define PART(sd, type, offset) ((const type *)part(sd, offset, sizeof(type), _Alignof(type)))

typedef struct Rpu {
    const AVFrameSideData *sd;
    const AVDOVIMetadata *metadata;
    const AVDOVIRpuDataHeader *header;
    const AVDOVIDataMapping *mapping;
    const AVDOVIColorMetadata *colour;
} Rpu;

/* What is missing is NULL. */
static Rpu rpu_of(const AVFrame *frame)
{
    Rpu rpu = {.sd = av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_METADATA)};

    if (rpu.sd && (rpu.metadata = PART(rpu.sd, AVDOVIMetadata, 0))) {
        rpu.header  = PART(rpu.sd, AVDOVIRpuDataHeader, rpu.metadata->header_offset);
        rpu.mapping = PART(rpu.sd, AVDOVIDataMapping, rpu.metadata->mapping_offset);
        rpu.colour  = PART(rpu.sd, AVDOVIColorMetadata, rpu.metadata->color_offset);
    }
    return rpu;
}

/* The core judges the values. Returns 0 for an unknown kind of piece. */
static int read_curve(HdrtvDolbyCurve *curve, const AVDOVIReshapingCurve *from, int log2_denominator)
{
    curve->pieces = from->num_pivots - 1;
    for (int i = 0; i < FFMIN(from->num_pivots, AV_DOVI_MAX_PIECES + 1); i++)
        curve->pivots[i] = from->pivots[i];
    for (int i = 0; i < FFMIN(curve->pieces, AV_DOVI_MAX_PIECES); i++) {
        HdrtvDolbyPiece *piece = &curve->piece[i];

        piece->is_mmr = from->mapping_idc[i] == AV_DOVI_MAPPING_MMR;
        piece->order  = piece->is_mmr ? from->mmr_order[i] : from->poly_order[i];
        if (!piece->is_mmr && from->mapping_idc[i] != AV_DOVI_MAPPING_POLYNOMIAL)
            return 0;
        for (int k = 0; k <= (piece->is_mmr ? 7 * FFMIN(piece->order, 3) : FFMIN(piece->order, 2)); k++) {
            const int64_t fixed = !piece->is_mmr ? from->poly_coef[i][k]
                                  : k            ? from->mmr_coef[i][(k - 1) / 7][(k - 1) % 7]
                                                 : from->mmr_constant[i];

            piece->coefficients[k] = ldexp((double)fixed, -log2_denominator);
        }
    }
    return 1;
}

static int read_rpu(void *log, HdrDolby *dolby, const Rpu *rpu)
{
    HdrtvDolby *m = &dolby->metadata;

    if (rpu->header->coef_log2_denom < 13 || rpu->header->coef_log2_denom > 32)
        return DAMAGED(log, "its coefficients' denominator is not from 2^13 to 2^32");

    *m = (HdrtvDolby){.depth = rpu->header->bl_bit_depth};
    for (int c = 0; c < 3; c++) {
        if (!read_curve(&m->curve[c], &rpu->mapping->curves[c], rpu->header->coef_log2_denom))
            return DAMAGED(log, "a curve's mapping is neither a polynomial nor MMR");
        m->ycc_offset[c] = av_q2d(rpu->colour->ycc_to_rgb_offset[c]);
    }
    for (int i = 0; i < 9; i++) {
        m->ycc_to_rgb[i] = av_q2d(rpu->colour->ycc_to_rgb_matrix[i]);
        m->rgb_to_lms[i] = av_q2d(rpu->colour->rgb_to_lms_matrix[i]);
    }

    /* The nearest 12-bit codes to 1000 and 2000 cd/m² are those of 1000.6 and 1999. */
    const double peak = 10 * round(hdrtv_pq_light(rpu->colour->source_max_pq / PQ_12BIT) / 10);
    dolby->peak       = peak >= HDRTV_LOWEST_PEAK && rpu->colour->source_max_pq <= PQ_12BIT ? peak : 0;
    return 0;
}

/* Without metadata, only tags of its own show that another programme has begun. */
static int has_other_tags(const HdrDolby *dolby, const AVFrame *frame)
{
    return (frame->color_trc != AVCOL_TRC_UNSPECIFIED && (int)frame->color_trc != dolby->transfer_tag) ||
           (frame->colorspace != AVCOL_SPC_UNSPECIFIED && (int)frame->colorspace != dolby->matrix_tag &&
            (int)frame->colorspace != HDRTV_MATRIX_DOLBY_VISION);
}

int ff_hdr_dolby_update(void *log, HdrDolby *dolby, const AVFrame *frame)
{
    const Rpu rpu        = rpu_of(frame);
    const int has_buffer = !!av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER);
    /* Frames do not carry the profile; this is how FFmpeg tells it. */
    const int is_5 = rpu.header && rpu.header->vdr_rpu_profile == 0 && rpu.header->bl_video_full_range_flag;
    /* Another profile has a base layer, which its tags describe, and which needs none of this. */
    const int has_base = rpu.header         ? !is_5
                         : dolby->is_active ? has_other_tags(dolby, frame)
                                            : frame->color_trc != AVCOL_TRC_UNSPECIFIED &&
                                                  (int)frame->colorspace != HDRTV_MATRIX_DOLBY_VISION;

    if (dolby->ignored || has_base)
        return dolby->is_active = 0;
    if (rpu.sd && (!rpu.header || !rpu.mapping || !rpu.colour))
        return DAMAGED(log, "its buffer is too short");

    const int is_whole = is_5 && rpu.colour->signal_eotf == EOTF_PQ;
    if (is_whole) {
        if (read_rpu(log, dolby, &rpu) < 0)
            return AVERROR(EINVAL);
        dolby->is_active    = 1;
        dolby->transfer_tag = frame->color_trc;
        dolby->matrix_tag   = frame->colorspace;
    } else if (!dolby->is_active && (is_5 || (int)frame->colorspace == HDRTV_MATRIX_DOLBY_VISION)) {
        return HDR_REFUSE(log,
                          "The input is Dolby Vision profile 5, but its first frame has no RPU with colour matrices. "
                          "Start at a later frame, or if the file is wrongly flagged use dolby_vision=base.\n");
    }

    /* The decoder may repeat the last metadata for a frame that has no RPU. */
    if (dolby->is_active && (!is_whole || (dolby->had_rpu_buffer && !has_buffer)))
        HDR_WARN_ONCE(log, dolby->warned, 1,
                      "A Dolby Vision profile 5 frame has no usable RPU: keeping the last good one.\n");
    dolby->had_rpu_buffer = has_buffer;
    return dolby->is_active;
}

/* By level 1. */
static double dolby_peak(av_unused const HdrDolby *dolby, av_unused const AVFrame *frame)
{
#if HDR_HAS_DOLBY_LEVELS
    const Rpu rpu = rpu_of(frame);

    if (dolby->ignored || !rpu.colour || rpu.colour->signal_eotf != EOTF_PQ)
        return 0;
    for (int i = 0; i < FFMIN(rpu.metadata->num_ext_blocks, AV_DOVI_MAX_EXT_BLOCKS); i++) {
        const AVDOVIDmData *block =
            PART(rpu.sd, AVDOVIDmData, rpu.metadata->ext_block_offset + i * rpu.metadata->ext_block_size);

        if (block && block->level == 1 && block->l1.max_pq <= PQ_12BIT)
            return hdrtv_pq_light(block->l1.max_pq / PQ_12BIT);
    }
#endif
    return 0;
}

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
    return max_cll >= HDRTV_LOWEST_PEAK ? FFMIN(peak, max_cll) : peak;
}

static double vivid_peak(const AVFrame *frame)
{
    const AVDynamicHDRVivid *m = ff_hdr_payload(frame, AV_FRAME_DATA_DYNAMIC_HDR_VIVID, sizeof(*m));
    const double signal        = m && m->num_windows >= 1 ? av_q2d(m->params[0].maximum_maxrgb) : 0;

    /* It is a PQ signal. The very top is a placeholder. */
    return signal > 0 && signal < 1 ? hdrtv_pq_light(signal) : 0;
}

static int read_hdr10plus_curve(const AVFrame *frame, HdrtvHdr10Plus *curve)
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

HdrShot ff_hdr_read_shot(const AVFrame *frame, const HdrDolby *dolby, int max_cll)
{
    static const char *const origins[] = {"Dolby Vision L1", "HDR10+", "HDR Vivid"};
    const double peaks[]               = {dolby_peak(dolby, frame), hdr10plus_peak(frame, max_cll), vivid_peak(frame)};
    HdrShot shot                       = {0};

    shot.has_curve = read_hdr10plus_curve(frame, &shot.curve);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(peaks) && shot.peak == 0; i++) {
        /* Less is a field that was left empty, or filled with a small number for its own sake. */
        shot.peak   = peaks[i] >= 1 ? FFMAX(peaks[i], HDRTV_LOWEST_PEAK) : 0;
        shot.origin = origins[i];
    }
    return shot;
}
