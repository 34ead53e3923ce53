/* SPDX-License-Identifier: LGPL-2.1-or-later */
#define _GNU_SOURCE      // NOLINT(bugprone-reserved-identifier): for realpath and F_OFD_SETLK
#define _DARWIN_C_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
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
    const char *own  = path_resolved("/proc/self/exe");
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

int system_report_descriptor(void)
{
    /* A shell's redirections reach 9, and a user may name any of those as an output. */
    int descriptor = 20;

    while (fcntl(descriptor, F_GETFD) >= 0)
        descriptor++;
    return descriptor;
}

int system_mute_output(void)
{
    fflush(stdout);

    const int saved = dup(STDOUT_FILENO), null = open("/dev/null", O_WRONLY);
    dup2(null, STDOUT_FILENO);
    close(null);
    return saved;
}

void system_restore_output(int saved)
{
    fflush(stdout);
    dup2(saved, STDOUT_FILENO);
    close(saved);
}

struct Process {
    pid_t id;
    struct pollfd channels[CHANNEL_COUNT]; /* a descriptor is -1 once it is closed */
    int status, outlasts_a_stop;
    time_t signalled;
};

static _Noreturn void become(const Launch *launch, int reports, int messages, int report_descriptor)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    dup2(reports, report_descriptor);
    fcntl(report_descriptor, F_SETFD, 0);
    if (launch->reports_output)
        dup2(reports, STDOUT_FILENO);
    if (launch->reads_messages)
        dup2(messages, STDERR_FILENO);
    if (!launch->folder || !chdir(launch->folder))
        execv(launch->command.word[0], (char *const *)launch->command.word);
    say("cannot start %s: %s", launch->command.word[0], strerror(errno));
    _exit(127);
}

static void close_channel(struct pollfd *channel)
{
    if (channel->fd >= 0)
        close(channel->fd);
    channel->fd = -1;
}

Process *process_start(const Launch *launch)
{
    const int report_descriptor = system_report_descriptor();
    Process *process            = pool_allocate(sizeof(*process));
    int ends[CHANNEL_COUNT][2]  = {{-1, -1}, {-1, -1}};

    fflush(NULL);
    process->outlasts_a_stop = launch->outlasts_a_stop;
    process->id              = -1;
    if (!pipe(ends[CHANNEL_REPORTS]) && !pipe(ends[CHANNEL_MESSAGES])) {
        for (int i = 0; i < 2 * CHANNEL_COUNT; i++)
            fcntl(ends[i / 2][i % 2], F_SETFD, FD_CLOEXEC);
        if (!(process->id = fork()))
            become(launch, ends[CHANNEL_REPORTS][1], ends[CHANNEL_MESSAGES][1], report_descriptor);
    }

    const int error = errno;
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        close(ends[i][1]);
        process->channels[i] = (struct pollfd){.fd = ends[i][0], .events = POLLIN};
        if (process->id < 0)
            close_channel(&process->channels[i]);
    }
    errno = error;
    return process->id < 0 ? NULL : process;
}

static void pass_signal_on(Process *process)
{
    if (!process->signalled) {
        kill(process->id, stop_signal == SIGINT ? SIGINT : SIGTERM);
        process->signalled = time(NULL);
    } else if (time(NULL) - process->signalled >= SECONDS_TO_STOP) {
        kill(process->id, SIGKILL);
    }
}

int process_read(Process *process, enum Channel *channel, char *buffer, int size)
{
    struct pollfd *channels = process->channels;
    const int is_closed     = channels[CHANNEL_REPORTS].fd < 0 && channels[CHANNEL_MESSAGES].fd < 0;

    *channel = CHANNEL_REPORTS;
    if (stop_signal && !process->outlasts_a_stop)
        pass_signal_on(process);
    if (poll(channels, CHANNEL_COUNT, is_closed ? 2 : POLL_MILLISECONDS) > 0) {
        *channel = channels[CHANNEL_REPORTS].revents ? CHANNEL_REPORTS : CHANNEL_MESSAGES;

        const ssize_t length = read(channels[*channel].fd, buffer, size);
        if (length > 0 || (length < 0 && errno == EINTR))
            return length < 0 ? 0 : (int)length;
        close_channel(&channels[*channel]);
    }

    /* The pipes may outlive the child, in the children that it leaves. */
    siginfo_t end = {0};
    if ((!waitid(P_PID, process->id, &end, WEXITED | WNOHANG | WNOWAIT) && !end.si_pid) ||
        poll(channels, CHANNEL_COUNT, 0) > 0)
        return 0;
    for (int i = 0; i < CHANNEL_COUNT; i++)
        close_channel(&channels[i]);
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
    return (PathInfo){.kind        = kind,
                      .is_link     = is_link,
                      .is_writable = !access(path, W_OK),
                      .size        = s.st_size,
                      .modified    = (int64_t)((uint64_t)s.st_mtim.tv_sec * 1000000000 + s.st_mtim.tv_nsec),
                      .volume      = s.st_dev,
                      .number      = s.st_ino};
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

int path_remove_folder(const char *path)
{
    return rmdir(path);
}

/* The file also takes the permissions of the one that it will replace, if that is not NULL. */
static int put_on_disk(const char *path, const char *replaced)
{
    const int file = open(path, O_RDONLY);
    struct stat old;

    if (file < 0)
        return -1;
    if (replaced && !stat(replaced, &old))
        fchmod(file, old.st_mode & 0777);

    /* Some file systems have nothing to sync; others report a full disk only now. */
    const int error = fsync(file) && (errno == EIO || errno == ENOSPC || errno == EDQUOT) ? errno : 0;
    close(file);
    errno = error;
    return error ? -1 : 0;
}

int path_replace(const char *from, const char *to)
{
    return put_on_disk(from, to) ? -1 : rename(from, to);
}

int path_rename(const char *from, const char *to)
{
    if (put_on_disk(from, NULL))
        return -1;
    if (!link(from, to))
        return unlink(from);
    /* FAT has no hard links, so there the test and the renaming are two steps. */
    if (path_info(to).kind == PATH_MISSING)
        return rename(from, to);
    errno = EEXIST;
    return -1;
}

struct Lock {
    int file;
};

Lock *path_lock(const char *path)
{
    const int file = open(path, O_RDWR | O_CLOEXEC);

    if (file < 0)
        return NULL;
#ifdef F_OFD_SETLK
    /* On a Windows share a lock stops other writers, so it covers one byte that no file reaches. */
    struct flock range = {.l_type = F_WRLCK, .l_start = (off_t)1 << (8 * sizeof(off_t) - 2), .l_len = 1};
    const int failed   = fcntl(file, F_OFD_SETLK, &range);
#else
    const int failed = flock(file, LOCK_EX | LOCK_NB);
#endif
    if (failed) {
        close(file);
        return NULL;
    }

    Lock *lock = pool_allocate(sizeof(*lock));
    lock->file = file;
    return lock;
}

void path_unlock(Lock *lock)
{
    if (lock)
        close(lock->file);
}
