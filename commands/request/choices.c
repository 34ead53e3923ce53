/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "choices.h"

#include <libavutil/parseutils.h>

#include "base/paths.h"
#include "formats/container.h"

/* FFmpeg's filters route no more. */
#define MOST_TRACK_CHANNELS 64

static const char *const dynamic_names[] = {
    [CHOICE_KEEP] = "keep", [CHOICE_NONE] = "none", [CHOICE_HDR10PLUS] = "hdr10plus", [CHOICE_DOLBY] = "dolby"};

/* Whether the whole text is a number in this range. */
static int read_integer(const char *value, long least, long most, int *number)
{
    char *end;
    const long found = strtol(value, &end, 10);

    *number = (int)av_clip64(found, least, most);
    return av_isdigit(value[0]) && !*end && found == *number;
}

/* Each of these returns whether the value is one that its option takes. */

static int read_format(Choices *choices, const char *value)
{
    choices->format = value;
    return profile_of_format(value) || !strcmp(value, SAME_FORMAT);
}

static int read_size(Choices *choices, const char *value)
{
    return read_integer(value + (value[0] == '+'), 2, 65536, &choices->size);
}

static int read_audio(Choices *choices, const char *value)
{
    const Words numbers = words_split(value, "+");
    ChannelList list    = {pool_allocate(numbers.count * sizeof(int)), numbers.count};

    if (!strcmp(value, "none")) {
        choices->drops_sound = 1;
        return 1;
    }
    for (int i = 0; i < numbers.count; i++)
        if (!read_integer(numbers.word[i], 1, INT_MAX, &list.number[i]))
            return 0;
    APPEND(choices->tracks, choices->track_count, list);
    return numbers.count <= MOST_TRACK_CHANNELS && !strcmp(words_joined(numbers, "+"), value);
}

static int read_sound_path(Choices *choices, const char *value)
{
    choices->sound_path = path_of_name(value);
    return 1;
}

static int read_dynamic(Choices *choices, const char *value)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(dynamic_names); i++) {
        if (!strcmp(value, dynamic_names[i])) {
            choices->dynamic = (enum DynamicChoice)i;
            return 1;
        }
    }
    return 0;
}

static int read_programme(Choices *choices, const char *value)
{
    return read_integer(value, 1, UINT16_MAX, &choices->programme);
}

static int read_lut_path(Choices *choices, const char *value)
{
    choices->lut_path = path_of_name(value);
    return 1;
}

static int read_lut_range(Choices *choices, const char *value)
{
    choices->has_lut_range = 1;
    choices->is_lut_narrow = is_among(value, "tv,limited");
    return choices->is_lut_narrow || is_among(value, "pc,full");
}

static int read_linear_unit(Choices *choices, const char *value)
{
    char *end;

    choices->linear_unit = strtod(value, &end);
    return !*end && choices->linear_unit >= 0.01 && choices->linear_unit <= 10000;
}

static int read_frame_rate(Choices *choices, const char *value)
{
    AVRational rate;

    choices->frame_rate = value;
    return av_parse_video_rate(&rate, value) >= 0;
}

static int read_first_number(Choices *choices, const char *value)
{
    choices->first_number = value;
    return read_integer(value, 0, INT_MAX, &(int){0});
}

static int read_extension(Choices *choices, const char *value)
{
    Container container;

    choices->extension = value + (value[0] == '.');
    return !strpbrk(choices->extension, "./\\") && !container_choose(&container, text("a.%s", value), NULL);
}

static int read_json(Choices *choices, av_unused const char *value)
{
    choices->prints_json = 1;
    return 1;
}

typedef struct Choice {
    const char *name;
    int (*read)(Choices *choices, const char *value);
    const char *needs; /* for the user. It is NULL for a flag */
} Choice;

static const Choice known[] = {
    {"--as", read_format, "a format"},
    {"--size", read_size, "the shorter side in pixels, such as 1080"},
    {"--audio", read_audio, "up to 64 channels that count from 1, such as 1+2, or none"},
    {"--audio-from", read_sound_path, "a file"},
    {"--dynamic", read_dynamic, "keep, hdr10plus, dolby or none"},
    {"--program", read_programme, "a programme's number, such as 1"},
    {"--lut", read_lut_path, "a .cube file"},
    {"--lut-range", read_lut_range, "pc or tv"},
    {"--linear-unit", read_linear_unit, "the cd/m2 that 1.0 stands for, from 0.01 to 10000"},
    {"--ext", read_extension, "the extension of a container, such as mov"},
    {"--json", read_json, NULL},
    {"-framerate", read_frame_rate, "a frame rate, such as 25 or 24000/1001"},
    {"-start_number", read_first_number, "a picture's number"},
};

static const Choice *choice_named(const char *word)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(known); i++)
        if (!strcmp(text("%.*s", (int)strcspn(word, "="), word), known[i].name))
            return &known[i];
    return NULL;
}

int choices_know(const char *word)
{
    return choice_named(word) != NULL;
}

const char *choices_take(Choices *choices, Words arguments, int *index)
{
    const char *word = arguments.word[*index], *value = strchr(word, '=');
    const Choice *choice = choice_named(word);

    if (!choice)
        return text("there is no option %s", word);
    if (!choice->needs)
        return value || !choice->read(choices, NULL) ? text("%s takes no value", choice->name) : NULL;

    value = value ? value + 1 : *index + 1 < arguments.count ? arguments.word[++*index] : "";
    if (value[0] && choice->read(choices, value))
        return NULL;

    const char *list =
        choice->read == read_format ? text(" (" SAME_FORMAT ", %s)", words_as_choice(formats_that(NULL, NULL))) : "";
    return text("%s needs %s%s, not '%s'", choice->name, choice->needs, list, value);
}

const char *choices_check(const Choices *choices)
{
    if (choices->drops_sound && (choices->track_count || choices->sound_path))
        return "--audio none drops all sound, so it cannot go with another --audio or with --audio-from";
    if (choices->has_lut_range && !choices->lut_path)
        return "--lut-range needs --lut";
    return NULL;
}

const char *choices_read(Choices *choices, Words arguments)
{
    const char *wrong = NULL;

    *choices = (Choices){0};
    for (int i = 0; i < arguments.count && !wrong; i++)
        wrong = choices_take(choices, arguments, &i);
    return wrong ? wrong : choices_check(choices);
}

int has_new_sound(const Choices *choices)
{
    return choices->track_count || choices->sound_path;
}

const char *dynamic_choice_written(enum DynamicChoice choice)
{
    return text("--dynamic %s", dynamic_names[choice]);
}

int asks_for_dynamic(const Choices *choices)
{
    return choices->dynamic == CHOICE_HDR10PLUS || choices->dynamic == CHOICE_DOLBY;
}

const char *choices_extension(const Choices *choices, const char *input)
{
    const Profile *row = profile_of_format(choices->format);

    if (choices->extension)
        return choices->extension;
    return row ? row->format.extension : choices->format ? extension_of(input) : "mp4";
}

static void add_if_given(Words *words, const char *name, const char *value)
{
    if (value)
        ADD(words, name, value);
}

Words choices_written(const Choices *choices)
{
    Words words = {0};

    add_if_given(&words, "--as", choices->format);
    add_if_given(&words, "--size", choices->size ? text("%d", choices->size) : NULL);
    for (const ChannelList *list = choices->tracks; list < choices->tracks + choices->track_count; list++) {
        Words numbers = {0};

        for (int i = 0; i < list->count; i++)
            ADD(&numbers, text("%d", list->number[i]));
        ADD(&words, "--audio", words_joined(numbers, "+"));
    }
    add_if_given(&words, "--audio", choices->drops_sound ? "none" : NULL);
    add_if_given(&words, "--audio-from", choices->sound_path);
    add_if_given(&words, "--dynamic", choices->dynamic != CHOICE_KEEP ? dynamic_names[choices->dynamic] : NULL);
    add_if_given(&words, "--program", choices->programme ? text("%d", choices->programme) : NULL);
    add_if_given(&words, "--lut", choices->lut_path);
    add_if_given(&words, "--lut-range", choices->is_lut_narrow ? "tv" : NULL);
    add_if_given(&words, "--linear-unit", choices->linear_unit > 0 ? text("%.9g", choices->linear_unit) : NULL);
    add_if_given(&words, "-framerate", choices->frame_rate);
    add_if_given(&words, "-start_number", choices->first_number);
    add_if_given(&words, "--ext", choices->extension);
    ADD(&words, choices->prints_json ? "--json" : NULL);
    return words;
}
