/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decisions.h"

#include "camera.h"
#include "hdrtv.h"
#include "trial.h"

const char *conversion_filter(const Target *target)
{
    return text("hdr_convert%s%s", target->options[0] ? "=" : "", target->options);
}

static const char *convert_frame(Trial *trial, const Decisions *d, const AVFrame *frame)
{
    Words filters = prelude_filters(&d->prelude, NULL);

    ADD(&filters, conversion_filter(&d->target));
    return trial_run(trial, words_joined(filters, ","), frame, av_make_q(25, 1), 1);
}

/* Whether this frame alone would tell the filter where the peak comes from. */
static int shows_peak(const Decisions *d, const AVFrame *frame, const char *origin)
{
    Trial trial;

    return convert_frame(&trial, d, frame) || !trial.peak_origin || !strcmp(trial.peak_origin, origin);
}

/* Stacking tiles drops side data. FFmpeg 5.1 puts a container's on the first packet, which may give no frame. */
static int may_lose_peak(const Decisions *d, const Media *source, int is_in_container, const char *origin,
                         const AVFrame *later)
{
    if (!origin || d->target.follows_shots || d->prelude.filters.count || !is_among(origin, "MaxCLL,mastering display"))
        return 0;
    return source->tiles.streams.count > 1 || (later && !shows_peak(d, later, origin)) ||
           (is_in_container && !shows_peak(d, source->frame, origin));
}

static int is_photograph(const Media *source)
{
    const Profile *profile = profile_of_picture(avcodec_get_name(source->video->codecpar->codec_id));

    return profile || source->photo.is_heif || source->video->codecpar->codec_id == AV_CODEC_ID_MJPEG;
}

/* A photograph says what its colours are by an ICC profile, and one of 8 bits is SDR without saying so. */
static void describe_photograph(Decisions *d, const Request *request, const Media *source)
{
    const AVFrame *frame   = source->frame;
    const Profile *profile = request->container.profile;
    const Bytes icc        = media_icc_profile(source);
    Target *target         = &d->target;
    const int is_plain =
        target->delivery->is_for_pictures && is_photograph(source) && storage_of(frame->format).depth <= 8;
    const int is_carried = is_plain && profile && profile->traits & PROFILE_KEEPS_ICC && !source->photo.is_heif;
    const int primaries  = icc_primaries(icc);

    if (is_plain && target->from < 0 && !target->has_assume &&
        (frame->color_trc == AVCOL_TRC_UNSPECIFIED || frame->color_trc == AVCOL_TRC_IEC61966_2_1))
        target_set(target, "from", "sdr");
    d->has_read_icc = target->has_in_primaries ||
                      (primaries != AVCOL_PRI_UNSPECIFIED && (!is_carried || primaries == (int)frame->color_primaries));
    if (target->has_in_primaries || frame->color_primaries != AVCOL_PRI_UNSPECIFIED)
        return;
    if (d->has_read_icc)
        target_set(target, "in_primaries", av_color_primaries_name(primaries));
    else if (is_plain && (target->from == HDRTV_SDR || target->from == HDRTV_SRGB) && (is_carried || !icc.data))
        target_set(target, "in_primaries", "bt709");
}

const char *decisions_make(Decisions *d, const Request *request, const Media *source, const AVFrame *later)
{
    const char *wrong = media_refuse_video(source);
    Trial trial;

    if (wrong)
        return wrong;

    /* A LUT takes the signal as it is, whichever log that may be. */
    const CameraLog log = request->choices.lut_path ? (CameraLog){0} : camera_log_of(source, &request->target);
    *d                  = (Decisions){.target = request->target, .note = log.note};
    if (log.from && (wrong = target_set(&d->target, "from", log.from)))
        return wrong;
    describe_photograph(d, request, source);
    if ((wrong = prelude_choose(&d->prelude, &d->target, &request->choices, source)))
        return wrong;

    AVFrame *frame            = media_frame_with_metadata(source);
    const int is_in_container = frame->nb_side_data > source->frame->nb_side_data;
    wrong                     = convert_frame(&trial, d, frame);
    av_frame_free(&frame);
    /* Without a transfer tag, the camera's tags say more than the filter can. */
    if (wrong && log.note && !log.from && source->frame->color_trc == AVCOL_TRC_UNSPECIFIED)
        wrong = log.note;
    if (wrong)
        return text("cannot convert %s to %s: %s", source->path, d->target.options, wrong);

    d->colour      = trial.result.colour;
    d->peak        = trial.peak;
    d->is_dolby_5  = trial.dolby_vision != NULL;
    d->keeps_light = is_among(trial.change, "none,codes") && !d->prelude.filters.count;
    d->keeps_codes = d->keeps_light && is_among(trial.change, "none");
    if (may_lose_peak(d, source, is_in_container, trial.peak_origin, later))
        return target_set(&d->target, "peak", trial.peak);
    return NULL;
}
