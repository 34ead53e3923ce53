/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* ffmpeg's arguments for an audio track. */
#include "arguments.h"

#define FROM_ZERO "aresample=async=1:first_pts=0"

static const char *padded_to(double seconds)
{
    return text("apad=whole_dur=%.6f", seconds);
}

/* The filters that take these channels from one stream. */
static const char *picking(const Route *routes, int count, const char *layout)
{
    Words pairs = {0};

    for (int i = 0; i < count; i++)
        ADD(&pairs, text("c%d=c%d", i, routes[i].channel));

    const char *pan = text("pan=%s|%s", layout, words_joined(pairs, "|"));
    return routes->layout ? text("aformat=channel_layouts=%s,%s", routes->layout, pan) : pan;
}

/*
 * amerge orders channels by their labels, ignores their times, and stops with the shortest. So each is first made a
 * mono stream of the whole length, in a sample format that holds any other.
 */
static const char *merging(const Track *track, int input)
{
    Route *in_order = pool_allocate(track->route_count * sizeof(Route));
    Words chains = {0}, labels = {0};
    int sample_rate = 0;

    for (int i = 0; i < track->route_count; i++)
        sample_rate = FFMAX(sample_rate, track->routes[i].stream->codecpar->sample_rate);
    for (int i = 0; i < track->route_count; i++) {
        in_order[i].channel = i;
        ADD(&labels, text("[channel%d]", i));
        ADD(&chains, text("[%d:%d]%s," FROM_ZERO ",aformat=sample_fmts=dbl:channel_layouts=mono:sample_rates=%d,%s%s;",
                          input, track->routes[i].stream->index, picking(&track->routes[i], 1, "mono"), sample_rate,
                          padded_to(track->merged_length), labels.word[i]));
    }
    return text("%s%samerge=inputs=%d,%s", words_joined(chains, ""), words_joined(labels, ""), track->route_count,
                picking(in_order, track->route_count, track->layout));
}

static Words filters_of(const Arguments *a, const Track *track, int input)
{
    Words filters = {0};

    if (track->merged_length > 0)
        ADD(&filters, merging(track, input));
    else if (track->route_count)
        ADD(&filters, picking(track->routes, track->route_count, track->layout));
    /* ffmpeg takes no -af for the output of a graph. */
    if (track->is_assembled)
        ADD(&filters, option_value(&a->request->options, "filter", track->place));
    if (track->pads_start && !track_is_copied(track))
        ADD(&filters, FROM_ZERO);
    if (track->padded_length > 0 && !track_is_copied(track))
        ADD(&filters, padded_to(track->padded_length));
    return filters;
}

static void add_stream(Arguments *a, const Track *track, int input)
{
    const char *stream = text("%d:%d", input, track->source->index), *label = text("[track%d]", track->place.index);
    const char *filters = words_joined(filters_of(a, track, input), ",");

    if (track->is_assembled) {
        ADD(&a->words, "-filter_complex",
            text("%s%s%s", track->merged_length > 0 ? "" : text("[%s]", stream), filters, label), "-map", label);
        return;
    }
    ADD(&a->words, "-map", stream);
    if (filters[0])
        arguments_add_default(a, track->place, "filter", filters);
}

void arguments_add_audio(Arguments *a, const Track *track, int input)
{
    add_stream(a, track, input);
    arguments_add_default(a, track->place, "c", track->codec);
    if (track->layout && !track->route_count)
        arguments_add_default(a, track->place, "ch_layout", track->layout);
    if (track->tag)
        arguments_add_default(a, track->place, "tag", text("%" PRIu32, track->tag));
    /* ffmpeg adds this filter by itself, but not for an MP4 in fragments. */
    if (track_is_copied(track) && track->source->codecpar->codec_id == AV_CODEC_ID_AAC &&
        !track->source->codecpar->extradata_size &&
        (container_has(&a->request->container, CONTAINER_BOXES) ||
         is_among(request_option(a->request, "hls_segment_type"), "fmp4")))
        arguments_add_default(a, track->place, "bsf", "aac_adtstoasc");
    if (track->bit_rate)
        arguments_add_default(a, track->place, "b", text("%d", track->bit_rate));
    if (track->sample_rate)
        arguments_add_default(a, track->place, "ar", text("%d", track->sample_rate));
}
