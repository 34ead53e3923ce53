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

# After any figures that the graph prints.
checksums() {
    ff "${@:2}" -filter_complex "$1" -frames:v 1 -f framecrc sums | { grep -E '^lavfi\.(hdr_|bt2111check)' || true; } | LC_ALL=C sort -u
    awk -F', *' '/^#dimensions/; !/^#/ { print $5 ", " $6 }' sums
}

while read -r name graph; do
    [[ -n $name && $name != \#* && ($# -eq 0 || " $* " == *" $name "*) ]] || continue
    graph=${graph/#HLG/$(texture arib-std-b67)}
    graph=${graph/#PQ/$(texture smpte2084)}
    graph=${graph/#SDR/$(texture bt709)}
    [ "${GEN-}" != 1 ] || checksums "$graph" >"$top/fate/ref/$name"

    check "$name" same "$(checksums "$graph" -filter_complex_threads 3)" "$(cat "$top/fate/ref/$name")"
    check "$name in C" same "$(checksums "$graph" -filter_complex_threads 1 -cpuflags 0)" "$(cat "$top/fate/ref/$name")"
    [[ $(uname -m) != x86_64 || $name == bars-* ]] ||
        check "$name without FMA" same "$(checksums "$graph" -cpuflags -avx512-avx2)" "$(cat "$top/fate/ref/$name")"
done <"$top/fate/cases"
finish
