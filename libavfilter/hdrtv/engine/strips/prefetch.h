/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The rows that the next band will want. Loads and stores come in bursts that outrun memory, which would then idle
 * through the stages; so the stages ask for these rows, a few lines at each step.
 */
#ifndef HDRTV_PREFETCH_H
#define HDRTV_PREFETCH_H

#include <stddef.h>

#define CACHE_LINE 64

/* As a locality for __builtin_prefetch. Wide rows would push the block out of the first-level cache. */
#define TO_SECOND_LEVEL 2

/* Two rows of four planes, of two images. */
#define PREFETCH_ROWS 16

typedef struct Lines {
    const char *next;
    ptrdiff_t bytes_left;
} Lines;

/* With rows and current.bytes_left at 0, it does nothing. */
typedef struct Prefetcher {
    Lines current;
    ptrdiff_t step; /* bytes to ask for at a time */
    int rows;
    Lines row[PREFETCH_ROWS];
} Prefetcher;

/* Paces the rows to last for this many steps. */
static inline void hdrtv__prefetch_spread(Prefetcher *p, ptrdiff_t steps)
{
    ptrdiff_t bytes = 0;

    for (int i = 0; i < p->rows; i++)
        bytes += p->row[i].bytes_left;
    p->step = bytes / (steps + 1) + 1;
}

/* current is the caller's copy of p->current, which can stay in registers. */
static inline __attribute__((always_inline)) void hdrtv__prefetch_step(Prefetcher *p, Lines *current, ptrdiff_t step)
{
    if (__builtin_expect(current->bytes_left <= step, 0)) {
        for (ptrdiff_t i = 0; i < current->bytes_left; i += CACHE_LINE)
            __builtin_prefetch(current->next + i, 0, TO_SECOND_LEVEL);
        *current = p->rows ? p->row[--p->rows] : (Lines){NULL, 0};
        return;
    }
    for (ptrdiff_t i = 0; i < step; i += CACHE_LINE)
        __builtin_prefetch(current->next + i, 0, TO_SECOND_LEVEL);
    current->next += step;
    current->bytes_left -= step;
}

#endif
