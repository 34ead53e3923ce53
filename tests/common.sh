# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# What the test scripts share. HDRTV_BIN is the folder of the launchers; make sets it.
set -euo pipefail

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=${HDRTV_BIN:-$top/build/bin}:$PATH
# shellcheck disable=SC2034 # for the scripts that read real clips
media=${HDRTV_MEDIA:-}
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
cd "$scratch"
passed=0 failed=0

# shellcheck disable=SC2034 # for the scripts that write files
x265=(-c:v libx265 -preset ultrafast -x265-params log-level=error) x264=(-c:v libx264 -preset ultrafast)

ff() {
    hdr-ffmpeg -nostdin -v error -y "$@"
}

# What ffmpeg says at this level or above.
log_of() {
    hdr-ffmpeg -nostdin -nostats -y -v "$@" 2>&1
}

lavfi_major() {
    hdr-ffmpeg -version | sed -n 's/^libavfilter *\([0-9]*\).*/\1/p'
}

skip_all() {
    echo "SKIPPED: $*"
    exit 77
}

# check NAME COMMAND...: the command must succeed.
check() {
    if "${@:2}"; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAILED: $1"
    fi
}

same() {
    [ -n "$1" ] && [ "$1" = "$2" ] && return
    printf 'got:      %s\nexpected: %s\n' "$1" "$2"
    return 1
}

contains() {
    [[ $1 == *"$2"* ]] && return
    printf 'no "%s" in: %s\n' "$2" "$1"
    return 1
}

lacks() {
    [[ -n $1 && $1 != *"$2"* ]] && return
    printf '"%s" should not be in: %s\n' "$2" "$1"
    return 1
}

# holds EXPRESSION: arithmetic, with fractions.
holds() {
    awk "BEGIN { exit !($1) }" || { echo "false: $1" && return 1; }
}

has_encoder() {
    [[ $(hdr-ffmpeg -hide_banner -encoders) == *" $1 "* ]]
}

# Range, matrix, transfer and primaries.
tags_of() {
    hdr-ffprobe -v error -select_streams v -show_entries stream=color_range,color_space,color_transfer,color_primaries \
        -of default=nw=1:nk=1 "$1" | paste -sd' '
}

# All that is said of the stream and its first frame, side data included.
probe() {
    hdr-ffprobe -v error -select_streams v -read_intervals %+#1 -show_streams -show_frames "$1"
}

# The size and checksum of each frame that these arguments give.
frame_sums() {
    ff "$@" -an -f framecrc - | awk -F', *' '!/^#/ { print $5, $6 }'
}

finish() {
    echo "${suite:-$(basename "$0" .sh)}: $passed passed, $failed failed"
    [ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
}
