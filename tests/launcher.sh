#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# The drop-in build's launchers, and the guards of the build scripts.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

check "the installed codecs are kept" same "$(hdr-ffmpeg -codecs)" "$(ffmpeg -hide_banner -codecs)"
check "hdr-ffprobe has the filters" contains \
    "$(hdr-ffprobe -v error -f lavfi bt2111src=d=0.04,hdr_stats -show_entries frame_tags)" lavfi.hdr_stats.r103=fail
check "the bars' help names their edition" contains "$(hdr-ffmpeg -h filter=bt2111src)" BT.2111-3

mkdir other
printf '#!/bin/sh\necho ffmpeg version 99.0\n' >other/ffmpeg
chmod +x other/ffmpeg
check "another FFmpeg means a rebuild" contains "$(PATH=$scratch/other:$PATH hdr-ffmpeg -version 2>&1)" Rebuild
# A release may keep the soname of the one before, as 7.1 did.
printf '#!/bin/sh\n# libavfilter.so.%d\necho ffmpeg version 99.1 hdr_convert\n' "$(lavfi_major)" >other/ffmpeg
check "as does another release with the same soname" contains "$(PATH=$scratch/other:$PATH hdr-ffmpeg -version 2>&1)" Rebuild
printf '#!/bin/sh\nexec %s "$@"\n' "$(command -v ffmpeg)" >other/ffmpeg
check "but a wrapper does not" contains "$(PATH=$scratch/other:$PATH hdr-ffmpeg -filters 2>&1)" hdr_convert

# fake_tree MAJOR MINOR
fake_tree() {
    mkdir -p tree/libavfilter
    touch tree/configure tree/libavfilter/Makefile
    echo 'extern const AVFilter ff_vf_null;' >tree/libavfilter/allfilters.c
    printf '#define LIBAVFILTER_VERSION_MAJOR %d\n#define LIBAVFILTER_VERSION_MINOR %d\n' "$@" >tree/libavfilter/version.h
}

check "a folder that is no FFmpeg" contains "$("$top/build-aux/libavfilter-version" . 2>&1)" "not an FFmpeg source tree"
fake_tree 8 24
check "FFmpeg 5.0" contains "$("$top/build-aux/libavfilter-version" tree 2>&1)" "not supported"
fake_tree 13 0
check "an FFmpeg of the future" contains "$("$top/build-aux/libavfilter-version" tree 2>&1)" "not supported"

fake_tree 9 12
"$top/build-aux/graft" tree
before=$(find tree -type f -printf '%p %s %T@\n' | sort)
"$top/build-aux/graft" tree
check "grafting twice changes nothing" same "$(find tree -type f -printf '%p %s %T@\n' | sort)" "$before"
check "the core keeps to its layers" "$top/build-aux/check-layers"
for breach in "hdrtv/engine/x.c planner/options.h" "hdrtv/colour/x.c ../engine/plan.h" "vf_x.c hdrtv/colour/format.h"; do
    rm -rf layers && mkdir -p layers/hdrtv/{engine,colour}
    echo "#include \"${breach#* }\"" >"layers/${breach% *}"
    check "a breach of the layers" contains "$("$top/build-aux/check-layers" layers)" "may not include ${breach#* }"
done
rm -rf layers && mkdir -p layers/hdrtv/engine/{a,b}
echo '#include "engine/b/y.h"' >layers/hdrtv/engine/a/x.c
check "includes that run one way" "$top/build-aux/check-layers" layers
echo '#include "engine/a/z.h"' >layers/hdrtv/engine/b/y.c
check "a circle of includes" contains "$("$top/build-aux/check-layers" layers 2>&1 || echo refused)" refused
finish
