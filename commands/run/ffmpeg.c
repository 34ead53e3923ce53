/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ffmpeg.h"

#include "base/progress.h"
#include "base/system.h"
#include "shots.h"

/* ffmpeg's status when it has finished, but more packets failed to decode than -max_error_rate allows. */
#define TOO_MANY_ERRORS 69

Run run_for(const Media *source, const Options *options)
{
    static const Options none;
    const AVCodec *decoder = avcodec_find_decoder(source->video->codecpar->codec_id);

    return (Run){.messages = {options ? options : &none, decoder ? decoder->name : NULL, .shows_warnings = 1},
                 .max_cll  = -1};
}

/* These are ffmpeg's -progress records, hdr_stats' JSON and the trace, which are all made for programs to read. */
static void take_report(Run *run, const char *line)
{
    const char *value;

    line += strspn(line, " ");
    if (av_strstart(line, "frame=", &value))
        run->frames = strtoll(value, NULL, 10);
    if (av_strstart(line, "dup_frames=", &value) || av_strstart(line, "drop_frames=", &value))
        run->has_retimed |= value[0] != '0';
    if (av_strstart(line, SHOT_LINE, NULL))
        ADD(&run->shots, text("%s", line));
    trace_take(&run->trace, line);
    /* A stream that changes size gives a summary for each part. */
    if (av_strstart(line, "\"MaxCLL\":", &value))
        run->max_cll = FFMAX(run->max_cll, (int)strtol(value, NULL, 10));
    if (av_strstart(line, "\"MaxFALL\":", &value))
        run->max_fall = FFMAX(run->max_fall, (int)strtol(value, NULL, 10));
}

/* A longer line is cut short. */
typedef struct LineBuffer {
    char line[2048];
    size_t used;
} LineBuffer;

static void take_bytes(Run *run, enum Channel channel, LineBuffer *buffer, const char *bytes, int length)
{
    for (int i = 0; i < length; i++) {
        const int is_end = bytes[i] == '\n' || bytes[i] == '\r';

        buffer->line[buffer->used] = (char)(is_end ? 0 : bytes[i]);
        buffer->used               = is_end ? 0 : FFMIN(buffer->used + 1, sizeof(buffer->line) - 1);
        if (is_end && channel == CHANNEL_REPORTS)
            take_report(run, buffer->line);
        else if (is_end)
            messages_take(&run->messages, buffer->line);
    }
}

static void follow(Run *run, Process *process, Progress *progress)
{
    LineBuffer buffers[CHANNEL_COUNT] = {0};
    enum Channel channel;
    char block[4096];

    for (int length; (length = process_read(process, &channel, block, sizeof(block))) >= 0;) {
        take_bytes(run, channel, &buffers[channel], block, length);
        progress_show(progress, FFMAX(run->frames, 0));
    }
    take_bytes(run, CHANNEL_MESSAGES, &buffers[CHANNEL_MESSAGES], "\n", 1);
}

static int explain_failure(const Run *run, int status)
{
    if (system_is_stopping())
        return fail("interrupted");
    if (run->messages.write_error)
        return fail("cannot write %s: %s", run->output ? run->output : "the output", run->messages.write_error);
    if (status < 0)
        return fail("ffmpeg was killed by signal %d", -status);
    return fail("ffmpeg failed: %s", messages_cause(&run->messages));
}

int run_ffmpeg(Run *run, Words arguments)
{
    const char *program = system_find_program("hdr-ffmpeg");
    Progress progress   = progress_start(run->what, "frames", 0, run->total);
    Launch launch       = {.folder = run->folder, .reports_output = run->is_measuring, .reads_messages = 1};

    if (!program)
        return fail(
            "hdr-ffmpeg is neither beside this program nor on PATH: install hdrtv, or add its build/bin folder");
    ADD(&launch.command, program, "-hide_banner", "-nostdin", "-nostats", "-y", "-v",
        messages_log_level(&run->messages), "-max_error_rate", "0", "-progress",
        text("pipe:%d", system_report_descriptor()));
    words_add_list(&launch.command, arguments.word);

    Process *process = system_is_stopping() ? NULL : process_start(&launch);
    if (!process)
        return system_is_stopping() ? fail("interrupted") : fail("cannot start %s: %s", program, strerror(errno));
    run->frames = -1;
    follow(run, process, &progress);

    const int status        = process_status(process);
    run->has_failed_packets = status == TOO_MANY_ERRORS;
    /* ffmpeg may log that it could not write, and still give status 0. */
    const int has_finished =
        (!status || run->has_failed_packets) && !system_is_stopping() && !run->messages.write_error;
    if (has_finished && run->frames > 0)
        progress.total = run->frames;
    progress_end(&progress, FFMAX(run->frames, 0), has_finished && run->frames > 0);
    return has_finished ? STATUS_WHOLE : explain_failure(run, status);
}
