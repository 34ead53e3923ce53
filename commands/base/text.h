/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Strings, lists of words, and messages. What these give lives in a pool, until that is released. */
#ifndef COMMANDS_TEXT_H
#define COMMANDS_TEXT_H

#include <stddef.h>

#if defined __MINGW32__ && !defined __clang__
#define PRINTF_LIKE __attribute__((format(gnu_printf, 1, 2)))
#else
#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))
#endif

enum Status { STATUS_WHOLE, STATUS_FAILED, STATUS_USAGE, STATUS_DAMAGED, STATUS_REJECTED /* by hdr-check */ };

/* Zeroed. Without memory, these end the program. */
void *pool_allocate(size_t size);
void *must_have(void *allocation);

/* Returns an array with room for one more item after these. The room doubles at each power of two. */
void *pool_grow(void *items, size_t count, size_t item_size);
#define APPEND(items, count, ...) \
    ((items) = pool_grow(items, count, sizeof(*(items))), (items)[(count)++] = __VA_ARGS__)

size_t pool_mark(void);
void pool_release(size_t mark);

PRINTF_LIKE char *text(const char *format, ...);

/* Ends in NULL, once it has a word. Starts as zeros. */
typedef struct Words {
    const char **word;
    int count;
} Words;

void words_add(Words *words, const char *word);
void words_add_list(Words *words, const char *const *list);
/* Adds the words up to the first NULL. */
#define ADD(words, ...) words_add_list(words, (const char *const[]){__VA_ARGS__, NULL})

Words words_split(const char *line, const char *separators);
const char *words_joined(Words words, const char *separator);

/* As in "a, b or c". */
const char *words_as_choice(Words words);

/* NULL for the word is in no list. */
int words_have(Words words, const char *word);

/* The list is separated by commas. */
int is_among(const char *word, const char *list);

extern const char *program_name;

/* Each writes a line to the standard error, after the program's name. fail() returns STATUS_FAILED. */
PRINTF_LIKE void say(const char *format, ...);
PRINTF_LIKE int fail(const char *format, ...);

/* As say(), after the name of the file that it is about. That may be NULL, and a journal does not get it. */
void say_about(const char *name, const char *message);

/* What has been said, without the program's name. */
typedef struct Journal {
    Words notes, failures;
} Journal;

/* From now on, say() and fail() also add their lines to this journal. NULL ends that. */
void journal_keep(Journal *journal);

#endif
