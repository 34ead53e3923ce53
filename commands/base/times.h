/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A list of timestamps. */
#ifndef COMMANDS_TIMES_H
#define COMMANDS_TIMES_H

#include <stdint.h>

/* Starts as zeros. */
typedef struct Times {
    int64_t *at;
    int64_t count;
} Times;

void times_add(Times *times, int64_t time);
void times_sort(Times *times);

/* Of sorted times: how many are earlier than this one. */
int64_t times_before(const Times *times, int64_t time);

#endif
