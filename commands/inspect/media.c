/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "media.h"

#include "base/log.h"
#include "base/shell.h"
#include "base/system.h"

/* These decoders state a matrix whatever the file says, from a field that their encoders leave out or from none. */
#define INVENT_A_MATRIX "dnxhd,mjpeg,speedhq,utvideo,cfhd"

/* In frames each second: ffmpeg's own default, and more than a picture's header can mean. */
#define USUAL_SEQUENCE_RATE "25"
#define MOST_STATED_RATE    1000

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

Words media_input_options(const Media *media)
{
    const Sequence *sequence = &media->sequence;
    Words options            = {0};

    if (media->demuxer)
        ADD(&options, "-f", media->demuxer);
    if (sequence->pattern)
        ADD(&options, "-pattern_type", "sequence", "-start_number", text("%d", sequence->first), "-framerate",
            sequence->rate);
    else if (media->file && source_has(media->file, SOURCE_SEQUENCE) && strchr(media->path, '%') &&
             path_info(media->path).kind == PATH_FILE)
        ADD(&options, "-pattern_type", "none");
    return options;
}

/* It reads the header alone. */
static int open_file(const Media *media, AVFormatContext **file, Words *parts)
{
    const Words given     = media_input_options(media);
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
    for (int i = 0; i + 1 < given.count; i += 2)
        av_dict_set(&options, given.word[i] + strlen("-"), given.word[i + 1], 0);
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

static void decode_first_frame(Media *media)
{
    AVCodecContext *decoder = decoder_open(media->video, 1);

    media->frame = must_have(av_frame_alloc());
    if (decoder && decoder_next_frame(decoder, media->file, media->video->index, &(int64_t){INT64_MAX}, media->frame))
        media->coded_rate = decoder->framerate;
    else
        av_frame_free(&media->frame);
    avcodec_free_context(&decoder);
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
    if (stream_kind(stream) != 'v' || stream_is_cover_art(stream) ||
        (media->programme && !programme_has(media->programme, stream)))
        return 0;
    return 1 + 8 * (options_mapping(options, media->file, stream) == MAPPING_CHOSEN) +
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

static const char *choose_programme(Media *media, int number)
{
    Words numbers = {0};

    for (unsigned i = 0; i < media->file->nb_programs; i++) {
        if (media->file->programs[i]->id == number)
            media->programme = media->file->programs[i];
        ADD(&numbers, text("%d", media->file->programs[i]->id));
    }
    if (media->programme)
        return NULL;
    return numbers.count
               ? text("%s has no programme %d: choose %s", media->path, number, words_as_choice(numbers))
               : text("%s has no programmes, as only a transport stream does: leave out --program", media->path);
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
void media_retag(const Media *media, AVFrame *frame)
{
    ColourTags stated       = media->container_tags;
    const ColourTags before = picture_of_frame(frame).colour.tags;
    const int overrules = media->photo.is_heif, is_rgb = format_is_rgb(frame->format);
    const int is_invented = av_match_name(avcodec_get_name(media->video->codecpar->codec_id), INVENT_A_MATRIX);

    /* FFmpeg and other writers of DPX call any signal linear. */
    if (media->video->codecpar->codec_id == AV_CODEC_ID_DPX && frame->color_trc == AVCOL_TRC_LINEAR &&
        storage_of(frame->format).depth <= 16)
        frame->color_trc = AVCOL_TRC_UNSPECIFIED;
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
}

static void retag_first_frame(Media *media)
{
    const ColourTags before = picture_of_frame(media->frame).colour.tags;

    media_retag(media, media->frame);

    const ColourTags after = picture_of_frame(media->frame).colour.tags;
    media->is_retagged     = memcmp(&before, &after, sizeof(after)) != 0;
}

/* Returns why it has no video to convert, or NULL. */
static const char *read_start(Media *media, const Request *request)
{
    const int listed = (int)media->file->nb_streams, programme = request->choices.programme;
    const ColourTags *tags = note_container_tags(media->file);
    const char *wrong;

    avformat_find_stream_info(media->file, NULL);
    if (programme && (wrong = choose_programme(media, programme)))
        return wrong;
    find_video(media, &request->options);
    if (!media->video)
        return text("%s has no video%s", media->path, programme ? text(" in programme %d", programme) : "");
    find_programme(media);
    log_reset();
    decode_first_frame(media);
    media->starts_with_errors = log_decoder_errors() > 0;
    media->container_tags     = media->video->index >= listed ? NO_COLOUR_TAGS
                                : media->photo.is_heif        ? media->photo.tags
                                                              : tags[media->video->index];
    if (media->frame)
        retag_first_frame(media);
    return NULL;
}

static const char *refuse_name(const char *path)
{
    const PathInfo info = path_info(path);

    if (info.kind == PATH_MISSING && source_is_live(path))
        return text("%s is a live stream, and the input must be read more than once. Record it to a file, or use "
                    "hdr-ffmpeg -i %s -vf hdr_convert=web OUTPUT",
                    path, shell_word(path));
    if (info.kind == PATH_DEVICE || (info.kind == PATH_MISSING && (!strcmp(path, "-") || !strncmp(path, "pipe:", 5))))
        return text("%s is a pipe or a device, and the input must be read more than once. Save it to a file, or use "
                    "hdr-ffmpeg -i - -vf hdr_convert=web OUTPUT",
                    path);
    return info.kind == PATH_FILE && !info.size ? text("%s is empty", path) : NULL;
}

static Media media_named(const char *path)
{
    return (Media){.path = path, .url = path_info(path).kind == PATH_MISSING ? path : url_of_path(path)};
}

/* The media has its names already, and any sequence. */
static const char *open_video(Media *media, const Request *request)
{
    const char *path = media->path, *wrong = refuse_name(path);

    if (wrong)
        return wrong;
    if (path_info(path).kind == PATH_FILE) {
        media->photo   = photo_read(path);
        media->demuxer = source_demuxer(path);
    }

    const int ret = open_file(media, &media->file, NULL);
    wrong         = media->file ? read_start(media, request) : NULL;
    if (!media->frame && media->photo.is_heif && !HAS_TILE_GRIDS)
        return text("%s is a HEIC or a picture in tiles, which FFmpeg %s cannot read. That needs FFmpeg 7.1 or later",
                    path, av_version_info());
    if (ret < 0 && media->demuxer && !media->sequence.pattern)
        return text("cannot read the playlist %s: %s", path,
                    log_first_error()[0] ? log_first_error() : error_text(ret));
    if (ret == AVERROR_INVALIDDATA || ret == AVERROR_EOF)
        return text("%s is not a video or picture that FFmpeg can read, or it is cut short and has no index", path);
    return ret < 0 ? text("cannot read %s: %s", path, error_text(ret)) : wrong;
}

const char *media_open(Media *media, const char *path)
{
    *media = media_named(path);
    return open_video(media, &(Request){0});
}

/* DPX states a rate as a float, so 23.976 stands for 24000/1001. */
static const char *exact_rate(AVRational rate)
{
    const double whole = round(av_q2d(rate));

    return fabs(av_q2d(rate) * 1.001 - whole) < 0.005 && whole > 10 ? text("%.0f000/1001", whole)
                                                                    : text("%d/%d", rate.num, rate.den);
}

/* DPX and OpenEXR pictures may state their frame rate, but FFmpeg's demuxer must be told it. */
static const char *open_sequence(Media *media, const Request *request)
{
    const Choices *choices = &request->choices;
    Sequence *sequence     = &media->sequence;
    const char *wrong      = sequence_find(sequence, media->path, choices->first_number);
    Media first            = {0};

    if (wrong)
        return wrong;
    sequence->rate = choices->frame_rate;
    if (!sequence->rate) {
        const AVRational rate = media_open(&first, sequence_picture(sequence, 0)) ? av_make_q(0, 1) : first.coded_rate;

        sequence->is_rate_assumed = rate.num <= 0 || rate.den <= 0 || av_q2d(rate) > MOST_STATED_RATE;
        sequence->rate            = sequence->is_rate_assumed ? USUAL_SEQUENCE_RATE : exact_rate(rate);
        media_close(&first);
    }
    media->url     = url_of_path(media->path);
    media->demuxer = "image2";
    return open_video(media, request);
}

static const char *open_sound(Media *sound, const char *path)
{
    const char *wrong = refuse_name(path);

    *sound = media_named(path);
    if (wrong)
        return wrong;

    const int ret = open_file(sound, &sound->file, NULL);
    if (ret < 0 || !sound->file)
        return text("cannot read the sound of %s: %s", path, error_text(ret));
    avformat_find_stream_info(sound->file, NULL);
    for (unsigned i = 0; i < sound->file->nb_streams; i++)
        if (stream_kind(sound->file->streams[i]) == 'a')
            return NULL;
    return text("%s has no sound: give --audio-from a file that has, such as a WAV", path);
}

const char *media_open_input(Media *media, const char *path, const Request *request)
{
    *media = media_named(path);
    if ((request->choices.frame_rate || request->choices.first_number) && !is_sequence_name(path))
        return "-framerate and -start_number are for an image sequence, whose name has %d or the like";

    const char *wrong = is_sequence_name(path) ? open_sequence(media, request) : open_video(media, request);
    if (wrong || !request->choices.sound_path)
        return wrong;
    media->sound = pool_allocate(sizeof(Media));
    return open_sound(media->sound, request->choices.sound_path);
}

const char *media_refuse_video(const Media *media)
{
    const enum AVCodecID codec = media->video->codecpar->codec_id;

    if (!avcodec_find_decoder(codec))
        return text("this FFmpeg has no decoder for the video of %s, which is %s", media->path,
                    avcodec_get_name(codec));
    if (!media->frame)
        return text("no frame of %s can be decoded: it is damaged, or encrypted", media->path);
    return sequence_empty_picture(&media->sequence);
}

void media_close(Media *media)
{
    av_frame_free(&media->frame);
    avformat_close_input(&media->file);
    if (media->sound)
        avformat_close_input(&media->sound->file);
}

const Media *media_sound(const Media *media)
{
    return media->sound ? media->sound : media;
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
