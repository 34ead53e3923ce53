/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *program_name = "hdrtv";

static Journal *journal;

static struct {
    void **blocks;
    size_t count, capacity;
} pool;

void *must_have(void *allocation)
{
    if (!allocation) {
        fprintf(stderr, "%s: out of memory\n", program_name);
        exit(STATUS_FAILED);
    }
    return allocation;
}

void *pool_allocate(size_t size)
{
    if (pool.count == pool.capacity) {
        pool.capacity = 2 * pool.capacity + 256;
        pool.blocks   = must_have(realloc(pool.blocks, pool.capacity * sizeof(*pool.blocks)));
    }
    return pool.blocks[pool.count++] = must_have(calloc(1, size + 1));
}

void *pool_grow(void *items, size_t count, size_t item_size)
{
    if (count & (count - 1))
        return items;

    void *larger = pool_allocate((2 * count + 2) * item_size);
    return count ? memcpy(larger, items, count * item_size) : larger;
}

size_t pool_mark(void)
{
    return pool.count;
}

void pool_release(size_t mark)
{
    while (pool.count > mark)
        free(pool.blocks[--pool.count]);
}

static char *formatted(const char *format, va_list arguments)
{
    va_list again;

    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);

    char *result = pool_allocate(length + 1);
    vsnprintf(result, length + 1, format, arguments);
    return result;
}

char *text(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *result = formatted(format, arguments);
    va_end(arguments);
    return result;
}

void words_add(Words *words, const char *word)
{
    APPEND(words->word, words->count, word);
}

void words_add_list(Words *words, const char *const *list)
{
    for (; list && *list; list++)
        words_add(words, *list);
}

Words words_split(const char *line, const char *separators)
{
    Words words = {0};

    while (*(line += strspn(line, separators))) {
        const int length = (int)strcspn(line, separators);

        words_add(&words, text("%.*s", length, line));
        line += length;
    }
    return words;
}

const char *words_joined(Words words, const char *separator)
{
    size_t size = 1;

    for (int i = 0; i < words.count; i++)
        size += strlen(words.word[i]) + strlen(separator);

    char *line = pool_allocate(size), *end = line;
    for (int i = 0; i < words.count; i++)
        end += sprintf(end, "%s%s", i ? separator : "", words.word[i]);
    return line;
}

const char *words_as_choice(Words words)
{
    if (words.count < 2)
        return words_joined(words, "");
    return text("%s or %s", words_joined((Words){words.word, words.count - 1}, ", "), words.word[words.count - 1]);
}

int words_have(Words words, const char *word)
{
    for (int i = 0; word && i < words.count; i++)
        if (!strcmp(words.word[i], word))
            return 1;
    return 0;
}

int is_among(const char *word, const char *list)
{
    for (size_t length; word && *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == strlen(word) && !strncmp(word, list, length))
            return 1;
    }
    return 0;
}

void journal_keep(Journal *kept)
{
    journal = kept;
}

static void write_message(const char *name, const char *message, int is_failure)
{
    fprintf(stderr, "%s: %s%s%s\n", program_name, name ? name : "", name ? ": " : "", message);
    fflush(stderr);
    if (journal)
        words_add(is_failure ? &journal->failures : &journal->notes, message);
}

void say_about(const char *name, const char *message)
{
    write_message(name, message, 0);
}

void say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_message(NULL, formatted(format, arguments), 0);
    va_end(arguments);
}

int fail(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_message(NULL, formatted(format, arguments), 1);
    va_end(arguments);
    return STATUS_FAILED;
}
