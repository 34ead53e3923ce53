/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "target.h"

#include "base/log.h"
#include "hdrtv.h"

/* The last row serves for any other transfer. */
static const Delivery deliveries[] = {
    {"web", HDRTV_WEB, .is_for_viewing = 1, .is_for_browsers = 1, .fixes_storage = 1},
    {"still", HDRTV_STILL, .is_for_viewing = 1, .is_for_pictures = 1, .fixes_storage = 1},
    {"hdr10", HDRTV_HDR10, .fixes_storage = 1, .is_hdr = 1, .is_measured = 1},
    {"hlg", HDRTV_HLG, .is_hdr = 1},
    {"pq", HDRTV_PQ, .is_hdr = 1},
    {.name = "sdr", HDRTV_SDR},
};

const Delivery *delivery_named(const char *target)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(deliveries); i++)
        if (!strcmp(text("%.*s", (int)strcspn(target, ":"), target), deliveries[i].name))
            return &deliveries[i];
    return NULL;
}

static int number_of(void *filter, const char *name)
{
    int64_t value = 0;

    av_opt_get_int(filter, name, 0, &value);
    return (int)value;
}

static int is_given(void *filter, const char *name)
{
    return !av_opt_is_set_to_default_by_name(filter, name, 0);
}

static const char *given_numbers(void *filter, const char *list)
{
    const Words names = words_split(list, ",");
    Words given       = {0};

    for (int i = 0; i < names.count; i++)
        if (is_given(filter, names.word[i]))
            ADD(&given, text(":%s=%d", names.word[i], number_of(filter, names.word[i])));
    return words_joined(given, "");
}

static void read_values(Target *target, void *filter)
{
    uint8_t *lut_file = NULL;

    for (target->delivery = deliveries; target->delivery < &deliveries[FF_ARRAY_ELEMS(deliveries) - 1];
         target->delivery++)
        if (target->delivery->value == number_of(filter, "to"))
            break;
    target->is_adaptive   = target->delivery->is_for_viewing || number_of(filter, "tonemap") == HDRTV_TONEMAP_ADAPTIVE;
    target->is_subsampled = number_of(filter, "engine") == HDRTV_ENGINE_SUBSAMPLED;
    target->follows_shots = number_of(filter, "peak") < 0;
    target->from          = number_of(filter, "from");
    target->assume        = number_of(filter, "assume");
    target->primaries     = number_of(filter, "primaries");
    target->target_peak   = number_of(filter, "target_peak");
    target->reading       = given_numbers(filter, "in_matrix,in_range,in_chroma_loc,dolby_vision,edition");
    target->has_limit     = is_given(filter, "limit");
    target->format        = number_of(filter, "format");
    target->has_assume    = is_given(filter, "assume");
    target->has_in_primaries  = is_given(filter, "in_primaries");
    target->has_in_matrix     = is_given(filter, "in_matrix");
    target->has_in_range      = is_given(filter, "in_range");
    target->has_in_chroma_loc = is_given(filter, "in_chroma_loc");
    target->has_matrix        = is_given(filter, "matrix");
    target->has_range         = is_given(filter, "range");
    target->has_max_cll       = is_given(filter, "max_cll");
    target->has_max_fall      = is_given(filter, "max_fall");
    if (is_given(filter, "lut_file") && av_opt_get(filter, "lut_file", 0, &lut_file) >= 0)
        target->lut_file = text("%s", lut_file);
    av_free(lut_file);
}

const char *target_read(Target *target, const char *written)
{
    AVFilterGraph *graph  = must_have(avfilter_graph_alloc());
    AVFilterInOut *inputs = NULL, *outputs = NULL;
    const char *end = written;

    av_free(must_have(av_get_token(&end, ",")));
    *target = (Target){.options = text("%.*s", (int)(end - written), written), .following = *end ? end + 1 : NULL};
    log_reset();

    const char *filter = text("hdr_convert%s%s", target->options[0] ? "=" : "", target->options);
    const int ret      = avfilter_graph_parse2(graph, filter, &inputs, &outputs);
    if (ret >= 0)
        read_values(target, graph->filters[0]->priv);
    avfilter_inout_free(&inputs);
    avfilter_inout_free(&outputs);
    avfilter_graph_free(&graph);
    return ret < 0
               ? text("cannot convert to %s: %s", written, log_first_error()[0] ? log_first_error() : error_text(ret))
               : NULL;
}

const char *target_set(Target *target, const char *key, const char *value)
{
    Target changed;
    const char *wrong =
        target_read(&changed, text("%s%s%s=%s", target->options, target->options[0] ? ":" : "", key, value));

    changed.following = target->following;
    if (!wrong)
        *target = changed;
    return wrong;
}
