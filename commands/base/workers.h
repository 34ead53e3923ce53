/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running jobs on all processors. */
#ifndef COMMANDS_WORKERS_H
#define COMMANDS_WORKERS_H

/* Calls job(argument, i) for each i below count, on up to so many threads, and returns when all have ended. One thread
 * at a time may call it. */
void workers_run(int threads, void (*job)(void *argument, int index), void *argument, int count);

#endif
