/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_resume.h"

typedef struct Left {
    char *path;
    void *totals;
    size_t size;
    double last_time;
} Left;

/* The latest few, so that a long-lived program does not grow. */
static Left left[16];
static unsigned oldest;
static AVMutex mutex = AV_MUTEX_INITIALIZER;

static void forget(Left *entry)
{
    av_freep(&entry->path);
    av_freep(&entry->totals);
}

void ff_hdr_leave_totals(const char *path, const void *totals, size_t size, double last_time)
{
    ff_mutex_lock(&mutex);
    Left *entry = &left[oldest++ % FF_ARRAY_ELEMS(left)];

    forget(entry);
    *entry = (Left){av_strdup(path), av_memdup(totals, size), size, last_time};
    if (!entry->totals)
        forget(entry);
    ff_mutex_unlock(&mutex);
}

int ff_hdr_resume_totals(void *log, const char *path, void *totals, size_t size, double first_time)
{
    int resumed = 0;

    ff_mutex_lock(&mutex);
    for (Left *entry = left; entry < left + FF_ARRAY_ELEMS(left); entry++) {
        if (!entry->path || strcmp(entry->path, path) != 0)
            continue;
        if ((resumed = entry->size == size && first_time > entry->last_time))
            memcpy(totals, entry->totals, size);
        else if (strcmp(path, "-") != 0)
            av_log(log, AV_LOG_WARNING,
                   "Timestamps start again, so %s will lose the figures of the graph before. If "
                   "this is one programme, put -reinit_filter 0 before its input.\n",
                   path);
        forget(entry);
    }
    ff_mutex_unlock(&mutex);
    return resumed;
}
