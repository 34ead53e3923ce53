/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#define POLL_MILLISECONDS    20
#define MILLISECONDS_TO_STOP 2000
#define LONGEST_PATH         32768
#define REPORT_DESCRIPTOR    3

static volatile LONG is_stopping;

static wchar_t *wide(const char *utf8)
{
    const int length = MultiByteToWideChar(CP_UTF8, 0, utf8, -1, NULL, 0);
    wchar_t *result  = pool_allocate(sizeof(*result) * (length + 1));

    MultiByteToWideChar(CP_UTF8, 0, utf8, -1, result, length);
    return result;
}

static char *narrow(const wchar_t *utf16)
{
    const int length = WideCharToMultiByte(CP_UTF8, 0, utf16, -1, NULL, 0, NULL, NULL);
    char *result     = pool_allocate(length + 1);

    WideCharToMultiByte(CP_UTF8, 0, utf16, -1, result, length, NULL, NULL);
    return result;
}

static char *with_forward_slashes(char *path)
{
    for (char *slash = path; (slash = strchr(slash, '\\'));)
        *slash = '/';
    return path;
}

/* Only its full form, with a prefix, lets a path be longer than MAX_PATH. */
static const wchar_t *wide_path(const char *path)
{
    const DWORD length = GetFullPathNameW(wide(path), 0, NULL, NULL);
    wchar_t *full      = pool_allocate(sizeof(*full) * (length + 1));

    GetFullPathNameW(wide(path), length, full, NULL);
    if (length < MAX_PATH - 12 || full[2] == '?')
        return full;
    return wide(full[0] == '\\' ? text("\\\\?\\UNC%s", narrow(full + 1)) : text("\\\\?\\%s", narrow(full)));
}

/* Turns a call's success into 0, and its failure into -1 with errno. */
static int result_of(BOOL is_done)
{
    switch (is_done ? ERROR_SUCCESS : GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
        errno = ENOENT;
        break;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        errno = EEXIST;
        break;
    case ERROR_DISK_FULL:
        errno = ENOSPC;
        break;
    case ERROR_INVALID_NAME:
        errno = EINVAL;
        break;
    case ERROR_SUCCESS:
        break;
    default:
        errno = EACCES;
    }
    return is_done ? 0 : -1;
}

static BOOL WINAPI note_event(DWORD event)
{
    InterlockedExchange(&is_stopping, 1);
    /* When its window is closed, a program lives only until this returns. */
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
        Sleep(2 * MILLISECONDS_TO_STOP);
    return TRUE;
}

static UINT console_code_page;

Words system_start(int argc, char **argv)
{
    wchar_t **given = must_have(CommandLineToArgvW(GetCommandLineW(), &argc));
    Words arguments = {0};

    (void)argv; /* it is in the local code page */
    SetConsoleCtrlHandler(note_event, TRUE);
    console_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    /* Unbuffered, the bytes of one character would reach the console apart. */
    setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
    for (int i = 1; i < argc; i++)
        words_add(&arguments, narrow(given[i]));
    LocalFree(given);
    return arguments;
}

int system_is_stopping(void)
{
    return is_stopping != 0;
}

int system_end(int status)
{
    if (fflush(NULL) && status == STATUS_WHOLE)
        status = STATUS_FAILED;
    SetConsoleOutputCP(console_code_page);
    return is_stopping ? (int)CONTROL_C_EXIT : status;
}

int system_is_terminal(FILE *stream)
{
    DWORD mode;

    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the C runtime gives handles as integers */
    return GetConsoleMode((HANDLE)_get_osfhandle(_fileno(stream)), &mode) != 0;
}

static const char *program_in(const char *folder, const char *name)
{
    const char *path = text("%s/%s.exe", folder, name);

    return path_info(path).kind == PATH_FILE ? path_resolved(path) : NULL;
}

const char *system_on_path(const char *name)
{
    const wchar_t *path = _wgetenv(L"PATH");
    const Words folders = words_split(path ? narrow(path) : "", ";\"");
    const char *found   = NULL;

    for (int i = 0; i < folders.count && !found; i++)
        found = program_in(folders.word[i], name);
    return found;
}

const char *system_own_path(void)
{
    wchar_t *path = pool_allocate(sizeof(*path) * LONGEST_PATH);

    GetModuleFileNameW(NULL, path, LONGEST_PATH - 1);
    return with_forward_slashes(narrow(path));
}

const char *system_find_program(const char *name)
{
    const char *own    = system_own_path();
    const char *beside = program_in(text("%.*s", (int)(strrchr(own, '/') - own), own), name);

    return beside ? beside : system_on_path(name);
}

int system_report_descriptor(void)
{
    return REPORT_DESCRIPTOR;
}

int system_mute_output(void)
{
    fflush(stdout);

    const int saved = _dup(1), null = _open("NUL", _O_WRONLY);
    _dup2(null, 1);
    _close(null);
    return saved;
}

void system_restore_output(int saved)
{
    fflush(stdout);
    _dup2(saved, 1);
    _close(saved);
}

struct Process {
    HANDLE handle, job, channels[CHANNEL_COUNT];
    int outlasts_a_stop;
    DWORD status;
    ULONGLONG signalled;
};

/* A program's start-up code splits its line again. Backslashes are special only before a quotation mark. */
static const char *quoted(const char *word)
{
    char *result = pool_allocate(2 * strlen(word) + 3), *end = result;

    *end++ = '"';
    for (; *word; *end++ = *word++)
        if (*word == '"' || (*word == '\\' && strchr("\"", word[strspn(word, "\\")])))
            *end++ = '\\';
    *end = '"';
    return result;
}

/* How the C runtime hands a child its descriptors: their count, a byte of flags for each, then their handles. */
typedef struct __attribute__((packed)) Descriptors {
    int count;
    BYTE flags[REPORT_DESCRIPTOR + 1];
    HANDLE handles[REPORT_DESCRIPTOR + 1];
} Descriptors;

enum { IS_OPEN = 0x01, IS_PIPE = 0x08, IS_DEVICE = 0x40 };

static BOOL start(Process *process, const Launch *launch, HANDLE reports, HANDLE messages)
{
    const Words command     = launch->command;
    const char *folder      = launch->folder;
    HANDLE output           = launch->reports_output ? reports : GetStdHandle(STD_OUTPUT_HANDLE);
    HANDLE errors           = launch->reads_messages ? messages : GetStdHandle(STD_ERROR_HANDLE);
    Descriptors descriptors = {REPORT_DESCRIPTOR + 1, {0}, {GetStdHandle(STD_INPUT_HANDLE), output, errors, reports}};
    STARTUPINFOW startup    = {.cb          = sizeof(startup),
                               .dwFlags     = STARTF_USESTDHANDLES,
                               .cbReserved2 = sizeof(descriptors),
                               .lpReserved2 = (BYTE *)&descriptors,
                               .hStdInput   = descriptors.handles[0],
                               .hStdOutput  = output,
                               .hStdError   = descriptors.handles[2]};
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
    PROCESS_INFORMATION child;
    Words line = {0};

    for (int i = 0; i < descriptors.count; i++) {
        const DWORD type = GetFileType(descriptors.handles[i]);

        descriptors.flags[i] = IS_OPEN | (type == FILE_TYPE_PIPE ? IS_PIPE : type == FILE_TYPE_CHAR ? IS_DEVICE : 0);
        SetHandleInformation(descriptors.handles[i], HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    }
    for (int i = 0; i < command.count; i++)
        words_add(&line, quoted(command.word[i]));
    if (!CreateProcessW(wide(command.word[0]), wide(words_joined(line, " ")), NULL, NULL, TRUE, CREATE_SUSPENDED, NULL,
                        folder ? wide(folder) : NULL, &startup, &child))
        return FALSE;

    /* The job ends the child if this program is killed. */
    process->handle = child.hProcess;
    process->job    = CreateJobObjectW(NULL, NULL);
    SetInformationJobObject(process->job, JobObjectExtendedLimitInformation, &limits, sizeof(limits));
    AssignProcessToJobObject(process->job, child.hProcess);
    ResumeThread(child.hThread);
    CloseHandle(child.hThread);
    return TRUE;
}

static void close_channels(HANDLE channels[CHANNEL_COUNT])
{
    for (int i = 0; i < CHANNEL_COUNT; i++)
        if (channels[i])
            CloseHandle(channels[i]);
}

Process *process_start(const Launch *launch)
{
    Process *process           = pool_allocate(sizeof(*process));
    HANDLE ends[CHANNEL_COUNT] = {0};
    int failed                 = 0;

    fflush(NULL);
    process->outlasts_a_stop = launch->outlasts_a_stop;
    for (int i = 0; i < CHANNEL_COUNT && !failed; i++)
        failed = result_of(CreatePipe(&process->channels[i], &ends[i], NULL, 1 << 20));
    failed = failed || result_of(start(process, launch, ends[CHANNEL_REPORTS], ends[CHANNEL_MESSAGES]));
    close_channels(ends);
    if (failed)
        close_channels(process->channels);
    return failed ? NULL : process;
}

static int read_waiting(Process *process, enum Channel *channel, char *buffer, int size)
{
    DWORD waiting = 0, length = 0;

    for (int i = 0; i < CHANNEL_COUNT && !length; i++) {
        *channel = i;
        if (PeekNamedPipe(process->channels[i], NULL, 0, NULL, &waiting, NULL) && waiting)
            ReadFile(process->channels[i], buffer, min(waiting, (DWORD)size), &length, NULL);
    }
    return (int)length;
}

int process_read(Process *process, enum Channel *channel, char *buffer, int size)
{
    const int must_stop = is_stopping && !process->outlasts_a_stop;

    /* The console has told the child too. */
    if (must_stop && !process->signalled)
        process->signalled = GetTickCount64();
    else if (must_stop && GetTickCount64() - process->signalled >= MILLISECONDS_TO_STOP)
        TerminateProcess(process->handle, CONTROL_C_EXIT);

    int length = read_waiting(process, channel, buffer, size);
    if (length || WaitForSingleObject(process->handle, POLL_MILLISECONDS) == WAIT_TIMEOUT)
        return length;
    if ((length = read_waiting(process, channel, buffer, size)))
        return length;
    GetExitCodeProcess(process->handle, &process->status);
    close_channels(process->channels);
    CloseHandle(process->handle);
    CloseHandle(process->job);
    return -1;
}

/* Windows has no signals: a crash is a status too, with its top bit set. */
int process_status(const Process *process)
{
    return process->status > 255 ? STATUS_FAILED : (int)process->status;
}

static HANDLE opened(const char *path, DWORD access)
{
    return CreateFileW(wide_path(path), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                       OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
}

static uint64_t joined(DWORD high, DWORD low)
{
    return (uint64_t)high << 32 | low;
}

PathInfo path_info(const char *path)
{
    /* To open a pipe would be to take its one connection. */
    if (!wcsncmp(wide_path(path), L"\\\\.\\", 4))
        return (PathInfo){.kind = PATH_DEVICE, .is_writable = 1};

    const DWORD own = GetFileAttributesW(wide_path(path));
    PathInfo info   = {.is_link = own != INVALID_FILE_ATTRIBUTES && own & FILE_ATTRIBUTE_REPARSE_POINT};
    HANDLE handle   = opened(path, 0);
    BY_HANDLE_FILE_INFORMATION file;

    if (result_of(handle != INVALID_HANDLE_VALUE))
        return info;
    info.kind        = PATH_DEVICE;
    info.is_writable = 1;
    if (GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &file)) {
        info.kind        = file.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? PATH_FOLDER : PATH_FILE;
        info.is_writable = info.kind == PATH_FOLDER || !(file.dwFileAttributes & FILE_ATTRIBUTE_READONLY);
        info.is_hidden   = !!(file.dwFileAttributes & (FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM));
        info.size        = (int64_t)joined(file.nFileSizeHigh, file.nFileSizeLow);
        /* From tenths of a microsecond since 1601. */
        info.modified =
            (int64_t)(100 * (joined(file.ftLastWriteTime.dwHighDateTime, file.ftLastWriteTime.dwLowDateTime) -
                             116444736000000000));
        info.volume = file.dwVolumeSerialNumber;
        info.number = joined(file.nFileIndexHigh, file.nFileIndexLow);
    }
    CloseHandle(handle);
    return info;
}

const char *path_as_given(const char *path)
{
    const int has_prefix = !strncmp(path, "\\\\?\\", 4) && path[4] && path[5] == ':';

    return with_forward_slashes(text("%s", has_prefix ? path + 4 : path));
}

const char *path_resolved(const char *path)
{
    HANDLE handle = opened(path, 0);

    if (result_of(handle != INVALID_HANDLE_VALUE))
        return NULL;

    const DWORD length = GetFinalPathNameByHandleW(handle, NULL, 0, 0);
    wchar_t *final     = pool_allocate(sizeof(*final) * (length + 1));
    GetFinalPathNameByHandleW(handle, final, length + 1, 0);
    CloseHandle(handle);

    /* Some drives have no final names. */
    const char *name = with_forward_slashes(narrow(final[0] ? final : wide_path(path)));
    return !strncmp(name, "//?/UNC/", 8) ? text("/%s", name + 7) : !strncmp(name, "//?/", 4) ? name + 4 : name;
}

FILE *path_open(const char *path, const char *mode)
{
    /* Microsoft's older C runtime does not know the mode x. */
    if (!strchr(mode, 'x'))
        return _wfopen(wide_path(path), wide(text("%cb", mode[0])));

    const int file = _wopen(wide_path(path), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT, 0666);
    return file < 0 ? NULL : _fdopen(file, "wb");
}

int path_remove(const char *path)
{
    return result_of(DeleteFileW(wide_path(path)));
}

int path_make_folder(const char *path)
{
    return result_of(CreateDirectoryW(wide_path(path), NULL));
}

int path_list(const char *folder, Words *names)
{
    WIN32_FIND_DATAW entry;
    HANDLE listing = FindFirstFileW(wide_path(text("%s/*", folder)), &entry);

    if (result_of(listing != INVALID_HANDLE_VALUE))
        return -1;
    do {
        if (!is_among(narrow(entry.cFileName), ".,.."))
            words_add(names, narrow(entry.cFileName));
    } while (FindNextFileW(listing, &entry));
    return result_of(FindClose(listing));
}

int path_copy_date(const char *from, const char *to)
{
    HANDLE source = opened(from, FILE_READ_ATTRIBUTES), copy = opened(to, FILE_WRITE_ATTRIBUTES);
    FILETIME written;
    const int result = result_of(GetFileTime(source, NULL, NULL, &written) && SetFileTime(copy, NULL, NULL, &written));

    CloseHandle(source);
    CloseHandle(copy);
    return result;
}

int path_remove_folder(const char *path)
{
    return result_of(RemoveDirectoryW(wide_path(path)));
}

static int move(const char *from, const char *to, DWORD flags)
{
    HANDLE file = opened(from, GENERIC_WRITE);

    if (result_of(file != INVALID_HANDLE_VALUE))
        return -1;

    /* Some file systems have nothing to flush; others report a full disk only now. */
    const int failed = result_of(FlushFileBuffers(file)) && errno == ENOSPC;
    CloseHandle(file);
    return failed ? -1 : result_of(MoveFileExW(wide_path(from), wide_path(to), flags | MOVEFILE_WRITE_THROUGH));
}

int path_replace(const char *from, const char *to)
{
    return move(from, to, MOVEFILE_REPLACE_EXISTING);
}

int path_rename(const char *from, const char *to)
{
    return move(from, to, 0);
}

struct Lock {
    HANDLE file;
};

Lock *path_lock(const char *path)
{
    /* A lock stops other writers, so it covers one byte that no file reaches. */
    OVERLAPPED range = {.OffsetHigh = 1u << 30};
    HANDLE file      = opened(path, GENERIC_READ);

    if (file == INVALID_HANDLE_VALUE)
        return NULL;
    if (!LockFileEx(file, LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &range)) {
        CloseHandle(file);
        return NULL;
    }

    Lock *lock = pool_allocate(sizeof(*lock));
    lock->file = file;
    return lock;
}

void path_unlock(Lock *lock)
{
    if (lock)
        CloseHandle(lock->file);
}
