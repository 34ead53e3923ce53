/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "messages.h"

#include <ctype.h>

#define MOST_SHOWN  20
#define MOST_ERRORS 3

/* ffmpeg's report of a frame that the decoder has marked. It has no other way to tell of one. */
#define CORRUPT_FRAME "corrupt decoded frame"

#define NO_LEVEL INT_MAX

/* Such as "[libx264 @ 0x55d0] [error] invalid preset". */
typedef struct Line {
    char speaker[64];
    int level;
    const char *mark, *words; /* the level in brackets, and what follows that */
} Line;

static Line parsed(const char *whole)
{
    static const char *const marks[] = {"[panic]", "[fatal]",   "[error]", "[warning]",
                                        "[info]",  "[verbose]", "[debug]", "[trace]"};
    Line line                        = {.level = NO_LEVEL, .mark = whole + strlen(whole), .words = whole};

    for (int i = 0; i < (int)FF_ARRAY_ELEMS(marks); i++) {
        const char *found = strstr(whole, marks[i]);

        if (found && found < line.mark)
            line = (Line){.level = AV_LOG_PANIC + 8 * i, .mark = found, .words = found + strlen(marks[i])};
    }
    line.words += strspn(line.words, ": ");
    /* Of several names, the last is the one that speaks. */
    for (const char *at = whole; line.level != NO_LEVEL && at < line.mark; at += strcspn(at, "]") + 2)
        av_strlcpy(line.speaker, at + (*at == '['), FFMIN(strcspn(at + (*at == '['), " ]") + 1, sizeof(line.speaker)));
    return line;
}

const char *messages_log_level(const Messages *messages)
{
    return text("repeat+level+%d", FFMAX(options_log_level(messages->options, 0), AV_LOG_WARNING));
}

static int has_word(const char *words, const char *word, size_t length)
{
    for (const char *at = words; length && *at; at++)
        if (!strncmp(at, word, length) && (at == words || !isalnum((unsigned char)at[-1])) &&
            !isalnum((unsigned char)at[length]))
            return 1;
    return 0;
}

/* It names an option that the user gave, or a key within one, as in -x265-params key=value. */
static int concerns_user(const Messages *messages, const char *words)
{
    const Options *options = messages->options;

    for (const Option *option = options->option; option < options->option + options->count; option++) {
        if (strstr(words, "AVOption") && has_word(words, option->name, strlen(option->name)))
            return 1;
        for (const char *key = strstr(option->name, "-params") ? option->value : ""; *key; key += *key == ':') {
            if (has_word(words, key, strcspn(key, "=:")))
                return 1;
            key += strcspn(key, ":");
        }
    }
    return 0;
}

/* One of hdrtv's or the user's, and not one that only serves those. */
static int is_from_chosen_filter(const Messages *messages, const Line *line)
{
    const char *graph = option_value(messages->options, "filter,filter_complex", ANY_STREAM), *filter;

    return av_strstart(line->speaker, "Parsed_", &filter) && strrchr(filter, '_') &&
           (av_strstart(filter, "hdr_", NULL) || (graph && has_word(graph, filter, strrchr(filter, '_') - filter)));
}

/* Returns the line as it is shown, if it is new and there is room. */
static const char *remember(Words *kept, int most, const Line *line)
{
    const char *filter;
    char shown[1024];

    /* "Parsed_hdr_convert_0" is the filter hdr_convert. */
    if (av_strstart(line->speaker, "Parsed_", &filter) && strrchr(filter, '_'))
        snprintf(shown, sizeof(shown), "%.*s: %s", (int)(strrchr(filter, '_') - filter), filter, line->words);
    else
        snprintf(shown, sizeof(shown), "%s%s%s", line->speaker, line->speaker[0] ? ": " : "", line->words);
    if (kept->count >= most || words_have(*kept, shown))
        return NULL;
    ADD(kept, text("%s", shown));
    return kept->word[kept->count - 1];
}

static void note_write_error(Messages *messages, const char *words)
{
    static const int errors[] = {ENOSPC, EFBIG, EPIPE, EBADF,
#ifdef EDQUOT
                                 EDQUOT
#endif
    };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(errors) && !messages->write_error; i++)
        if (strstr(words, strerror(errors[i])))
            messages->write_error = text("%s", strerror(errors[i]));
}

/* A decoder also complains of metadata that it cannot use, and its parser of a packet that has only metadata. */
static int is_about_metadata(const char *words)
{
    return strstr(words, "DOVI") || strstr(words, "RPU") || strstr(words, "SEI") ||
           strstr(words, "missing picture in access unit");
}

static void take_error(Messages *messages, const Line *line)
{
    note_write_error(messages, line->words);
    if (!messages->decoder || strcmp(line->speaker, messages->decoder) != 0)
        remember(&messages->errors, MOST_ERRORS, line);
    else if (!is_about_metadata(line->words) && !messages->decoder_errors++)
        messages->decoder_error = text("%s: %s", line->speaker, line->words);
}

void messages_take(Messages *messages, const char *whole)
{
    const Line line = parsed(whole);
    const int asked = options_log_level(messages->options, NO_LEVEL);
    const char *warning;

    if (!line.words[0])
        return;
    messages->corrupt_frames += strstr(line.words, CORRUPT_FRAME) != NULL;
    if (line.level <= AV_LOG_ERROR)
        take_error(messages, &line);
    if (line.level == NO_LEVEL && !messages->other_line)
        messages->other_line = text("%s", whole);

    /* A user who sets the level gets ffmpeg's log as it is. */
    if (line.level == NO_LEVEL
            ? (asked != NO_LEVEL && asked >= AV_LOG_INFO) || option_value(messages->options, "stats", ANY_STREAM)
            : asked != NO_LEVEL && line.level <= asked) {
        fprintf(stderr, "%.*s%s\n", line.level == NO_LEVEL ? 0 : (int)(line.mark - whole), whole, line.words);
        fflush(stderr);
    } else if (asked == NO_LEVEL && line.level == AV_LOG_WARNING && messages->shows_warnings &&
               (is_from_chosen_filter(messages, &line) || concerns_user(messages, line.words)) &&
               (warning = remember(&messages->shown, MOST_SHOWN, &line))) {
        say("%s", warning);
    }
}

const char *messages_cause(const Messages *messages)
{
    if (messages->errors.count)
        return words_joined(messages->errors, "\n  ");
    return messages->decoder_error ? messages->decoder_error
           : messages->other_line  ? messages->other_line
                                   : "it gave no reason";
}
