/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan.h"

void plan_waive(Plan *plan, int stream, uint64_t topics, const char *name)
{
    APPEND(plan->waivers, plan->waiver_count, (Waiver){stream, topics, name});
}

void plan_lose(Plan *plan, int stream, uint64_t topics, const char *name, const char *note)
{
    plan_waive(plan, stream, topics, name);
    if (!words_have(plan->notes, note))
        ADD(&plan->notes, note);
}

int plan_has_waived(const Plan *plan, int stream, enum Topic topic, const char *name)
{
    for (int i = 0; i < plan->waiver_count; i++) {
        const Waiver *waiver = &plan->waivers[i];

        if (waiver->stream == stream && waiver->topics & ABOUT(topic) &&
            (!waiver->name || (name && !av_strcasecmp(waiver->name, name))))
            return 1;
    }
    return 0;
}

int track_is_copied(const Track *track)
{
    return is_among(track->codec, "copy");
}

int plan_needs_measuring(const Plan *plan, const Request *request)
{
    return request_needs_light_levels(request) || plan_has_dynamic(plan, METADATA_MEASURED);
}

Words video_filters_before(const VideoPlan *video, const char *lut_path)
{
    Words filters = {0};

    words_add_list(&filters, video->before.word);
    words_add_list(&filters, prelude_filters(&video->prelude, lut_path).word);
    return filters;
}

Plan plan_start(const Media *source, const Decisions *decisions)
{
    Plan plan = {.expected = inventory_take(source)};

    ADD(&plan.notes, decisions->note);
    ADD(&plan.notes, decisions->prelude.note);
    if (source->sequence.is_rate_assumed && source->sequence.count > 1)
        ADD(&plan.notes,
            text("taking the pictures for %s frames a second; -framerate sets that", source->sequence.rate));
    return plan;
}

Plan plan_conversion(const Request *request, const Media *source, const Decisions *decisions)
{
    const StreamScan *streams = source->scan.streams;
    Plan plan                 = plan_start(source, decisions);

    plan_video(&plan, request, source, decisions);
    if (plan.refusal)
        return plan;
    plan_timing(&plan, request, source);
    plan_dynamic(&plan, request, source, decisions);
    if (plan.refusal)
        return plan;
    plan_streams(&plan, request, source);
    if (plan.refusal)
        return plan;
    plan_ending(&plan, request);
    plan_metadata(&plan, request, source);

    /* A filter of the user's may move frames into the excerpt. */
    if (streams && !streams[source->video->index].packets && !plan.video.user_filters &&
        !request_option(request, "copyts") && (isfinite(request->excerpt.start) || isfinite(request->excerpt.end)))
        plan.refusal = text("%s has no frame in the part that is asked for: its video is %.2f s long", source->path,
                            source->scan.length);
    return plan;
}
