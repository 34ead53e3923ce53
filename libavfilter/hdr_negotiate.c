#include "hdr_negotiate.h"

/* Ways to choose the formats to offer, from the best. */
enum Tier { GOOD_AND_TAKEN, TAKEN, GOOD_AND_SAME_FAMILY, GOOD, ALLOWED, TIERS };

typedef struct Offer {
    HdrFormatSet allowed;
    const HdrOutput *output;
    const AVFilterFormats *taken; /* by the next filter; NULL if it has not said */
    enum AVPixelFormat preferred;
} Offer;

static int lists(const AVFilterFormats *list, int value)
{
    for (unsigned i = 0; list && i < list->nb_formats; i++)
        if (list->formats[i] == value)
            return 1;
    return !list;
}

static int is_rgb(enum AVPixelFormat pix_fmt)
{
    return !!(av_pix_fmt_desc_get(pix_fmt)->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL));
}

static int is_half(enum AVPixelFormat pix_fmt)
{
    const HdrtvFormat format = ff_hdr_describe(pix_fmt);
    return format.is_float && format.depth == 16;
}

static int in_set(HdrFormatSet set, enum AVPixelFormat pix_fmt)
{
    const HdrtvFormat format = ff_hdr_describe(pix_fmt);

    if (set == HDR_BARS_FORMATS)
        return (format.depth == 10 || format.depth == 12) && !format.has_alpha;
    return set == HDR_ANY_FORMAT || format.is_float;
}

static int declare_input(AVFilterLink *link, HdrFormatSet set)
{
    AVFilterFormats *list = NULL;
    int ret               = 0;

    /* A scaler would pick half float as if it kept 16 bits, so that is taken only from those who have it. */
    for (const enum AVPixelFormat *f = ff_hdr_formats(); *f != AV_PIX_FMT_NONE && ret >= 0; f++)
        if (in_set(set, *f) && (!is_half(*f) || lists(link->incfg.formats, *f)))
            ret = ff_add_format(&list, *f);
    if (ret < 0 || (ret = ff_formats_ref(list, &link->outcfg.formats)) < 0)
        return ret;
    /* Every list, now: FFmpeg may put a scaler on this link before the second call, and reads them all to do so. */
    if ((ret = hdr_declare_alpha(&link->outcfg, NULL)) < 0)
        return ret;
    return hdr_accept_any_colour(&link->outcfg);
}

static int is_allowed(const Offer *offer, enum AVPixelFormat pix_fmt)
{
    const HdrOutput *output = offer->output;

    if (output->format != AV_PIX_FMT_NONE)
        return pix_fmt == output->format;
    return in_set(offer->allowed, pix_fmt) &&
           (output->tags.matrix == HDR_AUTO || is_rgb(pix_fmt) == (output->tags.matrix == HDRTV_MATRIX_RGB)) &&
           (output->tags.range != HDRTV_RANGE_NARROW || ff_hdr_describe(pix_fmt).range == HDRTV_RANGE_NARROW);
}

/* The rest are for a next filter that takes nothing else. */
static int is_good(const Offer *offer, enum AVPixelFormat pix_fmt)
{
    const HdrtvFormat format = ff_hdr_describe(pix_fmt);

    return (format.depth >= 10 || offer->output->transfer == HDRTV_SDR) &&
           (format.range == HDRTV_RANGE_NARROW || offer->output->tags.range == HDRTV_RANGE_FULL) &&
           (!is_half(pix_fmt) || is_half(offer->preferred));
}

static int family_is_taken(const Offer *offer, enum AVPixelFormat pix_fmt)
{
    for (unsigned i = 0; offer->taken && i < offer->taken->nb_formats; i++)
        if (is_rgb(offer->taken->formats[i]) == is_rgb(pix_fmt) &&
            (is_rgb(pix_fmt) || av_pix_fmt_desc_get(offer->taken->formats[i])->nb_components >= 3))
            return 1;
    return 0;
}

static int in_tier(const Offer *offer, enum Tier tier, enum AVPixelFormat pix_fmt)
{
    return is_allowed(offer, pix_fmt) && (tier == TAKEN || tier == ALLOWED || is_good(offer, pix_fmt)) &&
           (tier > TAKEN || lists(offer->taken, pix_fmt)) &&
           (tier != GOOD_AND_SAME_FAMILY || family_is_taken(offer, pix_fmt));
}

static enum AVPixelFormat best_in_tier(const Offer *offer, enum Tier tier)
{
    const HdrtvFormat preferred = ff_hdr_describe(offer->preferred);
    enum AVPixelFormat best     = AV_PIX_FMT_NONE;

    for (const enum AVPixelFormat *f = ff_hdr_formats(); *f != AV_PIX_FMT_NONE; f++)
        if (in_tier(offer, tier, *f))
            best = av_find_best_pix_fmt_of_2(best, *f, offer->preferred, preferred.has_alpha, NULL);
    return best;
}

/* The input's format, as far as it is known yet. FFmpeg's own ranking raises it, but would not keep it semi-planar. */
static enum AVPixelFormat preferred_format(const AVFilterContext *ctx, const HdrOutput *output)
{
    if (!ctx->nb_inputs)
        return AV_PIX_FMT_YUV422P10;

    /* Where the filter before is one of these, it has only just made its offer, and the lists are not merged yet. */
    const AVFilterFormats *offered = ctx->inputs[0]->incfg.formats, *taken = ctx->inputs[0]->outcfg.formats;
    const enum AVPixelFormat input = (offered && lists(taken, offered->formats[0]) ? offered : taken)->formats[0];
    if (output->transfer == HDRTV_SDR)
        return input;
    return input == AV_PIX_FMT_NV12 ? AV_PIX_FMT_P010 : input == AV_PIX_FMT_NV16 ? AV_PIX_FMT_P210 : input;
}

static int offer_one(AVFilterFormats **list, int value)
{
    return ff_formats_ref(ff_make_formats_list_singleton(value), list);
}

/* Where the user has not chosen, the next filter may, if it will not take the usual value. */
static int declare_colour(AVFilterLink *link, const HdrOutput *output, int may_adopt)
{
    const HdrColourLists ours = hdr_colour_lists(&link->incfg), theirs = hdr_colour_lists(&link->outcfg);
    int matrix = output->tags.matrix, range = output->tags.range, any_ycbcr = 0;

    for (unsigned i = 0; i < link->incfg.formats->nb_formats; i++)
        any_ycbcr |= !is_rgb(link->incfg.formats->formats[i]);
    if (!ours.matrices || !theirs.matrices || !any_ycbcr)
        return hdr_accept_any_colour(&link->incfg);

    if (matrix == HDR_AUTO) {
        matrix = ff_hdr_usual_matrix(output->transfer);
        for (int other = 0; other < AVCOL_SPC_NB && may_adopt && !lists(*theirs.matrices, matrix); other++)
            if (ff_hdr_is_ycbcr_matrix(other) && lists(*theirs.matrices, other))
                matrix = other;
    }
    if (range == HDR_AUTO) {
        const int full = ff_hdr_describe(link->incfg.formats->formats[0]).range == HDRTV_RANGE_FULL ||
                         (!lists(*theirs.ranges, AVCOL_RANGE_MPEG) && lists(*theirs.ranges, AVCOL_RANGE_JPEG));
        range = full ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    }

    const int ret = offer_one(ours.matrices, matrix);
    return ret < 0 ? ret : offer_one(ours.ranges, range);
}

int ff_hdr_negotiate(AVFilterContext *ctx, int *waited, HdrFormatSet input, HdrFormatSet allowed,
                     const HdrOutput *output)
{
    AVFilterLink *link = ctx->outputs[0];
    int ret            = 0;

    if (ctx->nb_inputs && !ctx->inputs[0]->outcfg.formats && (ret = declare_input(ctx->inputs[0], input)) < 0)
        return ret;
    if (!(*waited)++)
        return AVERROR(EAGAIN);

    if ((ret = hdr_declare_alpha(&link->incfg, ctx->nb_inputs ? &ctx->inputs[0]->outcfg : NULL)) < 0)
        return ret;

    const Offer offer = {allowed, output, link->outcfg.formats, preferred_format(ctx, output)};
    for (enum Tier tier = GOOD_AND_TAKEN; tier < TIERS; tier++) {
        const enum AVPixelFormat best = best_in_tier(&offer, tier);
        AVFilterFormats *list         = NULL;

        if (best == AV_PIX_FMT_NONE)
            continue;
        /* A source offers its best alone: FFmpeg fits later filters' formats only to one that is already settled. */
        ret = ff_add_format(&list, best);
        for (const enum AVPixelFormat *f = ff_hdr_formats(); *f != AV_PIX_FMT_NONE && ret >= 0; f++)
            if (ctx->nb_inputs && *f != best && in_tier(&offer, tier, *f))
                ret = ff_add_format(&list, *f);
        if (ret < 0 || (ret = ff_formats_ref(list, &link->incfg.formats)) < 0)
            return ret;
        return declare_colour(link, output, allowed != HDR_BARS_FORMATS);
    }
    return HDR_REFUSE(ctx, "No output format fits the options: leave out matrix or range\n");
}
