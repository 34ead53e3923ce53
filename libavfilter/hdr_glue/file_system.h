/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of file.c: all that depends on the operating system. Names are UTF-8. */
#ifdef _WIN32
#include <io.h>
#include <windows.h>

#include "libavutil/wchar_filename.h"
#else
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

/* In tenths of a microsecond, which NTFS keeps too. It is never round. */
#define STAMP(process) ((long)((process) % 1000000) * 10 + 7)

#ifdef _WIN32
#define TICKS_PER_SECOND 10000000

/* NULL on failure. */
static wchar_t *wide(const char *path)
{
    wchar_t *name = NULL;

    get_extended_win32_path(path, &name);
    return name;
}

static FILE *open_path(const char *path, const char *mode)
{
    wchar_t *name = wide(path);
    FILE *stream  = name ? _wfopen(name, mode[0] == 'r' ? L"rb" : mode[0] == 'a' ? L"ab" : L"wb") : NULL;

    av_free(name);
    return stream;
}

/* Its attributes are INVALID_FILE_ATTRIBUTES if there is no such file. */
static WIN32_FILE_ATTRIBUTE_DATA status_of(const char *path)
{
    WIN32_FILE_ATTRIBUTE_DATA status;
    wchar_t *name = wide(path);

    if (!name || !GetFileAttributesExW(name, GetFileExInfoStandard, &status))
        status = (WIN32_FILE_ATTRIBUTE_DATA){.dwFileAttributes = INVALID_FILE_ATTRIBUTES};
    av_free(name);
    return status;
}

static char *replaceable_path(const char *path)
{
    const DWORD attributes = status_of(path).dwFileAttributes;
    const DWORD special =
        FILE_ATTRIBUTE_DIRECTORY | FILE_ATTRIBUTE_DEVICE | FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_REPARSE_POINT;

    if (!path[0] || !av_strcasecmp(path, "NUL") || av_strstart(path, "\\\\.\\", NULL))
        return NULL;
    return attributes == INVALID_FILE_ATTRIBUTES || !(attributes & special) ? av_strdup(path) : NULL;
}

static FILE *create_like(const char *path, av_unused const char *model)
{
    return open_path(path, "wb");
}

static int replace_path(const char *from, const char *to)
{
    wchar_t *names[]  = {wide(from), wide(to)};
    const int is_done = names[0] && names[1] && MoveFileExW(names[0], names[1], MOVEFILE_REPLACE_EXISTING);

    av_free(names[0]);
    av_free(names[1]);
    errno = is_done ? 0 : EACCES;
    return is_done ? 0 : -1;
}

static void remove_path(const char *path)
{
    wchar_t *name = wide(path);

    if (name)
        DeleteFileW(name);
    av_free(name);
}

static int is_pipe(FILE *stream)
{
    return GetFileType((HANDLE)_get_osfhandle(_fileno(stream))) == FILE_TYPE_PIPE;
}

static uint64_t ticks_of(FILETIME time)
{
    return (uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime;
}

static int has_stamp(FILETIME time)
{
    return (long)(ticks_of(time) % TICKS_PER_SECOND) == STAMP(GetCurrentProcessId());
}

static int is_stamped(const char *path)
{
    return has_stamp(status_of(path).ftLastWriteTime);
}

static int stamp(FILE *stream)
{
    HANDLE handle = (HANDLE)_get_osfhandle(_fileno(stream));
    FILETIME time;

    if (GetFileType(handle) != FILE_TYPE_DISK)
        return 0;
    GetSystemTimeAsFileTime(&time);

    const uint64_t ticks = ticks_of(time) / TICKS_PER_SECOND * TICKS_PER_SECOND + STAMP(GetCurrentProcessId());
    time                 = (FILETIME){(DWORD)ticks, (DWORD)(ticks >> 32)};
    return SetFileTime(handle, NULL, NULL, &time) && GetFileTime(handle, NULL, NULL, &time) && has_stamp(time) ? 0 : -1;
}
#else
#ifdef __APPLE__
#define st_atim st_atimespec
#define st_mtim st_mtimespec
#endif

static FILE *open_path(const char *path, const char *mode)
{
    return fopen(path, mode);
}

/* Where a link leads. NULL where renaming would replace a device or a pipe, or would get round a file's permissions. */
static char *replaceable_path(const char *path)
{
    struct stat status;

    if (lstat(path, &status))
        return errno == ENOENT && path[0] ? av_strdup(path) : NULL;
    /* Such a link stands for a descriptor, whose file must stay the same one. */
    if (S_ISLNK(status.st_mode) && (av_strstart(path, "/dev/", NULL) || av_strstart(path, "/proc/", NULL)))
        return NULL;

    char *real = !stat(path, &status) && S_ISREG(status.st_mode) && !access(path, W_OK) ? realpath(path, NULL) : NULL;
    char *copy = av_strdup(real);
    free(real);
    return copy;
}

/* With the mode of the model, if that exists. */
static FILE *create_like(const char *path, const char *model)
{
    FILE *stream = fopen(path, "wx");
    struct stat status;

    if (stream && !stat(model, &status))
        fchmod(fileno(stream), status.st_mode & 0777);
    return stream;
}

static int replace_path(const char *from, const char *to)
{
    return rename(from, to);
}

static void remove_path(const char *path)
{
    unlink(path);
}

static int is_pipe(FILE *stream)
{
    struct stat status;

    return !fstat(fileno(stream), &status) && S_ISFIFO(status.st_mode);
}

static int is_stamped(const char *path)
{
    struct stat status;

    return !stat(path, &status) && S_ISREG(status.st_mode) && status.st_mtim.tv_nsec == 100 * STAMP(getpid());
}

/* Returns a negative number for a file that does not keep it. */
static int stamp(FILE *stream)
{
    const long nanoseconds = 100 * STAMP(getpid());
    struct stat status;

    if (fstat(fileno(stream), &status) || !S_ISREG(status.st_mode))
        return 0;
    futimens(fileno(stream), (struct timespec[]){status.st_atim, {status.st_mtim.tv_sec, nanoseconds}});
    return !fstat(fileno(stream), &status) && status.st_mtim.tv_nsec == nanoseconds ? 0 : -1;
}
#endif
