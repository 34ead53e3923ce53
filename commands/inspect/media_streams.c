/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each of a file's streams is, and what part it plays. */
#include "media.h"

int programme_has(const AVProgram *programme, const AVStream *stream)
{
    for (unsigned i = 0; i < programme->nb_stream_indexes; i++)
        if (programme->stream_index[i] == (unsigned)stream->index)
            return 1;
    return 0;
}

int stream_programme(const Media *media, const AVStream *stream)
{
    for (unsigned i = 0; i < media->file->nb_programs; i++)
        if (programme_has(media->file->programs[i], stream))
            return media->file->programs[i]->id;
    return 0;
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
    const int is_poster = stream_kind(stream) == 'v' && stream->nb_frames == 1 && media->video &&
                          media->video->nb_frames > 1 && !stream_is_cover_art(stream) &&
                          stream->codecpar->codec_id == AV_CODEC_ID_AV1;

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
