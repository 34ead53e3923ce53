#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# quickstart on a copy of the project, with no apt and no FFmpeg, and with BusyBox's tools in place of GNU's.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

mkdir project tools downloads
git -C "$top" ls-files -z | tar -C "$top" --null -T - -cf - | tar -C project -xf -
for tool in $(busybox --list | grep -vxE 'ar|dpkg.*|strings'); do ln -s "$(command -v busybox)" "tools/$tool"; done
for tool in cc gcc as ld ar nm ranlib strip objdump make m4 perl pkg-config auto{conf,header,m4te,make,reconf} aclocal libtoolize; do
    ln -s "$(command -v "$tool")" tools
done
# Debian builds BusyBox without install.
[ -e tools/install ] || ln -s "$(automake --print-libdir)/install-sh" tools/install
# ccache looks further along the path for the compiler.
mkdir compiler && ln -s /usr/bin/{cc,gcc} compiler
archive=$("$top/build-aux/fetch-source" --file ffmpeg)
release=$(awk '$1 == "ffmpeg" { print $2 }' "$top/build-aux/sources")

quickstart() {
    PATH=$PWD/tools:$PWD/compiler HDRTV_CACHE=$PWD/cache HDRTV_DOWNLOADS=$PWD/downloads tools/sh project/quickstart "$@"
}

check "without nasm" exits 1 quickstart
check "it names every system's packages" same "$(grep -cE '^ +(dnf|pacman|apk|brew) .* nasm .* x265' log)" 4
ln -s true tools/apk
check "with apk" exits 1 quickstart
check "it names that one's" same "$(grep -oE '^ +(dnf|pacman|apk|brew)' log | xargs)" apk
ln -s "$(command -v nasm)" tools

echo damaged >"downloads/ffmpeg-$release.tar.xz"
check "a damaged download" exits 1 quickstart
check "is named" contains "$(cat log)" SHA-256

cp "$archive" "downloads/ffmpeg-$release.tar.xz"
check "it builds, and demonstrates" quickstart
check "it converts" quickstart project/build/demo/bars-hlg.mp4 out.mp4
PATH=$PWD/project/build/bin:$PATH
check "with the pinned FFmpeg" contains "$(hdr-convert --version)" "FFmpeg $release"
check "to SDR" same "$(tags_of out.mp4)" "tv bt709 bt709 bt709"
finish
