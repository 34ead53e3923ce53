/* SPDX-License-Identifier: LGPL-2.1-or-later */
#define _DEFAULT_SOURCE  // NOLINT(bugprone-reserved-identifier): for realpath
#define _DARWIN_C_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#define st_atim st_atimespec
#define st_mtim st_mtimespec
#endif

#define POLL_MILLISECONDS 200
#define SECONDS_TO_STOP   2

static volatile sig_atomic_t stop_signal;
static const char *started_as = "";

static void note_signal(int number)
{
    stop_signal = number;
}

Words system_start(int argc, char **argv)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};
    struct sigaction noting    = {.sa_handler = note_signal}, before;
    Words arguments            = {0};

    for (size_t i = 0; i < sizeof(signals) / sizeof(*signals); i++) {
        sigaction(signals[i], &noting, &before);
        if (signals[i] == SIGHUP && before.sa_handler == SIG_IGN) /* nohup */
            sigaction(SIGHUP, &before, NULL);
    }
    /* If it were left ignored, children would leave no status. */
    signal(SIGCHLD, SIG_DFL);
    started_as = argc ? argv[0] : "";
    words_add_list(&arguments, (const char *const *)argv + (argc > 0));
    return arguments;
}

int system_is_stopping(void)
{
    return stop_signal != 0;
}

int system_end(int status)
{
    if (fflush(stdout) && status == STATUS_WHOLE)
        status = STATUS_FAILED;
    if (stop_signal) {
        signal(stop_signal, SIG_DFL);
        raise(stop_signal);
    }
    return status;
}

int system_is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}

static int is_program(const char *path)
{
    return path_info(path).kind == PATH_FILE && !access(path, X_OK);
}

const char *system_on_path(const char *name)
{
    const char *path    = getenv("PATH");
    const Words folders = words_split(path ? path : "", ":");

    for (int i = 0; i < folders.count; i++)
        if (is_program(text("%s/%s", folders.word[i], name)))
            return text("%s/%s", path_resolved(folders.word[i]), name);
    return NULL;
}

const char *system_own_path(void)
{
#ifdef __APPLE__
    char path[4096];
    const char *own = _NSGetExecutablePath(path, &(uint32_t){sizeof(path)}) ? NULL : path_resolved(path);
#else
    const char *own = path_resolved("/proc/self/exe");
#endif
    if (own)
        return own;
    own = strchr(started_as, '/') ? started_as : system_on_path(started_as);
    return own && path_resolved(own) ? path_resolved(own) : text("./%s", started_as);
}

const char *system_find_program(const char *name)
{
    const char *own    = system_own_path();
    const char *beside = text("%.*s/%s", (int)(strrchr(own, '/') - own), own, name);

    return is_program(beside) ? beside : system_on_path(name);
}

struct Process {
    pid_t id;
    int reports, status;
    time_t signalled;
};

static _Noreturn void become(Words command, const char *folder, const int ends[2], int reports_output)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    close(ends[0]);
    dup2(ends[1], REPORT_DESCRIPTOR);
    if (ends[1] != REPORT_DESCRIPTOR)
        close(ends[1]);
    if (reports_output)
        dup2(REPORT_DESCRIPTOR, STDOUT_FILENO);
    if (!folder || !chdir(folder))
        execv(command.word[0], (char *const *)command.word);
    say("cannot start %s: %s", command.word[0], strerror(errno));
    _exit(127);
}

Process *process_start(Words command, const char *folder, int reports_output)
{
    Process *process = pool_allocate(sizeof(*process));
    int ends[2];

    fflush(NULL);
    if (pipe(ends))
        return NULL;
    if (!(process->id = fork()))
        become(command, folder, ends, reports_output);
    close(ends[1]);
    process->reports = ends[0];
    if (process->id < 0)
        close(ends[0]);
    return process->id < 0 ? NULL : process;
}

int process_read(Process *process, char *buffer, int size)
{
    if (stop_signal && !process->signalled) {
        kill(process->id, stop_signal == SIGINT ? SIGINT : SIGTERM);
        process->signalled = time(NULL);
    } else if (stop_signal && time(NULL) - process->signalled >= SECONDS_TO_STOP) {
        kill(process->id, SIGKILL);
    }

    struct pollfd wanted = {.fd = process->reports, .events = POLLIN};
    if (poll(&wanted, 1, process->reports < 0 ? 2 : POLL_MILLISECONDS) > 0) {
        const ssize_t length = read(process->reports, buffer, size);

        if (length > 0 || (length < 0 && errno == EINTR))
            return length < 0 ? 0 : (int)length;
        close(process->reports);
        process->reports = -1;
    }

    /* The pipe may outlive the child, in the children that it leaves. */
    siginfo_t end = {0};
    if (!waitid(P_PID, process->id, &end, WEXITED | WNOHANG | WNOWAIT) && !end.si_pid)
        return 0;
    if (process->reports >= 0 && poll(&wanted, 1, 0) > 0)
        return 0;
    if (process->reports >= 0)
        close(process->reports);
    waitpid(process->id, &process->status, 0);
    return -1;
}

int process_status(const Process *process)
{
    return WIFEXITED(process->status) ? WEXITSTATUS(process->status) : -WTERMSIG(process->status);
}

PathInfo path_info(const char *path)
{
    struct stat s;
    const int is_link = !lstat(path, &s) && S_ISLNK(s.st_mode);

    if (stat(path, &s))
        return (PathInfo){.kind = PATH_MISSING, .is_link = is_link};

    const enum PathKind kind = S_ISREG(s.st_mode) ? PATH_FILE : S_ISDIR(s.st_mode) ? PATH_FOLDER : PATH_DEVICE;
    return (PathInfo){kind, is_link, !access(path, W_OK), s.st_size, s.st_mtime, s.st_dev, s.st_ino};
}

const char *path_as_given(const char *path)
{
    return path;
}

const char *path_resolved(const char *path)
{
    char *resolved     = realpath(path, NULL);
    const char *result = resolved ? text("%s", resolved) : NULL;

    free(resolved);
    return result;
}

FILE *path_open(const char *path, const char *mode)
{
    return fopen(path, mode);
}

int path_remove(const char *path)
{
    return unlink(path);
}

int path_make_folder(const char *path)
{
    return mkdir(path, 0777);
}

int path_list(const char *folder, Words *names)
{
    DIR *listing = opendir(folder);

    if (!listing)
        return -1;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (!is_among(entry->d_name, ".,.."))
            words_add(names, text("%s", entry->d_name));
    return closedir(listing);
}

int path_copy_date(const char *from, const char *to)
{
    struct stat s;

    return stat(from, &s) ? -1 : utimensat(AT_FDCWD, to, (struct timespec[]){s.st_atim, s.st_mtim}, 0);
}

int path_replace(const char *from, const char *to)
{
    const int file = open(from, O_RDONLY);
    struct stat old;

    if (file < 0)
        return -1;
    if (!stat(to, &old))
        fchmod(file, old.st_mode & 0777);

    /* Some file systems have nothing to sync; others report a full disk only now. */
    const int error = fsync(file) && (errno == EIO || errno == ENOSPC || errno == EDQUOT) ? errno : 0;
    close(file);
    errno = error;
    return error ? -1 : rename(from, to);
}
