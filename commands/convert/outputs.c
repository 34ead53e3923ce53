/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The files that a conversion will write, as its output's name and the user's options give them. */
#include "convert.h"

/* ffmpeg's options that name more files of the output. */
#define PART_OPTIONS "hls_segment_filename,segment_list"

static const char *first_numbered(const Conversion *c, const char *pattern)
{
    const char *given = request_option(&c->request, "start_number,segment_start_number");
    const int first   = given ? (int)strtol(given, NULL, 10) : c->request.container.is_numbered;
    char name[4096];

    return av_get_frame_filename(name, sizeof(name), pattern, first) < 0 ? pattern : text("%s", name);
}

/* The muxer tee takes names between bars, and each may start with options in brackets. */
static void add_tee_outputs(Words *names, const char *list)
{
    const Words outputs = words_split(list, "|");

    for (int i = 0; i < outputs.count; i++) {
        const char *name = outputs.word[i];

        ADD(names, name[0] == '[' && strchr(name, ']') ? strchr(name, ']') + 1 : name);
    }
}

static Words foreseen_parts(const Conversion *c)
{
    const Container *container = &c->request.container;
    const char *path           = c->destination.path;
    const char *pattern        = request_option(&c->request, "hls_segment_filename");
    const char *segments       = request_option(&c->request, "hls_segment_type");
    Words names                = {0};

    if (container_has(container, CONTAINER_SEVERAL_NAMES))
        add_tee_outputs(&names, path);
    if (!container_has(container, CONTAINER_MANY_FILES))
        return names;
    ADD(&names, first_numbered(c, path), request_option(&c->request, "segment_list"));
    if (pattern)
        ADD(&names, first_numbered(c, pattern));
    else if (container->kind->part_pattern)
        ADD(&names, first_numbered(c, text("%s%s", without_extension(path),
                                           is_among(segments, "fmp4") ? "%d.m4s" : container->kind->part_pattern)));
    return names;
}

const char *outputs_check(const Conversion *c)
{
    const Destination *d = &c->destination;
    const Words parts    = foreseen_parts(c);
    const char *lut      = c->request.target.lut_file;
    const char *wrong    = d->is_stream ? NULL : destination_refusal(d, d->path);

    for (int i = 0; i < parts.count && !wrong; i++) {
        const Destination part = destination_named(parts.word[i]);

        /* ffmpeg makes the folders whose names it numbers. */
        if (!part.is_stream && !strchr(folder_of(part.path), '%'))
            wrong = destination_refusal(d, part.path);
    }
    if (!wrong && lut && (is_same_file(lut, c->source.path) || !strcmp(lut, d->path)))
        return text("lut_file=%s is the input or the output: give it another name", lut);
    return wrong;
}

/* These options make ffmpeg read an older playlist, or write into folders that the hidden one lacks. */
static int must_write_in_place(const Conversion *c)
{
    const Options *options = &c->request.options;

    for (const Option *option = options->option; option < options->option + options->count; option++) {
        if ((!strcmp(option->name, "hls_flags") && strstr(option->value, "append_list")) ||
            !strcmp(option->name, "strftime_mkdir") ||
            (is_among(option->name, "init_seg_name,media_seg_name,hls_fmp4_init_filename") &&
             strchr(option->value, '/')) ||
            (is_among(option->name, PART_OPTIONS) && strchr(folder_of(option->value), '%')))
            return 1;
    }
    return 0;
}

const char *outputs_begin(Conversion *c)
{
    const int has_parts = container_has(&c->request.container, CONTAINER_MANY_FILES);
    const Options given = c->request.options;
    Destination *d      = &c->destination;

    d->is_stream |= has_parts && must_write_in_place(c);

    const char *wrong = destination_begin(d, has_parts);
    if (wrong || !has_parts || d->is_stream)
        return wrong;
    c->request.options.option =
        memcpy(pool_allocate(given.count * sizeof(Option)), given.option, given.count * sizeof(Option));
    for (Option *option = c->request.options.option; option < c->request.options.option + given.count; option++) {
        if (!is_among(option->name, PART_OPTIONS) || destination_named(option->value).is_stream)
            continue;

        const char *hidden = destination_include(d, path_of_name(option->value));
        if (!hidden)
            return text("cannot write %s: %s", option->value, strerror(errno));
        option->value = url_of_path(hidden);
    }
    return NULL;
}
