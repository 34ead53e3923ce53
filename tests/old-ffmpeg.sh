#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# quickstart chooses between apt's FFmpeg and a whole one. Stand-ins record its steps; no-apt.sh runs the whole build.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

command -v dpkg >/dev/null || skip_all "this system has no dpkg"

# recorder FILE [SCRIPT]
recorder() {
    printf '#!/bin/sh\necho "%s $*" >>%q\n%s\n' "$(basename "$1")" "$scratch/steps" "${2-}" >"$1"
    chmod +x "$1"
}

mkdir -p tools project/build-aux
cp "$top/quickstart" project && cp "$top/build-aux/packages.sh" project/build-aux
recorder project/configure 'touch Makefile'
recorder project/build-aux/fetch-source 'echo /fetched'
for tool in apt-get make nasm pkg-config dpkg-query hdr-convert; do recorder tools/$tool; done
recorder tools/id 'echo 0'
# shellcheck disable=SC2016 # for the stand-in to expand
recorder tools/apt-cache 'echo "Version: $OFFERED"'

# steps_with VERSION
steps_with() {
    rm -rf steps project/build
    OFFERED=$1 PATH=$PWD/tools:$PATH project/quickstart --lean project/quickstart out.mp4 >/dev/null 2>&1 && cat steps
}

old=$(steps_with 7:4.4.2-0ubuntu0.22.04.1) new=$(steps_with 7:5.1.6-0+deb12u1)
check "with FFmpeg 4.4, it builds a whole one" contains "$old" "configure --enable-programs --with-ffmpeg-source=/fetched FFMPEG_FLAGS=--enable-gpl --enable-libx264"
check "with apt's encoders" contains "$(grep '^apt-get install' <<<"$old")" "libx265-dev"
check "and does not install the old one" lacks "$(grep '^apt-get install' <<<"$old")" libavfilter-dev
check "with FFmpeg 5.1, it installs that" contains "$(grep '^apt-get install' <<<"$new")" libavfilter-dev
check "and builds for it" contains "$new" $'\nconfigure \n'
finish
