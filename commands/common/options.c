/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "options.h"

#include <string.h>

/* The ones that make sense for an output. Every other option is taken to have a value. */
#define FLAGS                                                                                                          \
    "y,n,an,sn,dn,vn,stats,stdin,hide_banner,shortest,copyts,start_at_zero,xerror,benchmark,benchmark_all,bitexact,"   \
    "report,autoscale,autorotate,copyinkf,ignore_unknown,copy_unknown,debug_ts,vstats,psnr,qphist,force_fps,dump,hex," \
    "fix_sub_duration_heartbeat,auto_conversion_filters,recast_media,accurate_seek,print_graphs"

static const char *const spellings[][2] = {
    {"codec", "c"},     {"vcodec", "c:v"},           {"acodec", "c:a"}, {"scodec", "c:s"},
    {"vf", "filter:v"}, {"af", "filter:a"},          {"vb", "b:v"},     {"vframes", "frames:v"},
    {"ab", "b:a"},      {"vtag", "tag:v"},           {"qscale", "q"},   {"aq", "q:a"},
    {"loglevel", "v"},  {"lavfi", "filter_complex"},
};

static Option named(const char *word)
{
    const int length = (int)strcspn(word, ":");

    return (Option){text("%.*s", length, word), word + length + (word[length] == ':'), NULL};
}

int option_takes_value(const char *word)
{
    const char *name = named(word + 1).name;

    return !is_among(name, FLAGS) && !(av_strstart(name, "no", &name) && is_among(name, FLAGS));
}

const char *options_read(Options *options, Words words)
{
    *options = (Options){pool_allocate(words.count * sizeof(Option)), 0};
    for (int i = 0; i < words.count; i++) {
        const char *word = words.word[i];

        if (word[0] != '-' || !word[1] || word[1] == '-')
            return text("'%s' is not an option of ffmpeg", word);

        Option option = named(word + 1);
        for (size_t k = 0; k < FF_ARRAY_ELEMS(spellings); k++)
            if (!strcmp(option.name, spellings[k][0]))
                option = named(text("%s%s%s", spellings[k][1], option.streams[0] ? ":" : "", option.streams));
        /* To ffmpeg, cover art is video too. */
        option.streams = is_among(option.streams, "v,V") ? "v:0" : option.streams;
        if (option_takes_value(word) && !(option.value = words.word[++i]))
            return text("%s needs a value", word);
        options->option[options->count++] = option;
    }
    return NULL;
}

int option_is_for(const Option *option, Place place)
{
    const char *streams = option->streams;

    if (!place.kind || !streams[0] || !strcmp(streams, text("%d", place.index)))
        return 1;
    return av_tolower(streams[0]) == place.kind &&
           (!streams[1] || !strcmp(streams + 1, text(":%d", place.within_kind)));
}

const char *option_value(const Options *options, const char *names, Place place)
{
    for (int i = options->count - 1; i >= 0; i--) {
        const Option *option = &options->option[i];

        if (is_among(option->name, names) && option_is_for(option, place))
            return option->value ? option->value : "";
    }
    return NULL;
}

/* Takes one level of a filter graph's quoting off. */
static const char *token(const char **rest, const char *ends)
{
    char *unquoted     = must_have(av_get_token(rest, ends));
    const char *result = text("%s", unquoted);

    av_free(unquoted);
    return result;
}

#define END_OF_FILTER "[],;"

const char *target_value(const char *target, const char *key)
{
    const char *rest = token(&target, END_OF_FILTER), *value = NULL;

    for (int i = 0; *rest; i++, rest += *rest == ':') {
        const char *option = token(&rest, ":");

        if (!av_strstart(option, text("%s=", key), &value) && !i && !strcmp(key, "to") && !strchr(option, '='))
            value = option;
    }
    return value;
}

int target_is(const char *target, const char *list)
{
    const char *to = target_value(target, "to");

    return is_among(to ? to : "sdr", list);
}

const char *target_with(const char *target, const char *key, const char *value)
{
    const char *end = target;

    token(&end, END_OF_FILTER);
    return text("%.*s%s%s=%s%s", (int)(end - target), target, end > target ? ":" : "", key, value, end);
}
