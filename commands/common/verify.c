/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "verify.h"

#include "system.h"

/* In seconds. Encoders pad and trim a stream's ends. */
#define LENGTH_SLACK 0.25

/* Nothing can be read back from these. */
#define UNREADABLE "rawvideo,data,crc,framecrc,framehash,framemd5,hash,md5,streamhash"

/* A container gives one or the other of these only roughly: times may jump, and durations may be missing. */
static double least_length(const Tally *tally)
{
    return FFMIN(tally->seconds, tally->end - tally->start);
}

static double most_length(const Tally *tally)
{
    return FFMAX(tally->seconds, tally->end - tally->start);
}

static int is_like(const AVStream *a, const AVStream *b)
{
    return a->codecpar->codec_type == b->codecpar->codec_type &&
           !((a->disposition ^ b->disposition) & AV_DISPOSITION_ATTACHED_PIC);
}

/* Containers drop empty tracks, so streams are paired in order, by their kind, among those that hold something. */
static int must_appear(const Plan *plan, const Media *source, const Kept *kept)
{
    const int is_whole = isinf(plan->window.start) && isinf(plan->window.end) && plan->window.frames == INT64_MAX;

    if (kept->place.kind == 't' || !source->tally)
        return kept->place.kind == 't';
    if (is_whole && plan->keeps_length)
        return source->tally[kept->stream->index].packets > 0;
    return kept->place.kind == 'a' && plan->keeps_length && plan->window.frames == INT64_MAX &&
           least_length(&source->tally[kept->stream->index]) > LENGTH_SLACK;
}

/* Returns what is wrong, or NULL. Audio that could not be decoded is added to *lost_seconds. */
static const char *check_streams(const Media *made, const Plan *plan, const Request *request, const Media *source,
                                 double *lost_seconds)
{
    unsigned char *is_paired = pool_allocate(made->file->nb_streams);

    for (const Kept *kept = plan->kept; kept < plan->kept + plan->kept_count; kept++) {
        unsigned i = 0;

        if (!must_appear(plan, source, kept))
            continue;
        while (i < made->file->nb_streams && (is_paired[i] || !is_like(made->file->streams[i], kept->stream) ||
                                              (kept->place.kind != 't' && !made->tally[i].packets)))
            i++;
        if (i == made->file->nb_streams)
            return text("it lacks the input's stream %d", kept->stream->index);
        is_paired[i] = 1;
        if (kept->place.kind != 'a' || option_value(&request->options, "filter,frames,aframes", kept->place))
            continue;

        const double lacking = least_length(&source->tally[kept->stream->index]) - most_length(&made->tally[i]);
        if (lacking > LENGTH_SLACK && kept->is_copied)
            return text("it lacks %.2f s of the input's stream %d", lacking, kept->stream->index);
        if (lacking > LENGTH_SLACK)
            *lost_seconds = FFMAX(*lost_seconds, lacking);
    }
    return NULL;
}

static double mastering_peak(const Colour *colour)
{
    return colour->mastering.has_luminance ? av_q2d(colour->mastering.max_luminance) : 0;
}

/* What is absent could not be written, and gets a warning. What is there must be right. */
static const char *check_colour(const Media *made, const Plan *plan, const char *name)
{
    const Colour found = media_colour(made), *right = &plan->colour;
    const struct {
        const char *what;
        double found, right, absent;
        int counts;
    } rows[] = {
        {"primaries", found.primaries, right->primaries, AVCOL_PRI_UNSPECIFIED, 1},
        {"transfer", found.transfer, right->transfer, AVCOL_TRC_UNSPECIFIED, 1},
        {"matrix", found.matrix, right->matrix, AVCOL_SPC_UNSPECIFIED, plan->keeps_matrix},
        {"range", found.range, right->range, AVCOL_RANGE_UNSPECIFIED, plan->keeps_matrix},
        {"mastering display", mastering_peak(&found), mastering_peak(right), 0, 1},
        {"MaxCLL", found.light_level.MaxCLL, right->light_level.MaxCLL, 0, 1},
        {"MaxFALL", found.light_level.MaxFALL, right->light_level.MaxFALL, 0, 1},
    };
    Words absent = {0};

    for (size_t i = 0; i < FF_ARRAY_ELEMS(rows); i++) {
        /* Nothing is known of a label that the user has given the encoder. */
        if (!rows[i].counts || fabs(rows[i].found - rows[i].right) < 0.01 ||
            (rows[i].right == rows[i].absent && right->transfer == AVCOL_TRC_SMPTE2084))
            continue;
        if (rows[i].found != rows[i].absent)
            return text("its %s is %g, not %g", rows[i].what, rows[i].found, rows[i].right);
        ADD(&absent, rows[i].what);
    }
    if (absent.count && name)
        say("%s does not state its %s: FFmpeg %s cannot write that with this encoder and container. libx265 or libx264 "
            "in .mp4 or .mkv keeps it",
            name, words_joined(absent, ", "), av_version_info());
    return NULL;
}

/* Fields may each have a packet, and some codecs have packets that show nothing. */
static int has_frame_for_each_packet(const Media *source)
{
    return !media_is_interlaced(source) &&
           !is_among(avcodec_get_name(source->video->codecpar->codec_id), "vp8,mpeg4,theora");
}

static Words find_losses(const Plan *plan, const Request *request, const Media *source, const Run *run,
                         const Tally *video, double lost_audio)
{
    const int64_t planned = planned_frames(plan, source);
    /* A frame at the very edge may fall on either side. */
    const int slack         = source->has_ragged_ends + !!isfinite(plan->window.start) + !!isfinite(plan->window.end);
    const int counts_frames = plan->keeps_frames && has_frame_for_each_packet(source);
    const double lost_video = planned && !counts_frames && plan->window.frames == INT64_MAX && video->seconds > 0
                                  ? least_length(&source->tally[source->video->index]) - most_length(video)
                                  : 0;
    Words losses            = {0};

    if (source->missing_seconds > 0 && (plan->window.frames == INT64_MAX || video->packets < plan->window.frames))
        ADD(&losses,
            text("it is cut short at %.2f s, and %.2f s are missing", source->length, source->missing_seconds));
    if (source->skipped_seconds > 0)
        ADD(&losses, text("about %.2f s within it could not be read", source->skipped_seconds));
    if (counts_frames && video->packets >= 0 && planned - video->packets > slack)
        ADD(&losses,
            text("%" PRId64 " of its %" PRId64 " frames could not be decoded", planned - video->packets, planned));
    if (lost_video > LENGTH_SLACK + (video->packets ? video->seconds / (double)video->packets : 0))
        ADD(&losses, text("%.2f s of its video could not be decoded", lost_video));
    if (lost_audio > 0)
        ADD(&losses, text("%.2f s of its audio could not be decoded", lost_audio));
    if (!losses.count && source->damaged_packets)
        ADD(&losses, text("%" PRId64 " of its packets had errors", source->damaged_packets));
    if (!losses.count && run->had_decoding_errors && !source->has_ragged_ends && !request->container.picture)
        ADD(&losses, "some packets had errors, though no frame is missing");
    return losses;
}

static const char *check_file(Media *made, const char *path, const char *name, const Plan *plan, const Request *request,
                              const Media *source, const Run *run, double *lost_audio)
{
    const int is_encrypted = !!option_value(&request->options, "encryption_key", ANY_STREAM);

    if (media_open(made, path) ||
        (!made->frame && !is_encrypted && avcodec_find_decoder(made->video->codecpar->codec_id)))
        return "it cannot be read";
    media_tally(made, WHOLE_PROGRAMME, run->what ? "Verifying" : NULL);
    if (!made->tally || made->missing_seconds > 0 || made->damaged_packets)
        return "it is cut short";

    const int64_t frames = made->tally[made->video->index].packets;
    /* Theora writes a repeated frame as an empty packet, which is not read back. */
    if (frames < run->frames && !request->container.picture && made->video->codecpar->codec_id != AV_CODEC_ID_THEORA)
        return text("it has %" PRId64 " of the %" PRId64 " frames that were written", frames, run->frames);

    const char *fault = check_streams(made, plan, request, source, lost_audio);
    return fault || !plan->keeps_colour ? fault : check_colour(made, plan, name);
}

int verify_output(const char *path, const char *name, const Plan *plan, const Request *request, const Media *source,
                  const Run *run)
{
    Tally video       = {.packets = run->frames};
    double lost_audio = 0;

    if (!run->frames)
        return fail("no frame came out, so %s was not made: check -ss, -t and -vf against the input's length", name);
    if (path && !container_is(&request->container, UNREADABLE)) {
        Media made;
        const char *fault = check_file(&made, path, name, plan, request, source, run, &lost_audio);

        video = fault ? video : made.tally[made.video->index];
        media_close(&made);
        if (system_is_stopping())
            return fail("interrupted");
        if (fault)
            return fail("%s %s not whole: %s. Is the disk full?", request->container.is_streamed ? path : name,
                        request->container.is_streamed ? "is" : "was not made, as the result was", fault);
    }

    const Words losses = find_losses(plan, request, source, run, &video, lost_audio);
    if (losses.count)
        say("%s is damaged: %s. What could be converted is kept", source->path, words_joined(losses, "; "));
    return losses.count ? STATUS_DAMAGED : STATUS_WHOLE;
}

int output_is_whole(const char *path, const Plan *plan, const Request *request, const Media *source)
{
    const Run none    = {.frames = -1};
    double lost_audio = 0;
    Media made;
    const int is_whole = !check_file(&made, path, NULL, plan, request, source, &none, &lost_audio) &&
                         !find_losses(plan, request, source, &none, &made.tally[made.video->index], lost_audio).count;

    media_close(&made);
    return is_whole;
}
