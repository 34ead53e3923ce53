/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* bt2111check: reads BT.2111 bars that have been through a chain, and names what the chain did to them. */
#include "hdr_glue/frame.h"

typedef struct Bt2111CheckContext {
    const AVClass *class;
    int source, fatal;
    HdrInput input;
    HdrtvOptions options;

    HdrtvChecker *checker;
    int is_configured;    /* ffmpeg makes and drops a graph just to parse it */
    HdrtvVerdict overall; /* every frame's faults, each with its first sentence */
    int64_t frames, frames_with[HDRTV_MOST_FAULTS];
} Bt2111CheckContext;

#define OFFSET(member) offsetof(Bt2111CheckContext, member)

static const AVOption bt2111check_options[] = {
    HDR_CHOICE("source", "the bars that went in, if the chain converts", source, 0, 0, HDRTV_HLG, "source"),
    HDR_VALUE("source", "auto", 0, "those of the frame's tags"),
    HDR_VALUE("source", "hlg", HDRTV_HLG, NULL),
    HDR_VALUE("source", "pq", HDRTV_PQ, NULL),
    HDR_OPTION("fatal", "stop with an error at the first frame that fails", fatal, BOOL, 0, 1, HDR_FLAGS, NULL,
               .i64 = 0),
    HDR_MEASURING_OPTIONS,
    HDR_BITEXACT_OPTION,
    HDR_LOG_OPTIONS(HDR_FLAGS),
    {0},
};

AVFILTER_DEFINE_CLASS(bt2111check);

static av_cold int init(AVFilterContext *ctx)
{
    Bt2111CheckContext *s = ctx->priv;

    if (s->source && !ff_hdr_is_hdr(s->source))
        return HDR_REFUSE(ctx, "BT.2111 has no bars for source=%d: use hlg or pq\n", s->source);
    return ff_hdr_measuring_init(ctx, &s->input, &s->options);
}

static const struct {
    const char *name, *text;
} mappings[] = {
    [HDRTV_MAPPING_NONE]    = {"none", NULL},
    [HDRTV_MAPPING_DISPLAY] = {"display", "Table 7's display-light mapping"},
    [HDRTV_MAPPING_SCENE]   = {"scene", "Table 7's scene-light mapping"},
    [HDRTV_MAPPING_OTHER]   = {"other", "neither of Table 7's mappings"},
    [HDRTV_MAPPING_NBCU]    = {"nbcu", "NBCUniversal's mapping, as in tonemap=nbcu"},
};

typedef struct Names {
    char text[160];
} Names;

static Names names_of(unsigned faults)
{
    Names names = {""};

    for (int i = 0; hdrtv_fault_name(i); i++)
        if (faults >> i & 1)
            av_strlcatf(names.text, sizeof(names.text), "%s%s", names.text[0] ? "," : "", hdrtv_fault_name(i));
    return faults ? names : (Names){"none"};
}

static av_cold void uninit(AVFilterContext *ctx)
{
    Bt2111CheckContext *s = ctx->priv;
    const HdrtvVerdict *v = &s->overall;

    if (v->mapping)
        av_log(ctx, AV_LOG_INFO, "The conversion to SDR is %s.\n", mappings[v->mapping].text);
    for (int i = 0; hdrtv_fault_name(i); i++)
        if (v->faults >> i & 1)
            av_log(ctx, AV_LOG_WARNING, "%s, in %" PRId64 " of %" PRId64 " frames: %s\n", hdrtv_fault_name(i),
                   s->frames_with[i], s->frames, v->sentence[i]);
    if (s->frames)
        av_log(ctx, AV_LOG_INFO, "verdict=%s faults=%s\n", v->faults ? "fail" : "pass", names_of(v->faults).text);
    if (!s->frames && s->is_configured) {
        av_log(ctx, AV_LOG_WARNING,
               "No frame was checked. Look for an error above, an empty input, or an enable that takes none.\n");
        av_log(ctx, AV_LOG_INFO, "verdict=fail faults=%s\n", hdrtv_fault_name(HDRTV_FAULT_NOT_BARS));
    }
    hdrtv_checker_free(s->checker);
}

static int config_input(AVFilterLink *link)
{
    Bt2111CheckContext *s = link->dst->priv;

    s->is_configured = 1;
    return 0;
}

static int publish(Bt2111CheckContext *s, AVFrame *frame, const HdrtvVerdict *v)
{
    int ret;

    for (int i = 0; hdrtv_fault_name(i); i++)
        if (v->faults >> i & 1 && !s->frames_with[i]++)
            memcpy(s->overall.sentence[i], v->sentence[i], sizeof(v->sentence[i]));
    s->frames++;
    s->overall.faults |= v->faults;
    s->overall.mapping = v->mapping ? v->mapping : s->overall.mapping;

    if ((ret = av_dict_set(&frame->metadata, "lavfi.bt2111check.verdict", v->faults ? "fail" : "pass", 0)) < 0 ||
        (ret = av_dict_set(&frame->metadata, "lavfi.bt2111check.faults", names_of(v->faults).text, 0)) < 0)
        return ret;
    return av_dict_set(&frame->metadata, "lavfi.bt2111check.mapping", mappings[v->mapping].name, 0);
}

static int check(AVFilterContext *ctx, AVFrame *frame)
{
    Bt2111CheckContext *s   = ctx->priv;
    const HdrSource *source = &s->input.source;
    HdrtvVerdict verdict;
    HdrtvError error;
    int ret;

    if ((ret = ff_hdr_read_frame(ctx->inputs[0], &s->input, frame, &s->options)) < 0)
        return ret;
    if (source->has_changed || !s->checker) {
        hdrtv_checker_free(s->checker);
        ret = hdrtv_checker_create(&s->checker, &source->format, s->source, &s->options, &error);
    }
    if (ret < 0 || (ret = hdrtv_checker_run(s->checker, &source->image, &verdict, &error)) < 0)
        return ff_hdr_report(ctx, ret, &error);
    if ((ret = publish(s, frame, &verdict)) < 0 || !s->fatal || !verdict.faults)
        return ret;
    av_log(ctx, AV_LOG_ERROR, "Stopping, as fatal is set and the bars have faults: %s\n",
           names_of(verdict.faults).text);
    return AVERROR_INVALIDDATA;
}

static int filter_frame(AVFilterLink *inlink, AVFrame *frame)
{
    return ff_hdr_forward(inlink->dst, check(inlink->dst, frame), &frame);
}

static const AVFilterPad inputs[] = {
    {.name = "default", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame, .config_props = config_input}};
static const AVFilterPad outputs[] = {{.name = "default", .type = AVMEDIA_TYPE_VIDEO}};

const HdrFilter ff_vf_bt2111check = {
    HDR_PUBLIC(name)        = "bt2111check",
    HDR_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Name what a chain has done to the BT.2111 colour bars."),
    HDR_PUBLIC(priv_class)  = &bt2111check_class,
    HDR_PUBLIC(flags)       = AVFILTER_FLAG_METADATA_ONLY | AVFILTER_FLAG_SUPPORT_TIMELINE_GENERIC,
    .priv_size              = sizeof(Bt2111CheckContext),
    .init                   = init,
    .uninit                 = uninit,
    FILTER_INPUTS(inputs),
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC(ff_hdr_pass_formats),
};
