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

/* A child writes its reports to this descriptor. */
#define REPORT_DESCRIPTOR 3

typedef struct Process Process;

/* In a folder, or in ours for NULL. Its standard output is ours, or joins its reports. NULL, with errno, on failure. */
Process *process_start(Words command, const char *folder, int reports_output);

/* Waits a moment for reports, and passes signals on. Returns their length, or -1 once the child has ended. */
int process_read(Process *process, char *buffer, int size);

/* After it has ended: its exit status, or minus the signal that killed it. */
int process_status(const Process *process);

enum PathKind { PATH_MISSING, PATH_FILE, PATH_FOLDER, PATH_DEVICE /* or a pipe */ };

/* Of what a link points to. */
typedef struct PathInfo {
    enum PathKind kind;
    int is_link, is_writable;
    int64_t size, modified; /* in bytes, and in seconds */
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

/* Puts a file safely on the disk, and renames it. It takes the permissions of a file that it replaces. */
int path_replace(const char *from, const char *to);

#endif
