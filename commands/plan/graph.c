/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph.h"

#define WRITING_FILTERS "metadata,signature,vidstabdetect,deshake,psnr,xpsnr,ssim,ssim360,libvmaf,vmafmotion,curves"

#define SCALING_FILTERS "scale,zscale"
#define SHAPING_FILTERS SCALING_FILTERS ",crop,pad,hflip,vflip,transpose"

/* These leave a frame's light as it is. They describe, choose, retime, clean or measure frames. */
#define HARMLESS_FILTERS                                                                                        \
    "null,copy,format,setsar,setdar,setfield,settb,setpts,trim,select,fps,framestep,decimate,mpdecimate,yadif," \
    "bwdif,hqdn3d,nlmeans,atadenoise,deband,deblock,showinfo,signalstats,cropdetect,hdr_stats"

typedef struct Outline {
    Words filters, inputs, outputs; /* names, and labels with their brackets */
    Words written;                  /* each filter with its options */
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
            ADD(&outline.written, text("%.*s", (int)(rest - start), start));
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

/* A scaler that is told to read its input otherwise changes the light, and leaves no trace of that in the tags. */
static int misreads_input(const char *name, const char *written)
{
    return av_match_name(name, SCALING_FILTERS) &&
           (strstr(written, "in=") || strstr(written, "=in_") || strstr(written, ":in_") || strstr(written, "npl"));
}

const char *graph_light_changer(const char *graph)
{
    const Outline outline = outline_of(graph);

    for (int i = 0; i < outline.filters.count; i++)
        if (!av_match_name(outline.filters.word[i], SHAPING_FILTERS "," HARMLESS_FILTERS) ||
            misreads_input(outline.filters.word[i], outline.written.word[i]))
            return outline.filters.word[i];
    return NULL;
}

Words graph_shaping_filters(const char *graph)
{
    const Outline outline = outline_of(graph);
    Words shaping         = {0};

    for (int i = 0; i < outline.filters.count; i++)
        ADD(&shaping, av_match_name(outline.filters.word[i], SHAPING_FILTERS) ? outline.written.word[i] : NULL);
    return shaping;
}
