/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the metadata that is true of one picture's light only: HDR10+, Dolby Vision and their like. */
#include "graph.h"
#include "plan.h"

/* A fraction of the picture. A 2.76:1 film, the widest there is, fills 64% of a 16:9 frame. */
#define LEAST_UNCROPPED 0.6

#define PROFILE(number) (1U << (number))

typedef struct DynamicPlanner {
    Plan *plan;
    const Request *request;
    const Media *source;
    const Decisions *decisions;
    int stream; /* the video's index in the source */
} DynamicPlanner;

int plan_has_dynamic(const Plan *plan, enum MetadataSource source)
{
    return plan->dynamic[DYNAMIC_HDR10PLUS] == source || plan->dynamic[DYNAMIC_DOLBY] == source;
}

int plan_writes_dynamic(const Plan *plan)
{
    return plan_has_dynamic(plan, METADATA_KEPT) || plan_has_dynamic(plan, METADATA_MEASURED);
}

static enum DynamicChoice choice_of(enum DynamicKind kind)
{
    return kind == DYNAMIC_DOLBY ? CHOICE_DOLBY : CHOICE_HDR10PLUS;
}

int is_kind_asked_for(const Request *request, enum DynamicKind kind)
{
    return request->choices.dynamic == choice_of(kind);
}

const char *plan_leave_out(Plan *plan, int stream, enum DynamicKind kind, const char *why, int can_be_measured)
{
    const char *mend = text("; %s measures it anew", dynamic_choice_written(choice_of(kind)));

    plan->dynamic[kind] = METADATA_NONE;
    inventory_remove(&plan->expected, stream, ABOUT(TOPIC_HDR_DATA), dynamic_name(kind));
    if (kind == DYNAMIC_DOLBY)
        inventory_remove(&plan->expected, stream, ABOUT(TOPIC_HDR_DATA), NAME_DOLBY_RECORD);
    return text("leaving out the %s: %s%s", dynamic_name(kind), why, can_be_measured ? mend : "");
}

const char *plan_measure_instead(Plan *plan, enum DynamicKind kind, const char *why)
{
    plan->dynamic[kind] = METADATA_MEASURED;
    return text("measuring the %s anew, in place of the source's: %s", dynamic_name(kind), why);
}

const char *dynamic_misfit(const Picture *picture, enum DynamicKind kind)
{
    const ColourTags tags = picture->colour.tags;
    const Storage stored  = storage_of(picture->format);

    if (kind == DYNAMIC_HDR10PLUS)
        return tags.transfer == AVCOL_TRC_SMPTE2084 ? NULL : "it is only for PQ, which the targets hdr10 and pq give";
    if (!colour_is_hdr(&picture->colour))
        return "it is only for HDR, which the targets hdr10, pq and hlg give";
    if (tags.primaries != AVCOL_PRI_BT2020 || tags.matrix != AVCOL_SPC_BT2020_NCL || tags.range == AVCOL_RANGE_JPEG)
        return "it needs BT.2020 in narrow range, which primaries=bt2020:matrix=bt2020nc:range=tv gives";
    return stored.depth == 10 && stored.chroma == CHROMA_420
               ? NULL
               : "it needs 10-bit 4:2:0, which -pix_fmt yuv420p10le gives";
}

static const char *video_option(const DynamicPlanner *d, const char *names)
{
    return request_video_option(d->request, names);
}

/* With these options, the encoder writes what the user has told it to. */
static int is_left_to_encoder(const DynamicPlanner *d)
{
    const char *parameters = video_option(d, "x265-params"), *dolby = video_option(d, "dolbyvision");

    return (dolby && !is_among(dolby, "0,false,auto")) ||
           (parameters && (strstr(parameters, "dhdr10-info") || strstr(parameters, "dolby-vision") ||
                           strstr(parameters, "nalu-file")));
}

/* Each of the functions that ask why gives a reason for the user, or NULL if there is none. */

static const char *why_unwritable(const DynamicPlanner *d, enum DynamicKind kind)
{
    const Container *container = &d->request->container;
    const VideoPlan *video     = &d->plan->video;
    const char *misfit         = dynamic_misfit(&video->result, kind);

    if (misfit)
        return misfit;
    if (!container_has(container, kind == DYNAMIC_DOLBY ? CONTAINER_DOLBY : CONTAINER_HDR10PLUS))
        return text("hdrtv writes it into HEVC in .mp4 and .mkv, and not into %s", container->name);
    if (video->encoder->id != AV_CODEC_ID_HEVC)
        return text("hdrtv writes it only into HEVC, which --as hevc gives, and not into %s",
                    avcodec_get_name(video->encoder->id));
    if (container->is_streamed || request_option(d->request, "encryption_key"))
        return "it is added to the finished file, which a pipe, a URL or an encrypted file does not allow";
    return is_left_to_encoder(d) ? "your options tell the encoder to write dynamic metadata of its own" : NULL;
}

static const char *why_unreadable(const DynamicPlanner *d, enum DynamicKind kind)
{
    const DynamicScan *scan    = &d->source->scan.dynamic;
    const MetadataCount *found = &scan->of[kind];
    const enum AVCodecID codec = d->source->video->codecpar->codec_id;

    if (found->faults)
        return text("in %s it %s, at %.2f s%s", d->source->path, found->first_fault, found->first_fault_time,
                    found->faults > 1 ? text(" and on %" PRId64 " more frames", found->faults - 1) : "");
    if (!found->covered && codec != AV_CODEC_ID_HEVC)
        return text("hdrtv cannot read it from %s", avcodec_get_name(codec));
    if (!found->covered)
        return "the frames that are converted do not have it";
    /* An excerpt's last RPU may be in the packet after it. */
    if (kind == DYNAMIC_DOLBY && found->covered + !excerpt_is_whole(d->request->excerpt) < scan->pictures)
        return text("every frame needs it, and only %" PRId64 " of %" PRId64 " have it", found->covered,
                    scan->pictures);
    return NULL;
}

static const char *why_untrue(const DynamicPlanner *d)
{
    const VideoPlan *video = &d->plan->video;
    const ColourTags tags = video->result.colour.tags, converted = d->decisions->colour.tags;
    const char *changer = video->user_filters ? graph_light_changer(video->user_filters) : NULL;

    if (!d->decisions->keeps_light)
        return "the conversion changes the light or the primaries that it describes";
    if (changer || video_option(d, "filter_script"))
        return text("%s may change the light that it describes",
                    changer ? text("the filter %s", changer) : "-filter_script");
    if (tags.transfer != converted.transfer || tags.primaries != converted.primaries)
        return "your filters change the colours that it describes";
    return video->uncropped < LEAST_UNCROPPED
               ? text("it describes the whole picture, of which crop leaves %.0f%%", 100 * video->uncropped)
               : NULL;
}

static const char *why_mapping_untrue(const DynamicPlanner *d)
{
    const unsigned profiles = d->source->scan.dynamic.dolby_profiles;

    if (profiles & PROFILE(4))
        return "it is profile 4, which has no HDR picture without its enhancement layer";
    if (profiles & PROFILE(5) && !d->decisions->is_dolby_5)
        return "it is profile 5, but the picture is not decoded as that";
    if (profiles & ~PROFILE(8) && d->plan->video.result.colour.tags.transfer != AVCOL_TRC_SMPTE2084)
        return "it is of a profile for PQ, but the picture is not PQ";
    if (profiles & PROFILE(8) && !d->decisions->keeps_codes && !d->decisions->is_dolby_5)
        return "the conversion changes the matrix or the range that it describes";
    return d->source->scan.variation.changes_shape ? "it states the picture's borders, and its shape changes" : NULL;
}

/* ffmpeg does not say which frames it repeats or drops after the filters. */
static const char *why_untraceable(const DynamicPlanner *d)
{
    const char *mode = video_option(d, "fps_mode,vsync");
    const int is_set = video_option(d, "r,fpsmax") || is_among(mode, "cfr,1");

    if (d->source->scan.variation.separate_fields)
        return "each field of the source has its own, and the fields are woven into frames";
    if (is_set && (!d->source->scan.is_steady || av_cmp_q(d->plan->video.result.rate, media_rate(d->source))))
        return "it cannot follow the frames that ffmpeg repeats or drops to fit a rate, as it can with -vf fps=RATE";
    return NULL;
}

static const char *why_not_kept(const DynamicPlanner *d, enum DynamicKind kind)
{
    const char *why;

    if ((why = why_untrue(d)) || (why = why_unreadable(d, kind)) || (why = why_untraceable(d)))
        return why;
    return kind == DYNAMIC_DOLBY ? why_mapping_untrue(d) : NULL;
}

static void note_what_is_kept(const DynamicPlanner *d, enum DynamicKind kind)
{
    const DynamicScan *scan = &d->source->scan.dynamic;

    if (kind == DYNAMIC_HDR10PLUS && scan->of[kind].covered < scan->pictures)
        ADD(&d->plan->notes,
            text("only %" PRId64 " of %" PRId64 " frames have HDR10+ metadata to keep; %s measures it for all",
                 scan->of[kind].covered, scan->pictures, dynamic_choice_written(CHOICE_HDR10PLUS)));
    if (kind == DYNAMIC_DOLBY && scan->dolby_profiles & PROFILE(5))
        ADD(&d->plan->notes, "converting Dolby Vision profile 5 to profile 8.1, with the same levels");
    if (kind == DYNAMIC_DOLBY && scan->dolby_profiles & PROFILE(7))
        ADD(&d->plan->notes,
            text("converting Dolby Vision profile 7 to profile 8.1, from its base layer. Its enhancement layer is left "
                 "out, %s",
                 scan->has_residual ? "with the detail and any brighter highlights that it adds (FEL)"
                                    : "which adds nothing to the picture (MEL)"));
}

static int source_has_kind(const DynamicPlanner *d, enum DynamicKind kind)
{
    const Inventory *facts = &d->plan->expected;

    return inventory_find(facts, d->stream, TOPIC_HDR_DATA, dynamic_name(kind)) ||
           (kind == DYNAMIC_DOLBY && inventory_find(facts, d->stream, TOPIC_HDR_DATA, NAME_DOLBY_RECORD));
}

static void plan_asked_kind(const DynamicPlanner *d, enum DynamicKind kind)
{
    const DynamicScan *scan = &d->source->scan.dynamic;
    const char *unwritable = why_unwritable(d, kind), *why = why_not_kept(d, kind);
    Plan *plan = d->plan;

    if (unwritable) {
        plan->refusal = text("%s cannot be done: %s", dynamic_choice_written(d->request->choices.dynamic), unwritable);
        return;
    }
    if (!why && kind == DYNAMIC_HDR10PLUS && scan->of[kind].covered < scan->pictures)
        why = "only some frames have it";
    plan->dynamic[kind] = why ? METADATA_MEASURED : METADATA_KEPT;
    if (!why)
        note_what_is_kept(d, kind);
    else if (source_has_kind(d, kind))
        ADD(&plan->notes, plan_measure_instead(plan, kind, why));
    if (why && kind == DYNAMIC_DOLBY)
        ADD(&plan->notes, "measured Dolby Vision is experimental: it has no colourist's trims, and has not been tried "
                          "on a television");
}

/* FFmpeg passes HDR10+ on to some encoders itself, unless that is taken off. Returns whether it is left to do so. */
static int pass_to_encoder(const DynamicPlanner *d, int is_wanted)
{
    VideoPlan *video = &d->plan->video;

    if (!is_among(video->encoder->name, HDR10PLUS_ENCODERS))
        return 0;
    if (!is_wanted || why_untrue(d) || why_unreadable(d, DYNAMIC_HDR10PLUS) ||
        dynamic_misfit(&video->result, DYNAMIC_HDR10PLUS)) {
        ADD(&video->after, colour_is_hdr(&video->result.colour) ? "sidedata=delete:type=DYNAMIC_HDR_PLUS" : NULL);
        return 0;
    }
    inventory_set(&d->plan->expected, (Fact){d->stream, TOPIC_HDR_DATA, .name = NAME_HDR10PLUS});
    return 1;
}

static void plan_source_kind(const DynamicPlanner *d, enum DynamicKind kind)
{
    const int is_wanted    = d->request->choices.dynamic != CHOICE_NONE && colour_is_hdr(&d->plan->video.result.colour);
    const char *unwritable = why_unwritable(d, kind), *why = why_not_kept(d, kind);

    if (kind == DYNAMIC_HDR10PLUS && pass_to_encoder(d, is_wanted))
        return;
    if (is_wanted && !unwritable && !why) {
        d->plan->dynamic[kind] = METADATA_KEPT;
        note_what_is_kept(d, kind);
        return;
    }

    const char *note = plan_leave_out(d->plan, d->stream, kind, why ? why : unwritable, !unwritable);
    ADD(&d->plan->notes, is_wanted ? note : NULL);
}

/* We write no other kind of dynamic metadata. What is static, such as the ambient light, the encoder may pass on. */
static void plan_other_kinds(const DynamicPlanner *d)
{
    const Colour *colour = &d->plan->video.result.colour;
    const int is_void =
        !colour_is_hdr(colour) || d->request->choices.lut_path ||
        (colour->tags.transfer != media_picture(d->source).colour.tags.transfer && !d->decisions->is_dolby_5);
    const Inventory *facts = &d->plan->expected;

    for (int i = facts->count - 1; i >= 0; i--) {
        const Fact fact = facts->facts[i];

        if (fact.stream != d->stream || fact.topic != TOPIC_HDR_DATA ||
            is_among(fact.name, NAME_HDR10PLUS "," NAME_DOLBY "," NAME_DOLBY_RECORD))
            continue;

        const int is_dynamic = strstr(fact.name, "metadata") != NULL;
        if (is_void || (is_dynamic && d->request->choices.dynamic == CHOICE_NONE))
            inventory_remove(&d->plan->expected, d->stream, ABOUT(TOPIC_HDR_DATA), fact.name);
        else if (is_dynamic)
            plan_lose(d->plan, d->stream, ABOUT(TOPIC_HDR_DATA), fact.name,
                      text("leaving out the %s, which hdrtv does not write", fact.name));
    }
}

void plan_dynamic(Plan *plan, const Request *request, const Media *source, const Decisions *decisions)
{
    const DynamicPlanner d = {plan, request, source, decisions, source->video->index};
    /* A folder may have pictures among its videos. */
    const int is_asked = asks_for_dynamic(&request->choices) && !container_is_picture(&request->container);

    if (is_left_to_encoder(&d) && !is_asked)
        plan_waive(plan, d.stream, ABOUT(TOPIC_HDR_DATA), NULL);
    if (plan_has_waived(plan, d.stream, TOPIC_HDR_DATA, NULL))
        return;
    plan_other_kinds(&d);
    for (int kind = 0; kind < DYNAMIC_KINDS; kind++) {
        if (is_asked && is_kind_asked_for(request, kind))
            plan_asked_kind(&d, kind);
        else if (source_has_kind(&d, kind))
            plan_source_kind(&d, kind);
    }
}
