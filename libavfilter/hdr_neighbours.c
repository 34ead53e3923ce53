/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_neighbours.h"

static int is_named(const AVFilterContext *ctx, const char *name)
{
    return !strcmp(ctx->filter->name, name);
}

/* The link that takes this one's pictures on; NULL at a sink, and where the stream splits. */
static const AVFilterLink *onward(const AVFilterLink *link)
{
    return link->dst->nb_outputs == 1 ? link->dst->outputs[0] : NULL;
}

enum AVPixelFormat ff_hdr_coming_format(const AVFilterContext *ctx)
{
    enum AVPixelFormat format = AV_PIX_FMT_NONE;

    for (; ctx->nb_inputs && !is_named(ctx, "scale"); ctx = ctx->inputs[0]->src) {
        const AVFilterLink *link = ctx->inputs[0];

        if (link->incfg.formats && link->incfg.formats->nb_formats == 1)
            return link->incfg.formats->formats[0];
        /* Programs add their sources last, so these are asked after us. */
        if (is_named(link->src, "buffer"))
            av_opt_get_pixel_fmt(link->src->priv, "pix_fmt", 0, &format);
    }
    return format;
}

int ff_hdr_junction_follows(const AVFilterContext *ctx)
{
    for (const AVFilterLink *link = ctx->outputs[0]; link && !is_named(link->dst, "scale"); link = onward(link))
        if (link->dst->nb_inputs > 1 || link->dst->nb_outputs > 1)
            return 1;
    return 0;
}

const AVFilterLink *ff_hdr_scaled_link(const AVFilterContext *ctx)
{
    const AVFilterLink *scaled = NULL;

    for (const AVFilterLink *link = ctx->outputs[0]; link; link = onward(link))
        if (is_named(link->src, "scale"))
            scaled = link;
    return scaled;
}

int ff_hdr_is_inserted(const AVFilterContext *ctx)
{
    return ctx->name && av_strstart(ctx->name, "auto_", NULL);
}
