#!/bin/bash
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

check "the launcher uses the installed library" contains "$(cat "$prefix/bin/hdr-ffmpeg")" "private='$prefix/lib/hdrtv'"
check "only the public names are exported" same \
    "$(nm -D --defined-only "$prefix/lib/libhdrtv.so" | awk '{ print $3 }' | sort)" \
    "$(grep -o 'hdrtv_[a-z_]*(' "$prefix/include/hdrtv.h" | tr -d '(' | sort -u)"

build_example() {
    # shellcheck disable=SC2046,SC2086 # lists of flags
    ${CC:-cc} -Wall -Wextra -Werror "$top/examples/$1.c" $(pkg-config --cflags --libs "$2") ${LDFLAGS-} -o "$1"
}

build_example convert_buffer hdrtv
check "convert_buffer" same "$(LD_LIBRARY_PATH=$prefix/lib ./convert_buffer)" "HLG 721 is PQ 573"

build_example filter_file hdrtv-avfilter
ff -filter_complex bt2111src=duration=0.12 -c:v ffv1 hlg.mkv
./filter_file hlg.mkv sdr.mkv hdr_convert=sdr
check "filter_file's frames" same "$(frame_sums -i sdr.mkv)" "$(frame_sums -i hlg.mkv -vf hdr_convert=sdr)"
check "filter_file's tags" same "$(tags_of sdr.mkv)" "tv bt709 bt709 bt709"

make_in_build uninstall PREFIX="$prefix"
check "uninstall leaves nothing" test -z "$(find "$prefix" ! -type d)"

make_in_build install prefix=/opt/hdrtv DESTDIR="$scratch/staged"
check "DESTDIR is not remembered" contains "$(cat staged/opt/hdrtv/bin/hdr-ffprobe)" "private='/opt/hdrtv/lib/hdrtv'"
make_in_build uninstall prefix=/opt/hdrtv DESTDIR="$scratch/staged"
check "uninstall leaves nothing staged" test -z "$(find staged ! -type d)"
finish
