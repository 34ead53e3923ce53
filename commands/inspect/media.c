/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "media.h"

#include "base/log.h"
#include "base/shell.h"
#include "base/system.h"

/* These decoders state a matrix whatever the file says, from a field that their encoders leave out or from none. */
#define INVENT_A_MATRIX "dnxhd,mjpeg,speedhq,utvideo,cfhd"

static int is_stopping(av_unused void *unused)
{
    return system_is_stopping();
}

/* FFmpeg's own function for opening a file. */
static int (*open_bytes)(AVFormatContext *file, AVIOContext **bytes, const char *url, int flags,
                         AVDictionary **options);

static int open_and_list(AVFormatContext *file, AVIOContext **bytes, const char *url, int flags, AVDictionary **options)
{
    if (file->opaque)
        ADD(file->opaque, text("%s", path_of_name(url)));
    return open_bytes(file, bytes, url, flags, options);
}

/* It reads the header alone. */
static int open_file(const Media *media, AVFormatContext **file, Words *parts)
{
    AVDictionary *options = NULL;

    *file                                = must_have(avformat_alloc_context());
    (*file)->interrupt_callback.callback = is_stopping;
    open_bytes                           = (*file)->io_open;
    (*file)->io_open                     = open_and_list;
    (*file)->opaque                      = parts;
    /* As ffmpeg has it, so that streams get the same numbers. */
    av_dict_set(&options, "scan_all_pmts", "1", 0);
    if (path_info(media->path).kind == PATH_FILE)
        av_dict_set(&options, "pattern_type", "none", 0);
    log_reset();

    const int ret =
        avformat_open_input(file, media->url, media->demuxer ? av_find_input_format(media->demuxer) : NULL, &options);
    av_dict_free(&options);
    return ret;
}

AVFormatContext *media_reopen_listing(const Media *media, Words *parts)
{
    AVFormatContext *file;

    if (open_file(media, &file, parts) < 0)
        return NULL;
    /* A complaint about a header that could be read is no damage to the contents. */
    log_reset();
    avformat_find_stream_info(file, NULL);
    return file;
}

AVFormatContext *media_reopen(const Media *media)
{
    return media_reopen_listing(media, NULL);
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

/* A chosen stream ranks first. An animated AVIF also holds a single picture, for viewers that show no more. */
static int video_rank(const Media *media, AVStream *stream, const Options *options)
{
    if (stream_kind(stream) != 'v' || stream_is_cover_art(stream))
        return 0;
    return 1 + 8 * (options && options_mapping(options, media->file, stream) == MAPPING_CHOSEN) +
           4 * (media->photo.is_heif && stream->disposition & AV_DISPOSITION_DEFAULT) +
           2 * (stream->codecpar->width > 0) + (stream->nb_frames != 1);
}

static void find_video(Media *media, const Options *options)
{
    int best = 0;

    for (unsigned i = 0; i < media->file->nb_streams; i++) {
        const int rank = video_rank(media, media->file->streams[i], options);

        if (rank > best)
            media->video = media->file->streams[i];
        best = FFMAX(best, rank);
    }
    find_tiles(media);
}

static int programme_has(const AVProgram *programme, const AVStream *stream)
{
    for (unsigned i = 0; i < programme->nb_stream_indexes; i++)
        if (programme->stream_index[i] == (unsigned)stream->index)
            return 1;
    return 0;
}

static void find_programme(Media *media)
{
    for (unsigned i = 0; media->file->nb_programs > 1 && i < media->file->nb_programs && !media->programme; i++)
        if (programme_has(media->file->programs[i], media->video))
            media->programme = media->file->programs[i];
}

/* Looking at the streams replaces the container's tags with the decoder's, so they are noted before. */
static ColourTags *note_container_tags(const AVFormatContext *file)
{
    ColourTags *tags = pool_allocate(file->nb_streams * sizeof(*tags));

    for (unsigned i = 0; i < file->nb_streams; i++) {
        const AVCodecParameters *p = file->streams[i]->codecpar;

        tags[i] = (ColourTags){p->color_primaries, p->color_trc, p->color_space, p->color_range};
    }
    return tags;
}

/* The container fills in what the decoder leaves open. A HEIF picture's tags overrule those of its tiles. */
static void take_container_tags(Media *media, ColourTags stated)
{
    AVFrame *frame          = media->frame;
    const ColourTags before = picture_of_frame(frame).colour.tags;
    const int overrules = media->photo.is_heif, is_rgb = format_is_rgb(frame->format);
    const int is_invented = av_match_name(avcodec_get_name(media->video->codecpar->codec_id), INVENT_A_MATRIX);

    if (is_invented && stated.matrix == AVCOL_SPC_UNSPECIFIED && stated.primaries == AVCOL_PRI_BT2020)
        stated.matrix = AVCOL_SPC_BT2020_NCL;
    if (stated.primaries != AVCOL_PRI_UNSPECIFIED && av_color_primaries_name(stated.primaries) &&
        (overrules || before.primaries == AVCOL_PRI_UNSPECIFIED))
        frame->color_primaries = stated.primaries;
    if (stated.transfer != AVCOL_TRC_UNSPECIFIED && av_color_transfer_name(stated.transfer) &&
        (overrules || before.transfer == AVCOL_TRC_UNSPECIFIED))
        frame->color_trc = stated.transfer;
    if (stated.matrix != AVCOL_SPC_UNSPECIFIED && av_color_space_name(stated.matrix) && !is_rgb &&
        (overrules || is_invented || before.matrix == AVCOL_SPC_UNSPECIFIED))
        frame->colorspace = stated.matrix;
    if (stated.range != AVCOL_RANGE_UNSPECIFIED && (overrules || before.range == AVCOL_RANGE_UNSPECIFIED))
        frame->color_range = stated.range;

    const ColourTags after = picture_of_frame(frame).colour.tags;
    media->is_retagged     = memcmp(&before, &after, sizeof(after)) != 0;
}

static void read_start(Media *media, const Options *options)
{
    const int listed       = (int)media->file->nb_streams;
    const ColourTags *tags = note_container_tags(media->file);

    avformat_find_stream_info(media->file, NULL);
    find_video(media, options);
    if (!media->video)
        return;
    find_programme(media);
    log_reset();
    media->frame              = first_frame(media->file, media->video);
    media->starts_with_errors = log_decoder_errors() > 0;
    if (media->frame && media->video->index < listed)
        take_container_tags(media, media->photo.is_heif ? media->photo.tags : tags[media->video->index]);
}

const char *media_open(Media *media, const char *path, const Options *options)
{
    const PathInfo info = path_info(path);

    *media = (Media){.path = path, .url = info.kind == PATH_MISSING ? path : url_of_path(path)};
    if (info.kind == PATH_MISSING && source_is_live(path))
        return text("%s is a live stream, and the input must be read more than once. Record it to a file, or use "
                    "hdr-ffmpeg -i %s -vf hdr_convert=web OUTPUT",
                    path, shell_word(path));
    if (info.kind == PATH_DEVICE || (info.kind == PATH_MISSING && (!strcmp(path, "-") || !strncmp(path, "pipe:", 5))))
        return text("%s is a pipe or a device, and the input must be read more than once. Save it to a file, or use "
                    "hdr-ffmpeg -i - -vf hdr_convert=web OUTPUT",
                    path);
    if (info.kind == PATH_FILE && !info.size)
        return text("%s is empty", path);
    if (info.kind == PATH_FILE) {
        media->photo   = photo_read(path);
        media->demuxer = source_demuxer(path);
    }

    const int ret = open_file(media, &media->file, NULL);
    if (ret >= 0)
        read_start(media, options);
    if (!media->frame && media->photo.is_heif && !HAS_TILE_GRIDS)
        return text("%s is a HEIC or a picture in tiles, which FFmpeg %s cannot read. That needs FFmpeg 7.1 or later",
                    path, av_version_info());
    if (ret < 0 && media->demuxer)
        return text("cannot read the playlist %s: %s", path,
                    log_first_error()[0] ? log_first_error() : error_text(ret));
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

AVRational media_rate(const Media *media)
{
    return av_guess_frame_rate(media->file, media->video, NULL);
}

double media_start(const Media *media)
{
    double first = INFINITY;

    if (!source_has(media->file, SOURCE_RECORDING))
        return media->file->start_time == AV_NOPTS_VALUE ? 0 : (double)media->file->start_time / AV_TIME_BASE;
    for (unsigned i = 0; i < media->file->nb_streams; i++) {
        const AVStream *stream = media->file->streams[i];

        if (stream->start_time != AV_NOPTS_VALUE &&
            (stream == media->video || (stream_kind(stream) == 'a' && stream_role(media, stream) == ROLE_TRACK)))
            first = FFMIN(first, (double)stream->start_time * av_q2d(stream->time_base));
    }
    return isinf(first) ? 0 : first;
}

char stream_kind(const AVStream *stream)
{
    static const char kinds[] = {
        [AVMEDIA_TYPE_VIDEO] = 'v',    [AVMEDIA_TYPE_AUDIO] = 'a',      [AVMEDIA_TYPE_DATA] = 'd',
        [AVMEDIA_TYPE_SUBTITLE] = 's', [AVMEDIA_TYPE_ATTACHMENT] = 't',
    };
    const unsigned type = stream->codecpar->codec_type;

    return type < sizeof(kinds) ? kinds[type] : 'd';
}

/* In an MP4 of fragments, older FFmpegs give subtitles no durations. Each lasts until the next sample. */
int stream_restore_duration(AVStream *stream, AVPacket *packet)
{
    if (stream->codecpar->codec_id != AV_CODEC_ID_MOV_TEXT || packet->duration || packet->dts == AV_NOPTS_VALUE)
        return 0;

    const AVIndexEntry *next = avformat_index_get_entry_from_timestamp(stream, packet->dts + 1, AVSEEK_FLAG_ANY);
    const int64_t end        = next ? next->timestamp : stream->duration;
    packet->duration         = end > packet->dts ? end - packet->dts : 0;
    return packet->duration > 0;
}

int stream_is_cover_art(const AVStream *stream)
{
    return stream->disposition & AV_DISPOSITION_ATTACHED_PIC;
}

enum Role stream_role(const Media *media, const AVStream *stream)
{
    const uint32_t tag  = stream->codecpar->codec_tag;
    const int is_poster = stream_kind(stream) == 'v' && stream->nb_frames == 1 && media->video->nb_frames > 1 &&
                          !stream_is_cover_art(stream) && stream->codecpar->codec_id == AV_CODEC_ID_AV1;

    if (stream == media->video ||
        (media->tiles.streams.count && words_have(media->tiles.streams, text("%d", stream->index))))
        return ROLE_VIDEO;
    if (media->programme && !programme_has(media->programme, stream))
        return ROLE_OTHER_PROGRAMME;
    if (is_poster || (stream_kind(stream) == 'd' && (tag == MKTAG('t', 'm', 'c', 'd') ||
                                                     (tag == MKTAG('t', 'e', 'x', 't') && media->file->nb_chapters))))
        return ROLE_BOOKKEEPING;
    return ROLE_TRACK;
}

const char *stream_described(const AVStream *stream)
{
    const AVCodecParameters *codec = stream->codecpar;
    const char *type = stream_is_cover_art(stream) ? "cover art" : av_get_media_type_string(codec->codec_type);
    const char *name = stream_kind(stream) == 't' ? tag_in(stream->metadata, "filename") : NULL;

    if (!name && !codec->codec_id && codec->codec_tag)
        name = text("%s", av_fourcc2str(codec->codec_tag));
    return text("stream %d (%s, %s)", stream->index, type ? type : "data",
                name ? name : avcodec_get_name(codec->codec_id));
}
