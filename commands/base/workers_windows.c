/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "workers.h"

#include <windows.h>

typedef struct Jobs {
    void (*job)(void *argument, int index);
    void *argument;
    int count;
    volatile LONG taken;
} Jobs;

static void CALLBACK take_jobs(PTP_CALLBACK_INSTANCE instance, void *context, PTP_WORK work)
{
    Jobs *jobs = context;

    (void)instance;
    (void)work;
    for (LONG index; (index = InterlockedIncrement(&jobs->taken) - 1) < jobs->count;)
        jobs->job(jobs->argument, index);
}

void workers_run(int threads, void (*job)(void *argument, int index), void *argument, int count)
{
    Jobs jobs     = {job, argument, count, 0};
    PTP_WORK work = CreateThreadpoolWork(take_jobs, &jobs, NULL);

    /* Without the system's pool of threads, the caller does all the work. */
    for (int i = 1; work && i < threads && i < count; i++)
        SubmitThreadpoolWork(work);
    take_jobs(NULL, &jobs, NULL);
    if (work) {
        WaitForThreadpoolWorkCallbacks(work, FALSE);
        CloseThreadpoolWork(work);
    }
}
