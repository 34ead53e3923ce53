/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for all but the main video: each stream is copied, encoded again, or left out with the reason. */
#include "streams.h"

#include "base/shell.h"
#include "graph.h"

/* In seconds. ffmpeg counts subtitles in microseconds, and the duration of an MP4 sample has 31 bits. */
#define LONGEST_SUBTITLE_STEP 2000

int planner_add_if_held(StreamPlanner *s, const AVCodecParameters *stream)
{
    APPEND(s->held, s->held_count, stream); // NOLINT(bugprone-sizeof-expression): the items are pointers

    const int is_held = container_holds(s->container, s->held, s->held_count);
    s->held_count -= !is_held;
    return is_held;
}

const char *planner_first_encoder(StreamPlanner *s, const char *names)
{
    const Words encoders = words_split(names, ",");

    for (int i = 0; i < encoders.count; i++) {
        const AVCodec *encoder = avcodec_find_encoder_by_name(encoders.word[i]);

        if (encoder && planner_add_if_held(s, typical_stream(encoder->id)))
            return encoder->name;
    }
    return NULL;
}

Track planner_next_track(const StreamPlanner *s, const AVStream *stream, char kind)
{
    Track track = {.source = stream,
                   .facts  = stream ? stream->index : WHOLE_FILE,
                   .place  = {kind, kind == 'v', s->plan->track_count + 1}};

    for (int i = 0; i < s->plan->track_count; i++)
        track.place.within_kind += s->plan->tracks[i].place.kind == kind;
    track.codec = kind == 'a' || kind == 's' ? option_value(&s->request->options, "c", track.place) : "copy";
    return track;
}

void planner_add_track(StreamPlanner *s, Track track)
{
    APPEND(s->plan->tracks, s->plan->track_count, track);
}

int planner_is_for_browsers(const StreamPlanner *s)
{
    const VideoPlan *video = &s->plan->video;

    return video->target.delivery->is_for_browsers && !(video->format.traits & FORMAT_PRODUCTION);
}

/* Some subtitles must be written anew first. MP4 shows one at a time, for example, so any that overlap are joined. */
static void choose_subtitle_supply(StreamPlanner *s, Track *track)
{
    const StreamScan *scan = s->source->scan.streams ? &s->source->scan.streams[track->source->index] : NULL;
    const int is_for_mp4   = is_among(track->codec, "mov_text");

    if (!scan ||
        !(scan->lacks_durations || (is_for_mp4 && (scan->overlaps || scan->longest_step >= LONGEST_SUBTITLE_STEP))))
        return;
    track->supply = SUPPLY_SUBTITLES;
    track->codec  = is_for_mp4 ? "copy" : track->codec;
    plan_waive(s->plan, track->source->index, ABOUT(TOPIC_CUES), NULL);
}

static const char *plan_subtitles(StreamPlanner *s, const AVStream *stream)
{
    const AVCodecDescriptor *about = avcodec_descriptor_get(stream->codecpar->codec_id);
    const int is_text              = about && about->props & AV_CODEC_PROP_TEXT_SUB;
    Track track                    = planner_next_track(s, stream, 's');

    if (!track.codec && about && planner_add_if_held(s, stream->codecpar))
        track.codec = "copy";
    if (!track.codec && is_text && avcodec_find_decoder(about->id))
        track.codec = planner_first_encoder(s, "mov_text,subrip,webvtt");
    if (!track.codec)
        return text("%s cannot hold %s; .mkv holds most", s->container->name,
                    about && !is_text ? "these subtitles, which are pictures" : "these subtitles");
    if (is_text)
        choose_subtitle_supply(s, &track);
    /* A picture's packets have no durations, and containers split them differently. */
    if (!is_text)
        plan_waive(s->plan, stream->index, ABOUT_TIMES, NULL);
    /* An excerpt may cut the last one short, and one that was joined to others may outlast its start. */
    else if (!excerpt_is_whole(s->request->excerpt))
        plan_waive(s->plan, stream->index, track.supply ? ABOUT_TIMES : ABOUT_ALL(TOPIC_CUES, TOPIC_CUE_TIME), NULL);
    planner_add_track(s, track);
    return NULL;
}

static const char *plan_cover_art(StreamPlanner *s, const AVStream *stream)
{
    Track track = planner_next_track(s, stream, 'v');

    if (!container_has(s->container, CONTAINER_COVER_ART) || s->container->is_streamed)
        return text("ffmpeg cannot write cover art in %s; it can in an .mp4 file", s->container->name);
    if (s->plan->has_phone_tags)
        return "ffmpeg cannot write it together with the phone's tags";
    if (stream->codecpar->codec_id != AV_CODEC_ID_MJPEG && stream->codecpar->codec_id != AV_CODEC_ID_PNG)
        return "it is neither JPEG nor PNG";
    track.supply = s->request->excerpt.start > 0 ? SUPPLY_PICTURE : SUPPLY_SOURCE;
    plan_waive(s->plan, stream->index, ABOUT(TOPIC_TAG) | ABOUT(TOPIC_SIDE_DATA), NULL);
    planner_add_track(s, track);
    return NULL;
}

/* Adds the stream's tracks, or returns why it is left out. */
static const char *plan_stream(StreamPlanner *s, const AVStream *stream)
{
    switch (stream_kind(stream)) {
    case 'a':
        return plan_audio(s, sound_of_stream(s->source, stream));
    case 's':
        return plan_subtitles(s, stream);
    case 'v':
        return stream_is_cover_art(stream) ? plan_cover_art(s, stream) : "only one video stream is converted";
    case 't':
        if (!container_has(s->container, CONTAINER_ATTACHMENTS))
            return text("%s cannot hold attachments; .mkv can", s->container->name);
        planner_add_track(s, planner_next_track(s, stream, 't'));
        return NULL;
    default:
        return "data tracks are not carried over";
    }
}

void planner_waive_times(StreamPlanner *s, int stream, char kind)
{
    const Excerpt excerpt = s->request->excerpt;
    const int is_timed    = kind == 'a' || kind == 's';
    const Fact *length    = inventory_find(&s->plan->expected, stream, TOPIC_LENGTH, NULL);
    const int may_end     = excerpt.frames != INT64_MAX || request_option(s->request, "fs,shortest,frames,copyts");
    const int may_be_empty =
        length ? length->least <= length->slack : !inventory_find(&s->plan->expected, stream, TOPIC_CUES, NULL);

    if (is_timed && (may_end || (!excerpt_is_whole(excerpt) && may_be_empty)))
        plan_waive(s->plan, stream, ABOUT_TIMES | ABOUT(TOPIC_STREAM), NULL);
    if (s->plan->video.user_filters)
        plan_waive(s->plan, stream, ABOUT(TOPIC_START) | ABOUT(TOPIC_CUE_TIME), NULL);
}

static void treat(StreamPlanner *s, AVStream *stream)
{
    const enum Role role       = stream_role(s->source, stream);
    const enum Mapping mapping = options_mapping(&s->request->options, s->source->file, stream);
    const char kind            = stream_kind(stream);
    const Choices *choices     = &s->request->choices;

    if (role == ROLE_VIDEO || role == ROLE_BOOKKEEPING)
        return;
    /* A HEIF picture's other streams are pictures too, and are worth a word. */
    if (request_option(s->request, text("%cn", kind)) ||
        (kind == 'a' && role == ROLE_TRACK && (choices->drops_sound || has_new_sound(choices))) ||
        (container_is_picture(s->container) && (kind != 'v' || !s->source->photo.is_heif))) {
        plan_waive(s->plan, stream->index, ABOUT_EVERYTHING, NULL);
        return;
    }

    const char *why_not = role == ROLE_OTHER_PROGRAMME && mapping != MAPPING_CHOSEN
                              ? text("it belongs to another programme, which --program %d would choose",
                                     stream_programme(s->source, stream))
                          : mapping == MAPPING_LEFT_OUT ? "-map does not choose it"
                                                        : plan_stream(s, stream);
    if (why_not)
        plan_lose(s->plan, stream->index, ABOUT_EVERYTHING, NULL,
                  text("leaving out %s: %s", stream_described(stream), why_not));
    else
        planner_waive_times(s, stream->index, kind);
}

/* The video has a graph of its own, so what a user's graph gives is taken to be audio. */
static void add_graph_outputs(StreamPlanner *s)
{
    const Options *options = &s->request->options;

    for (const Option *option = options->option; option < options->option + options->count; option++) {
        if (!strcmp(option->name, "filter_complex") && !graph_output_label(option->value))
            s->plan->refusal = "give the output of -filter_complex a label, and choose it with -map, as in "
                               "-filter_complex '[0:a]volume=2[sound]' -map '[sound]'. Filters for the video go in -vf";
        if (!strcmp(option->name, "map") && option->value[0] == '[') {
            Track track = planner_next_track(s, NULL, 'a');

            track.label = option->value;
            if (!track.codec && s->container->kind->audio_encoders)
                track.codec = planner_first_encoder(s, s->container->kind->audio_encoders);
            planner_add_track(s, track);
        }
    }
}

/* A master has a mono track for each channel, and a browser would play only its left one. */
static void advise_on_mono_tracks(StreamPlanner *s)
{
    int tracks = 0, mono = 0;

    for (const Track *track = s->plan->tracks; track < s->plan->tracks + s->plan->track_count; track++) {
        if (track->place.kind != 'a' || !track->source || track->is_assembled)
            continue;
        mono += mono == tracks && track->source->codecpar->ch_layout.nb_channels == 1;
        tracks++;
    }
    if (mono > 1 && planner_is_for_browsers(s))
        ADD(&s->plan->notes, text("browsers play only the first of the %d audio tracks, which is mono: add --audio 1+2 "
                                  "for stereo from the first two%s",
                                  tracks, mono >= 6 ? ", or --audio 1+2+3+4+5+6 for 5.1" : ""));
}

static void advise_on_sequence(StreamPlanner *s)
{
    const Sequence *sequence = &s->source->sequence;
    const char *beside       = sequence->pattern ? sequence_sound_beside(sequence) : NULL;

    if (beside && !s->source->sound && !s->request->choices.drops_sound && !container_is_picture(s->container))
        ADD(&s->plan->notes, text("the result has no sound; --audio-from %s would add that", shell_word(beside)));
}

void plan_streams(Plan *plan, const Request *request, const Media *source)
{
    const AVFormatContext *file = source->file;
    StreamPlanner s             = {.plan = plan, request, &request->container, source};

    /* Phones keep the local date, and the place, in keys of their own. */
    plan->has_phone_tags =
        av_dict_get(file->metadata, "com.", NULL, AV_DICT_IGNORE_SUFFIX) && !request_option(request, "map_metadata");
    if (!container_is_picture(s.container))
        planner_add_if_held(&s, typical_stream(plan->video.encoder->id));
    if (has_new_sound(&request->choices) && !container_is_picture(s.container) && !request_option(request, "an"))
        plan->refusal = plan_new_sound(&s);
    /* Cover art and attachments are no tracks, and muxers want them after those. */
    for (int is_last = 0; is_last < 2; is_last++) {
        for (unsigned i = 0; i < file->nb_streams; i++)
            if ((stream_is_cover_art(file->streams[i]) || stream_kind(file->streams[i]) == 't') == is_last)
                treat(&s, file->streams[i]);
        if (!is_last)
            add_graph_outputs(&s);
    }
    advise_on_mono_tracks(&s);
    advise_on_sequence(&s);
    /* Each stream of the other programmes has been named. */
    plan_waive(plan, WHOLE_FILE, ABOUT(TOPIC_PROGRAMMES), NULL);
    if (source->scan.late_streams)
        ADD(&plan->notes,
            text("leaving out %d streams that begin too late for FFmpeg to find them", source->scan.late_streams));
}
