/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the filters around hdr_convert. What a user's own filters do is learnt by trying them. */
#include <libavutil/imgutils.h>

#include "graph.h"
#include "inspect/trial.h"
#include "video.h"

/* A deinterlacer, or a filter that joins frames, needs a few before it gives one. */
#define TRIAL_FRAMES 8

#define ABOUT_GEOMETRY (ABOUT(TOPIC_SIZE) | ABOUT(TOPIC_SHAPE))

static int is_picture(const VideoPlanner *v)
{
    return v->video->profile.traits & PROFILE_PICTURE;
}

static const char *set_field(enum Fields fields)
{
    return fields == FIELDS_TOP_FIRST ? "setfield=tff" : "setfield=bff";
}

static void assemble(VideoPlanner *v)
{
    const Tiles *tiles       = &v->source->tiles;
    const ColourTags tags    = v->picture.colour.tags;
    const enum Fields fields = v->source->scan.variation.separate_fields;
    Words *filters           = &v->video->assembly;

    if (tiles->streams.count > 1)
        ADD(filters, text("xstack=inputs=%d:layout=%s", tiles->streams.count, words_joined(tiles->places, "|")));
    if (tiles->streams.count)
        ADD(filters, text("crop=%d:%d:%d:%d:exact=1", tiles->width, tiles->height, tiles->left, tiles->top));
    if (tiles->streams.count || v->source->is_retagged)
        ADD(filters, text("setparams=color_primaries=%d:color_trc=%d:colorspace=%d:range=%d", tags.primaries,
                          tags.transfer, tags.matrix, tags.range));
    words_add_list(filters, v->source->photo.turns.word);
    if (fields)
        ADD(filters, text("weave=first_field=%s", fields == FIELDS_TOP_FIRST ? "top" : "bottom"), set_field(fields));
}

static void treat_fields(VideoPlanner *v)
{
    const AVStream *stream     = v->source->video;
    const Variation *variation = &v->source->scan.variation;

    if (!v->picture.fields)
        return;
    /* Codecs that have no flag of their own leave it to the container. */
    if (!IS_INTERLACED(v->source->frame) && !variation->later_fields && !variation->separate_fields &&
        !av_match_name(avcodec_get_name(stream->codecpar->codec_id), "h264,mpeg2video"))
        ADD(&v->video->before, set_field(v->picture.fields));
    if (is_picture(v) || (v->video->target.delivery->is_for_viewing && !format_needs_fields(&v->video->format))) {
        ADD(&v->video->before, "bwdif=mode=send_frame:deint=interlaced",
            text("settb=%d/%d", stream->time_base.num, stream->time_base.den));
        v->video->result.fields = FIELDS_NONE;
    }
}

/* Tries the filters that have been chosen so far, and then the last ones, on a black picture like the source's. */
static const char *try_filters(const VideoPlanner *v, Trial *trial, const char *last, int frames)
{
    AVFrame *first = media_frame_with_metadata(v->source), *black = must_have(av_frame_alloc());
    const char *wrong = "out of memory";
    Words filters     = video_filters_before(v->video, NULL);

    ADD(&filters,
        text("hdr_convert" TRIAL_MARK "%s%s", v->video->target.options[0] ? "=" : "", v->video->target.options));
    words_add_list(&filters, v->video->after.word);
    ADD(&filters, last);
    av_frame_copy_props(black, first);
    black->format              = first->format;
    black->width               = v->picture.width;
    black->height              = v->picture.height;
    black->sample_aspect_ratio = v->picture.pixel_aspect;
    if (v->picture.fields)
        SET_FIELDS(black, v->picture.fields == FIELDS_TOP_FIRST);
    if (frames && av_frame_get_buffer(black, 0) >= 0) {
        const ptrdiff_t strides[4] = {black->linesize[0], black->linesize[1], black->linesize[2], black->linesize[3]};

        memset(black->buf[0]->data, 0, black->buf[0]->size);
        av_image_fill_black(black->data, strides, black->format, black->color_range, black->width, black->height);
    }
    if (!frames || black->buf[0])
        wrong = trial_run(trial, words_joined(filters, ","), black, v->picture.rate, frames);
    av_frame_free(&first);
    av_frame_free(&black);
    return wrong;
}

/* The result is the user's own choice, so it is what the output must have. Returns whether they could be tried. */
static int add_user_filters(VideoPlanner *v, const char *graph, Trial *trial)
{
    Picture *result = &v->video->result;

    v->video->user_filters = graph;
    ADD(&v->video->after, graph);
    if (v->request->is_dry_run && graph_may_write(graph))
        ADD(&v->plan->notes, "a real run first tries the filters of -vf, and may add to the command for what they do");
    /* One that needs a device, such as a GPU, works only within ffmpeg. A wrong one is left for ffmpeg to refuse. */
    if ((v->request->is_dry_run && graph_may_write(graph)) || try_filters(v, trial, NULL, TRIAL_FRAMES)) {
        plan_waive(v->plan, v->stream, ABOUT_ALL(TOPIC_SIZE, TOPIC_MAX_FALL), NULL);
        return 0;
    }
    v->video->uncropped  = trial->uncropped;
    result->width        = trial->result.width;
    result->height       = trial->result.height;
    result->pixel_aspect = trial->result.pixel_aspect;
    result->rate         = trial->result.rate;
    if (!trial->has_frame) {
        plan_waive(v->plan, v->stream, ABOUT_ALL(TOPIC_FIELDS, TOPIC_MAX_FALL), NULL);
        return 1;
    }
    result->fields = trial->result.fields;
    /* From 7.1, lut3d and its like drop the static metadata. What the conversion gave it still holds best. */
    if (trial->passes_rgb && trial->result.colour.tags.transfer == result->colour.tags.transfer &&
        !trial->result.colour.mastering.has_luminance && !trial->result.colour.light_level.MaxCLL)
        result->colour.tags = trial->result.colour.tags;
    else
        result->colour = trial->result.colour;
    return 1;
}

/* FFmpeg's scaler would make Y'CbCr of the user's RGB with a matrix of its own choosing. */
static void restore_ycbcr(VideoPlanner *v, const Trial *trial, ColourTags converted)
{
    static const char *const systems[] = {
        [AVCOL_TRC_BT709] = "sdr", [AVCOL_TRC_SMPTE2084] = "pq", [AVCOL_TRC_ARIB_STD_B67] = "hlg"};
    ColourTags *tags   = &v->video->result.colour.tags;
    const char *system = (unsigned)tags->transfer < FF_ARRAY_ELEMS(systems) ? systems[tags->transfer] : NULL;
    const int is_rgb = format_is_rgb(trial->result.format), is_same_system = tags->transfer == converted.transfer;
    const int matrix = is_same_system && converted.matrix != AVCOL_SPC_RGB ? converted.matrix
                       : tags->transfer == AVCOL_TRC_BT709                 ? AVCOL_SPC_BT709
                                                                           : AVCOL_SPC_BT2020_NCL;
    const int range  = converted.matrix != AVCOL_SPC_RGB ? converted.range : AVCOL_RANGE_MPEG;

    if (!system || !trial->has_frame || !trial->passes_rgb ||
        (!is_rgb && (!is_same_system || tags->matrix == matrix))) {
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_MATRIX) | ABOUT(TOPIC_RANGE), NULL);
        return;
    }
    /* Before 7.0, a scaler among the user's filters uses BT.601 and does not say so. */
    const int is_untagged = !is_rgb && (tags->matrix == AVCOL_SPC_UNSPECIFIED || tags->matrix == AVCOL_SPC_RGB);
    ADD(&v->video->after, text("hdr_convert=%s:from=%s:primaries=%d:matrix=%d:range=%d%s", system, system,
                               tags->primaries, matrix, range, is_untagged ? ":in_matrix=bt470bg" : ""));
    tags->matrix = matrix;
    tags->range  = range;
}

/* AV_PIX_FMT_NONE leaves it to the filter and the encoder. */
static enum AVPixelFormat choose_format(const VideoPlanner *v)
{
    const VideoPlan *video = v->video;
    const int is_hdr       = colour_is_hdr(&video->result.colour);
    const int is_fixed     = video->target.delivery->fixes_storage && !is_picture(v);
    /* After a LUT, the filter would offer the LUT's 16-bit RGB in place of the source's format. */
    const enum StorageRule rule =
        video->profile.storage == STORAGE_NEGOTIATED && video->prelude.lut_place && !is_picture(v)
            ? STORAGE_SOURCE
            : video->profile.storage;
    Storage wanted = {is_hdr ? 10 : 8, CHROMA_420, 0};

    if (video_option(v, "pix_fmt"))
        return av_get_pix_fmt(video_option(v, "pix_fmt") + (video_option(v, "pix_fmt")[0] == '+'));
    if (format_is_same(v) && video->target.format == AV_PIX_FMT_NONE)
        return format_is_rgb(v->picture.format) && encoder_takes(video->encoder, v->picture.format)
                   ? v->picture.format
                   : storage_choose(v->picture.storage, video->encoder, &video->profile);
    if (rule == STORAGE_NEGOTIATED && !is_fixed)
        return AV_PIX_FMT_NONE;
    if (video->target.format != AV_PIX_FMT_NONE && !is_picture(v))
        wanted = storage_of(video->target.format);
    else if (rule == STORAGE_SOURCE && !is_fixed)
        wanted = (Storage){FFMAX(FFMIN(v->picture.storage.depth, 16), wanted.depth),
                           FFMAX(v->picture.storage.chroma, CHROMA_420), 0};
    wanted.has_alpha |= rule == STORAGE_SOURCE && v->picture.storage.has_alpha;
    if (video->target.format != AV_PIX_FMT_NONE && !is_picture(v) &&
        encoder_takes(video->encoder, video->target.format) &&
        (!video->format.name || profile_allows(&video->profile, video->target.format)))
        return video->target.format;
    return storage_choose(wanted, video->encoder, &video->profile);
}

static void expect_storage(VideoPlanner *v, enum AVPixelFormat format)
{
    const VideoPlan *video = v->video;
    const Storage source = v->picture.storage, stored = storage_of(format);
    const int is_asked = video_option(v, "pix_fmt") || video->target.format != AV_PIX_FMT_NONE ||
                         (video->target.delivery->fixes_storage && video->profile.storage != STORAGE_SOURCE);
    Picture least = {.storage      = {FFMIN(source.depth, stored.depth), FFMIN(source.chroma, stored.chroma), 0},
                     .height       = 1,
                     .pixel_aspect = {1, 1}};

    if (is_picture(v) || (format == AV_PIX_FMT_NONE && is_asked))
        plan_waive(v->plan, v->stream, ABOUT_STORAGE, NULL);
    if (is_picture(v) || format == AV_PIX_FMT_NONE)
        return;
    if (video->target.format != AV_PIX_FMT_NONE) {
        least.storage.depth  = FFMIN(least.storage.depth, storage_of(video->target.format).depth);
        least.storage.chroma = FFMIN(least.storage.chroma, storage_of(video->target.format).chroma);
    }
    inventory_set_picture(&v->plan->expected, v->stream, ABOUT_STORAGE, &least);
    if (!is_asked && (stored.depth < source.depth || stored.chroma < source.chroma))
        ADD(&v->plan->notes, text("storing the %s video as %s%s", storage_described(source), storage_described(stored),
                                  video->format.name && video->profile.pixel_formats
                                      ? text(", which is what %s has", video->format.title)
                                      : "; -pix_fmt, or an encoder such as prores_ks or ffv1, keeps more"));
    if (source.has_alpha && !stored.has_alpha)
        plan_lose(v->plan, v->stream, ABOUT(TOPIC_ALPHA), NULL,
                  "leaving out the alpha (transparency): --as prores-4444 in .mov, or --as ffv1 in .mkv, keeps it");
}

static void finish_picture(VideoPlanner *v)
{
    const VideoPlan *video = v->video;

    /* Our own filter makes the Y'CbCr: FFmpeg's scaler complains of JPEG's formats, and may not tag its matrix. */
    if (video->profile.ycbcr && video->target.delivery->is_for_pictures && !video->target.has_matrix &&
        !video_option(v, "lossless,pix_fmt"))
        ADD(&v->video->after, text("hdr_convert=still:from=sdr:matrix=bt470bg:%s", video->profile.ycbcr));
}

/* Subsampled chroma needs even sizes, and each field of 4:2:0 an even height of its own. */
static void crop_to_fit(VideoPlanner *v, Storage stored)
{
    Picture *result       = &v->video->result;
    const unsigned traits = v->video->profile.traits;
    const int has_fields  = result->fields && !(traits & PROFILE_PROGRESSIVE);
    const int row_step    = has_fields && traits & PROFILE_EVEN_SIZE && stored.chroma <= CHROMA_420 ? 4 : 2;
    const int width = result->width / 2 * 2, height = result->height / row_step * row_step;
    const int must_crop = width != result->width || height != result->height;

    if (is_picture(v) || (v->video->profile.storage == STORAGE_NEGOTIATED && !(traits & PROFILE_EVEN_SIZE)) || !width ||
        !height || v->video->raster)
        return;
    if (must_crop || v->video->user_filters)
        ADD(&v->video->after, text("crop=trunc(iw/2)*2:trunc(ih/%d)*%d:0:0", row_step, row_step));
    if (must_crop)
        ADD(&v->plan->notes, text("cropping the video from %dx%d to %dx%d, as subsampled colour needs even sizes",
                                  result->width, result->height, width, height));
    result->width  = width;
    result->height = height;
}

static const char *format_filter(enum AVPixelFormat format)
{
    return format == AV_PIX_FMT_NONE ? NULL : text("format=%s", av_get_pix_fmt_name(format));
}

/* The conversion gave RGB when it was tried alone, so only a frame shows which matrix it takes for Y'CbCr. */
static void try_all_filters(VideoPlanner *v, enum AVPixelFormat format)
{
    ColourTags *tags      = &v->video->result.colour.tags;
    const int needs_frame = tags->matrix == AVCOL_SPC_RGB && format != AV_PIX_FMT_NONE && !format_is_rgb(format);
    Trial trial;

    if (try_filters(v, &trial, format_filter(format), needs_frame ? TRIAL_FRAMES : 0))
        return;
    v->video->narrowest        = trial.narrowest;
    v->video->converted_format = trial.marked_format;
    if (trial.has_frame) {
        tags->matrix = trial.result.colour.tags.matrix;
        tags->range  = trial.result.colour.tags.range;
    }
}

static const char *user_graph(const VideoPlanner *v)
{
    Words graphs = {0};

    ADD(&graphs, v->video->target.following);
    ADD(&graphs, video_option(v, "filter") ? graph_as_chain(video_option(v, "filter")) : NULL);
    return graphs.count ? words_joined(graphs, ",") : NULL;
}

const char *plan_filters(VideoPlanner *v)
{
    VideoPlan *video           = v->video;
    const ColourTags converted = video->result.colour.tags;
    const char *graph          = user_graph(v);
    Trial trial                = {0};
    const char *wrong;

    assemble(v);
    treat_fields(v);
    /* A delivery would otherwise give a later filter its own format, although the encoder keeps more. */
    if (video->target.delivery->fixes_storage && video->target.format == AV_PIX_FMT_NONE && !is_picture(v) &&
        storage_of(choose_format(v)).chroma > CHROMA_420)
        ADD(&video->after, format_filter(choose_format(v)));
    plan_size(v);

    const int is_known              = !graph || add_user_filters(v, graph, &trial);
    const enum AVPixelFormat format = choose_format(v);
    if (graph && !is_picture(v) && !format_is_rgb(format))
        restore_ycbcr(v, &trial, converted);
    finish_picture(v);
    if ((wrong = raster_choose(v)))
        return wrong;
    raster_fit_size(v);
    ADD(&video->after, video_option(v, "pix_fmt") || !is_known ? NULL : format_filter(format));
    raster_fit_fields(v);
    crop_to_fit(v, storage_of(format));
    ADD(&video->after, video->profile.last_filters);

    video->result.format = format != AV_PIX_FMT_NONE           ? format
                           : converted.matrix == AVCOL_SPC_RGB ? AV_PIX_FMT_GBRP
                                                               : v->picture.format;
    if (format != AV_PIX_FMT_NONE && (converted.matrix == AVCOL_SPC_RGB) != format_is_rgb(format))
        plan_waive(v->plan, v->stream, ABOUT(TOPIC_MATRIX) | ABOUT(TOPIC_RANGE), NULL);
    inventory_set_picture(&v->plan->expected, v->stream, ABOUT_GEOMETRY | ABOUT(TOPIC_FIELDS), &video->result);
    if (video_option(v, "s,aspect,noautoscale,bsf"))
        plan_waive(v->plan, v->stream, ABOUT_GEOMETRY, NULL);
    expect_storage(v, format);
    if (is_known && !is_picture(v))
        try_all_filters(v, format);
    return NULL;
}
