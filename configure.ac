dnl SPDX-License-Identifier: LGPL-2.1-or-later
AC_PREREQ([2.69])
AC_INIT([hdrtv], [1.3.0])
AC_CONFIG_SRCDIR([libavfilter/hdrtv/hdrtv.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects dist-xz no-dist-gzip tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
: ${AR_FLAGS=cr}
AC_SUBST([ARFLAGS], [$AR_FLAGS])
LT_INIT([disable-static win32-dll])
PKG_PROG_PKG_CONFIG
AC_SEARCH_LIBS([fmaf], [m])

AC_ARG_ENABLE([filters],
    [AS_HELP_STRING([--disable-filters], [build libhdrtv alone, without FFmpeg])], [], [enable_filters=yes])
AC_ARG_ENABLE([programs],
    [AS_HELP_STRING([--enable-programs], [build a whole FFmpeg, rather than a libavfilter for the installed one])],
    [], [enable_programs=no])
AC_ARG_ENABLE([werror],
    [AS_HELP_STRING([--enable-werror], [make warnings in hdrtv's own code errors])], [], [enable_werror=no])
AC_ARG_WITH([ffmpeg-source],
    [AS_HELP_STRING([--with-ffmpeg-source=DIR], [an FFmpeg source tree, which is copied and never changed
                    @<:@default: that of the installed package, fetched through apt@:>@])])
AC_ARG_VAR([FFMPEG_FLAGS], [flags for FFmpeg's own configure])

WARNINGS="-Wall -Wextra"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

dnl No call may take 64 KiB of stack, and a block of pixels is 35. Sanitizers, and -O0, take what they like.
AS_CASE([" $CFLAGS "], [*-fsanitize*], [], [*" -O"@<:@23s@:>@*], [STACK_WARNING=-Wframe-larger-than=49152])
AC_SUBST([STACK_WARNING])

dnl gcc's replacement of temporaries reorders the kernels' batches until they no longer fit in the registers.
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#ifdef __clang__
#error clang has no such pass
#endif]])], [TUNING=-fno-tree-ter])
AC_SUBST([TUNING])

dnl i686 and s390x would work in more precision than the source asks for, and so give other bits.
AC_MSG_CHECKING([how to round each operation to its type])
users_flags=$CFLAGS
for ROUNDING in '' -fexcess-precision=fast '-msse2 -mfpmath=sse' impossible; do
    CFLAGS="-std=c11 $ROUNDING $users_flags"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <float.h>
#if FLT_EVAL_METHOD != 0 || defined __FAST_MATH__
#error
#endif]])], [break])
done
CFLAGS=$users_flags
AC_MSG_RESULT([${ROUNDING:-no flag is needed}])
AS_IF([test "$ROUNDING" = impossible], [AC_MSG_ERROR([m4_normalize([
    with these CFLAGS, $CC does not keep to IEEE arithmetic, so hdrtv's output would be other than on other machines.
    Leave out -ffast-math, -Ofast and -mfpmath=387, or use another compiler.])])])
AC_SUBST([ROUNDING])

dnl Not every gcc for Windows aligns the stack for AVX. Its assembler can make that harmless.
AS_CASE([$host], [x86_64-*-mingw*], [
    CFLAGS="$CFLAGS -Wa,-muse-unaligned-vector-move"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([])], [], [
        CFLAGS=$users_flags
        AS_IF([test -n "$TUNING"], [AC_MSG_ERROR([gcc for Windows needs binutils 2.38 or later: update it, or use clang])])])])

dnl Apple's linker has no version scripts, and cannot wrap a function.
users_flags=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,--wrap=nothing"
AC_LINK_IFELSE([AC_LANG_PROGRAM([], [])], [is_gnu_linker=yes], [is_gnu_linker=no])
LDFLAGS=$users_flags
AS_CASE([$host_os], [mingw*], [is_windows=yes], [is_windows=no])

ffmpeg_mode=none
shared_libavfilter=no
AS_IF([test "$enable_filters" = yes], [
    AS_IF([test "$enable_programs" = yes], [
        ffmpeg_mode=programs
        AS_IF([test -z "$with_ffmpeg_source"], [AC_MSG_ERROR([--enable-programs needs --with-ffmpeg-source=DIR])])
        AS_CASE([" $FFMPEG_FLAGS "], [*" --enable-shared "*], [shared_libavfilter=yes])
    ], [
        AS_CASE([$host_os], [darwin* | mingw*], [AC_MSG_ERROR([m4_normalize([
            on this system hdrtv needs a whole FFmpeg of its own: run ./quickstart, or pass --enable-programs
            --with-ffmpeg-source=DIR.])])])
        ffmpeg_mode=drop-in
        shared_libavfilter=yes
        PKG_CHECK_MODULES([AV], [libavfilter libavformat libavcodec libavutil], [], [AC_MSG_ERROR([m4_normalize([
            FFmpeg's development files were not found. Install them (on Debian and Ubuntu, ./quickstart does), or
            build a whole FFmpeg with --enable-programs --with-ffmpeg-source=DIR, or pass --disable-filters.])])])
        AC_CHECK_PROG([have_ffmpeg], [ffmpeg], [yes], [no])
        AS_IF([test "$have_ffmpeg" = no], [AC_MSG_ERROR([the ffmpeg program is not on PATH: install it])])
    ])

    AS_IF([test -z "$with_ffmpeg_source"], [
        with_ffmpeg_source=$("$srcdir/build-aux/fetch-ffmpeg-source") ||
            AC_MSG_ERROR([could not get FFmpeg's source: pass --with-ffmpeg-source=DIR])
    ])
    AC_MSG_CHECKING([the libavfilter in $with_ffmpeg_source])
    source_version=$("$srcdir/build-aux/libavfilter-version" "$with_ffmpeg_source" 2>&1) ||
        AC_MSG_ERROR([$source_version])
    AC_MSG_RESULT([$source_version])
    AC_SUBST([FFMPEG_SOURCE], [$(cd "$with_ffmpeg_source" && pwd)])
    AC_SUBST([AVFILTER_MAJOR], [${source_version%.*}])

    dnl libavfilter uses private parts of its sibling libraries, which are stable only within a release branch.
    AS_IF([test "$ffmpeg_mode" = drop-in], [
        installed_version=$($PKG_CONFIG --modversion libavfilter)
        source_branch=$(cut -d. -f1,2 "$FFMPEG_SOURCE/RELEASE" 2>/dev/null)
        AS_IF([test "${installed_version%.*}" != "$source_version" &&
               ! ffmpeg -version | grep -qE "^ffmpeg version n?$source_branch@<:@-. @:>@"], [AC_MSG_ERROR([m4_normalize([
            the installed FFmpeg has libavfilter $installed_version, but this source has $source_version.
            Give the source of the installed release, or add --enable-programs.])])])
        dnl 7.1 of 7.1.2; but all of a snapshot's name.
        FFMPEG_RELEASE=$(ffmpeg -version | sed -n ['1{s/^ffmpeg version //;s/ .*//;s/^\(n*[0-9]*\.[0-9]*\).*/\1/;p;}'])
    ])
])
AC_SUBST([FFMPEG_MODE], [$ffmpeg_mode])
AC_SUBST([FFMPEG_RELEASE])

dnl The launchers are in build/bin whether one configures in build/ or at the top.
AS_IF([test "$srcdir" = .], [STAGE=build], [STAGE=.])
AC_SUBST([STAGE])

PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes],
    [have_check=no; AC_MSG_WARN([Check was not found, so 'make check' will run only some of the tests])])

AM_CONDITIONAL([FILTERS], [test "$ffmpeg_mode" != none])
AM_CONDITIONAL([PROGRAMS_MODE], [test "$ffmpeg_mode" = programs])
AM_CONDITIONAL([SHARED_LIBAVFILTER], [test "$shared_libavfilter" = yes])
AM_CONDITIONAL([WINDOWS], [test "$is_windows" = yes])
AM_CONDITIONAL([GNU_LINKER], [test "$is_gnu_linker" = yes])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
