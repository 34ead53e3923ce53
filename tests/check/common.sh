# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# What the tests of hdr-check share.
# shellcheck source=tests/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../common.sh"
need_encoders libx265
command -v python3 >/dev/null || skip_all "there is no python3"

# shellcheck disable=SC2034 # for the scripts
declare -A tagged=(
    [hlg]=setparams=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc
    [pq]=setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc
    [sdr]=setparams=color_trc=bt709:color_primaries=bt709:colorspace=bt709
)

# mastering PEAK: x265's parameter for a P3 display.
mastering() {
    echo "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(${1}0000,1)"
}

# examine ARGUMENT...: leaves hdr-check's JSON in found.json, its messages in log, and its exit status in status.
examine() {
    status=0
    hdr-check "$@" --json >found.json 2>log </dev/null || status=$?
}

# found CHECK [FIELD...]: those fields of that check's findings, or else their levels; "none" if it has none.
found() {
    json_value "'; '.join(' '.join(str(f.get(k, '-')) for k in '${*:2}'.split() or ['level'])
        for f in j['findings'] if f['check'] == '$1') or 'none'" <found.json
}

# spoil FILE PERCENT BYTES: overwrites so many bytes with a fixed pattern, so far into the file.
spoil() {
    python3 -c 'import random, sys
random.seed(1)
with open(sys.argv[1], "r+b") as file:
    file.seek(file.seek(0, 2) * int(sys.argv[2]) // 100)
    file.write(random.randbytes(int(sys.argv[3])))' "$@"
}

# scene SIZE SECONDS [RATE]: a source of 10-bit SDR that moves. Like a photograph, it has every level, with a little
# clipped black and white, and some colour.
scene() {
    local luma='clip(502+330*sin(7*X/W+N/9)+160*cos(9*Y/H+3*X/W),64,940)'
    echo "nullsrc=s=$1:r=${3:-25}:d=$2,format=yuv444p10,geq=lum='$luma':cb='512+min($luma-64,940-$luma)*0.3*sin(5*Y/H)':cr='512+min($luma-64,940-$luma)*0.3*cos(4*X/W)',${tagged[sdr]}:range=tv"
}

# mend CHECK [INDEX]: runs a command of that check's first finding as it was printed, and examines its result.
mend() {
    local command
    command=$(json_value "[f for f in j['findings'] if f['check'] == '$1'][0]['commands'][${2:-0}]" <found.json)
    rm -f ./*-mended.*
    exits 0 bash -c "$command" && examine ./*-mended.* "${@:3}"
}

# is_mended CHECK [INDEX] [HDR-CHECK-ARGUMENT...]: that command leaves no fail or suspect of that check.
is_mended() {
    mend "$@" && [ "$(json_value 'j["frames"] > 0' <found.json)" = True ] && lacks "$(found "$1")" fail && lacks "$(found "$1")" suspect
}
