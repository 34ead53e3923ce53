#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: patch.sh VERSION...
# make-patch's patch applies to each FFmpeg, which then builds by itself, and gives FATE's checksums.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

builds() {
    (cd tree && ./configure --disable-{everything,autodetect,doc,debug,x86asm,ffprobe} --enable-protocol=file,pipe \
        --enable-filter='hdr_*,bt2111*,format,geq,metadata,null,nullsrc,scale,setfield,setparams,split,trim' \
        --enable-encoder=rawvideo,wrapped_avframe --enable-muxer=framecrc,null && make -j"$(nproc)") >log 2>&1 || { tail log && return 1; }
    ln -s ffmpeg tree/hdr-ffmpeg
}

for version; do
    source=$("$top/build-aux/fetch-ffmpeg-source" "$version")
    rm -rf tree && cp -R "$source" tree
    "$top/build-aux/make-patch" "$source" >hdrtv.patch
    check "$version: git takes it" git -C tree apply --check ../hdrtv.patch
    check "$version: it applies" patch -s -p1 -F0 -d tree -i ../hdrtv.patch
    check "$version: it builds" builds
    HDRTV_BIN=$PWD/tree check "$version: FATE" "$top/fate/run.sh"
    check "$version: not twice" refuses "has hdrtv already" "$top/build-aux/make-patch" tree
done
finish
