/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Processes and paths: all that differs between operating systems. Names are UTF-8 on Windows. */
#ifndef COMMANDS_SYSTEM_H
#define COMMANDS_SYSTEM_H

#include <stdint.h>
#include <stdio.h>

#include "text.h"

/* Gives the program's arguments. From then on, a signal to stop is only noted, so that files can be cleared away. */
Words system_start(int argc, char **argv);
int system_is_stopping(void);

/* Returns the status, unless a signal came: the program then dies of that. */
int system_end(int status);

int system_is_terminal(FILE *stream);
const char *system_own_path(void);

/* The path of a program, or NULL. The second looks beside this program first. */
const char *system_on_path(const char *name);
const char *system_find_program(const char *name);

/* A descriptor that this program does not use. A child finds the pipe for its reports there. */
int system_report_descriptor(void);

/* Discards what is written to the standard output, until the second function is given the first one's result. */
int system_mute_output(void);
void system_restore_output(int saved);

typedef struct Launch {
    Words command;
    const char *folder;  /* NULL for ours */
    int reports_output;  /* its standard output joins its reports, and is otherwise ours */
    int reads_messages;  /* its standard error comes to us on a channel of its own */
    int outlasts_a_stop; /* it may finish although this program has been told to stop */
} Launch;

typedef struct Process Process;

enum Channel { CHANNEL_REPORTS, CHANNEL_MESSAGES, CHANNEL_COUNT };

/* Returns NULL, with errno, on failure. */
Process *process_start(const Launch *launch);

/* Waits a moment for either channel, and passes signals on. Returns the length read, or -1 once the child has ended. */
int process_read(Process *process, enum Channel *channel, char *buffer, int size);

/* After it has ended: its exit status, or minus the signal that killed it. */
int process_status(const Process *process);

enum PathKind { PATH_MISSING, PATH_FILE, PATH_FOLDER, PATH_DEVICE /* or a pipe */ };

/* Of what a link points to. */
typedef struct PathInfo {
    enum PathKind kind;
    int is_link, is_writable;
    int is_hidden;          /* by an attribute, as on Windows; a name's leading dot does not count here */
    int64_t size, modified; /* in bytes, and in nanoseconds since 1970 */
    uint64_t volume, number;
} PathInfo;

PathInfo path_info(const char *path);

/* A user's path, with forward slashes. */
const char *path_as_given(const char *path);

/* With links followed, and forward slashes. NULL if it does not exist. */
const char *path_resolved(const char *path);

FILE *path_open(const char *path, const char *mode);

/* These return 0, or -1 with errno. */
int path_remove(const char *path);
int path_make_folder(const char *path);
int path_list(const char *folder, Words *names);
int path_copy_date(const char *from, const char *to);
int path_remove_folder(const char *path);

/* Puts a file safely on the disk, and renames it. It takes the permissions of a file that it replaces. */
int path_replace(const char *from, const char *to);

/* The same, but it fails with EEXIST if the name is taken. */
int path_rename(const char *from, const char *to);

/* Marks a file as in use, until it is unlocked or this program ends. Other programs can still read and write it. */
typedef struct Lock Lock;

/* Returns NULL if another program holds the lock, or the file system has no locks. */
Lock *path_lock(const char *path);
void path_unlock(Lock *lock);

#endif
