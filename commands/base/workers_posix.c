/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "workers.h"

#include <pthread.h>

/* The threads last as long as the program, since a picture takes little longer than starting them would. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t has_work, is_done;
    int threads; /* besides the caller's */
    void (*job)(void *argument, int index);
    void *argument;
    int count, taken, ended;
} pool = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER, .threads = 0};

/* The lock is held before and after, but not during a job. */
static void take_jobs(void)
{
    while (pool.taken < pool.count) {
        const int index = pool.taken++;

        pthread_mutex_unlock(&pool.lock);
        pool.job(pool.argument, index);
        pthread_mutex_lock(&pool.lock);
        if (++pool.ended == pool.count)
            pthread_cond_signal(&pool.is_done);
    }
}

static void *work(void *unused)
{
    pthread_mutex_lock(&pool.lock);
    for (;;) {
        take_jobs();
        pthread_cond_wait(&pool.has_work, &pool.lock);
    }
    return unused;
}

void workers_run(int threads, void (*job)(void *argument, int index), void *argument, int count)
{
    pthread_t thread;

    /* If no thread can be started, the caller does all the work. */
    for (; pool.threads < threads - 1 && !pthread_create(&thread, NULL, work, NULL); pool.threads++)
        pthread_detach(thread);
    pthread_mutex_lock(&pool.lock);
    pool.job      = job;
    pool.argument = argument;
    pool.count    = count;
    pool.taken = pool.ended = 0;
    pthread_cond_broadcast(&pool.has_work);
    take_jobs();
    while (pool.ended < count)
        pthread_cond_wait(&pool.is_done, &pool.lock);
    pthread_mutex_unlock(&pool.lock);
}
