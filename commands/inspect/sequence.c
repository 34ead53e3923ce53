/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sequence.h"

#include "base/paths.h"
#include "base/system.h"

/* NULL if the pattern has no place for a number. */
static const char *numbered(const char *pattern, int number)
{
    char name[4096];

    return av_get_frame_filename(name, sizeof(name), pattern, number) < 0 ? NULL : text("%s", name);
}

int is_sequence_name(const char *path)
{
    return av_filename_number_test(last_part_of(path)) && !strstr(path, "://") && path_info(path).kind == PATH_MISSING;
}

const char *sequence_picture(const Sequence *sequence, int index)
{
    return numbered(sequence->pattern, sequence->first + index);
}

/* Returns the number for which the pattern gives this name, or -1. Any run of digits in the name may hold it. */
static int number_in(const char *name, const char *pattern)
{
    char made[4096];

    for (const char *start = name; *start; start++) {
        int64_t number = 0;

        for (const char *digit = start; av_isdigit(*digit) && (number = 10 * number + *digit - '0') < INT_MAX; digit++)
            if (av_get_frame_filename(made, sizeof(made), pattern, (int)number) >= 0 && !strcmp(made, name))
                return (int)number;
    }
    return -1;
}

static int compare_numbers(const void *a, const void *b)
{
    return FFDIFFSIGN(*(const int *)a, *(const int *)b);
}

const char *sequence_find(Sequence *sequence, const char *pattern, const char *first_number)
{
    const int least   = first_number ? (int)strtol(first_number, NULL, 10) : 0;
    const char *whole = numbered(pattern, 0);
    Words names       = {0};
    int *numbers = NULL, count = 0;

    if (!whole)
        return text("%s has a percent sign in a folder's name: write that one as %%%%", pattern);
    if (path_list(folder_of(whole), &names))
        return text("cannot read the folder of %s: %s", pattern, strerror(errno));
    for (int i = 0; i < names.count; i++) {
        const int number = number_in(names.word[i], last_part_of(pattern));

        if (number >= least)
            APPEND(numbers, count, number);
    }
    if (!count)
        return text("no picture has a name like %s%s. %%d stands for a number, and %%04d for one of four digits",
                    pattern, first_number ? text(", from number %d on", least) : "");
    qsort(numbers, count, sizeof(*numbers), compare_numbers);
    *sequence = (Sequence){pattern, first_number ? least : numbers[0], .count = count};

    const int last = numbers[count - 1], missing = last - sequence->first + 1 - count;
    for (int i = 0; i < count; i++)
        if (numbers[i] != sequence->first + i)
            return text("the sequence from %d to %d lacks %s%s. Put it back, or start after the gap with "
                        "-start_number %d",
                        sequence->first, last, sequence_picture(sequence, i),
                        missing > 1 ? text(", and %d more", missing - 1) : "", numbers[i]);
    return NULL;
}

const char *sequence_empty_picture(const Sequence *sequence)
{
    for (int i = 0; i < sequence->count; i++) {
        const size_t mark   = pool_mark();
        const PathInfo info = path_info(sequence_picture(sequence, i));

        pool_release(mark);
        if (info.kind != PATH_FILE || !info.size)
            return text("%s is empty or is no file, so the sequence lacks that frame: put the picture back",
                        sequence_picture(sequence, i));
    }
    return NULL;
}

const char *sequence_sound_beside(const Sequence *sequence)
{
    const char *folder = folder_of(sequence_picture(sequence, 0));
    Words names        = {0};

    path_list(folder, &names);
    for (int i = 0; i < names.count; i++)
        if (names.word[i][0] != '.' && !strcmp(extension_of(names.word[i]), "wav"))
            return path_joined(folder, names.word[i]);
    return NULL;
}
