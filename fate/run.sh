#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: [GEN=1] fate/run.sh [NAME...]
# Runs the graphs in fate/cases, and compares their framecrc with fate/ref. GEN=1 writes the references instead.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/../tests/common.sh"
suite=fate

# Every code of each component, legal or not, in integer arithmetic that all FFmpeg versions agree on.
texture() {
    local colour=bt2020:colorspace=bt2020nc
    [ "$1" != bt709 ] || colour=bt709:colorspace=bt709
    echo "nullsrc=s=322x182,format=yuv420p10,geq=lum='mod(3*X+Y*Y,1024)':cb='mod(400+X+2*Y,1024)':cr='mod(1512+X-5*Y,1024)'," \
        "setparams=range=tv:color_trc=$1:color_primaries=$colour"
}

declare -A graphs
while read -r name graph; do
    [[ -n $name && $name != \#* && ($# -eq 0 || " $* " == *" $name "*) ]] || continue
    graph=${graph/#HLG/$(texture arib-std-b67)}
    graph=${graph/#PQ/$(texture smpte2084)}
    graphs[$name]=${graph/#SDR/$(texture bt709)}
done <"$top/fate/cases"

# After any figures that the graph has printed.
checksums() {
    [ ! -e "$1.figures" ] || grep -E '^lavfi\.(hdr_|bt2111check)' "$1.figures" | LC_ALL=C sort -u
    awk -F', *' '/^#dimensions/; !/^#/ { print $5 ", " $6 }' "$1.sums"
}

# run_all NAME SED-SCRIPT FFMPEG-OPTION...
run_all() {
    local name count=0
    rm -f ./*.sums ./*.figures
    for name in "${!graphs[@]}"; do
        batch "$(sed -E "s/file=-/file=$name.figures/; $2" <<<"${graphs[$name]}")" -f framecrc "$name.sums"
        ((++count % 16 && count < ${#graphs[@]})) || run_batch "${@:3}"
    done
    for name in "${!graphs[@]}"; do
        [[ ${GEN-} != 1 || -n $1 ]] || checksums "$name" >"$top/fate/ref/$name"
        check "$name$1" same "$(checksums "$name")" "$(cat "$top/fate/ref/$name")"
    done
}

# Where there is FMA, bitexact changes nothing.
bitexact='s/(hdr_[a-z]+|bt2111check)(=[^],;[]*)?/&:bitexact=1/g; s/(hdr_[a-z]+|bt2111check):/\1=/g'
run_all '' "$bitexact" -filter_complex_threads 3
run_all ' in C' '' -filter_complex_threads 1 -cpuflags 0
! ff -cpuflags -avx2 -filter_complex nullsrc -frames:v 1 -f null - 2>/dev/null || run_all ' with bitexact, without FMA' "$bitexact" -cpuflags -avx512-avx2
finish
