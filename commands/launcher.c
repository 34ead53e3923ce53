/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * hdr-ffmpeg and hdr-ffprobe: these run FFmpeg's PROGRAM with hdrtv's filters, which are in the folder PRIVATE. For the
 * installed FFmpeg, SONAME is the library that was built, and RELEASE the start of the version that it was built for.
 */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/answer.h"
#include "base/system.h"

#ifdef __APPLE__
#define LIBRARY_PATH "DYLD_LIBRARY_PATH"
#else
#define LIBRARY_PATH "LD_LIBRARY_PATH"
#endif

/* FFmpeg's programs are far smaller, unless they are linked statically. */
#define MOST_BYTES (4 << 20)

typedef struct Bytes {
    char *data;
    size_t size;
} Bytes;

/* Where no digit follows, so that 7.1 is not found in 7.10. */
static int has(Bytes bytes, const char *wanted)
{
    const size_t length = strlen(wanted);

    for (size_t i = 0; i + length <= bytes.size; i++)
        if (bytes.data[i] == wanted[0] && !memcmp(bytes.data + i, wanted, length) &&
            !isdigit((unsigned char)bytes.data[i + length]))
            return 1;
    return 0;
}

static Bytes contents(const char *path)
{
    Bytes bytes = {pool_allocate(MOST_BYTES + 1), 0};
    FILE *file  = fopen(path, "rb");

    if (file) {
        bytes.size = fread(bytes.data, 1, MOST_BYTES, file);
        fclose(file);
    }
    return bytes;
}

static Bytes answer(const char *program, const char *question)
{
    Words command = {0};

    ADD(&command, program, "-v", "quiet", question);

    const char *said = process_answer(command);
    return (Bytes){text("%s", said), strlen(said)};
}

/* libavfilter uses private parts of its sibling libraries, which are stable only within a release. */
static int check_installed(const char *program)
{
    if (path_info(PRIVATE "/" SONAME).kind != PATH_FILE)
        return fail(PRIVATE "/" SONAME " is missing. Rebuild hdrtv.");
    if (!program)
        return fail(PROGRAM " is not on PATH. Install FFmpeg.");

    /* Reading the program is quick; asking it covers wrappers. */
    const Bytes file = contents(program);
    if (has(file, SONAME) && has(file, " version " RELEASE))
        return STATUS_WHOLE;

    const Bytes version = answer(program, "-version");
    if (has(version, " version " RELEASE) && has(answer(program, "-filters"), "hdr_convert"))
        return STATUS_WHOLE;
    return fail("%s (%s) is not FFmpeg " RELEASE " with shared libraries, which hdrtv was built for. Rebuild hdrtv "
                "against this FFmpeg; a statically linked one needs the whole-FFmpeg build.",
                program, words_joined((Words){words_split(text("%.80s ? ? ?", version.data), " \n").word, 3}, " "));
}

int main(int argc, char **argv)
{
    const char *others = getenv(LIBRARY_PATH), *program = PRIVATE "/" PROGRAM;
    Words command = {0};

    program_name = "hdr-" PROGRAM;
    setenv(LIBRARY_PATH, others && others[0] ? text(PRIVATE ":%s", others) : PRIVATE, 1);

    /* A whole-FFmpeg build brings its own programs. */
    const int is_installed = !!access(program, X_OK);
    if (is_installed && check_installed(program = system_on_path(PROGRAM)))
        return STATUS_FAILED;
    /* The banner would warn, at length, that the private library was configured differently. */
    ADD(&command, program, is_installed ? "-hide_banner" : NULL);
    words_add_list(&command, (const char *const *)argv + (argc > 0));
    execv(program, (char *const *)command.word);
    return fail("cannot start %s: %s", program, strerror(errno));
}
