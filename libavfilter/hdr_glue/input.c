/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "input.h"

enum Warning {
    UNTAGGED       = 1,
    OTHER_GAMMA    = 2,
    RGB_TAG        = 4,
    MISSING_TAGS   = 8,
    SDR_MATRIX     = 16,
    STALE_TRANSFER = 32,
    NOT_PQ         = 64,
    NOT_LOG        = 128,
    HLG_IN_BT709   = 256,
};

#define WARN(log, input, which, ...) HDR_WARN_ONCE(log, (input)->warned, which, __VA_ARGS__)

int ff_hdr_input_check(void *log, const HdrInput *input)
{
    if (ff_hdr_check_transfer(log, input->from, "from") < 0 ||
        ff_hdr_check_transfer(log, input->assume, "assume") < 0 || ff_hdr_check_tags(log, &input->tags, "in_") < 0)
        return AVERROR(EINVAL);
    if (input->tags.matrix == HDRTV_MATRIX_ICTCP && ff_hdr_is_sdr(input->from))
        return HDR_REFUSE(log,
                          "in_matrix=ictcp is defined only for PQ and HLG input, not for SDR: change one of them\n");
    return 0;
}

int ff_hdr_measuring_init(void *log, HdrInput *input, HdrtvOptions *options)
{
    HdrtvError error;

    input->advice             = HDR_FROM_OR_ASSUME;
    options->sdr_gamma_adjust = 1;
    options->isa              = ff_hdr_isa();
    if (ff_hdr_input_check(log, input) < 0)
        return AVERROR(EINVAL);
    return ff_hdr_report(log, hdrtv_options_check(options, HDRTV_PQ, &error), &error);
}

/* The tag, or HDR_AUTO if it is unspecified, reserved or of no known meaning. name is FFmpeg's for it. */
static int stated(int tag, const char *name)
{
    return !name || !strcmp(name, "unknown") || !strcmp(name, "unspecified") || !strcmp(name, "reserved") ? HDR_AUTO
                                                                                                          : tag;
}

static int either(int first, int second)
{
    return first != HDR_AUTO ? first : second;
}

static HdrTags read_tags(void *log, HdrInput *input, const AVFrame *frame, const HdrtvFormat *storage)
{
    HdrTags tags = {
        .primaries = stated(frame->color_primaries, av_color_primaries_name(frame->color_primaries)),
        .matrix    = stated(frame->colorspace, av_color_space_name(frame->colorspace)),
        .range     = stated(frame->color_range, av_color_range_name(frame->color_range)),
        .siting    = stated(frame->chroma_location, av_chroma_location_name(frame->chroma_location)),
    };

    if (tags.primaries == HDR_PRI_V_GAMUT)
        tags.primaries = HDRTV_PRIMARIES_VGAMUT;
    if (tags.primaries == AVCOL_PRI_SMPTE240M)
        tags.primaries = HDRTV_PRIMARIES_BT601_525;
    if (tags.matrix == HDRTV_MATRIX_DOLBY_VISION) /* with dolby_vision=base */
        tags.matrix = HDR_AUTO;
    if (storage->range == HDRTV_RANGE_FULL)
        tags.range = HDRTV_RANGE_FULL;
    if (storage->matrix != HDRTV_MATRIX_RGB && tags.matrix == HDRTV_MATRIX_RGB) {
        if (input->tags.matrix == HDR_AUTO)
            WARN(log, input, RGB_TAG,
                 "The input is Y'CbCr but tagged RGB: taking the usual matrix. Set in_matrix to choose.\n");
        tags.matrix = HDR_AUTO;
    }
    return (HdrTags){
        .primaries = either(input->tags.primaries, tags.primaries),
        /* An RGB format needs no tag, and often carries a stale one. */
        .matrix = storage->matrix == HDRTV_MATRIX_RGB ? HDRTV_MATRIX_RGB : either(input->tags.matrix, tags.matrix),
        .range  = either(input->tags.range, tags.range),
        .siting = either(input->tags.siting, tags.siting),
    };
}

/* H.273 gives the systems from BT.709 to SMPTE 240M the same numbers as primaries and as matrices. */
static int is_sdr_tag(int tag)
{
    return tag == HDRTV_MATRIX_BT709 || (tag >= HDRTV_MATRIX_FCC && tag <= HDRTV_MATRIX_SMPTE240M);
}

/* Its primaries and matrix are both BT.709's, or both of standard definition. */
static int has_sdr_colours(const HdrTags *tags)
{
    return is_sdr_tag(tags->matrix) && is_sdr_tag(tags->primaries) &&
           (tags->primaries == HDRTV_PRIMARIES_BT709) == (tags->matrix == HDRTV_MATRIX_BT709);
}

/*
 * FFmpeg's HEVC decoder keeps saying HLG after a stream has left it. But some cameras record HLG in BT.709, so a stream
 * that begins so is believed.
 */
static int read_hlg_tag(void *log, HdrInput *input, const HdrTags *tags)
{
    if (!has_sdr_colours(tags) || input->tags.matrix != HDR_AUTO || input->tags.primaries != HDR_AUTO)
        return HDRTV_HLG;
    if (!input->began_otherwise) {
        WARN(log, input, HLG_IN_BT709,
             "The input is tagged HLG, but has SDR's primaries and matrix: taking it as HLG. FFmpeg's HEVC decoder "
             "keeps saying HLG after a stream has left it. To choose, set %s.\n",
             input->advice);
        return HDRTV_HLG;
    }
    WARN(log, input, STALE_TRANSFER,
         "The input has turned to SDR's primaries and matrix: taking it as SDR. FFmpeg's HEVC decoder keeps saying "
         "HLG after a stream has left it. If it is still HLG, set from=hlg.\n");
    return HDRTV_SDR;
}

#define LOG_NAME(id, name, text) " " name

static int guess_transfer(void *log, HdrInput *input, const HdrTags *tags, int depth)
{
    const int wide = (tags->primaries != HDR_AUTO && !is_sdr_tag(tags->primaries)) ||
                     (tags->matrix > HDRTV_MATRIX_RGB && !is_sdr_tag(tags->matrix));

    if (input->assume != HDR_AUTO)
        return input->assume;
    if (depth > 8 && (wide || (!is_sdr_tag(tags->primaries) && !is_sdr_tag(tags->matrix))))
        return HDR_REFUSE(
            log,
            "The input has no transfer tag, and could be SDR, HLG or PQ. Say which with %s. If it is camera log, "
            "name that instead:" HDRTV_LOGS(
                LOG_NAME) ".%s If it is Dolby Vision profile 5 or 10, its RPU has not reached this "
                          "filter, and no option gives true colours: decode AV1 with FFmpeg 7.1 or later.\n",
            input->advice,
            tags->primaries == HDRTV_PRIMARIES_BT2020 ? " From an iPhone, it is applelog or applelog2." : "");
    WARN(log, input, UNTAGGED, "The input has no transfer tag: taking it as SDR. To choose, set %s.\n", input->advice);
    return HDRTV_SDR;
}

/* Returns an enum HdrtvTransfer, or an error. */
static int read_transfer(void *log, HdrInput *input, const AVFrame *frame, const HdrTags *tags, int depth)
{
    const char *name = av_color_transfer_name(frame->color_trc);

    if (input->from != HDR_AUTO)
        return input->from;

    switch (stated(frame->color_trc, name)) {
    case HDR_AUTO:
        return guess_transfer(log, input, tags, depth);
    case AVCOL_TRC_SMPTE2084:
        return HDRTV_PQ;
    case AVCOL_TRC_ARIB_STD_B67:
        return read_hlg_tag(log, input, tags);
    case HDR_TRC_V_LOG:
        return HDRTV_LOG_VLOG;
    case AVCOL_TRC_GAMMA22:
    case AVCOL_TRC_GAMMA28:
    case AVCOL_TRC_IEC61966_2_1:
        if (input->assume == HDRTV_SRGB && frame->color_trc == AVCOL_TRC_IEC61966_2_1)
            return HDRTV_SRGB;
        WARN(log, input, OTHER_GAMMA,
             "Taking the input's transfer, %s, as SDR television (BT.1886). To choose, set %s.\n", name, input->advice);
        return HDRTV_SDR;
    case AVCOL_TRC_BT709:
    case AVCOL_TRC_SMPTE170M:
    case AVCOL_TRC_SMPTE240M:
    case AVCOL_TRC_IEC61966_2_4:
    case AVCOL_TRC_BT1361_ECG:
    case AVCOL_TRC_BT2020_10:
    case AVCOL_TRC_BT2020_12:
        return HDRTV_SDR;
    case AVCOL_TRC_LINEAR:
        return HDR_REFUSE(log, "The input is linear light, not a signal. Encode it first, as with "
                               "hdr_tf=curve=pq:func=inverse_eotf.\n");
    default:
        return HDR_REFUSE(log, "The input's transfer, %s, is not SDR, HLG or PQ. If the tag is wrong, set %s.\n", name,
                          input->advice);
    }
}

/* As players have it: JPEG's and standard definition's is BT.601. */
static int untagged_sdr_matrix(const HdrUpstream *upstream, const AVFrame *frame)
{
    const int width  = upstream->width ? upstream->width : frame->width,
              height = upstream->width ? upstream->height : frame->height;

    return ff_hdr_describe(frame->format).range == HDRTV_RANGE_FULL || (width < 1280 && height <= 576)
               ? HDRTV_MATRIX_BT601_625
               : HDRTV_MATRIX_BT709;
}

/* A missing tag takes the system's usual value, unless SDR's other tag says that it is not BT.709. */
static void fill_missing(HdrtvFormat *format, const HdrTags *tags, int untagged_matrix)
{
    const int sdr = ff_hdr_is_sdr(format->transfer), rgb = tags->matrix == HDRTV_MATRIX_RGB;
    HdrtvFormat usual;

    hdrtv_format_init(&usual, sdr ? HDRTV_PQ : format->transfer);

    const int wide = !sdr || tags->matrix == HDRTV_MATRIX_BT2020 || tags->matrix == HDRTV_MATRIX_BT2020_CL;

    format->primaries = either(tags->primaries, wide ? HDRTV_PRIMARIES_BT2020 : HDRTV_PRIMARIES_BT709);
    format->matrix    = either(tags->matrix, !sdr || format->primaries == HDRTV_PRIMARIES_BT2020 ? usual.matrix
                                             : is_sdr_tag(tags->primaries)                       ? tags->primaries
                                                                                                 : untagged_matrix);
    format->range =
        format->is_float ? HDRTV_RANGE_FULL : either(tags->range, rgb ? HDRTV_RANGE_FULL : HDRTV_RANGE_NARROW);
    format->siting = either(tags->siting, HDRTV_SITING_LEFT);
}

static void warn_of_guesses(void *log, HdrInput *input, const HdrTags *tags, const HdrtvFormat *format)
{
    const int hdr = ff_hdr_is_hdr(format->transfer), ycbcr = format->matrix != HDRTV_MATRIX_RGB;
    const int needs_primaries =
        format->layout != HDRTV_GREY && (!input->only_hlg_has_primaries || format->transfer == HDRTV_HLG);
    char guesses[128] = "";

    if (tags->matrix == HDR_AUTO)
        av_strlcatf(guesses, sizeof(guesses), ":in_matrix=%s", av_color_space_name(format->matrix));
    if (tags->primaries == HDR_AUTO && needs_primaries)
        av_strlcatf(guesses, sizeof(guesses), ":in_primaries=%s", av_color_primaries_name(format->primaries));
    if (tags->range == HDR_AUTO && ycbcr)
        av_strlcatf(guesses, sizeof(guesses), ":in_range=%s", av_color_range_name(format->range));
    if (guesses[0])
        WARN(log, input, MISSING_TAGS,
             "The input lacks tags, so these are guesses: %s. Set the options to confirm or correct them.\n",
             guesses + 1);

    /* Other mixtures are meant, as in AVIF. */
    if (hdr && input->tags.matrix == HDR_AUTO && tags->matrix == HDRTV_MATRIX_BT709 &&
        format->primaries == HDRTV_PRIMARIES_BT2020)
        WARN(log, input, SDR_MATRIX,
             "The input is %s with the matrix %s, which BT.2100 does not have; FFmpeg says that of all DNxHR. "
             "Set in_matrix=bt2020nc to correct it, or in_matrix=%s to confirm it.\n",
             hdrtv_transfer_name(format->transfer), av_color_space_name(tags->matrix),
             av_color_space_name(tags->matrix));
}

static int check_tags(void *log, const HdrInput *input, const AVFrame *frame, const HdrtvFormat *format)
{
    const int rgb = ff_hdr_describe(frame->format).matrix == HDRTV_MATRIX_RGB;

    if (input->tags.matrix != HDR_AUTO && format->layout != HDRTV_GREY &&
        rgb != (input->tags.matrix == HDRTV_MATRIX_RGB))
        return HDR_REFUSE(log, "in_matrix=%s does not fit the input's format, %s: leave it out.\n",
                          av_color_space_name(input->tags.matrix), av_get_pix_fmt_name(frame->format));
    if (hdrtv_chromaticities(format->primaries, (double[4][2]){{0}}) < 0)
        return HDR_REFUSE(log,
                          "The input's primaries, %s, are not supported. If the tag is wrong, set in_primaries; "
                          "if not, convert them first, as with zscale.\n",
                          av_color_primaries_name(format->primaries));
    if (format->matrix == HDRTV_MATRIX_ICTCP &&
        (!ff_hdr_is_hdr(format->transfer) || format->primaries != HDRTV_PRIMARIES_BT2020))
        return HDR_REFUSE(log,
                          "The input's matrix is ictcp, which is defined only for PQ and HLG with bt2020 primaries. "
                          "Correct the wrong tag with in_matrix, in_primaries or %s.\n",
                          input->advice);
    if (!rgb && format->matrix != HDRTV_MATRIX_ICTCP && !ff_hdr_is_ycbcr_matrix(format->matrix))
        return HDR_REFUSE(log,
                          "The input's matrix, %s, is not supported. If the tag is wrong, set in_matrix; if not, "
                          "convert it first, as with zscale.\n",
                          av_color_space_name(format->matrix));
    return 0;
}

static int resolve_dolby(void *log, HdrInput *input, const HdrTags *tags, HdrtvFormat *format)
{
    if (format->matrix == HDRTV_MATRIX_RGB)
        return HDR_REFUSE(log, "The input is Dolby Vision profile 5, but a filter before has taken it for Y'CbCr and "
                               "made RGB of it. Put this filter first.\n");
    if (input->from != HDR_AUTO && input->from != HDRTV_PQ)
        WARN(
            log, input, NOT_PQ,
            "The input is Dolby Vision profile 5, and is decoded as that. If it is really %s, add dolby_vision=base.\n",
            hdrtv_transfer_name(input->from));

    /* Profile 5 has no narrow range, whatever the tag. But FFmpeg's scaler makes one of it unless told otherwise. */
    const int is_narrow =
        tags->range == HDRTV_RANGE_NARROW && (input->tags.range != HDR_AUTO || input->upstream.has_scaler);

    format->matrix = HDRTV_MATRIX_DOLBY_VISION;
    format->range  = is_narrow ? HDRTV_RANGE_NARROW : HDRTV_RANGE_FULL;
    format->siting = either(tags->siting, HDRTV_SITING_LEFT);
    return 0;
}

static int read_format(void *log, HdrInput *input, const AVFrame *frame, HdrtvFormat *format)
{
    int ret;

    *format               = ff_hdr_describe(frame->format);
    format->premultiplied = format->has_alpha && HDR_IS_PREMULTIPLIED(frame);

    HdrTags tags = read_tags(log, input, frame, format);
    if (!input->source.format.transfer)
        input->began_otherwise |= frame->color_trc != AVCOL_TRC_ARIB_STD_B67 || !has_sdr_colours(&tags);
    if (input->dolby.is_active)
        return resolve_dolby(log, input, &tags, format);
    if ((format->transfer = read_transfer(log, input, frame, &tags, format->depth)) < 0)
        return format->transfer;
    /* Cameras tag their logs with whatever primaries their encoder has. */
    if (hdrtv_log_gamut(format->transfer))
        tags.primaries = either(input->tags.primaries, hdrtv_log_gamut(format->transfer));
    fill_missing(format, &tags, untagged_sdr_matrix(&input->upstream, frame));
    if ((ret = check_tags(log, input, frame, format)) >= 0)
        warn_of_guesses(log, input, &tags, format);
    return ret;
}

int ff_hdr_read_source(void *log, HdrInput *input, const AVFrame *frame, AVRational time_base, HdrtvOptions *options)
{
    HdrSource *source      = &input->source;
    const HdrtvDolby dolby = input->dolby.metadata;
    HdrtvFormat format;
    int ret;

    if (!ff_hdr_supports(frame->format))
        return HDR_REFUSE(log, "The input changed to %s, which needs a conversion first: configure the graph again.\n",
                          av_get_pix_fmt_name(frame->format));
    if ((ret = ff_hdr_dolby_update(log, &input->dolby, frame)) < 0 ||
        (ret = read_format(log, input, frame, &format)) < 0) {
        source->format.depth = 0; /* so that the next has changed */
        return ret;
    }

    if (!hdrtv_log_gamut(format.transfer) && (options->exposure != 0 || options->log_levels))
        WARN(log, input, NOT_LOG,
             "exposure and log_levels act on camera log only, and this input is %s. If it is a log, name that with "
             "from.\n",
             hdrtv_transfer_name(format.transfer));
    if (format.transfer != source->format.transfer)
        source->label = (HdrtvLabel){0};
    ff_hdr_read_label(&source->label, frame);
    source->label.dolby_peak = input->dolby.is_active ? input->dolby.peak : 0;
    source->shot             = ff_hdr_read_shot(frame, &input->dolby, source->label.max_cll);
    source->has_changed      = memcmp(&source->format, &format, sizeof(format)) != 0 ||
                          memcmp((const char *)&dolby, (const char *)&input->dolby.metadata, sizeof(dolby)) != 0;
    source->format = format;
    source->image  = ff_hdr_image(frame);
    source->time   = frame->pts == AV_NOPTS_VALUE ? NAN : (double)frame->pts * av_q2d(time_base);
    source->dolby = options->dolby = input->dolby.is_active ? &input->dolby.metadata : NULL;
    return 0;
}
