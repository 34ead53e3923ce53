/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for an audio stream. No channel is mixed into another, unless the user asks for that. */
#include "streams.h"

#define ABOUT_CHANNELS (ABOUT(TOPIC_CHANNELS) | ABOUT(TOPIC_LAYOUT))

/* The options with which a user sets the channels. */
#define SHAPING_OPTIONS "filter,ac,ch_layout,channel_layout,mapping_family"

/* In seconds: a gap that a muxer would close up, and more than an encoder's own padding. */
#define LEAST_GAP  0.001
#define LEAST_LOSS 0.1

typedef struct Audio {
    StreamPlanner *planner;
    const AVStream *stream;
    StreamScan scan;
    const AVChannelLayout *layout; /* the widest that it has */
    Track track;
} Audio;

static const char *given(const Audio *a, const char *names)
{
    return option_value(&a->planner->request->options, names, a->track.place);
}

static void lose(const Audio *a, uint64_t topics, const char *note)
{
    plan_lose(a->planner->plan, a->stream->index, topics, NULL, note);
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
    const AVCodecParameters *audio = a->stream->codecpar;
    const char *played             = a->planner->container->kind->browser_audio;

    if (!played || !a->planner->plan->video.target.delivery->is_for_browsers)
        return 0;
    return !is_among(avcodec_get_name(audio->codec_id), played) || a->scan.has_own_layout || a->scan.changes_format ||
           (audio->codec_id == AV_CODEC_ID_AAC && audio->extradata_size >= 2 && !(audio->extradata[1] & 0x78));
}

/* Whether it starts later than the container can say. Silence must then keep it in sync. */
static int starts_late(const Audio *a)
{
    const double start = FFMAX(a->planner->request->excerpt.start, 0);

    /* The scan leaves out the packet in which an excerpt starts. */
    return container_has(a->planner->container, CONTAINER_EQUAL_STARTS) &&
           a->scan.start > start + LEAST_GAP + (start > 0 ? a->scan.longest_packet : 0);
}

static void fit_start(Audio *a)
{
    /* Sound that is on time may need it too, as a decoder may drop its first samples. */
    a->track.pads_start = container_has(a->planner->container, CONTAINER_EQUAL_STARTS) &&
                          (a->scan.start > LEAST_GAP || !av_get_exact_bits_per_sample(a->stream->codecpar->codec_id));
    if (starts_late(a) && (given(a, "filter") || is_among(given(a, "c"), "copy")))
        lose(a, ABOUT(TOPIC_START),
             text("%s starts %.2f s late, which %s cannot say, so it may be out of sync; .mkv and .mov keep that",
                  stream_described(a->stream), a->scan.start, a->planner->container->name));
    else if (starts_late(a) && avcodec_find_decoder(a->stream->codecpar->codec_id))
        plan_waive(a->planner->plan, a->stream->index, ABOUT(TOPIC_START), NULL);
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
    if (a->scan.end > video->end + LEAST_LOSS && a->planner->request->excerpt.frames == INT64_MAX)
        lose(a, ABOUT(TOPIC_LENGTH),
             text("leaving out the last %.2f s of %s: in %s, the sound ends with the video", a->scan.end - video->end,
                  stream_described(a->stream), a->planner->container->name));
}

/* Returns NULL if the stream can be copied, and then the container holds it. It is empty if the user has asked. */
static const char *reason_to_encode(Audio *a)
{
    const Container *container = a->planner->container;

    if (avcodec_find_decoder(a->stream->codecpar->codec_id)) {
        if (given(a, SHAPING_OPTIONS ",ar,b,q"))
            return "";
        if (a->scan.changes_format && container->muxer->flags & AVFMT_GLOBALHEADER)
            return text("its format changes, and %s states only one", container->name);
        if (a->scan.has_broken_header && container->muxer->flags & AVFMT_GLOBALHEADER)
            return "it has a damaged frame, at which a copy would stop";
        if (a->scan.has_own_layout &&
            (a->planner->request->excerpt.start > 0 || container_has(container, CONTAINER_MANY_FILES)))
            return "only its first packet says what its channels are";
        /* MP4's muxer can wait for the first packet, and the others go back to their header. */
        if (a->stream->codecpar->codec_id == AV_CODEC_ID_AAC && !a->stream->codecpar->extradata_size &&
            container->is_streamed && container->muxer->flags & AVFMT_GLOBALHEADER &&
            !container_has(container, CONTAINER_BOXES | CONTAINER_MANY_FILES))
            return text("%s in a pipe needs a header that it lacks", container->name);
        if (starts_late(a) && !av_get_exact_bits_per_sample(a->stream->codecpar->codec_id))
            return text("it starts late, and in %s only silence can delay it", container->name);
        if (browsers_refuse(a))
            return "not all browsers play it";
    }
    return planner_add_if_held(a->planner, a->stream->codecpar) ? NULL : text("%s cannot hold it", container->name);
}

static const char *choose_encoder(Audio *a)
{
    const Container *container = a->planner->container;
    const AVCodec *own         = avcodec_find_encoder(container->muxer->audio_codec);
    const char *listed         = container->kind->audio_encoders;
    const char *encoder =
        planner_first_encoder(a->planner, listed ? listed : text("aac,libopus,%s,ac3", own ? own->name : ""));

    /* Ogg and others turn a typical stream down for want of an encoder's headers, but do take their own codec. */
    return encoder ? encoder : own && !a->track.place.within_kind ? own->name : NULL;
}

static void add_encoded(Audio *a, const AudioProfile *profile, const char *layout, int channels)
{
    a->track.layout = layout;
    if (!given(a, "q,c"))
        a->track.bit_rate = profile->bits_per_channel * FFMIN(channels, 5);
    planner_add_track(a->planner, a->track);
}

/* Each pair becomes a stereo track, which any encoder takes as it is. */
static void split_into_pairs(Audio *a, const AudioProfile *profile)
{
    const int channels = a->layout->nb_channels;
    const Track first  = a->track;
    int done           = 0;

    for (; done < channels; done += a->track.channels) {
        if (done && !planner_first_encoder(a->planner, first.codec))
            break;
        a->track               = planner_next_track(a->planner, a->stream, 'a');
        a->track.codec         = first.codec;
        a->track.padded_length = first.padded_length;
        a->track.pads_start    = first.pads_start;
        a->track.sample_rate   = first.sample_rate;
        a->track.first_channel = done;
        a->track.channels      = FFMIN(channels - done, 2);
        add_encoded(a, profile, a->track.channels == 2 ? "stereo" : "mono", a->track.channels);
    }
    lose(a, ABOUT(TOPIC_LAYOUT),
         text("splitting the %d channels of %s into tracks of two, in their order, as %s; most players play only the "
              "first",
              channels, stream_described(a->stream),
              a->layout->order == AV_CHANNEL_ORDER_UNSPEC ? "it does not say which speakers they are for"
                                                          : text("%s in %s has no layout %s", first.codec,
                                                                 a->planner->container->name, layout_name(a->layout))));
    if (done < channels)
        lose(a, ABOUT(TOPIC_CHANNELS),
             text("leaving out channels %d to %d of %s: %s takes no more audio; .mkv does", done + 1, channels,
                  stream_described(a->stream), a->planner->container->name));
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
    plan_waive(a->planner->plan, a->stream->index,
               ABOUT_CHANNELS | (given(a, "filter") ? ABOUT_TIMES | ABOUT(TOPIC_SAMPLE_RATE) : 0), NULL);
    if (a->layout->order == AV_CHANNEL_ORDER_UNSPEC && guessed.nb_channels > 2 && a->track.guesses_layout)
        ADD(&a->planner->plan->notes,
            text("%s does not say which speakers its channels are for, so ffmpeg takes it for %s; "
                 "-af pan chooses channels by number",
                 stream_described(a->stream), layout_name(&guessed)));
    planner_add_track(a->planner, a->track);
}

static void shape(Audio *a, const AudioProfile *profile)
{
    const int channels = a->layout->nb_channels, surround = surround_channels(a->layout);
    const int limit         = a->planner->container->kind->most_channels;
    const int is_unlabelled = a->layout->order == AV_CHANNEL_ORDER_UNSPEC;
    const char *plain       = channels == 1 ? "mono" : "stereo";

    if (channels <= 2 && (is_unlabelled || !strcmp(layout_name(a->layout), plain))) {
        add_encoded(a, profile, a->scan.changes_format ? plain : NULL, channels);
    } else if (channels <= 2) {
        a->track.channels = channels;
        add_encoded(a, profile, plain, channels);
        lose(a, ABOUT(TOPIC_LAYOUT),
             text("writing %s as plain %s, as %s has no label %s", stream_described(a->stream), plain, a->track.codec,
                  layout_name(a->layout)));
    } else if (surround && surround <= profile->most_channels && (!limit || surround <= limit)) {
        add_encoded(a, profile, surround == 6 ? "5.1" : "7.1", surround);
        plan_waive(a->planner->plan, a->stream->index, ABOUT(TOPIC_LAYOUT), NULL);
    } else if (is_unlabelled && channels == 6 && profile->most_channels >= 6) {
        a->track.channels = channels;
        add_encoded(a, profile, "5.1", channels);
        ADD(&a->planner->plan->notes,
            text("taking the 6 channels of %s for 5.1, though it does not say so: channel 4 is then "
                 "the LFE, and keeps only its bass. -c:a copy in .mkv or .mov keeps it whole",
                 stream_described(a->stream)));
    } else if (surround > profile->most_channels && given(a, "c")) {
        planner_add_track(a->planner, a->track);
        lose(a, ABOUT_CHANNELS,
             text("mixing the %d channels of %s down, as %s takes only %d", channels, stream_described(a->stream),
                  a->track.codec, profile->most_channels));
    } else {
        split_into_pairs(a, profile);
    }
}

static void add_encoded_tracks(Audio *a)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get_by_name(a->track.codec);
    const AVCodec *encoder         = avcodec_find_encoder_by_name(a->track.codec);

    encoder = encoder || !codec ? encoder : avcodec_find_encoder(codec->id);

    const AudioProfile *profile = encoder ? audio_profile_for(encoder->name) : NULL;
    a->track.sample_rate        = a->planner->container->kind->sample_rate;
    if (given(a, "ar"))
        plan_waive(a->planner->plan, a->stream->index, ABOUT(TOPIC_SAMPLE_RATE), NULL);
    if (given(a, SHAPING_OPTIONS)) {
        shape_by_user(a);
    } else if (profile) {
        shape(a, profile);
    } else {
        if (a->scan.changes_format && a->layout->order == AV_CHANNEL_ORDER_NATIVE)
            a->track.layout = layout_name(a->layout);
        planner_add_track(a->planner, a->track);
    }
}

const char *plan_audio(StreamPlanner *s, const AVStream *stream)
{
    const AVCodecParameters *codec = stream->codecpar;
    Audio a = {s, stream, .layout = &codec->ch_layout, .track = planner_next_track(s, stream, 'a')};

    if (!codec->codec_id)
        return "FFmpeg does not know its codec";
    if (codec->sample_rate <= 0 || codec->ch_layout.nb_channels <= 0)
        return "it is empty, or starts too late for FFmpeg to read its format";
    if (s->source->scan.streams)
        a.scan = s->source->scan.streams[stream->index];
    if (a.scan.changes_format)
        a.layout = &a.scan.widest_layout;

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
        ADD(&s->plan->notes, text("encoding %s with %s, as %s", stream_described(stream), a.track.codec, reason));

    if (!track_is_copied(&a.track)) {
        plan_waive(s->plan, stream->index, ABOUT(TOPIC_CHANGE), NULL);
        add_encoded_tracks(&a);
        return NULL;
    }
    /* A container without a header of its own carries the change along, and then states either format. */
    if (a.scan.changes_format && !(s->container->muxer->flags & AVFMT_GLOBALHEADER))
        plan_waive(s->plan, stream->index, ABOUT(TOPIC_CHANGE) | ABOUT_CHANNELS | ABOUT(TOPIC_SAMPLE_RATE), NULL);
    if (container_part_muxer(s->container))
        a.track.tag = av_codec_get_tag(container_part_muxer(s->container)->codec_tag, codec->codec_id);
    planner_add_track(s, a.track);
    return NULL;
}
