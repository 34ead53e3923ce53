/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for an audio stream. No channel is mixed into another, unless the user asks for that. */
#include "streams.h"

#define ABOUT_CHANNELS (ABOUT(TOPIC_CHANNELS) | ABOUT(TOPIC_LAYOUT))

/* The options with which a user sets the channels. */
#define SHAPING_OPTIONS "filter,ac,ch_layout,channel_layout,mapping_family"

/* In seconds: a gap that a muxer would close up, and more than an encoder's own padding. */
#define LEAST_GAP  0.001
#define LEAST_LOSS 0.1

/* What production formats have. */
#define PRODUCTION_ENCODER     "pcm_s24le"
#define PRODUCTION_DEPTH       24
#define PRODUCTION_SAMPLE_RATE 48000

typedef struct Audio {
    StreamPlanner *planner;
    Sound sound;
    const AVChannelLayout *layout; /* the widest that it has */
    Track track;
} Audio;

static const char *given(const Audio *a, const char *names)
{
    return option_value(&a->planner->request->options, names, a->track.place);
}

static void lose(const Audio *a, uint64_t topics, const char *note)
{
    plan_lose(a->planner->plan, a->sound.facts, topics, NULL, note);
}

static const char *layout_name(const AVChannelLayout *layout)
{
    char name[256] = "";

    av_channel_layout_describe(layout, name, sizeof(name));
    return text("%s", name);
}

/* In the first two bytes of AAC's set-up, a channel configuration of 0 means a layout of its own, which they refuse. */
static int browsers_refuse(const Audio *a)
{
    const AVCodecParameters *audio = a->sound.format;
    const char *played             = a->planner->container->kind->browser_audio;

    if (!played || !planner_is_for_browsers(a->planner))
        return 0;
    return !is_among(avcodec_get_name(audio->codec_id), played) || a->sound.scan.has_own_layout ||
           a->sound.scan.changes_format ||
           (audio->codec_id == AV_CODEC_ID_AAC && audio->extradata_size >= 2 && !(audio->extradata[1] & 0x78));
}

/* A format's rules for sound hold only in the containers that it is delivered in. */
static int format_asks(const Audio *a, unsigned trait)
{
    return a->planner->plan->video.format.traits & trait && container_has(a->planner->container, CONTAINER_USUALLY_PCM);
}

static int needs_mono_tracks(const Audio *a)
{
    return format_asks(a, FORMAT_MONO_TRACKS) && a->layout->nb_channels > 1;
}

/* Chosen channels of lossless sound stay lossless, unless they are for a browser. */
static int needs_pcm(const Audio *a)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get(a->sound.format->codec_id);

    return format_asks(a, FORMAT_PCM) ||
           (a->sound.routes && codec && codec->props & AV_CODEC_PROP_LOSSLESS && !planner_is_for_browsers(a->planner) &&
            container_has(a->planner->container, CONTAINER_USUALLY_PCM));
}

/* Whether it starts later than the container can say. Silence must then keep it in sync. */
static int starts_late(const Audio *a)
{
    const double start = FFMAX(a->planner->request->excerpt.start, 0);

    /* The scan leaves out the packet in which an excerpt starts. */
    return container_has(a->planner->container, CONTAINER_EQUAL_STARTS) &&
           a->sound.scan.start > start + LEAST_GAP + (start > 0 ? a->sound.scan.longest_packet : 0);
}

static void fit_start(Audio *a)
{
    /* Sound that is on time may need it too, as a decoder may drop its first samples. */
    a->track.pads_start = container_has(a->planner->container, CONTAINER_EQUAL_STARTS) &&
                          (a->sound.scan.start > LEAST_GAP || !av_get_exact_bits_per_sample(a->sound.format->codec_id));
    if (starts_late(a) && (given(a, "filter") || is_among(given(a, "c"), "copy")))
        lose(a, ABOUT(TOPIC_START),
             text("%s starts %.2f s late, which %s cannot say, so it may be out of sync; .mkv and .mov keep that",
                  a->sound.name, a->sound.scan.start, a->planner->container->name));
    else if (starts_late(a) && avcodec_find_decoder(a->sound.format->codec_id))
        plan_waive(a->planner->plan, a->sound.facts, ABOUT(TOPIC_START), NULL);
}

/* Silence after the sound keeps the muxer from cutting the video short. */
static void fit_end(Audio *a)
{
    const Media *source     = a->planner->source;
    const StreamScan *video = source->scan.streams ? &source->scan.streams[source->video->index] : NULL;

    if (!video || !container_has(a->planner->container, CONTAINER_EQUAL_LENGTHS))
        return;
    /* The video may gain a frame, as it is fitted to a steady rate. */
    a->track.padded_length = video->end + 1;
    if (a->sound.scan.end > video->end + LEAST_LOSS && a->planner->request->excerpt.frames == INT64_MAX)
        lose(a, ABOUT(TOPIC_LENGTH),
             text("leaving out the last %.2f s of %s: in %s, the sound ends with the video",
                  a->sound.scan.end - video->end, a->sound.name, a->planner->container->name));
}

/* Returns NULL if the stream can be copied, and then the container holds it. It is empty if the user has asked. */
static const char *reason_to_encode(Audio *a)
{
    const Container *container = a->planner->container;

    if (avcodec_find_decoder(a->sound.format->codec_id)) {
        if (given(a, SHAPING_OPTIONS ",ar,b,q") || a->sound.routes)
            return "";
        if (format_asks(a, FORMAT_PCM) &&
            (av_get_exact_bits_per_sample(a->sound.format->codec_id) != PRODUCTION_DEPTH ||
             a->sound.format->sample_rate != PRODUCTION_SAMPLE_RATE))
            return text("%s goes with 24-bit PCM at 48 kHz", a->planner->plan->video.format.title);
        if (needs_mono_tracks(a))
            return "";
        if (a->sound.scan.changes_format && container->muxer->flags & AVFMT_GLOBALHEADER)
            return text("its format changes, and %s states only one", container->name);
        if (a->sound.scan.has_broken_header && container->muxer->flags & AVFMT_GLOBALHEADER)
            return "it has a damaged frame, at which a copy would stop";
        if (a->sound.scan.has_own_layout &&
            (a->planner->request->excerpt.start > 0 || container_has(container, CONTAINER_MANY_FILES)))
            return "only its first packet says what its channels are";
        /* MP4's muxer can wait for the first packet, and the others go back to their header. */
        if (a->sound.format->codec_id == AV_CODEC_ID_AAC && !a->sound.format->extradata_size &&
            container->is_streamed && container->muxer->flags & AVFMT_GLOBALHEADER &&
            !container_has(container, CONTAINER_BOXES | CONTAINER_MANY_FILES))
            return text("%s in a pipe needs a header that it lacks", container->name);
        if (starts_late(a) && !av_get_exact_bits_per_sample(a->sound.format->codec_id))
            return text("it starts late, and in %s only silence can delay it", container->name);
        if (browsers_refuse(a))
            return "not all browsers play it";
    }
    return planner_add_if_held(a->planner, a->sound.format) ? NULL : text("%s cannot hold it", container->name);
}

static const char *choose_encoder(Audio *a)
{
    const Container *container = a->planner->container;
    const AVCodec *own         = avcodec_find_encoder(container->muxer->audio_codec);
    const char *listed         = needs_pcm(a) ? PRODUCTION_ENCODER : container->kind->audio_encoders;
    const char *encoder =
        planner_first_encoder(a->planner, listed ? listed : text("aac,libopus,%s,ac3", own ? own->name : ""));

    /* Ogg and others turn a typical stream down for want of an encoder's headers, but do take their own codec. */
    return encoder ? encoder : own && !a->track.place.within_kind ? own->name : NULL;
}

static void add_encoded(Audio *a, const AudioProfile *profile, const char *layout, int channels)
{
    a->track.layout = layout;
    if (profile && !given(a, "q,c"))
        a->track.bit_rate = profile->bits_per_channel * FFMIN(channels, 5);
    planner_add_track(a->planner, a->track);
}

/* The track takes so many of the stream's channels by their numbers, whatever their labels. */
static void take_channels(Audio *a, int first, int count)
{
    Route *routes = pool_allocate(count * sizeof(Route));

    for (int i = 0; i < count; i++)
        routes[i] = route_from(&a->sound, first + i);
    a->track.routes      = routes;
    a->track.route_count = count;
}

/* Makes mono tracks for a width of 1, and stereo ones for 2. Any encoder takes those as they are. */
static void split(Audio *a, const AudioProfile *profile, int width, const char *note)
{
    const int channels = a->layout->nb_channels;
    int done           = 0;

    for (; done < channels; done += a->track.route_count) {
        if (done && !planner_first_encoder(a->planner, a->track.codec))
            break;
        a->track.place = planner_next_track(a->planner, a->sound.stream, 'a').place;
        take_channels(a, done, FFMIN(channels - done, width));
        add_encoded(a, profile, a->track.route_count == 2 ? "stereo" : "mono", a->track.route_count);
    }
    lose(a, ABOUT(TOPIC_LAYOUT), note);
    if (done < channels)
        lose(a, ABOUT(TOPIC_CHANNELS),
             text("leaving out channels %d to %d of %s: %s takes no more audio; .mkv does", done + 1, channels,
                  a->sound.name, a->planner->container->name));
}

static void split_into_pairs(Audio *a, const AudioProfile *profile)
{
    split(a, profile, 2,
          text("splitting the %d channels of %s into tracks of two, in their order, as %s; most players play only the "
               "first",
               a->layout->nb_channels, a->sound.name,
               a->layout->order == AV_CHANNEL_ORDER_UNSPEC
                   ? "it does not say which speakers they are for"
                   : text("%s in %s has no layout %s", a->track.codec, a->planner->container->name,
                          layout_name(a->layout))));
}

/* 6 or 8, if 5.1 or 7.1 has a place for each of its channels; else 0. One pair of surrounds may be side or back. */
static int surround_channels(const AVChannelLayout *layout)
{
    const uint64_t front = AV_CH_LAYOUT_SURROUND | AV_CH_LOW_FREQUENCY, sides = AV_CH_SIDE_LEFT | AV_CH_SIDE_RIGHT;
    const uint64_t backs = AV_CH_BACK_LEFT | AV_CH_BACK_RIGHT, centre = AV_CH_BACK_CENTER;
    const uint64_t mask = layout->order == AV_CHANNEL_ORDER_NATIVE ? layout->u.mask : 0, rest = mask & ~front;

    if ((mask & AV_CH_LAYOUT_STEREO) != AV_CH_LAYOUT_STEREO)
        return 0;
    if (!rest || rest == sides || rest == backs || rest == centre)
        return 6;
    return rest == (sides | backs) || rest == (sides | centre) ? 8 : 0;
}

static void shape_by_user(Audio *a)
{
    AVChannelLayout guessed;

    av_channel_layout_default(&guessed, a->layout->nb_channels);
    a->track.guesses_layout = !given(a, "mapping_family");
    plan_waive(a->planner->plan, a->sound.facts,
               ABOUT_CHANNELS | (given(a, "filter") ? ABOUT_TIMES | ABOUT(TOPIC_SAMPLE_RATE) : 0), NULL);
    if (a->layout->order == AV_CHANNEL_ORDER_UNSPEC && guessed.nb_channels > 2 && a->track.guesses_layout)
        ADD(&a->planner->plan->notes,
            text("%s does not say which speakers its channels are for, so ffmpeg takes it for %s; "
                 "-af pan chooses channels by number",
                 a->sound.name, layout_name(&guessed)));
    planner_add_track(a->planner, a->track);
}

static void shape(Audio *a, const AudioProfile *profile)
{
    const int channels = a->layout->nb_channels, surround = surround_channels(a->layout);
    const int limit         = a->planner->container->kind->most_channels;
    const int is_unlabelled = a->layout->order == AV_CHANNEL_ORDER_UNSPEC;
    const char *plain       = channels == 1 ? "mono" : "stereo";

    if (channels <= 2 && (is_unlabelled || !strcmp(layout_name(a->layout), plain))) {
        add_encoded(a, profile, a->sound.scan.changes_format ? plain : NULL, channels);
    } else if (channels <= 2) {
        take_channels(a, 0, channels);
        add_encoded(a, profile, plain, channels);
        lose(a, ABOUT(TOPIC_LAYOUT),
             text("writing %s as plain %s, as %s has no label %s", a->sound.name, plain, a->track.codec,
                  layout_name(a->layout)));
    } else if (surround && surround <= profile->most_channels && (!limit || surround <= limit)) {
        add_encoded(a, profile, surround == 6 ? "5.1" : "7.1", surround);
        plan_waive(a->planner->plan, a->sound.facts, ABOUT(TOPIC_LAYOUT), NULL);
    } else if (is_unlabelled && channels == 6 && profile->most_channels >= 6) {
        take_channels(a, 0, channels);
        add_encoded(a, profile, "5.1", channels);
        ADD(&a->planner->plan->notes,
            text("taking the 6 channels of %s for 5.1, though it does not say so: channel 4 is then "
                 "the LFE, and keeps only its bass. -c:a copy in .mkv or .mov keeps it whole",
                 a->sound.name));
    } else if (surround > profile->most_channels && given(a, "c")) {
        planner_add_track(a->planner, a->track);
        lose(a, ABOUT_CHANNELS,
             text("mixing the %d channels of %s down, as %s takes only %d", channels, a->sound.name, a->track.codec,
                  profile->most_channels));
    } else {
        split_into_pairs(a, profile);
    }
}

/* Returns why the encoder cannot take the channels that --audio has chosen, or NULL. */
static const char *add_assembled(Audio *a, const AudioProfile *profile)
{
    const int channels = a->layout->nb_channels, limit = a->planner->container->kind->most_channels;
    const int is_unlabelled = a->layout->order == AV_CHANNEL_ORDER_UNSPEC;

    if (profile && (is_unlabelled || channels > profile->most_channels || (limit && channels > limit)))
        return text(
            "%s in %s has no track of %d channels. Ask for smaller tracks, such as 1+2, or use PCM in .mov, .mxf "
            "or .mkv",
            a->track.codec, a->planner->container->name, channels);
    a->track.is_assembled = 1;
    a->track.routes       = a->sound.routes;
    a->track.route_count  = channels;
    for (int i = 0; i < channels; i++)
        if (a->sound.routes[i].stream != a->sound.stream)
            a->track.merged_length = FFMAX(a->sound.scan.end, LEAST_GAP);
    if (given(a, SHAPING_OPTIONS))
        plan_waive(a->planner->plan, a->sound.facts, ABOUT_CHANNELS | ABOUT_TIMES | ABOUT(TOPIC_SAMPLE_RATE), NULL);
    /* Silence fills the start of merged channels. Encoders and containers have their own names for surrounds. */
    plan_waive(a->planner->plan, a->sound.facts,
               ABOUT(TOPIC_LAYOUT) | (a->track.merged_length > 0 ? ABOUT(TOPIC_START) : 0), NULL);
    add_encoded(a, profile, is_unlabelled ? text("%dC", channels) : layout_name(a->layout), channels);
    return NULL;
}

static const char *add_encoded_tracks(Audio *a)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get_by_name(a->track.codec);
    const AVCodec *encoder         = avcodec_find_encoder_by_name(a->track.codec);

    encoder = encoder || !codec ? encoder : avcodec_find_encoder(codec->id);

    const AudioProfile *profile = encoder ? audio_profile_for(encoder->name) : NULL;
    a->track.sample_rate =
        format_asks(a, FORMAT_PCM) ? PRODUCTION_SAMPLE_RATE : a->planner->container->kind->sample_rate;
    if (given(a, "ar") || (format_asks(a, FORMAT_PCM) && !given(a, "c")))
        plan_waive(a->planner->plan, a->sound.facts, ABOUT(TOPIC_SAMPLE_RATE), NULL);
    if (a->sound.routes)
        return add_assembled(a, profile);
    if (given(a, SHAPING_OPTIONS)) {
        shape_by_user(a);
    } else if (needs_mono_tracks(a)) {
        split(
            a, profile, 1,
            text("giving each of the %d channels of %s a mono track, as is usual with %s; --audio chooses other tracks",
                 a->layout->nb_channels, a->sound.name, a->planner->plan->video.format.title));
    } else if (profile) {
        shape(a, profile);
    } else {
        if (a->sound.scan.changes_format && a->layout->order == AV_CHANNEL_ORDER_NATIVE)
            a->track.layout = layout_name(a->layout);
        planner_add_track(a->planner, a->track);
    }
    return NULL;
}

static void note_encoding(const Audio *a, const char *reason)
{
    StreamPlanner *s = a->planner;
    Words *notes     = &s->plan->notes;
    const char *how  = text("with %s, as %s", a->track.codec, reason);
    const int index  = a->sound.facts;

    if (index < NEW_SOUND && s->encoded.how && !strcmp(how, s->encoded.how) && index == s->encoded.last + 1) {
        notes->word[s->encoded.note] =
            text("encoding each of the audio streams %d to %d %s", s->encoded.first, index, how);
    } else {
        s->encoded.how   = how;
        s->encoded.first = index;
        s->encoded.note  = notes->count;
        ADD(notes, text("encoding %s %s", a->sound.name, how));
    }
    s->encoded.last = index;
}

Sound sound_of_stream(const Media *file, const AVStream *stream)
{
    return (Sound){stream, stream_described(stream), stream->codecpar,
                   file->scan.streams ? file->scan.streams[stream->index] : (StreamScan){0}, .facts = stream->index};
}

Route route_from(const Sound *sound, int channel)
{
    const AVChannelLayout *widest = &sound->scan.widest_layout;
    const int varies              = sound->scan.changes_format && widest->order == AV_CHANNEL_ORDER_NATIVE;

    return (Route){sound->stream, channel, varies ? layout_name(widest) : NULL};
}

const char *plan_audio(StreamPlanner *s, Sound sound)
{
    const AVCodecParameters *codec = sound.format;
    Audio a                        = {s, sound, .track = planner_next_track(s, sound.stream, 'a')};

    if (!codec->codec_id)
        return "FFmpeg does not know its codec";
    if (codec->sample_rate <= 0 || codec->ch_layout.nb_channels <= 0)
        return "it is empty, or starts too late for FFmpeg to read its format";
    a.layout                 = sound.scan.changes_format ? &sound.scan.widest_layout : &codec->ch_layout;
    a.track.facts            = sound.facts;
    a.track.is_in_sound_file = s->source->sound != NULL;
    fit_start(&a);
    fit_end(&a);

    const char *reason = a.track.codec ? "" : reason_to_encode(&a);
    /* This is PCM, which loses nothing by being encoded again with its silence. */
    if (!reason && (a.track.padded_length > 0 || starts_late(&a)) && av_get_exact_bits_per_sample(codec->codec_id))
        a.track.codec = avcodec_get_name(codec->codec_id);
    if (reason && !a.track.codec && !avcodec_find_decoder(codec->codec_id))
        return text("%s cannot hold it, and FFmpeg cannot decode it; .mkv holds most", s->container->name);
    if (!a.track.codec && !(a.track.codec = reason ? choose_encoder(&a) : "copy"))
        return text("%s takes no %saudio that this FFmpeg can encode; .mkv holds most", s->container->name,
                    a.track.place.within_kind ? "more " : "");
    if (reason && reason[0])
        note_encoding(&a, reason);

    if (!track_is_copied(&a.track)) {
        plan_waive(s->plan, sound.facts, ABOUT(TOPIC_CHANGE), NULL);
        return add_encoded_tracks(&a);
    }
    if (sound.routes)
        return "a track of chosen channels must be encoded. Leave out -c:a copy";
    /* A container without a header of its own carries the change along, and then states either format. */
    if (sound.scan.changes_format && !(s->container->muxer->flags & AVFMT_GLOBALHEADER))
        plan_waive(s->plan, sound.facts, ABOUT(TOPIC_CHANGE) | ABOUT_CHANNELS | ABOUT(TOPIC_SAMPLE_RATE), NULL);
    if (container_part_muxer(s->container))
        a.track.tag = av_codec_get_tag(container_part_muxer(s->container)->codec_tag, codec->codec_id);
    planner_add_track(s, a.track);
    return NULL;
}
