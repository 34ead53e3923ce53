/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "frame.h"

#define TAGS_KEY "lavfi.bt2111src.tags"

enum { FORMAT, TRANSFER, PRIMARIES, MATRIX, RANGE, SITING, FIELDS };

static const AVDictionaryEntry *note_of(const AVFrame *frame)
{
    return HDR_LAVFI_DEVICE_DROPS_TAGS ? av_dict_get(frame->metadata, TAGS_KEY, NULL, 0) : NULL;
}

int ff_hdr_note_tags(AVFrame *frame)
{
    char note[FIELDS * 12];

    snprintf(note, sizeof(note), "%d %d %d %d %d %d", frame->format, frame->color_trc, frame->color_primaries,
             frame->colorspace, frame->color_range, frame->chroma_location);
    return HDR_LAVFI_DEVICE_DROPS_TAGS ? av_dict_set(&frame->metadata, TAGS_KEY, note, 0) : 0;
}

/* Acts only on a frame that has lost every tag, and is still in the noted format. */
static void restore_tags(AVFrame *frame, int with_transfer)
{
    const AVDictionaryEntry *note = note_of(frame);
    int fields[FIELDS];

    if (!note || frame->color_trc != AVCOL_TRC_UNSPECIFIED || frame->color_primaries != AVCOL_PRI_UNSPECIFIED ||
        frame->colorspace != AVCOL_SPC_UNSPECIFIED || frame->color_range != AVCOL_RANGE_UNSPECIFIED ||
        frame->chroma_location != AVCHROMA_LOC_UNSPECIFIED)
        return;

    char *text = note->value;
    for (int i = 0; i < FIELDS; i++)
        fields[i] = (int)strtol(text, &text, 10);
    if (fields[FORMAT] != frame->format)
        return;
    if (with_transfer)
        frame->color_trc = fields[TRANSFER];
    frame->color_primaries = fields[PRIMARIES];
    frame->colorspace      = fields[MATRIX];
    frame->color_range     = fields[RANGE];
    frame->chroma_location = fields[SITING];
}

int ff_hdr_read_frame(const AVFilterLink *link, HdrInput *input, AVFrame *frame, HdrtvOptions *options)
{
    if (!input->source.format.transfer) {
        input->upstream = ff_hdr_look_upstream(link);
        /* From FFmpeg 7.0, a change of matrix is enough to have the graph built again, and this filter with it. */
        input->began_otherwise = frame->pts > 0 && ff_hdr_graph_holds_size(link);
    }
    restore_tags(frame, input->assume == HDR_AUTO);
    return ff_hdr_read_source(link->dst, input, frame, link->time_base, options);
}

/* Several slices for each thread, so that a thread that is held up does not keep the others waiting. */
#define SLICES_PER_THREAD 4
#define ROWS_PER_SLICE    16

typedef struct Job {
    HdrSliceFunction *function;
    void *arg;
    int status;
    HdrtvError error;
} Job;

static int run_slice(av_unused AVFilterContext *ctx, void *arg, int slice, int slices)
{
    Job *job = arg;

    if (slice)
        return job->function(job->arg, slice, slices, NULL);
    return job->status = job->function(job->arg, slice, slices, &job->error);
}

int ff_hdr_slice_count(AVFilterContext *ctx, int height)
{
    const int threads = ff_filter_get_nb_threads(ctx);

    return threads > 1 ? av_clip(height / ROWS_PER_SLICE, 1, FFMIN(threads * SLICES_PER_THREAD, HDR_MAX_SLICES)) : 1;
}

int ff_hdr_run_slices(AVFilterContext *ctx, int height, HdrSliceFunction *function, void *arg)
{
    const int slices = ff_hdr_slice_count(ctx, height);
    Job job          = {.function = function, .arg = arg};

    ff_filter_execute(ctx, run_slice, &job, NULL, slices);
    return job.status < 0 ? ff_hdr_report(ctx, job.status, &job.error) : slices;
}

AVFrame *ff_hdr_frame_like(AVFilterLink *link, const AVFrame *in, int width, int height)
{
    AVFrame *out = ff_get_video_buffer(link, width, height);

    if (out) {
        /* A pool that has room for a new size may still label its frames with the old. */
        out->width  = width;
        out->height = height;
    }
    if (out && av_frame_copy_props(out, in) < 0)
        av_frame_free(&out);
    return out;
}

typedef struct Conversion {
    const HdrtvPlan *plan;
    HdrtvImage source, target;
} Conversion;

static int convert_slice(void *arg, int slice, int slices, HdrtvError *error)
{
    const Conversion *c = arg;

    return hdrtv_plan_run(c->plan, &c->source, &c->target, slice, slices, error);
}

int ff_hdr_process(AVFilterContext *ctx, const HdrtvPlan *plan, AVFrame **frame)
{
    const HdrtvChoices *choices = hdrtv_plan_choices(plan);
    AVFilterLink *link          = ctx->outputs[0];
    AVFrame *in                 = *frame;
    int ret                     = 0;

    if (choices->is_identity) {
        in->format = link->format; /* yuvj and full-range yuv differ in name alone */
    } else {
        AVFrame *out = ff_hdr_frame_like(link, in, in->width, in->height);
        if (!out)
            return AVERROR(ENOMEM);
        ret =
            ff_hdr_run_slices(ctx, in->height, convert_slice, &(Conversion){plan, ff_hdr_image(in), ff_hdr_image(out)});
        av_frame_free(frame);
        *frame = out;
    }
    ff_hdr_tag_frame(*frame, &choices->target);
    HDR_COPY_ALPHA_MODE(*frame, link);
    return ret;
}

int ff_hdr_forward(AVFilterContext *ctx, int status, AVFrame **frame)
{
    if (status >= 0 && note_of(*frame))
        status = ff_hdr_note_tags(*frame);
    if (status >= 0)
        return ff_filter_frame(ctx->outputs[0], *frame);
    av_frame_free(frame);
    return status;
}

HdrNumber ff_hdr_number(const char *format, double value)
{
    HdrNumber number;

    snprintf(number.text, sizeof(number.text), format, value);

    char *point = number.text + strspn(number.text, "-0123456789");
    if (*point && *point != 'e' && isfinite(value)) {
        const char *fraction = point + strcspn(point, "0123456789");

        *point = '.';
        memmove(point + 1, fraction, strlen(fraction) + 1);
    }
    return number;
}

int ff_hdr_pass_formats(AVFilterContext *ctx)
{
    return ff_set_common_formats_from_list(ctx, (const int *)ff_hdr_formats());
}
