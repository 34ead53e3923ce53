/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Checking one file: what it claims, and each of its frames, go to libhdrtv's audit. */
#include <libavutil/cpu.h>
#include <libavutil/dovi_meta.h>
#include <libavutil/mastering_display_metadata.h>

#include "base/progress.h"
#include "base/system.h"
#include "base/workers.h"
#include "check.h"
#include "inspect/inventory.h"
#include "inspect/listing.h"

typedef struct Examination {
    CheckedFile *file;
    Progress progress;
    int64_t frames;
    HdrtvError error;
} Examination;

static int stated_tag(int tag, const char *name)
{
    return name && !is_among(name, "unknown,unspecified,reserved") ? tag : HDRTV_UNSTATED;
}

/* The matrix of RGB needs no tag, and often has a stale one. */
static HdrtvTags audit_tags(ColourTags tags, enum AVPixelFormat format)
{
    return (HdrtvTags){
        .transfer  = stated_tag(tags.transfer, av_color_transfer_name(tags.transfer)),
        .primaries = stated_tag(tags.primaries, av_color_primaries_name(tags.primaries)),
        .matrix    = format_is_rgb(format) ? HDRTV_UNSTATED : stated_tag(tags.matrix, av_color_space_name(tags.matrix)),
        .range     = stated_tag(tags.range, av_color_range_name(tags.range)),
    };
}

static HdrtvLabel container_label(const Media *media)
{
    AVFrame *holder  = must_have(av_frame_alloc());
    HdrtvLabel label = {0};

    media_lend_metadata(media, holder);
    ff_hdr_read_label(&label, holder);
    av_frame_free(&holder);
    return label;
}

/* Newer decoders mark a mastering display's luminance as absent if it is impossible, but they leave its values. */
static HdrtvLabel with_stated_luminance(HdrtvLabel label, const AVFrame *frame)
{
    const AVMasteringDisplayMetadata *display =
        ff_hdr_payload(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(*display));

    if (display && !display->has_luminance && display->max_luminance.den > 1 && display->min_luminance.den > 1) {
        label.has_luminance = 1;
        label.peak          = av_q2d(display->max_luminance);
        label.black         = av_q2d(display->min_luminance);
    }
    return label;
}

static void read_dolby_record(HdrtvAuditSetup *setup, const Media *media)
{
    /* By dv_bl_signal_compatibility_id. */
    static const int bases[] = {[1] = HDRTV_PQ, [2] = HDRTV_SDR, [4] = HDRTV_HLG, [6] = HDRTV_PQ};
    const AVDOVIDecoderConfigurationRecord *record =
        stream_side_data(media->video, AV_PKT_DATA_DOVI_CONF,
                         offsetof(AVDOVIDecoderConfigurationRecord, dv_bl_signal_compatibility_id) + 1);

    if (!record)
        return;
    /* RPUs are looked for in HEVC alone. */
    setup->declares_dolby = record->rpu_present_flag && media->video->codecpar->codec_id == AV_CODEC_ID_HEVC;
    setup->dolby_base     = record->dv_bl_signal_compatibility_id < FF_ARRAY_ELEMS(bases)
                                ? bases[record->dv_bl_signal_compatibility_id]
                                : 0;
}

static void run_jobs(av_unused void *opaque, void (*job)(void *argument, int index), void *argument, int count)
{
    workers_run(av_cpu_count(), job, argument, count);
}

static HdrtvAuditSetup setup_of(const CheckedFile *file)
{
    const Media *media = &file->media;
    HdrtvAuditSetup setup;

    hdrtv_audit_setup_init(&setup);
    setup.expected = file->options->expected;
    setup.needs_no_tags =
        (is_picture_name(media->path) || media->video->codecpar->codec_id == AV_CODEC_ID_GIF) && !file->reader.assumed;
    setup.container_tags  = audit_tags(media->container_tags, media->frame->format);
    setup.container_label = container_label(media);
    setup.threads         = (HdrtvThreads){run_jobs, NULL, av_cpu_count()};
    read_dolby_record(&setup, media);
    return setup;
}

static void timeline_add(Timeline *t, int64_t place, const HdrtvMeasurement *m)
{
    for (t->span_frames = FFMAX(t->span_frames, 1); place >= TIMELINE_SPANS * t->span_frames; t->span_frames *= 2) {
        const Timeline finer = *t;

        *t = (Timeline){.span_frames = finer.span_frames};
        for (int i = 0; i < TIMELINE_SPANS; i++) {
            t->peak[i / 2] = FFMAX(t->peak[i / 2], finer.peak[i]);
            t->mean[i / 2] = FFMAX(t->mean[i / 2], finer.mean[i]);
            t->has_frames[i / 2] |= finer.has_frames[i];
        }
    }

    const int64_t span  = place / t->span_frames;
    t->peak[span]       = (float)FFMAX(t->peak[span], m->max_light);
    t->mean[span]       = (float)FFMAX(t->mean[span], hdrtv_mean_light(m));
    t->has_frames[span] = 1;
}

static int take_frame(void *opaque, const DecodedFrame *decoded)
{
    Examination *e          = opaque;
    CheckedFile *file       = e->file;
    const HdrSource *source = &file->reader.input.source;
    HdrtvMeasurement measurement;
    HdrtvAuditPicture picture;

    /* Damage may spoil a frame's tags or its RPU too. */
    const char *wrong = frame_reader_read(&file->reader, decoded->frame);
    if (wrong && !decoded->is_damaged)
        file->failure = text("cannot read %s at %s: %s", file->path, time_code_at(file, decoded->place), wrong);
    else if (wrong)
        hdrtv_audit_add_damage(file->audit, "A frame cannot be read.", decoded->place, decoded->place, NULL);
    if (wrong)
        return !file->failure;

    hdrtv_audit_picture_init(&picture);
    picture.frame      = decoded->place;
    picture.format     = &source->format;
    picture.options    = &file->reader.options;
    picture.image      = &source->image;
    picture.tags       = audit_tags(picture_of_frame(decoded->frame).colour.tags, decoded->frame->format);
    picture.label      = with_stated_luminance(source->label, decoded->frame);
    picture.hdr10plus  = decoded->dynamic[DYNAMIC_HDR10PLUS];
    picture.dolby      = decoded->dynamic[DYNAMIC_DOLBY];
    picture.is_damaged = decoded->is_damaged;
    if (hdrtv_audit_add(file->audit, &picture, &measurement, &e->error) < 0) {
        file->failure =
            text("cannot check %s at %s: %s", file->path, time_code_at(file, decoded->place), e->error.message);
        return 0;
    }
    timeline_add(&file->timeline, decoded->place, &measurement);
    progress_show(&e->progress, ++e->frames);
    return !system_is_stopping();
}

/* If memory runs out, the audit's end says so. */
static void take_damage(void *opaque, const char *sentence, int64_t first, int64_t last)
{
    hdrtv_audit_add_damage(((Examination *)opaque)->file->audit, sentence, first, last, NULL);
}

/* Without a time code in the container, the first frame may have one. Without that, they count from zero. */
static AVTimecode first_time_code(const Media *media)
{
    const AVRational own = media_rate(media), rate = av_q2d(own) >= 1 && av_q2d(own) <= 1000 ? own : av_make_q(25, 1);
    const char *start = media_time_code(media) ? media_time_code(media) : tag_in(media->frame->metadata, "timecode");
    AVTimecode code;

    if (!start || av_timecode_init_from_string(&code, rate, start, NULL) < 0)
        av_timecode_init(&code, rate, 0, 0, NULL);
    code.flags |= AV_TIMECODE_FLAG_24HOURSMAX;
    return code;
}

/* 0 if it is unknown. */
static int64_t stated_frames(const Media *media)
{
    if (media->video->nb_frames > 0 || media->file->duration <= 0)
        return FFMAX(media->video->nb_frames, 0);
    return llrint(av_clipd((double)media->file->duration / AV_TIME_BASE * av_q2d(media_rate(media)), 0, INT32_MAX));
}

static const char *open_file(CheckedFile *file)
{
    const CheckOptions *o = file->options;
    const Media *media    = &file->media;
    const int usual       = o->expected == HDRTV_HDR10 ? HDRTV_PQ : o->expected ? o->expected : HDRTV_SDR;
    const char *wrong     = media_open_input(&file->media, file->path, &(Request){.choices = o->choices});

    if (wrong || (wrong = media_refuse_video(media)))
        return wrong;
    if (media->tiles.streams.count > 1)
        return text("%s is a picture in tiles, which hdr-check does not read", file->path);
    wrong = frame_reader_open(&file->reader, media, o->overrides, &o->choices, usual);
    return wrong ? text("cannot check %s: %s", file->path, wrong) : NULL;
}

static void group_findings(CheckedFile *file)
{
    const HdrtvFinding *finding;

    for (int64_t i = 0; (finding = hdrtv_audit_finding(file->audit, i)); i++) {
        FindingGroup *last = file->group_count ? &file->groups[file->group_count - 1] : NULL;

        if (last && last->level == finding->level && !strcmp(last->title, finding->title))
            last->count++;
        else
            APPEND(file->groups, file->group_count,
                   (FindingGroup){i, 1, finding->check, finding->level, finding->title});
    }
}

void checked_file_examine(CheckedFile *file, const char *path, const CheckOptions *options, const char *what)
{
    Examination e = {.file = file};

    *file = (CheckedFile){options, .path = path};
    if ((file->failure = open_file(file)))
        return;

    const HdrtvAuditSetup setup = setup_of(file);
    if (hdrtv_audit_create(&file->audit, &setup, &e.error) < 0) {
        file->failure = text("%s", e.error.message);
        return;
    }
    file->start = first_time_code(&file->media);
    e.progress  = progress_start(what, "frames", 0, stated_frames(&file->media));
    file->clock = frames_decode(&file->media, (FrameTaker){take_frame, take_damage, &e});
    progress_end(&e.progress, e.frames, e.frames > 1);
    if (system_is_stopping())
        file->failure = "interrupted";
    else if (!file->failure && !file->clock.next)
        file->failure = text("no frame of %s can be decoded: it is damaged, or has no key frame", path);
    else if (!file->failure && hdrtv_audit_finish(file->audit, &e.error) < 0)
        file->failure = text("cannot check %s: %s", path, e.error.message);
    file->result = hdrtv_audit_result(file->audit);
    group_findings(file);
}

void checked_file_close(CheckedFile *file)
{
    hdrtv_audit_free(file->audit);
    frame_reader_close(&file->reader);
    media_close(&file->media);
}
