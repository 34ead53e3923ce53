#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# make install and uninstall, and the examples built against the installed copy.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

make_in_build() {
    MAKEFLAGS='' DESTDIR='' make -s -C "${HDRTV_BUILD:-$top/build}" "$@" >>make.log
}

prefix=$scratch/prefix
make_in_build install PREFIX="$prefix"
PATH=$prefix/bin:$PATH
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}

for program in hdr-ffmpeg hdr-convert; do
    check "$program uses the installed library" grep -qaF "$prefix/lib/hdrtv" "$prefix/bin/$program"
done
nm -D --defined-only "$prefix/lib/libhdrtv.so" | awk '$2 == "T" { print $3 }' | sort >exported
check "only the public names are exported" same "$(sed 's/@.*/(/' exported | sort)" \
    "$(grep -o 'hdrtv_[a-z0-9_]*(' "$prefix/include/hdrtv.h" | sort -u)"
check "the released versions have their own names, and no others" same "$(grep '@HDRTV_1\.[012]$' exported)" \
    "$(grep -v '^#' "$top/tests/released/symbols.txt" | sort)"

check "no wildcard gives a new function a released version" same "$(grep -F '*' "$top/libavfilter/hdrtv/hdrtv.ver" | tr -d ' ')" '*;'

# run_released RELEASE: builds that release's program against its header, and against a stand-in for its library that has
# only the names and their versions. Release 1.0 had no versions. The program then runs with the installed library.
run_released() {
    local versions=()
    awk -F '@@HDRTV_' -v release="$1" '!/^#/ && $2 <= release {
        print "void " $1 "(void) {}" >"stub.c"
        node[$2] = node[$2] $1 "; "
    } END { for (version in node) print "HDRTV_" version " { " node[version] "};" >"stub.ver" }' "$top/tests/released/symbols.txt"
    [ "$1" = 1.0 ] || versions=("-Wl,--version-script=stub.ver")
    # shellcheck disable=SC2086 # a list of flags
    ${CC:-cc} -shared -fPIC -Wl,-soname,libhdrtv.so.0 "${versions[@]}" stub.c -o stub.so &&
        ${CC:-cc} "$top/tests/released/$1/program.c" stub.so ${LDFLAGS-} -o released &&
        LD_LIBRARY_PATH=$prefix/lib ./released
}
check "a program of release 1.0" same "$(run_released 1.0)" "64 64 789, guards 1"
check "a program of release 1.1" same "$(run_released 1.1)" "573 512 512, 203 cd/m2, guards 1"
check "a program of release 1.2" same "$(run_released 1.2)" "573 512 512, mastered at 1000, web 16 128 128, guards 1"

build_example() {
    # shellcheck disable=SC2046,SC2086 # lists of flags
    ${CC:-cc} -Wall -Wextra -Werror "$top/examples/$1.c" $(pkg-config --cflags --libs "$2") ${LDFLAGS-} -o "$1"
}

check "the header and pkg-config name one release" same "$(hdr-convert --version | sed -n '1s/.* //p')" "$(pkg-config --modversion hdrtv)"
build_example convert_buffer hdrtv
# 50% HLG is 50.7 cd/m², which fits SDR as it is: 16 + 219 (50.7 / 203.15) ^ (1 / 2.4).
check "convert_buffer" near "$(LD_LIBRARY_PATH=$prefix/lib ./convert_buffer | sed 's/HLG 502 is SDR//')" 138.8 1

build_example filter_file hdrtv-avfilter
ff -filter_complex bt2111src=duration=0.12 -c:v ffv1 hlg.mkv
./filter_file hlg.mkv sdr.mkv hdr_convert=sdr
check "filter_file's frames" same "$(frame_sums -i sdr.mkv)" "$(frame_sums -i hlg.mkv -vf hdr_convert=sdr)"
check "filter_file's tags" same "$(tags_of sdr.mkv)" "tv bt709 bt709 bt709"

ff -i hlg.mkv -vf scale=144:108,setsar=4/3 -c:v ffv1 upright.mov
if [ "$(lavfi_major)" -ge 9 ]; then
    ff -display_rotation 90 -i upright.mov -c copy turned.mov
else
    ff -i upright.mov -c copy -metadata:s:v rotate=90 turned.mov
fi
./filter_file turned.mov kept.mov hdr_convert=sdr:from=hlg
check "filter_file keeps the aspect ratio" contains "$(probe kept.mov)" sample_aspect_ratio=4:3
check "filter_file keeps the rotation" contains "$(probe kept.mov)" rotation=90

check "the installed hdr-convert" "$prefix/bin/hdr-convert" hlg.mkv installed.png
check "the installed hdr-farm" contains "$("$prefix/bin/hdr-farm" plan work hlg.mkv web 2)" "2 chunks"
check "the installed hdr-check" contains "$("$prefix/bin/hdr-check" hlg.mkv --json 2>/dev/null)" '"transfer": "hlg"'
for page in hdr-check hdr-convert hdr-farm hdr-ffmpeg hdr-ffprobe; do check "$page's manual page" test -s "$prefix/share/man/man1/$page.1"; done

# The lines of docs/embedding.md, for programs that are linked to the installed FFmpeg.
documented() {
    awk -v kind="\`\`\`$1" '/^```/ { inside = $0 == kind; next } inside' "$top/docs/embedding.md" | sed "s|/usr/local|$prefix|"
}
ff -filter_complex "bt2111src=d=0.04,crop=64:64:1300:200" -c:v ffv1 input.mov
ff -i input.mov -vf hdr_convert=still -update 1 right.png
if [ ! -e "$prefix/lib/hdrtv/ffmpeg" ] && command -v mpv >/dev/null; then
    bash -c "$(documented sh | grep mpv) --no-config --really-quiet --o=mpv.mkv --ovc=ffv1"
    check "mpv" near "$(first_sample u1 -i mpv.mkv)" "$(first_sample u1 -i input.mov -vf hdr_convert=web)" 1
fi
if [ ! -e "$prefix/lib/hdrtv/ffmpeg" ] && /usr/bin/python3 -c 'import av' 2>/dev/null; then
    documented python >first_frame.py
    PATH=/usr/bin:$PATH bash -c "$(documented sh | grep python3)"
    check "PyAV" near "$(viewed first.ppm)" "$(viewed right.png)" 0
fi

make_in_build uninstall PREFIX="$prefix"
check "uninstall leaves nothing" test -z "$(find "$prefix" ! -type d)"

make_in_build install prefix=/opt/hdrtv DESTDIR="$scratch/staged"
check "DESTDIR is not remembered" same "$(grep -ao '[^[:cntrl:] ]*/opt/hdrtv/lib/hdrtv/ffprobe' staged/opt/hdrtv/bin/hdr-ffprobe)" /opt/hdrtv/lib/hdrtv/ffprobe
make_in_build uninstall prefix=/opt/hdrtv DESTDIR="$scratch/staged"
check "uninstall leaves nothing staged" test -z "$(find staged ! -type d)"
finish
