/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "verify.h"

#include "base/system.h"
#include "compare.h"

typedef struct Judge {
    const Plan *plan;
    const Request *request;
    const Media *source;
    Verdict verdict;
    Words unstated, lost_tags; /* each of these lists becomes one note */
} Judge;

int64_t damaged_frames(const Run *run, const Media *source)
{
    const int64_t corrupt = run->messages.corrupt_frames;
    /* H.264's decoder marks every frame that it patches, and also logs errors about sound streams. */
    const int logs_damage = !source->scan.has_ragged_ends && !source->starts_with_errors &&
                            source->video->codecpar->codec_id != AV_CODEC_ID_H264;

    if (corrupt && source_has(source->file, SOURCE_RECORDING))
        return FFMAX(corrupt - media_corrupt_last_frames(source), 0);
    return corrupt ? corrupt : logs_damage && run->messages.decoder_errors;
}

static const char *described(const Judge *j, const Fact *fact)
{
    const int is_main = fact->stream == WHOLE_FILE || fact->stream == j->source->video->index;
    const char *name  = fact->topic == TOPIC_FLAG ? text("flag '%s'", fact->name) : fact->name;

    return is_main || fact->topic == TOPIC_STREAM ? name
                                                  : text("%s of %s", name, stream_number_described(fact->stream));
}

/* Too few frames, or too little sound, came out of a decoder. Returns whether the difference is that. */
static int judge_shortfall(Judge *j, const Difference *d)
{
    const Fact *expected = d->expected;
    const double lacking = expected->least - (d->found ? d->found->most : 0);
    const int video      = j->source->video->index;

    if (expected->topic == TOPIC_FRAMES)
        ADD(&j->verdict.damage, text("%.0f of its %.0f frames could not be decoded", lacking, expected->least));
    /* If every frame is there, a shorter video has only lost a pause. */
    else if (expected->topic != TOPIC_LENGTH ||
             (expected->stream == video && (!plan_has_waived(j->plan, video, TOPIC_FRAMES, NULL) ||
                                            !j->source->scan.is_steady || j->plan->video.last_seconds > 0)))
        return 0;
    else if (d->track && track_is_copied(d->track))
        j->verdict.fault =
            text("it lacks %.2f s of the input's %s", lacking, stream_number_described(expected->stream));
    else
        ADD(&j->verdict.damage,
            text("%.2f s of its %s could not be decoded", lacking, expected->stream == video ? "video" : "audio"));
    return 1;
}

/* A colour tag that is absent could not be written. One that is there must be right. */
static int judge_colour(Judge *j, const Difference *d)
{
    const enum Topic topic = d->expected->topic;
    /* Some decoders state a matrix and a range of their own. */
    const int is_certain =
        j->plan->video.profile.traits & PROFILE_STATES_COLOUR || (topic != TOPIC_MATRIX && topic != TOPIC_RANGE);

    if (!(ABOUT(topic) & ABOUT_COLOUR))
        return 0;
    if (!d->found)
        ADD(&j->unstated, d->expected->name);
    else if (is_certain)
        j->verdict.fault = text("its %s is %s, not %s", d->expected->name, d->found->value, d->expected->value);
    return !d->found || is_certain;
}

/* What we have put into the file ourselves must all be there. */
static int judge_dynamic(Judge *j, const Difference *d)
{
    const Fact *expected = d->expected;

    if (expected->topic != TOPIC_HDR_DATA || !plan_writes_dynamic(j->plan) ||
        (expected->least == 0 && strcmp(expected->name, NAME_DOLBY_RECORD) != 0))
        return 0;
    j->verdict.fault = expected->least == 0 ? text("it lacks the %s", expected->name)
                                            : text("its %s is on %.0f frames, not %.0f", expected->name,
                                                   d->found ? d->found->most : 0, expected->least);
    return 1;
}

static void judge(Judge *j, const Difference *d)
{
    const char *note = NULL;

    if (!d->expected)
        note = text("has %s, which may be untrue of it", d->found->name);
    else if (judge_shortfall(j, d) || judge_colour(j, d) || judge_dynamic(j, d))
        return;
    else if (d->expected->topic == TOPIC_STREAM)
        j->verdict.fault = text("it lacks the input's %s", d->expected->name);
    else if (d->expected->topic == TOPIC_TAG && !words_have(j->lost_tags, described(j, d->expected)))
        ADD(&j->lost_tags, described(j, d->expected));
    else if (d->found)
        note = text("has %s as its %s, not %s", d->found->value, described(j, d->expected), d->expected->value);
    else if (d->expected->topic != TOPIC_TAG)
        note = text("lacks the input's %s%s", described(j, d->expected),
                    d->expected->value ? text(" (%s)", d->expected->value) : "");
    if (note && !words_have(j->verdict.notes, note))
        ADD(&j->verdict.notes, note);
}

static void judge_differences(Judge *j, const Media *output)
{
    const Differences differences = compare_with_plan(j->plan, j->source, output);

    for (int i = 0; i < differences.count; i++)
        judge(j, &differences.difference[i]);
    if (j->lost_tags.count)
        ADD(&j->verdict.notes,
            text("lacks these tags of the input: %s; .mkv holds any", words_joined(j->lost_tags, ", ")));
    if (j->unstated.count)
        ADD(&j->verdict.notes,
            text("does not state its %s: FFmpeg %s cannot write that with this encoder and container. "
                 "libx265 or libx264 in .mp4 or .mkv keeps it",
                 words_joined(j->unstated, ", "), av_version_info()));
}

static const char *read_output(Media *output, const char *path, const Judge *j, const Run *run)
{
    const int is_encrypted = request_option(j->request, "encryption_key,hls_enc,hls_key_info_file") != NULL;

    if (media_open(output, path) ||
        (!output->frame && !is_encrypted && avcodec_find_decoder(output->video->codecpar->codec_id)))
        return "it cannot be read";
    media_scan(output, WHOLE_PROGRAMME, SCAN_PACKETS, run->what ? "Verifying" : NULL);

    /* A playlist counts the whole length of a last frame that is held, although its segment does not. */
    const int may_seem_short = container_has(&j->request->container, CONTAINER_MANY_FILES) &&
                               plan_has_waived(j->plan, j->source->video->index, TOPIC_LENGTH, NULL);
    if (!output->scan.streams || (output->scan.damage.is_cut_short && !may_seem_short) || output->scan.damage.packets)
        return "it is cut short";

    const int64_t frames = output->scan.streams[output->video->index].packets;
    /* Theora writes a repeated frame as an empty packet, which is not read back. */
    if (frames < run->frames && !container_is_picture(&j->request->container) &&
        output->video->codecpar->codec_id != AV_CODEC_ID_THEORA)
        return text("it has %" PRId64 " of the %" PRId64 " frames that were written", frames, run->frames);
    return NULL;
}

/* Without the output, ffmpeg's count of frames is all there is to compare. */
static void judge_unseen(Judge *j, const Run *run)
{
    const Inventory *expected = &j->plan->expected;
    const Fact written        = {.least = (double)run->frames, .most = (double)run->frames};
    const int is_plain        = !container_has(&j->request->container, CONTAINER_BOXES | CONTAINER_ANY_TAGS);
    Words doubtful            = {0};

    for (const Fact *fact = expected->facts; fact < expected->facts + expected->count; fact++) {
        if (plan_has_waived(j->plan, fact->stream, fact->topic, fact->name))
            continue;
        if (fact->topic == TOPIC_FRAMES && run->frames >= 0 && fact->least - written.most > fact->slack)
            judge_shortfall(j, &(Difference){fact, .found = &written});
        if (fact->topic == TOPIC_SIDE_DATA || fact->topic == TOPIC_ALPHA || fact->topic == TOPIC_TIME_CODE)
            ADD(&doubtful, described(j, fact));
        /* Only these parameters put static metadata into the bitstream in every FFmpeg. */
        if (ABOUT(fact->topic) & ABOUT_ALL(TOPIC_MASTERING, TOPIC_MAX_FALL) && !j->plan->video.profile.parameters)
            ADD(&doubtful, fact->name);
        if (fact->topic == TOPIC_TRANSFER && !(j->plan->video.profile.traits & PROFILE_STATES_COLOUR) &&
            !container_has(&j->request->container, CONTAINER_STATES_COLOUR))
            ADD(&doubtful, fact->name);
        /* Newer demuxers join a date that a file has twice, and muxers cannot read that. */
        if (fact->topic == TOPIC_TAG && fact->stream == WHOLE_FILE &&
            (is_plain || (!strcmp(fact->name, "creation_time") && strchr(fact->value, ';'))))
            ADD(&doubtful, text("tag %s", fact->name));
    }
    if (doubtful.count && !container_has(&j->request->container, CONTAINER_DISCARDS))
        ADD(&j->verdict.notes, text("cannot be read back, and may lack its %s", words_joined(doubtful, ", ")));
}

/* ffmpeg does not say which it was, so each is tried. */
static const char *first_bad_picture(const Sequence *sequence)
{
    for (int i = 0; i < sequence->count && !system_is_stopping(); i++) {
        const size_t mark = pool_mark();
        Media picture;
        const int is_bad =
            media_open(&picture, sequence_picture(sequence, i)) || !picture.frame || picture.starts_with_errors;

        media_close(&picture);
        pool_release(mark);
        if (is_bad)
            return text("the first bad picture is %s", sequence_picture(sequence, i));
    }
    return NULL;
}

static void judge_source(Judge *j, const Run *run)
{
    const Scan *scan     = &j->source->scan;
    const Words decoding = j->verdict.damage;
    Words *damage        = &j->verdict.damage;

    *damage = (Words){0};
    if (scan->damage.is_cut_short)
        ADD(damage,
            text("it is cut short at %.2f s%s", scan->length,
                 scan->damage.missing_seconds > 0 ? text(", and %.2f s are missing", scan->damage.missing_seconds)
                                                  : ""));
    if (scan->damage.skipped_seconds > 0)
        ADD(damage, text("about %.2f s within it could not be read", scan->damage.skipped_seconds));
    words_add_list(damage, decoding.word);
    if (!damage->count && scan->damage.packets)
        ADD(damage, text("%" PRId64 " of its packets are corrupt or incomplete", scan->damage.packets));
    /* ffmpeg decodes on past a single picture's frame. */
    if (damage->count || (container_is_one_picture(&j->request->container) && scan->streams &&
                          scan->streams[j->source->video->index].packets > 1))
        return;
    if (damaged_frames(run, j->source) || (run->has_failed_packets && !scan->has_ragged_ends))
        ADD(damage, "some of its frames decode with errors, though none is missing");
}

Verdict verify_output(const char *path, const Plan *plan, const Request *request, const Media *source, const Run *run)
{
    Judge j = {plan, request, .source = source};

    if (!run->frames)
        return (Verdict){.fault = "no frame came out; check -ss, -t and -vf against the input's length"};
    if (path && !container_has(&request->container, CONTAINER_UNREADABLE)) {
        Media output;

        if (!(j.verdict.fault = read_output(&output, path, &j, run)))
            judge_differences(&j, &output);
        media_close(&output);
    } else {
        judge_unseen(&j, run);
    }
    judge_source(&j, run);
    if (j.verdict.damage.count)
        ADD(&j.verdict.damage, first_bad_picture(&source->sequence));
    return j.verdict;
}
