/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "preview.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>

#include "camera.h"
#include "options.h"

#define PEAK_KEY   "lavfi.hdr_convert.source_peak"
#define ORIGIN_KEY "lavfi.hdr_convert.peak_origin"

static Colour colour_of(const AVFrame *frame)
{
    Colour colour = {.primaries = frame->color_primaries,
                     .transfer  = frame->color_trc,
                     .matrix    = frame->colorspace,
                     .range     = frame->color_range};
    const AVMasteringDisplayMetadata *mastering =
        frame_side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(*mastering));
    const AVContentLightMetadata *level = frame_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(*level));

    colour.mastering   = mastering ? *mastering : colour.mastering;
    colour.light_level = level ? *level : colour.light_level;
    return colour;
}

static void lend(AVFrame *frame, enum AVFrameSideDataType type, const AVStream *stream,
                 enum AVPacketSideDataType box_type, size_t size)
{
    const void *box = stream_side_data(stream, box_type, size);

    if (box && !av_frame_get_side_data(frame, type))
        memcpy(((AVFrameSideData *)must_have(av_frame_new_side_data(frame, type, size)))->data, box, size);
}

static AVFrame *with_container_label(const Media *media)
{
    AVFrame *frame = must_have(media->frame ? av_frame_clone(media->frame) : av_frame_alloc());

    lend(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, media->video, AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
         sizeof(AVMasteringDisplayMetadata));
    lend(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, media->video, AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
         sizeof(AVContentLightMetadata));
    return frame;
}

Colour media_colour(const Media *media)
{
    const AVCodecParameters *stated = media->video->codecpar;
    AVFrame *frame                  = with_container_label(media);
    Colour colour                   = colour_of(frame);

    colour.primaries = colour.primaries != AVCOL_PRI_UNSPECIFIED ? colour.primaries : (int)stated->color_primaries;
    colour.transfer  = colour.transfer != AVCOL_TRC_UNSPECIFIED ? colour.transfer : (int)stated->color_trc;
    colour.matrix    = colour.matrix != AVCOL_SPC_UNSPECIFIED ? colour.matrix : (int)stated->color_space;
    colour.range     = colour.range != AVCOL_RANGE_UNSPECIFIED ? colour.range : (int)stated->color_range;
    av_frame_free(&frame);
    return colour;
}

/* The filter's own words for a refusal, which the user is given as they are. Later lines only repeat it. */
static char first_error[1024];

static void keep_first_error(void *context, int level, const char *format, va_list arguments)
{
    const AVClass *const *class = context;

    if (level <= AV_LOG_ERROR && !first_error[0] && !(class && *class && !strcmp((*class)->class_name, "Eval")))
        vsnprintf(first_error, sizeof(first_error), format, arguments);
}

static AVFilterContext *filter_named(const AVFilterGraph *graph, const char *name)
{
    for (unsigned i = 0; i < graph->nb_filters; i++)
        if (!strcmp(graph->filters[i]->filter->name, name))
            return graph->filters[i];
    return NULL;
}

static int filter_frame(const char *target, const AVFrame *in, AVFrame *out)
{
    const char *colour    = LINKS_HAVE_COLOUR ? text(":colorspace=%d:range=%d", in->colorspace, in->color_range) : "";
    const char *chain     = text("buffer=video_size=%dx%d:pix_fmt=%d:time_base=1/25%s,hdr_convert%s%s,buffersink",
                                 in->width, in->height, in->format, colour, target[0] ? "=" : "", target);
    AVFilterGraph *graph  = must_have(avfilter_graph_alloc());
    AVFilterInOut *inputs = NULL, *outputs = NULL;
    int ret;

    first_error[0] = 0;
    av_log_set_callback(keep_first_error);
    if ((ret = avfilter_graph_parse2(graph, chain, &inputs, &outputs)) >= 0 &&
        (ret = avfilter_graph_config(graph, NULL)) >= 0 &&
        (ret = av_buffersrc_write_frame(filter_named(graph, "buffer"), in)) >= 0 &&
        (ret = av_buffersrc_write_frame(filter_named(graph, "buffer"), NULL)) >= 0)
        ret = av_buffersink_get_frame(filter_named(graph, "buffersink"), out);
    avfilter_inout_free(&inputs);
    avfilter_inout_free(&outputs);
    avfilter_graph_free(&graph);
    av_log_set_callback(av_log_default_callback);
    return ret;
}

/* Whether this frame alone would tell the filter where the peak comes from. */
static int shows_peak(const char *target, const AVFrame *frame, const char *origin)
{
    AVFrame *out      = must_have(av_frame_alloc());
    const char *found = filter_frame(target, frame, out) < 0 ? NULL : tag_in(out->metadata, ORIGIN_KEY);
    const int shows   = !found || !strcmp(found, origin);

    av_frame_free(&out);
    return shows;
}

static void settle_peak(Preview *preview, const Media *source, const AVFrame *labelled, const AVFrame *out,
                        const AVFrame *later)
{
    const char *origin = tag_in(out->metadata, ORIGIN_KEY), *target = preview->target;

    if (!origin)
        return;
    preview->peak = text("%s", tag_in(out->metadata, PEAK_KEY));
    if (!is_among(origin, "MaxCLL,mastering display") || is_among(target_value(target, "peak"), "scene"))
        return;
    /* Stacking tiles drops side data. FFmpeg 5.1 puts a container's on the first packet, which may give no frame. */
    if (source->tiles.streams.count > 1 || (later && !shows_peak(target, later, origin)) ||
        (labelled->nb_side_data > source->frame->nb_side_data && !shows_peak(target, source->frame, origin)))
        preview->target = target_with(target, "peak", preview->peak);
}

static const char *refuse_source(const Media *source, const char *target)
{
    const enum AVCodecID codec = source->video->codecpar->codec_id;

    if (!avcodec_find_decoder(codec))
        return text("this FFmpeg has no decoder for the video of %s, which is %s", source->path,
                    avcodec_get_name(codec));
    if (!source->frame)
        return text("no frame of %s can be decoded: it is damaged, or encrypted", source->path);
    if (!target_value(target, "from") &&
        (source->frame->color_trc == AVCOL_TRC_LINEAR || (codec == AV_CODEC_ID_EXR && !target_value(target, "assume"))))
        return text(
            "%s is linear light, not a signal. Code it with hdr_tf, whose unit is the cd/m2 that 1.0 stands "
            "for: hdr-ffmpeg -i %s -vf hdr_tf=pq:inverse_eotf:unit=203:in_primaries=bt709,hdr_convert=%s OUTPUT",
            source->path, shell_word(source->url), target);
    return NULL;
}

const char *preview_make(Preview *preview, const Media *source, const char *target, const AVFrame *later)
{
    const char *refusal = refuse_source(source, target);

    if (refusal)
        return refusal;

    const CameraLog log = camera_log_of(source, target);
    target              = log.from ? target_with(target, "from", log.from) : target;

    AVFrame *labelled = with_container_label(source), *out = must_have(av_frame_alloc());
    const int ret = filter_frame(target, labelled, out);
    if (ret < 0) {
        first_error[strcspn(first_error, "\n")] = 0;
        refusal                                 = text("cannot convert %s to %s: %s", source->path, target,
                       log.note && !log.from && strstr(first_error, "no transfer tag") ? log.note
                                                       : first_error[0] ? first_error
                                                                        : error_text(ret));
    } else {
        *preview            = (Preview){.target = target, .note = log.note, .colour = colour_of(out)};
        preview->is_dolby_5 = !!tag_in(out->metadata, "lavfi.hdr_convert.dolby_vision");
        settle_peak(preview, source, labelled, out, later);
    }
    av_frame_free(&labelled);
    av_frame_free(&out);
    return refusal;
}
