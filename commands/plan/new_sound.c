/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for --audio and --audio-from, whose tracks take the place of the input's audio streams. */
#include "streams.h"

/* In seconds. Sound and pictures that were made together agree more closely. */
#define LENGTH_TOLERANCE 0.1

/* Every channel that --audio can name, in its order. */
typedef struct Channels {
    Route *routes;
    int count;
} Channels;

static int is_audio_track(const Media *file, const AVStream *stream)
{
    return stream_kind(stream) == 'a' && stream_role(file, stream) == ROLE_TRACK;
}

static Channels channels_of(const Media *file)
{
    Channels all = {0};

    for (unsigned i = 0; i < file->file->nb_streams; i++) {
        const Sound sound = sound_of_stream(file, file->file->streams[i]);
        const int count = (sound.scan.changes_format ? sound.scan.widest_layout : sound.format->ch_layout).nb_channels;

        for (int k = 0; k < count && is_audio_track(file, sound.stream); k++)
            APPEND(all.routes, all.count, route_from(&sound, k));
    }
    return all;
}

static AVChannelLayout layout_for(int channels)
{
    static const uint64_t masks[] = {[1] = AV_CH_LAYOUT_MONO,
                                     [2] = AV_CH_LAYOUT_STEREO,
                                     [6] = AV_CH_LAYOUT_5POINT1_BACK,
                                     [8] = AV_CH_LAYOUT_7POINT1};
    AVChannelLayout layout        = {AV_CHANNEL_ORDER_UNSPEC, .nb_channels = channels};

    if (channels < (int)FF_ARRAY_ELEMS(masks) && masks[channels])
        av_channel_layout_from_mask(&layout, masks[channels]);
    return layout;
}

/* It lasts as long as any of its channels, and has the highest of their sample rates. */
static Sound assembled(const Media *file, const Route *routes, int count)
{
    Sound sound               = sound_of_stream(file, routes[0].stream);
    AVCodecParameters *format = pool_allocate(sizeof(*format));

    *format           = *sound.format;
    format->ch_layout = layout_for(count);
    for (int i = 1; i < count; i++) {
        const Sound other = sound_of_stream(file, routes[i].stream);

        format->sample_rate = FFMAX(format->sample_rate, other.format->sample_rate);
        if (other.scan.packets && (!sound.scan.packets || other.scan.end > sound.scan.end))
            sound.scan = other.scan;
    }
    sound.scan.changes_format = 0;
    sound.format              = format;
    sound.routes              = routes;
    return sound;
}

/* A track of chosen channels takes only its first one's language. */
static void expect_tags(StreamPlanner *s, const Sound *sound)
{
    AVDictionary *language = NULL;

    av_dict_set(&language, "language", tag_in(sound->stream->metadata, "language"), 0);
    inventory_add_tags(&s->plan->expected, sound->facts, sound->routes ? language : sound->stream->metadata);
    av_dict_free(&language);
}

/* Its facts are expected of the output as if it were a stream of the input. */
static const char *add_sound(StreamPlanner *s, Sound sound)
{
    const Scan *scan = &s->source->scan;

    sound.facts = NEW_SOUND + s->plan->track_count;
    inventory_add_sound(&s->plan->expected, sound.facts, sound.format, scan->streams ? &sound.scan : NULL,
                        scan->streams ? &scan->streams[s->source->video->index] : NULL);
    if (sound.scan.packets && !request_option(s->request, "map_metadata,metadata"))
        expect_tags(s, &sound);
    planner_waive_times(s, sound.facts, 'a');
    return plan_audio(s, sound);
}

static const char *add_chosen_track(StreamPlanner *s, Channels all, ChannelList list)
{
    const Media *file = media_sound(s->source);
    Route *routes     = pool_allocate(list.count * sizeof(Route));
    Words numbers     = {0};

    for (int i = 0; i < list.count; i++) {
        if (!all.routes || list.number[i] > all.count)
            return text("--audio names channel %d, but %s has %s", list.number[i], file->path,
                        all.count ? text("only %d", all.count) : "no sound: --audio-from takes it from another file");
        routes[i] = all.routes[list.number[i] - 1];
        if (!avcodec_find_decoder(routes[i].stream->codecpar->codec_id))
            return text("--audio names channel %d, but this FFmpeg cannot decode %s", list.number[i],
                        stream_described(routes[i].stream));
        ADD(&numbers, text("%d", list.number[i]));
    }

    Sound sound = assembled(file, routes, list.count);
    sound.name  = text("the track of --audio %s", words_joined(numbers, "+"));

    const char *why_not = add_sound(s, sound);
    return why_not ? text("cannot make %s: %s", sound.name, why_not) : NULL;
}

static int is_chosen(const Choices *choices, int number)
{
    for (const ChannelList *list = choices->tracks; list < choices->tracks + choices->track_count; list++)
        for (int i = 0; i < list->count; i++)
            if (list->number[i] == number)
                return 1;
    return 0;
}

static const char *add_chosen_tracks(StreamPlanner *s)
{
    const Choices *choices = &s->request->choices;
    const Channels all     = channels_of(media_sound(s->source));
    const char *wrong      = NULL;
    int unused             = 0;

    for (int i = 0; i < choices->track_count && !wrong; i++)
        wrong = add_chosen_track(s, all, choices->tracks[i]);
    for (int number = 1; number <= all.count; number++)
        unused += !is_chosen(choices, number);
    if (unused)
        ADD(&s->plan->notes, text("leaving out %d of the %d channels, which --audio does not name", unused, all.count));
    return wrong;
}

static const char *add_whole_streams(StreamPlanner *s)
{
    const Media *file = media_sound(s->source);

    for (unsigned i = 0; i < file->file->nb_streams; i++) {
        Sound sound = sound_of_stream(file, file->file->streams[i]);

        sound.name          = text("%s of %s", sound.name, file->path);
        const char *why_not = is_audio_track(file, sound.stream) ? add_sound(s, sound) : NULL;
        if (why_not)
            return text("cannot use %s: %s", sound.name, why_not);
    }
    return NULL;
}

/* A wrong frame rate, or a wrong file, shows here. */
static void compare_lengths(StreamPlanner *s)
{
    const Media *source = s->source, *sound = source->sound;
    double end = 0;

    if (!source->scan.streams || s->request->excerpt.frames != INT64_MAX)
        return;
    for (unsigned i = 0; i < sound->file->nb_streams; i++)
        end = is_audio_track(sound, sound->file->streams[i]) ? FFMAX(end, sound->scan.streams[i].end) : end;

    const double video_end = source->scan.streams[source->video->index].end;
    if (fabs(end - video_end) > LENGTH_TOLERANCE)
        ADD(&s->plan->notes, text("the sound of %s ends at %.2f s, but the video at %.2f s%s", sound->path, end,
                                  video_end, source->sequence.pattern ? ": check -framerate" : ""));
}

const char *plan_new_sound(StreamPlanner *s)
{
    if (s->source->sound) {
        if (channels_of(s->source).count)
            ADD(&s->plan->notes, "leaving out the input's own sound, which --audio-from replaces");
        compare_lengths(s);
    }
    return s->request->choices.track_count ? add_chosen_tracks(s) : add_whole_streams(s);
}
