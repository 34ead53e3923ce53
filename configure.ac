dnl SPDX-License-Identifier: LGPL-2.1-or-later
AC_PREREQ([2.69])
AC_INIT([hdrtv], [1.1.0])
AC_CONFIG_SRCDIR([libavfilter/hdrtv/hdrtv.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects dist-xz no-dist-gzip tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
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

dnl gcc's replacement of temporaries reorders the kernels' batches until they no longer fit in the registers.
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#ifdef __clang__
#error clang has no such pass
#endif]])], [TUNING=-fno-tree-ter])
AC_SUBST([TUNING])

ffmpeg_mode=none
shared_libavfilter=no
AS_IF([test "$enable_filters" = yes], [
    AS_IF([test "$enable_programs" = yes], [
        ffmpeg_mode=programs
        AS_IF([test -z "$with_ffmpeg_source"], [AC_MSG_ERROR([--enable-programs needs --with-ffmpeg-source=DIR])])
        AS_CASE([" $FFMPEG_FLAGS "], [*" --enable-shared "*], [shared_libavfilter=yes])
    ], [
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
    ])
])
AC_SUBST([FFMPEG_MODE], [$ffmpeg_mode])

dnl The launchers are in build/bin whether one configures in build/ or at the top.
AS_IF([test "$srcdir" = .], [STAGE=build], [STAGE=.])
AC_SUBST([STAGE])

PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes],
    [have_check=no; AC_MSG_WARN([Check was not found, so 'make check' will run only some of the tests])])

AM_CONDITIONAL([FILTERS], [test "$ffmpeg_mode" != none])
AM_CONDITIONAL([PROGRAMS_MODE], [test "$ffmpeg_mode" = programs])
AM_CONDITIONAL([SHARED_LIBAVFILTER], [test "$shared_libavfilter" = yes])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
