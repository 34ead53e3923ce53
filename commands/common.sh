# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# What hdr-convert and hdr-farm share. make puts it in place of the line that reads it.
set -euo pipefail
export LC_NUMERIC=C

self=$(realpath "$0")
[ ! -x "${self%/*}/hdr-ffmpeg" ] || PATH=${self%/*}:$PATH

say() {
    echo "${self##*/}: $*" >&2
}

die() {
    say "$@"
    exit 1
}

need_launchers() {
    command -v hdr-ffmpeg >/dev/null || die "hdr-ffmpeg is not on PATH: install hdrtv, or add its build/bin folder"
}

# probe FILE STREAMS ENTRIES [OPTION...]: the values that are known, a line each.
probe() {
    hdr-ffprobe -v error -select_streams "$2" -show_entries "$3" "${@:4}" -of default=nw=1:nk=1 "$1" 2>/dev/null |
        grep -vxE 'N/A|unknown|unspecified|' || true
}

# The first of them: a transport stream lists a stream again in its programme.
probe_one() {
    probe "$@" | sed -n 1p
}

# has_option OPTIONS NAME
has_option() {
    [[ :$1 == *":$2="* ]]
}

# peak_in LOG: "1000 MaxCLL", and so on, from hdr_convert's first line; nothing unless its source is PQ.
peak_in() {
    sed -n '/\] [a-z]* (.*) -> /{s/.*\] pq (.* peak \([0-9.]*\) (\([^)]*\)).*/\1 \2/p;q}' <<<"$1"
}

# lost_container_peak FILE LOG: the container's peak, if hdr_convert's log shows that it did not get there.
# FFmpeg 5.1 puts it on the first packet alone, which may give no frame.
lost_container_peak() {
    local seen
    seen=$(peak_in "$2")
    hdr-ffprobe -v error -select_streams V:0 -show_entries stream_side_data=max_content,max_luminance -of default=nw=1 "$1" 2>/dev/null |
        awk -F'[=/]' -v origin="${seen#* }" '
            function believable(peak) { return peak >= 100 && peak <= 10000 }
            $1 == "max_content" { content = $2 }
            $1 == "max_luminance" && $3 { mastering = $2 / $3 }
            END {
                if (believable(content) && (origin == "default" || origin == "mastering display")) print content
                else if (believable(mastering) && origin == "default") print mastering
            }'
}

# show_progress WHAT DONE TOTAL DONE-SINCE SECONDS: a terminal has one line, and a log one for each call.
show_progress() {
    local line="$1: $2${3:+ of $3} frames" left
    if [ -n "$3" ] && [ "$4" -gt 0 ] && [ "$2" -le "$3" ]; then
        left=$((($3 - $2) * $5 / $4))
        line+=$(printf ', %d:%02d:%02d left' $((left / 3600)) $((left / 60 % 60)) $((left % 60)))
    fi
    if [ -t 2 ]; then printf '\r%s\033[K' "$line" >&2; else echo "$line" >&2; fi
}

end_progress() {
    [ ! -t 2 ] || echo >&2
}

# In seconds.
progress_period() {
    if [ -t 2 ]; then echo 1; else echo 15; fi
}
