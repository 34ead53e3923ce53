/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "compare.h"

enum Rule { IS_SAME, IS_PRESENT, IS_NO_LESS, IS_NEAR };

static const enum Rule rules[TOPIC_COUNT] = {
    [TOPIC_TAG] = IS_PRESENT,      [TOPIC_FLAG] = IS_PRESENT,        [TOPIC_SIDE_DATA] = IS_PRESENT,
    [TOPIC_HDR_DATA] = IS_NO_LESS, [TOPIC_STREAM] = IS_PRESENT,      [TOPIC_CHANGE] = IS_PRESENT,
    [TOPIC_ALPHA] = IS_PRESENT,    [TOPIC_PROGRAMMES] = IS_NO_LESS,  [TOPIC_CHAPTERS] = IS_NO_LESS,
    [TOPIC_DEPTH] = IS_NO_LESS,    [TOPIC_SUBSAMPLING] = IS_NO_LESS, [TOPIC_FRAMES] = IS_NO_LESS,
    [TOPIC_LENGTH] = IS_NO_LESS,   [TOPIC_CHANNELS] = IS_NO_LESS,    [TOPIC_SAMPLE_RATE] = IS_NO_LESS,
    [TOPIC_CUES] = IS_NO_LESS,     [TOPIC_SHAPE] = IS_NEAR,          [TOPIC_MASTERING] = IS_NEAR,
    [TOPIC_START] = IS_NEAR,       [TOPIC_CUE_TIME] = IS_NEAR,
};

/* The output must not have a fact on one of these topics, unless the plan expects it. */
#define ABOUT_NO_SURPLUS (ABOUT(TOPIC_HDR_DATA) | ABOUT_ALL(TOPIC_MASTERING, TOPIC_MAX_FALL))

#define UNPAIRED (-2)

typedef struct Comparison {
    const Plan *plan;
    const Media *source, *output;
    Inventory found;
    int *partners; /* for each track, the index of the output's stream */
    Differences differences;
} Comparison;

static int is_like(const Track *track, const AVStream *stream)
{
    return stream_kind(stream) == track->place.kind && (track->place.kind != 'v' || stream_is_cover_art(stream));
}

/* Containers keep the order of each kind of stream, but may drop the ones that hold nothing. */
static int partner_of(const Comparison *c, const Track *track)
{
    const AVFormatContext *file = c->output->file;
    int planned = 0, present = 0, place = 0;

    for (int i = 0; i < c->plan->track_count; i++)
        planned += c->plan->tracks[i].place.kind == track->place.kind;
    for (unsigned i = 0; i < file->nb_streams; i++)
        present += is_like(track, file->streams[i]);

    const int counts_empty = present == planned;
    for (const Track *other = c->plan->tracks; other < track; other++)
        place +=
            other->place.kind == track->place.kind &&
            (counts_empty || !other->source || inventory_find(&c->plan->expected, other->facts, TOPIC_STREAM, NULL));
    for (unsigned i = 0; i < file->nb_streams; i++)
        if (is_like(track, file->streams[i]) &&
            (counts_empty || inventory_find(&c->found, (int)i, TOPIC_STREAM, NULL)) && !place--)
            return (int)i;
    return UNPAIRED;
}

/* Containers have their own names for a tag, and their own ways to write a date or a place. */
static const Fact *find_tag(const Comparison *c, const Fact *tag, int stream)
{
    for (const Fact *fact = c->found.facts; fact < c->found.facts + c->found.count; fact++)
        if (fact->stream == stream && fact->topic == TOPIC_TAG &&
            (!av_strcasecmp(fact->name, tag->name) || !strcmp(fact->value, tag->value)))
            return fact;
    return NULL;
}

static const Fact *counterpart(const Comparison *c, const Fact *expected, int stream)
{
    if (expected->topic == TOPIC_TAG)
        return find_tag(c, expected, stream);
    return inventory_find(&c->found, stream, expected->topic, expected->topic == TOPIC_STREAM ? NULL : expected->name);
}

static int agrees(const Fact *expected, const Fact *found)
{
    switch (rules[expected->topic]) {
    case IS_SAME:
        return !strcmp(expected->value, found->value);
    case IS_NO_LESS:
        return expected->least - found->most <= expected->slack;
    case IS_NEAR:
        return fabs(expected->least - found->least) <= FFMAX(expected->slack, found->slack);
    default:
        return 1;
    }
}

static void note(Comparison *c, const Fact *expected, const Fact *found, const Track *track)
{
    if (!expected || !found || !agrees(expected, found))
        APPEND(c->differences.difference, c->differences.count, (Difference){expected, found, track});
}

/* A stream may have become several tracks. Their channels add up, and each must have all else. */
static void compare_with_tracks(Comparison *c, const Fact *expected)
{
    Fact *channels = pool_allocate(sizeof(*channels));
    int tracks     = 0;

    for (int i = 0; i < c->plan->track_count; i++) {
        const Track *track = &c->plan->tracks[i];

        if (!track->source || track->facts != expected->stream)
            continue;
        tracks++;

        const Fact *found = counterpart(c, expected, c->partners[i]);
        if (expected->topic != TOPIC_STREAM && !inventory_find(&c->found, c->partners[i], TOPIC_STREAM, NULL))
            return;
        if (expected->topic == TOPIC_CHANNELS)
            channels->most += found ? found->most : 0;
        else
            note(c, expected, found, track);
    }
    channels->value = text("%g", channels->most);
    if (tracks ? expected->topic == TOPIC_CHANNELS : expected->topic == TOPIC_STREAM)
        note(c, expected, tracks ? channels : NULL, NULL);
}

/* A file of 4:2:2 holds no more than the narrowest format that its pictures went through. */
static void limit_storage(Comparison *c)
{
    const Storage narrowest = c->plan->video.narrowest;
    Picture picture         = media_picture(c->output);

    if (!narrowest.depth || !picture.storage.depth)
        return;
    picture.storage.depth  = FFMIN(picture.storage.depth, narrowest.depth);
    picture.storage.chroma = FFMIN(picture.storage.chroma, narrowest.chroma);
    inventory_set_picture(&c->found, c->output->video->index, ABOUT_STORAGE, &picture);
}

Differences compare_with_plan(const Plan *plan, const Media *source, const Media *output)
{
    Comparison c    = {plan, source, output, inventory_take(output),
                       .partners = pool_allocate(plan->track_count * sizeof(int))};
    const int video = source->video->index;

    limit_storage(&c);
    for (int i = 0; i < plan->track_count; i++)
        c.partners[i] = partner_of(&c, &plan->tracks[i]);
    for (const Fact *fact = plan->expected.facts; fact < plan->expected.facts + plan->expected.count; fact++) {
        if (plan_has_waived(plan, fact->stream, fact->topic, fact->name))
            continue;
        if (fact->stream == video || fact->stream == WHOLE_FILE)
            note(&c, fact, counterpart(&c, fact, fact->stream == video ? output->video->index : WHOLE_FILE), NULL);
        else
            compare_with_tracks(&c, fact);
    }
    for (const Fact *fact = c.found.facts; fact < c.found.facts + c.found.count; fact++)
        if (fact->stream == output->video->index && ABOUT(fact->topic) & ABOUT_NO_SURPLUS &&
            !inventory_find(&plan->expected, video, fact->topic, fact->name) &&
            !plan_has_waived(plan, video, fact->topic, fact->name))
            note(&c, NULL, fact, NULL);
    return c.differences;
}
