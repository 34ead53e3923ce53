/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "report.h"

#include "base/json.h"

void report_begin(Report *report, const char *input, const char *output)
{
    *report = (Report){input, output, .result = "converted"};
    journal_keep(&report->journal);
}

static const char *system_of(int transfer)
{
    return transfer == AVCOL_TRC_SMPTE2084      ? "pq"
           : transfer == AVCOL_TRC_ARIB_STD_B67 ? "hlg"
           : transfer == AVCOL_TRC_LINEAR       ? "linear"
           : transfer == AVCOL_TRC_UNSPECIFIED  ? NULL
                                                : "sdr";
}

static const char *positive(double number)
{
    return json_number(number > 0 ? number : NAN);
}

static void add_picture(Words *members, const Picture *picture)
{
    static const char *const scans[] = {
        [FIELDS_NONE] = "progressive", [FIELDS_TOP_FIRST] = "tff", [FIELDS_BOTTOM_FIRST] = "bff"};
    const Colour *colour = &picture->colour;

    json_add(members, "width", json_number(picture->width));
    json_add(members, "height", json_number(picture->height));
    json_add(members, "rate", json_string(text("%d/%d", picture->rate.num, picture->rate.den)));
    json_add(members, "scan", json_string(scans[picture->fields]));
    json_add(members, "pixel_format", json_string(av_get_pix_fmt_name(picture->format)));
    json_add(members, "system", json_string(system_of(colour->tags.transfer)));
    json_add(members, "primaries",
             json_string(colour->tags.primaries == AVCOL_PRI_UNSPECIFIED
                             ? NULL
                             : av_color_primaries_name(colour->tags.primaries)));
    json_add(members, "mastering_peak",
             positive(colour->mastering.has_luminance ? av_q2d(colour->mastering.max_luminance) : 0));
    json_add(members, "max_cll", positive(colour->light_level.MaxCLL));
    json_add(members, "max_fall", positive(colour->light_level.MaxFALL));
}

static const char *audio_track(const char *codec, int channels)
{
    Words members = {0};

    json_add(&members, "codec", json_string(codec));
    json_add(&members, "channels", positive(channels));
    return json_object(members);
}

static const char *found_in(const Media *source)
{
    const Picture picture       = media_picture(source);
    const AVFormatContext *file = media_sound(source)->file;
    Words members = {0}, tracks = {0};

    json_add(&members, "codec", json_string(avcodec_get_name(source->video->codecpar->codec_id)));
    add_picture(&members, &picture);
    json_add(&members, "time_code", json_string(media_time_code(source)));
    for (unsigned i = 0; file && i < file->nb_streams; i++) {
        const AVCodecParameters *audio = file->streams[i]->codecpar;

        if (stream_kind(file->streams[i]) == 'a' && stream_role(media_sound(source), file->streams[i]) == ROLE_TRACK)
            ADD(&tracks, audio_track(avcodec_get_name(audio->codec_id), audio->ch_layout.nb_channels));
    }
    json_add(&members, "audio", json_array(tracks));
    return json_object(members);
}

static const char *chosen_by(const Plan *plan)
{
    static const char *const sources[] = {[METADATA_KEPT] = "kept", [METADATA_MEASURED] = "measured"};
    const VideoPlan *video             = &plan->video;
    Words members = {0}, tracks = {0};

    json_add(&members, "target", json_string(video->target.options));
    json_add(&members, "format", json_string(video->format.title));
    json_add(&members, "encoder", json_string(video->encoder->name));
    add_picture(&members, &video->result);
    json_add(&members, "hdr10plus", json_string(sources[plan->dynamic[DYNAMIC_HDR10PLUS]]));
    json_add(&members, "dolby_vision", json_string(sources[plan->dynamic[DYNAMIC_DOLBY]]));
    json_add(&members, "time_code", json_string(plan->time_code));
    for (const Track *track = plan->tracks; track < plan->tracks + plan->track_count; track++) {
        const int all = track->source ? track->source->codecpar->ch_layout.nb_channels : 0;

        if (track->place.kind == 'a')
            ADD(&tracks, audio_track(track->codec, track->route_count ? track->route_count : all));
    }
    json_add(&members, "audio", json_array(tracks));
    return json_object(members);
}

void report_describe(Report *report, const Conversion *c)
{
    report->frames = c->run.frames;
    if (c->source.frame)
        json_add(&report->details, "found", found_in(&c->source));
    if (c->plan.video.encoder && !c->plan.refusal)
        json_add(&report->details, "chosen", chosen_by(&c->plan));
}

int report_end(Report *report, int status, int is_wanted)
{
    const Words failures = report->journal.failures;
    Words members        = {0};

    journal_keep(NULL);
    if (!is_wanted)
        return status;
    json_add(&members, "input", json_string(report->input));
    json_add(&members, "output", json_string(report->output));
    json_add(&members, "status", json_number(status));
    json_add(&members, "result",
             json_string(status == STATUS_WHOLE     ? report->result
                         : status == STATUS_DAMAGED ? "damaged"
                                                    : "failed"));
    json_add(&members, "error", json_string(failures.count ? words_joined(failures, "\n") : NULL));
    json_add(&members, "notes", json_strings(report->journal.notes));
    json_add(&members, "frames", json_number(status == STATUS_FAILED ? 0 : (double)FFMAX(report->frames, 0)));
    words_add_list(&members, report->details.word);
    puts(json_object(members));
    fflush(stdout);
    return status;
}
