/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dynamic.h"

#include "run/measuring.h"

static const char *heading(const Conversion *c, const char *step)
{
    return c->run.what ? step : NULL;
}

/* With these options, more frames may leave the filters than are written. ffmpeg must report any that it drops. */
static int may_end_early(const Conversion *c)
{
    return request_option(&c->request, "t,to,frames,shortest,fs") && c->run.frames > 0;
}

/* Whether the output's frames are the first of so many that have left the filters. */
static int has_same_frames(const Conversion *c, int64_t filtered, int64_t written)
{
    return !c->run.has_retimed && (may_end_early(c) ? filtered >= written : filtered == written);
}

/* NULL if the output's frames cannot be traced to them. */
static const SourceFrame *traced_frames(const Conversion *c, int64_t written)
{
    const Trace *trace = &c->run.trace;
    const int had_errors =
        c->run.messages.decoder_errors || c->run.messages.corrupt_frames || c->run.has_failed_packets;

    if (!has_same_frames(c, trace->encoded.count, written))
        return NULL;
    for (int64_t i = 0; i < written; i++)
        if (trace->encoded.at[i] >= trace->decoded.count)
            return NULL;
    return source_frames(&c->source, trace->decoded, had_errors, heading(c, "Reading metadata"));
}

/* Returns why it cannot, or NULL. */
static const char *keep_kind(const Conversion *c, const Encoded *e, enum DynamicKind kind, const SourceFrame *decoded)
{
    const char *misfit = dynamic_misfit(&e->picture, kind);

    if (misfit)
        return misfit;
    if (e->picture.colour.tags.transfer != c->plan.video.result.colour.tags.transfer)
        return "your options change the transfer that it describes";
    if (c->run.trace.changes_light)
        return "in a part of the programme, the conversion changes the light that it describes";
    if (c->run.has_retimed)
        return "ffmpeg has repeated or dropped frames to fit their times, and does not say which";
    if (!decoded)
        return "the frames of the output cannot be matched with those of the source";
    return metadata_keep(e, kind, c, decoded);
}

/* What cannot be kept after all is measured, if the user has asked for it, and else left out. */
static void keep_kinds(Conversion *c, const Encoded *e)
{
    const int may_keep         = plan_has_dynamic(&c->plan, METADATA_KEPT) && !c->run.trace.changes_light;
    const SourceFrame *decoded = may_keep ? traced_frames(c, e->count) : NULL;

    for (int kind = 0; kind < DYNAMIC_KINDS && !system_is_stopping(); kind++) {
        const char *why = c->plan.dynamic[kind] == METADATA_KEPT ? keep_kind(c, e, kind, decoded) : NULL;

        if (!why)
            continue;
        for (int64_t i = 0; i < e->count; i++)
            e->frames[i].of[kind] = (Bytes){0};
        if (is_kind_asked_for(&c->request, kind))
            say("%s", plan_measure_instead(&c->plan, kind, why));
        else
            say("%s", plan_leave_out(&c->plan, c->source.video->index, kind, why, !dynamic_misfit(&e->picture, kind)));
    }
}

static int measure_kind(Conversion *c, const Encoded *e, enum DynamicKind kind)
{
    const char *wrong = dynamic_misfit(&e->picture, kind);
    Shots shots       = shots_read(c->shots);

    /* ffmpeg counts -t from the first frame, so it may write one more than the first pass has seen. */
    if (!wrong && (!shots.count || !has_same_frames(c, shots.frames + may_end_early(c), e->count))) {
        if (run_measuring_output(e->media, heading(c, "Measuring the output"), &c->shots))
            return STATUS_FAILED;
        shots = shots_read(c->shots);
        wrong = shots.frames == e->count ? NULL : "its frames could not all be measured";
    }
    if (wrong || (wrong = metadata_from_shots(e, kind, shots)))
        return conversion_fail(c, text("it cannot have %s: %s", dynamic_name(kind), wrong));
    return STATUS_WHOLE;
}

static void expect_metadata(Conversion *c, const Encoded *e)
{
    const int stream = c->source.video->index;

    for (int kind = 0; kind < DYNAMIC_KINDS; kind++) {
        int64_t frames = 0;

        for (int64_t i = 0; i < e->count; i++)
            frames += e->frames[i].of[kind].data != NULL;
        if (frames)
            inventory_set_dynamic(&c->plan.expected, stream, kind, frames);
        if (frames && kind == DYNAMIC_DOLBY)
            inventory_set(&c->plan.expected, (Fact){stream, TOPIC_HDR_DATA, .name = NAME_DOLBY_RECORD});
    }
}

static int add_to(Conversion *c, const Media *media)
{
    const Times times = remux_times(media);
    const Encoded e   = {media, media_picture(media), pool_allocate(times.count * sizeof(FrameMetadata)), times.count};

    if (!times.count)
        return conversion_fail(c, "it cannot be read");
    keep_kinds(c, &e);
    for (int kind = 0; kind < DYNAMIC_KINDS; kind++)
        if (c->plan.dynamic[kind] == METADATA_MEASURED && measure_kind(c, &e, kind))
            return STATUS_FAILED;
    if (!plan_writes_dynamic(&c->plan) || system_is_stopping())
        return STATUS_WHOLE;
    expect_metadata(c, &e);

    const Remux remux = {media, &c->request.container, c->command, times, e.frames, heading(c, "Adding metadata")};
    const char *wrong = destination_begin(&c->destination, 0);
    if (wrong)
        return fail("%s", wrong);
    if ((wrong = remux_write(&remux, c->destination.written)) && !system_is_stopping())
        return conversion_fail(
            c, text("its dynamic metadata could not be added (%s); --dynamic none leaves that out", wrong));
    return STATUS_WHOLE;
}

int dynamic_add(Conversion *c)
{
    Media encoded;
    const int is_read = !media_open(&encoded, c->destination.written) && encoded.frame;
    const int status  = is_read                ? add_to(c, &encoded)
                        : system_is_stopping() ? STATUS_WHOLE
                                               : conversion_fail(c, "it cannot be read");

    media_close(&encoded);
    return !status && system_is_stopping() ? fail("interrupted") : status;
}
