/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Format negotiation, arranged so that no scaler that FFmpeg inserts has to apply a matrix or drop bits. */
#include "graph.h"
#include "output.h"

enum { HALF = 1, GREY = 2, PACKED_FLOAT = 4 };

static int lists(const AVFilterFormats *list, int value)
{
    for (unsigned i = 0; list && i < list->nb_formats; i++)
        if (list->formats[i] == value)
            return 1;
    return !list;
}

/* 0 for the usual formats. These others are written only if the input is like them, or nothing else is taken. */
static int format_penalty(enum AVPixelFormat pix_fmt)
{
    if (pix_fmt == AV_PIX_FMT_NONE)
        return 0;

    const HdrtvFormat format = ff_hdr_describe(pix_fmt);
    return (format.is_float && format.depth == 16 ? HALF : 0) | (format.layout == HDRTV_GREY ? GREY : 0) |
           (format.is_float && (format.layout == HDRTV_PACKED || format.layout == HDRTV_PACKED_3) ? PACKED_FLOAT : 0);
}

static int in_set(HdrFormatSet set, enum AVPixelFormat pix_fmt)
{
    const HdrtvFormat format = ff_hdr_describe(pix_fmt);

    if (set == HDR_BARS_FORMATS)
        return (format.depth == 10 || format.depth == 12) && !format.has_alpha && format.layout != HDRTV_GREY;
    return set == HDR_ANY_FORMAT || (set == HDR_RGB_FORMATS ? ff_hdr_is_rgb(pix_fmt) : format.is_float);
}

static int declare_input(AVFilterLink *link, HdrFormatSet set)
{
    AVFilterFormats *list = NULL;
    int ret               = 0;

    /* A scaler would pick half float as if it kept 16 bits, so that is taken only from those who have it. */
    for (const enum AVPixelFormat *f = ff_hdr_formats(); *f != AV_PIX_FMT_NONE && ret >= 0; f++)
        if (in_set(set, *f) && (!(format_penalty(*f) & HALF) || lists(link->incfg.formats, *f)))
            ret = ff_add_format(&list, *f);
    if (ret < 0 || (ret = ff_formats_ref(list, &link->outcfg.formats)) < 0)
        return ret;
    return hdr_accept_the_rest(&link->outcfg);
}

static int is_allowed(const HdrOutput *output, enum AVPixelFormat pix_fmt)
{
    if (output->format != AV_PIX_FMT_NONE)
        return pix_fmt == output->format;
    return in_set(output->formats, pix_fmt) &&
           (output->tags.matrix == HDR_AUTO || ff_hdr_is_rgb(pix_fmt) == (output->tags.matrix == HDRTV_MATRIX_RGB)) &&
           (output->tags.range != HDRTV_RANGE_NARROW || ff_hdr_describe(pix_fmt).range == HDRTV_RANGE_NARROW);
}

static int lists_family(const AVFilterFormats *list, enum AVPixelFormat pix_fmt)
{
    for (unsigned i = 0; list && i < list->nb_formats; i++)
        if (ff_hdr_is_rgb(list->formats[i]) == ff_hdr_is_rgb(pix_fmt) &&
            (ff_hdr_is_rgb(pix_fmt) || av_pix_fmt_desc_get(list->formats[i])->nb_components >= 3))
            return 1;
    return !list;
}

static enum AVPixelFormat input_format(const AVFilterContext *ctx)
{
    return ctx->nb_inputs ? ff_hdr_look_upstream(ctx->inputs[0]).format : AV_PIX_FMT_NONE;
}

/* The format that the target or the engine calls for; or AV_PIX_FMT_NONE. */
static enum AVPixelFormat own_format(const AVFilterContext *ctx, const HdrOutput *output)
{
    const enum AVPixelFormat input = input_format(ctx);

    if (output->preferred == AV_PIX_FMT_RGB24 && input != AV_PIX_FMT_NONE && ff_hdr_describe(input).has_alpha)
        return AV_PIX_FMT_RGBA;
    if (output->preferred == AV_PIX_FMT_NONE && output->is_subsampled && ff_hdr_is_sdr(output->transfer) &&
        (input == AV_PIX_FMT_NONE || ff_hdr_describe(input).subsampling != HDRTV_422))
        return AV_PIX_FMT_YUV420P;
    return output->preferred;
}

/* That, or else the input's. FFmpeg's own ranking raises it for HDR, but would not keep it semi-planar. */
static enum AVPixelFormat preferred_format(const AVFilterContext *ctx, const HdrOutput *output)
{
    const enum AVPixelFormat input = input_format(ctx), own = own_format(ctx, output);

    if (own != AV_PIX_FMT_NONE)
        return own;
    if (ff_hdr_is_sdr(output->transfer))
        return input;
    return input == AV_PIX_FMT_NV12 ? AV_PIX_FMT_P010 : input == AV_PIX_FMT_NV16 ? AV_PIX_FMT_P210 : input;
}

/*
 * Most for a format that suits the signal; then for one of the family, RGB or Y'CbCr, that a scaler must make of it;
 * then for one that leaves an inserted scaler nothing to do.
 */
static int format_score(const HdrDownstream *later, const HdrOutput *output, enum AVPixelFormat pix_fmt,
                        enum AVPixelFormat preferred)
{
    const HdrtvFormat format = ff_hdr_describe(pix_fmt);

    const int suits = (format.depth >= 10 || ff_hdr_is_sdr(output->transfer)) &&
                      (format.range == HDRTV_RANGE_NARROW || output->tags.range == HDRTV_RANGE_FULL) &&
                      !(format_penalty(pix_fmt) & ~format_penalty(preferred));

    const AVFilterFormats *wanted = later->scaled ? later->scaled->incfg.formats : NULL;

    return 4 * suits + 2 * lists_family(wanted, pix_fmt) + (later->scaler_is_ours && lists(wanted, pix_fmt));
}

/* Keeps the formats of the highest score, the nearest to the preferred one first; or, if it settles, that one alone. */
static void narrow_formats(const AVFilterContext *ctx, const HdrOutput *output, AVFilterFormats *list, int settles)
{
    const enum AVPixelFormat preferred = preferred_format(ctx, output);
    const HdrDownstream later          = ff_hdr_look_downstream(ctx->outputs[0]);
    int *formats = list->formats, kept = 0, most = 0;

    for (unsigned i = 0; i < list->nb_formats; i++)
        most = FFMAX(most, format_score(&later, output, formats[i], preferred));
    for (unsigned i = 0; i < list->nb_formats; i++)
        if (format_score(&later, output, formats[i], preferred) == most)
            formats[kept++] = formats[i];
    for (int i = 1; i < kept && preferred != AV_PIX_FMT_NONE; i++)
        if (formats[0] != preferred &&
            (formats[i] == preferred ||
             av_find_best_pix_fmt_of_2(formats[0], formats[i], preferred, ff_hdr_describe(preferred).has_alpha, NULL) ==
                 formats[i]))
            FFSWAP(int, formats[0], formats[i]);
    list->nb_formats = settles ? 1 : kept;
}

/* The usual value, and unless it is settled the others that a later filter may ask for, which end with -1. */
static int offer(AVFilterFormats **place, int usual, int settled, const int *others)
{
    AVFilterFormats *list = NULL;
    int ret               = ff_add_format(&list, usual);

    for (; *others >= 0 && !settled && ret >= 0; others++)
        if (*others != usual)
            ret = ff_add_format(&list, *others);
    return ret < 0 ? ret : ff_formats_ref(list, place);
}

static void narrow_to(AVFilterFormats **list, int value)
{
    if (!list)
        return;
    if (lists(*list, value))
        (*list)->formats[0] = value;
    (*list)->nb_formats = 1;
}

static int usual_range(const HdrOutput *output, const AVFilterFormats *formats)
{
    return output->tags.range != HDR_AUTO ? output->tags.range : ff_hdr_describe(formats->formats[0]).range;
}

static int declare_colour(AVFilterFormatsConfig *config, const HdrOutput *output, int settled)
{
    static const int matrices[] = {AVCOL_SPC_BT709,
                                   AVCOL_SPC_BT470BG,
                                   AVCOL_SPC_SMPTE170M,
                                   AVCOL_SPC_BT2020_NCL,
                                   AVCOL_SPC_CHROMA_DERIVED_NCL,
                                   -1};
    static const int ranges[]   = {AVCOL_RANGE_MPEG, AVCOL_RANGE_JPEG, -1};
    int ret                     = 0;

    /* These lists say nothing of RGB. */
    if (HDR_MATRICES(config) && lists_family(config->formats, AV_PIX_FMT_YUV444P)) {
        ret = offer(HDR_MATRICES(config), ff_hdr_usual_matrix(output), settled || output->tags.matrix != HDR_AUTO,
                    matrices);
        if (ret >= 0)
            ret = offer(HDR_RANGES(config), usual_range(output, config->formats),
                        settled || output->tags.range != HDR_AUTO, ranges);
    }
    return ret < 0 ? ret : hdr_accept_the_rest(config);
}

/* taken is what the next filter takes, or NULL if that is left to the graph. */
static int declare_output(AVFilterContext *ctx, const HdrOutput *output, const AVFilterFormats *taken, int settles)
{
    AVFilterFormatsConfig *config = &ctx->outputs[0]->incfg;
    AVFilterFormats *list         = NULL;
    int ret                       = 0;

    for (const enum AVPixelFormat *f = ff_hdr_formats(); *f != AV_PIX_FMT_NONE && ret >= 0; f++)
        if (is_allowed(output, *f) && lists(taken, *f))
            ret = ff_add_format(&list, *f);
    if (ret >= 0 && !list)
        return taken ? 0 : HDR_REFUSE(ctx, "No output format fits the options: leave out matrix or range\n");
    if (ret < 0 || (ret = ff_formats_ref(list, &config->formats)) < 0)
        return ret;
    if (settles)
        narrow_formats(ctx, output, list, 1);
    return declare_colour(config, output, settles);
}

/* A source is not asked again once it has declared, and later filters fit their formats only to a settled one. */
static int negotiate_source(AVFilterContext *ctx, HdrOutput *output)
{
    const AVFilterLink *link = ctx->outputs[0];

    if (output->format == AV_PIX_FMT_NONE && !ff_hdr_look_downstream(link).has_junction && !output->waited++)
        return AVERROR(EAGAIN);

    const int ret = declare_output(ctx, output, link->outcfg.formats, 1);
    return ret < 0 || link->incfg.formats ? ret : declare_output(ctx, output, NULL, 1);
}

int ff_hdr_negotiate(AVFilterContext *ctx, HdrFormatSet input, HdrOutput *output)
{
    AVFilterFormatsConfig *config = &ctx->outputs[0]->incfg;

    if (!ctx->nb_inputs)
        return negotiate_source(ctx, output);

    if (!config->formats) {
        const HdrDownstream later = ff_hdr_look_downstream(ctx->outputs[0]);

        output->is_picture |= later.has_picture_format && !ff_hdr_is_hdr(output->transfer);
        /* At a junction, any choice that is left open is made by the other streams. From RGB that is as well. */
        const enum AVPixelFormat format =
            output->format != AV_PIX_FMT_NONE ? output->format : preferred_format(ctx, output);
        const int settles = later.has_junction && format != AV_PIX_FMT_NONE && !ff_hdr_is_rgb(format);
        const int ret     = declare_output(ctx, output, NULL, settles);

        return ret < 0 ? ret : AVERROR(EAGAIN);
    }
    narrow_formats(ctx, output, config->formats, own_format(ctx, output) != AV_PIX_FMT_NONE);
    if (lists_family(config->formats, AV_PIX_FMT_YUV444P)) {
        narrow_to(HDR_MATRICES(config), ff_hdr_usual_matrix(output));
        narrow_to(HDR_RANGES(config), usual_range(output, config->formats));
    } else if (output->is_picture) {
        /* A scaler that makes Y'CbCr of this RGB takes its matrix from here, and else from our input. */
        narrow_to(HDR_MATRICES(config), HDRTV_MATRIX_BT601_625);
    }
    return declare_input(ctx->inputs[0], input);
}
