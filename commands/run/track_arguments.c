/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* ffmpeg's arguments for the other streams, and for the file's metadata. */
#include "arguments.h"
#include "inspect/origin.h"

#define PHONE_PLACE "com.apple.quicktime.location.ISO6709"

/* The others describe a layer or a group that the output does not have. */
#define LISTED_DISPOSITIONS (AV_DISPOSITION_DEPENDENT - 1)

static int copies_tags(const Arguments *a)
{
    return !request_option(a->request, "map_metadata");
}

/* ffmpeg would make the first of each kind the default, if the source had none. */
static void add_flags(Arguments *a, const AVStream *stream, Place place, int may_be_default)
{
    Words flags = {0};

    for (int bit = 0; bit < 31; bit++)
        if (stream->disposition & LISTED_DISPOSITIONS & 1 << bit &&
            (may_be_default || 1 << bit != AV_DISPOSITION_DEFAULT))
            ADD(&flags, av_disposition_to_string(1 << bit));
    arguments_add_default(a, place, "disposition", flags.count ? words_joined(flags, "+") : "0");
}

static void add_subtitles(Arguments *a, const Track *track)
{
    Words filters = {0};

    /* FFmpeg cannot read past a WebVTT cue that has no text. */
    if (is_among(track->codec, "webvtt"))
        ADD(&filters, "noise=drop=not(size)");
    if (!SHIFTS_SUBTITLES && !track_is_copied(track) && a->request->excerpt.start > 0)
        ADD(&filters, text("setts=ts=TS-%.6f/TB", a->request->excerpt.start));
    if (filters.count)
        arguments_add_default(a, track->place, "bsf", words_joined(filters, ","));
}

/* The other tags of a channel's stream, such as the title "Left", need not be true of a track that has it. */
static void describe_assembled(Arguments *a, const Track *track)
{
    const char *language = tag_in(track->source->metadata, "language");

    arguments_add_default(a, track->place, "disposition", track->place.within_kind ? "0" : "default");
    if (language && copies_tags(a))
        ADD(&a->words, text("-metadata:s:%d", track->place.index), text("language=%s", language));
}

static void add_track(Arguments *a, const Track *track, int input, int *last_input)
{
    const Place place = track->place;

    if (place.kind == 'a' && !track->label) {
        arguments_add_audio(a, track, input);
    } else {
        ADD(&a->words, "-map",
            track->label         ? track->label
            : track->supply_path ? text("%d:0", ++*last_input)
                                 : text("%d:%d", input, track->source->index));
        if (track->codec)
            arguments_add_default(a, place, "c", track->codec);
    }
    if (track->is_assembled)
        describe_assembled(a, track);
    if (track->label || track->is_assembled)
        return;
    if (place.kind == 's')
        add_subtitles(a, track);
    if (place.kind != 't')
        add_flags(a, track->source, place, !track->route_count || !track->routes->channel);
    if (place.kind == 't' || copies_tags(a))
        ADD(&a->words, text("-map_metadata:s:%d", place.index), text("%d:s:%d", input, track->source->index));
}

static void add_tags(Arguments *a, int input)
{
    const Container *container = &a->request->container;
    const AVDictionary *tags   = a->source->file->metadata;
    const char *time_code      = a->plan->time_code;
    const int is_boxes         = container_has(container, CONTAINER_BOXES);
    Words *words               = &a->words;

    if (copies_tags(a))
        ADD(words, "-map_metadata", text("%d", input), "-map_metadata:s:0",
            text("%d:s:%d", input, a->source->video->index), "-metadata:s:0", "encoder=");
    if (tag_in(a->source->video->metadata, "alpha_mode"))
        ADD(words, "-metadata:s:0", "alpha_mode=");
    for (int i = 0; i < a->plan->dropped_tags.count; i++)
        ADD(words, "-metadata", text("%s=", a->plan->dropped_tags.word[i]), "-metadata:s:0",
            text("%s=", a->plan->dropped_tags.word[i]));
    /* In MP4, the file's time code would be given to every video stream, and else the stream's is not always read. */
    if (time_code)
        ADD(words, "-metadata", text("timecode=%s", is_boxes ? "" : time_code), "-metadata:s:0",
            text("timecode=%s", is_boxes ? time_code : ""));
    else if (request_option(a->request, "timecode"))
        ADD(words, "-metadata:s:0", "timecode=");
    /* Android and most libraries look for the place under this key. */
    if (a->plan->has_phone_tags && is_boxes && tag_in(tags, PHONE_PLACE) && !tag_in(tags, "location"))
        ADD(words, "-metadata", text("location=%s", tag_in(tags, PHONE_PLACE)));
    if (a->origin && container_has(container, CONTAINER_ANY_TAGS))
        ADD(words, "-metadata", text(ORIGIN_KEY "=%s", a->origin));
    else if (tag_in(tags, ORIGIN_KEY))
        ADD(words, "-metadata", ORIGIN_KEY "=");
}

static void add_movflags(Arguments *a)
{
    const char *theirs = request_option(a->request, "movflags");
    /* Putting the index first writes the whole file again, and serves only a player that is still downloading it. */
    const char *for_download = a->plan->video.format.traits & FORMAT_PRODUCTION ? NULL : "+faststart";
    Words flags              = {0};

    /* A user who chooses fragments has chosen where the index goes. */
    if (!theirs || !(strstr(theirs, "frag") || strstr(theirs, "moov") || strstr(theirs, "dash") ||
                     strstr(theirs, "cmaf") || strstr(theirs, "isml")))
        ADD(&flags, a->request->container.is_streamed ? "+frag_keyframe+delay_moov" : for_download);
    ADD(&flags, a->plan->has_phone_tags ? "+use_metadata_tags" : NULL);
    if (flags.count)
        arguments_add_merged(a, ANY_STREAM, "movflags", words_joined(flags, ""), "+");
}

static void add_held_frame(Arguments *a)
{
    const VideoPlan *video = &a->plan->video;

    /* In FFmpeg 5.1 this filter has the wrong time base, so the length is given as a multiple of the time so far. */
    arguments_add_default(a, MAIN_VIDEO, "bsf",
                          text("setts=pts=PTS:dts=DTS:duration=if(eq(N\\,%" PRId64
                               ")\\,%.9f*(PTS-STARTPTS)\\,DURATION)",
                               video->frames - 1, video->last_seconds / video->last_start));
}

void arguments_add_tracks(Arguments *a, int input)
{
    const Container *container = &a->request->container;
    const VideoPlan *video     = &a->plan->video;
    const Words options        = words_split(container->kind->options ? container->kind->options : "", " ");
    int last_input             = input + (a->source->sound != NULL);

    if (video->last_seconds > 0 && video->profile.traits & PROFILE_ANIMATED)
        arguments_add_default(a, ANY_STREAM, "final_delay", text("%.0f", FFMIN(100 * video->last_seconds, 65535)));
    if (container_is_picture(container))
        return;
    if (video->last_seconds > 0 && container_has(container, CONTAINER_ANY_TIMES))
        add_held_frame(a);
    add_tags(a, input);
    arguments_add_default(a, ANY_STREAM, "map_chapters", text("%d", input));
    add_flags(a, a->source->video, MAIN_VIDEO, 1);
    for (int i = 0; i + 1 < options.count; i += 2)
        arguments_add_default(a, ANY_STREAM, options.word[i], options.word[i + 1]);
    if (video->profile.apple_tag && container_has(container, CONTAINER_APPLE_TAGS))
        arguments_add_default(a, MAIN_VIDEO, "tag", video->profile.apple_tag);
    if (container_has(container, CONTAINER_BOXES))
        add_movflags(a);
    if (container_has(container, CONTAINER_BOXES) && a->plan->has_stereo_boxes)
        arguments_add_default(a, ANY_STREAM, "strict", "unofficial");
    for (int i = 0; i < a->plan->track_count; i++)
        add_track(a, &a->plan->tracks[i], input + a->plan->tracks[i].is_in_sound_file, &last_input);
}
