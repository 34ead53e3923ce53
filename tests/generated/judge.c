/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "judge.h"

#include <stdarg.h>

#include "base/av.h"

/* In seconds. An audio encoder's delay may not be signalled, and AAC's is 2048 samples at most. */
#define SYNC_SLACK 0.05

typedef struct Judging {
    const Case *c;
    const Contents *in, *out;
    Shown wanted[MOST_FRAMES], found[MOST_FRAMES]; /* without repeats */
    int wanted_count, found_count;
    double shift; /* the output's times less the input's */
    int is_excerpt, faults;
} Judging;

/* names has words between bars. If the command said one of them, the loss was named, and is no fault. */
__attribute__((format(printf, 3, 4))) static void fault(Judging *j, const char *names, const char *format, ...)
{
    const Words words = words_split(names, "|");
    va_list arguments;

    for (int i = 0; i < words.count; i++)
        if (av_stristr(j->c->log, words.word[i]))
            return;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
    j->faults++;
}

static const char *or_left_out(const char *names, int stream)
{
    return text("%s|leaving out stream %d |lacks the input's stream %d ", names, stream, stream);
}

/* A muxer that needs a steady rate repeats the first frame until its time has come, and any other after its time. */
static int without_repeats(const Contents *contents, Shown *frames)
{
    int count = 0;

    for (int i = 0; i < contents->frame_count; i++)
        if (!count || contents->frames[i].number != frames[count - 1].number)
            frames[count++] = contents->frames[i];
    return count;
}

static const Shown *wanted_frame(const Judging *j, int number)
{
    for (int i = 0; i < j->wanted_count; i++)
        if (j->wanted[i].number == number)
            return &j->wanted[i];
    return NULL;
}

#define VARYING_RATE "frame rate varies|changing the frame rate"

/* The frames at an excerpt's very edges may fall on either side. */
static void judge_frames(Judging *j)
{
    const Case *c  = j->c;
    const int step = c->interlaces ? 2 : 1;
    int first = 0, end = j->wanted_count / step * step;

    while (first < end && j->wanted[first].time < c->start - 1e-6)
        first++;
    while (end > first && j->wanted[end - 1].time >= c->end - 1e-6)
        end--;

    const int count   = FFMIN((end - first + step - 1) / step, c->most_frames ? c->most_frames : INT_MAX);
    const int repeats = c->most_frames ? j->out->frame_count - j->found_count : 0;
    if (abs(j->found_count + repeats - count) > (c->start > 0) + isfinite(c->end))
        fault(j, VARYING_RATE, "it has %d different frames, not %d", j->found_count, count);
    for (int i = 0; i < j->found_count; i++) {
        const Shown *source = wanted_frame(j, j->found[i].number);
        const int place     = source ? (int)(source - j->wanted) : -1;

        if (!source ||
            (i ? j->found[i].number <= j->found[i - 1].number : abs(place - first) > step * (c->start > 0))) {
            fault(j, source && !i ? VARYING_RATE : "", "its frame %d is the input's number %d", i, j->found[i].number);
            return;
        }
    }
}

static void judge_times(Judging *j)
{
    /* The first frame may be shown early, until the video's time has come. */
    const Shown *anchor = &j->found[j->found_count > 1], *last = &j->found[j->found_count - 1];
    /* Matroska rounds to a millisecond, and GIF to ten. */
    const double slack = 0.0021 + (j->c->is_picture ? 0.01 : 0) + (j->in->tick == 0.01 ? 0.01 : 0);

    j->shift = anchor->time - wanted_frame(j, anchor->number)->time;
    for (const Shown *frame = anchor; frame <= last; frame++) {
        const double error = frame->time - j->shift - wanted_frame(j, frame->number)->time;

        if (fabs(error) > slack && !(j->c->is_picture && j->c->most_frames)) {
            fault(j, VARYING_RATE, "the frame numbered %d is %.4f s from its time", frame->number, error);
            break;
        }
    }
    if (!j->is_excerpt && !j->c->interlaces && j->out->end > 0 && j->in->end - (j->out->end - j->shift) > 0.3)
        fault(j, "length|" VARYING_RATE, "its video ends at %.2f s, not %.2f", j->out->end - j->shift, j->in->end);
}

static enum AVColorTransferCharacteristic transfer_of(const char *target)
{
    return is_among(target, "pq,hdr10") ? AVCOL_TRC_SMPTE2084
           : is_among(target, "hlg")    ? AVCOL_TRC_ARIB_STD_B67
                                        : AVCOL_TRC_BT709;
}

static void judge_levels(Judging *j)
{
    const Shown *frame                                = &j->found[0];
    const enum AVColorTransferCharacteristic transfer = transfer_of(j->c->target);
    const int is_hdr = transfer != AVCOL_TRC_BT709, is_tagged = j->out->transfer == transfer;
    const double ratio = frame->light / pattern_light(frame->number);

    if (!is_tagged && !j->c->is_picture)
        fault(j, "transfer", "its transfer is %s", av_color_transfer_name(j->out->transfer));
    if (fabs(frame->black) > 0.04)
        fault(j, "range", "its black is %.3f", frame->black);
    if (is_hdr ? is_tagged && (ratio < 0.75 || ratio > 1.3) : frame->bright < 0.45 || frame->bright > 1.05)
        fault(j, "range", "its bright columns are %.3f, or %.0f cd/m2", frame->bright, frame->light);
    if ((is_tagged || !is_hdr) && fabs(frame->hue_error - wanted_frame(j, frame->number)->hue_error) > 0.07)
        fault(j, "matrix|primaries", "its red's hue is out by %.3f", frame->hue_error);
    /* A lossy source overshoots at its edges, and a scaler more so. Reference white is 3.4 times the later frames. */
    if (is_among(j->c->target, "hdr10") && !j->c->is_picture && j->out->max_cll >= 0 &&
        (j->out->max_cll < 0.75 * pattern_light(frame->number) ||
         j->out->max_cll > (j->c->has_raster ? 6 : 3) * pattern_light(frame->number)))
        fault(j, "MaxCLL", "its MaxCLL is %d, for light of %.0f", j->out->max_cll, pattern_light(frame->number));
}

static void judge_shapes(Judging *j)
{
    const Case *c      = j->c;
    const double slack = 0.02 + 4.0 / FFMIN(j->out->width, j->out->height);

    for (const Shown *frame = j->found; frame < j->found + j->found_count; frame++) {
        const double shape = wanted_frame(j, frame->number)->shape / (c->has_half_frames ? 2 : 1);

        if (fabs(frame->shape / shape - 1) > slack) {
            fault(j, "aspect ratio", "the frame numbered %d has the shape %.2f, not %.2f", frame->number, frame->shape,
                  shape);
            break;
        }
    }
    if (c->has_raster && (j->out->width != 1920 || j->out->height != 1080))
        fault(j, "", "it is %dx%d, not HD", j->out->width, j->out->height);
    if (c->size ? FFMIN(j->out->width, j->out->height) > c->size
                : !c->is_picture && j->out->width * j->out->height < j->in->width * j->in->height)
        fault(j, c->size ? "" : "cropping|size", "it is %dx%d", j->out->width, j->out->height);
}

/* web and hdr10 have a depth and a subsampling of their own, and web is progressive. */
static void judge_storage(Judging *j)
{
    const Case *c      = j->c;
    const Contents *in = j->in, *out = j->out;
    const Shown *source = wanted_frame(j, j->found[0].number), *made = &j->found[0];
    const int is_for_production = !c->is_picture && is_among(c->target, "sdr,hlg,pq");
    const int has_fields        = c->interlaces || (in->is_interlaced && !is_among(c->target, "web"));

    if (is_for_production && in->depth > 8 && (out->depth <= 8 || (made->is_coarse && !source->is_coarse)))
        fault(j, "8-bit|depth", "it has passed through 8 bits");
    if (is_for_production && !in->is_420 &&
        (out->is_420 || (source->has_stripes && !made->has_stripes && !c->size && !c->has_raster)))
        fault(j, "4:2:0", "it has passed through 4:2:0");
    if (source->has_alpha && !made->has_alpha)
        fault(j, "alpha", "it lacks the alpha");
    if (!c->is_picture && has_fields &&
        (!out->is_interlaced || out->is_top_first != (c->interlaces || c->has_raster || in->is_top_first)))
        fault(j, "interlaced|field order", "it lacks the field order");
}

static int is_one_of(uint32_t tones, const Contents *contents)
{
    for (int i = 0; i < contents->channel_count; i++)
        if (!(tones & ~contents->channels[i].tones))
            return 1;
    return !tones;
}

/* A stream that changes its format may move a tone to another channel. */
static Channel with_its_like(const Channel *channel, const Contents *contents)
{
    Channel all = *channel;

    for (const Channel *other = contents->channels; other < contents->channels + contents->channel_count; other++) {
        all.onset  = other->tones & all.tones ? fmin(all.onset, other->onset) : all.onset;
        all.offset = other->tones & all.tones ? fmax(all.offset, other->offset) : all.offset;
    }
    return all;
}

static void judge_sound(Judging *j)
{
    const Channel *earlier = j->out->channels, *end = earlier + j->out->channel_count;
    /* A copied packet of sound is kept or left out whole. */
    const double slack = SYNC_SLACK + (j->is_excerpt ? 0.1 : 0);

    for (const Channel *channel = earlier; channel < end; channel++)
        if (!is_one_of(channel->tones, j->in))
            fault(j, "mixing", "channel %d of its stream %d has the tones %x", channel->place, channel->stream,
                  channel->tones);
    for (const Channel *source = j->in->channels; source < j->in->channels + j->in->channel_count; source++) {
        const Channel whole = with_its_like(source, j->in);
        const double onset = fmax(whole.onset, j->c->start), offset = fmin(whole.offset, j->c->end);
        const Channel *channel = earlier;

        if ((j->c->channels && source - j->in->channels >= j->c->channels) || !source->tones ||
            (source->is_lfe && source->tones != 1) || offset - onset < 0.2 || j->c->most_frames)
            continue;
        while (channel < end && !(channel->tones & source->tones))
            channel++;
        if (channel == end) {
            fault(j,
                  or_left_out(source->place == 3 ? "LFE|leaving out channels|mixing" : "leaving out channels|mixing",
                              source->stream),
                  "it lacks channel %d of stream %d, or has that out of order", source->place, source->stream);
            continue;
        }

        const Channel heard = with_its_like(channel, j->out);
        if (fabs(heard.onset - j->shift - onset) > slack || fabs(heard.offset - j->shift - offset) > slack)
            fault(j, text("of stream %d,|" VARYING_RATE, source->stream),
                  "channel %d of stream %d sounds from %.3f to %.3f s, not %.3f to %.3f", source->place, source->stream,
                  heard.onset - j->shift, heard.offset - j->shift, onset, offset);
        earlier = channel;
    }
}

static void judge_subtitles(Judging *j)
{
    for (const Cue *source = j->in->cues; source < j->in->cues + j->in->cue_count; source++) {
        double start = INFINITY, end = -INFINITY;

        if (j->c->most_frames || source->start < j->c->start + SYNC_SLACK || source->end > j->c->end - SYNC_SLACK)
            continue;
        for (const Cue *cue = j->out->cues; cue < j->out->cues + j->out->cue_count; cue++) {
            start = strstr(cue->words, source->words) ? fmin(start, cue->start - j->shift) : start;
            end   = strstr(cue->words, source->words) ? fmax(end, cue->end - j->shift) : end;
        }
        if (fabs(start - source->start) > SYNC_SLACK || fabs(end - source->end) > SYNC_SLACK)
            fault(j, or_left_out(text("of stream %d", source->stream), source->stream),
                  "the subtitle '%s' is from %.3f to %.3f s, not %.3f to %.3f", source->words, start, end,
                  source->start, source->end);
    }
}

static int has_item(const Contents *contents, const char *value)
{
    for (int i = 0; i < contents->item_count; i++)
        if (!strcmp(contents->items[i].value, value))
            return 1;
    return 0;
}

static void judge_items(Judging *j)
{
    const int keeps_transfer = j->in->transfer == transfer_of(j->c->target);

    for (const Item *item = j->in->items; item < j->in->items + j->in->item_count; item++) {
        const int is_dynamic = is_among(item->value, "HDR10+,Dolby Vision");

        /* A real picture's other streams are its tiles. */
        if (!j->c->has_pattern && is_among(item->value, "another picture"))
            continue;
        if (!j->in->cue_count && is_among(item->value, "forced"))
            continue;
        if (is_dynamic && !keeps_transfer) {
            if (has_item(j->out, item->value))
                fault(j, item->names, "it has %s, which is untrue of it", item->value);
        } else if (!has_item(j->out, item->value) && (j->c->keeps_sound || item->stream < 0) &&
                   /* These belong to a time, which an excerpt may leave out. */
                   !(j->is_excerpt &&
                     (strstr(item->value, "chapter") || is_among(item->value, "captions,AFD,forced")))) {
            fault(j, or_left_out(item->names, item->stream), "it lacks the %s", item->value);
        }
    }
}

static double seconds_of(const char *time_code, double rate)
{
    int part[4] = {0};

    av_sscanf(time_code, "%d:%d:%d%*c%d", &part[0], &part[1], &part[2], &part[3]);
    return 3600 * part[0] + 60 * part[1] + part[2] + part[3] / round(rate);
}

static void judge_time_code(Judging *j)
{
    const double rate = j->c->interlaces ? j->in->rate / 2 : j->in->rate;
    const double right =
        seconds_of(j->in->time_code, j->in->rate) + wanted_frame(j, j->found[0].number)->time - j->wanted[0].time;

    if (j->in->time_code[0] && fabs(seconds_of(j->out->time_code, rate) - right) > 0.75 / rate)
        fault(j, "time code", "its time code is '%s', for the frame numbered %d after %s", j->out->time_code,
              j->found[0].number, j->in->time_code);
}

static void judge_pattern(Judging *j)
{
    j->wanted_count = without_repeats(j->in, j->wanted);
    j->found_count  = without_repeats(j->out, j->found);
    judge_frames(j);
    if (j->faults)
        return;
    judge_times(j);
    if (!j->c->is_log)
        judge_levels(j);
    judge_shapes(j);
    judge_storage(j);
    if (j->c->is_picture)
        return;
    if (j->c->keeps_sound)
        judge_sound(j);
    judge_subtitles(j);
    judge_time_code(j);
}

int judge(const Case *c)
{
    Judging *j = pool_allocate(sizeof(*j));

    *j = (Judging){c, &c->input, &c->output, .is_excerpt = c->start > 0 || isfinite(c->end) || c->most_frames};
    if (!j->in->frame_count || !j->out->frame_count)
        fault(j, "", "the %s has no frame that decodes", j->in->frame_count ? "output" : "input");
    else if (j->out->errors > j->in->errors)
        fault(j, "", "it decodes with errors");
    else if (c->has_pattern)
        judge_pattern(j);
    else if (j->out->frame_count != j->in->frame_count)
        fault(j, "", "it has %d frames, not %d", j->out->frame_count, j->in->frame_count);
    if (!j->faults && !c->is_picture)
        judge_items(j);
    return j->faults;
}
