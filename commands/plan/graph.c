/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph.h"

#define WRITING_FILTERS "metadata,signature,vidstabdetect,deshake,psnr,xpsnr,ssim,ssim360,libvmaf,vmafmotion,curves"

typedef struct Outline {
    Words filters, inputs, outputs; /* names, and labels with their brackets */
} Outline;

static Outline outline_of(const char *rest)
{
    Outline outline     = {0};
    int is_after_filter = 0;

    while (*(rest += strspn(rest, " \t\r\n"))) {
        const char *start = rest;

        if (*rest == '[') {
            rest += strcspn(rest, "]");
            rest += *rest == ']';
            ADD(is_after_filter ? &outline.outputs : &outline.inputs, text("%.*s", (int)(rest - start), start));
        } else if (strchr(",;]", *rest)) {
            is_after_filter = 0;
            rest++;
        } else {
            av_free(must_have(av_get_token(&rest, "[],;")));
            ADD(&outline.filters, text("%.*s", (int)strcspn(start, "=@[,; \t\r\n"), start));
            is_after_filter = 1;
        }
    }
    return outline;
}

static const char *unmatched(Words labels, Words others)
{
    for (int i = 0; i < labels.count; i++)
        if (!words_have(others, labels.word[i]))
            return labels.word[i];
    return NULL;
}

const char *graph_output_label(const char *graph)
{
    const Outline outline = outline_of(graph);

    return unmatched(outline.outputs, outline.inputs);
}

const char *graph_as_chain(const char *graph)
{
    const Outline outline = outline_of(graph);
    const char *input = unmatched(outline.inputs, outline.outputs), *output = graph_output_label(graph);

    return text("%s%s%s", input ? text("null%s;", input) : "", graph, output ? text(";%snull", output) : "");
}

int graph_may_write(const char *graph)
{
    const Words filters = outline_of(graph).filters;

    for (int i = 0; i < filters.count; i++)
        if (av_match_name(filters.word[i], WRITING_FILTERS))
            return 1;
    return 0;
}
