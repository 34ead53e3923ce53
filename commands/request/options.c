/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "options.h"

#include <string.h>

/* The ones that make sense for an output. Every other option is taken to have a value. */
#define FLAGS                                                                                                          \
    "y,n,an,sn,dn,vn,stats,stdin,hide_banner,shortest,copyts,start_at_zero,xerror,benchmark,benchmark_all,bitexact,"   \
    "report,autoscale,autorotate,copyinkf,ignore_unknown,copy_unknown,debug_ts,vstats,psnr,qphist,force_fps,dump,hex," \
    "fix_sub_duration_heartbeat,auto_conversion_filters,recast_media,accurate_seek,print_graphs"

static const char *const spellings[][2] = {
    {"codec", "c"},    {"vcodec", "c:v"},       {"acodec", "c:a"},
    {"scodec", "c:s"}, {"vf", "filter:v"},      {"af", "filter:a"},
    {"vb", "b:v"},     {"vframes", "frames:v"}, {"ab", "b:a"},
    {"vtag", "tag:v"}, {"qscale", "q"},         {"aq", "q:a"},
    {"loglevel", "v"}, {"aframes", "frames:a"}, {"lavfi", "filter_complex"},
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
        /* ffmpeg takes these for the video's alone. */
        if (!option.streams[0] && is_among(word, "-b,-qscale,-profile"))
            option.streams = "v";
        /* To ffmpeg, cover art is video too. */
        if (is_among(option.streams, "v,V"))
            option.streams = "v:0";
        if (option_takes_value(word) && !(option.value = words.word[++i]))
            return text("%s needs a value", word);
        options->option[options->count++] = option;
    }
    return NULL;
}

const char *option_spelled(const Option *option)
{
    return text("-%s%s%s", option->name, option->streams[0] ? ":" : "", option->streams);
}

Options options_without(const Options *options, const char *names)
{
    Options rest = {0};

    for (int i = 0; i < options->count; i++)
        if (!is_among(options->option[i].name, names))
            APPEND(rest.option, rest.count, options->option[i]);
    return rest;
}

int option_is_for(const Option *option, Place place)
{
    const char *streams = option->streams;

    if (!place.kind || !streams[0])
        return 1;
    if (av_isdigit(streams[0]))
        return strtol(streams, NULL, 10) == place.index;
    return av_tolower(streams[0]) == place.kind &&
           (!streams[1] || (av_isdigit(streams[2]) && strtol(streams + 2, NULL, 10) == place.within_kind));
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

int options_log_level(const Options *options, int usual)
{
    static const char *const names[] = {"quiet", "panic",   "fatal", "error", "warning",
                                        "info",  "verbose", "debug", "trace"};
    const char *value                = option_value(options, "v", ANY_STREAM);
    const char *level                = value && strrchr(value, '+') ? strrchr(value, '+') + 1 : value;

    if (!level)
        return usual;
    for (int i = 0; i < (int)FF_ARRAY_ELEMS(names); i++)
        if (!strcmp(level, names[i]))
            return AV_LOG_QUIET + 8 * i;
    return av_isdigit(level[level[0] == '-']) ? (int)strtol(level, NULL, 10) : AV_LOG_INFO;
}
