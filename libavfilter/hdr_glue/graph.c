/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph.h"

#include "frame.h"

/* Branches that join again are walked again, so a graph with very many is not walked to its end. */
#define MOST_VISITS 4096

static int is_named(const AVFilterContext *ctx, const char *names)
{
    return av_match_name(ctx->filter->name, names);
}

static int has_flag(enum AVPixelFormat pix_fmt, uint64_t flag)
{
    return pix_fmt != AV_PIX_FMT_NONE && av_pix_fmt_desc_get(pix_fmt)->flags & flag;
}

HdrUpstream ff_hdr_look_upstream(const AVFilterLink *first)
{
    HdrUpstream seen = {
        .format      = AV_PIX_FMT_NONE,
        .clips_light = is_named(first->src, "scale") && has_flag(first->src->inputs[0]->format, AV_PIX_FMT_FLAG_FLOAT),
    };

    for (const AVFilterLink *link = first;; link = link->src->inputs[0]) {
        const AVFilterFormats *offered = link->incfg.formats;
        const int is_open              = seen.format == AV_PIX_FMT_NONE && !seen.has_scaler;

        if (is_open && offered && offered->nb_formats == 1)
            seen.format = offered->formats[0];
        else if (is_open &&
                 is_named(link->src, "buffer")) /* programs add their sources last, so these are asked after us */
            av_opt_get_pixel_fmt(link->src->priv, "pix_fmt", 0, &seen.format);
        seen.has_scaler |= is_named(link->src, "scale");
        seen.width  = link == first ? 0 : link->w;
        seen.height = link == first ? 0 : link->h;
        if (!link->src->nb_inputs || link->src->inputs[0]->type != AVMEDIA_TYPE_VIDEO)
            return seen;
    }
}

int ff_hdr_graph_holds_size(const AVFilterLink *link)
{
    const AVFilterGraph *graph = link->dst->graph;

    for (unsigned i = 0; i < graph->nb_filters; i++)
        if (graph->filters[i]->name && av_strstart(graph->filters[i]->name, "scaler_out_", NULL))
            return 1;
    return 0;
}

/*
 * A filter cannot see the encoder, but the ffmpeg program lists the encoder's formats in a last format filter. Only
 * the encoders of pictures put yuvj or packed RGB first; and those of JPEG 2000, which may be video.
 */
static int asks_for_picture(const AVFilterLink *link)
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

static int is_ycbcr(enum AVPixelFormat pix_fmt)
{
    return !ff_hdr_is_rgb(pix_fmt) && av_pix_fmt_desc_get(pix_fmt)->nb_components >= 3;
}

/* Links say so from FFmpeg 7.0; before, only the scaler's option does. */
static int knows_its_matrix(const AVFilterLink *link)
{
    uint8_t *name = NULL;

    if (HDR_MATRICES(&link->incfg))
        return ff_hdr_is_ycbcr_matrix(HDR_LINK_MATRIX(link));

    const int is_set = av_opt_get(link->src->priv, "out_color_matrix", 0, &name) >= 0 && name[0];
    av_free(name);
    return is_set;
}

static void visit(HdrDownstream *seen, const AVFilterLink *link)
{
    seen->has_picture_format |= asks_for_picture(link);
    if (link->format == AV_PIX_FMT_NONE || has_flag(link->format, AV_PIX_FMT_FLAG_HWACCEL))
        return;
    if (!seen->shallow && av_pix_fmt_desc_get(link->format)->comp[0].depth <= 8)
        seen->shallow = link;
    if (!is_named(link->src, "scale") || link->src->inputs[0]->format == AV_PIX_FMT_NONE)
        return;

    const enum AVPixelFormat in = link->src->inputs[0]->format;
    seen->has_scaler            = 1;
    seen->scales_rgb |= ff_hdr_is_rgb(in);
    seen->decodes_ycbcr |= is_ycbcr(in) && ff_hdr_is_rgb(link->format);
    if (ff_hdr_is_rgb(in) && is_ycbcr(link->format) && !knows_its_matrix(link))
        seen->guesses_matrix = link;
}

HdrDownstream ff_hdr_look_downstream(const AVFilterLink *first)
{
    const AVFilterLink *pending[64] = {first};
    HdrDownstream seen              = {0};

    for (const AVFilterLink *link = first;; link = link->dst->outputs[0]) {
        if (is_named(link->src, "scale"))
            seen.scaled = link;
        if (!seen.scaled && !is_named(link->dst, "scale"))
            seen.has_junction |= link->dst->nb_inputs > 1 || link->dst->nb_outputs > 1;
        if (link->dst->nb_outputs != 1)
            break;
    }
    seen.scaler_is_ours = seen.scaled && seen.scaled->src == first->dst && first->dst->name &&
                          av_strstart(first->dst->name, "auto_", NULL);

    for (size_t count = 1, visits = 0; count && visits < MOST_VISITS; visits++) {
        const AVFilterLink *link    = pending[--count];
        const AVFilterContext *next = link->dst;

        visit(&seen, link);
        for (unsigned i = 0; i < next->nb_outputs && !is_named(next, "hdr_convert,hdr_tf,hdr_scope"); i++)
            if (next->outputs[i]->type == AVMEDIA_TYPE_VIDEO && count < FF_ARRAY_ELEMS(pending))
                pending[count++] = next->outputs[i];
    }
    return seen;
}
