/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The words that the terminal, the JSON and the report have in common. */
#include "base/shell.h"
#include "check.h"
#include "inspect/listing.h"

const char *level_name(int level)
{
    return level == HDRTV_FAIL ? "fail" : level == HDRTV_SUSPECT ? "suspect" : "note";
}

const char *verdict_name(const CheckedFile *file)
{
    return file->failure ? "fail" : file->result->level == HDRTV_NOTE ? "pass" : level_name(file->result->level);
}

const char *time_code_at(const CheckedFile *file, int64_t place)
{
    char code[AV_TIMECODE_STR_SIZE];
    const int last = (int)strlen(av_timecode_make_string(&file->start, code, (int)FFMIN(place, INT_MAX / 2))) - 1;

    /* At a low rate, FFmpeg gives the frames one digit. */
    return last > 0 && !av_isdigit(code[last - 1]) ? text("%.*s0%c", last, code, code[last]) : text("%s", code);
}

const char *finding_place(const CheckedFile *file, const HdrtvFinding *finding)
{
    if (finding->first == HDRTV_NO_FRAME)
        return NULL;
    if (finding->first == finding->last)
        return time_code_at(file, finding->first);
    return text("%s to %s", time_code_at(file, finding->first), time_code_at(file, finding->last));
}

static const char *system_described(const HdrtvFormat *format)
{
    if (format->matrix == HDRTV_MATRIX_DOLBY_VISION)
        return "Dolby Vision profile 5";
    if (hdrtv_log_gamut(format->transfer))
        return text("Camera log (%s)", hdrtv_transfer_name(format->transfer));
    return format->transfer == HDRTV_PQ ? "PQ" : format->transfer == HDRTV_HLG ? "HLG" : "SDR";
}

const char *format_described(const CheckedFile *file)
{
    const HdrtvAuditResult *r = file->result;
    const AVFrame *frame      = file->media.frame;
    const char *rate          = r->frames > 1 ? text(", %.5g frames a second", av_q2d(media_rate(&file->media))) : "";

    return text("%s, %s, %s range, %dx%d%s", file->reader.prelude ? "Linear light" : system_described(&r->format),
                storage_described(storage_of(frame->format)), r->format.range == HDRTV_RANGE_FULL ? "full" : "narrow",
                frame->width, frame->height, rate);
}

/* A leading dash would make an option of it. */
static const char *argument_of_path(const char *path)
{
    return path[0] == '-' ? text("./%s", path) : path;
}

/* The file keeps its format, unless that is what must change, or cannot be written. */
static int keeps_format(const CheckedFile *file, const HdrtvFinding *finding, const HdrtvMend *mend)
{
    const enum AVCodecID codec = file->media.video->codecpar->codec_id;

    if (finding->check == HDRTV_CHECK_EXPECT || av_strstart(mend->target, "hdr10", NULL) || is_picture_name(file->path))
        return 0;
    return avcodec_find_encoder(codec) && (!mend->dynamic || codec == AV_CODEC_ID_HEVC);
}

static const char *mended_extension(const CheckedFile *file, const HdrtvMend *mend, int keeps)
{
    const char *own = extension_of(file->path);

    if (!keeps)
        return is_picture_name(file->path) && !file->media.sequence.pattern && av_strstart(mend->target, "sdr", NULL)
                   ? "png"
                   : "mp4";
    /* Only these two hold every kind of dynamic metadata. */
    return is_media_name(file->path) && (!mend->dynamic || is_among(own, "mp4,mkv")) ? own : "mkv";
}

const char *mend_command(const CheckedFile *file, const HdrtvFinding *finding, const HdrtvMend *mend)
{
    const int keeps = keeps_format(file, finding, mend), word = (int)strcspn(mend->target, ":");
    const char *name = last_part_of(without_extension(file->path)), *extension = mended_extension(file, mend, keeps);
    const char *assumption = file->reader.assumed && !strstr(mend->target, "assume=") && !strstr(mend->target, "from=")
                                 ? text(":assume=%s", hdrtv_transfer_name(file->reader.assumed))
                                 : "";
    Choices choices        = file->options->choices;
    Words command          = {0};

    choices.prints_json = 0;
    choices.format      = keeps ? SAME_FORMAT : NULL;
    ADD(&command, "hdr-convert", argument_of_path(file->path),
        argument_of_path(text("%.*s-mended.%s", (int)strcspn(name, "%"), name, extension)),
        text("%.*s%s%s%s", word, mend->target, file->options->overrides, assumption, mend->target + word));
    words_add_list(&command, choices_written(&choices).word);
    if (mend->dynamic)
        ADD(&command, "--dynamic", mend->dynamic);
    return shell_line(command);
}
