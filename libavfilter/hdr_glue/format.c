/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format.h"

#define YUV(prefix, depth) \
    AV_PIX_FMT_##prefix##420P##depth, AV_PIX_FMT_##prefix##422P##depth, AV_PIX_FMT_##prefix##444P##depth

const enum AVPixelFormat *ff_hdr_formats(void)
{
    /* clang-format off */
    static const enum AVPixelFormat formats[] = {
        YUV(YUV, ), YUV(YUV, 10), YUV(YUV, 12), YUV(YUV, 14), YUV(YUV, 16), YUV(YUV, 9), YUV(YUVJ, ),
        AV_PIX_FMT_NV12, AV_PIX_FMT_NV16, AV_PIX_FMT_P010, AV_PIX_FMT_P210, AV_PIX_FMT_P016, AV_PIX_FMT_P216,
        YUV(YUVA, ), YUV(YUVA, 10), AV_PIX_FMT_YUVA422P12, AV_PIX_FMT_YUVA444P12, YUV(YUVA, 16), YUV(YUVA, 9),
        AV_PIX_FMT_GBRP, AV_PIX_FMT_GBRP10, AV_PIX_FMT_GBRP12, AV_PIX_FMT_GBRP14, AV_PIX_FMT_GBRP16, AV_PIX_FMT_GBRP9,
        AV_PIX_FMT_GBRAP, AV_PIX_FMT_GBRAP10, AV_PIX_FMT_GBRAP12, AV_PIX_FMT_GBRAP16,
        AV_PIX_FMT_GBRPF32, AV_PIX_FMT_GBRAPF32,
        AV_PIX_FMT_RGB24, AV_PIX_FMT_BGR24, AV_PIX_FMT_RGBA, AV_PIX_FMT_BGRA, AV_PIX_FMT_ARGB, AV_PIX_FMT_ABGR,
        AV_PIX_FMT_RGB0, AV_PIX_FMT_BGR0, AV_PIX_FMT_0RGB, AV_PIX_FMT_0BGR,
        HDR_BOTH_ORDERS(RGB48), HDR_BOTH_ORDERS(BGR48), HDR_BOTH_ORDERS(RGBA64), HDR_BOTH_ORDERS(BGRA64),
        AV_PIX_FMT_GRAY8, AV_PIX_FMT_GRAY9, AV_PIX_FMT_GRAY10, AV_PIX_FMT_GRAY12, AV_PIX_FMT_GRAY14, AV_PIX_FMT_YA8,
        HDR_BOTH_ORDERS(GRAY16), HDR_BOTH_ORDERS(YA16), HDR_BOTH_ORDERS(GRAYF32), HDR_LATER_FORMATS
        AV_PIX_FMT_NONE,
    };
    /* clang-format on */

    return formats;
}

int ff_hdr_supports(enum AVPixelFormat pix_fmt)
{
    for (const enum AVPixelFormat *f = ff_hdr_formats(); *f != AV_PIX_FMT_NONE; f++)
        if (*f == pix_fmt)
            return 1;
    return 0;
}

HdrtvFormat ff_hdr_describe(enum AVPixelFormat pix_fmt)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(pix_fmt);
    const int planes = av_pix_fmt_count_planes(pix_fmt), bytes = (desc->comp[0].depth + 7) / 8;
    const int grey = desc->nb_components < 3;
    HdrtvFormat format;

    hdrtv_format_init(&format, HDRTV_PQ);
    if (desc->flags & AV_PIX_FMT_FLAG_RGB || grey)
        format.matrix = HDRTV_MATRIX_RGB;
    if (pix_fmt == AV_PIX_FMT_YUVJ420P || pix_fmt == AV_PIX_FMT_YUVJ422P || pix_fmt == AV_PIX_FMT_YUVJ444P)
        format.range = HDRTV_RANGE_FULL;
    format.subsampling  = desc->log2_chroma_h ? HDRTV_420 : desc->log2_chroma_w ? HDRTV_422 : HDRTV_444;
    format.layout       = grey                              ? HDRTV_GREY
                          : planes > 2                      ? HDRTV_PLANAR
                          : planes == 2                     ? HDRTV_SEMI_PLANAR
                          : desc->comp[0].step == 3 * bytes ? HDRTV_PACKED_3
                                                            : HDRTV_PACKED;
    format.order        = desc->comp[0].offset / bytes; /* the orders count by red's place */
    format.byte_swapped = bytes > 1 && !!(desc->flags & AV_PIX_FMT_FLAG_BE) != AV_HAVE_BIGENDIAN;
    format.depth        = desc->comp[0].depth;
    format.shift        = desc->comp[0].shift;
    format.is_float     = !!(desc->flags & AV_PIX_FMT_FLAG_FLOAT);
    format.has_alpha    = !!(desc->flags & AV_PIX_FMT_FLAG_ALPHA);
    return format;
}

enum AVPixelFormat ff_hdr_pix_fmt_of(const HdrtvFormat *a)
{
    const enum AVPixelFormat *f = ff_hdr_formats();

    for (; *f != AV_PIX_FMT_NONE; f++) {
        const HdrtvFormat b = ff_hdr_describe(*f);

        if (a->layout == b.layout && a->subsampling == b.subsampling && a->depth == b.depth &&
            (a->matrix == HDRTV_MATRIX_RGB) == (b.matrix == HDRTV_MATRIX_RGB))
            break;
    }
    return *f;
}

int ff_hdr_is_rgb(enum AVPixelFormat pix_fmt)
{
    return !!(av_pix_fmt_desc_get(pix_fmt)->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL));
}

int ff_hdr_is_ycbcr_matrix(int matrix)
{
    /* H.273 leaves 2 unspecified and 3 reserved, and gives 11 to SMPTE ST 2085. */
    return matrix == HDRTV_MATRIX_BT709 ||
           (matrix >= HDRTV_MATRIX_FCC && matrix <= HDRTV_MATRIX_DERIVED_CL && matrix != AVCOL_SPC_SMPTE2085);
}

static int refuse_number(void *log, const char *prefix, const char *option, int value)
{
    return HDR_REFUSE(log, "%s%s=%d is not supported: use one of the names that the filter's help lists\n", prefix,
                      option, value);
}

int ff_hdr_check_tags(void *log, const HdrTags *tags, const char *prefix)
{
    if (tags->primaries != HDR_AUTO && hdrtv_chromaticities(tags->primaries, (double[4][2]){{0}}) < 0)
        return refuse_number(log, prefix, "primaries", tags->primaries);
    if (tags->matrix > HDRTV_MATRIX_RGB && tags->matrix != HDRTV_MATRIX_ICTCP && !ff_hdr_is_ycbcr_matrix(tags->matrix))
        return refuse_number(log, prefix, "matrix", tags->matrix);
    if (!tags->range || !tags->siting)
        return refuse_number(log, prefix, tags->range ? "chroma_loc" : "range", 0);
    return 0;
}

int ff_hdr_check_transfer(void *log, int transfer, const char *option)
{
    if (transfer == HDR_AUTO || ff_hdr_is_sdr(transfer) || ff_hdr_is_hdr(transfer) || hdrtv_log_gamut(transfer))
        return 0;
    return refuse_number(log, "", option, transfer);
}

HdrtvImage ff_hdr_image(const AVFrame *frame)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    HdrtvImage image = {.width = frame->width, .height = frame->height, .interlaced = hdr_is_interlaced(frame)};

    for (int c = 0; c < desc->nb_components; c++) {
        image.data[c]   = frame->data[desc->comp[c].plane];
        image.stride[c] = frame->linesize[desc->comp[c].plane];
    }
    return image;
}

#define GAMUT_NAME(id, name, text) name,

const char *ff_hdr_primaries_name(int primaries)
{
    static const char *const cameras[] = {HDRTV_CAMERA_GAMUTS(GAMUT_NAME)};

    return primaries > HDRTV_BEFORE_CAMERA_GAMUTS ? cameras[primaries - HDRTV_BEFORE_CAMERA_GAMUTS - 1]
                                                  : av_color_primaries_name(primaries);
}

int ff_hdr_primaries_tag(int primaries)
{
    if (HDR_HAS_V_LOG && primaries == HDRTV_PRIMARIES_VGAMUT)
        return HDR_PRI_V_GAMUT;
    return primaries > HDRTV_BEFORE_CAMERA_GAMUTS ? AVCOL_PRI_UNSPECIFIED : primaries;
}

void ff_hdr_tag_frame(AVFrame *frame, const HdrtvFormat *format)
{
    frame->color_trc       = HDR_HAS_V_LOG && format->transfer == HDRTV_LOG_VLOG ? HDR_TRC_V_LOG
                             : hdrtv_log_gamut(format->transfer)                 ? AVCOL_TRC_UNSPECIFIED
                                                                                 : format->transfer;
    frame->color_primaries = ff_hdr_primaries_tag(format->primaries);
    frame->colorspace      = format->layout == HDRTV_GREY ? AVCOL_SPC_UNSPECIFIED : format->matrix;
    frame->color_range     = format->range;
    frame->chroma_location = format->siting;
}

const void *ff_hdr_payload(const AVFrame *frame, enum AVFrameSideDataType type, size_t size)
{
    const AVFrameSideData *sd = av_frame_get_side_data(frame, type);
    return sd && sd->size >= size ? sd->data : NULL;
}

static double value_of(AVRational q)
{
    return q.den ? av_q2d(q) : 0;
}

static void read_display(HdrtvLabel *label, const AVMasteringDisplayMetadata *display)
{
    const double peak = display->has_luminance ? value_of(display->max_luminance) : 0;

    /* Another display means another programme, whose MaxCLL is not the last one's. */
    if (label->has_luminance && peak != label->peak)
        label->has_light_level = label->max_cll = label->max_fall = 0;
    label->has_primaries = display->has_primaries;
    label->has_luminance = display->has_luminance;
    label->peak          = peak;
    label->black         = value_of(display->min_luminance);
    for (int i = 0; i < 8; i++)
        label->xy[i / 2][i % 2] =
            value_of(i < 6 ? display->display_primaries[i / 2][i % 2] : display->white_point[i % 2]);
}

void ff_hdr_read_label(HdrtvLabel *label, const AVFrame *frame)
{
    const AVMasteringDisplayMetadata *display =
        ff_hdr_payload(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(*display));
    const AVContentLightMetadata *level   = ff_hdr_payload(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(*level));
    const AVDictionaryEntry *content_peak = av_dict_get(frame->metadata, HDR_CONTENT_PEAK_KEY, NULL, 0);

    /* Unlike strtod, av_sscanf knows no locale. */
    if (!content_peak || av_sscanf(content_peak->value, "%lf", &label->content_peak) != 1)
        label->content_peak = 0;
    if (display)
        read_display(label, display);
    if (level) {
        label->has_light_level = 1;
        label->max_cll         = (int)FFMIN(level->MaxCLL, INT_MAX);
        label->max_fall        = (int)FFMIN(level->MaxFALL, INT_MAX);
    }
}

int ff_hdr_isa(void)
{
    const HdrtvIsaInfo *set;

    for (int i = 0; (set = hdrtv_isa_info(i)); i++) {
        unsigned needed = 0;

        if (av_parse_cpu_caps(&needed, set->features) >= 0 && !(needed & ~av_get_cpu_flags()))
            return set->isa;
    }
    return HDRTV_ISA_C;
}

int ff_hdr_report(void *log, int status, const HdrtvError *error)
{
    if (status >= 0)
        return 0;
    av_log(log, AV_LOG_ERROR, "%s\n", error->message);
    return status == HDRTV_NO_MEMORY ? AVERROR(ENOMEM) : AVERROR(EINVAL);
}
