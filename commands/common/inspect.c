/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "inspect.h"

#include <libavutil/display.h>

#include "system.h"

const char *url_of_path(const char *path)
{
    const int is_misread = path[0] == '-' || (path[0] != '/' && strchr(path, ':'));

    return is_misread ? text("file:%s", path) : path;
}

static int is_stopping(av_unused void *unused)
{
    return system_is_stopping();
}

static int open_file(const Media *media, AVFormatContext **file)
{
    AVDictionary *options = NULL;

    *file                                = must_have(avformat_alloc_context());
    (*file)->interrupt_callback.callback = is_stopping;
    /* As ffmpeg has it, so that streams get the same numbers. */
    av_dict_set(&options, "scan_all_pmts", "1", 0);
    if (path_info(media->path).kind == PATH_FILE)
        av_dict_set(&options, "pattern_type", "none", 0);

    const int ret = avformat_open_input(file, media->url, NULL, &options);
    av_dict_free(&options);
    if (ret >= 0)
        avformat_find_stream_info(*file, NULL);
    return ret;
}

AVFormatContext *media_reopen(const Media *media)
{
    AVFormatContext *file;

    return open_file(media, &file) < 0 ? NULL : file;
}

AVCodecContext *decoder_open(const AVStream *stream, int threads)
{
    const AVCodec *codec    = avcodec_find_decoder(stream->codecpar->codec_id);
    AVCodecContext *decoder = codec ? must_have(avcodec_alloc_context3(codec)) : NULL;

    if (!decoder)
        return NULL;
    decoder->pkt_timebase = stream->time_base;
    decoder->thread_count = threads;
    if (avcodec_parameters_to_context(decoder, stream->codecpar) < 0 || avcodec_open2(decoder, codec, NULL) < 0)
        avcodec_free_context(&decoder);
    return decoder;
}

int decoder_next_frame(AVCodecContext *decoder, AVFormatContext *file, int stream, int64_t *packets, AVFrame *frame)
{
    AVPacket *packet = must_have(av_packet_alloc());
    int ret;

    /* The count goes on below zero, which bounds a decoder that fails again and again as it drains. */
    while ((ret = avcodec_receive_frame(decoder, frame)) < 0 && ret != AVERROR_EOF && *packets > -64 &&
           !system_is_stopping()) {
        if (*packets <= 0 || (ret == AVERROR(EAGAIN) && av_read_frame(file, packet) < 0)) {
            *packets = FFMIN(*packets, 0) - 1;
            avcodec_send_packet(decoder, NULL);
        } else if (packet->size && packet->stream_index == stream) {
            --*packets;
            avcodec_send_packet(decoder, packet);
        } else if (ret != AVERROR(EAGAIN)) {
            --*packets;
        }
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
    return ret >= 0;
}

static AVFrame *first_frame(AVFormatContext *file, const AVStream *stream)
{
    AVCodecContext *decoder = decoder_open(stream, 1);
    AVFrame *frame          = must_have(av_frame_alloc());

    if (!decoder || !decoder_next_frame(decoder, file, stream->index, &(int64_t){INT64_MAX}, frame))
        av_frame_free(&frame);
    avcodec_free_context(&decoder);
    return frame;
}

/* A HEIF file also holds thumbnails and maps. Its primary picture is flagged as the default. */
static void find_tiles(av_unused Media *media)
{
#if HAS_TILE_GRIDS
    for (unsigned i = 0; i < media->file->nb_stream_groups; i++) {
        const AVStreamGroup *group = media->file->stream_groups[i];

        if (group->type != AV_STREAM_GROUP_PARAMS_TILE_GRID || !(group->disposition & AV_DISPOSITION_DEFAULT))
            continue;

        const AVStreamGroupTileGrid *grid = group->params.tile_grid;
        media->tiles                      = (Tiles){.left   = grid->horizontal_offset,
                                                    .top    = grid->vertical_offset,
                                                    .width  = grid->width,
                                                    .height = grid->height};
        for (unsigned k = 0; k < grid->nb_tiles && grid->offsets[k].idx < group->nb_streams; k++) {
            media->video = k ? media->video : group->streams[grid->offsets[k].idx];
            ADD(&media->tiles.streams, text("%d", group->streams[grid->offsets[k].idx]->index));
            ADD(&media->tiles.places, text("%d_%d", grid->offsets[k].horizontal, grid->offsets[k].vertical));
        }
    }
#endif
}

static void find_video(Media *media)
{
    for (int i = (int)media->file->nb_streams - 1; i >= 0; i--) {
        AVStream *stream = media->file->streams[i];

        if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
            !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) &&
            !(media->heif.is_present && media->video && media->video->disposition & AV_DISPOSITION_DEFAULT))
            media->video = stream;
    }
    find_tiles(media);
}

/* A picture's own tags overrule those in its tiles' bitstreams. */
static void take_item_colour(const HeifItem *item, AVFrame *frame)
{
    if (!item->has_colour)
        return;
    if (item->primaries != AVCOL_PRI_UNSPECIFIED && av_color_primaries_name(item->primaries))
        frame->color_primaries = item->primaries;
    if (item->transfer != AVCOL_TRC_UNSPECIFIED && av_color_transfer_name(item->transfer))
        frame->color_trc = item->transfer;
    if (item->matrix != AVCOL_SPC_UNSPECIFIED && av_color_space_name(item->matrix))
        frame->colorspace = item->matrix;
    frame->color_range = item->is_full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
}

const char *media_open(Media *media, const char *path)
{
    const PathInfo info = path_info(path);

    *media = (Media){.path = path, .url = info.kind == PATH_MISSING ? path : url_of_path(path)};
    if (info.kind == PATH_DEVICE || (info.kind == PATH_MISSING && (!strcmp(path, "-") || !strncmp(path, "pipe:", 5))))
        return text("%s is a pipe or a device, and the input must be read more than once. Save it to a file, or use "
                    "hdr-ffmpeg -i - -vf hdr_convert=web OUTPUT",
                    path);
    if (info.kind == PATH_FILE && !info.size)
        return text("%s is empty", path);
    if (info.kind == PATH_FILE)
        media->heif = heif_primary_item(path);

    const int ret = open_file(media, &media->file);
    if (ret >= 0)
        find_video(media);
    if (media->video && (media->frame = first_frame(media->file, media->video)))
        take_item_colour(&media->heif, media->frame);
    if (!media->frame && media->heif.is_present && !HAS_TILE_GRIDS)
        return text("%s is a HEIC or a picture in tiles, which FFmpeg %s cannot read. That needs FFmpeg 7.1 or later",
                    path, av_version_info());
    if (ret == AVERROR_INVALIDDATA || ret == AVERROR_EOF)
        return text("%s is not a video or picture that FFmpeg can read, or it is cut short and has no index", path);
    if (ret < 0)
        return text("cannot read %s: %s", path, error_text(ret));
    return media->video ? NULL : text("%s has no video", path);
}

void media_close(Media *media)
{
    av_frame_free(&media->frame);
    avformat_close_input(&media->file);
}

int media_is_recording(const Media *media)
{
    return media->file->iformat && is_among(media->file->iformat->name, "mpeg,mpegts");
}

/* FFmpeg 8.1 puts a folder's name before some keys. */
int media_has_exif(const Media *media)
{
    const AVDictionaryEntry *tag = NULL;

    while ((tag = av_dict_get(media->frame->metadata, "", tag, AV_DICT_IGNORE_SUFFIX)))
        if (strstr(tag->key, "DateTime") || strstr(tag->key, "GPS") || !strcmp(tag->key, "Model"))
            return 1;
    return media->heif.has_exif;
}

int media_is_interlaced(const Media *media)
{
    return IS_INTERLACED(media->frame) || media->video->codecpar->field_order > AV_FIELD_PROGRESSIVE;
}

AVRational media_rate(const Media *media)
{
    return av_guess_frame_rate(media->file, media->video, NULL);
}

void media_size(const Media *media, int *width, int *height, AVRational *pixel_aspect)
{
    const size_t size     = 9 * sizeof(int32_t);
    const int32_t *matrix = frame_side_data(media->frame, AV_FRAME_DATA_DISPLAYMATRIX, size);

    matrix        = matrix ? matrix : stream_side_data(media->video, AV_PKT_DATA_DISPLAYMATRIX, size);
    *width        = media->tiles.width ? media->tiles.width : media->frame->width;
    *height       = media->tiles.width ? media->tiles.height : media->frame->height;
    *pixel_aspect = av_guess_sample_aspect_ratio(media->file, media->video, media->frame);
    *pixel_aspect = pixel_aspect->num ? *pixel_aspect : av_make_q(1, 1);
    if (media->heif.is_present ? media->heif.is_on_side
                               : matrix && fabs(fabs(av_display_rotation_get(matrix)) - 90) < 1) {
        FFSWAP(int, *width, *height);
        *pixel_aspect = av_inv_q(*pixel_aspect);
    }
}

double media_origin(const Media *media)
{
    double first = INFINITY;

    if (!media_is_recording(media))
        return media->file->start_time == AV_NOPTS_VALUE ? 0 : (double)media->file->start_time / AV_TIME_BASE;
    for (unsigned i = 0; i < media->file->nb_streams; i++) {
        const AVStream *stream = media->file->streams[i];

        if (stream->start_time != AV_NOPTS_VALUE &&
            (stream == media->video || stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO))
            first = FFMIN(first, (double)stream->start_time * av_q2d(stream->time_base));
    }
    return isinf(first) ? 0 : first;
}
