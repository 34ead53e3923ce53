/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "times.h"

#include "av.h"

void times_add(Times *times, int64_t time)
{
    APPEND(times->at, times->count, time);
}

static int compare_ticks(const void *a, const void *b)
{
    return FFDIFFSIGN(*(const int64_t *)a, *(const int64_t *)b);
}

void times_sort(Times *times)
{
    if (times->count)
        qsort(times->at, times->count, sizeof(*times->at), compare_ticks);
}

int64_t times_before(const Times *times, int64_t time)
{
    int64_t low = 0, high = times->count;

    while (low < high) {
        const int64_t middle = low + (high - low) / 2;

        if (times->at[middle] < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
