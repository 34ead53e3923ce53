/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for all but the main video: each stream is copied, coded anew, or left out with the reason. */
#include "plan.h"

#include "camera.h"

#define AUDIO_BITS_PER_CHANNEL 96000

typedef struct Streams {
    Plan *plan;
    const Request *request;
    const Container *container;
    const Media *source;
    int input;

    /* What the output holds so far, for the muxer to judge. */
    const AVCodecParameters **held;
    int held_count;
} Streams;

static char kind_of(const AVStream *stream)
{
    static const char kinds[] = {
        [AVMEDIA_TYPE_VIDEO] = 'v',    [AVMEDIA_TYPE_AUDIO] = 'a',      [AVMEDIA_TYPE_DATA] = 'd',
        [AVMEDIA_TYPE_SUBTITLE] = 's', [AVMEDIA_TYPE_ATTACHMENT] = 't',
    };
    const unsigned type = stream->codecpar->codec_type;

    return type < sizeof(kinds) ? kinds[type] : 'd';
}

static const char *given(const Streams *s, const char *names, Place place)
{
    return option_value(&s->request->options, names, place);
}

static int is_cover(const AVStream *stream)
{
    return stream->disposition & AV_DISPOSITION_ATTACHED_PIC;
}

static const char *described(const AVStream *stream)
{
    const AVCodecParameters *codec = stream->codecpar;
    const char *type               = is_cover(stream) ? "cover art" : av_get_media_type_string(codec->codec_type);
    const char *name               = kind_of(stream) == 't' ? tag_in(stream->metadata, "filename") : NULL;

    name = name                                   ? name
           : codec->codec_id || !codec->codec_tag ? avcodec_get_name(codec->codec_id)
                                                  : text("%s", av_fourcc2str(codec->codec_tag));
    return text("stream %d (%s, %s)", stream->index, type ? type : "data", name);
}

static AVCodecParameters *stand_in(enum AVCodecID codec)
{
    AVCodecParameters *p = pool_allocate(sizeof(*p)), *defaults = must_have(avcodec_parameters_alloc());

    *p = *defaults;
    avcodec_parameters_free(&defaults);
    p->codec_id   = codec;
    p->codec_type = avcodec_get_type(codec);
    if (p->codec_type == AVMEDIA_TYPE_AUDIO) {
        p->sample_rate = 48000;
        p->ch_layout   = (AVChannelLayout)AV_CHANNEL_LAYOUT_STEREO;
    } else if (p->codec_type == AVMEDIA_TYPE_VIDEO) {
        p->width  = 1920;
        p->height = 1080;
        p->format = AV_PIX_FMT_YUV420P;
    }
    return p;
}

/* If it can, it does from now on. */
static int holds(Streams *s, const AVCodecParameters *stream)
{
    s->held[s->held_count] = stream;

    const int can = container_holds(s->container, s->held, s->held_count + 1);
    s->held_count += can;
    return can;
}

/* The first of these encoders that this FFmpeg has and the container takes, or NULL. */
static const char *first_encoder(Streams *s, const char *names)
{
    const Words encoders = words_split(names, ",");

    for (int i = 0; i < encoders.count; i++) {
        const AVCodec *encoder = avcodec_find_encoder_by_name(encoders.word[i]);

        if (encoder && holds(s, stand_in(encoder->id)))
            return encoder->name;
    }
    return NULL;
}

static int browsers_play(const Streams *s, const AVCodecParameters *audio)
{
    /* In the first two bytes of AAC's set-up, a channel configuration of 0 means a layout of its own, which they
     * refuse. */
    if (audio->codec_id == AV_CODEC_ID_AAC)
        return audio->extradata_size < 2 || audio->extradata[1] & 0x78;
    return audio->codec_id == AV_CODEC_ID_MP3 || (container_is(s->container, "matroska,webm") &&
                                                  is_among(avcodec_get_name(audio->codec_id), "opus,vorbis,flac"));
}

/* Only the usual layouts have a plain form in AAC and Opus. 5.1 with side speakers is not among them. */
static void shape_audio(Streams *s, const AVStream *stream, Place place, const char *encoder)
{
    const int channels = stream->codecpar->ch_layout.nb_channels;
    const int shaped   = channels <= 2 ? channels : channels <= 6 ? 6 : 8;
    Words *words       = &s->plan->keeping;

    if (container_is(s->container, "mxf"))
        plan_default(words, s->request, place, "ar", "48000");
    if (!is_among(encoder, "aac,libopus") || given(s, "ac,ch_layout,channel_layout,filter,mapping_family", place))
        return;
    if (channels > 2)
        plan_default(words, s->request, place, "ch_layout", shaped == 6 ? "5.1" : "7.1");
    if (!given(s, "q,c", place))
        plan_default(words, s->request, place, "b", text("%d", AUDIO_BITS_PER_CHANNEL * FFMIN(shaped, 5)));
}

/* Each of these sets the codec, or returns why the stream is left out. */
static const char *choose_audio(Streams *s, const AVStream *stream, Place place, const char **codec)
{
    const AVCodecParameters *audio = stream->codecpar;
    const AVCodec *usual           = avcodec_find_encoder(s->container->muxer->audio_codec);
    const int is_unplayable        = target_is(s->request->target, "web") && !browsers_play(s, audio);
    const int can_decode           = !!avcodec_find_decoder(audio->codec_id);
    const int is_changed           = !!given(s, "filter,ac,ar,b,q,ch_layout,channel_layout", place);

    if (!audio->codec_id)
        return "FFmpeg does not know its codec";
    if (audio->sample_rate <= 0 || audio->ch_layout.nb_channels <= 0)
        return "it is empty, or starts too late for FFmpeg to read its format";
    if (*codec)
        return NULL;
    if ((!can_decode || !(is_unplayable || is_changed)) && holds(s, audio)) {
        *codec = "copy";
        return NULL;
    }
    if (!can_decode)
        return text("%s cannot hold it, and FFmpeg cannot decode it; .mkv holds most", s->container->name);
    /* Ogg and others turn a stand-in down for want of an encoder's headers, but do take their own codec. */
    if (!(*codec = first_encoder(s, text("aac,libopus,%s,ac3", usual ? usual->name : ""))))
        *codec = usual && !place.within_kind ? usual->name : NULL;
    if (!*codec)
        return text("%s takes no %saudio that this FFmpeg can code; .mkv holds most", s->container->name,
                    place.within_kind ? "more " : "");
    if (!is_changed)
        ADD(&s->plan->notes,
            text("coding %s with %s, as %s", described(stream), *codec,
                 is_unplayable ? "not all browsers play it" : text("%s cannot hold it", s->container->name)));
    return NULL;
}

static const char *choose_subtitles(Streams *s, const AVStream *stream, const char **codec)
{
    const AVCodecDescriptor *about = avcodec_descriptor_get(stream->codecpar->codec_id);
    const int is_text              = about && about->props & AV_CODEC_PROP_TEXT_SUB;

    if (!*codec && about && holds(s, stream->codecpar))
        *codec = "copy";
    if (!*codec && is_text && avcodec_find_decoder(about->id))
        *codec = first_encoder(s, "mov_text,subrip,webvtt");
    if (*codec)
        return NULL;
    return text("%s cannot hold %s; .mkv holds most", s->container->name,
                about && !is_text ? "these subtitles, which are pictures" : "these subtitles");
}

/* Phones keep the local date, and the place, in keys of their own. */
static int has_phone_tags(const Media *source)
{
    return !!av_dict_get(source->file->metadata, "com.", NULL, AV_DICT_IGNORE_SUFFIX);
}

static const char *choose(Streams *s, const AVStream *stream, Place place, const char **codec)
{
    const Container *container = s->container;

    *codec = strchr("as", place.kind) ? given(s, "c", place) : "copy";
    switch (place.kind) {
    case 'a':
        return choose_audio(s, stream, place, codec);
    case 's':
        return choose_subtitles(s, stream, codec);
    case 't':
        return container_is(container, "matroska") ? NULL
                                                   : text("%s cannot hold attachments; .mkv can", container->name);
    case 'v':
        if (!is_cover(stream))
            return "only one video stream is converted";
        if (!container_is(container, "mp4,ipod") || container->is_streamed)
            return text("ffmpeg cannot write cover art in %s; it can in an .mp4 file", container->name);
        if (has_phone_tags(s->source))
            return "ffmpeg cannot write it together with the phone's tags";
        return is_among(avcodec_get_name(stream->codecpar->codec_id), "mjpeg,png") ? NULL
                                                                                   : "it is neither JPEG nor PNG";
    default:
        return "data tracks are not carried over";
    }
}

/* Time code and chapters, which are written again from the metadata; tiles; and what the user has turned off. */
static int needs_no_word(const Streams *s, const AVStream *stream)
{
    const char kind    = kind_of(stream);
    const uint32_t tag = stream->codecpar->codec_tag;

    if (stream == s->source->video || is_among(text("%d", stream->index), words_joined(s->source->tiles.streams, ",")))
        return 1;
    if (s->container->picture)
        return kind != 'v' || !s->source->heif.is_present;
    if (kind == 'd' && tag == MKTAG('t', 'm', 'c', 'd') && container_is(s->container, MP4_FAMILY ",matroska,mxf"))
        return 1;
    return (kind == 'd' && tag == MKTAG('t', 'e', 'x', 't') && s->source->file->nb_chapters) ||
           given(s, text("%cn", kind), ANY_STREAM);
}

/* With -map, only the streams that it names are kept; or with none but negative ones, all but those. */
static int is_mapped(const Streams *s, AVStream *stream)
{
    int is_in = -1, has_choices = 0;

    for (int i = 0; i < s->request->options.count; i++) {
        const Option *option = &s->request->options.option[i];

        if (strcmp(option->name, "map") != 0)
            continue;

        const int is_negative = option->value[0] == '-';
        const char *streams   = option->value + strcspn(option->value, ":");
        streams += streams[0] == ':';
        has_choices |= !is_negative;
        if (avformat_match_stream_specifier(s->source->file, stream,
                                            text("%.*s", (int)strcspn(streams, "?"), streams)) > 0)
            is_in = !is_negative;
    }
    return is_in < 0 ? !has_choices : is_in;
}

/* ffmpeg would make the first of each kind the default, if the source had none. */
static void carry_labels(Streams *s, const AVStream *stream, Place place)
{
    Words flags = {0};

    for (int bit = 0; bit < 31; bit++)
        if (stream->disposition >> bit & 1 && 1 << bit != AV_DISPOSITION_DEPENDENT)
            ADD(&flags, av_disposition_to_string(1 << bit));
    if (place.kind != 't')
        plan_default(&s->plan->keeping, s->request, place, "disposition", flags.count ? words_joined(flags, "+") : "0");
    if (place.kind == 't' || !given(s, "map_metadata", ANY_STREAM))
        ADD(&s->plan->keeping, text("-map_metadata:s:%d", place.index), text("%d:s:%d", s->input, stream->index));
}

static void treat(Streams *s, AVStream *stream)
{
    Plan *plan  = s->plan;
    Place place = {kind_of(stream), kind_of(stream) == 'v', plan->kept_count + 1};
    const char *codec;

    if (needs_no_word(s, stream))
        return;
    for (int i = 0; i < plan->kept_count; i++)
        place.within_kind += plan->kept[i].place.kind == place.kind;

    const char *why_not = is_mapped(s, stream) ? choose(s, stream, place, &codec) : "-map does not choose it";
    if (why_not) {
        ADD(&plan->notes, text("leaving out %s: %s", described(stream), why_not));
        return;
    }
    ADD(&plan->keeping, "-map", text("%d:%d", s->input, stream->index));
    plan_default(&plan->keeping, s->request, place, "c", codec);
    plan->kept[plan->kept_count++] = (Kept){stream, place, is_among(codec, "copy")};
    if (place.kind == 'a' && !is_among(codec, "copy"))
        shape_audio(s, stream, place, codec);
    carry_labels(s, stream, place);
}

static void describe_file(Streams *s, enum AVCodecID video)
{
    const Container *container = s->container;
    Words *words               = &s->plan->keeping;

    if (!given(s, "map_metadata", ANY_STREAM))
        ADD(words, "-map_metadata", text("%d", s->input), "-metadata:s:0", "encoder=");
    camera_drop_tags(words, s->source);
    if (!given(s, "map_chapters", ANY_STREAM))
        ADD(words, "-map_chapters", text("%d", s->input));
    if (s->source->file->nb_chapters && !container_is(container, MP4_FAMILY ",matroska,webm,nut,ogg,ogv,asf,null"))
        ADD(&s->plan->notes, text("leaving out the chapters: %s cannot hold them; .mkv and .mp4 can", container->name));
    if (s->source->late_streams)
        ADD(&s->plan->notes,
            text("leaving out %d streams that begin too late for FFmpeg to find them", s->source->late_streams));
    carry_labels(s, s->source->video, MAIN_VIDEO);
    /* ffmpeg's own playlist is for a live stream, and names only the last five segments. */
    if (container_is(container, "hls") && !given(s, "hls_list_size", ANY_STREAM))
        ADD(words, "-hls_list_size", "0");
    if (!container_is(container, "mp4,mov,ipod"))
        return;

    /* Apple's players take HEVC by this tag alone. */
    if (video == AV_CODEC_ID_HEVC)
        plan_default(words, s->request, MAIN_VIDEO, "tag", "hvc1");
    if (!given(s, "movflags", ANY_STREAM))
        ADD(words, "-movflags",
            text("%s%s", container->is_streamed ? "+frag_keyframe+delay_moov" : "+faststart",
                 has_phone_tags(s->source) ? "+use_metadata_tags" : ""));
}

void plan_streams(Plan *plan, const Request *request, const Media *source, enum AVCodecID video, int input)
{
    const AVFormatContext *file = source->file;
    Streams s                   = {
                          plan, request, &request->container, source, input, pool_allocate((file->nb_streams + 2) * sizeof(void *)), 0};

    plan->kept = pool_allocate(file->nb_streams * sizeof(Kept));
    if (!s.container->picture) {
        holds(&s, stand_in(video));
        describe_file(&s, video);
    }
    /* Cover art and attachments are no tracks, and muxers want them after those. */
    for (int is_last = 0; is_last < 2; is_last++)
        for (unsigned i = 0; i < file->nb_streams; i++)
            if ((is_cover(file->streams[i]) || kind_of(file->streams[i]) == 't') == is_last)
                treat(&s, file->streams[i]);
}
