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

# holds EXPRESSION: arithmetic, with fractions. awk would take a word such as nan for zero.
holds() {
    [[ $1 =~ ^([-+*/\<\>=\&\|\(\)\ .0-9]|e[-+])+$ ]] && awk "BEGIN { exit !($1) }" && return
    echo "false: $1"
    return 1
}

has_encoder() {
    [[ ${encoders:=$(hdr-ffmpeg -hide_banner -encoders)} == *" $1 "* ]]
}

need_encoders() {
    for name; do has_encoder "$name" || skip_all "this FFmpeg has no $name"; done
}

# Sets german to the locale that make check has made, whose numbers have a comma; or to C without that.
use_german() {
    german=de_DE.ISO-8859-1
    [ -e "${LOCPATH-}/$german/LC_NUMERIC" ] || { german=C && echo "SKIPPED: German numbers, for want of the locales package"; }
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

# near 'VALUE...' 'EXPECTED...' TOLERANCE
near() {
    awk -v a="$1" -v b="$2" -v tolerance="$3" 'BEGIN {
        n = split(a, value)
        for (i = split(b, expected); i; i--) wrong += (value[i] expected[i]) !~ /^[-+.0-9e]+$/ || (value[i] - expected[i]) ^ 2 > tolerance ^ 2
        exit wrong || !n || n != split(b, expected)
    }' && return
    printf 'got:      %s\nexpected: %s, within %s\n' "$1" "$2" "$3"
    return 1
}

# exits STATUS COMMAND...: what it says is left in the file log.
exits() {
    local status=0
    "${@:2}" 2>log </dev/null || status=$?
    [ "$status" = "$1" ] || { echo "status $status, not $1: $(cat log)" && return 1; }
}

# refuses TEXT COMMAND...: with status 1, and one line that has this text.
refuses() {
    exits 1 "${@:2}" && contains "$(cat log)" "$1" && same "$(wc -l <log)" 1
}

# entries FILE STREAMS ENTRIES: on one line.
entries() {
    hdr-ffprobe -v error -select_streams "$2" -show_entries "$3" -of default=nw=1:nk=1 "$1" | paste -sd' '
}

# times_of FILE STREAMS
times_of() {
    entries "$1" "$2" packet=pts_time | tr ' ' '\n' | sort -g | paste -sd' '
}

# hlg_clip SECONDS OPTION... FILE: a small HLG clip with a tone, in H.264 and AAC unless the options say otherwise.
hlg_clip() {
    ff -f lavfi -i "testsrc2=s=160x90:d=$1" -f lavfi -i "sine=d=$1:r=48000" -vf hdr_convert=hlg:from=sdr:format=yuv420p10 \
        "${x264[@]}" -c:a aac "${@:2}"
}

# hlg_master OPTION... FILE: a second of 4:2:2 ProRes, with a time code.
hlg_master() {
    ff -f lavfi -i testsrc2=s=320x180:d=1 -vf hdr_convert=hlg:from=sdr:format=yuv422p10 -c:v prores_ks -timecode 10:00:00:00 "$@"
}

# tones COUNT: a source of so many channels, with 400 Hz in the first, 500 Hz in the second, and so on.
tones() {
    echo "aevalsrc=$(seq -s '|' -f '0.3*sin(2*PI*%g*t)' 400 100 $((300 + 100 * $1))):s=48000:d=1"
}

# tones_of FILE: the frequency in each channel of each track, to the nearest 100 Hz; 0 for silence.
tones_of() {
    local track counts outputs=()
    read -ra counts < <(entries "$1" a stream=channels)
    for track in "${!counts[@]}"; do
        outputs+=(-map "0:a:$track" -af atrim=start_sample=9600:end_sample=33600 -f s16le ".track-$track")
    done
    ((${#counts[@]})) && ff -i "$1" "${outputs[@]}" || return 0
    for track in "${!counts[@]}"; do
        od -An -v -td2 -w$((2 * counts[track])) ".track-$track" |
            awk '{ for (i = 1; i <= NF; i++) if ($i > 1000 && low[i]) { rises[i]++; low[i] = 0 } else if ($i < -1000) low[i] = 1; n = NF }
                END { for (i = 1; i <= n; i++) print 100 * int(rises[i] / 50 + 0.5) }'
        rm ".track-$track"
    done | paste -sd' '
}

# broadcast_master SOURCE RATE TIME-CODE OPTION... FILE: 0.8 s of 4:2:2 HLG from a filter graph, with 16 mono tracks.
broadcast_master() {
    local i tracks=()
    for i in {0..15}; do tracks+=(-map 0 "-filter:a:$i" "pan=mono|c0=c$i"); done
    ff -f lavfi -i "$(tones 16)" -filter_complex "$1,hdr_convert=hlg:format=yuv422p10[v]" -map '[v]' "${tracks[@]}" -r "$2" -t 0.8 \
        -c:a pcm_s24le -timecode "$3" "${@:4}"
}

time_code_of() {
    entries "$1" '' stream_tags=timecode:format_tags=timecode | cut -d' ' -f1
}

# convert ARGUMENT...: hdr-convert must succeed.
convert() {
    exits 0 hdr-convert "$@" -y
}

# frames_of FILE OPTION...: as frame_sums, with no frame repeated or dropped.
frames_of() {
    frame_sums -i "$1" -fps_mode passthrough "${@:2}"
}

# stats_of FILTERS KEY INPUT-OPTION...: a whole number from hdr_stats' report, after those filters.
stats_of() {
    ff "${@:3}" -vf "$1,hdr_stats=stats_file=-" -an -f null - | sed -n "s/.*\"$2\": \([0-9]*\).*/\1/p"
}

# json_value EXPRESSION: what Python makes of it for each line j of the standard input, which must be strict JSON.
json_value() {
    python3 -c 'import json, sys
for line in sys.stdin.buffer.read().decode().splitlines():
    print(eval(sys.argv[1], {"json": json, "j": json.loads(line)}))' "$1"
}

# What hdr-convert or hdr-farm last said, by the function exits.
said() {
    contains "$(cat log)" "$1"
}

# COMMAND...: a file may not grow past 16 KiB here, or past room KiB, and a write that would fails as on a full disk.
on_full_disk() (
    trap '' XFSZ
    ulimit -f "${room:-16}"
    "$@"
)

# stand_in FOLDER COMMAND: a copy of the command that runs the script on the standard input as its hdr-ffmpeg.
stand_in() {
    mkdir -p "$1"
    { echo '#!/bin/bash' && printf 'real=%q\n' "$(command -v hdr-ffmpeg)" && cat; } >"$1/hdr-ffmpeg"
    chmod +x "$1/hdr-ffmpeg"
    cp "$(command -v "$2")" "$1"
}

# What is left of files in the making.
stumps() {
    find . -name '.partial-*'
}

# Not by a signal, nor for want of the program.
fails() {
    local status=0
    "$@" 2>/dev/null || status=$?
    ((status && (status < 126 || status > 165)))
}

# Starting ffmpeg takes longer than most checks, so they can share a run. batch GRAPH OUTPUT-OPTION... adds to it.
batched=()
batch() {
    batched+=(-filter_complex "${1}[out${#batched[@]}]" -map "[out${#batched[@]}]" -frames:v 1 "${@:2}")
}

# run_batch GLOBAL-OPTION...
run_batch() {
    local arguments=("${batched[@]}")
    batched=()
    ff "$@" "${arguments[@]}"
}

has_filter() {
    [[ $(hdr-ffmpeg -filters) == *" $1 "* ]]
}

# viewed FILE [COLUMNS]: R'G'B' from 0 to 255 in the middle of each of so many columns, as a viewer shows the first
# frame. FFmpeg only decodes: Y'CbCr goes by its tags, or by BT.601 in the formats that have no other.
viewed() {
    local width format range matrix
    IFS=, read -r width format range matrix _ < <(hdr-ffprobe -v error -select_streams v -read_intervals %+#2 -of csv=p=0 \
        -show_entries frame=width,pix_fmt,color_range,color_space "$1")
    [[ $format == yuv* ]] || format=rgb24
    [[ ! $1 =~ \.(jpg|webp|tiff)$ ]] || matrix=bt470bg
    [[ $1 != *.jpg ]] || range=pc
    ff -i "$1" -vf "crop=iw:2,format=$format" -frames:v 1 -f rawvideo - | od -An -v -w2048 "-tu$([[ $format == *le ]] && echo 2 || echo 1)" |
        awk -v width="$width" -v format="$format" -v range="$range" -v matrix="$matrix" -v columns="${2:-1}" '
            { for (i = 1; i <= NF; i++) code[n++] = $i }
            END {
                step = format ~ /p1[0-9]/ ? 2 ^ (substr(format, length(format) - 3, 2) - 8) : 1
                across = format ~ /444/ ? 1 : 2
                plane = width / across * (format ~ /420/ ? 1 : 2)
                split(matrix == "bt709" ? "0.2126 0.0722" : matrix == "bt2020nc" ? "0.2627 0.0593" : "0.299 0.114", k)
                for (column = 0; column < columns; column++) {
                    x = int((column + 0.5) * width / columns)
                    y = range == "pc" ? code[x] / (256 * step - 1) : (code[x] / step - 16) / 219
                    scale = range == "pc" ? 256 * step - 1 : 224 * step
                    b = y + 2 * (1 - k[2]) * (code[2 * width + int(x / across)] - 128 * step) / scale
                    r = y + 2 * (1 - k[1]) * (code[2 * width + plane + int(x / across)] - 128 * step) / scale
                    if (format == "rgb24")
                        printf "%d %d %d ", code[3 * x], code[3 * x + 1], code[3 * x + 2]
                    else
                        printf "%.1f %.1f %.1f ", 255 * r, 255 * (y - k[1] * r - k[2] * b) / (1 - k[1] - k[2]), 255 * b
                }
            }'
}

# brightest FILE FILTERS: the highest luma in any frame.
brightest() {
    ff -i "$1" -vf "$2,signalstats,metadata=print:key=lavfi.signalstats.YMAX:file=-" -f null - | sed -n 's/.*YMAX=//p' | sort -n | tail -n 1
}

# first_sample TYPE FFMPEG-ARGUMENT...: of the raw frames that these give; TYPE is od's.
first_sample() {
    ff "${@:2}" -frames:v 1 -f rawvideo - | od -An "-t$1" | awk 'NR == 1 { print $1 }'
}

# run_through FOLDER SUFFIX RUNNER...: from here on, the commands are those in this folder, as the runner runs them.
run_through() {
    export HDRTV_BIN=$scratch/.wrappers
    mkdir -p "$HDRTV_BIN"
    for name in hdr-check hdr-convert hdr-farm hdr-ffmpeg hdr-ffprobe; do
        printf '#!/bin/bash\nexec %s"$@"\n' "$(printf '%q ' "${@:3}" "$1/$name$2")" >"$HDRTV_BIN/$name"
        chmod +x "$HDRTV_BIN/$name"
    done
    PATH=$HDRTV_BIN:$PATH
}

# With a server and a prefix of its own. Wine takes file names by the locale.
start_wine() {
    export WINEPREFIX=$scratch/.wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
    mkdir "$WINEPREFIX"
    trap 'wineserver -k; wineserver -w; rm -rf "$scratch"' EXIT
    wineserver -p
    wineboot -i >/dev/null 2>&1
}

finish() {
    echo "${suite:-$(basename "$0" .sh)}: $passed passed, $failed failed"
    [ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
}
