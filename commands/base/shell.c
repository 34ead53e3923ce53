/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "shell.h"

#include <stdio.h>
#include <string.h>

const char *shell_word(const char *word)
{
    if (word[0] && !word[strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=:,./@%")])
        return word;

    char *quoted = pool_allocate(4 * strlen(word) + 3), *end = quoted;
    *end++ = '\'';
    for (; *word; word++)
        end += *word == '\'' ? sprintf(end, "'\\''") : sprintf(end, "%c", *word);
    *end = '\'';
    return quoted;
}

const char *shell_line(Words words)
{
    Words quoted = {0};

    for (int i = 0; i < words.count; i++)
        words_add(&quoted, shell_word(words.word[i]));
    return words_joined(quoted, " ");
}

/* One escape of bash's $'...', after its backslash. Old work folders have these for unprintable bytes. */
static char read_escape(const char **rest)
{
    static const char letters[] = "abEfnrtv", codes[] = "\a\b\033\f\n\r\t\v";
    const char *letter = strchr(letters, **rest);
    int code = 0, digits = 0;

    for (; digits < 3 && **rest >= '0' && **rest <= '7'; digits++)
        code = 8 * code + *(*rest)++ - '0';
    if (digits)
        return (char)code;
    code = letter ? codes[letter - letters] : **rest;
    ++*rest;
    return (char)code;
}

const char *shell_read_word(const char **rest, const char *refused)
{
    char *value = pool_allocate(strlen(*rest) + 1), *end = value;
    char quote = 0; /* ', ", or $ for $'...' */

    for (const char *c = *rest;; *rest = c) {
        const char next = *c++;

        if (!next || (!quote && strchr(" \t\r\n", next)))
            return quote || strlen(value) != (size_t)(end - value) ? NULL : value;
        if (quote && next == (quote == '$' ? '\'' : quote))
            quote = 0;
        else if (!quote && (next == '\'' || next == '"' || (next == '$' && *c == '\'' && c++)))
            quote = next;
        else if (next == '\\' && *c && quote == '$')
            *end++ = read_escape(&c);
        else if (next == '\\' && *c && (!quote || (quote == '"' && strchr("\"\\$`", *c))))
            *end++ = *c++;
        else if ((!quote && strchr(refused, next)) || (quote == '"' && strchr("$`", next) && strchr(refused, next)))
            return NULL;
        else
            *end++ = next;
    }
}

static int has_open_quote(const char *word, size_t length)
{
    char quote = 0;

    for (size_t i = 0; i < length; i++)
        if (quote ? word[i] == quote : word[i] == '\'' || word[i] == '"')
            quote = (char)(quote ? 0 : word[i]);
    return quote != 0;
}

int shell_split(Words *words, const char *line)
{
    while (*(line += strspn(line, " \t\r\n"))) {
        const size_t length = strcspn(line, " \t\r\n");
        const int is_quoted = *line == '\'' || *line == '"' || has_open_quote(line, length);
        const char *word    = is_quoted ? shell_read_word(&line, "") : text("%.*s", (int)length, line);

        if (!word)
            return -1;
        line += is_quoted ? 0 : length;
        words_add(words, word);
    }
    return 0;
}
