/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_neighbours.h"

#include "hdr_frame.h"

static int is_named(const AVFilterContext *ctx, const char *name)
{
    return !strcmp(ctx->filter->name, name);
}

int ff_hdr_is_scaler(const AVFilterContext *ctx)
{
    return is_named(ctx, "scale");
}

/* The link that takes this one's pictures on; NULL at a sink, and where the stream splits. */
static const AVFilterLink *onward(const AVFilterLink *link)
{
    return link->dst->nb_outputs == 1 ? link->dst->outputs[0] : NULL;
}

enum AVPixelFormat ff_hdr_coming_format(const AVFilterContext *ctx)
{
    enum AVPixelFormat format = AV_PIX_FMT_NONE;

    for (; ctx->nb_inputs && !ff_hdr_is_scaler(ctx); ctx = ctx->inputs[0]->src) {
        const AVFilterLink *link = ctx->inputs[0];

        if (link->incfg.formats && link->incfg.formats->nb_formats == 1)
            return link->incfg.formats->formats[0];
        /* Programs add their sources last, so these are asked after us. */
        if (is_named(link->src, "buffer"))
            av_opt_get_pixel_fmt(link->src->priv, "pix_fmt", 0, &format);
    }
    return format;
}

const AVFilterLink *ff_hdr_first_link(const AVFilterLink *link)
{
    while (link->src->nb_inputs && link->src->inputs[0]->type == AVMEDIA_TYPE_VIDEO)
        link = link->src->inputs[0];
    return link;
}

int ff_hdr_scaler_precedes(const AVFilterLink *link)
{
    while (link->src->nb_inputs && !ff_hdr_is_scaler(link->src))
        link = link->src->inputs[0];
    return ff_hdr_is_scaler(link->src);
}

int ff_hdr_junction_follows(const AVFilterContext *ctx)
{
    for (const AVFilterLink *link = ctx->outputs[0]; link && !ff_hdr_is_scaler(link->dst); link = onward(link))
        if (link->dst->nb_inputs > 1 || link->dst->nb_outputs > 1)
            return 1;
    return 0;
}

const AVFilterLink *ff_hdr_scaled_link(const AVFilterContext *ctx)
{
    const AVFilterLink *scaled = NULL;

    for (const AVFilterLink *link = ctx->outputs[0]; link; link = onward(link))
        if (ff_hdr_is_scaler(link->src))
            scaled = link;
    return scaled;
}

static int is_converter(const AVFilterContext *ctx)
{
    return av_match_name(ctx->filter->name, "hdr_convert,hdr_tf,hdr_scope");
}

/* Branches that join again are walked again, so a graph with very many is not walked to its end. */
#define MOST_VISITS 4096

int ff_hdr_visit_later_links(const AVFilterContext *ctx, int (*visit)(void *, const AVFilterLink *), void *arg)
{
    const AVFilterLink *pending[64] = {ctx->outputs[0]};
    int result                      = 0;

    for (size_t count = 1, visits = 0; count && !result && visits < MOST_VISITS; visits++) {
        const AVFilterLink *link    = pending[--count];
        const AVFilterContext *next = link->dst;

        result = visit(arg, link);
        for (unsigned i = 0; i < next->nb_outputs && !is_converter(next); i++)
            if (next->outputs[i]->type == AVMEDIA_TYPE_VIDEO && count < FF_ARRAY_ELEMS(pending))
                pending[count++] = next->outputs[i];
    }
    return result;
}

/*
 * A filter cannot see the encoder, but the ffmpeg program lists the encoder's formats in a last format filter. Only
 * the encoders of pictures put yuvj or packed RGB first.
 */
static int asks_for_picture(av_unused void *arg, const AVFilterLink *link)
{
    const AVFilterLink *rest = link;
    uint8_t *names           = NULL;

    while (is_named(rest->dst, "trim"))
        rest = rest->dst->outputs[0];
    if (!is_named(link->src, "format") || rest->dst->nb_outputs ||
        av_opt_get(link->src->priv, "pix_fmts", 0, &names) < 0)
        return 0;
    names[strcspn((char *)names, "|")] = 0;

    const enum AVPixelFormat first = av_get_pix_fmt((char *)names);
    av_free(names);
    return ff_hdr_supports(first) && (ff_hdr_describe(first).range == HDRTV_RANGE_FULL ||
                                      (ff_hdr_is_rgb(first) && av_pix_fmt_count_planes(first) == 1));
}

int ff_hdr_picture_format_follows(const AVFilterContext *ctx)
{
    return ff_hdr_visit_later_links(ctx, asks_for_picture, NULL);
}

int ff_hdr_is_inserted(const AVFilterContext *ctx)
{
    return ctx->name && av_strstart(ctx->name, "auto_", NULL);
}
